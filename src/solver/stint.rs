//! A part of a search's budget.

use super::stop::StopRule;

/// How long one annealing runs.
#[derive(Clone, Copy)]
pub enum Stint {
    Iterations(u64),
    Seconds(f64),
}

impl Stint {
    /// For each of `runs` on so many threads: a share of what `stop` leaves after `iterations`.
    pub fn share_of(
        stop: &StopRule,
        iterations: u64,
        share: f64,
        runs: usize,
        threads: usize,
    ) -> Self {
        match (stop.iterations, stop.time_limit_s) {
            (None, Some(limit_s)) => {
                Self::Seconds(share * (limit_s - stop.elapsed_s()) / runs.div_ceil(threads) as f64)
            }
            (limit, _) => {
                let left = limit.unwrap_or(0).saturating_sub(iterations);
                Self::Iterations((share * left as f64 / runs as f64).ceil() as u64)
            }
        }
    }

    /// How much of it is spent, from 0 to 1. `None` once it is over, or the whole search is.
    pub fn done(self, stop: &StopRule, began_s: f64, iterations: u64) -> Option<f64> {
        let done = match self {
            Self::Iterations(count) => iterations as f64 / count as f64,
            Self::Seconds(time_s) => (stop.elapsed_s() - began_s) / time_s.max(0.0),
        };
        (done < 1.0 && stop.interrupted().is_none()).then_some(done)
    }
}
