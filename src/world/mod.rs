//! Where one may fly: the local plane, the ground, the zones, and the path between two places.

mod airspace;
mod area;
mod band;
mod frame;
mod heights;
mod horizon;
mod keep_out;
mod landscape;
mod leash;
mod obstacles;
mod path;
mod profile;
mod roadmap;
mod rules;
mod sight;
mod slopes;
mod stairs;
mod structures;
mod surface;
mod turns;

#[cfg(test)]
mod tests;

pub use airspace::{Airspace, Anchor};
pub use area::{Area, Outline, Point, bounding_box, coord, is_anticlockwise};
pub use band::{Detail, HEIGHT_ERROR_M, Span};
pub use frame::LocalFrame;
pub use horizon::Horizon;
pub use keep_out::{KeepOut, Thing};
pub use landscape::{BareSubject, Ground, Landscape, Layer, Level, Rotor, Structure, WireSpan};
pub use leash::Leash;
pub use path::{Path, PathPoint, slope_meets_crossing};
pub use rules::{NEIGHBOUR_M, Pace, PathRules, TRACKING_ERROR_M, TRANSIT_TOLERANCE_M};
pub use sight::Sight;
pub use slopes::Rates;
pub use structures::Structures;
pub use surface::{Lattice, Surface, Tile};
