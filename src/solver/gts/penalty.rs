//! The price of overfilling a route, which lets the search cross infeasible plans.

use super::route::Route;
use crate::solver::Usage;
use crate::solver::{Budget, Problem};

/// The share of iterations that should end within each limit, at the start of a cooling and at its end.
const FEASIBLE_SHARES: [f64; 2] = [0.6, 0.8];
/// How fast a price follows a miss of that share.
const ADAPTATION_RATE: f64 = 0.4;
/// At first, a metre of excess costs this many metres.
const INITIAL_COST_PRICE: f64 = 5.0;
/// At first, an average target's load costs this many typical legs.
const INITIAL_LOAD_PRICE: f64 = 10.0;
/// The least excess that is charged, as a share of a typical leg or an average target's load.
const STEP_SHARE: f64 = 0.02;
/// Multiples of the initial price: the range within which it adapts, and two fixed settings.
const PRICE_RANGE: [f64; 2] = [1e-2, 1e4];
const PROHIBITIVE: f64 = 1e6;
const LENIENT: f64 = 0.2;
/// A mission item too many is charged as this many steps of battery.
const STEPS_PER_ITEM: f64 = 20.0;

/// The price of one resource. It rises while that resource is mostly overdrawn, and falls otherwise.
#[derive(Clone, Copy, Debug)]
pub struct Price {
    per_unit: f64,
    /// Added to any excess. Otherwise a tiny excess would cost too little for the search to remove it.
    step: f64,
    initial: f64,
}

impl Price {
    fn new(per_unit: f64, step: f64) -> Self {
        Self { per_unit, step, initial: per_unit }
    }

    #[inline]
    pub fn of(&self, excess: f64) -> f64 {
        // Two minima in place of a branch, which would be mispredicted half the time.
        let excess = if excess > 0.0 { excess } else { 0.0 };
        let steep = excess * 1e12;
        self.per_unit * (excess + if steep < self.step { steep } else { self.step })
    }

    /// The largest excess that costs no more than this.
    #[inline]
    pub fn excess_for(&self, price: f64) -> f64 {
        // A hair more, so that a target that fits exactly survives single precision.
        (price / self.per_unit - self.step).max(1e-3 * self.step)
    }

    fn adapt(&mut self, wanted_share: f64, feasible_share: f64) {
        let factor = 1.0 + ADAPTATION_RATE * (wanted_share - feasible_share);
        self.per_unit = (self.per_unit * factor)
            .clamp(self.initial * PRICE_RANGE[0], self.initial * PRICE_RANGE[1]);
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Penalty {
    pub cost: Price,
    pub load: Price,
    adapts: bool,
}

impl Penalty {
    /// `leg_scale` is the cost of a typical leg between targets.
    pub fn new(problem: &Problem, leg_scale: f64) -> Self {
        let mean_load =
            (problem.load.iter().sum::<f64>() / problem.target_count() as f64).max(1e-9);
        Self {
            cost: Price::new(INITIAL_COST_PRICE, STEP_SHARE * leg_scale),
            load: Price::new(INITIAL_LOAD_PRICE * leg_scale / mean_load, STEP_SHARE * mean_load),
            adapts: true,
        }
    }

    /// A fixed price so high that no move pays it. With many routes, or little time, some route
    /// would otherwise nearly always be overfull, and good plans would pass unseen.
    pub fn prohibitive(mut self) -> Self {
        for price in [&mut self.cost, &mut self.load] {
            price.per_unit = price.initial * PROHIBITIVE;
        }
        Self { adapts: false, ..self }
    }

    /// Prices low enough for overfull routes to trade targets freely.
    pub fn lenient(mut self) -> Self {
        if self.adapts {
            self.cost.per_unit = LENIENT * self.cost.initial;
            self.load.per_unit = LENIENT * self.load.initial;
        }
        self
    }

    /// The least that any excess costs.
    pub fn least(&self) -> f64 {
        (self.cost.per_unit * self.cost.step).min(self.load.per_unit * self.load.step)
    }

    /// Takes the shares of recent iterations in which each resource was within its limit,
    /// and how far the cooling has come.
    pub fn adapt(&mut self, within_cost: f64, within_load: f64, cooled: f64) {
        let [first, last] = FEASIBLE_SHARES;
        let wanted = first + (last - first) * cooled.clamp(0.0, 1.0);
        if self.adapts {
            self.cost.adapt(wanted, within_cost);
            self.load.adapt(wanted, within_load);
        }
    }

    #[inline]
    pub fn of(&self, usage: Usage, budget: &Budget) -> f64 {
        // Items seldom bind, so they go by the battery's price.
        let items = if usage.items > budget.items {
            self.cost.of(STEPS_PER_ITEM * self.cost.step * (usage.items - budget.items))
        } else {
            0.0
        };
        self.cost.of(usage.cost - budget.cost) + self.load.of(usage.load - budget.load) + items
    }

    /// What the search minimises: the route's cost and the price of its excess.
    #[inline]
    pub fn value(&self, route: &Route) -> f64 {
        if route.is_flown() { route.usage.cost + self.of(route.usage, &route.budget) } else { 0.0 }
    }
}
