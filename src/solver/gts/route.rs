//! A route laid out for scanning: its stops side by side, each with its place and its leg.
//!
//! Edits keep the cost up to date in single precision. [`Route::recost`] makes it exact, and only
//! exact figures ever decide whether a plan is feasible or best.

use std::ops::Range;

use super::metric::{Metric, Stop};
use crate::solver::{Budget, DEPOT, Node, Usage};

/// Enough to fill the last group of four stops in a scan.
const PADDING: [Stop; 3] = [Stop::PADDING; 3];

#[derive(Clone, Debug)]
pub struct Route {
    /// The origin, the targets at positions `1..=len`, the depot, and padding.
    pub stops: Vec<Stop>,
    /// The overhead counts even while the route is empty.
    pub usage: Usage,
    pub budget: Budget,
}

impl Route {
    pub fn new(metric: &Metric, origin: Node, targets: &[Node]) -> Self {
        let mut route =
            Self { stops: Vec::new(), usage: Usage::default(), budget: metric.problem.budget };
        route.rebuild(metric, origin, targets);
        route
    }

    /// Like `new`, without allocating.
    pub fn rebuild(&mut self, metric: &Metric, origin: Node, targets: &[Node]) {
        self.stops.clear();
        self.stops
            .extend([origin].iter().chain(targets).chain(&[DEPOT]).map(|&node| metric.stop(node)));
        self.stops.extend(PADDING);
        self.budget = metric.problem.budget_from(origin);
        self.recost(metric);
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.stops.clone_from(&other.stops);
        (self.usage, self.budget) = (other.usage, other.budget);
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.stops.len() - 2 - PADDING.len()
    }

    pub fn origin(&self) -> Node {
        self.stops[0].node()
    }

    /// A sortie under way is flown even with no targets.
    #[inline]
    pub fn is_flown(&self) -> bool {
        self.len() > 0 || self.origin() != DEPOT
    }

    pub fn is_feasible(&self) -> bool {
        !self.is_flown() || self.budget.allows(self.usage)
    }

    /// The share in use of whichever resource is fuller.
    pub fn saturation(&self) -> f64 {
        (self.usage.cost / self.budget.cost).max(self.usage.load / self.budget.load)
    }

    pub fn targets(&self) -> impl DoubleEndedIterator<Item = Node> + Clone + '_ {
        self.stops[1..=self.len()].iter().map(Stop::node)
    }

    /// The stops from the origin to the depot.
    pub fn unpadded(&self) -> &[Stop] {
        &self.stops[..self.len() + 2]
    }

    pub fn position_of(&self, target: Node) -> Option<usize> {
        self.stops.iter().position(|stop| stop.node() == target)
    }

    pub fn recost(&mut self, metric: &Metric) {
        let problem = metric.problem;
        self.usage = self.budget.at_start();
        let (mut from, end) = (self.origin(), self.len() + 1);
        for stop in &mut self.stops[1..=end] {
            let leg = problem.travel(from, stop.node());
            stop.set_leg((leg.cost as f32, leg.items as u32));
            self.usage = self.usage + leg + problem.stay(stop.node());
            from = stop.node();
        }
        metric.learn(self.unpadded());
    }

    /// Moves the targets at these positions into `removed`.
    pub fn remove(&mut self, metric: &Metric, positions: Range<usize>, removed: &mut Vec<Node>) {
        let mut leg_items = 0;
        for stop in &self.stops[positions.clone()] {
            self.usage = self.usage - metric.problem.stay(stop.node());
            self.usage.cost -= f64::from(stop.leg);
            leg_items += stop.leg_items();
            removed.push(stop.node());
        }
        let gap = positions.start;
        self.stops.drain(positions);
        let (after, (cost, items)) =
            (self.stops[gap], metric.leg(&self.stops[gap - 1], &self.stops[gap]));
        self.stops[gap].set_leg((cost, items));
        self.usage.cost += f64::from(cost - after.leg);
        self.usage.items += f64::from(items as i32 - (leg_items + after.leg_items()) as i32);
    }

    /// Puts the target before the stop now at `position`.
    #[inline]
    pub fn insert(&mut self, metric: &Metric, position: usize, target: Node) {
        let (mut stop, after) = (metric.stop(target), self.stops[position]);
        let (inward, onward) =
            (metric.leg(&self.stops[position - 1], &stop), metric.leg(&stop, &after));
        stop.set_leg(inward);
        self.stops[position].set_leg(onward);
        self.usage = self.usage + metric.problem.stay(target);
        self.usage.cost += f64::from(inward.0 + onward.0 - after.leg);
        self.usage.items += f64::from((inward.1 + onward.1) as i32 - after.leg_items() as i32);
        self.stops.insert(position, stop);
    }
}
