//! Spends the search's budget in stages. The caller plans the best layout exactly after each.
//!
//! On a small problem a stage is one cooling of the whole on each thread, and then a choice among
//! all the routes that were met. A large one is cooled once, by rounds in which the threads share its parts.

use rayon::prelude::*;

use super::anneal::{Annealed, Annealing};
use super::divide::{MOST_CANDIDATES, Part, divide, join};
use super::draft::Draft;
use super::index::PlaceIndex;
use super::patch::Patch;
use super::penalty::Penalty;
use super::pool::Pool;
use super::problem::{Layout, Place, SiteProblem};
use super::tour;
use crate::solver::random::Random;
use crate::solver::schedule::{Cooling, Schedule};
use crate::solver::settings::Settings;
use crate::solver::stint::Stint;
use crate::solver::stop::{StopReason, StopRule};

/// A problem with no more targets than this is cooled whole.
const MOST_TARGETS_WHOLE: usize = 300;
/// The length of one cooling, in iterations for each target.
const COOLING_LENGTH: f64 = 800.0;
/// Soft limits let routes change without heat, so a cooling of the whole starts at this share of the usual.
const START_SHARE: f64 = 0.6;
const MOST_STAGES: f64 = 40.0;
/// With fewer stages, each goes on from the best layout.
const FEWEST_STAGES_AFRESH: f64 = 8.0;
/// The share of a stage that goes to the choice among pooled routes, and the work that an iteration is worth.
const RECOMBINING_SHARE: f64 = 0.1;
const WORK_PER_ITERATION: f64 = 1500.0;
/// The targets in a part of a large problem.
const PART_SIZES: [usize; 2] = [40, 120];
/// The length of a round, in iterations for each target, and the number of rounds.
const ROUND_LENGTH: f64 = 40.0;
const ROUND_COUNTS: [f64; 2] = [4.0, 200.0];
/// From this far into the cooling, a round goes on from the best draft of each part and not from its last.
const GREEDY_FROM: f64 = 0.9;

pub struct SiteSearch {
    pub iterations: u64,
    schedule: Schedule,
    random: Random,
    threads: usize,
    /// Every other cooling begins from this, since one that begins from the best seldom changes its sites.
    first: Layout,
    best: Layout,
    best_s: f64,
    pool: Pool,
    stages: u64,
}

fn target_count(layout: &Layout) -> usize {
    layout.iter().flat_map(|stand| &stand.routes).map(Vec::len).sum()
}

impl SiteSearch {
    pub fn new(problem: &SiteProblem, first: Layout, settings: &Settings, stop: &StopRule) -> Self {
        Self {
            iterations: 0,
            schedule: Schedule::new(stop, target_count(&first), settings),
            random: Random::new(settings.seed),
            threads: settings.threads,
            best_s: problem.layout_s(&first),
            best: first.clone(),
            first,
            pool: Pool::default(),
            stages: 0,
        }
    }

    pub fn best(&self) -> &Layout {
        &self.best
    }

    /// Goes on from this layout, after the problem has changed.
    pub fn restart_from(&mut self, problem: &SiteProblem, layout: Layout) {
        self.first = layout.clone();
        (self.best_s, self.best, self.pool) = (problem.layout_s(&layout), layout, Pool::default());
    }

    pub fn stop_reason(&self) -> Option<StopReason> {
        if self.best.is_empty() {
            return Some(StopReason::Exhausted);
        }
        self.schedule.check(self.iterations)
    }

    /// Runs one stage, and returns whether it found a better layout.
    pub fn advance(&mut self, problem: &SiteProblem) -> bool {
        let (before_s, count) = (self.best_s, target_count(&self.best));
        if count <= MOST_TARGETS_WHOLE && problem.sites.len() <= MOST_CANDIDATES {
            self.cool_whole(problem, count);
        } else {
            self.cool_in_parts(problem, count);
        }
        self.stages += 1;
        self.best_s < before_s
    }

    fn offer(&mut self, problem: &SiteProblem, layout: &Layout) {
        let cost_s = problem.layout_s(layout);
        if cost_s < self.best_s * (1.0 - 1e-9) {
            (self.best_s, self.best) = (cost_s, layout.clone());
        }
    }

    /// A share of what is left of the budget, for one of `sharers` that run side by side.
    fn stint(&self, share: f64, sharers: usize) -> Stint {
        let stop = &self.schedule.stop;
        match (stop.iterations, stop.time_limit_s) {
            (None, Some(limit_s)) => Stint::Seconds(share * (limit_s - stop.elapsed_s())),
            _ => {
                let left = 1.0 - self.schedule.progress(self.iterations);
                let iterations = share * left * stop.iterations.unwrap_or(0) as f64;
                Stint::Iterations((iterations / sharers as f64).ceil().max(1.0) as u64)
            }
        }
    }

    /// The time of a typical leg, which is the unit of temperature.
    fn leg_scale_s(&self, problem: &SiteProblem) -> f64 {
        let (mut flying_s, mut legs) = (0.0, 0);
        for stand in &self.best {
            for route in &stand.routes {
                flying_s += problem.route_s(stand.site, route);
                legs += route.len() + 1;
            }
        }
        (flying_s / legs as f64).clamp(1e-6, 1e9)
    }

    fn cool_whole(&mut self, problem: &SiteProblem, count: usize) {
        let each = self.schedule.expected_iterations / self.threads as f64;
        let stages = (each / (COOLING_LENGTH * count as f64)).floor().clamp(1.0, MOST_STAGES);
        let share = 1.0 / (stages - self.stages as f64).max(1.0);
        let is_timed = self.schedule.only_time_s().is_some();
        let is_last_polish = self.stages >= stages as u64;
        let annealing_share =
            if is_timed && !is_last_polish { 1.0 - RECOMBINING_SHARE } else { 1.0 };
        let stint = self.stint(share * annealing_share, self.threads);
        let is_afresh = stages >= FEWEST_STAGES_AFRESH
            && self.stages % 2 == 1
            && self.stages + 1 < stages as u64;
        let start = if is_afresh { &self.first } else { &self.best };
        let (patch, draft) = Part::whole(problem, start).open(problem);
        let leg_scale_s = self.leg_scale_s(problem);
        // What the last choice among routes leaves of the time goes to the best layout.
        let cooling = if is_last_polish {
            Cooling::polishing(leg_scale_s)
        } else {
            Cooling::new(leg_scale_s, each / stages / count as f64).cooler(START_SHARE)
        };
        let stop = self.schedule.stop.clone();
        let anneal = |seed: u64| {
            let (random, pool) = (Random::new(seed), Some(Pool::default()));
            Annealing {
                patch: &patch,
                cooling,
                cooled: [0.0, 1.0],
                penalty: Penalty::adaptive(leg_scale_s),
                stint,
                stop: &stop,
                random,
                pool,
            }
            .run(draft.clone())
        };
        let seeds: Vec<u64> = (0..self.threads).map(|_| self.random.bits()).collect();
        let results: Vec<Annealed> = seeds.into_par_iter().map(anneal).collect();
        let mut drafts = Vec::new();
        for result in results {
            self.iterations += result.iterations;
            self.pool.absorb(&patch, result.pool.unwrap_or_default());
            drafts.push(result.best);
        }
        let work = (RECOMBINING_SHARE * WORK_PER_ITERATION * each / stages) as i64;
        self.recombine(&patch, drafts, work);
        stop.progress_meter.set(self.schedule.progress(self.iterations));
    }

    fn recombine(&mut self, patch: &Patch, mut drafts: Vec<Draft>, work: i64) {
        for draft in &drafts {
            for route in draft.flown() {
                self.pool.offer(patch, route, draft.cost_s());
            }
        }
        let (pool, stop, seed) = (&self.pool, &self.schedule.stop, self.random.bits());
        drafts.par_iter_mut().enumerate().for_each(|(index, draft)| {
            let mut random = Random::new(seed.wrapping_add(index as u64));
            pool.improve(patch, draft, work, &mut random, stop);
        });
        for draft in &drafts {
            let mut layout = join(vec![Part::of(patch, draft)]);
            tour::improve(patch.problem, &mut layout);
            self.offer(patch.problem, &layout);
        }
    }

    fn cool_in_parts(&mut self, problem: &SiteProblem, count: usize) {
        let length = self.schedule.expected_iterations / count as f64;
        let rounds = (length / ROUND_LENGTH).round().clamp(ROUND_COUNTS[0], ROUND_COUNTS[1]);
        let cooling = Cooling::new(self.leg_scale_s(problem), length);
        let nearest_target = nearest_targets(problem, &self.best);
        let mut layout = self.best.clone();
        for round in 0..rounds as usize {
            if self.stop_reason().is_some() {
                break;
            }
            let size = count.div_ceil(self.threads).clamp(PART_SIZES[0], PART_SIZES[1]);
            let parts = divide(problem, &layout, &nearest_target, size, &mut self.random);
            let cooled = [round, round + 1].map(|done| done as f64 / rounds);
            let share = 1.0 / (rounds - round as f64);
            layout = join(self.round(problem, parts, cooling, cooled, share));
            tour::improve(problem, &mut layout);
            self.offer(problem, &layout);
            self.schedule.stop.progress_meter.set(self.schedule.progress(self.iterations));
        }
    }

    /// `share` is of what is left of the budget.
    fn round(
        &mut self,
        problem: &SiteProblem,
        parts: Vec<Part>,
        cooling: Cooling,
        cooled: [f64; 2],
        share: f64,
    ) -> Vec<Part> {
        let (stint, stop) = (self.stint(share, 1), &self.schedule.stop);
        let (seed, count) =
            (self.random.bits(), parts.iter().map(Part::target_count).sum::<usize>());
        let turns = parts.len().div_ceil(self.threads);
        let anneal = |(index, part): (usize, Part)| {
            if stop.interrupted().is_some() {
                return (part, 0);
            }
            let began_s = stop.elapsed_s();
            let (patch, draft) = part.open(problem);
            let stint = match stint {
                Stint::Iterations(all) => Stint::Iterations(
                    (all as f64 * part.target_count() as f64 / count as f64).ceil() as u64,
                ),
                Stint::Seconds(all_s) => {
                    Stint::Seconds(all_s / turns as f64 - (stop.elapsed_s() - began_s))
                }
            };
            let random = Random::new(seed.wrapping_add(index as u64));
            // The next round goes on from the last draft, so that must fit.
            let penalty = Penalty::prohibitive();
            let result = Annealing {
                patch: &patch,
                cooling,
                cooled,
                stint,
                stop,
                penalty,
                random,
                pool: None,
            }
            .run(draft);
            let draft = if cooled[1] >= GREEDY_FROM { &result.best } else { &result.last };
            (Part::of(&patch, draft), result.iterations)
        };
        let results: Vec<(Part, u64)> = parts.into_par_iter().enumerate().map(anneal).collect();
        self.iterations += results.iter().map(|result| result.1).sum::<u64>();
        results.into_iter().map(|result| result.0).collect()
    }
}

/// For each site, the nearest of a layout's targets.
fn nearest_targets(problem: &SiteProblem, layout: &Layout) -> Vec<usize> {
    let targets = layout.iter().flat_map(|stand| &stand.routes).flatten();
    let index = PlaceIndex::new(targets.map(|&target| (target, problem.targets[target].place.at)));
    let nearest = |site: &Place| index.within(site.at, f64::INFINITY).next().unwrap_or(0);
    problem.sites.par_iter().map(nearest).collect()
}
