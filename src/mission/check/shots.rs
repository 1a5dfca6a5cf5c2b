//! Whether the waypoints of a shot film their target as it was asked for.

use crate::model::shot::{MOST_BEARING_SHIFT_DEG, STANDOFF_SHIFTS};
use crate::model::{Aim, Shot, Visit, Waypoint, WaypointKind};

const TOLERANCE_M: f64 = 0.01;
const TOLERANCE_DEG: f64 = 0.1;
/// An orbit turns by no more than this from one waypoint to the next.
const WIDEST_STEP_DEG: f64 = 45.0;

pub fn is_near(a: [f64; 3], b: [f64; 3]) -> bool {
    a.iter().zip(b).all(|(a, b)| (a - b).abs() <= TOLERANCE_M)
}

/// Completes "target X ...". `video_s` is how long the shot's video runs.
pub fn fault(visit: &Visit, shot: &[Waypoint], video_s: f64) -> Option<String> {
    let count = |kind| shot.iter().filter(|waypoint| waypoint.kind == kind).count();
    let has_its_form = match (visit.shot(), &visit.aim) {
        (Shot::Orbit, _) => {
            let is_paced = |it: &Waypoint| {
                it.kind == WaypointKind::Orbit
                    && it.speed_mps.is_some()
                    && it.speed_mps == shot[1].speed_mps
            };
            shot[0].kind == WaypointKind::Record
                && shot[0].hold_s == 0.0
                && shot.len() > 1
                && shot[1..].iter().all(is_paced)
        }
        (Shot::Photo, Some(aim)) => {
            count(WaypointKind::Photo) == aim.sides
                && aim.sides + count(WaypointKind::Transit) == shot.len()
        }
        _ => shot.len() == 1 && count(WaypointKind::Record) == 1,
    };
    if !has_its_form {
        return Some(format!("does not get its whole {} shot", visit.shot()));
    }
    let misplaced = match &visit.aim {
        Some(aim) => misframed(aim, shot),
        None => (!is_near(shot[0].position, visit.position.into()))
            .then_some("is filmed from the wrong place"),
    };
    let is_long_enough = video_s >= visit.record_s - 1e-9;
    misplaced.map(String::from).or_else(|| {
        (!is_long_enough).then(|| format!("is filmed for {video_s} s of its {} s", visit.record_s))
    })
}

/// From -180 to 180.
fn turn_deg(from_deg: f64, to_deg: f64) -> f64 {
    (to_deg - from_deg + 180.0).rem_euclid(360.0) - 180.0
}

fn misframed(aim: &Aim, shot: &[Waypoint]) -> Option<&'static str> {
    let offset = |it: &Waypoint| [it.position[0] - aim.subject.x, it.position[1] - aim.subject.y];
    let stands = shot.iter().filter(|waypoint| waypoint.kind != WaypointKind::Transit).map(offset);
    let (distances_m, bearings_deg): (Vec<f64>, Vec<f64>) =
        stands.map(|[east, north]| (east.hypot(north), east.atan2(north).to_degrees())).unzip();
    let steps_deg: Vec<f64> =
        bearings_deg.windows(2).map(|pair| turn_deg(pair[0], pair[1])).collect();

    let nearest_m = aim.standoff_m * STANDOFF_SHIFTS.into_iter().fold(1.0, f64::min);
    let farthest_m =
        aim.standoff_m.max(aim.least_standoff_m) * STANDOFF_SHIFTS.into_iter().fold(1.0, f64::max);
    let goes_round = match aim.shot {
        Shot::Orbit => {
            (steps_deg.iter().sum::<f64>().abs() - 360.0).abs() <= TOLERANCE_DEG
                && steps_deg
                    .iter()
                    .all(|step_deg| step_deg.abs() <= WIDEST_STEP_DEG + TOLERANCE_DEG)
        }
        _ => steps_deg.iter().all(|&step_deg| {
            (step_deg.abs() - 360.0 / aim.sides as f64).abs() <= TOLERANCE_DEG
                && turn_deg(step_deg, steps_deg[0]).abs() <= TOLERANCE_DEG
        }),
    };
    let rules = [
        (
            shot.iter()
                .all(|waypoint| waypoint.look_at.is_some_and(|at| is_near(at, aim.subject.into()))),
            "does not have the camera aimed at it",
        ),
        (
            distances_m
                .iter()
                .all(|it| (nearest_m - TOLERANCE_M..=farthest_m + TOLERANCE_M).contains(it)),
            "is not filmed from about its standoff",
        ),
        (
            aim.bearing_deg.is_none_or(|it| {
                turn_deg(it, bearings_deg[0]).abs() <= MOST_BEARING_SHIFT_DEG + TOLERANCE_DEG
            }),
            "is filmed from the wrong side",
        ),
        (goes_round, "is not filmed from all round"),
    ];
    rules.into_iter().find(|(holds, _)| !holds).map(|(_, fault)| fault)
}
