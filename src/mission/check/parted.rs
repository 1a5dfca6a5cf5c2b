//! The checker's own tracks of an aircraft that flies the level and the vertical part of a leg apart.
//!
//! It follows the aircraft through time, where the planner has bounds on its height.

use crate::world::Rates;

type Xyz = [f64; 3];

/// The two extremes: the one that changes its height soonest, and the one that does so latest.
pub fn tracks(rates: &Rates, from: Xyz, to: Xyz) -> [Vec<Xyz>; 2] {
    let [least_mps, most_mps] = if to[2] > from[2] { rates.climb_mps } else { rates.descent_mps };
    [
        track(from, to, rates.level_mps[0], rates.acceleration_mps2, most_mps),
        track(from, to, rates.level_mps[1], f64::INFINITY, least_mps),
    ]
}

/// As far as the end of the level part. What is left of the vertical part is flown on the spot.
fn track(from: Xyz, to: Xyz, level_mps: f64, ramp_mps2: f64, vertical_mps: f64) -> Vec<Xyz> {
    let (length_m, rise_m) = ((to[0] - from[0]).hypot(to[1] - from[1]), to[2] - from[2]);
    let top_mps = level_mps.min((length_m * ramp_mps2).sqrt());
    let ramp_s = top_mps / ramp_mps2;
    let whole_s = length_m / top_mps + ramp_s;
    let flown_m = |time_s: f64| {
        if time_s < ramp_s {
            ramp_mps2 * time_s.powi(2) / 2.0
        } else if time_s > whole_s - ramp_s {
            length_m - ramp_mps2 * (whole_s - time_s).powi(2) / 2.0
        } else {
            top_mps * (time_s - ramp_s / 2.0)
        }
    };
    let vertical_s = rise_m.abs() / vertical_mps;
    let mut moments_s = [
        ramp_s / 2.0,
        ramp_s,
        whole_s - ramp_s,
        whole_s - ramp_s / 2.0,
        whole_s,
        vertical_s.min(whole_s),
    ];
    moments_s.sort_by(f64::total_cmp);
    let mut points = vec![from];
    for time_s in moments_s {
        let level_share = flown_m(time_s) / length_m;
        let vertical_share = if time_s < vertical_s { time_s / vertical_s } else { 1.0 };
        points.push([
            from[0] + (to[0] - from[0]) * level_share,
            from[1] + (to[1] - from[1]) * level_share,
            from[2] + rise_m * vertical_share,
        ]);
    }
    points.dedup();
    points
}
