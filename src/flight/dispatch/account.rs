//! All that a restart of the dispatcher must know.

use std::collections::HashSet;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Account {
    /// The job's targets. Empty once it is finished.
    pub takes: Vec<Take>,
    pub filmed: Vec<String>,
    /// The last that each aircraft was given.
    pub orders: Vec<Order>,
}

/// A target, and what tells whether another job films it in the same way.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Take {
    pub target_id: String,
    pub description: String,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Order {
    /// The aircraft's name.
    pub aircraft: String,
    pub order_id: String,
    /// The aircraft may be in the air with it, or may yet take off.
    pub is_open: bool,
    pub is_recalled: bool,
    /// It is of an earlier goal. Its aircraft still reports what it filmed, which must not count again.
    pub is_settled: bool,
}

impl Account {
    /// What an unfinished job has filmed still counts, where the targets are the same.
    pub fn begin(&mut self, takes: Vec<Take>, forgets_filmed: bool) {
        let earlier: HashSet<&Take> = self.takes.iter().collect();
        let same: HashSet<&String> = takes
            .iter()
            .filter(|take| earlier.contains(take))
            .map(|take| &take.target_id)
            .collect();
        self.filmed.retain(|id| !forgets_filmed && same.contains(id));
        self.takes = takes;
        for order in &mut self.orders {
            order.is_settled = true;
        }
    }

    /// The orders stay, since they tell which aircraft hold a used battery and card.
    pub fn finish(&mut self) {
        self.begin(Vec::new(), true);
    }

    pub fn order_of(&self, aircraft: &str) -> Option<&Order> {
        self.orders.iter().find(|order| order.aircraft == aircraft)
    }

    pub(super) fn order_mut(&mut self, aircraft: &str) -> Option<&mut Order> {
        self.orders.iter_mut().find(|order| order.aircraft == aircraft)
    }

    pub fn has_open_order(&self) -> bool {
        self.orders.iter().any(|order| order.is_open)
    }

    /// The job's targets that are not filmed.
    pub fn remaining(&self) -> Vec<String> {
        let filmed: HashSet<&String> = self.filmed.iter().collect();
        let ids = self.takes.iter().map(|take| &take.target_id);
        ids.filter(|id| !filmed.contains(id)).cloned().collect()
    }
}
