//! Seeks a plan with one sortie fewer, by leaving targets out instead of overfilling routes.
//!
//! Leaving a target out costs more the longer it has waited, so the hard ones get their places first.
//! That follows the fleet minimisation of Christiaens and Vanden Berghe (2020), but travel still
//! counts here, because travel is what fills a battery.

use super::draft::Draft;
use super::metric::Metric;
use super::recreate::Recreate;
use super::route::Route;
use super::ruin::{Extent, Ruin};
use super::state::{ELSEWHERE, State};
use crate::solver::random::Random;
use crate::solver::{Node, Problem};

/// Both in typical legs.
const PRICE_PER_WAIT: f64 = 0.01;
const TEMPERATURE: f64 = 0.6;
/// How often a move ruins the surroundings of a target that has no place.
const UNPLACED_SEED_CHANCE: f64 = 0.3;
/// How often it removes single targets, and not strings.
const SINGLES_CHANCE: f64 = 0.8;

/// The targets that no route holds.
#[derive(Default)]
pub struct Unplaced {
    now: Vec<Node>,
    after_move: Vec<Node>,
    /// By target: the iterations that it has been left out for.
    waits: Vec<u64>,
    leg_scale: f64,
}

impl Unplaced {
    pub fn new(targets: Vec<Node>, problem: &Problem, leg_scale: f64) -> Self {
        let waits = vec![0; problem.points.len()];
        Self { now: targets, after_move: Vec::new(), waits, leg_scale }
    }

    pub fn is_empty(&self) -> bool {
        self.now.is_empty()
    }

    /// One move, which may leave other targets out in place of these.
    pub fn try_to_place(
        &mut self,
        metric: &Metric,
        state: &mut State,
        draft: &mut Draft,
        random: &mut Random,
        ruin: &Ruin,
        recreate: &mut Recreate,
    ) {
        let Self { now, after_move, waits, leg_scale } = self;
        let among = if random.chance(UNPLACED_SEED_CHANCE) { &*now } else { &state.targets };
        let seed = among[random.below(among.len())];
        let extent = if random.chance(SINGLES_CHANCE) { Extent::SINGLES } else { Extent::STRINGS };
        ruin.start_draft(state, draft, random, seed, extent);
        draft.removed.extend(&*now);
        recreate.order(&mut draft.removed, random);
        after_move.clear();
        let below_any_penalty = recreate.penalty().least() / 2.0;
        while let Some(target) = draft.removed.pop() {
            if recreate
                .put_back(state, draft, random, target, ELSEWHERE, below_any_penalty)
                .is_none()
            {
                after_move.push(target);
            }
        }
        let price = |&node: &Node| {
            metric.problem.service[node as usize]
                + *leg_scale * (1.0 + PRICE_PER_WAIT * waits[node as usize] as f64)
        };
        let prices = after_move.iter().map(price).sum::<f64>() - now.iter().map(price).sum::<f64>();
        let allowance = match after_move.is_empty() {
            true => f64::INFINITY,
            false => -TEMPERATURE * *leg_scale * random.unit().ln(),
        };
        let is_accepted = |draft: &Draft| {
            draft.delta(metric, state, recreate.penalty()) + prices < allowance
                && draft.routes().iter().all(Route::is_feasible)
        };
        if is_accepted(draft) && (!draft.settle(metric, state) || is_accepted(draft)) {
            draft.commit(state);
            std::mem::swap(now, after_move);
            for &node in now.iter() {
                state.slot_of[node as usize] = ELSEWHERE;
            }
        }
        for &node in now.iter() {
            waits[node as usize] += 1;
        }
    }
}
