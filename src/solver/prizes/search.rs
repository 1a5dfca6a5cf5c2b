//! Anneals several drafts, and goes on with the better half of them until one is left.

use rayon::prelude::*;

use super::draft::Draft;
use super::fill::Fill;
use super::problem::Prizes;
use super::ruin::Ruin;
use crate::solver::node::{Node, Routes};
use crate::solver::random::Random;
use crate::solver::settings::Settings;
use crate::solver::sites::PlaceIndex;
use crate::solver::stint::Stint;
use crate::solver::stop::StopRule;

/// A move takes about as long as this many iterations of the other searches, and counts as so many.
const ITERATIONS_PER_MOVE: u64 = 12;
const MOVES_PER_LOOK: u64 = 8;
/// There is a draft for each so many iterations per target that the budget allows.
const ITERATIONS_PER_DRAFT: f64 = 750.0;
const MOST_DRAFTS: usize = 64;
/// The cooling is run in so many rounds. The worse half is dropped after each.
const ROUNDS: usize = 5;
/// The first and the last temperature, in typical targets' worth.
const HOTTEST: f64 = 1.5;
const COLDEST: f64 = 0.1;
/// Cost that is saved may be spent on more targets. It is valued at this share of what cost has bought so far.
const COST_SHARE: f64 = 0.3;
/// The first fill tries no more targets than this.
const MOST_FIRST_CANDIDATES: usize = 2000;

/// As much of these routes as the allowance lets in.
pub fn trimmed(prizes: &Prizes, routes: &Routes) -> Routes {
    Draft::of(prizes, routes).routes()
}

/// One draft's way through the cooling.
struct Chain {
    current: Draft,
    best: Draft,
    random: Random,
    iterations: u64,
}

/// Returns the best routes and the iterations that it took. `start` may break the allowance, and `stop`
/// must have a limit. `observer` is told of the first routes and of better ones.
pub fn collect(
    prizes: &Prizes,
    start: &Routes,
    settings: &Settings,
    stop: &StopRule,
    observer: &mut dyn FnMut(&Routes),
) -> (Routes, u64) {
    let (problem, mut random) = (prizes.problem, Random::new(settings.seed));
    let mut best = first_draft(prizes, start, &mut random);
    observer(&best.routes());
    if problem.target_count() == 0 {
        return (best.routes(), 0);
    }
    let places = problem.targets().map(|node| (node as usize, problem.points[node as usize]));
    let (index, scale) = (PlaceIndex::new(places), Scale::of(prizes, &best));
    let per_target = stop.expected_iterations(settings.threads) / problem.target_count() as f64;
    let count = ((per_target / ITERATIONS_PER_DRAFT) as usize).min(MOST_DRAFTS);
    let mut chains = Vec::new();
    for number in 0..count.max(1).next_multiple_of(settings.threads) {
        // Drafts that begin with nothing end on different ground.
        let current =
            if number < settings.threads { best.clone() } else { Draft::of(prizes, &vec![]) };
        let random = Random::new(random.bits());
        chains.push(Chain { best: current.clone(), current, random, iterations: 0 });
    }
    let mut iterations = 0;
    for round in 0..ROUNDS {
        if stop.check(iterations).is_some() {
            break;
        }
        let share = 1.0 / (ROUNDS - round) as f64;
        let stint = Stint::share_of(stop, iterations, share, chains.len(), settings.threads);
        let cooled = [round, round + 1].map(|done| done as f64 / ROUNDS as f64);
        let annealing = Annealing { prizes, index: &index, scale, stop, stint, cooled };
        chains.par_iter_mut().with_max_len(1).for_each(|chain| annealing.run(chain));
        iterations += chains.iter().map(|chain| chain.iterations).sum::<u64>();
        chains.sort_by(|a, b| {
            b.best.worth.total_cmp(&a.best.worth).then(a.best.spent.total_cmp(&b.best.spent))
        });
        if chains[0].best.beats(&best) {
            best = chains[0].best.clone();
            observer(&best.routes());
        }
        chains.truncate(chains.len().div_ceil(2).next_multiple_of(settings.threads));
        for chain in &mut chains {
            chain.current.copy_from(&chain.best);
        }
        stop.progress_meter.set(cooled[1]);
    }
    (best.routes(), iterations)
}

fn first_draft(prizes: &Prizes, start: &Routes, random: &mut Random) -> Draft {
    let (problem, mut draft) = (prizes.problem, Draft::of(prizes, start));
    let mut left: Vec<Node> =
        problem.targets().filter(|&node| !draft.is_taken[node as usize]).collect();
    left.sort_by(|&a, &b| prizes.worth[b as usize].total_cmp(&prizes.worth[a as usize]));
    left.truncate(MOST_FIRST_CANDIDATES);
    Fill::new(*prizes).run(&mut draft, &left, random);
    draft
}

/// What turns temperatures and costs into worth.
#[derive(Clone, Copy)]
struct Scale {
    mean_worth: f64,
    /// Targets of little worth need a colder end.
    median_worth: f64,
    worth_per_cost: f64,
}

impl Scale {
    fn of(prizes: &Prizes, draft: &Draft) -> Self {
        let targets = prizes.problem.targets();
        let mut worths: Vec<f64> = targets.map(|node| prizes.worth[node as usize]).collect();
        worths.sort_by(f64::total_cmp);
        let mean_worth = worths.iter().sum::<f64>() / worths.len() as f64;
        let median_worth = worths[worths.len() / 2].min(mean_worth);
        let taken = draft.is_taken.iter().filter(|&&is_taken| is_taken).count();
        let worth_per_cost = median_worth * taken as f64 / draft.spent.max(1e-9);
        Self { mean_worth, median_worth, worth_per_cost }
    }

    fn temperature(&self, cooled: f64) -> f64 {
        let (from, to) = (HOTTEST * self.mean_worth, COLDEST * self.median_worth);
        from * (to / from).powf(cooled)
    }

    fn value(&self, draft: &Draft) -> f64 {
        draft.worth - COST_SHARE * self.worth_per_cost * draft.spent
    }
}

struct Annealing<'a> {
    prizes: &'a Prizes<'a>,
    index: &'a PlaceIndex,
    scale: Scale,
    stop: &'a StopRule,
    stint: Stint,
    /// The part of the cooling that this round runs through.
    cooled: [f64; 2],
}

impl Annealing<'_> {
    fn run(&self, chain: &mut Chain) {
        let (mut ruin, mut fill) = (Ruin::new(*self.prizes, self.index), Fill::new(*self.prizes));
        let (mut draft, mut candidates) = (chain.current.clone(), Vec::new());
        let (began_s, random) = (self.stop.elapsed_s(), &mut chain.random);
        chain.iterations = 0;
        while let Some(done) = self.stint.done(self.stop, began_s, chain.iterations) {
            let temperature =
                self.scale.temperature(self.cooled[0] + (self.cooled[1] - self.cooled[0]) * done);
            for _ in 0..MOVES_PER_LOOK {
                ruin.run(&mut draft, random, &mut candidates);
                fill.run(&mut draft, &candidates, random);
                if draft.beats(&chain.best) && self.is_sound(&mut draft) {
                    chain.best.copy_from(&draft);
                }
                let least = self.scale.value(&chain.current) + temperature * random.unit().ln();
                if self.scale.value(&draft) >= least {
                    chain.current.copy_from(&draft);
                } else {
                    draft.copy_from(&chain.current);
                }
            }
            chain.iterations += MOVES_PER_LOOK * ITERATIONS_PER_MOVE;
        }
    }

    /// Prices the draft afresh, since sums that are kept up drift.
    fn is_sound(&self, draft: &mut Draft) -> bool {
        let problem = self.prizes.problem;
        for tour in &mut draft.tours {
            tour.price(problem);
        }
        draft.tours.iter().all(|tour| tour.fits(problem))
    }
}
