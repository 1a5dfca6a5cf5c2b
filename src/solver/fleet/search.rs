//! Anneals rosters. The caller plans the result exactly, corrects the prices, and anneals again.

use rayon::prelude::*;

use super::border::Border;
use super::draft::Draft;
use super::judge::{Judge, Score};
use super::problem::{FleetProblem, Roster};
use super::recreate::Recreate;
use super::ruin::Ruin;
use super::shed::shed;
use crate::solver::node::distance;
use crate::solver::random::Random;
use crate::solver::sites::PlaceIndex;
use crate::solver::stint::Stint;
use crate::solver::stop::StopRule;

/// A move takes about as long as this many iterations of the other searches, and counts as so many.
const ITERATIONS_PER_MOVE: u64 = 4;
const MOVES_PER_LOOK: u64 = 8;
const NEIGHBOURS: usize = 40;
const SORTIE_MOVE_CHANCE: f64 = 0.05;
const BORDER_CHANCE: f64 = 0.1;
/// The first and the last temperature, in the time of a typical leg.
const HOTTEST: f64 = 5.0;
const COLDEST: f64 = 0.1;
/// The aircraft's finishes are blended by a power mean, so that each one counts, and the last one most.
/// The power rises through the cooling.
const POWERS: [f64; 2] = [8.0, 100.0];
/// A second of flying counts this much even where it delays nothing.
const FLYING_SHARE: f64 = 0.05;
/// A typical target is worth this many times the time that it takes.
const WORTH_FACTOR: f64 = 3.0;
/// While targets are left out, at least this share of a typical target's worth is the
/// unit of temperature.
const WORTH_HEAT: f64 = 0.3;

pub struct FleetSearch {
    pub iterations: u64,
    neighbours: Vec<Vec<usize>>,
    random: Random,
    threads: usize,
}

impl FleetSearch {
    pub fn new(problem: &FleetProblem, seed: u64, threads: usize) -> Self {
        let index = PlaceIndex::new(problem.targets.iter().map(|target| target.at).enumerate());
        let neighbours = problem
            .targets
            .par_iter()
            .map(|target| index.within(target.at, f64::INFINITY).take(NEIGHBOURS).collect());
        Self { iterations: 0, neighbours: neighbours.collect(), random: Random::new(seed), threads }
    }

    /// Anneals each roster through a part of the cooling, with a share of what `stop` leaves.
    /// Returns what each became, the best first. They keep the limits, by the rough prices.
    pub fn anneal(
        &mut self,
        problem: &FleetProblem,
        rosters: &[Roster],
        cooled: [f64; 2],
        stop: &StopRule,
        share: f64,
    ) -> Vec<Roster> {
        let runs = rosters.len().next_multiple_of(self.threads);
        let stint = Stint::share_of(stop, self.iterations, share, runs, self.threads);
        let starts: Vec<(&Roster, u64)> =
            rosters.iter().cycle().take(runs).map(|roster| (roster, self.random.bits())).collect();
        let run = |(roster, seed)| {
            Annealing::new(problem, &self.neighbours, roster, seed).run(cooled, stint, stop)
        };
        let mut results: Vec<_> = starts.into_par_iter().with_max_len(1).map(run).collect();
        self.iterations += results.iter().map(|result| result.2).sum::<u64>();
        let mut ranked = Vec::new();
        while !results.is_empty() {
            let better = |best: usize, other: usize| {
                if results[other].1.beats(results[best].1) { other } else { best }
            };
            ranked.push(results.remove((0..results.len()).fold(0, better)).0);
        }
        ranked
    }

    /// When a roster's last sortie lands, by the rough prices. `None` if the packs run out.
    pub fn finish_s(problem: &FleetProblem, roster: &Roster) -> Option<f64> {
        let score = Judge::new(problem).score(&mut Draft::of(problem, roster))?;
        Some(score.finish_s)
    }
}

struct Annealing<'a> {
    problem: &'a FleetProblem,
    neighbours: &'a [Vec<usize>],
    servers: Vec<u64>,
    judge: Judge<'a>,
    random: Random,
    draft: Draft,
    loose: Vec<usize>,
    ends_s: Vec<f64>,
    kept: Kept,
    /// The time of a typical leg, and what a unit of worth counts as.
    leg_s: f64,
    worth_s: f64,
    typical_worth: f64,
}

/// The last draft that was accepted, and its day.
struct Kept {
    draft: Draft,
    score: Score,
    ends_s: Vec<f64>,
    sorties: usize,
    waits: Vec<[usize; 2]>,
}

impl Kept {
    fn take_day(&mut self, judge: &Judge, score: Score) {
        (self.score, self.sorties) = (score, judge.order.len());
        self.ends_s.clone_from(&judge.day.landings_s);
        self.waits.clear();
        self.waits
            .extend(judge.day.waits.iter().map(|pair| pair.map(|flight| judge.order[flight])));
    }
}

impl<'a> Annealing<'a> {
    fn new(
        problem: &'a FleetProblem,
        neighbours: &'a [Vec<usize>],
        roster: &Roster,
        seed: u64,
    ) -> Self {
        let (mut judge, mut draft) = (Judge::new(problem), Draft::of(problem, roster));
        let score = shed(problem, &mut judge, &mut draft);
        let mut kept =
            Kept { draft: draft.clone(), score, ends_s: Vec::new(), sorties: 0, waits: Vec::new() };
        kept.take_day(&judge, score);
        let (targets, count) = (&problem.targets, problem.targets.len().max(1) as f64);
        let (mut leg_m, mut stay_s) = (0.0, 0.0);
        for (target, near) in targets.iter().zip(neighbours) {
            // The first is the target itself, and a route cannot always take the second.
            let next = near.get(2).map_or(roster.pads[0], |&other| targets[other].at);
            leg_m += distance(target.at, next) / count;
            stay_s += target.stay_s / count;
        }
        let mut worths: Vec<f64> = targets.iter().map(|target| target.worth).collect();
        worths.sort_by(f64::total_cmp);
        let typical_worth = worths.get(worths.len() / 2).copied().unwrap_or(1.0);
        let leg_s = (leg_m / problem.pace.speed_mps).max(1e-3);
        Self {
            problem,
            neighbours,
            servers: problem.servers(&roster.pads),
            judge,
            random: Random::new(seed),
            draft,
            loose: Vec::new(),
            ends_s: Vec::new(),
            kept,
            leg_s,
            worth_s: WORTH_FACTOR * (leg_s + stay_s) / typical_worth,
            typical_worth,
        }
    }

    /// Returns the best roster, its score, and the iterations that it took.
    fn run(mut self, cooled: [f64; 2], stint: Stint, stop: &StopRule) -> (Roster, Score, u64) {
        let (mut best, mut best_score) = (self.draft.roster(), self.kept.score);
        let (began_s, mut iterations) = (stop.elapsed_s(), 0);
        let served = self.problem.targets.iter().zip(&self.servers).filter(|(_, bits)| **bits != 0);
        let all_worth: f64 = served.map(|(target, _)| target.worth).sum();
        while let Some(done) = stint.done(stop, began_s, iterations).filter(|_| all_worth > 0.0) {
            let progress = cooled[0] + (cooled[1] - cooled[0]) * done;
            let between = |[first, last]: [f64; 2]| first * (last / first).powf(progress);
            let mut scale_s = self.leg_s;
            if best_score.worth < all_worth * (1.0 - 1e-9) {
                scale_s = scale_s.max(WORTH_HEAT * self.typical_worth * self.worth_s);
            }
            for _ in 0..MOVES_PER_LOOK {
                if self.step(scale_s * between([HOTTEST, COLDEST]), between(POWERS) as i32)
                    && self.kept.score.beats(best_score)
                {
                    (best, best_score) = (self.draft.roster(), self.kept.score);
                }
            }
            iterations += MOVES_PER_LOOK * ITERATIONS_PER_MOVE;
        }
        (best, best_score, iterations)
    }

    /// Returns whether the move was accepted.
    fn step(&mut self, temperature_s: f64, power: i32) -> bool {
        let kept_s = self.cost_s(self.kept.score, &self.kept.ends_s, power);
        let most_s = kept_s - temperature_s * self.random.unit().ln();
        let mut score = None;
        if self.change() {
            score =
                self.judge.hopefully(&self.draft).filter(|&own| self.passes(own, power, most_s));
        }
        if let Some(hopeful) = score {
            score = self
                .judge
                .truly(&mut self.draft, hopeful)
                .filter(|&own| self.passes(own, power, most_s));
        }
        let touched = std::mem::take(&mut self.draft.touched);
        match score {
            Some(score) => {
                self.kept.draft.copy(&touched, &self.draft);
                self.kept.take_day(&self.judge, score);
            }
            None => self.draft.copy(&touched, &self.kept.draft),
        }
        score.is_some()
    }

    fn passes(&self, score: Score, power: i32, most_s: f64) -> bool {
        let ends_s = &self.judge.day.landings_s;
        // The first pad is the one that the user has chosen, so it is never given up for one that was placed.
        let leaves_first = !self.problem.equipment.is_docked
            && ends_s[0] == 0.0
            && self.kept.ends_s[0] > 0.0
            && score.finish_s > 0.0;
        !leaves_first && self.judge.allows(score) && self.cost_s(score, ends_s, power) <= most_s
    }

    fn cost_s(&self, score: Score, ends_s: &[f64], power: i32) -> f64 {
        let (last_s, count) = (score.finish_s.max(1e-9), self.draft.pads.len() as f64);
        let sum: f64 = ends_s.iter().map(|end_s| (end_s / last_s).powi(power)).sum();
        let blended_s = last_s * (sum / count).powf(1.0 / f64::from(power));
        count * blended_s + FLYING_SHARE * score.flying_s - self.worth_s * score.worth
    }

    /// False if the draft that results is of no use.
    fn change(&mut self) -> bool {
        let Self { problem, neighbours, servers, draft, random, loose, ends_s, kept, .. } = self;
        if draft.pads.len() > 1 && random.chance(BORDER_CHANCE) {
            return Border { problem, draft, servers }.redraw(neighbours, &kept.waits, random);
        }
        let moves_sortie = random.chance(SORTIE_MOVE_CHANCE);
        let mut ruin = Ruin { problem, neighbours, draft, random, loose };
        if moves_sortie {
            return ruin.move_sortie(servers);
        }
        let banned = ruin.run(&kept.waits);
        ends_s.clone_from(&kept.ends_s);
        for &index in &draft.touched {
            let (now, before) = (&draft.sorties[index], &kept.draft.sorties[index]);
            let left_s =
                if now.targets.is_empty() { -problem.equipment.swap_s } else { now.time_s };
            ends_s[now.aircraft] = (ends_s[now.aircraft] + left_s - before.time_s).max(0.0);
        }
        let mean_end_s = (kept.ends_s.iter().sum::<f64>() / draft.pads.len() as f64).max(1e-9);
        let sorties_before = kept.sorties;
        let mut recreate = Recreate {
            problem,
            neighbours,
            servers,
            draft,
            random,
            ends_s,
            mean_end_s,
            sorties_before,
            banned,
        };
        recreate.run(loose) || problem.is_limited()
    }
}
