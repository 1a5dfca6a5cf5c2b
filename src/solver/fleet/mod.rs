//! Shares the targets of one place among several aircraft, for the earliest finish.
//! `docs/algorithm.md` describes it.
//!
//! A `day` says when given sorties can fly, with the crew's `packs`, and apart where their `outline`s
//! meet. `start` makes the first rosters. The `search` anneals a `draft` of one: a move is a `ruin`
//! and a `recreate`, or a new `border`, and the `judge` values the day that results. `bound` says what no roster can beat.

mod border;
mod bound;
mod day;
mod draft;
mod judge;
mod outline;
mod packs;
mod pads;
mod problem;
mod recreate;
mod ruin;
mod search;
mod shed;
mod start;
mod tree;

#[cfg(test)]
mod tests;

pub use bound::{Bound, LeastStay};
pub use day::{Day, Flight};
pub use outline::Outline;
pub use packs::Equipment;
pub use pads::Apron;
pub use problem::{FleetProblem, FleetTarget, Limits, Pace, Roster};
pub use search::FleetSearch;
pub use start::{from_docks, from_one_place};
