//! Picks the target round which a move begins, mostly where the plan looks worst.

use super::metric::Metric;
use super::neighbours::Neighbours;
use super::state::State;
use crate::solver::random::Random;
use crate::solver::{Node, Part, Settings};

const OVERFULL_CHANCE: f64 = 0.1;

pub struct Seeds {
    /// By node: the leg to its nearest neighbour, which no plan can do better than.
    shortest_leg: Vec<f32>,
    heeds_saturation: bool,
    heeds_legs: bool,
}

impl Seeds {
    pub fn new(metric: &Metric, neighbours: &Neighbours, settings: &Settings) -> Self {
        let shortest = |node: Node| {
            let nearest = neighbours.of(node).first();
            nearest.map_or(0.0, |&other| metric.least_leg(&metric.stop(node), &metric.stop(other)))
        };
        Self {
            shortest_leg: [0.0].into_iter().chain(metric.problem.targets().map(shortest)).collect(),
            heeds_saturation: settings.uses(Part::Saturation),
            heeds_legs: settings.uses(Part::Focus),
        }
    }

    /// Often a target of an overfull route, so that those are soon mended. Otherwise the worse placed of any two.
    pub fn pick(&self, state: &State, random: &mut Random) -> Node {
        if !state.overfull.is_empty() && self.heeds_saturation && random.chance(OVERFULL_CHANCE) {
            let route = &state.routes[state.overfull[random.below(state.overfull.len())] as usize];
            if route.len() > 0 {
                return route.stops[1 + random.below(route.len())].node();
            }
        }
        let [first, second] = [(); 2].map(|()| state.targets[random.below(state.targets.len())]);
        if self.heeds_legs && self.waste(state, second) > self.waste(state, first) {
            second
        } else {
            first
        }
    }

    /// How much longer the target's longer leg is than it need be. Legs at the depot are long in any plan.
    fn waste(&self, state: &State, target: Node) -> f32 {
        let route = &state.routes[state.slot_of[target as usize] as usize];
        let position = state.position_of[target as usize] as usize;
        let inward = if position > 1 { route.stops[position].leg } else { 0.0 };
        let onward = if position < route.len() { route.stops[position + 1].leg } else { 0.0 };
        inward.max(onward) - self.shortest_leg[target as usize]
    }
}
