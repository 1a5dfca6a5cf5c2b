//! The best bound so far, and what follows from it.

use super::network::Network;

/// A bound is lowered by this share, which is far more than the rounding errors of its sums.
const SAFETY_SHARE: f64 = 1e-9;
/// A plan within this share of a bound counts as optimal. That is a centimetre in 10 km.
const OPTIMAL_SHARE: f64 = 1e-6;
/// Of a plan's cost: a smaller reduced cost is a rounding error.
const TOLERANCE_SHARE: f64 = 1e-10;

pub fn is_optimal(cost: f64, lower_bound: f64) -> bool {
    cost <= lower_bound * (1.0 + OPTIMAL_SHARE)
}

/// The fewest sorties that have so much battery between them.
pub fn sorties_for(cost: f64, battery: f64) -> usize {
    (cost / battery - 1e-7).ceil() as usize
}

pub struct Floor {
    /// No plan costs less.
    pub cost: f64,
    /// That of a known plan.
    pub cost_to_beat: f64,
    battery: f64,
    has_whole_costs: bool,
}

impl Floor {
    pub fn new(network: &Network, cost_to_beat: f64) -> Self {
        let (battery, has_whole_costs) = (network.budget.cost, network.has_whole_costs());
        Self { cost: 0.0, cost_to_beat, battery, has_whole_costs }
    }

    pub fn raise(&mut self, bound: f64) {
        let mut bound = bound - SAFETY_SHARE * self.cost_to_beat;
        if self.has_whole_costs {
            bound = bound.ceil();
        }
        if bound.is_finite() && bound > self.cost {
            self.cost = bound;
        }
    }

    pub fn is_reached(&self) -> bool {
        is_optimal(self.cost_to_beat, self.cost)
    }

    pub fn fewest_sorties(&self) -> f64 {
        sorties_for(self.cost, self.battery) as f64
    }

    pub fn tolerance(&self) -> f64 {
        TOLERANCE_SHARE * self.cost_to_beat
    }

    /// No price is ever above this.
    pub fn highest_price(&self) -> f64 {
        2.0 * self.battery
    }
}
