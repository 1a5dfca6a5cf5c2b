//! First plans.

use std::collections::VecDeque;

use rayon::prelude::*;

use super::neighbours::Neighbours;
use crate::solver::Usage;
use crate::solver::{DEPOT, Node, Problem, Routes, StopRule, curve_order};

pub const SAVINGS_NEIGHBOURS: usize = 40;
/// The clock is looked at after the savings of this many targets, and after sorting this many savings.
const TARGETS_AT_ONCE: usize = 256;
const SORTED_AT_ONCE: usize = 100_000;

/// Follows a space-filling curve. Poor, but ready at once for any size.
pub fn along_curve(problem: &Problem) -> Routes {
    let targets = &problem.points[1..=problem.target_count()];
    let order = curve_order(targets).into_iter().map(|index| index as Node + 1);
    let mut routes = Routes::new();
    problem.split_in_order(order, &mut routes);
    routes
}

/// The savings method of Clarke and Wright (1964), over pairs of neighbours only.
/// `None` if the search was interrupted meanwhile.
pub fn by_savings(problem: &Problem, neighbours: &Neighbours, stop: &StopRule) -> Option<Routes> {
    let mut chains = Chains::new(problem);
    let targets: Vec<Node> = problem.targets().collect();
    let savings_of = |targets: &[Node]| {
        let pairs = targets.iter().flat_map(|&from| {
            neighbours.of(from).iter().take(SAVINGS_NEIGHBOURS).map(move |&to| (from, to))
        });
        let savings = pairs
            .filter(|(from, to)| !chains.reversible || from < to)
            .map(|(from, to)| (chains.saving(from, to).cost as f32, from, to));
        stop.interrupted().is_none().then(|| savings.collect::<Vec<_>>())
    };
    let mut savings =
        targets.par_chunks(TARGETS_AT_ONCE).map(savings_of).collect::<Option<Vec<_>>>()?.concat();
    // Sorted in slices, largest savings first, so that a stop is noticed on the largest problems.
    let by_saving = |a: &(f32, Node, Node), b: &(f32, Node, Node)| b.0.total_cmp(&a.0);
    let mut pending = vec![&mut savings[..]];
    while let Some(slice) = pending.pop() {
        if slice.len() > SORTED_AT_ONCE {
            slice.select_nth_unstable_by(slice.len() / 2, by_saving);
            let (larger, smaller) = slice.split_at_mut(slice.len() / 2);
            pending.extend([smaller, larger]);
        } else {
            slice.sort_unstable_by(by_saving);
            for &(_, from, to) in slice.iter().filter(|saving| saving.0 >= 0.0) {
                chains.try_join(from, to);
            }
        }
        if !pending.is_empty() && stop.interrupted().is_some() {
            return None;
        }
    }
    let underway = problem.underway.map(|_| Vec::new());
    Some(problem.without_empty(underway.into_iter().chain(chains.nodes.into_iter().map(Vec::from))))
}

/// Routes being joined end to end, each kept under the index of one of its targets.
struct Chains<'a> {
    problem: &'a Problem,
    reversible: bool,
    chain_of: Vec<usize>,
    nodes: Vec<VecDeque<Node>>,
    usage: Vec<Usage>,
    /// By node: the leg from the depot, and the leg back.
    depot_legs: Vec<[Usage; 2]>,
}

impl<'a> Chains<'a> {
    fn new(problem: &'a Problem) -> Self {
        let alone = |node: Node| if node == DEPOT { Vec::new() } else { vec![node] };
        let all = || 0..=problem.target_count() as Node;
        Self {
            problem,
            reversible: problem.is_symmetric(),
            chain_of: all().map(|node| node as usize).collect(),
            nodes: all().map(|node| alone(node).into()).collect(),
            usage: all().map(|node| problem.usage(DEPOT, &alone(node))).collect(),
            depot_legs: all()
                .map(|node| [problem.travel(DEPOT, node), problem.travel(node, DEPOT)])
                .collect(),
        }
    }

    fn saving(&self, from: Node, to: Node) -> Usage {
        let problem = self.problem;
        self.depot_legs[from as usize][1] + self.depot_legs[to as usize][0]
            - problem.travel(from, to)
            + problem.budget.at_start()
    }

    fn try_join(&mut self, from: Node, to: Node) {
        let (a, b) = (self.chain_of[from as usize], self.chain_of[to as usize]);
        let is_front = |chain: usize, node: Node| self.nodes[chain].front() == Some(&node);
        let is_back = |chain: usize, node: Node| self.nodes[chain].back() == Some(&node);
        let (turn_a, turn_b) = (!is_back(a, from), !is_front(b, to));
        if a == b
            || (turn_a && !(self.reversible && is_front(a, from)))
            || (turn_b && !(self.reversible && is_back(b, to)))
        {
            return;
        }
        let usage = self.usage[a] + self.usage[b] - self.saving(from, to);
        if !self.problem.budget.allows(usage) {
            return;
        }
        // The shorter chain moves, link first, onto the matching end of the longer.
        let ((kept, at_back), (moved, from_front)) = if self.nodes[a].len() >= self.nodes[b].len() {
            ((a, !turn_a), (b, !turn_b))
        } else {
            ((b, turn_b), (a, turn_a))
        };
        let mut nodes = std::mem::take(&mut self.nodes[moved]);
        while let Some(node) = if from_front { nodes.pop_front() } else { nodes.pop_back() } {
            self.chain_of[node as usize] = kept;
            if at_back {
                self.nodes[kept].push_back(node)
            } else {
                self.nodes[kept].push_front(node)
            }
        }
        self.usage[kept] = usage;
    }
}
