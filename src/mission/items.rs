//! A sortie as MAVLink mission items that both PX4 and ArduPilot accept. `docs/outputs.md` gives the reasons.

use crate::model::mavlink::{Item, SHORTEST_HOLD_S, command, frame};
use crate::model::{Aircraft, Scenario, Sortie, Waypoint, WaypointKind};
use crate::world::{Outline, Point, is_anticlockwise};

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

/// Without a home item. `None` if the plan has no place on Earth.
pub fn mission_items(sortie: &Sortie, aircraft: &Aircraft) -> Option<Vec<Item>> {
    let mut items = Vec::new();
    for (index, waypoint) in sortie.waypoints.iter().enumerate() {
        let go = |command, hold_s| go(command, waypoint, hold_s);
        match waypoint.kind {
            WaypointKind::Takeoff => items.push(go(command::TAKEOFF, 0.0)?),
            WaypointKind::Transit => {
                items.push(go(command::WAYPOINT, transit_hold_s(&sortie.waypoints, index))?)
            }
            WaypointKind::Record => items.extend([
                go(command::WAYPOINT, SETTLE_S)?,
                action(command::VIDEO_START, [0.0; 4]),
                go(command::WAYPOINT, waypoint.hold_s.ceil().max(SHORTEST_HOLD_S))?,
                action(command::VIDEO_STOP, [0.0; 4]),
            ]),
            WaypointKind::Land => items.push(go(command::LAND, 0.0)?),
            WaypointKind::BatterySwap => {}
        }
    }
    let first = sortie.waypoints.first()?;
    let takes_off = first.kind == WaypointKind::Takeoff;
    // ArduPilot climbs wherever it stands, so it is sent over the depot before it sets out.
    // Item 0 is home. Only a plan of release 0.1.0, or a limit of 9, leaves no room.
    if takes_off && items.len() + 3 <= aircraft.max_mission_items as usize {
        items.insert(1, go(command::WAYPOINT, first, 0.0)?);
    }
    let speed = action(command::CHANGE_SPEED, [1.0, aircraft.cruise_speed_mps, -1.0, 0.0]);
    items.insert(usize::from(takes_off), speed);
    Some(items)
}

/// A zone as an autopilot holds it, in latitudes and longitudes.
#[derive(Clone, Debug, PartialEq)]
pub enum Fence {
    /// Clockwise, and not closed.
    Polygon {
        stay_inside: bool,
        corners: Vec<[f64; 2]>,
    },
    Circle {
        stay_inside: bool,
        centre: [f64; 2],
        radius_m: f64,
    },
}

/// Autopilots know no holes. A fence's holes become no-fly zones; a no-fly zone whose hole holds the
/// depot becomes a fence around that hole; other holes cannot be reached anyway.
pub fn fences(scenario: &Scenario) -> Vec<Fence> {
    let Some(frame) = scenario.frame else { return Vec::new() };
    let polygon = |ring: &Vec<Point>, stay_inside| {
        let mut corners: Vec<[f64; 2]> =
            ring[1..].iter().map(|&corner| frame.to_geographic(corner)).collect();
        if is_anticlockwise(ring) {
            corners.reverse();
        }
        Fence::Polygon { stay_inside, corners }
    };
    let mut fences = Vec::new();
    for area in &scenario.areas {
        let rings = area.outline.rings();
        let holds_depot =
            |ring: &&Vec<Point>| Outline::polygon(vec![(*ring).clone()]).contains(scenario.depot);
        match (&area.outline, rings[1..].iter().find(holds_depot)) {
            (&Outline::Circle { centre, radius_m }, _) => fences.push(Fence::Circle {
                stay_inside: area.stay_inside,
                centre: frame.to_geographic(centre),
                radius_m,
            }),
            _ if area.stay_inside => fences
                .extend(rings.iter().enumerate().map(|(index, ring)| polygon(ring, index == 0))),
            (_, Some(hole)) => fences.push(polygon(hole, true)),
            (_, None) => fences.push(polygon(&rings[0], false)),
        }
    }
    fences
}
