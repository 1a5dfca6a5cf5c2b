//! A memory of good plans that differ from one another, whose routes are recombined.

use crate::solver::random::Random;
use crate::solver::{DEPOT, Node, Objective, Problem, Routes, Score};

/// How often a promising plan with a sortie fewer is the first parent.
const LEAN_PARENT_CHANCE: f64 = 0.8;

struct Entry {
    score: Score,
    routes: Routes,
    /// For each target, the nodes before and after it, the smaller first.
    links: Vec<[Node; 2]>,
}

pub struct Memory {
    capacity: usize,
    objective: Objective,
    entries: Vec<Entry>,
}

impl Memory {
    pub fn new(capacity: usize, objective: Objective) -> Self {
        Self { capacity, objective, entries: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// A plan competes with any that is nearly the same; otherwise, once the memory is full, with the worst.
    /// `alike` is the share of targets with other neighbours below which two plans are nearly the same.
    pub fn remember(&mut self, problem: &Problem, score: Score, routes: Routes, alike: f64) {
        let mut links = vec![[DEPOT; 2]; problem.points.len()];
        for route in &routes {
            for (i, &node) in route.iter().enumerate() {
                let before = if i == 0 { DEPOT } else { route[i - 1] };
                let after = route.get(i + 1).copied().unwrap_or(DEPOT);
                links[node as usize] = [before.min(after), before.max(after)];
            }
        }
        let differences =
            |entry: &Entry| entry.links.iter().zip(&links).filter(|(a, b)| a != b).count();
        let is_alike = |entry: &Entry| {
            entry.score.sorties == score.sorties
                && differences(entry) as f64 <= alike * problem.target_count() as f64
        };
        if self
            .entries
            .iter()
            .any(|entry| is_alike(entry) && !score.beats(entry.score, self.objective))
        {
            return;
        }
        self.entries.retain(|entry| !is_alike(entry));
        let rank = self
            .entries
            .iter()
            .take_while(|entry| !score.beats(entry.score, self.objective))
            .count();
        self.entries.insert(rank, Entry { score, routes, links });
        if self.entries.len() > self.capacity {
            // A few plans with fewer sorties than the best are kept, however dear. Their routes are
            // fuller, so they need more iterations to become good.
            let is_lean = |entry: &Entry| entry.score.sorties < self.entries[0].score.sorties;
            let spare_lean = self.entries.iter().filter(|entry| is_lean(entry)).count()
                <= self.capacity.div_ceil(3);
            let worst = self.entries.iter().rposition(|entry| !(spare_lean && is_lean(entry)));
            self.entries.remove(worst.unwrap_or(self.capacity));
        }
    }

    /// Two different plans, the first more often a good one. Needs two in the memory.
    pub fn parents(&self, random: &mut Random) -> [&Routes; 2] {
        let count = self.entries.len();
        let first = random.below(count).min(random.below(count));
        // A plan with a sortie fewer is harder to improve, so a promising one gets most of the tries.
        let sorties = self.entries[0].score.sorties;
        let lean = self.entries.iter().position(|entry| entry.score.sorties < sorties);
        let first = lean
            .filter(|&rank| 3 * rank < 2 * count && random.chance(LEAN_PARENT_CHANCE))
            .unwrap_or(first);
        let second = (first + 1 + random.below(count - 1)) % count;
        [first, second].map(|index| &self.entries[index].routes)
    }
}
