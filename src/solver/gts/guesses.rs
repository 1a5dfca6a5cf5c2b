//! Which legs one thread knows at their true price, and what it takes the others to cost.
//!
//! Over hills, pricing a long leg takes as long as ten moves, and few long legs are ever flown. So a
//! leg is guessed until it has been in a move that looked good. Each thread keeps its own record, so that
//! its search does not depend on what the others have priced.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::construct::SAVINGS_NEIGHBOURS;
use super::neighbours::Neighbours;
use crate::solver::{DEPOT, Node, PricedLegs, Problem};

/// A node's row fills one cache line. Pairs that share a bit become known together, which costs only time.
const WORDS_PER_NODE: usize = 8;
/// The markup is measured on up to this many legs.
const SAMPLED_LEGS: usize = 100;
/// Only this share of them are cheaper than their guess, since a guess that is too high can hide a leg for good.
const CHEAP_SHARE: f64 = 1.0 / 3.0;
const MOST_MARKUP: f64 = 1.25;

pub struct Guesses {
    /// One bit for both directions of a pair. The words are atomic only so that a shared reference may set them.
    known: Vec<AtomicU64>,
    /// A guess is this many times the least that the leg can cost.
    pub markup: f32,
}

impl Guesses {
    /// The legs that the first plan has priced are known: those of the depot, and those between neighbours.
    pub fn new(problem: &Problem, legs: &PricedLegs, neighbours: &Neighbours) -> Self {
        let guesses = Self {
            known: bytemuck::zeroed_vec(problem.points.len() * WORDS_PER_NODE),
            markup: markup(problem, legs, neighbours) as f32,
        };
        for target in problem.targets() {
            guesses.learn(DEPOT, target);
            for &near in neighbours.of(target).iter().take(SAVINGS_NEIGHBOURS) {
                guesses.learn(target, near);
            }
        }
        guesses
    }

    #[inline(always)]
    pub fn knows(&self, from: Node, to: Node) -> bool {
        let (word, bit) = self.place(from, to);
        word.load(Relaxed) & bit != 0
    }

    #[inline(always)]
    pub fn learn(&self, from: Node, to: Node) {
        let (word, bit) = self.place(from, to);
        word.store(word.load(Relaxed) | bit, Relaxed);
    }

    #[inline(always)]
    fn place(&self, from: Node, to: Node) -> (&AtomicU64, u64) {
        let (low, high) = (from.min(to) as usize, from.max(to) as usize);
        (&self.known[high * WORDS_PER_NODE + low / 64 % WORDS_PER_NODE], 1 << (low % 64))
    }
}

/// Measured on the longest of the known legs between targets, which are most like those to be guessed.
fn markup(problem: &Problem, legs: &PricedLegs, neighbours: &Neighbours) -> f64 {
    let mut markups = Vec::new();
    for target in problem.targets().step_by(problem.target_count().div_ceil(SAMPLED_LEGS)) {
        let Some(&far) = neighbours.of(target).iter().take(SAVINGS_NEIGHBOURS).next_back() else {
            continue;
        };
        let least: f64 = legs.least_both_ways(target, far).iter().sum();
        if least > 0.0 {
            markups.push((legs.get(target, far).0 + legs.get(far, target).0) / least);
        }
    }
    markups.sort_by(f64::total_cmp);
    let cheap = markups.get((CHEAP_SHARE * markups.len() as f64) as usize);
    cheap.map_or(1.0, |markup| markup.min(MOST_MARKUP))
}
