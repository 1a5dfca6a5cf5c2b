//! The tuned search. `docs/algorithm.md` describes it and what each part is worth.
//!
//! `search` spends the budget on chains, and `rounds` advances them: each thread's `worker` anneals
//! one subproblem, which is a whole chain or a group of its routes. A move is a `ruin` and a
//! `recreate` in a `draft`, round one of the `seeds`; it may `eject` a target to make room,
//! and a `rejoin` may come before it. Long legs are `guesses` until a move would use them.
//! The routes passed on the way go to a `pool`, from which `recombine`
//! picks a better plan as a set `partition`.

mod acceptance;
mod chain;
mod construct;
mod draft;
mod eject;
mod guesses;
mod memory;
mod metric;
mod neighbours;
mod penalty;
mod pool;
mod recombine;
mod recreate;
mod rejoin;
mod rounds;
mod route;
mod ruin;
mod search;
mod seeds;
mod shed;
mod state;
mod worker;

#[cfg(test)]
mod tests;

use rayon::prelude::*;

use super::{Incumbent, Part, Problem, Routes, Settings, StopReason, StopRule};
use metric::Metric;
use neighbours::Neighbours;
use search::Search;

pub fn search(
    problem: &Problem,
    settings: &Settings,
    initial: Option<Routes>,
    fewest_sorties: usize,
    stop: &StopRule,
    best: &mut Incumbent,
) -> (StopReason, u64) {
    let neighbours = Neighbours::new(problem, stop);
    let savings = neighbours
        .as_ref()
        .filter(|_| settings.uses(Part::Savings))
        .and_then(|neighbours| construct::by_savings(problem, neighbours, stop));
    for first in [initial, savings].into_iter().flatten() {
        best.offer(first, 0, 0);
    }
    if best.routes.is_empty() {
        best.offer(construct::along_curve(problem), 0, 0);
    }
    match (neighbours, stop.check(0)) {
        (Some(neighbours), None) => {
            let own: Vec<Metric> = (0..settings.threads)
                .into_par_iter()
                .map(|_| Metric::guessing(problem, &neighbours))
                .collect();
            Search::new(&Metric::new(problem), &own, &neighbours, settings, stop, best)
                .run(fewest_sorties)
        }
        (_, reason) => (reason.unwrap_or(StopReason::TimeLimit), 0),
    }
}
