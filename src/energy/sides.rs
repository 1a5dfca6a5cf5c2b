//! Every side of each shot at some places, as the solver's graph.

use std::ops::Range;

use nalgebra::{Point2, Vector2};
use rayon::prelude::*;

use super::navigator::{Navigator, Place, Stop};
use super::price::Spend;
use crate::model::Scenario;
use crate::solver::{Budget, Graph, Node, Usage};
use crate::world::NEIGHBOUR_M;

/// About the nanoseconds that pricing a leg takes in open air, and what zones and a landscape add.
const PRICE_STEPS: usize = 800;
const ZONE_PRICE_STEPS: usize = 5_000;
const PRICE_STEPS_PER_ZONE: usize = 500;
const LANDSCAPE_PRICE_STEPS: usize = 25_000;

struct Side {
    node: Node,
    stop: Stop,
    stay: Usage,
    entry: Point2<f64>,
    exit: Point2<f64>,
    /// The least that the way down from the transit height adds to a leg, and the way up.
    arriving_m: f64,
    leaving_m: f64,
}

pub struct Sides<'a> {
    navigator: &'a Navigator,
    sides: Vec<Side>,
    /// By node, and one more.
    firsts: Vec<usize>,
    budget: Budget,
    underway: Option<Budget>,
    headwind: Vector2<f64>,
    long_ramps_m: f64,
    /// Where legs are rounded, one may be this much shorter than it is.
    rounding_m: f64,
    steps_per_price: usize,
}

fn usage(spend: Spend) -> Usage {
    Usage { cost: spend.energy_m, load: spend.storage_s, items: spend.items.into() }
}

impl<'a> Sides<'a> {
    /// `places` has the navigator's place for each node. `None` if one of them is forbidden.
    pub fn new(
        scenario: &Scenario,
        navigator: &'a Navigator,
        places: &[usize],
        budget: Budget,
        underway: Option<Budget>,
    ) -> Option<Self> {
        let of_node =
            |(node, &place): (usize, &usize)| sides_at(scenario, navigator, node as Node, place);
        let by_node: Vec<Vec<Side>> =
            places.par_iter().enumerate().map(of_node).collect::<Option<_>>()?;
        let (mut sides, mut firsts) = (Vec::new(), vec![0]);
        for own in by_node {
            sides.extend(own);
            firsts.push(sides.len());
        }
        let mut steps_per_price = PRICE_STEPS;
        if !scenario.areas.is_empty() {
            steps_per_price += ZONE_PRICE_STEPS + PRICE_STEPS_PER_ZONE * scenario.areas.len();
        }
        if !scenario.landscape.is_plain() {
            steps_per_price += LANDSCAPE_PRICE_STEPS;
        }
        Some(Self {
            navigator,
            sides,
            firsts,
            budget,
            underway,
            headwind: navigator.model.least_for_headwind(),
            long_ramps_m: navigator.model.least_for_ramps_m(super::legs::LONG_LEG_M),
            rounding_m: rounding_m(scenario, navigator),
            steps_per_price,
        })
    }

    pub fn stop(&self, vertex: usize) -> &Stop {
        &self.sides[vertex].stop
    }
}

/// Each piece of a path is rounded, so only a straight leg has a limit on what it loses.
fn rounding_m(scenario: &Scenario, navigator: &Navigator) -> f64 {
    if !scenario.round_legs {
        0.0
    } else if super::legs::are_straight(scenario, navigator) {
        0.5
    } else {
        f64::INFINITY
    }
}

fn sides_at(
    scenario: &Scenario,
    navigator: &Navigator,
    node: Node,
    place: usize,
) -> Option<Vec<Side>> {
    let mut stops = vec![navigator.stop(place)?.clone()];
    let visit = Place::of(scenario, place).visit();
    if stops[0].framing().is_some() {
        stops.extend(navigator.other_stops(scenario, place));
    }
    let model = &navigator.model;
    let side = |stop: Stop| Side {
        node,
        stay: visit
            .map_or(Usage::default(), |visit| usage(model.price_shot(visit, stop.framing()))),
        entry: stop.entry().at.xy(),
        exit: stop.exit().at.xy(),
        arriving_m: model.least_for_vertical_m(stop.entry().aloft, stop.entry().at),
        leaving_m: model.least_for_vertical_m(stop.exit().at, stop.exit().aloft),
        stop,
    };
    Some(stops.into_iter().map(side).collect())
}

impl Graph for Sides<'_> {
    fn vertex_count(&self) -> usize {
        self.sides.len()
    }

    fn node_of(&self, vertex: usize) -> Node {
        self.sides[vertex].node
    }

    fn sides_of(&self, node: Node) -> Range<usize> {
        self.firsts[node as usize]..self.firsts[node as usize + 1]
    }

    fn stay_at(&self, vertex: usize) -> Usage {
        self.sides[vertex].stay
    }

    fn between(&self, from: usize, to: usize) -> Usage {
        if from == to {
            return Usage::default();
        }
        let Some(path) = self.navigator.path_between(self.stop(from).exit(), self.stop(to).entry())
        else {
            return Usage { cost: f64::INFINITY, ..Usage::default() };
        };
        let leg = usage(self.navigator.model.price_path(&path));
        debug_assert!(leg.cost + 1e-6 >= self.least_between(from, to), "{path:?} beats its bound");
        leg
    }

    fn least_between(&self, from: usize, to: usize) -> f64 {
        let (from, to) = (&self.sides[from], &self.sides[to]);
        let step = to.entry - from.exit;
        let length_m = step.norm();
        // What the ramps add rises with the distance and may then fall, and a path may be longer than this.
        let ramps_m = self.navigator.model.least_for_ramps_m(length_m).min(self.long_ramps_m);
        // A close neighbour is reached with no climb.
        let vertical_m = if length_m > NEIGHBOUR_M { from.leaving_m + to.arriving_m } else { 0.0 };
        (length_m + self.headwind.dot(&step).max(0.0) + ramps_m + vertical_m - self.rounding_m)
            .max(0.0)
    }

    fn steps_per_price(&self) -> usize {
        self.steps_per_price
    }

    fn budget(&self) -> Budget {
        self.budget
    }

    fn underway(&self) -> Option<Budget> {
        self.underway
    }
}
