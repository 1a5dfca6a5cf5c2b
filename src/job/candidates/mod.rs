//! The places that a crew could launch from.
//!
//! `given` takes them from the user's points, roads and areas, and `proposed` finds more near the
//! targets. A `region` at a time, each is tested against the ground and the zones.

mod collect;
mod given;
mod proposed;
mod reach;
mod region;

pub use collect::Candidates;
pub use reach::{greatest_reach_m, usual_reach_m};
pub use region::{Region, Surveyed, Unfit, slope_deg};
