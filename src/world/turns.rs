//! Makes a shortest way one that an autopilot flies well: a few turns, each with room to cut it.

use super::area::Point;
use super::obstacles::Obstacles;
use super::rules::PathRules;

/// The cosine of the sharpest turn that two turns are merged into: 120°.
const SHARPEST_MERGED_COS: f64 = -0.5;

/// Replaces two turns in the same direction by one, farther out, wherever that adds less than
/// a turn is worth to the way. `way` includes both ends.
pub fn merge(obstacles: &Obstacles, way: &mut Vec<Point>, rules: PathRules) {
    loop {
        let (before, mut first) = (way.len(), 1);
        // Each pass merges separate pairs, so that the turns of an arc stay evenly spaced.
        while let Some(&[from, a, b, to]) = way.get(first - 1..first + 3) {
            let is_worthwhile = |&apex: &Point| {
                (apex - a).norm() + (b - apex).norm() - (b - a).norm() < rules.turn_worth_m
                    && rules.leash.has_room_at(apex)
                    && obstacles.is_clear(a, apex)
                    && obstacles.is_clear(apex, b)
            };
            if let Some(apex) = apex([from, a, b, to]).filter(is_worthwhile) {
                way[first] = apex;
                way.remove(first + 1);
            }
            first += 1;
        }
        if way.len() == before {
            return;
        }
    }
}

/// Where the segment into `a` meets the one out of `b`, if both turns go the same way.
fn apex([from, a, b, to]: [Point; 4]) -> Option<Point> {
    let (inward, across, outward) =
        ((a - from).try_normalize(1e-9)?, b - a, (to - b).try_normalize(1e-9)?);
    let bend = inward.perp(&outward);
    let [beyond_a_m, before_b_m] = [across.perp(&outward) / bend, inward.perp(&across) / bend];
    let meets = bend.abs() > 1e-9 && beyond_a_m > 0.0 && before_b_m > 0.0;
    (meets && inward.dot(&outward) >= SHARPEST_MERGED_COS).then(|| a + inward * beyond_a_m)
}

/// Moves the turn at `way[index]` outward by as much as an autopilot cuts it. False if there is no room.
pub fn widen(obstacles: &Obstacles, way: &mut [Point], index: usize, corner_cut_m: f64) -> bool {
    let [before, turn, after] = [way[index - 1], way[index], way[index + 1]];
    let outward = ((turn - before).normalize() + (turn - after).normalize()).try_normalize(1e-9);
    let Some(outward) = outward.filter(|outward| corner_cut_m > 0.0 && outward.x.is_finite())
    else {
        return true;
    };
    let wider = turn + outward * corner_cut_m;
    let has_room = obstacles.is_clear(before, wider) && obstacles.is_clear(wider, after);
    if has_room {
        way[index] = wider;
    }
    has_room
}
