//! How much of the search's budget is spent, and how hot the annealing is.

use crate::solver::stop::ITERATIONS_PER_S;
use crate::solver::{Objective, Settings, StopReason, StopRule};

/// With no limit given, this many targets get a second's work, and others by the root of their number.
const TARGETS_FOR_ONE_S: f64 = 50.0;
const EFFORT_LIMITS_S: [f64; 2] = [0.01, 30.0];
/// The factor on that effort when the fewest batteries are sought.
const BATTERIES_EFFORT: f64 = 3.0;
/// A slow machine gets this many times the usual time, and this much more.
const SLOW_MACHINE_FACTOR: f64 = 5.0;
const SLOW_MACHINE_EXTRA_S: f64 = 2.0;
/// With both limits given, the clock sets the progress only once it is ahead by this much.
const CLOCK_LEAD: f64 = 0.2;

// Temperatures are in typical legs.
/// A cooling of this many iterations for each target starts at [`USUAL_START`].
const USUAL_LENGTH: f64 = 1000.0;
const USUAL_START: f64 = 1.5;
/// The start rises with this power of the length, up to [`HOTTEST_START`].
const START_EXPONENT: f64 = 0.3;
const HOTTEST_START: f64 = 3.0;
const END: f64 = 0.045;
/// Above 1, a cooling lingers at its higher temperatures.
const COOLING_EXPONENT: f64 = 1.35;
/// The first and the last temperature of the special coolings.
const AFTER_GRAFT: [f64; 2] = [0.5, 0.03];
const POLISHING: [f64; 2] = [0.2, 0.01];
const QUENCH: [f64; 2] = [0.02, 0.001];

pub struct Schedule {
    pub stop: StopRule,
    /// Over all threads.
    pub expected_iterations: f64,
    /// The user gave no limit.
    is_default: bool,
    search_began_s: f64,
}

impl Schedule {
    pub fn new(stop: &StopRule, target_count: usize, settings: &Settings) -> Self {
        let threads = settings.threads;
        let mut stop = stop.clone();
        let is_default = !stop.has_limit();
        if is_default {
            // In iterations, so that it repeats exactly. The time limit is for slow machines.
            let size = target_count as f64 / TARGETS_FOR_ONE_S;
            let effort_s = (size.sqrt().min(size * size)
                * if settings.objective == Objective::Batteries { BATTERIES_EFFORT } else { 1.0 })
            .clamp(EFFORT_LIMITS_S[0], EFFORT_LIMITS_S[1]);
            stop.iterations = Some((effort_s * ITERATIONS_PER_S) as u64 * threads as u64);
            stop.time_limit_s =
                Some(stop.elapsed_s() + SLOW_MACHINE_EXTRA_S + SLOW_MACHINE_FACTOR * effort_s);
        }
        let search_began_s = stop.elapsed_s();
        let by_time = stop
            .time_limit_s
            .map_or(f64::INFINITY, |limit_s| limit_s * ITERATIONS_PER_S * threads as f64);
        let expected_iterations =
            stop.iterations.map_or(by_time, |limit| by_time.min(limit as f64)).max(1.0);
        Self { stop, expected_iterations, is_default, search_began_s }
    }

    pub fn check(&self, iterations: u64) -> Option<StopReason> {
        let reason = self.stop.check(iterations)?;
        Some(if self.is_default && reason != StopReason::Cancelled {
            StopReason::DefaultEffort
        } else {
            reason
        })
    }

    /// The seconds that the search has, if time alone limits it.
    pub fn only_time_s(&self) -> Option<f64> {
        self.stop
            .time_limit_s
            .filter(|_| self.stop.iterations.is_none())
            .map(|limit_s| limit_s - self.search_began_s)
    }

    /// From 0 to 1.
    pub fn progress(&self, iterations: u64) -> f64 {
        let by_time = self.stop.time_limit_s.map_or(0.0, |limit_s| {
            (self.stop.elapsed_s() - self.search_began_s)
                / (limit_s - self.search_began_s).max(1e-9)
        });
        match self.stop.iterations {
            // The clock takes over only when it is well ahead, or no run with both limits would repeat.
            Some(limit) => (iterations as f64 / limit.max(1) as f64)
                .max((by_time - CLOCK_LEAD) / (1.0 - CLOCK_LEAD)),
            None => by_time,
        }
    }
}

/// A nearly geometric fall in temperature, in units of a typical leg.
#[derive(Clone, Copy)]
pub struct Cooling {
    from: f64,
    to: f64,
}

impl Cooling {
    /// A short run cannot repair what heat destroys, so it starts cooler.
    pub fn new(leg_scale: f64, iterations_per_target: f64) -> Self {
        let from = (USUAL_START
            * (iterations_per_target.max(1e-9) / USUAL_LENGTH).powf(START_EXPONENT))
        .min(HOTTEST_START);
        Self { from: leg_scale * from, to: leg_scale * from.min(END) }
    }

    /// Starts at a share of the temperature, and ends at the same one.
    pub fn cooler(self, share: f64) -> Self {
        Self { from: (self.from * share).max(self.to), to: self.to }
    }

    /// Hot enough to repair the graft's border, but not to undo the routes of both parents.
    pub fn after_graft(leg_scale: f64) -> Self {
        Self { from: leg_scale * AFTER_GRAFT[0], to: leg_scale * AFTER_GRAFT[1] }
    }

    pub fn polishing(leg_scale: f64) -> Self {
        Self { from: leg_scale * POLISHING[0], to: leg_scale * POLISHING[1] }
    }

    pub fn quench(leg_scale: f64) -> Self {
        Self { from: leg_scale * QUENCH[0], to: leg_scale * QUENCH[1] }
    }

    pub fn at(&self, progress: f64) -> f64 {
        self.from * (self.to / self.from).powf(progress.clamp(0.0, 1.0).powf(COOLING_EXPONENT))
    }
}
