//! Whether an aimed camera is at the height that was asked for, or has a reason not to be.

use super::clearance::to_segment;
use super::facts::Facts;
use super::legs::{Xyz, level_m};
use crate::model::{Scenario, Visit};
use crate::world::Point;

/// What lies this far beyond the standoff and two margins may have moved the camera. It covers the
/// coarseness of the planner's raster.
const BESIDE_M: f64 = 50.0;
/// The planner keeps up to this much more room than it must.
const SLACK_M: f64 = 5.0;

/// Completes "target X ...".
pub fn fault(scenario: &Scenario, facts: &Facts, visit: &Visit, camera: Xyz) -> Option<String> {
    let (asked_m, height_m) = (visit.position.z, camera[2]);
    if (height_m - asked_m).abs() <= SLACK_M {
        return None;
    }
    let reach_m = level_m(camera, visit.position.into()) + 2.0 * scenario.margin_m + BESIDE_M;
    let [floor_m, ceiling_m] = surely_free_m(scenario, facts, visit.position.xy(), reach_m)?;
    let allowed_m = asked_m.min(ceiling_m) - SLACK_M..=asked_m.max(floor_m) + SLACK_M;
    (!allowed_m.contains(&height_m)).then(|| {
        format!("is filmed from a height of {height_m:.0} m, where {asked_m:.0} m is asked for, and nothing there calls for that")
    })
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
            floor_m = floor_m.max(span.tops[0].z.max(span.tops[1].z) + 2.0 * margin_m);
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
