//! A dense table of arcs, none of which costs more than it truly does.
//!
//! An arc holds its leg and half of the stay at each end, so that a route is the sum of its arcs and
//! reads the same from either end. The depot's stay is the take-off and the landing.

use super::effort::{Effort, Spent};
use crate::solver::graph::Graph;
use crate::solver::{Budget, Usage};

/// This share of the effort may go on the true prices of legs, the shortest first. The others are taken
/// as straight.
const PRICING_SHARE: f64 = 0.35;
const STEPS_PER_ARC: usize = 100;
/// Limits are widened by this share, so that the order of a sum cannot rule a route out.
const ROUNDING: f64 = 1e-9;

pub struct Network {
    /// By vertex. Vertex 0 and target 0 are the depot.
    pub target_of: Vec<usize>,
    /// The targets, and the depot.
    pub node_count: usize,
    /// By vertex.
    pub stays: Vec<Usage>,
    pub budget: Budget,
    /// By the vertex that it leaves, and then the one that it enters. Infinite where there is none.
    arcs: Vec<Usage>,
}

const NO_ARC: Usage = Usage { cost: f64::INFINITY, load: 0.0, items: 0.0 };

impl Network {
    /// No sortie of a better plan costs more than `cost_to_beat`.
    pub fn new(graph: &dyn Graph, cost_to_beat: f64, effort: &mut Effort) -> Result<Self, Spent> {
        let count = graph.vertex_count();
        effort.spend(STEPS_PER_ARC * count * count)?;
        let target_of: Vec<usize> =
            (0..count).map(|vertex| graph.node_of(vertex) as usize).collect();
        let given = graph.budget();
        let mut stays: Vec<Usage> = (0..count).map(|vertex| graph.stay_at(vertex)).collect();
        stays[0] = given.at_start();
        let budget = Budget {
            cost: given.cost.min(cost_to_beat) * (1.0 + ROUNDING) + ROUNDING,
            load: given.load * (1.0 + ROUNDING),
            items: given.items * (1.0 + ROUNDING),
            overhead: given.overhead,
        };
        let node_count = target_of.iter().max().map_or(1, |last| last + 1);
        let arcs = vec![NO_ARC; count * count];
        let mut network = Self { target_of, node_count, stays, budget, arcs };
        network.price_arcs(graph, effort)?;
        Ok(network)
    }

    fn price_arcs(&mut self, graph: &dyn Graph, effort: &mut Effort) -> Result<(), Spent> {
        let (count, mut pairs) = (self.vertex_count(), Vec::new());
        for from in 0..count {
            for to in 0..count {
                if self.target_of[to] == self.target_of[from] {
                    continue;
                }
                let least = graph.least_between(from, to);
                self.set_leg(from, to, Usage { cost: least, ..Usage::default() });
                // Every sortie flies two legs at the depot, however long they are.
                pairs.push((if from == 0 || to == 0 { 0.0 } else { least as f32 }, from, to));
            }
        }
        let steps_each = graph.steps_per_price();
        let affordable = (PRICING_SHARE * effort.left()) as usize / steps_each;
        if pairs.len() > affordable {
            pairs.select_nth_unstable_by(affordable, |a, b| a.0.total_cmp(&b.0));
            pairs.truncate(affordable);
        }
        for (_, from, to) in pairs {
            effort.spend(steps_each)?;
            self.set_leg(from, to, graph.between(from, to));
        }
        Ok(())
    }

    fn set_leg(&mut self, from: usize, to: usize, leg: Usage) {
        let (stays, count) = (self.stays[from] + self.stays[to], self.vertex_count());
        let half =
            Usage { cost: stays.cost / 2.0, load: stays.load / 2.0, items: stays.items / 2.0 };
        let fits = self.budget.allows(leg + stays);
        self.arcs[from * count + to] = if fits { leg + half } else { NO_ARC };
    }

    /// The same with one vertex for each target, whose arcs are the least of those of its sides.
    pub fn merged(&self) -> Self {
        let count = self.node_count;
        let most = Usage { cost: f64::INFINITY, load: f64::INFINITY, items: f64::INFINITY };
        let (mut arcs, mut stays) = (vec![most; count * count], vec![most; count]);
        for (from, &leaves) in self.target_of.iter().enumerate() {
            stays[leaves] = least_of(stays[leaves], self.stays[from]);
            for (to, &enters) in self.target_of.iter().enumerate() {
                let arc = &mut arcs[leaves * count + enters];
                *arc = least_of(*arc, self.arc(from, to));
            }
        }
        Self {
            target_of: (0..count).collect(),
            node_count: count,
            stays,
            budget: self.budget,
            arcs,
        }
    }

    #[inline]
    pub fn vertex_count(&self) -> usize {
        self.target_of.len()
    }

    #[inline]
    pub fn arc(&self, from: usize, to: usize) -> Usage {
        self.arcs[from * self.vertex_count() + to]
    }

    /// Of the route through these vertices.
    pub fn usage(&self, route: &[usize]) -> Usage {
        arcs_of(route).fold(Usage::default(), |sum, (from, to)| sum + self.arc(from, to))
    }

    pub fn is_symmetric(&self) -> bool {
        let count = self.vertex_count();
        (0..count).all(|from| (0..from).all(|to| self.arc(from, to) == self.arc(to, from)))
    }

    /// Whether every plan costs a whole number.
    pub fn has_whole_costs(&self) -> bool {
        let is_whole = |cost: f64| cost.is_infinite() || cost.fract() == 0.0;
        self.stays.iter().all(|stay| stay.cost == 0.0)
            && self.arcs.iter().all(|arc| is_whole(arc.cost))
    }
}

/// Those from the depot and back to it included.
pub fn arcs_of(route: &[usize]) -> impl Iterator<Item = (usize, usize)> {
    let stops = || route.iter().copied();
    [0].into_iter().chain(stops()).zip(stops().chain([0]))
}

fn least_of(a: Usage, b: Usage) -> Usage {
    Usage { cost: a.cost.min(b.cost), load: a.load.min(b.load), items: a.items.min(b.items) }
}
