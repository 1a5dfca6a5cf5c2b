//! How an aircraft comes home early: along waypoints, or by a straight Return.

mod charge;
mod findings;
mod outlay;
mod retrace;
mod shadows;
mod straight;
mod vicinity;
mod way_items;
mod ways;

#[cfg(test)]
mod tests;

pub use charge::least_charge;
pub use findings::{Finding, Trouble};
pub use retrace::padding;
pub use straight::{StraightReturns, cone_slope, return_height_m};
pub use way_items::way_items;
pub use ways::ways_home;
