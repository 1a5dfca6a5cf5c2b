//! Where a plan meets the limits of DJI's aircraft and apps.

use super::dji::{route, why_not_litchi};
use super::home::return_height_m;
use crate::error::{first_few, quoted};
use crate::model::dji::{DEFAULT_LENS, LOWEST_TAKEOFF_M, SDK_ACTION_TIMEOUT_S};
use crate::model::{Scenario, Sortie};

/// The Max Altitude with which DJI's apps begin.
const USUAL_MAX_ALTITUDE_M: f64 = 120.0;
/// Room for the error of the barometer, and of the position and the home point.
const SPARE_HEIGHT_M: f64 = 5.0;
const SPARE_DISTANCE_M: f64 = 30.0;
/// Users report that a route may go no further below its take-off point.
const DEEPEST_M: f64 = 120.0;
/// No zoom or thermal lens is as wide as this.
const WIDE_HFOV_DEG: f64 = 65.0;
/// For the turn, the tilt, and starting and stopping the video.
const OTHER_ACTIONS_S: f64 = 5.0;

pub fn cautions(scenario: &Scenario, sorties: &[Sortie]) -> Vec<String> {
    let mut cautions = Vec::new();
    if scenario.aircraft.is_dji() && !sorties.is_empty() {
        cautions.extend(too_high(scenario, sorties));
        cautions.extend(too_deep(sorties));
        cautions.extend(low_takeoff(scenario));
    }
    if scenario.aircraft.needs_litchi() {
        cautions.extend(beyond_litchi(scenario, sorties));
        cautions.extend(long_stays(sorties));
    }
    cautions.extend(framed_for_other_lens(scenario));
    cautions
}

/// The Max Altitude and Max Distance that let the aircraft fly these sorties, with room for its errors.
pub fn needed_limits_m(scenario: &Scenario, sorties: &[Sortie]) -> [f64; 2] {
    let [height_m, distance_m] = extent_m(scenario, sorties);
    let altitude_m = height_m + SPARE_HEIGHT_M;
    // The room is no reason to set more than the usual legal limit.
    let altitude_m = if height_m <= USUAL_MAX_ALTITUDE_M {
        altitude_m.min(USUAL_MAX_ALTITUDE_M)
    } else {
        altitude_m
    };
    [altitude_m, distance_m + SPARE_DISTANCE_M]
}

/// How high and how far the sorties and their Returns go.
fn extent_m(scenario: &Scenario, sorties: &[Sortie]) -> [f64; 2] {
    let (mut height_m, mut distance_m) = (0.0_f64, 0.0_f64);
    for sortie in sorties {
        height_m = height_m.max(sortie.highest_m()).max(return_height_m(scenario, sortie));
        distance_m = distance_m.max(sortie.farthest_from_m(scenario.depot));
    }
    [height_m, distance_m].map(|limit_m| (limit_m - 1e-6).ceil().abs())
}

fn too_high(scenario: &Scenario, sorties: &[Sortie]) -> Option<String> {
    let [height_m, distance_m] = extent_m(scenario, sorties);
    (height_m > USUAL_MAX_ALTITUDE_M).then(|| {
        format!(
            "the flight or its Return goes {height_m} m above the take-off point and {distance_m} m out, and the aircraft stops at its own limits; raise Max Altitude and Max Distance in DJI's app beyond that, or take off from nearer and higher"
        )
    })
}

fn too_deep(sorties: &[Sortie]) -> Option<String> {
    let waypoints = sorties.iter().flat_map(|sortie| &sortie.waypoints);
    let depth_m = waypoints.map(|waypoint| -waypoint.position[2]).fold(0.0, f64::max);
    (depth_m > DEEPEST_M).then(|| {
        format!(
            "the flight goes {depth_m:.0} m below the take-off point, and DJI's apps may refuse more than {DEEPEST_M} m; take off from lower ground"
        )
    })
}

fn low_takeoff(scenario: &Scenario) -> Option<String> {
    (scenario.above_depot().z < LOWEST_TAKEOFF_M && !scenario.aircraft.needs_litchi()).then(|| {
        format!(
            "the route first climbs to {LOWEST_TAKEOFF_M} m, the least that a Dock takes, which is above the transit height; see that there is room over the pad"
        )
    })
}

fn beyond_litchi(scenario: &Scenario, sorties: &[Sortie]) -> Option<String> {
    for (number, sortie) in (1..).zip(sorties) {
        if let Some(why) = why_not_litchi(&route(scenario, sortie)?) {
            return Some(format!(
                "Litchi cannot fly sortie {number}, since {why}, so no Litchi files are written; give a lower --flight-time-min for shorter sorties, or move the depot"
            ));
        }
    }
    None
}

fn long_stays(sorties: &[Sortie]) -> Option<String> {
    let mut ids = Vec::new();
    for waypoint in sorties.iter().flat_map(|sortie| &sortie.waypoints) {
        if waypoint.hold_s + OTHER_ACTIONS_S > SDK_ACTION_TIMEOUT_S {
            ids.extend(waypoint.target_id.as_deref().map(quoted));
        }
    }
    (!ids.is_empty()).then(|| {
        format!(
            "DJI's SDK may give up a waypoint's actions after {SDK_ACTION_TIMEOUT_S} s, which would cut these videos short in Litchi: {}; try one first, or film for at most {} s",
            first_few(&ids),
            SDK_ACTION_TIMEOUT_S - OTHER_ACTIONS_S
        )
    })
}

fn framed_for_other_lens(scenario: &Scenario) -> Option<String> {
    let (lens, hfov_deg) = (&scenario.aircraft.lens, scenario.aircraft.camera.hfov_deg);
    let is_aimed = scenario.visits.iter().any(|visit| visit.aim.is_some());
    (lens != DEFAULT_LENS && hfov_deg > WIDE_HFOV_DEG && is_aimed).then(|| {
        format!(
            "the shots are framed for a lens of {hfov_deg:.0}°, and the {lens} lens sees less; give its camera_hfov_deg and camera_vfov_deg in an aircraft file"
        )
    })
}
