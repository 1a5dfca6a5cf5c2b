//! Proposes pads: near each target, and near the middle between neighbours, from where both are in reach.

use std::collections::HashSet;
use std::f64::consts::TAU;

use nalgebra::Vector2;

use super::reach::usual_reach_m;
use super::region::{Region, Surveyed};
use crate::world::Point;

const NEIGHBOURS: usize = 4;
/// A pad is sought on rings round its anchor, the nearest first.
pub const RINGS_M: [f64; 10] = [0.0, 30.0, 45.0, 65.0, 90.0, 130.0, 180.0, 250.0, 340.0, 450.0];
const BEARINGS: u32 = 12;
/// Nobody has seen a proposed pad, so it keeps this much more room from structures and wires, and this
/// much from any target, if it can.
const MORE_ROOM_M: f64 = 10.0;
const FROM_TARGETS_M: f64 = 25.0;

/// A place where a pad would be useful, and the targets that it is meant for.
pub struct Anchor {
    pub point: Point,
    pub targets: [usize; 2],
}

/// No two lie in one square of `spacing_m`.
pub fn anchors(whole: &Surveyed, spacing_m: f64) -> Vec<Anchor> {
    let (visits, mut anchors) = (&whole.job.overview.visits, Vec::new());
    let mut taken = HashSet::new();
    let mut add = |targets: [usize; 2]| {
        let point =
            nalgebra::center(&visits[targets[0]].position.xy(), &visits[targets[1]].position.xy());
        if taken.insert([point.x, point.y].map(|along_m| (along_m / spacing_m).floor() as i64)) {
            anchors.push(Anchor { point, targets });
        }
    };
    for target in 0..visits.len() {
        add([target; 2]);
    }
    for (target, visit) in visits.iter().enumerate() {
        let near = whole
            .targets
            .within(visit.position.xy().into(), 2.0 * usual_reach_m(whole.job, visit).max(0.0));
        for other in near.take(1 + NEIGHBOURS) {
            add([target, other]);
        }
    }
    anchors
}

/// The nearest pad that has room and sees its targets, or else the nearest that lacks the least of that.
pub fn pad_for(region: &Region, anchor: &Anchor) -> Option<Point> {
    let (whole, visits) = (region.whole, &region.whole.job.overview.visits);
    let mut best: Option<(u32, Point)> = None;
    for (ring, radius_m) in (0..).zip(RINGS_M) {
        for bearing in 0..if ring == 0 { 1 } else { BEARINGS } {
            // Every other ring is turned by half a step, so that the places do not line up.
            let (east, north) = (TAU * (f64::from(bearing) + 0.5 * f64::from(ring % 2))
                / f64::from(BEARINGS))
            .sin_cos();
            let point = anchor.point + Vector2::new(east, north) * radius_m;
            let is_too_far = |target: usize| {
                (visits[target].position.xy() - point).norm()
                    > usual_reach_m(whole.job, &visits[target])
            };
            // One target's shot may be wider than the reach leaves room for. Its exact plan then decides.
            let may_be_far = anchor.targets[0] == anchor.targets[1];
            let is_far = anchor.targets.into_iter().any(is_too_far);
            if (is_far && !may_be_far) || region.judge(point).is_err() {
                continue;
            }
            let is_hidden = !region.hidden_among(point, anchor.targets.into_iter()).is_empty();
            let lacks = 4 * u32::from(is_far)
                + 2 * u32::from(!has_room(whole, point))
                + u32::from(is_hidden);
            if lacks == 0 {
                return Some(point);
            } else if best.is_none_or(|(least, _)| lacks < least) {
                best = Some((lacks, point));
            }
        }
    }
    best.map(|(_, point)| point)
}

fn has_room(whole: &Surveyed, point: Point) -> bool {
    let is_crossed =
        |side: Vector2<f64>| whole.structures.passed(point - side, point + side).next().is_some();
    whole.targets.within(point.into(), FROM_TARGETS_M).next().is_none()
        && !is_crossed(Vector2::x() * MORE_ROOM_M)
        && !is_crossed(Vector2::y() * MORE_ROOM_M)
}
