//! What a sortie spends, and what it may spend.

use std::ops::{Add, Sub};

/// A limit is widened by this share of itself, and by [`ABSOLUTE_ROUNDING`].
const RELATIVE_ROUNDING: f64 = 1e-12;
const ABSOLUTE_ROUNDING: f64 = 1e-9;

/// What one sortie may spend.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    pub cost: f64,
    pub load: f64,
    /// Room in the autopilot's mission.
    pub items: f64,
    /// Spent whatever the route: take-off and landing.
    pub overhead: f64,
}

impl Budget {
    /// Widens the limits by a rounding error, so that the order of a sum never decides feasibility.
    pub fn new(cost: f64, load: f64, overhead: f64) -> Self {
        let widen = |limit: f64| limit * (1.0 + RELATIVE_ROUNDING) + ABSOLUTE_ROUNDING;
        Self { cost: widen(cost), load: widen(load), items: f64::INFINITY, overhead }
    }

    /// What a sortie has spent before its first leg.
    pub fn at_start(&self) -> Usage {
        Usage { cost: self.overhead, ..Usage::default() }
    }

    pub fn allows(&self, usage: Usage) -> bool {
        usage.cost <= self.cost && usage.load <= self.load && usage.items <= self.items
    }
}

/// What one sortie spends.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Usage {
    pub cost: f64,
    pub load: f64,
    pub items: f64,
}

impl Add for Usage {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self {
            cost: self.cost + other.cost,
            load: self.load + other.load,
            items: self.items + other.items,
        }
    }
}

impl Sub for Usage {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self {
            cost: self.cost - other.cost,
            load: self.load - other.load,
            items: self.items - other.items,
        }
    }
}
