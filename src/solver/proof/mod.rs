//! A proven lower bound on the cost of any plan. `docs/bounds.md` describes it.
//!
//! The `network` holds the arcs. `flows` gives a first bound from arcs and `capacity` cuts. `generation`
//! raises it with whole routes: the `master` blends those that are known, and `pricing` finds better ones
//! from `labels`, within the `neighbourhoods` and with the tolls of the `triples`. Both use the `simplex`
//! method, count their `effort`, and raise the `floor` only after a complete and exact pricing.

mod capacity;
mod effort;
mod floor;
mod flows;
mod generation;
mod labels;
mod master;
mod neighbourhoods;
mod network;
mod pricing;
mod simplex;
mod triples;

#[cfg(test)]
mod tests;

use super::StopRule;
use super::graph::Graph;
use capacity::Separator;
use effort::{Effort, STEPS_PER_S, Spent};
use floor::Floor;
pub use floor::{is_optimal, sorties_for};
use flows::Flows;
use generation::Generation;
use network::Network;

/// The tables grow with the square of these.
const MOST_TARGETS: usize = 1200;
const MOST_VERTICES: usize = 2000;
/// The first bound takes about this many steps for the cube of the number of targets.
const FLOW_STEPS: f64 = 50.0;
/// The second takes about this many for the cube of the vertices times the targets of a sortie.
const GENERATION_STEPS: f64 = 0.3;
const LEAST_GENERATION_STEPS: f64 = 1e7;
/// If the second bound is to follow, the first adds no more cuts after this share of that.
const FLOW_SHARE: f64 = 0.25;

/// Whether there is any hope of a bound with this effort.
pub fn is_within_reach(targets: usize, effort_s: f64) -> bool {
    let steps = FLOW_STEPS * (targets as f64).powi(3);
    (1..=MOST_TARGETS).contains(&targets) && steps < effort_s * STEPS_PER_S
}

/// No plan costs less than what this returns. `known` is a plan, as vertices, and `cost` is its cost.
/// It takes about `effort_s` at the most, and gives 0 if that is not enough for any bound.
pub fn least_cost(
    graph: &dyn Graph,
    known: &[Vec<usize>],
    cost: f64,
    effort_s: f64,
    stop: &StopRule,
) -> f64 {
    let targets = known.iter().map(Vec::len).sum();
    if cost <= 0.0 || !is_within_reach(targets, effort_s) || graph.vertex_count() > MOST_VERTICES {
        return 0.0;
    }
    let mut effort = Effort::new(effort_s, stop);
    let Ok(network) = Network::new(graph, cost, &mut effort) else { return 0.0 };
    let mut floor = Floor::new(&network, cost);
    // Whenever the effort is spent, the last bound that was completed stands.
    raise(&mut floor, &network, known, &mut effort).ok();
    floor.cost
}

fn raise(
    floor: &mut Floor,
    network: &Network,
    known: &[Vec<usize>],
    effort: &mut Effort,
) -> Result<(), Spent> {
    let merged = network.merged();
    let separator = Separator::new(&merged);
    let per_sortie = (network.node_count - 1) as f64 / known.len() as f64;
    let needed = GENERATION_STEPS * (network.vertex_count() as f64 * per_sortie).powi(3);
    let generates = needed < effort.left();
    let flow_steps =
        if generates { FLOW_SHARE * needed.max(LEAST_GENERATION_STEPS) } else { effort.left() };
    let flows = Flows::solve(&merged, &separator, flow_steps, floor, effort)?;
    if floor.is_reached() || !generates {
        return Ok(());
    }
    Generation::new(network, &merged, &flows, known, floor, effort)?.run(&separator, floor, effort)
}
