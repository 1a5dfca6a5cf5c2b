//! How the budget is spent: on one long cooling, on many short ones that are recombined, and on
//! shedding sorties.

use super::acceptance::Acceptance::{self, Metropolis, Threshold};
use super::chain::Chain;
use super::memory::Memory;
use super::metric::Metric;
use super::neighbours::Neighbours;
use super::penalty::Penalty;
use super::pool::Pool;
use super::recombine::Recombiner;
use super::rounds::Rounds;
use crate::solver::schedule::{Cooling, Schedule};
use crate::solver::{Incumbent, Objective, Part, Problem, Routes, Settings, StopReason, StopRule};

/// With fewer routes in a subproblem, too many moves would cross its border.
const MIN_ROUTES_PER_PART: usize = 5;
/// Recombining pays once a thread has this many iterations for each pair of targets.
const ITERATIONS_PER_PAIR_TO_EVOLVE: f64 = 4.0;
/// Iterations for each target.
const SHORTEST_COOLING: f64 = 300.0;
/// A single cooling may overfill routes if it has this many iterations for each target, and no more targets and
/// routes than these. Otherwise some route would nearly always be overfull, and good plans would pass unseen.
const FEWEST_TO_OVERFILL: f64 = 150.0;
const MOST_TARGETS_TO_OVERFILL: usize = 1200;
const MOST_ROUTES_TO_OVERFILL: usize = 250;
/// The share of the budget that fills the memory.
const FILLING_SHARE: f64 = 0.3;
/// The share of the budget between two set partitionings.
const PARTITION_INTERVAL: f64 = 0.1;
/// Their work for each iteration of a thread since the last. It comes to about a tenth of the time.
const PARTITION_WORK: i64 = 200;
/// The progress at which recombining ends, and the best plan is polished.
const POLISHING: f64 = 0.92;
/// The progress at which a single cooling ends, and its best plan is quenched.
const QUENCHING: f64 = 0.98;
/// For the fewest batteries: the progress at which shedding sorties begins, and at which it gives up.
const SHEDDING: [f64; 2] = [0.05, 0.7];
/// However few the targets, recombining needs this many iterations for each.
const FEWEST_TO_EVOLVE: f64 = 1000.0;
/// The memory holds √(iterations for each target / this) plans, within these limits.
const ITERATIONS_PER_SQUARED_PLAN: f64 = 350.0;
const MEMORY_LIMITS: [f64; 2] = [3.0, 16.0];
/// Iterations for each target. The limit keeps a very long search from spending it all on a few coolings.
const LONGEST_COOLING: f64 = 20_000.0;
/// The length of a cooling after a graft, as a share of a fresh one.
const GRAFTED_SHARE: f64 = 0.15;
/// How often a cooling tries to do with a sortie fewer, and the factor on that after each failure.
const SHEDDING_CHANCE: f64 = 0.4;
const SHEDDING_DECAY: f64 = 0.6;
/// At first, two plans are alike unless this share of their targets have other neighbours.
const ALIKE_SHARE: f64 = 0.1;
/// A typical leg is at least this share of the travel for each target.
const LEAST_LEG_SHARE: f64 = 0.02;

pub struct Search<'a, 'b> {
    metric: &'a Metric<'a>,
    settings: &'a Settings,
    rounds: Rounds<'a, 'b>,
    penalty: Penalty,
    /// The cost of a typical leg between targets: the unit of temperatures and penalties.
    leg_scale: f64,
    /// The iterations that the whole search is likely to get, for each target.
    per_target: f64,
}

impl<'a, 'b> Search<'a, 'b> {
    /// `thread_metrics` holds one for each thread.
    pub fn new(
        metric: &'a Metric<'a>,
        thread_metrics: &'a [Metric<'a>],
        neighbours: &'a Neighbours,
        settings: &'a Settings,
        stop: &StopRule,
        best: &'a mut Incumbent<'b>,
    ) -> Self {
        let problem = metric.problem;
        let leg_scale = typical_leg(problem, &best.routes);
        let penalty = Penalty::new(problem, leg_scale);
        let penalty = if settings.uses(Part::Penalties) { penalty } else { penalty.prohibitive() };
        let schedule = Schedule::new(stop, problem.target_count(), settings);
        let per_target = schedule.expected_iterations / problem.target_count() as f64;
        Self {
            metric,
            settings,
            rounds: Rounds::new(thread_metrics, neighbours, settings, penalty, schedule, best),
            penalty,
            leg_scale,
            per_target,
        }
    }

    pub fn run(mut self, fewest_sorties: usize) -> (StopReason, u64) {
        if self.settings.objective == Objective::Batteries {
            self.cool_once(Metropolis, SHEDDING[0]);
            while self.rounds.best.routes.len() > fewest_sorties
                && self.rounds.is_before(SHEDDING[1])
            {
                let chains =
                    self.chains_from_best(self.settings.threads, self.penalty.prohibitive());
                self.rounds.shed_sortie(chains, self.leg_scale, SHEDDING[1]);
            }
        }
        let each_thread =
            self.per_target * (1.0 - self.rounds.progress()) / self.settings.threads as f64;
        let needed = (ITERATIONS_PER_PAIR_TO_EVOLVE * self.metric.problem.target_count() as f64)
            .max(FEWEST_TO_EVOLVE);
        if each_thread > needed && self.settings.uses(Part::Memory) {
            self.evolve(fewest_sorties);
        } else if self.rounds.is_before(QUENCHING) {
            self.cool_once(Threshold, QUENCHING);
        }
        loop {
            match self.rounds.schedule.check(self.rounds.iterations) {
                Some(reason) => return (reason, self.rounds.iterations),
                None => self.quench(),
            }
        }
    }

    /// A plan with fewer sorties than the best keeps to that number, as does any plan if batteries come first.
    fn chain(&self, plan: &Routes, penalty: Penalty) -> Chain {
        let is_held = self.settings.objective == Objective::Batteries
            || plan.len() < self.rounds.best.routes.len();
        Chain {
            max_sorties: if is_held { plan.len() } else { usize::MAX },
            ..Chain::new(self.metric, plan, penalty)
        }
    }

    fn chains_from_best(&self, count: usize, penalty: Penalty) -> Vec<Chain> {
        (0..count).map(|_| self.chain(&self.rounds.best.routes, penalty)).collect()
    }

    /// The threads share the routes of one chain, unless there are too few.
    fn chain_count(&self) -> usize {
        let threads = self.settings.threads;
        threads.div_ceil((self.rounds.best.routes.len() / MIN_ROUTES_PER_PART).clamp(1, threads))
    }

    /// Cools the best plan until progress reaches `end`.
    fn cool_once(&mut self, acceptance: Acceptance, end: f64) {
        let (threads, count) = (self.settings.threads, self.chain_count());
        let length = self.per_target * (end - self.rounds.progress()) / count as f64;
        let overfills = length >= FEWEST_TO_OVERFILL
            && self.metric.problem.target_count() <= MOST_TARGETS_TO_OVERFILL
            && self.rounds.best.routes.len() <= MOST_ROUTES_TO_OVERFILL;
        let penalty = if overfills { self.penalty } else { self.penalty.prohibitive() };
        let (cooling, mut chains) =
            (Cooling::new(self.leg_scale, length), self.chains_from_best(count, penalty));
        self.rounds.anneal(&mut chains, threads / count, cooling, acceptance, end);
    }

    /// Spends what is left of the budget on the best plan, nearly as a descent.
    fn quench(&mut self) {
        let mut chains = self.chains_from_best(self.chain_count(), self.penalty.prohibitive());
        let parts = self.settings.threads / chains.len();
        self.rounds.anneal(&mut chains, parts, Cooling::quench(self.leg_scale), Threshold, 1.0);
    }

    /// Many short coolings, a chain on each thread: first from the best plan, to fill the memory;
    /// then from grafts of one remembered plan onto another.
    fn evolve(&mut self, fewest_sorties: usize) {
        let threads = self.settings.threads;
        let capacity = (self.per_target / ITERATIONS_PER_SQUARED_PLAN)
            .sqrt()
            .clamp(MEMORY_LIMITS[0], MEMORY_LIMITS[1]) as usize;
        // The lengths of the two kinds of cooling, in iterations for each target.
        let fresh = (FILLING_SHARE * self.per_target / capacity.next_multiple_of(threads) as f64)
            .clamp(SHORTEST_COOLING, LONGEST_COOLING);
        let grafted = (GRAFTED_SHARE * fresh).max(SHORTEST_COOLING / 2.0);
        let mut memory = Memory::new(capacity, self.settings.objective);
        let (mut started, mut shedding_chance) = (0, SHEDDING_CHANCE);
        let mut pool = Pool::for_plans_like(&self.rounds.best.routes)
            .filter(|_| self.settings.uses(Part::Partition));
        self.rounds.share_pool(pool.as_ref());
        let mut recombiner = Recombiner::new(self.metric.problem);
        let (mut pooled_since, mut partition_at) = (self.rounds.iterations, FILLING_SHARE);
        while self.rounds.is_before(POLISHING) {
            let mut chains = self.chains_from_best(threads, self.penalty);
            let (cooling, length) = if started < capacity || memory.len() < 2 {
                (Cooling::new(self.leg_scale, fresh), fresh)
            } else {
                for chain in &mut chains {
                    let [host, donor] = memory.parents(&mut self.rounds.random);
                    *chain = self.chain(host, self.penalty);
                    chain.graft(self.metric, donor, &mut self.rounds.random);
                }
                (Cooling::after_graft(self.leg_scale), grafted)
            };
            let end =
                (self.rounds.progress() + length * threads as f64 / self.per_target).min(POLISHING);
            // A plan with a sortie fewer is often cheaper, and no single move leads there.
            let sorties = self.rounds.best.routes.len();
            let sheds = started > 0
                && sorties > fewest_sorties
                && self.rounds.random.chance(shedding_chance);
            for chain in chains.iter_mut().filter(|chain| sheds && chain.routes.len() >= sorties) {
                chain.dissolve_lightest(self.metric);
            }
            self.rounds.anneal(&mut chains, 1, cooling, Metropolis, end);
            started += threads;
            if !sheds {
                self.penalty = chains[0].penalty;
            } else if chains.iter().all(|chain| chain.best.is_none())
                && self.settings.objective != Objective::Batteries
            {
                shedding_chance *= SHEDDING_DECAY;
            }
            // Plans must differ at first, and may converge towards the end.
            let alike = ALIKE_SHARE * (1.0 - self.rounds.progress()).max(0.0);
            for (score, routes) in chains.into_iter().filter_map(|chain| chain.best) {
                memory.remember(self.metric.problem, score, routes, alike);
            }
            if let Some(pool) = pool.as_mut().filter(|_| self.rounds.progress() >= partition_at) {
                let iterations = (self.rounds.iterations - pooled_since) / threads as u64;
                if self.rounds.recombine(pool, &mut recombiner, PARTITION_WORK * iterations as i64)
                {
                    let best = &self.rounds.best;
                    memory.remember(self.metric.problem, best.score, best.routes.clone(), alike);
                }
                pooled_since = self.rounds.iterations;
                partition_at = (self.rounds.progress() + PARTITION_INTERVAL).min(POLISHING);
            }
        }
        self.rounds.share_pool(None);
        let mut chains = self.chains_from_best(threads, self.penalty);
        self.rounds.anneal(&mut chains, 1, Cooling::polishing(self.leg_scale), Metropolis, 1.0);
    }
}

/// The mean leg between targets, or a little of all travel if there are none to speak of.
fn typical_leg(problem: &Problem, routes: &Routes) -> f64 {
    let legs =
        routes.iter().flat_map(|route| route.windows(2)).map(|pair| problem.leg(pair[0], pair[1]));
    let (sum, count) = legs.fold((0.0, 0.0), |(sum, count), leg| (sum + leg, count + 1.0));
    let travel = problem.cost(routes) - problem.service.iter().sum::<f64>();
    (sum / f64::max(count, 1.0))
        .max(LEAST_LEG_SHARE * travel / problem.target_count() as f64)
        .max(1e-6)
}
