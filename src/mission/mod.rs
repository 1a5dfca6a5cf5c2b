//! From an order of targets to a plan with waypoints, and the check that every plan must pass.

mod build;
mod check;
pub mod items;

pub use build::build_plan;
pub use check::{Verdict, check, require_valid};
