//! A way home as the mission items that follow an ArduPilot mission's landing.

use super::vicinity::Vicinity;
use crate::mission::commands::{Room, action, change_speed, go};
use crate::model::mavlink::{Item, command};
use crate::model::{Scenario, Shot, Sortie, WayHome, WaypointKind};

/// On an orbit's ring, the cruise speed is set again at every such corner.
const CORNERS_PER_SPEED: usize = 4;

/// Each item with its waypoint's position. Those that release the camera are added while there is room.
/// None stops a video, since a reader that pairs each stop with a start would take that for a fault.
/// `None` if a waypoint has no place on Earth.
pub fn way_items(
    scenario: &Scenario,
    sortie: &Sortie,
    ways: &[WayHome],
    room: &mut Room,
) -> Option<Vec<(Item, [f64; 3])>> {
    let vicinities = if ways.is_empty() { Vec::new() } else { Vicinity::of_each_shot(sortie) };
    let cruise = change_speed(scenario.aircraft.cruise_speed_mps);
    let mut items = Vec::new();
    for way in ways {
        for waypoint in &way.lead_in {
            items.push((go(command::WAYPOINT, waypoint, 0.0)?, waypoint.position));
        }
        let mut before = way.waypoints.first()?.position;
        items.push((action(command::RETURN_PATH_START, [0.0; 4]), before));
        let mut corners = 0;
        for waypoint in &way.waypoints {
            if waypoint.kind == WaypointKind::Land {
                items.push((go(command::LAND, waypoint, 0.0)?, waypoint.position));
                break;
            }
            items.push((go(command::WAYPOINT, waypoint, waypoint.hold_s)?, waypoint.position));
            // ArduPilot joins a way at the end of a leg, so a shot beside that leg can end only here.
            let (from, to) = (before.into(), waypoint.position.into());
            let (mut left, mut is_on_ring) = (Vec::new(), false);
            for vicinity in vicinities.iter().filter(|near| near.left_after_m(from, to).is_some()) {
                if !vicinity.holds(to) {
                    left.push(vicinity.shot);
                } else if vicinity.shot == Shot::Orbit {
                    is_on_ring = true;
                }
            }
            corners = if is_on_ring { corners + 1 } else { 0 };
            let is_slow =
                left.contains(&Shot::Orbit) || (is_on_ring && corners % CORNERS_PER_SPEED == 0);
            if is_slow {
                items.push((cruise, waypoint.position));
            }
            if left.iter().any(|&shot| shot != Shot::Hover) && room.take(1) {
                items.push((action(command::LOOK_AHEAD, [0.0; 4]), waypoint.position));
            }
            before = waypoint.position;
        }
    }
    Some(items)
}
