//! Films the most that is worth most, when there is not enough for everything.
//!
//! This is the team orienteering problem. The `search` anneals a `draft`: a move is a `ruin`, and a
//! `fill` from the targets that are left out. `docs/algorithm.md` describes it.

mod draft;
mod fill;
mod problem;
mod ruin;
mod search;

#[cfg(test)]
mod tests;

pub use problem::{Allowance, Prizes};
pub use search::{collect, trimmed};
