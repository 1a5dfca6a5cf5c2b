//! A sortie as MAVLink mission items that both PX4 and ArduPilot accept. `docs/outputs.md` gives the reasons.

use nalgebra::Point3;

use crate::model::mavlink::{Item, SHORTEST_HOLD_S, command, frame};
use crate::model::{Aircraft, Autopilot, Sortie, Waypoint, WaypointKind};

/// How near a turn counts as reaching it. With less, PX4 can miss it and drift on.
const TURN_RADIUS_M: f64 = 3.0;
/// The same for a stop. With less, PX4 overshoots it and turns round.
const STOP_RADIUS_M: f64 = 2.0;
/// Any hold makes the aircraft stop, so that the video does not start on the approach.
const SETTLE_S: f64 = 1.0;
/// A hold that stops PX4, and that ArduPilot rounds down to none.
const PX4_STOP_S: f64 = 0.1;

/// When the next waypoint is at another height, PX4 bobs up and down on the way to this one, and may
/// then miss it and drift on. It does not if it has to stop there.
fn transit_hold_s(waypoints: &[Waypoint], index: usize) -> f64 {
    let waypoint = &waypoints[index];
    let has_crossed = index > 0 && waypoints[index - 1].ground() != waypoint.ground();
    let slopes_next =
        waypoints.get(index + 1).is_some_and(|next| next.position[2] != waypoint.position[2]);
    waypoint.hold_s.max(if has_crossed && slopes_next { PX4_STOP_S } else { 0.0 })
}

fn action(command: u16, params: [f64; 4]) -> Item {
    Item { frame: frame::NO_POSITION, command, params, place: [0.0; 3] }
}

/// NaN leaves the heading to the autopilot.
fn go(command: u16, waypoint: &Waypoint, hold_s: f64) -> Option<Item> {
    let radius_m = match command {
        command::WAYPOINT if hold_s == 0.0 && waypoint.kind == WaypointKind::Transit => {
            TURN_RADIUS_M
        }
        command::WAYPOINT => STOP_RADIUS_M,
        _ => 0.0,
    };
    let height_m = (waypoint.position[2] * 100.0).round() / 100.0;
    let place = [waypoint.latitude?, waypoint.longitude?, height_m];
    Some(Item {
        frame: frame::ABOVE_HOME,
        command,
        params: [hold_s, radius_m, 0.0, f64::NAN],
        place,
    })
}

/// One sortie as an autopilot holds it, without a home item.
#[derive(Clone, Debug, Default)]
pub struct Mission {
    pub items: Vec<Item>,
    pub takes: Vec<Take>,
    /// For each item: where the aircraft is, or is heading, while that item is the current one.
    pub places: Vec<Point3<f64>>,
}

/// One clip. The item before its start is the stop at its place.
#[derive(Clone, Debug)]
pub struct Take {
    pub target_id: String,
    pub start_item: usize,
    pub stop_item: usize,
    /// Where the aircraft must be meanwhile, in order.
    pub track: Vec<Point3<f64>>,
    pub duration_s: f64,
}

impl Mission {
    /// `None` if the plan has no place on Earth.
    pub fn new(sortie: &Sortie, aircraft: &Aircraft) -> Option<Self> {
        let bare = Self::with_spare_items(sortie, aircraft, 0)?;
        // Item 0 is home. Only a plan of release 0.1.0, or a limit of 9, has no item to spare.
        let spare = (aircraft.max_mission_items as usize).saturating_sub(bare.items.len() + 1);
        Self::with_spare_items(sortie, aircraft, spare)
    }

    fn with_spare_items(sortie: &Sortie, aircraft: &Aircraft, mut spare: usize) -> Option<Self> {
        let mut has_room = || spare.checked_sub(1).map(|left| spare = left).is_some();
        let speed = action(command::CHANGE_SPEED, [1.0, aircraft.cruise_speed_mps, -1.0, 0.0]);
        let mut mission = Self::default();
        for (index, waypoint) in sortie.waypoints.iter().enumerate() {
            let (go, items) = (|command, hold_s| go(command, waypoint, hold_s), &mut mission.items);
            match waypoint.kind {
                WaypointKind::Takeoff => {
                    items.extend([go(command::TAKEOFF, 0.0)?, speed]);
                    // ArduPilot climbs wherever it stands, so it is sent over the depot first.
                    items.extend(go(command::WAYPOINT, 0.0).filter(|_| has_room()));
                }
                WaypointKind::Transit => {
                    items.extend(items.is_empty().then_some(speed));
                    items.push(go(command::WAYPOINT, transit_hold_s(&sortie.waypoints, index))?);
                }
                WaypointKind::Record => {
                    mission.takes.push(Take {
                        target_id: waypoint.target_id.clone().unwrap_or_default(),
                        start_item: items.len() + 1,
                        stop_item: items.len() + 3,
                        track: vec![waypoint.position.into()],
                        duration_s: waypoint.hold_s,
                    });
                    items.extend([
                        go(command::WAYPOINT, SETTLE_S)?,
                        action(command::VIDEO_START, [0.0; 4]),
                        go(command::WAYPOINT, waypoint.hold_s.ceil().max(SHORTEST_HOLD_S))?,
                        action(command::VIDEO_STOP, [0.0; 4]),
                    ]);
                    // ArduPilot forgets the speed whenever the pilot pauses the mission.
                    if aircraft.autopilot != Some(Autopilot::Px4) && has_room() {
                        items.push(speed);
                    }
                }
                WaypointKind::Land => items.push(go(command::LAND, 0.0)?),
                WaypointKind::BatterySwap => {}
            }
            mission.places.resize(mission.items.len(), waypoint.position.into());
        }
        Some(mission)
    }
}
