//! A sortie as MAVLink mission items that both PX4 and ArduPilot accept. `docs/outputs.md` gives the reasons.

use nalgebra::Point3;

use super::commands::{Room, action, change_speed, go, look_at};
use super::home::{least_charge, padding, way_items};
use crate::model::mavlink::{Item, PX4_STOP_S, SHORTEST_HOLD_S, command};
use crate::model::shot::AIMING_S;
use crate::model::{Autopilot, Scenario, Sortie, Waypoint, WaypointKind};
use crate::world::{LocalFrame, slope_meets_crossing};

/// Any hold makes the aircraft stop, so that the video does not start on the approach.
const SETTLE_S: f64 = 1.0;

/// When the next waypoint is at another height, PX4 bobs up and down on the way to this one, and may
/// then miss it and drift on. It does not if it has to stop there.
fn transit_hold_s(waypoints: &[Waypoint], index: usize) -> f64 {
    let waypoint = &waypoints[index];
    let has_crossed = index > 0 && waypoints[index - 1].ground() != waypoint.ground();
    let slopes_next =
        waypoints.get(index + 1).is_some_and(|next| next.position[2] != waypoint.position[2]);
    waypoint.hold_s.max(if has_crossed && slopes_next { PX4_STOP_S } else { 0.0 })
}

/// For each waypoint, whether it is in the mission twice. A stop that films on the spot is so already.
fn doubled(scenario: &Scenario, sortie: &Sortie) -> Vec<bool> {
    let mut doubled = vec![false; sortie.waypoints.len()];
    if !scenario.doubles_slope_ends() {
        return doubled;
    }
    for (index, corner) in (1..).zip(sortie.waypoints.windows(3)) {
        let is_single = match corner[1].kind {
            WaypointKind::Transit | WaypointKind::Orbit => true,
            WaypointKind::Record => corner[2].kind == WaypointKind::Orbit,
            _ => false,
        };
        doubled[index] =
            is_single && slope_meets_crossing([0, 1, 2].map(|index| corner[index].position.into()));
    }
    doubled
}

/// One sortie as an autopilot holds it, without a home item.
#[derive(Clone, Debug, Default)]
pub struct Mission {
    pub items: Vec<Item>,
    pub takes: Vec<Take>,
    /// For each item: where the aircraft is, or is heading, while that item is the current one.
    pub places: Vec<Point3<f64>>,
    /// The items up to the landing. The ways home follow them.
    pub flown_count: usize,
    /// How many of them repeat a waypoint, or pad the front, for PX4's Return.
    pub added_for_return: usize,
    /// It has no room for all that PX4's Return needs.
    pub is_cramped: bool,
}

/// One clip or photo. The item before its start is the stop at its place.
#[derive(Clone, Debug)]
pub struct Take {
    pub target_id: String,
    pub start_item: usize,
    /// For a photo, the item after the wait that follows it.
    pub stop_item: usize,
    /// The first waypoint from there on.
    pub onward_item: usize,
    /// Where the aircraft must be meanwhile, in order.
    pub track: Vec<Point3<f64>>,
    pub duration_s: f64,
}

/// The least that a pack must hold for a sortie, as a fraction of a full one.
pub fn needed_charge(scenario: &Scenario, sortie: &Sortie) -> f64 {
    let halfway = |mission: Mission| mission.places.get(mission.flown_count / 2 + 1).copied();
    least_charge(scenario, sortie, Mission::new(scenario, sortie).and_then(halfway))
}

impl Mission {
    /// `None` if the plan has no place on Earth.
    pub fn new(scenario: &Scenario, sortie: &Sortie) -> Option<Self> {
        let mut room = Self::room_left(scenario, sortie)?;
        let bare_ways = way_items(scenario, sortie, &sortie.ways_home, &mut Room(0))?;
        room.take(bare_ways.len().min(room.0));
        let ways = way_items(scenario, sortie, &sortie.ways_home, &mut room)?;
        let mut doubled = doubled(scenario, sortie);
        let doubles = doubled.iter().filter(|&&is_doubled| is_doubled).count();
        let has_doubles = room.take(doubles);
        if !has_doubles {
            doubled.clear();
        }
        let spare = room.0;
        let mut mission = Self::laid_out(scenario, sortie, &doubled, &mut room)?;
        if padding(scenario, sortie, &mission.items, &mission.places) > room.0 {
            // The padding matters more than what the room was spent on.
            (mission, room) =
                (Self::laid_out(scenario, sortie, &doubled, &mut Room(0))?, Room(spare));
        }
        let count = padding(scenario, sortie, &mission.items, &mission.places);
        mission.is_cramped = count > room.0 || !has_doubles;
        mission.added_for_return = count.min(room.0) + if has_doubles { doubles } else { 0 };
        mission.pad(count.min(room.0), change_speed(scenario.aircraft.cruise_speed_mps));
        mission.flown_count = mission.items.len();
        for (item, place) in ways {
            mission.items.push(item);
            mission.places.push(place.into());
        }
        for take in &mut mission.takes {
            let mut later = mission.items.iter().skip(take.stop_item);
            take.onward_item = take.stop_item
                + later.position(|item| item.command == command::WAYPOINT).unwrap_or(0);
        }
        Some(mission)
    }

    /// What the autopilot holds beyond home and the items that the sortie cannot do without.
    pub fn room_left(scenario: &Scenario, sortie: &Sortie) -> Option<Room> {
        let needed = 1 + Self::laid_out(scenario, sortie, &[], &mut Room(0))?.items.len();
        Some(Room((scenario.aircraft.max_mission_items as usize).saturating_sub(needed)))
    }

    /// Repeats an item after the first.
    fn pad(&mut self, count: usize, item: Item) {
        let Some(&place) = self.places.first() else { return };
        self.items.splice(1..1, vec![item; count]);
        self.places.splice(1..1, vec![place; count]);
        for take in &mut self.takes {
            take.start_item += count;
            take.stop_item += count;
        }
    }

    fn laid_out(
        scenario: &Scenario,
        sortie: &Sortie,
        doubled: &[bool],
        room: &mut Room,
    ) -> Option<Self> {
        let (aircraft, mut shots) = (&scenario.aircraft, sortie.shots());
        let (speed, mut mission) = (change_speed(aircraft.cruise_speed_mps), Self::default());
        let double = |index: usize| {
            let is_doubled = doubled.get(index) == Some(&true);
            go(command::WAYPOINT, &sortie.waypoints[index], PX4_STOP_S).filter(|_| is_doubled)
        };
        let mut index = 0;
        while let Some(waypoint) = sortie.waypoints.get(index) {
            let (go, items) = (|command, hold_s| go(command, waypoint, hold_s), &mut mission.items);
            match waypoint.kind {
                _ if waypoint.target_id.is_some() => {
                    let shot = shots.next()?;
                    mission.items.extend(double(index));
                    mission.add_shot(scenario.frame?, shot, speed)?;
                    index += shot.len() - 1;
                    mission.items.extend(double(index));
                    // ArduPilot forgets the speed whenever the pilot pauses the mission.
                    let has_orbited = sortie.waypoints[index].kind == WaypointKind::Orbit;
                    if aircraft.autopilot != Some(Autopilot::Px4) && !has_orbited && room.take(1) {
                        mission.items.push(speed);
                    }
                }
                WaypointKind::Takeoff => {
                    items.extend([go(command::TAKEOFF, 0.0)?, speed]);
                    // ArduPilot climbs wherever it stands, so it is sent over the depot first.
                    items.extend(go(command::WAYPOINT, 0.0).filter(|_| room.take(1)));
                }
                WaypointKind::Land => items.push(go(command::LAND, 0.0)?),
                WaypointKind::BatterySwap => {}
                _ => {
                    items.extend(items.is_empty().then_some(speed));
                    items.push(go(command::WAYPOINT, transit_hold_s(&sortie.waypoints, index))?);
                    items.extend(double(index));
                }
            }
            mission.places.resize(mission.items.len(), sortie.waypoints[index].position.into());
            index += 1;
        }
        Some(mission)
    }

    fn add_shot(&mut self, frame: LocalFrame, shot: &[Waypoint], cruise: Item) -> Option<()> {
        let aim = shot[0].look_at.map(|subject| look_at(frame, subject));
        let settle_s = SETTLE_S + if aim.is_some() { AIMING_S } else { 0.0 };
        self.items.extend(aim);
        for (index, waypoint) in shot.iter().enumerate() {
            let go = |hold_s: f64| go(command::WAYPOINT, waypoint, hold_s);
            let hold_s = waypoint.hold_s.ceil().max(SHORTEST_HOLD_S);
            let (start_item, ring) = (self.items.len() + 1, &shot[index + 1..]);
            let mut take = Take {
                target_id: waypoint.target_id.clone().unwrap_or_default(),
                start_item,
                stop_item: start_item + 2,
                onward_item: 0,
                track: vec![waypoint.position.into()],
                duration_s: waypoint.hold_s,
            };
            let [start, stop] =
                [command::VIDEO_START, command::VIDEO_STOP].map(|code| action(code, [0.0; 4]));
            match (waypoint.kind, ring.first().and_then(|next| next.speed_mps)) {
                (WaypointKind::Record, Some(speed_mps)) => {
                    self.items.extend([go(settle_s)?, start, change_speed(speed_mps)]);
                    take.track.extend(ring.iter().map(|corner| Point3::from(corner.position)));
                    let around_m: f64 =
                        take.track.windows(2).map(|leg| (leg[1] - leg[0]).norm()).sum();
                    take.duration_s =
                        (around_m / speed_mps + ring.last()?.hold_s - SHORTEST_HOLD_S).floor();
                    take.stop_item = self.items.len() + ring.len();
                    self.takes.push(take);
                }
                (WaypointKind::Record, None) => {
                    self.items.extend([go(settle_s)?, start, go(hold_s)?, stop]);
                    self.takes.push(take);
                }
                (WaypointKind::Photo, _) => {
                    self.items.extend([
                        go(settle_s)?,
                        action(command::PHOTO, [0.0, 0.0, 1.0, 0.0]),
                        go(hold_s)?,
                    ]);
                    self.takes.push(Take { duration_s: 0.0, ..take });
                }
                (WaypointKind::Orbit, _) if ring.is_empty() => {
                    self.items.extend([go(hold_s)?, stop, cruise])
                }
                _ => self.items.push(go(waypoint.hold_s)?),
            }
            self.places.resize(self.items.len(), waypoint.position.into());
        }
        self.items.extend(aim.map(|_| action(command::LOOK_AHEAD, [0.0; 4])));
        Some(())
    }
}
