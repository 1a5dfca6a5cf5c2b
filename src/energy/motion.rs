//! How long an autopilot takes over a straight segment, and how much it saves by rounding a turn.
//!
//! Each segment is timed from rest to rest, within limits on speed, acceleration and jerk. At a turn
//! the next segment begins while this one is still braking, so the two overlap.

use nalgebra::Vector3;

use crate::model::{Aircraft, Timing};

/// A move from rest to rest.
#[derive(Clone, Copy, Debug, Default)]
pub struct Hop {
    pub time_s: f64,
    /// The part of that time spent speeding up. Braking takes as long.
    pub ramp_s: f64,
}

/// The limits along one direction.
#[derive(Clone, Copy)]
struct Axis {
    speed_mps: f64,
    acceleration_mps2: f64,
    jerk_mps3: f64,
    /// The time to reach that speed.
    full_ramp_s: f64,
}

impl Axis {
    fn new(speed_mps: f64, acceleration_mps2: f64, jerk_mps3: f64) -> Self {
        let full_ramp_s = if speed_mps.is_infinite() || jerk_mps3.is_infinite() {
            0.0
        } else if speed_mps * jerk_mps3 >= acceleration_mps2.powi(2) {
            speed_mps / acceleration_mps2 + acceleration_mps2 / jerk_mps3
        } else {
            2.0 * (speed_mps / jerk_mps3).sqrt()
        };
        Self { speed_mps, acceleration_mps2, jerk_mps3, full_ramp_s }
    }

    fn hop(&self, distance_m: f64) -> Hop {
        let cruising_s = distance_m / self.speed_mps;
        if cruising_s >= self.full_ramp_s {
            return Hop { time_s: cruising_s + self.full_ramp_s, ramp_s: self.full_ramp_s };
        }
        // Too short to reach its speed, and perhaps its acceleration too.
        let build_up_s = self.acceleration_mps2 / self.jerk_mps3;
        let ramp_s = if distance_m >= 2.0 * self.acceleration_mps2 * build_up_s.powi(2) {
            (build_up_s + (build_up_s.powi(2) + 4.0 * distance_m / self.acceleration_mps2).sqrt())
                / 2.0
        } else if distance_m > 0.0 {
            (4.0 * distance_m / self.jerk_mps3).cbrt()
        } else {
            0.0
        };
        Hop { time_s: 2.0 * ramp_s, ramp_s }
    }
}

#[derive(Clone, Copy)]
pub struct Motion {
    level: Axis,
    up: Axis,
    down: Axis,
    corner_m: f64,
}

impl Motion {
    pub fn new(aircraft: &Aircraft) -> Self {
        let Timing { acceleration_mps2, vertical_acceleration_mps2, jerk_mps3, .. } =
            aircraft.timing;
        let vertical = |speed_mps| Axis::new(speed_mps, vertical_acceleration_mps2, jerk_mps3);
        Self {
            level: Axis::new(aircraft.cruise_speed_mps, acceleration_mps2, jerk_mps3),
            up: vertical(aircraft.timing.climb_speed_mps),
            down: vertical(aircraft.timing.descent_speed_mps),
            corner_m: aircraft.timing.corner_m,
        }
    }

    pub fn in_orbit(self, speed_mps: f64, corner_m: f64) -> Self {
        let Axis { acceleration_mps2, jerk_mps3, .. } = self.level;
        Self { level: Axis::new(speed_mps, acceleration_mps2, jerk_mps3), corner_m, ..self }
    }

    /// A sloping segment takes as long as the slower of its level and its vertical part.
    pub fn hop(&self, level_m: f64, rise_m: f64) -> Hop {
        let level = self.level.hop(level_m);
        let vertical = if rise_m > 0.0 { self.up.hop(rise_m) } else { self.down.hop(-rise_m) };
        if vertical.time_s > level.time_s { vertical } else { level }
    }

    /// The time saved by not stopping between two segments. The aircraft passes `corner_m` inside
    /// the turn, so a sharp turn saves less than a gentle one.
    pub fn overlap_s(&self, inward: (Vector3<f64>, Hop), outward: (Vector3<f64>, Hop)) -> f64 {
        let most_s = inward.1.ramp_s.min(outward.1.ramp_s);
        if most_s == 0.0 || self.corner_m == 0.0 {
            return 0.0;
        }
        let bend = (outward.0.normalize() - inward.0.normalize()).norm();
        // Half-way through the overlap, each segment is this far from the turn.
        let from_turn_m = self.corner_m / bend;
        most_s.min(2.0 * (6.0 * from_turn_m / self.level.jerk_mps3).cbrt())
    }
}
