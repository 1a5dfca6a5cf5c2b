//! Measures the link's delay, and foresees where the aircraft will be when a command reaches it.
//!
//! Only the odometry's delay can be measured. A command takes anything from no time to as long
//! again, so half of that is foreseen, and guidance allows for the other half as doubt.

use std::collections::VecDeque;

use nalgebra::Vector3;

use crate::flight::odometry::Odometry;

/// The delay is averaged over about this long.
const AVERAGE_S: f64 = 1.0;
/// Guidance allows for this much without help.
pub const NEGLIGIBLE_S: f64 = 0.15;
/// A delay that was too great must fall to this share of the limit.
const RECOVERED_SHARE: f64 = 0.9;
/// How a multicopter follows a velocity.
const RESPONSE_S: f64 = 0.4;
const ACCELERATION_MPS2: f64 = 3.0;
/// Commands that are older than this are forgotten.
const MEMORY_S: f64 = 8.0;

/// Where an aircraft that followed every command at once would be.
#[derive(Clone, Copy, Default)]
struct Ideal {
    at_s: f64,
    moved: Vector3<f64>,
    velocity: Vector3<f64>,
}

#[derive(Default)]
pub struct Foresight {
    average_s: Option<f64>,
    is_too_late: bool,
    /// Oldest first, by a clock of its own that never jumps.
    history: VecDeque<Ideal>,
    wanted: Vector3<f64>,
}

impl Foresight {
    /// Call it once for each step, before anything else.
    pub fn advance(&mut self, step_s: f64, delay_s: f64, max_delay_s: f64) {
        let average_s = self.average_s.get_or_insert(delay_s);
        *average_s += (delay_s - *average_s) * (step_s / AVERAGE_S).min(1.0);
        let share = if self.is_too_late { RECOVERED_SHARE } else { 1.0 };
        self.is_too_late = *average_s > share * max_delay_s;

        let last = self.history.back().copied().unwrap_or_default();
        if step_s > 0.0 {
            let change = (self.wanted - last.velocity) * (step_s / RESPONSE_S).min(1.0);
            let velocity = last.velocity + change.cap_magnitude(ACCELERATION_MPS2 * step_s);
            let moved = last.moved + velocity * step_s;
            self.history.push_back(Ideal { at_s: last.at_s + step_s, moved, velocity });
        }
        while self.history.front().is_some_and(|oldest| oldest.at_s < last.at_s - MEMORY_S) {
            self.history.pop_front();
        }
    }

    pub fn note_command(&mut self, velocity: Vector3<f64>) {
        self.wanted = velocity;
    }

    /// One way.
    pub fn delay_s(&self) -> f64 {
        self.average_s.filter(|&delay_s| delay_s > NEGLIGIBLE_S).unwrap_or(0.0)
    }

    /// The longest that it can take to see what a command has done.
    pub fn round_trip_s(&self) -> f64 {
        2.0 * self.delay_s()
    }

    pub fn is_too_late(&self) -> bool {
        self.is_too_late
    }

    /// Adds what the commands that it does not show yet will do. Its `delay_s` is then the doubt.
    pub fn foresee(&self, odometry: &Odometry) -> Odometry {
        let doubt_s = self.delay_s() / 2.0;
        let now = self.history.back().copied().unwrap_or_default();
        let then = self.ideal_at(now.at_s - self.delay_s() - doubt_s).unwrap_or(now);
        Odometry {
            position: odometry.position + (now.moved - then.moved),
            velocity: odometry.velocity + (now.velocity - then.velocity),
            delay_s: doubt_s,
            ..*odometry
        }
    }

    fn ideal_at(&self, at_s: f64) -> Option<Ideal> {
        let next = *self.history.get(self.history.partition_point(|ideal| ideal.at_s < at_s))?;
        Some(Ideal { at_s, moved: next.moved - next.velocity * (next.at_s - at_s), ..next })
    }
}
