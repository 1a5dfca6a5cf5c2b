//! The search for routes. Numbers only: no files, no ROS, no geography.
//!
//! [`solve`] takes a [`Problem`] in which every target fits a sortie of its own, and always
//! returns feasible [`Routes`], however early it is stopped.

mod bound;
mod classic;
pub mod fleet;
mod graph;
mod gts;
mod incumbent;
mod node;
mod partition;
mod priced;
pub mod prizes;
mod problem;
pub mod proof;
mod random;
mod schedule;
mod settings;
pub mod sides;
pub mod sites;
mod solve;
mod stint;
mod stop;
mod usage;
mod warm_start;

#[cfg(test)]
mod tests;

pub use bound::fewest_sorties_within;
pub use graph::Graph;
use incumbent::Incumbent;
pub use incumbent::{Improvement, Score, tidy_total};
pub use node::{DEPOT, Node, Routes, curve_order};
pub use priced::{PairPrice, PricedLegs};
pub use problem::{Legs, Problem};
pub use schedule::Schedule;
pub use settings::{Algorithm, ClassicOptions, Objective, Part, Settings};
pub use solve::{Solution, mend, solve};
pub use stop::{Cancel, ITERATIONS_PER_S, ProgressMeter, StopReason, StopRule};
pub use usage::{Budget, Usage};
