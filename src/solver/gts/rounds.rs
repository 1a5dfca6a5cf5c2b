//! Advances chains by rounds. In a round, each thread anneals one subproblem at one temperature.

use rayon::prelude::*;

use super::acceptance::Acceptance;
use super::chain::Chain;
use super::metric::Metric;
use super::neighbours::Neighbours;
use super::penalty::Penalty;
use super::pool::Pool;
use super::recombine::Recombiner;
use super::worker::{Report, Subproblem, Worker};
use crate::solver::random::Random;
use crate::solver::schedule::{Cooling, Schedule};
use crate::solver::stop::ITERATIONS_PER_S;
use crate::solver::{Incumbent, Objective, Routes, Score, Settings};

/// Enough to pay for handing the routes to a thread and back.
const ROUND_ITERATIONS: f64 = 2000.0;
/// Enough for a smooth cooling.
const MIN_ROUNDS: f64 = 20.0;
/// Of a subproblem, however small the budget.
const FEWEST_ITERATIONS: f64 = 32.0;
/// Each thread does this many before it is seen whether one has shed its sortie.
const SHEDDING_ITERATIONS: u64 = 256;
/// The share of a cooling during which a chain's best plan is not kept.
const WARM_SHARE: f64 = 0.5;

pub struct Rounds<'a, 'b> {
    pub schedule: Schedule,
    pub best: &'a mut Incumbent<'b>,
    pub random: Random,
    pub iterations: u64,
    workers: Vec<Worker<'a>>,
    target_count: f64,
    objective: Objective,
    count: u64,
}

impl<'a, 'b> Rounds<'a, 'b> {
    pub fn new(
        thread_metrics: &'a [Metric<'a>],
        neighbours: &'a Neighbours,
        settings: &Settings,
        penalty: Penalty,
        schedule: Schedule,
        best: &'a mut Incumbent<'b>,
    ) -> Self {
        let mut random = Random::new(settings.seed);
        let workers = thread_metrics
            .iter()
            .map(|metric| Worker::new(metric, neighbours, settings, penalty, random.bits()))
            .collect();
        let target_count = thread_metrics[0].problem.target_count() as f64;
        Self {
            schedule,
            best,
            random,
            iterations: 0,
            workers,
            target_count,
            objective: settings.objective,
            count: 0,
        }
    }

    pub fn progress(&self) -> f64 {
        self.schedule.progress(self.iterations)
    }

    pub fn is_before(&self, progress: f64) -> bool {
        self.schedule.check(self.iterations).is_none() && self.progress() < progress
    }

    /// Cools the chains, each divided into `parts`, until progress reaches `end`.
    pub fn anneal(
        &mut self,
        chains: &mut [Chain],
        parts: usize,
        cooling: Cooling,
        acceptance: Acceptance,
        end: f64,
    ) {
        let begin = self.progress();
        loop {
            let done = (self.progress() - begin) / (end - begin).max(1e-12);
            // Early on, the best plan that a chain has passed is mostly the one that it began with.
            if done < WARM_SHARE {
                for chain in chains.iter_mut() {
                    chain.best = None;
                }
            }
            // The last round is cut short, or it could use up the budget of what comes next.
            let share = ((end - begin) / MIN_ROUNDS).min(end - self.progress());
            self.round(chains, parts, cooling, acceptance, done, share);
            if !self.is_before(end) {
                break;
            }
        }
    }

    /// Each thread keeps the routes that it passes in a copy of this pool, or keeps none.
    pub fn share_pool(&mut self, pool: Option<&Pool>) {
        for worker in &mut self.workers {
            worker.pool = pool.cloned();
        }
    }

    /// Gathers the threads' routes in the pool, and returns whether they improve the best plan.
    pub fn recombine(&mut self, pool: &mut Pool, recombiner: &mut Recombiner, work: i64) -> bool {
        let stop = &self.schedule.stop;
        for own in self.workers.iter_mut().flat_map(|worker| &mut worker.pool) {
            if stop.interrupted().is_some() {
                return false;
            }
            pool.absorb(own);
        }
        let mut plan = self.best.routes.clone();
        recombiner.improve(&mut plan, pool.ranked(), work, &mut self.random, stop);
        self.best.offer(plan, self.count, 0)
    }

    /// Each thread seeks a plan with one sortie fewer, until one has it or progress reaches `end`.
    pub fn shed_sortie(&mut self, chains: Vec<Chain>, leg_scale: f64, end: f64) {
        for (worker, chain) in self.workers.iter_mut().zip(chains) {
            worker.begin_shedding(chain, leg_scale);
        }
        while self.is_before(end) && !self.workers.iter().any(Worker::has_shed) {
            let stop = &self.schedule.stop;
            let each = stop
                .iterations
                .map_or(u64::MAX, |limit| (limit - self.iterations) / self.workers.len() as u64)
                .min(SHEDDING_ITERATIONS);
            // At least one, so that a remainder too small to share is used up.
            self.iterations += self
                .workers
                .par_iter_mut()
                .map(|worker| worker.shed(each, stop))
                .sum::<u64>()
                .max(1);
            stop.progress_meter.set(self.progress());
        }
        for plan in self.workers.iter_mut().filter_map(Worker::end_shedding) {
            self.best.offer(plan, self.count, 0);
        }
        self.count += 1;
    }

    /// `cooled` is how far the cooling has come, and `share` the most of the budget that the round may take.
    fn round(
        &mut self,
        chains: &mut [Chain],
        parts: usize,
        cooling: Cooling,
        acceptance: Acceptance,
        cooled: f64,
        share: f64,
    ) {
        let temperature = cooling.at(cooled);
        let usual = ROUND_ITERATIONS.max(self.target_count / 2.0);
        let stop = &self.schedule.stop;
        // Under a time limit all threads stop at one moment, so that none waits for another.
        let until_s = self
            .schedule
            .only_time_s()
            .map(|total_s| stop.elapsed_s() + (usual / ITERATIONS_PER_S).min(total_s * share));
        let each = usual
            .min(self.schedule.expected_iterations * share / (chains.len() * parts) as f64)
            .max(FEWEST_ITERATIONS) as u64;
        let mut left =
            stop.iterations.map_or(u64::MAX, |limit| limit.saturating_sub(self.iterations));
        let mut subproblems = Vec::new();
        for chain in chains.iter_mut() {
            let max_sorties = chain.max_sorties;
            let mut spare = max_sorties.saturating_sub(chain.routes.len());
            for routes in chain.divide(parts, &mut self.random) {
                let iterations = if until_s.is_some() { u64::MAX } else { each.min(left) };
                left = left.saturating_sub(each);
                // Under a limit, only one subproblem may use the spare sorties.
                let max_routes = routes.len().saturating_add(if max_sorties == usize::MAX {
                    spare
                } else {
                    std::mem::take(&mut spare)
                });
                subproblems.push(Subproblem {
                    routes,
                    penalty: chain.penalty,
                    temperature,
                    acceptance,
                    iterations,
                    until_s,
                    max_routes,
                });
            }
        }
        let mut reports: Vec<Report> = self
            .workers
            .par_iter_mut()
            .zip(subproblems)
            .map(|(worker, job)| worker.solve(job, stop))
            .collect();
        for (index, (chain, reports)) in
            chains.iter_mut().zip(reports.chunks_mut(parts)).enumerate()
        {
            self.gather(chain, reports, index * parts, cooled);
        }
        self.count += 1;
        self.schedule.stop.progress_meter.set(self.progress());
    }

    fn gather(
        &mut self,
        chain: &mut Chain,
        reports: &mut [Report],
        first_worker: usize,
        cooled: f64,
    ) {
        let sum = |field: fn(&Report) -> u64| reports.iter().map(field).sum::<u64>();
        let done = sum(|report| report.iterations);
        self.iterations += done;
        let share_of = |field| sum(field) as f64 / done.max(1) as f64;
        chain.penalty.adapt(
            share_of(|report| report.within_cost),
            share_of(|report| report.within_load),
            cooled,
        );

        // Together, the best states of a chain's subproblems make a plan.
        let states = self.workers[first_worker..][..reports.len()].iter().map(Worker::state);
        let add = |sum: Score, part: Score| Score {
            sorties: sum.sorties.saturating_add(part.sorties),
            cost: sum.cost + part.cost,
        };
        let score = states
            .clone()
            .map(|state| state.best_score())
            .fold(Score { sorties: 0, cost: 0.0 }, add);
        if score.cost.is_finite()
            && chain.best.as_ref().is_none_or(|(best, _)| score.beats(*best, self.objective))
        {
            let mut plan = Routes::with_capacity(score.sorties);
            for state in states {
                state.append_best(&mut plan);
            }
            if score.beats(self.best.score, self.objective) {
                self.best.offer(plan.clone(), self.count, sum(|report| report.best_found_at));
            }
            chain.best = Some((score, plan));
        }
        for report in reports.iter_mut() {
            chain.routes.append(&mut report.routes);
        }
    }
}
