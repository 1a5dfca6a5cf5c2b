//! Whether an aimed camera is at the height that was asked for, or has a reason not to be.

use super::clearance::to_segment;
use super::facts::Facts;
use super::legs::{Xyz, level_m};
use super::shots::{is_near, may_be_hidden};
use crate::model::shot::SIGHT_LIFTS;
use crate::model::{Aim, AimLevel, Scenario, Visit, Waypoint};
use crate::world::Point;

/// What lies this far beyond the standoff and two margins may have moved the camera. It covers the
/// coarseness of the planner's raster.
const BESIDE_M: f64 = 50.0;
/// The planner keeps up to this much more room than it must.
const SLACK_M: f64 = 5.0;

/// Completes "target X ...". The shots must be aimed at their levels.
pub fn fault(
    scenario: &Scenario,
    facts: &Facts,
    visit: &Visit,
    shots: &[&[Waypoint]],
) -> Option<String> {
    let aim = visit.aim.as_ref()?;
    for waypoint in shots.iter().copied().flatten() {
        let is_its_level = |level: &&AimLevel| {
            waypoint.look_at.is_some_and(|at| is_near(at, level.subject.into()))
        };
        let level = aim.levels.iter().find(is_its_level)?;
        let (asked_m, height_m) = (level.camera_m, waypoint.position[2]);
        if (height_m - asked_m).abs() > SLACK_M
            && !has_reason(scenario, facts, aim, level, waypoint.position)
        {
            return Some(format!(
                "is filmed from a height of {height_m:.0} m, where {asked_m:.0} m is asked for, and nothing there calls for that"
            ));
        }
    }
    None
}

fn has_reason(
    scenario: &Scenario,
    facts: &Facts,
    aim: &Aim,
    level: &AimLevel,
    camera: Xyz,
) -> bool {
    let standoff_m = level_m(camera, level.subject.into());
    let reach_m = standoff_m + 2.0 * scenario.margin_m + BESIDE_M;
    let Some([floor_m, ceiling_m]) = surely_free_m(scenario, facts, aim.centre(), reach_m) else {
        return true;
    };
    let [tilts_up_m, tilts_down_m] =
        scenario.aircraft.camera.heights_in_range_m(standoff_m, level.subject.z);
    let above_top_m = aim.above_top_m.unwrap_or(level.camera_m);
    let lowest_m = level.camera_m.min(above_top_m).min(ceiling_m).min(tilts_down_m);
    let mut highest_m = level.camera_m.max(above_top_m).max(floor_m).max(tilts_up_m);
    if may_be_hidden(scenario, aim, standoff_m) {
        highest_m += standoff_m * SIGHT_LIFTS.into_iter().fold(0.0, f64::max);
    }
    (lowest_m - SLACK_M..=highest_m + SLACK_M).contains(&camera[2])
}

/// The heights above and below which nothing near a place is in the way. `None` over unknown ground.
fn surely_free_m(
    scenario: &Scenario,
    facts: &Facts,
    place: Point,
    reach_m: f64,
) -> Option<[f64; 2]> {
    let (landscape, margin_m) = (&scenario.landscape, scenario.margin_m);
    let [lowest_m, highest_m] = facts.ground.range_m(place, reach_m)?;
    let mut floor_m = highest_m + if landscape.has_terrain() { landscape.clearance_m } else { 0.0 };
    let mut ceiling_m = lowest_m + landscape.max_height_m;
    for structure in &landscape.structures {
        if (structure.centre - place).norm() <= structure.radius_m + reach_m {
            floor_m = floor_m.max(structure.top_m + margin_m);
        }
    }
    for span in &landscape.wires {
        let ends = span.tops.map(|top| [top.x, top.y]);
        if to_segment(place.into(), ends) <= span.half_width_m + reach_m {
            floor_m = floor_m.max(span.tops[0].z.max(span.tops[1].z) + 3.0 * margin_m);
        }
    }
    for zone in &facts.zones {
        let (below, above) = match zone.area.stay_inside {
            true => (zone.ceiling, None),
            false if zone.area.clearance_m(place, place) <= reach_m => (zone.floor, zone.ceiling),
            false => continue,
        };
        if let Some(level) = below {
            ceiling_m = ceiling_m.min(level.over_ground_at(lowest_m) - margin_m);
        }
        if let Some(level) = above {
            floor_m = floor_m.max(level.over_ground_at(highest_m) + margin_m);
        }
    }
    Some([floor_m, ceiling_m])
}
