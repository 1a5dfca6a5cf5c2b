//! The ways in which a real aircraft is awkward: its height, its gauge, and its obedience.

use nalgebra::{Rotation3, Vector3};

/// A drift builds up over this much flight, and a fresh battery's excess fades over this long.
const DRIFT_S: f64 = 60.0;
const SETTLING_S: f64 = 20.0;

/// The default is a perfect aircraft.
#[derive(Clone, Copy, Debug, Default)]
pub struct Quirks {
    /// The height that it reports on the ground at first.
    pub ground_reads_m: f64,
    /// How far the reported height drifts in a flight. It starts afresh with each battery.
    pub height_drift_m: f64,
    /// How much lower the gauge reads under load.
    pub gauge_sag: f64,
    /// A fresh battery reads full, and settles to this much less.
    pub fresh_shortfall: f64,
    /// How long the gauge shows the old battery after a swap.
    pub gauge_stale_s: f64,
    /// Commands are turned by this much, as in a wrong frame.
    pub frame_error_deg: f64,
    pub is_disarmed: bool,
    /// A pilot has taken over, and flies at this velocity.
    pub pilot_mps: Option<Vector3<f64>>,
}

impl Quirks {
    /// What the aircraft makes of a command. `None` is motors off.
    pub fn obeyed(&self, command: Option<Vector3<f64>>) -> Option<Vector3<f64>> {
        let turn = Rotation3::from_euler_angles(0.0, 0.0, self.frame_error_deg.to_radians());
        self.pilot_mps.or(command.filter(|_| !self.is_disarmed).map(|velocity| turn * velocity))
    }
}

/// What the aircraft reports of itself.
#[derive(Default)]
pub struct Instruments {
    since_swap_s: f64,
    flown_s: f64,
    is_in_air: bool,
    old_level: Option<f64>,
}

impl Instruments {
    pub fn step(&mut self, is_in_air: bool, step_s: f64) {
        self.since_swap_s += step_s;
        self.flown_s += if is_in_air { step_s } else { 0.0 };
        self.is_in_air = is_in_air;
    }

    /// Returns the new battery's true level.
    pub fn swap(&mut self, quirks: &Quirks, old_fraction: f64) -> f64 {
        *self = Self { old_level: Some(self.level(quirks, old_fraction)), ..Self::default() };
        1.0 - quirks.fresh_shortfall
    }

    pub fn height_error_m(&self, quirks: &Quirks) -> f64 {
        quirks.ground_reads_m + quirks.height_drift_m * (self.flown_s / DRIFT_S).min(1.0)
    }

    pub fn level(&self, quirks: &Quirks, fraction: f64) -> f64 {
        let excess = quirks.fresh_shortfall * (1.0 - self.since_swap_s / SETTLING_S).max(0.0);
        let sag = if self.is_in_air { quirks.gauge_sag } else { 0.0 };
        let stale = self.old_level.filter(|_| self.since_swap_s < quirks.gauge_stale_s);
        stale.unwrap_or((fraction + excess - sag).clamp(0.0, 1.0))
    }
}
