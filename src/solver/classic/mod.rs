//! Gradual Tabu Search as published: E. Terriza Díaz, master's thesis, Universidad de Sevilla, 2020.
//!
//! `docs/algorithm.md` lists its steps. Routes live in slots, some of them empty.

mod construct;
mod seed;
mod tail_swap;
mod tidy;

#[cfg(test)]
mod tests;

use super::{ClassicOptions, Incumbent, Objective, Problem, Routes, Score, StopReason, StopRule};
use seed::Seeds;
use tail_swap::{TabuList, best_tail_swap};
use tidy::RouteHistory;

const DEFAULT_TIME_LIMIT_S: f64 = 390.0;
const SPARE_SLOTS: usize = 2;

/// The counts that follow from `cte`.
#[derive(Debug, PartialEq)]
struct Effort {
    iterations_per_subproblem: u64,
    tenure: u64,
    subproblems: u64,
    iterations_without_best: u64,
}

impl Effort {
    fn new(options: &ClassicOptions, target_count: usize) -> Self {
        let count = |factor: f64| (factor * options.cte * (target_count + 1) as f64 + 1e-9) as u64;
        Self {
            iterations_per_subproblem: count(1.0).max(1),
            tenure: count(options.tenure_factor),
            subproblems: count(2.0).max(1),
            iterations_without_best: count(6.0).max(1),
        }
    }
}

struct Search<'a, 'b> {
    problem: &'a Problem,
    effort: Effort,
    stop: StopRule,
    history: RouteHistory,
    best: &'a mut Incumbent<'b>,
    iterations: u64,
    best_found_at: u64,
}

pub fn search(
    problem: &Problem,
    options: &ClassicOptions,
    initial: Option<Routes>,
    stop: &StopRule,
    best: &mut Incumbent,
) -> (StopReason, u64) {
    let stop =
        StopRule { time_limit_s: stop.time_limit_s.or(Some(DEFAULT_TIME_LIMIT_S)), ..stop.clone() };
    let effort = Effort::new(options, problem.target_count());
    let history = RouteHistory::default();
    let mut search =
        Search { problem, effort, stop, history, best, iterations: 0, best_found_at: 0 };
    let reason = search.run(initial, Seeds::new(options.storage_weight));
    (reason, search.iterations)
}

impl Search<'_, '_> {
    fn run(&mut self, initial: Option<Routes>, mut seeds: Seeds) -> StopReason {
        let mut routes = initial.unwrap_or_else(|| self.start_from(&[]));
        let slots = routes.len() + SPARE_SLOTS;
        let mut subproblem = 0;
        loop {
            routes.resize(slots.max(routes.len()), Vec::new());
            let subproblem_best = match self.solve_subproblem(routes, subproblem) {
                Ok(routes) => routes,
                Err(reason) => return reason,
            };
            subproblem += 1;
            self.stop.progress_meter.set(subproblem as f64 / self.effort.subproblems as f64);
            if subproblem >= self.effort.subproblems {
                return StopReason::SubproblemLimit;
            }
            if self.iterations - self.best_found_at >= self.effort.iterations_without_best {
                return StopReason::NoImprovement;
            }
            match seeds.take_lightest(self.problem, &subproblem_best) {
                Some((seed, _weight)) => routes = self.start_from(seed),
                None => return StopReason::Exhausted,
            }
        }
    }

    fn start_from(&mut self, seed: &[super::Node]) -> Routes {
        let mut routes = construct::nearest_neighbour(self.problem, seed, &self.stop);
        self.history.tidy(self.problem, &mut routes, &self.stop);
        routes
    }

    /// Runs the tabu search from `routes`, and returns the best plan that it passed.
    fn solve_subproblem(
        &mut self,
        mut routes: Routes,
        subproblem: u64,
    ) -> Result<Routes, StopReason> {
        let mut tabu = TabuList::new(self.effort.tenure);
        let mut local_best = (Score::WORST, Routes::new());
        for iteration in 0..=self.effort.iterations_per_subproblem {
            if iteration > 0 {
                if let Some(reason) = self.stop.check(self.iterations) {
                    return Err(reason);
                }
                self.iterations += 1;
                if let Some(swap) =
                    best_tail_swap(self.problem, &routes, &tabu, iteration, &self.stop)
                {
                    swap.apply(&mut routes, &mut tabu, iteration);
                    self.history.tidy(self.problem, &mut routes, &self.stop);
                }
            }
            let flown = self.problem.without_empty(routes.iter().cloned());
            let score = Score::of(self.problem, &flown);
            if score.beats(local_best.0, Objective::Distance) {
                local_best = (score, flown.clone());
            }
            if self.best.offer(flown, subproblem, iteration) {
                self.best_found_at = self.iterations;
            }
        }
        self.stop.interrupted().map_or(Ok(local_best.1), Err)
    }
}
