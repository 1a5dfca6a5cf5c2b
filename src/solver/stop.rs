//! When a search ends: on time, on iterations, or on request.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::Instant;

/// About a second's work for one core.
pub const ITERATIONS_PER_S: f64 = 400_000.0;

/// Stops a running search from another thread. Clones share one flag.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// Asks the search to stop. It then returns the best plan so far.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// How far a search has come, from 0 to 1, for another thread to show.
#[derive(Clone, Debug, Default)]
pub struct ProgressMeter(Arc<AtomicU64>);

impl ProgressMeter {
    pub fn set(&self, progress: f64) {
        self.0.store(progress.clamp(0.0, 1.0).to_bits(), Ordering::Relaxed);
    }

    pub fn get(&self) -> f64 {
        f64::from_bits(self.0.load(Ordering::Relaxed))
    }
}

/// Why a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StopReason {
    /// The time limit passed.
    TimeLimit,
    /// The iteration limit was reached.
    IterationLimit,
    /// No limit was given, and the usual effort for this many targets was spent.
    DefaultEffort,
    /// [`Cancel::cancel`] was called.
    Cancelled,
    /// `gts-classic` solved all its subproblems.
    SubproblemLimit,
    /// `gts-classic` went too many iterations without a new best plan.
    NoImprovement,
    /// There was nothing, or nothing more, to try.
    Exhausted,
    /// It is proven that no plan is better.
    Optimal,
}

impl fmt::Display for StopReason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::TimeLimit => "time limit reached",
            Self::IterationLimit => "iteration limit reached",
            Self::DefaultEffort => "default effort for this size spent",
            Self::Cancelled => "cancelled",
            Self::SubproblemLimit => "all subproblems solved",
            Self::NoImprovement => "too many iterations without a new best plan",
            Self::Exhausted => "nothing left to try",
            Self::Optimal => "proven optimal",
        })
    }
}

#[derive(Clone, Debug)]
pub struct StopRule {
    pub started: Instant,
    pub time_limit_s: Option<f64>,
    pub iterations: Option<u64>,
    pub cancel: Cancel,
    /// Set once the best plan meets its lower bound.
    pub optimum_found: Cancel,
    pub progress_meter: ProgressMeter,
}

impl StopRule {
    pub fn elapsed_s(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }

    pub fn has_limit(&self) -> bool {
        self.time_limit_s.is_some() || self.iterations.is_some()
    }

    /// Over all threads, from now on.
    pub fn expected_iterations(&self, threads: usize) -> f64 {
        let left_s = self.time_limit_s.map_or(0.0, |limit_s| limit_s - self.elapsed_s());
        self.iterations.map_or(left_s * ITERATIONS_PER_S * threads as f64, |limit| limit as f64)
    }

    /// The rule for a share of what is left after so many iterations. Its own count begins at 0.
    pub fn portion(&self, iterations: u64, share: f64) -> Self {
        let (mut portion, now_s) = (self.clone(), self.elapsed_s());
        match self.iterations {
            Some(limit) => {
                portion.iterations = Some((share * limit.saturating_sub(iterations) as f64) as u64);
            }
            None => {
                portion.time_limit_s =
                    self.time_limit_s.map(|limit_s| now_s + share * (limit_s - now_s));
            }
        }
        portion
    }

    /// The reasons that can strike in the middle of an iteration.
    pub fn interrupted(&self) -> Option<StopReason> {
        if self.cancel.is_cancelled() {
            return Some(StopReason::Cancelled);
        }
        if self.optimum_found.is_cancelled() {
            return Some(StopReason::Optimal);
        }
        self.time_limit_s
            .is_some_and(|limit_s| self.elapsed_s() >= limit_s)
            .then_some(StopReason::TimeLimit)
    }

    pub fn check(&self, iterations_done: u64) -> Option<StopReason> {
        let spent = self.iterations.is_some_and(|limit| iterations_done >= limit);
        self.interrupted().or(spent.then_some(StopReason::IterationLimit))
    }
}
