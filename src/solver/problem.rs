//! The routing problem as bare numbers.
//!
//! Node 0 is the depot and nodes `1..=n` are the targets. If the first sortie starts away from
//! the depot, that place is node `n + 1`. Costs are metres of still-air cruise; loads are seconds
//! of video.

use std::ops::RangeInclusive;

use super::node::{DEPOT, Node, Routes, distance};
use super::priced::PricedLegs;
use super::usage::{Budget, Usage};

/// What it costs to go from one node to another.
pub enum Legs {
    Euclidean,
    /// Euclidean, to the nearest integer.
    Rounded,
    /// At least the straight distance. They may be asymmetric, and break the triangle inequality.
    Priced(PricedLegs),
}

pub struct Problem {
    /// Where each node is. The distance between two is their leg, or else a lower bound on it.
    pub points: Vec<[f64; 2]>,
    pub legs: Legs,
    /// The cost of staying at each node.
    pub service: Vec<f64>,
    pub load: Vec<f64>,
    /// The mission items of each stay.
    pub items: Vec<f64>,
    pub budget: Budget,
    /// What is left to a sortie that is already under way.
    pub underway: Option<Budget>,
}

impl Problem {
    pub fn target_count(&self) -> usize {
        self.points.len() - 1 - usize::from(self.underway.is_some())
    }

    pub fn targets(&self) -> RangeInclusive<Node> {
        1..=self.target_count() as Node
    }

    /// Whether a route costs the same in both directions.
    pub fn is_symmetric(&self) -> bool {
        match &self.legs {
            Legs::Euclidean | Legs::Rounded => true,
            Legs::Priced(legs) => legs.is_symmetric(),
        }
    }

    #[inline]
    pub fn leg(&self, from: Node, to: Node) -> f64 {
        self.travel(from, to).cost
    }

    /// No leg costs less. Unlike a priced leg, this is always quick to work out.
    #[inline]
    pub fn least_leg(&self, from: Node, to: Node) -> f64 {
        let length = distance(self.points[from as usize], self.points[to as usize]);
        if matches!(self.legs, Legs::Rounded) { (length + 0.5) as i64 as f64 } else { length }
    }

    #[inline]
    pub fn travel(&self, from: Node, to: Node) -> Usage {
        match &self.legs {
            Legs::Priced(legs) => {
                let (cost, items) = legs.get(from, to);
                Usage { cost, load: 0.0, items: items.into() }
            }
            _ => Usage { cost: self.least_leg(from, to), ..Usage::default() },
        }
    }

    /// Nothing at the depot.
    #[inline]
    pub fn stay(&self, node: Node) -> Usage {
        let node = node as usize;
        Usage { cost: self.service[node], load: self.load[node], items: self.items[node] }
    }

    /// The node at which route `index` of a solution starts.
    pub fn origin(&self, index: usize) -> Node {
        if index == 0 && self.underway.is_some() { self.points.len() as Node - 1 } else { DEPOT }
    }

    pub fn budget_from(&self, origin: Node) -> Budget {
        self.underway.filter(|_| origin != DEPOT).unwrap_or(self.budget)
    }

    pub fn usage(&self, origin: Node, route: &[Node]) -> Usage {
        if route.is_empty() && origin == DEPOT {
            return Usage::default();
        }
        let (mut usage, mut at) = (self.budget_from(origin).at_start(), origin);
        for &node in route.iter().chain(&[DEPOT]) {
            usage = usage + self.travel(at, node) + self.stay(node);
            at = node;
        }
        usage
    }

    pub fn fits(&self, origin: Node, route: &[Node]) -> bool {
        self.budget_from(origin).allows(self.usage(origin, route))
    }

    /// How far the targets of a route lie from a node, in a straight line.
    pub fn mean_distance(&self, route: &[Node], node: Node) -> f64 {
        let apart =
            |&other: &Node| distance(self.points[other as usize], self.points[node as usize]);
        route.iter().map(apart).sum::<f64>() / route.len().max(1) as f64
    }

    pub fn cost(&self, routes: &[Vec<Node>]) -> f64 {
        let costs =
            routes.iter().enumerate().map(|(i, route)| self.usage(self.origin(i), route).cost);
        costs.fold(0.0, |sum, cost| sum + cost)
    }

    /// Drops the empty routes that are not a sortie under way.
    pub fn without_empty(&self, routes: impl IntoIterator<Item = Vec<Node>>) -> Routes {
        let flown = |(i, route): &(usize, Vec<Node>)| !route.is_empty() || self.origin(*i) != DEPOT;
        routes.into_iter().enumerate().filter(flown).map(|(_, route)| route).collect()
    }

    /// Cuts a sequence of targets into sorties, starting a new one whenever the next does not fit.
    pub fn split_in_order(&self, order: impl IntoIterator<Item = Node>, routes: &mut Routes) {
        let mut open = OpenRoute::new(self, self.origin(routes.len()), &[]);
        for node in order {
            if !open.try_push(node) {
                routes.push(open.nodes);
                open = OpenRoute::new(self, DEPOT, &[node]);
            }
        }
        routes.push(open.nodes);
        *routes = self.without_empty(std::mem::take(routes));
    }
}

/// A route that grows at its end.
pub struct OpenRoute<'a> {
    problem: &'a Problem,
    budget: Budget,
    /// Without the leg home.
    spent: Usage,
    pub last: Node,
    pub nodes: Vec<Node>,
}

impl<'a> OpenRoute<'a> {
    pub fn new(problem: &'a Problem, origin: Node, nodes: &[Node]) -> Self {
        let budget = problem.budget_from(origin);
        let spent = budget.at_start();
        let mut route = Self { problem, budget, spent, last: origin, nodes: Vec::new() };
        for &node in nodes.iter() {
            route.push(node);
        }
        route
    }

    fn spent_with(&self, node: Node) -> Usage {
        self.spent + self.problem.travel(self.last, node) + self.problem.stay(node)
    }

    fn push(&mut self, node: Node) {
        self.spent = self.spent_with(node);
        self.last = node;
        self.nodes.push(node);
    }

    /// Appends the target if the sortie can still get home.
    pub fn try_push(&mut self, node: Node) -> bool {
        let fits = self.budget.allows(self.spent_with(node) + self.problem.travel(node, DEPOT));
        if fits {
            self.push(node);
        }
        fits
    }
}
