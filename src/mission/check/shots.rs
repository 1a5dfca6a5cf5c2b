//! Whether the waypoints of a shot film their target as it was asked for.

use super::clearance::to_segment;
use crate::model::shot::{
    LEAST_ARCS_DEG, MOST_BEARING_SHIFT_DEG, MOST_PHOTO_SHIFT_DEG, WIDEST_SHADOW_DEG,
};
use crate::model::{Aim, Scenario, Shot, Visit, Waypoint, WaypointKind};

const TOLERANCE_M: f64 = 0.01;
const TOLERANCE_DEG: f64 = 0.1;
/// An orbit turns by no more than this from one waypoint to the next.
const WIDEST_STEP_DEG: f64 = 45.0;

/// A part of a shot with the camera on one point, and how long its video runs.
pub struct Take<'a> {
    pub waypoints: &'a [Waypoint],
    pub video_s: f64,
}

pub fn is_near(a: [f64; 3], b: [f64; 3]) -> bool {
    a.iter().zip(b).all(|(a, b)| (a - b).abs() <= TOLERANCE_M)
}

/// Completes "target X ...".
pub fn fault(scenario: &Scenario, visit: &Visit, takes: &[Take]) -> Option<String> {
    let levels: Vec<&[Take]> =
        takes.chunk_by(|a, b| a.waypoints[0].look_at == b.waypoints[0].look_at).collect();
    let wanted = visit.aim.as_ref().map_or(1, |aim| aim.levels.len());
    if levels.len() != wanted || !levels.iter().all(|level| has_its_form(visit, level)) {
        return Some(format!("does not get its whole {} shot", visit.shot()));
    }
    for (number, level) in levels.into_iter().enumerate() {
        let misplaced = match &visit.aim {
            Some(aim) => misframed(scenario, aim, number, level),
            None => (!is_near(level[0].waypoints[0].position, visit.position.into()))
                .then_some("is filmed from the wrong place"),
        };
        let video_s: f64 = level.iter().map(|take| take.video_s).sum();
        let is_long_enough = video_s >= visit.record_s - 1e-9;
        if misplaced.is_some() {
            return misplaced.map(String::from);
        } else if !is_long_enough {
            return Some(format!("is filmed for {video_s} s of its {} s", visit.record_s));
        }
    }
    None
}

fn has_its_form(visit: &Visit, level: &[Take]) -> bool {
    let waypoints = || level.iter().flat_map(|take| take.waypoints);
    let count = |kind| waypoints().filter(|waypoint| waypoint.kind == kind).count();
    match (visit.shot(), &visit.aim) {
        (Shot::Orbit, _) => level.iter().all(|take| is_orbit(take.waypoints)),
        (Shot::Photo, Some(aim)) => {
            count(WaypointKind::Photo) == aim.sides
                && aim.sides + count(WaypointKind::Transit) == waypoints().count()
        }
        _ => waypoints().count() == 1 && count(WaypointKind::Record) == 1,
    }
}

fn is_orbit(waypoints: &[Waypoint]) -> bool {
    let [first, second, ..] = waypoints else { return false };
    let is_paced = |corner: &Waypoint| {
        corner.kind == WaypointKind::Orbit
            && corner.speed_mps.is_some()
            && corner.speed_mps == second.speed_mps
    };
    first.kind == WaypointKind::Record && first.hold_s == 0.0 && waypoints[1..].iter().all(is_paced)
}

/// From -180 to 180.
fn turn_deg(from_deg: f64, to_deg: f64) -> f64 {
    (to_deg - from_deg + 180.0).rem_euclid(360.0) - 180.0
}

/// The distance and the bearing from the subject to each place where the camera runs.
fn stands(aim: &Aim, waypoints: &[Waypoint]) -> Vec<(f64, f64)> {
    let stands = waypoints.iter().filter(|waypoint| waypoint.kind != WaypointKind::Transit);
    let offsets = stands.map(|waypoint| waypoint.ground() - aim.centre());
    offsets.map(|offset| (offset.norm(), offset.x.atan2(offset.y).to_degrees())).collect()
}

fn steps_deg(stands: &[(f64, f64)]) -> Vec<f64> {
    stands.windows(2).map(|pair| turn_deg(pair[0].1, pair[1].1)).collect()
}

fn misframed(
    scenario: &Scenario,
    aim: &Aim,
    number: usize,
    level: &[Take],
) -> Option<&'static str> {
    let all: Vec<(f64, f64)> = level.iter().flat_map(|take| stands(aim, take.waypoints)).collect();
    let standoffs_m = aim.standoffs_m();
    let nearest_m = standoffs_m.iter().copied().fold(f64::INFINITY, f64::min);
    let farthest_m = standoffs_m.iter().copied().fold(0.0, f64::max);
    let (mut is_in_arcs, mut goes_round) = (false, true);
    let may_be_hidden = || may_be_hidden(scenario, aim, all[0].0);
    if !aim.corners_deg.is_empty() {
        let backwards: Vec<(f64, f64)> = all.iter().rev().copied().collect();
        goes_round = has_corners(aim, &all) || (number > 0 && has_corners(aim, &backwards));
    } else if aim.shot == Shot::Orbit {
        let mut round_deg = 0.0;
        for take in level {
            let steps_deg = steps_deg(&stands(aim, take.waypoints));
            round_deg += steps_deg.iter().sum::<f64>().abs();
            let widest_deg =
                steps_deg.iter().map(|step_deg| step_deg.abs()).fold(0.0, f64::max) - TOLERANCE_DEG;
            goes_round &= widest_deg <= WIDEST_STEP_DEG
                || (widest_deg <= WIDEST_SHADOW_DEG && may_be_hidden());
        }
        is_in_arcs = (LEAST_ARCS_DEG - TOLERANCE_DEG..360.0 - TOLERANCE_DEG).contains(&round_deg)
            && has_wires_within(scenario, aim, all[0].0);
        goes_round &= is_in_arcs || (round_deg - 360.0).abs() <= TOLERANCE_DEG;
    } else {
        // How far the photos are from even spacing, round one way or the other.
        let uneven_deg = |way: f64| {
            let even_deg = |index: usize| all[0].1 + way * 360.0 * index as f64 / aim.sides as f64;
            let offs_deg = all
                .iter()
                .enumerate()
                .map(|(index, stand)| turn_deg(even_deg(index), stand.1).abs());
            offs_deg.fold(0.0, f64::max) - TOLERANCE_DEG
        };
        let uneven_deg = uneven_deg(1.0).min(uneven_deg(-1.0));
        // Any of them may be the one that has not moved.
        let most_deg = 2.0 * MOST_PHOTO_SHIFT_DEG.min(120.0 / aim.sides as f64);
        goes_round = uneven_deg <= 0.0 || (uneven_deg <= most_deg && may_be_hidden());
    }
    let subject = aim.levels[number].subject.into();
    let is_aimed = |waypoint: &Waypoint| waypoint.look_at.is_some_and(|at| is_near(at, subject));
    let is_at_standoff = |stand: &(f64, f64)| {
        (nearest_m - TOLERANCE_M..=farthest_m + TOLERANCE_M).contains(&stand.0)
    };
    let is_on_its_side = |asked_deg: f64| {
        number > 0
            || is_in_arcs
            || turn_deg(asked_deg, all[0].1).abs() <= MOST_BEARING_SHIFT_DEG + TOLERANCE_DEG
    };
    if !level.iter().flat_map(|take| take.waypoints).all(is_aimed) {
        Some("does not have the camera aimed at it")
    } else if !all.iter().all(is_at_standoff) {
        Some("is not filmed from about its standoff")
    } else if !aim.bearing_deg.is_none_or(is_on_its_side) {
        Some("is filmed from the wrong side")
    } else if !goes_round {
        Some("is not filmed from all round")
    } else {
        None
    }
}

/// Whether an orbit has the corners that were asked for.
fn has_corners(aim: &Aim, stands: &[(f64, f64)]) -> bool {
    let is_there = |(stand, asked_deg): (&(f64, f64), &f64)| {
        turn_deg(stands[0].1 + asked_deg, stand.1).abs() <= TOLERANCE_DEG
    };
    stands.len() == 1 + aim.corners_deg.len()
        && stands[1..].iter().zip(&aim.corners_deg).all(is_there)
}

/// Whether wires come near enough to cut a ring of this size.
fn has_wires_within(scenario: &Scenario, aim: &Aim, standoff_m: f64) -> bool {
    scenario.landscape.wires.iter().any(|span| {
        let off_m = to_segment(aim.centre().into(), span.tops.map(|top| [top.x, top.y]));
        off_m <= standoff_m + span.half_width_m + scenario.margin_m + 1.0
    })
}

/// Whether there is any ground or other structure that could hide the subject from this far.
pub fn may_be_hidden(scenario: &Scenario, aim: &Aim, standoff_m: f64) -> bool {
    let landscape = &scenario.landscape;
    landscape.has_terrain()
        || landscape.structures.iter().any(|other| {
            let apart_m = (other.centre - aim.centre()).norm();
            apart_m > 0.0 && apart_m <= standoff_m + other.radius_m + 1.0
        })
}
