//! How to plan.

use std::time::Instant;

use crate::error::{Error, ErrorKind, Result};
use crate::limits;
use crate::model::{Plan, Range};
use crate::solver::{
    Algorithm, Cancel, ClassicOptions, Objective, Part, ProgressMeter, Settings, StopRule,
};

/// How to plan. The default searches on every core for a time that suits the number of targets.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Which search to run.
    pub algorithm: Algorithm,
    /// What a better plan is.
    pub objective: Objective,
    /// Wall time for the whole call.
    pub time_limit_s: Option<f64>,
    /// Iterations over all threads. With the same seed and thread count, the plan is the same on every run.
    pub iterations: Option<u64>,
    /// Seeds the random numbers.
    pub seed: u64,
    /// Every core if `None`.
    pub threads: Option<usize>,
    /// An earlier plan to start from. Its targets need not be today's.
    pub initial: Option<Plan>,
    /// Plans the targets that can be served and lists the others as skipped, instead of failing.
    pub skip_unreachable: bool,
    /// The parameters of [`Algorithm::GtsClassic`].
    pub classic: ClassicOptions,
    /// About so many seconds more, beyond any time limit, to prove [`Plan::cost_lower_bound_m`]. If `None`,
    /// the proof gets a small share of the search's effort. 0 leaves it out.
    pub prove_s: Option<f64>,
    /// Stops the search from another thread.
    pub cancel: Cancel,
    pub(crate) progress_meter: ProgressMeter,
    pub(crate) without: Vec<Part>,
    /// So that the most is left in the last pack, for the next site.
    pub(crate) ends_with_lightest: bool,
    /// A job plans each part many times, so its search does not see the sides, and proves no bound.
    pub(crate) is_part_of_job: bool,
    /// There is no search: the sorties of `initial` are flown in their order, as far as they fit.
    pub(crate) keeps_sorties: bool,
}

impl Options {
    /// `reserved_s` is kept free for what follows the search.
    pub(crate) fn stop_rule(&self, started: Instant, reserved_s: f64) -> StopRule {
        StopRule {
            started,
            time_limit_s: self.time_limit_s.map(|limit_s| limit_s - reserved_s),
            iterations: self.iterations,
            cancel: self.cancel.clone(),
            optimum_found: Cancel::default(),
            progress_meter: self.progress_meter.clone(),
        }
    }

    pub(crate) fn validated(&self) -> Result<Settings> {
        let kind = ErrorKind::InvalidOptions;
        Range(0.0, limits::TIME_LIMIT_S).check_optional(
            kind,
            "the time limit in seconds",
            self.time_limit_s,
        )?;
        Range(0.0, limits::TIME_LIMIT_S).check_optional(
            kind,
            "the time for the proof in seconds",
            self.prove_s,
        )?;
        Range(1e-3, 1e3).check(kind, "cte", self.classic.cte)?;
        Range(0.0, 1e3).check(kind, "the tenure factor", self.classic.tenure_factor)?;
        Range::FRACTION.check(kind, "the storage weight", self.classic.storage_weight)?;
        let cores =
            || std::thread::available_parallelism().map_or(1, usize::from).min(limits::THREADS);
        let threads = self.threads.unwrap_or_else(cores);
        if !(1..=limits::THREADS).contains(&threads) {
            return Err(Error::new(
                kind,
                format!("threads is {threads}, but must be between 1 and {}", limits::THREADS),
            ));
        }
        let threads = if self.algorithm == Algorithm::GtsClassic { 1 } else { threads };
        Ok(Settings {
            algorithm: self.algorithm,
            objective: self.objective,
            seed: self.seed,
            threads,
            classic: self.classic,
            without: self.without.clone(),
        })
    }
}
