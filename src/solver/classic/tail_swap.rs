//! Steps 2 and 4: the best exchange of two routes' tails that is not tabu.

use std::collections::HashMap;

use crate::solver::Usage;
use crate::solver::{DEPOT, Node, Problem, Routes, StopRule};

type Edge = (Node, Node);

pub struct TabuList {
    tenure: u64,
    listed_until: HashMap<Edge, u64>,
}

impl TabuList {
    pub fn new(tenure: u64) -> Self {
        Self { tenure, listed_until: HashMap::new() }
    }

    pub fn list(&mut self, (a, b): Edge, iteration: u64) {
        self.listed_until.insert((a.min(b), a.max(b)), iteration.saturating_add(self.tenure));
    }

    /// A move is tabu only when both edges that it adds are listed.
    pub fn forbids(&self, added: [Edge; 2], iteration: u64) -> bool {
        added.iter().all(|&(a, b)| {
            self.listed_until.get(&(a.min(b), a.max(b))).is_some_and(|&until| iteration <= until)
        })
    }
}

/// A route cut at one edge: what is spent before the edge and after it.
#[derive(Clone, Copy)]
struct Cut {
    edge: Edge,
    leg: f64,
    head: Usage,
    tail: Usage,
}

fn cuts(problem: &Problem, origin: Node, route: &[Node]) -> Vec<Cut> {
    let whole = problem.usage(origin, route);
    let mut head = problem.budget_from(origin).at_start();
    let mut from = origin;
    let cut_before = |&to: &Node| {
        let leg = problem.travel(from, to);
        let tail = if to == DEPOT { Usage::default() } else { whole - head - leg };
        let cut = Cut { edge: (from, to), leg: leg.cost, head, tail };
        head = head + leg + problem.stay(to);
        from = to;
        cut
    };
    route.iter().chain(&[DEPOT]).map(cut_before).collect()
}

pub struct TailSwap {
    /// Each route's slot and the length of the head that it keeps.
    cuts: [(usize, usize); 2],
    removed: [Edge; 2],
    pub delta: f64,
}

impl TailSwap {
    fn swapped(&self, routes: &Routes) -> [Vec<Node>; 2] {
        let [(a, i), (b, j)] = self.cuts;
        [[&routes[a][..i], &routes[b][j..]].concat(), [&routes[b][..j], &routes[a][i..]].concat()]
    }

    pub fn apply(&self, routes: &mut Routes, tabu: &mut TabuList, iteration: u64) {
        let [(a, _), (b, _)] = self.cuts;
        [routes[a], routes[b]] = self.swapped(routes);
        for &edge in &self.removed {
            tabu.list(edge, iteration);
        }
    }
}

/// The best feasible move, even if it worsens the plan.
pub fn best_tail_swap(
    problem: &Problem,
    routes: &Routes,
    tabu: &TabuList,
    iteration: u64,
    stop: &StopRule,
) -> Option<TailSwap> {
    let all_cuts: Vec<Vec<Cut>> = routes
        .iter()
        .enumerate()
        .map(|(slot, route)| cuts(problem, problem.origin(slot), route))
        .collect();
    let overhead_of =
        |edge: Edge| if edge == (DEPOT, DEPOT) { 0.0 } else { problem.budget.overhead };
    let mut best: Option<TailSwap> = None;
    for (a, cuts_a) in all_cuts.iter().enumerate() {
        let budget_a = problem.budget_from(problem.origin(a));
        for (i, cut_a) in cuts_a.iter().enumerate() {
            if stop.interrupted().is_some() {
                return None;
            }
            for (b, cuts_b) in all_cuts.iter().enumerate().skip(a + 1) {
                for (j, cut_b) in cuts_b.iter().enumerate() {
                    let removed = [cut_a.edge, cut_b.edge];
                    if cut_a.edge.0 == cut_b.edge.0 || cut_a.edge.1 == cut_b.edge.1 {
                        continue; // Both cuts are at the depot, so nothing would change.
                    }
                    let added = [(cut_a.edge.0, cut_b.edge.1), (cut_b.edge.0, cut_a.edge.1)];
                    let legs = added.map(|(from, to)| problem.leg(from, to));
                    let overheads = overhead_of(added[0]) + overhead_of(added[1])
                        - overhead_of(removed[0])
                        - overhead_of(removed[1]);
                    let delta = legs[0] + legs[1] - cut_a.leg - cut_b.leg + overheads;
                    let joined = |front: &Cut, back: &Cut| {
                        front.head + problem.travel(front.edge.0, back.edge.1) + back.tail
                    };
                    if best.as_ref().is_none_or(|best| delta < best.delta - 1e-9)
                        && budget_a.allows(joined(cut_a, cut_b))
                        && problem.budget.allows(joined(cut_b, cut_a))
                        && !tabu.forbids(added, iteration)
                    {
                        best = Some(TailSwap { cuts: [(a, i), (b, j)], removed, delta });
                    }
                }
            }
        }
    }
    best
}
