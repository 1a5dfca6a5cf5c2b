//! Joins a target to a near one by cutting two legs: 2-opt within a route, and a tail swap between two.
//!
//! Removing strings seldom turns a long stretch round, or trades whole tails. These moves do, and most
//! are judged from four legs alone.

use super::draft::Draft;
use super::metric::{Metric, Stop};
use super::neighbours::Neighbours;
use super::penalty::Penalty;
use super::route::Route;
use super::state::{ELSEWHERE, State};
use crate::solver::{DEPOT, Node, Usage};

const NEAR_TARGETS: usize = 10;
/// A move that changes the travel by less than this share of its legs only turns or renames routes.
const LEAST_CHANGE: f32 = 1e-5;

/// The leg that ends at `position` of the route in `slot`.
#[derive(Clone, Copy)]
struct Cut<'a> {
    slot: u32,
    route: &'a Route,
    position: usize,
}

impl<'a> Cut<'a> {
    /// The leg after a target, or the one before it.
    #[inline]
    fn beside(state: &'a State, target: Node, is_after: bool) -> Self {
        let slot = state.slot_of[target as usize];
        let position = state.position_of[target as usize] as usize + usize::from(is_after);
        Self { slot, route: &state.routes[slot as usize], position }
    }

    /// The last stop of the head, and the first of the tail.
    #[inline]
    fn ends(&self) -> [&'a Stop; 2] {
        [&self.route.stops[self.position - 1], &self.route.stops[self.position]]
    }

    /// What the head and the tail use, without the leg between them.
    #[inline]
    fn parts(&self, state: &State) -> [Usage; 2] {
        let mut head = self.route.budget.at_start();
        if self.position > 1 {
            [head.cost, head.load] =
                state.used_after[self.ends()[0].node() as usize].map(f64::from);
        }
        let mut tail = self.route.usage - head;
        tail.cost -= f64::from(self.ends()[1].leg);
        [head, tail]
    }
}

/// Two cuts, and how their ends are joined again.
#[derive(Clone, Copy)]
struct Move<'a> {
    cuts: [Cut<'a>; 2],
    /// Head to head and tail to tail, which turns two parts round. Otherwise each head gets the other's tail.
    turns: bool,
}

impl Move<'_> {
    /// The one in the first cut's route comes first.
    #[inline]
    fn new_legs(&self, leg: impl Fn(&Stop, &Stop) -> f32) -> [f32; 2] {
        let [[a_head, a_tail], [b_head, b_tail]] = [self.cuts[0].ends(), self.cuts[1].ends()];
        if self.turns {
            [leg(a_head, b_head), leg(a_tail, b_tail)]
        } else {
            [leg(a_head, b_tail), leg(b_head, a_tail)]
        }
    }

    #[inline]
    fn is_possible(&self) -> bool {
        let [a, b] = self.cuts;
        if a.slot == b.slot {
            self.turns && a.position.abs_diff(b.position) > 1
        } else {
            !self.turns || (a.route.origin() == DEPOT && b.route.origin() == DEPOT)
        }
    }
}

pub struct Rejoin<'a> {
    metric: &'a Metric<'a>,
    neighbours: &'a Neighbours,
    /// Buffers for the two new routes.
    orders: [Vec<Node>; 2],
}

impl<'a> Rejoin<'a> {
    pub fn new(metric: &'a Metric<'a>, neighbours: &'a Neighbours) -> Self {
        Self { metric, neighbours, orders: Default::default() }
    }

    /// Seeks a move that replaces the leg after `seed`, or the one before it, and adds less than `allowance`.
    /// Returns whether the draft now holds one.
    pub fn draft_move(
        &mut self,
        state: &State,
        draft: &mut Draft,
        penalty: &Penalty,
        (seed, is_after): (Node, bool),
        allowance: f64,
    ) -> bool {
        let (metric, own) = (self.metric, Cut::beside(state, seed, is_after));
        for &near in self.neighbours.of(seed).iter().take(NEAR_TARGETS) {
            let joining = metric.least_leg(&metric.stop(seed), &metric.stop(near));
            if f64::from(joining - own.ends()[1].leg) > allowance {
                break;
            }
            if state.slot_of[near as usize] == ELSEWHERE {
                continue;
            }
            for turns in [true, false] {
                let candidate =
                    Move { cuts: [own, Cut::beside(state, near, is_after == turns)], turns };
                if candidate.is_possible()
                    && self.is_promising(state, &candidate, penalty, allowance)
                {
                    self.write(state, draft, &candidate);
                    return draft.delta(metric, state, penalty) < allowance;
                }
            }
        }
        false
    }

    /// By an estimate, which is exact where legs cost the same both ways.
    #[inline]
    fn is_promising(
        &self,
        state: &State,
        candidate: &Move,
        penalty: &Penalty,
        allowance: f64,
    ) -> bool {
        let (metric, [a, b]) = (self.metric, candidate.cuts);
        let mut legs = candidate.new_legs(|from, to| metric.least_leg(from, to));
        let mut replaced = a.ends()[1].leg + b.ends()[1].leg;
        if f64::from(legs[0] + legs[1] - replaced) >= allowance {
            return false;
        }
        if metric.is_priced() {
            // What the wind adds one way round a closed route, it also adds the other way round.
            legs = candidate.new_legs(|from, to| metric.mean_leg(from, to));
            replaced = [a, b].iter().map(|cut| metric.mean_leg(cut.ends()[0], cut.ends()[1])).sum();
        }
        let added = legs[0] + legs[1] - replaced;
        if f64::from(added) >= allowance || added.abs() <= LEAST_CHANGE * replaced {
            return false;
        }
        if a.slot == b.slot {
            return true;
        }
        let ([a_head, a_tail], [b_head, b_tail]) = (a.parts(state), b.parts(state));
        let (mut first, mut second) = (a_head + b_tail, b_head + a_tail);
        if candidate.turns {
            let overhead = a.route.budget.at_start();
            (first, second) = (a_head + b_head - overhead, a_tail + b_tail + overhead);
        }
        first.cost += f64::from(legs[0]);
        second.cost += f64::from(legs[1]);
        let excess = |usage: Usage, route: &Route| {
            penalty.of(usage, &route.budget) - penalty.of(route.usage, &route.budget)
        };
        f64::from(added) + excess(first, a.route) + excess(second, b.route) < allowance
    }

    fn write(&mut self, state: &State, draft: &mut Draft, candidate: &Move) {
        let ([a, b], [first, second]) = (candidate.cuts, &mut self.orders);
        draft.clear();
        first.clear();
        first.extend(a.route.targets());
        if a.slot == b.slot {
            first[a.position.min(b.position) - 1..a.position.max(b.position) - 1].reverse();
        } else {
            second.clear();
            second.extend(b.route.targets());
            let (a_tail, b_head) = (a.position - 1..first.len(), ..b.position - 1);
            if candidate.turns {
                first.extend(second[b_head].iter().rev());
                second.splice(b_head, first.drain(a_tail).rev());
            } else {
                first.extend(second.drain(b_head.end..));
                second.extend(first.drain(a_tail));
            }
            let index = draft.open(state, b.slot);
            draft.route_mut(index).rebuild(self.metric, b.route.origin(), second);
        }
        let index = draft.open(state, a.slot);
        draft.route_mut(index).rebuild(self.metric, a.route.origin(), first);
    }
}
