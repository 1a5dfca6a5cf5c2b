//! How far from a target a pad may be.

use crate::job::scenario::JobScenario;
use crate::model::{Shot, Visit};

/// For an aircraft that overshoots, and for the rounding of the plane.
const ROOM_M: f64 = 3.0;
/// A camera on an open side stands about this share of its standoff nearer the pad, whatever is in its way.
const NEARER_SHARE: f64 = 0.5;
/// A ring may have to be this much wider than its standoff.
const RING_SHARE: f64 = 1.1;

/// From so far, the shot can be taken as it was asked for.
pub fn usual_reach_m(job: &JobScenario, visit: &Visit) -> f64 {
    let farthest_m = job.overview.farthest_m();
    match &visit.aim {
        None => farthest_m,
        Some(aim) if aim.shot == Shot::Look && aim.bearing_deg.is_none() => {
            farthest_m - ROOM_M + NEARER_SHARE * aim.standoff_m
        }
        Some(aim) => farthest_m - ROOM_M - RING_SHARE * aim.standoff_m,
    }
}

/// From farther, it cannot be taken at all.
pub fn greatest_reach_m(job: &JobScenario, visit: &Visit) -> f64 {
    job.overview.farthest_m() + visit.aim.as_ref().map_or(0.0, |aim| aim.standoff_m)
}
