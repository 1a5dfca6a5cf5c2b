//! One thread's annealing of one subproblem.

use super::acceptance::Acceptance;
use super::chain::Chain;
use super::draft::Draft;
use super::metric::Metric;
use super::neighbours::Neighbours;
use super::penalty::Penalty;
use super::pool::Pool;
use super::recreate::{Recreate, Terms};
use super::rejoin::Rejoin;
use super::route::Route;
use super::ruin::{Extent, Ruin};
use super::seeds::Seeds;
use super::shed::Unplaced;
use super::state::{ELSEWHERE, State};
use crate::solver::random::Random;
use crate::solver::{DEPOT, Node, Objective, Part, Routes, Settings, StopRule};

/// Iterations between looks at the clock, for routes of up to [`LONG_ROUTE`] targets.
const BATCH: u64 = 64;
const LONG_ROUTE: u64 = 500;
/// The same while shedding a sortie, whose iterations are slower.
const SHEDDING_BATCH: u64 = 16;
const SHORT_RUIN_CHANCE: f64 = 0.55;

/// A share of the routes, and how to search it.
pub struct Subproblem {
    pub routes: Vec<Route>,
    pub penalty: Penalty,
    pub temperature: f64,
    pub acceptance: Acceptance,
    pub iterations: u64,
    /// Seconds after the start of planning at which to hand back, even with iterations left.
    pub until_s: Option<f64>,
    /// No route is opened beyond this many.
    pub max_routes: usize,
}

#[derive(Default)]
pub struct Report {
    pub routes: Vec<Route>,
    pub iterations: u64,
    pub best_found_at: u64,
    /// Iterations that ended with every route within its battery, and within its storage.
    pub within_cost: u64,
    pub within_load: u64,
}

// Aligned so that two threads' workers never share a cache line.
#[repr(align(128))]
pub struct Worker<'a> {
    /// Set while its subproblems are whole plans, whose routes are to be recombined.
    pub pool: Option<Pool>,
    metric: &'a Metric<'a>,
    random: Random,
    state: State,
    draft: Draft,
    seeds: Seeds,
    rejoin: Option<Rejoin<'a>>,
    ruin: Ruin<'a>,
    recreate: Recreate<'a>,
    unplaced: Unplaced,
    objective: Objective,
    heeds_saturation: bool,
}

impl<'a> Worker<'a> {
    pub fn new(
        metric: &'a Metric<'a>,
        neighbours: &'a Neighbours,
        settings: &Settings,
        penalty: Penalty,
        seed: u64,
    ) -> Self {
        Self {
            pool: None,
            metric,
            random: Random::new(seed),
            state: State::new(metric.problem, Route::new(metric, DEPOT, &[])),
            draft: Draft::default(),
            seeds: Seeds::new(metric, neighbours, settings),
            rejoin: settings.uses(Part::Rejoin).then(|| Rejoin::new(metric, neighbours)),
            ruin: Ruin::new(metric, neighbours),
            recreate: Recreate::new(metric, neighbours, penalty, settings),
            unplaced: Unplaced::default(),
            objective: settings.objective,
            heeds_saturation: settings.uses(Part::Saturation),
        }
    }

    /// It remembers the best routes of the last subproblem.
    pub fn state(&self) -> &State {
        &self.state
    }

    pub fn solve(&mut self, mut job: Subproblem, stop: &StopRule) -> Report {
        let longest = job.routes.iter().map(Route::len).max().unwrap_or(0) as u64;
        let batch = (BATCH * LONG_ROUTE / longest.max(LONG_ROUTE)).max(1);
        self.load(std::mem::take(&mut job.routes), job.penalty, job.max_routes);
        self.state.keep_if_best(self.objective);

        let mut report = Report::default();
        while report.iterations < job.iterations && !self.state.targets.is_empty() {
            let count = batch.min(job.iterations - report.iterations);
            for _ in 0..count {
                report.iterations += 1;
                if self.iterate(job.temperature, job.acceptance) {
                    report.best_found_at = report.iterations;
                }
            }
            let overfull =
                || self.state.overfull.iter().map(|&slot| &self.state.routes[slot as usize]);
            report.within_cost += count
                * u64::from(overfull().all(|route| {
                    route.usage.cost <= route.budget.cost && route.usage.items <= route.budget.items
                }));
            report.within_load +=
                count * u64::from(overfull().all(|route| route.usage.load <= route.budget.load));
            if let Some(pool) = &mut self.pool {
                let excess: f64 =
                    overfull().map(|route| job.penalty.of(route.usage, &route.budget)).sum();
                pool.collect(&self.state.routes, self.state.score.cost + excess);
            }
            if stop.interrupted().is_some()
                || job.until_s.is_some_and(|until_s| stop.elapsed_s() >= until_s)
            {
                break;
            }
        }
        report.routes = self.state.unload();
        report
    }

    /// Takes the chain's routes without the lightest. Its penalty must be prohibitive.
    pub fn begin_shedding(&mut self, mut chain: Chain, leg_scale: f64) {
        let targets: Vec<Node> = chain.take_lightest().iter().flat_map(Route::targets).collect();
        let max_routes = chain.routes.len();
        self.load(chain.routes, chain.penalty, max_routes);
        self.state.targets.extend(&targets);
        self.unplaced = Unplaced::new(targets, self.metric.problem, leg_scale);
    }

    /// Returns the iterations done, which are fewer once every target has a place.
    pub fn shed(&mut self, iterations: u64, stop: &StopRule) -> u64 {
        for done in 0..iterations {
            if self.has_shed() || (done % SHEDDING_BATCH == 0 && stop.interrupted().is_some()) {
                return done;
            }
            let Self { metric, state, draft, random, ruin, recreate, unplaced, .. } = self;
            unplaced.try_to_place(metric, state, draft, random, ruin, recreate);
        }
        iterations
    }

    pub fn has_shed(&self) -> bool {
        self.unplaced.is_empty()
    }

    /// The plan, if every target has a place.
    pub fn end_shedding(&mut self) -> Option<Routes> {
        let found = self.has_shed() && self.state.keep_if_best(self.objective);
        let mut plan = Routes::new();
        self.state.append_best(&mut plan);
        self.state.unload();
        found.then_some(plan)
    }

    fn load(&mut self, routes: Vec<Route>, penalty: Penalty, max_routes: usize) {
        for route in &routes {
            self.metric.learn(route.unpadded());
        }
        self.state.load(routes);
        let underway = self.state.routes.iter().position(|route| route.origin() != DEPOT);
        let always_considered =
            [self.least_saturated(), underway.map_or(ELSEWHERE, |slot| slot as u32)];
        self.recreate.set_terms(Terms { penalty, max_routes, always_considered });
    }

    /// Tries a rejoin and a ruin round one seed, and returns whether that gave new best routes.
    fn iterate(&mut self, temperature: f64, acceptance: Acceptance) -> bool {
        let seed = self.seeds.pick(&self.state, &mut self.random);
        let mut is_best = false;
        if let Some(rejoin) = &mut self.rejoin {
            let (leg, penalty) = ((seed, self.random.chance(0.5)), self.recreate.penalty());
            let allowance = acceptance.allowance(temperature, &mut self.random);
            is_best = rejoin.draft_move(&self.state, &mut self.draft, penalty, leg, allowance)
                && self.commit_within(allowance);
        }
        let Self { state, draft, random, .. } = self;
        let extent = if random.chance(SHORT_RUIN_CHANCE) { Extent::SHORT } else { Extent::STRINGS };
        self.ruin.start_draft(state, draft, random, seed, extent);
        let allowance = acceptance.allowance(temperature, random);
        is_best |= self.recreate.put_all_back(state, draft, random, allowance)
            && self.commit_within(allowance);
        is_best
    }

    /// Makes the drafted move if it keeps the allowance at true prices, and returns whether that gave new best routes.
    #[inline]
    fn commit_within(&mut self, allowance: f64) -> bool {
        let Self { metric, state, draft, .. } = self;
        let is_accepted = draft.settle(metric, state)
            && (!metric.is_priced()
                || draft.delta(metric, state, self.recreate.penalty()) < allowance);
        if is_accepted {
            draft.commit(state);
        }
        is_accepted && state.keep_if_best(self.objective)
    }

    fn least_saturated(&self) -> u32 {
        let flown = self
            .state
            .routes
            .iter()
            .enumerate()
            .filter(|(_, route)| route.is_flown() && self.heeds_saturation);
        flown
            .min_by(|a, b| a.1.saturation().total_cmp(&b.1.saturation()))
            .map_or(ELSEWHERE, |(slot, _)| slot as u32)
    }
}
