//! Runs the chosen search.

use super::{
    Algorithm, Improvement, Incumbent, Problem, Routes, Settings, StopReason, StopRule, bound,
    classic, gts, warm_start,
};

pub struct Solution {
    pub routes: Routes,
    pub sorties_lower_bound: usize,
    pub stop_reason: StopReason,
    pub iterations: u64,
}

/// The routes as they are, with no more changes than they need to be feasible and whole.
pub fn mend(problem: &Problem, routes: Routes, stop: &StopRule) -> Solution {
    Solution {
        routes: warm_start::repair(problem, routes, stop),
        sorties_lower_bound: bound::fewest_sorties(problem),
        stop_reason: StopReason::Exhausted,
        iterations: 0,
    }
}

/// Searches from scratch, or from `initial` routes that may miss targets or break limits.
pub fn solve(
    problem: &Problem,
    settings: &Settings,
    initial: Option<Routes>,
    stop: &StopRule,
    observer: &mut (dyn FnMut(Improvement) + Send),
) -> Solution {
    let sorties_lower_bound = bound::fewest_sorties(problem);
    let mut best = Incumbent::new(problem, settings.objective, stop, observer);
    let (stop_reason, iterations) = if problem.target_count() == 0 {
        best.offer(problem.without_empty([Vec::new()]), 0, 0);
        (StopReason::Exhausted, 0)
    } else {
        let initial = initial.map(|routes| warm_start::repair(problem, routes, stop));
        match settings.algorithm {
            Algorithm::Gts => {
                gts::search(problem, settings, initial, sorties_lower_bound, stop, &mut best)
            }
            Algorithm::GtsClassic => {
                classic::search(problem, &settings.classic, initial, stop, &mut best)
            }
        }
    };
    Solution { routes: best.routes, sorties_lower_bound, stop_reason, iterations }
}
