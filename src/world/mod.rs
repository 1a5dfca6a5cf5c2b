//! Where one may fly: the local plane, the zones, and the path between two places.

mod airspace;
mod area;
mod frame;
mod obstacles;
mod path;
mod roadmap;
mod turns;

#[cfg(test)]
mod tests;

pub use airspace::{Airspace, Anchor, NEIGHBOUR_M, PathRules, TRANSIT_TOLERANCE_M};
pub use area::{Area, Outline, Point, coord, is_anticlockwise};
pub use frame::LocalFrame;
pub use path::Path;
