//! From an order of targets to a plan with waypoints, and the check that every plan must pass.

mod build;
mod cautions;
mod check;
mod commands;
pub mod dji;
pub mod dji_limits;
pub mod fence;
pub mod home;
pub mod items;
mod likely_wires;
pub mod parameters;
mod pictures;
mod sides;
mod sight;

#[cfg(test)]
pub mod tests;

pub use build::{add_ways_home, build_plan, build_plan_with};
pub use cautions::cautions;
pub use check::{Verdict, check, require_valid};
pub use sides::merge_by_sides;
