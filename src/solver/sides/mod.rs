//! Searches routes and the sides of aimed shots together. `docs/algorithm.md` describes it.
//!
//! The `chooser` finds the best sides for a given order, and the `search` anneals the orders.

mod chooser;
mod search;

#[cfg(test)]
mod tests;

pub use chooser::Chooser;
pub use search::{SideSearch, SidedPlan};
