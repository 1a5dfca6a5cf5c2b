//! One set of rules for what a row or a feature is, whatever its format.
//!
//! A reader makes a [`Feature`] of each, and a [`Collector`] makes targets, the depot and zones of those.

mod collector;
mod feature;
mod marking;
mod shapes;

pub use collector::{Axes, Collector, UNMARKED_POLYGONS};
pub use feature::{Feature, Geometry, Height, Property};
pub use marking::Marking;
