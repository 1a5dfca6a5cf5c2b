//! The cheapest sides for a given order of targets, by dynamic programming.

use std::collections::HashMap;

use crate::solver::Usage;
use crate::solver::graph::Graph;

/// A side is given up for another only if that gains more than this.
const LEAST_GAIN: f64 = 1e-6;
/// The prices are forgotten when there are this many, which bounds the memory.
const MOST_PRICES: usize = 2_000_000;
const STEPS_PER_LEAST: usize = 25;
const STEPS_PER_LOOKUP: usize = 40;

/// Remembers the legs that it has had priced.
pub struct Chooser<'a> {
    pub graph: &'a dyn Graph,
    /// About the nanoseconds that it has taken, counted so that a run repeats.
    pub steps: usize,
    legs: HashMap<(u32, u32), Usage>,
}

/// The cheapest way to one side of a stop.
#[derive(Clone, Copy)]
struct Way {
    vertex: usize,
    cost: f64,
    /// An index into the ways to the stop before.
    before: usize,
}

impl<'a> Chooser<'a> {
    pub fn new(graph: &'a dyn Graph) -> Self {
        Self { graph, steps: 0, legs: HashMap::new() }
    }

    pub fn leg(&mut self, from: usize, to: usize) -> Usage {
        if self.legs.len() >= MOST_PRICES {
            self.legs.clear();
        }
        self.steps += STEPS_PER_LOOKUP;
        *self.legs.entry((from as u32, to as u32)).or_insert_with(|| {
            self.steps += self.graph.steps_per_price();
            self.graph.between(from, to)
        })
    }

    pub fn least(&mut self, from: usize, to: usize) -> f64 {
        self.steps += STEPS_PER_LEAST;
        self.graph.least_between(from, to)
    }

    /// Of the legs between these vertices, and of their stays.
    pub fn usage(&mut self, stops: &[usize]) -> Usage {
        let mut usage = Usage::default();
        for pair in stops.windows(2) {
            usage = usage + self.leg(pair[0], pair[1]) + self.graph.stay_at(pair[1]);
        }
        usage
    }

    /// `stops` runs from a sortie's start to the depot. Only the nodes that `is_free` accepts change sides.
    pub fn choose(&mut self, stops: &mut [usize], is_free: impl Fn(usize) -> bool) {
        let mut layers = vec![vec![Way { vertex: stops[0], cost: 0.0, before: 0 }]];
        for &stop in &stops[1..] {
            let node = self.graph.node_of(stop);
            let sides =
                if is_free(node as usize) { self.graph.sides_of(node) } else { stop..stop + 1 };
            let earlier = &layers[layers.len() - 1];
            let ways = sides.map(|side| self.cheapest_way(earlier, side)).collect();
            layers.push(ways);
        }
        if layers[layers.len() - 1][0].cost.is_infinite() {
            return;
        }
        let mut index = 0;
        for (stop, ways) in stops.iter_mut().zip(&layers).rev() {
            (*stop, index) = (ways[index].vertex, ways[index].before);
        }
    }

    /// Tries the likeliest of the earlier ways first, so that few legs need their true price.
    fn cheapest_way(&mut self, earlier: &[Way], vertex: usize) -> Way {
        let mut bounds = Vec::with_capacity(earlier.len());
        for (index, way) in earlier.iter().enumerate() {
            bounds.push((way.cost + self.least(way.vertex, vertex), index));
        }
        bounds.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut best = Way { vertex, cost: f64::INFINITY, before: 0 };
        for (bound, before) in bounds {
            if bound >= best.cost - LEAST_GAIN {
                break;
            }
            let cost = earlier[before].cost + self.leg(earlier[before].vertex, vertex).cost;
            if cost < best.cost - LEAST_GAIN {
                best = Way { vertex, cost, before };
            }
        }
        Way { cost: best.cost + self.graph.stay_at(vertex).cost, ..best }
    }
}
