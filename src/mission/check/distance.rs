//! Whether a sortie stays within the greatest distance from its pad.

use crate::model::{Scenario, Sortie, Waypoint};

const TOLERANCE_M: f64 = 0.01;

fn distance_m(scenario: &Scenario, waypoint: &Waypoint) -> f64 {
    (waypoint.position[0] - scenario.depot.x).hypot(waypoint.position[1] - scenario.depot.y)
}

/// No point of a leg, or of a straight Return from it, is farther out than both of the leg's ends.
pub fn farthest_m(scenario: &Scenario, sortie: &Sortie) -> f64 {
    sortie.all_waypoints().map(|waypoint| distance_m(scenario, waypoint)).fold(0.0, f64::max)
}

/// An aircraft that `is_under_way` may be too far out, or cut off, until it is at a target or over the pad.
pub fn fault(scenario: &Scenario, sortie: &Sortie, is_under_way: bool) -> Option<String> {
    let limit_m = scenario.settings.site.max_distance_m?;
    let mut is_excused = is_under_way;
    for (waypoint, number) in sortie.all_waypoints().zip(1..) {
        let out_m = distance_m(scenario, waypoint);
        is_excused &= waypoint.target_id.is_none() && out_m > TOLERANCE_M;
        if !(is_excused || out_m <= limit_m + TOLERANCE_M) {
            let what = if number <= sortie.waypoints.len() {
                format!("waypoint {number}")
            } else {
                "a way home".into()
            };
            return Some(format!(
                "{what} is {out_m:.1} m from the take-off point, and the greatest distance is {limit_m} m"
            ));
        }
    }
    None
}
