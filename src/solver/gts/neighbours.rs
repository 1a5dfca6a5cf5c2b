//! Each target's nearest targets.

use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::solver::{Node, Problem, StopRule};

/// Neighbours kept for each target; half as many above [`MANY_TARGETS`].
const WIDTH: usize = 64;
const MANY_TARGETS: usize = 5_000;

pub struct Neighbours {
    width: usize,
    nodes: Vec<Node>,
}

impl Neighbours {
    /// `None` if the search was interrupted meanwhile.
    pub fn new(problem: &Problem, stop: &StopRule) -> Option<Self> {
        let count = problem.target_count();
        let width = (count - 1).min(if count > MANY_TARGETS { WIDTH / 2 } else { WIDTH });
        let mut nodes = vec![0; count * width];
        if width == 0 {
            return Some(Self { width, nodes });
        }
        let entry = |node| GeomWithData::new(spread(problem, node), node);
        let tree = RTree::bulk_load(problem.targets().map(entry).collect());
        nodes.par_chunks_mut(width).enumerate().try_for_each(|(i, row)| {
            let node = i as Node + 1;
            let nearest = tree.nearest_neighbor_iter(spread(problem, node)).map(|entry| entry.data);
            for (slot, other) in row.iter_mut().zip(nearest.filter(|&other| other != node)) {
                *slot = other;
            }
            (i % 64 != 63 || stop.interrupted().is_none()).then_some(())
        })?;
        Some(Self { width, nodes })
    }

    /// Nearest first, without the target itself.
    #[inline]
    pub fn of(&self, target: Node) -> &[Node] {
        &self.nodes[(target as usize - 1) * self.width..][..self.width]
    }
}

/// Moves a point by under a millimetre: coincident points would make each query scan them all.
fn spread(problem: &Problem, node: Node) -> [f64; 2] {
    let [x, y] = problem.points[node as usize];
    let offset = |irrational: f64| (f64::from(node) * irrational).fract() * 1e-4;
    [x + offset(0.754_877_666_2), y + offset(0.569_840_291)]
}
