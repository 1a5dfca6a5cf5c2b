//! Follows straight legs with velocity commands, slowing for corners so as not to cut into a margin.
//!
//! The odometry that it is given is the foreseen one, whose `delay_s` is the doubt about its timing.

use nalgebra::{Point3, Vector3};

use crate::flight::odometry::Odometry;
use crate::model::Aircraft;

const BRAKING_MPS2: f64 = 2.0;
/// How late the aircraft answers a command.
const LAG_S: f64 = 0.4;
/// Speed for each metre of error.
const GAIN_PER_S: f64 = 1.0;
/// How far a corner may be overshot.
const OVERSHOOT_M: f64 = 0.5;
const ARRIVED_M: f64 = 0.5;
/// Slower than this counts as standing in the air.
pub const STANDSTILL_MPS: f64 = 0.7;
/// The next leg begins this far before a corner.
const CORNER_M: f64 = 0.3;
const CREEPING_MPS: f64 = 0.3;
/// The most speed with which an error is corrected.
const CORRECTION_MPS: f64 = 1.5;
/// A landing ends at this speed, and is this much faster for each metre of height.
const TOUCH_DOWN_MPS: f64 = 0.4;
const DESCENT_PER_S: f64 = 0.4;
/// It has slowed down by this height, since the height may have drifted.
const FLARE_M: f64 = 1.0;
const MOST_YAW_RATE_RPS: f64 = 0.6;
/// Below this the aircraft may be dragging along the ground.
const CLEAR_OF_GROUND_M: f64 = 0.5;

/// With more lag, errors must be corrected more gently, or the aircraft swings.
fn gain_per_s(odometry: &Odometry) -> f64 {
    GAIN_PER_S * LAG_S / (LAG_S + odometry.delay_s)
}

pub struct Track {
    points: Vec<Point3<f64>>,
    /// The most speed with which to pass each point.
    passing_mps: Vec<f64>,
    /// The point being flown to.
    next: usize,
    most_mps: f64,
}

impl Track {
    pub fn new(mut points: Vec<Point3<f64>>) -> Self {
        points.dedup_by(|a, b| (*a - *b).norm() < 1e-3);
        let mut passing_mps = vec![0.0_f64; points.len()];
        for i in (1..points.len().saturating_sub(1)).rev() {
            let (inward, outward) = (points[i] - points[i - 1], points[i + 1] - points[i]);
            let turn = (inward.normalize() - outward.normalize()).norm();
            let braking_mps =
                (passing_mps[i + 1].powi(2) + 2.0 * BRAKING_MPS2 * outward.norm()).sqrt();
            passing_mps[i] =
                ((2.0 * BRAKING_MPS2 * OVERSHOOT_M).sqrt() / turn.max(1e-3)).min(braking_mps);
        }
        Self { next: 1.min(points.len() - 1), points, passing_mps, most_mps: f64::INFINITY }
    }

    pub fn slowed(self, most_mps: f64) -> Self {
        Self { most_mps, ..self }
    }

    pub fn ahead(&self) -> &[Point3<f64>] {
        &self.points[self.next..]
    }

    /// The points ahead, after the one that it has last passed.
    pub fn rest(&self) -> &[Point3<f64>] {
        &self.points[self.next.saturating_sub(1)..]
    }

    /// How far a point is from the present leg, and how far it has still to go.
    pub fn off_and_left_m(&self, at: Point3<f64>) -> (f64, f64) {
        let (from, to) = (self.rest()[0], self.ahead()[0]);
        let share = (at - from).dot(&(to - from)) / (to - from).norm_squared().max(1e-9);
        let later_m: f64 = self.ahead().windows(2).map(|leg| (leg[1] - leg[0]).norm()).sum();
        ((at - from.lerp(&to, share.clamp(0.0, 1.0))).norm(), (to - at).norm() + later_m)
    }

    pub fn has_arrived(&self, odometry: &Odometry) -> bool {
        self.ahead().len() == 1
            && (self.ahead()[0] - odometry.position).norm() < ARRIVED_M
            && odometry.velocity.norm() < STANDSTILL_MPS
    }

    pub fn velocity(&mut self, odometry: &Odometry, aircraft: &Aircraft) -> Vector3<f64> {
        let (to, from) = (self.points[self.next], self.points[self.next.saturating_sub(1)]);
        let (error, direction) =
            (to - odometry.position, (to - from).try_normalize(1e-9).unwrap_or_default());
        let (left_m, is_last) = (error.dot(&direction), self.ahead().len() == 1);
        if !is_last && left_m < CORNER_M {
            self.next += 1;
            return self.velocity(odometry, aircraft);
        }
        let vertical_mps = if direction.z > 0.0 {
            aircraft.timing.climb_speed_mps
        } else {
            aircraft.timing.descent_speed_mps
        };
        let (lag_s, gain_per_s) = (LAG_S + odometry.delay_s, gain_per_s(odometry));
        // Slower by this share, it misses a corner by no more than it does without the doubt.
        let passing_mps = self.passing_mps[self.next] * gain_per_s / GAIN_PER_S;
        let room_m = (left_m - lag_s * odometry.velocity.dot(&direction)).max(0.0);
        let braking_mps = (passing_mps.powi(2) + 2.0 * BRAKING_MPS2 * room_m).sqrt();
        let speed_mps = if is_last {
            (gain_per_s * left_m).min(braking_mps.max(CREEPING_MPS))
        } else {
            braking_mps
        };
        let speed_mps = speed_mps
            .min(aircraft.cruise_speed_mps.min(self.most_mps))
            .min(vertical_mps / direction.z.abs())
            .max(-CORRECTION_MPS);
        direction * speed_mps
            + (gain_per_s * (error - direction * left_m)).cap_magnitude(CORRECTION_MPS)
    }
}

/// Straight down onto the pad, slowly at the end.
pub fn descent(pad: Point3<f64>, odometry: &Odometry, aircraft: &Aircraft) -> Vector3<f64> {
    let across =
        (gain_per_s(odometry) * (pad - odometry.position).xy()).cap_magnitude(CORRECTION_MPS);
    Vector3::new(
        across.x,
        across.y,
        -(TOUCH_DOWN_MPS + DESCENT_PER_S * (odometry.position.z - FLARE_M).max(0.0))
            .min(aircraft.timing.descent_speed_mps),
    )
}

/// How far the nose must turn, the shorter way.
pub fn yaw_error_rad(wanted_rad: f64, odometry: &Odometry) -> f64 {
    let (sin, cos) = (wanted_rad - odometry.yaw_rad).sin_cos();
    sin.atan2(cos)
}

/// `drift_rps` is how fast the wanted heading itself turns.
/// The heading is not foreseen, so the whole round trip counts as lag.
pub fn yaw_rate_rps(
    wanted_rad: f64,
    drift_rps: f64,
    odometry: &Odometry,
    round_trip_s: f64,
) -> f64 {
    let gain_per_s = GAIN_PER_S * LAG_S / (LAG_S + round_trip_s);
    (gain_per_s * yaw_error_rad(wanted_rad, odometry) + drift_rps)
        .clamp(-MOST_YAW_RATE_RPS, MOST_YAW_RATE_RPS)
}

/// The heading that faces a subject, and how fast that turns. `None` from right above it.
pub fn facing(subject: Point3<f64>, odometry: &Odometry) -> Option<(f64, f64)> {
    let sight =
        Some((subject - odometry.position).xy()).filter(|sight| sight.norm() > ARRIVED_M)?;
    Some((sight.y.atan2(sight.x), odometry.velocity.xy().perp(&sight) / sight.norm_squared()))
}

/// Cancels a steady sideways drift, such as wind gives a velocity controller with no integral term.
#[derive(Default)]
pub struct Trim(Vector3<f64>);

impl Trim {
    const RATE_PER_S: f64 = 0.2;
    const MOST_MPS: f64 = 2.0;

    pub fn velocity(&self) -> Vector3<f64> {
        self.0
    }

    /// Only near a hover, where the aircraft's lag does not pass for drift.
    pub fn learn(&mut self, wanted: Vector3<f64>, odometry: &Odometry, step_s: f64) {
        let (wanted, actual) = (wanted.xy(), odometry.velocity.xy());
        if wanted.norm().max(actual.norm()) < Self::MOST_MPS
            && odometry.position.z > CLEAR_OF_GROUND_M
        {
            // The more lag there is, the more of it would pass for drift.
            let rate_per_s = Self::RATE_PER_S * (gain_per_s(odometry) / GAIN_PER_S).powi(2);
            self.0 = (self.0 + (rate_per_s * step_s * (wanted - actual)).push(0.0))
                .cap_magnitude(Self::MOST_MPS);
        }
    }
}
