//! Finds the routes of least reduced cost, by joining halves that were labelled from each end.

use super::effort::{Effort, Spent};
use super::labels::{LEVELS, Label, Labels, Rules, Step, level_of};
use super::neighbourhoods::Neighbourhoods;
use super::network::Network;
use super::triples::TripleTolls;
use crate::solver::Usage;

/// A search that is not exact tries the arcs to this many targets from each vertex.
const NEAR_TARGETS: usize = 12;
const MOST_ROUTES: usize = 80;
/// A resource of which the known plan's fullest sortie uses less than this share is left out.
const BINDING_SHARE: f64 = 0.8;

/// Only the last proves that no route is cheaper.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Care {
    Quick,
    Near,
    Exact,
}

pub struct Pricing<'a> {
    network: &'a Network,
    /// Each gives the share of a sortie's resource that an arc uses, as a weighted sum.
    weights: [Usage; 2],
    is_symmetric: bool,
}

pub struct Prices<'a> {
    /// By pair of targets: what an arc between them is paid.
    pub of_arcs: Vec<f64>,
    pub tolls: TripleTolls,
    pub neighbourhoods: &'a Neighbourhoods,
}

pub struct Found {
    /// No route that was looked at has a lower reduced cost.
    pub least: f64,
    /// As vertices.
    pub routes: Vec<Vec<usize>>,
}

impl<'a> Pricing<'a> {
    /// Labels keep the two resources that bind the known sorties most. Leaving one out only weakens the bound.
    pub fn new(network: &'a Network, known: &[Vec<usize>]) -> Self {
        let (budget, none) = (network.budget, Usage::default());
        let mut resources = [
            Usage { cost: 1.0 / budget.cost, ..none },
            Usage { load: 1.0 / budget.load, ..none },
            Usage { items: 1.0 / budget.items, ..none },
        ];
        let shares =
            |weight: Usage| known.iter().map(move |route| share(network.usage(route), weight));
        resources.sort_by(|&a, &b| shares(b).sum::<f64>().total_cmp(&shares(a).sum()));
        let binds = shares(resources[1]).any(|share| share >= BINDING_SHARE);
        let weights = [resources[0], if binds { resources[1] } else { none }];
        Self { network, weights, is_symmetric: network.is_symmetric() }
    }

    /// Routes whose reduced cost is below minus `tolerance`.
    pub fn search(
        &self,
        prices: &Prices,
        care: Care,
        tolerance: f64,
        effort: &mut Effort,
    ) -> Result<Found, Spent> {
        let rules = Rules {
            target_of: &self.network.target_of,
            neighbourhoods: prices.neighbourhoods,
            tolls: &prices.tolls,
            is_thorough: care != Care::Quick,
        };
        let steps = self.steps(prices, care, false, effort)?;
        let forward = Labels::grow(&steps, &rules, effort)?;
        // In wind, a route's second half is not the mirror of a first half.
        let mut own_backward = None;
        if !self.is_symmetric {
            own_backward =
                Some(Labels::grow(&self.steps(prices, care, true, effort)?, &rules, effort)?);
        }
        let backward = own_backward.as_ref().unwrap_or(&forward);
        let mut joining =
            Joining { rules: &rules, tails: Vec::new(), ceiling: -tolerance, pairs: Vec::new() };
        joining.tails = backward.settled.iter().map(|labels| Tails::new(labels)).collect();
        for (vertex, heads) in forward.settled.iter().enumerate() {
            for head in heads {
                effort.spend(joining.try_head(vertex, head, &steps[vertex]))?;
            }
        }
        joining.keep_best();
        let mut found = Found { least: -tolerance, routes: Vec::new() };
        for (reduced_cost, head, tail) in &joining.pairs {
            let mut route = forward.way_back(head);
            route.reverse();
            route.extend(backward.way_back(tail));
            if self.is_symmetric && route.first() > route.last() {
                route.reverse();
            }
            found.least = found.least.min(*reduced_cost);
            if !found.routes.contains(&route) {
                found.routes.push(route);
            }
        }
        Ok(found)
    }

    /// By vertex: the arcs that leave it, or for the backward half those that enter it.
    fn steps(
        &self,
        prices: &Prices,
        care: Care,
        is_backward: bool,
        effort: &mut Effort,
    ) -> Result<Vec<Vec<Step>>, Spent> {
        let (network, count) = (self.network, self.network.vertex_count());
        let near = NEAR_TARGETS * count.div_ceil(network.node_count);
        let mut all = Vec::new();
        for (from, &target) in network.target_of.iter().enumerate() {
            effort.spend(20 * count)?;
            let (paid, mut steps) =
                (&prices.of_arcs[target * network.node_count..], Vec::with_capacity(count));
            for (to, &other) in network.target_of.iter().enumerate() {
                let arc = if is_backward { network.arc(to, from) } else { network.arc(from, to) };
                if arc.cost.is_finite() {
                    let uses = self.weights.map(|weight| share(arc, weight));
                    steps.push(Step { to, reduced_cost: arc.cost - paid[other], uses });
                }
            }
            if care != Care::Exact && from != 0 && steps.len() > near + 1 {
                // The first is the arc to the depot, which is always kept.
                steps[1..]
                    .select_nth_unstable_by(near, |a, b| a.reduced_cost.total_cmp(&b.reduced_cost));
                steps.truncate(near + 1);
            }
            all.push(steps);
        }
        Ok(all)
    }
}

fn share(usage: Usage, weight: Usage) -> f64 {
    usage.cost * weight.cost + usage.load * weight.load + usage.items * weight.items
}

/// The second halves at one vertex.
struct Tails<'a> {
    /// By level, the cheapest first.
    levels: Vec<Vec<&'a Label>>,
    /// By level: the least reduced cost there or below.
    least: [f64; LEVELS],
}

impl<'a> Tails<'a> {
    fn new(labels: &'a [Label]) -> Self {
        let mut tails = Self { levels: vec![Vec::new(); LEVELS], least: [f64::INFINITY; LEVELS] };
        for label in labels {
            tails.levels[level_of(label.used[0])].push(label);
        }
        let mut least = f64::INFINITY;
        for (level, labels) in tails.levels.iter().enumerate() {
            least = labels.first().map_or(least, |label| least.min(label.reduced_cost));
            tails.least[level] = least;
        }
        tails
    }
}

struct Joining<'a> {
    rules: &'a Rules<'a>,
    /// By vertex.
    tails: Vec<Tails<'a>>,
    /// A route must have a lower reduced cost to be kept.
    ceiling: f64,
    pairs: Vec<(f64, &'a Label, &'a Label)>,
}

impl<'a> Joining<'a> {
    /// Keeps the best route that begins with this label. Returns the steps that it took.
    fn try_head(&mut self, vertex: usize, head: &'a Label, steps: &[Step]) -> usize {
        let Rules { target_of, neighbourhoods, tolls, .. } = *self.rules;
        let (mut ceiling, mut best, mut work) = (self.ceiling, None, 40 + 6 * steps.len());
        for step in steps {
            let left = [1.0 - head.used[0] - step.uses[0], 1.0 - head.used[1] - step.uses[1]];
            let (tails, so_far) = (&self.tails[step.to], head.reduced_cost + step.reduced_cost);
            // Before the middle, the label was extended along this arc, and is joined from there.
            let is_early = step.to != 0 && head.used[0] + step.uses[0] <= 0.5;
            if is_early || so_far + tails.least[level_of(left[0])] >= ceiling {
                continue;
            }
            let memory = neighbourhoods.carried(target_of[vertex], head.memory, target_of[step.to]);
            for level in (0..=level_of(left[0])).rev() {
                if so_far + tails.least[level] >= ceiling {
                    break;
                }
                work += 12;
                for &tail in &tails.levels[level] {
                    if so_far + tail.reduced_cost >= ceiling {
                        break;
                    }
                    work += 8;
                    if tail.memory & memory == 0
                        && tail.used[0] <= left[0]
                        && tail.used[1] <= left[1]
                    {
                        let whole = so_far
                            + tail.reduced_cost
                            + tolls.sum(head.open_triples & tail.open_triples);
                        if whole < ceiling {
                            (ceiling, best) = (whole, Some(tail));
                        }
                    }
                }
            }
        }
        self.pairs.extend(best.map(|tail| (ceiling, head, tail)));
        if self.pairs.len() >= 2 * MOST_ROUTES {
            self.keep_best();
        }
        work
    }

    fn keep_best(&mut self) {
        self.pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        if let Some(first_dropped) = self.pairs.get(MOST_ROUTES) {
            self.ceiling = first_dropped.0;
            self.pairs.truncate(MOST_ROUTES);
        }
    }
}
