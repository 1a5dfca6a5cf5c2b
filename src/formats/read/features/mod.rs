//! One set of rules for what a row or a feature is, whatever its format.
//!
//! A reader makes a [`Feature`] of each, and a [`Collector`] makes targets, the depot and zones of those.

mod collector;
mod faa;
mod feature;
mod launch;
mod lines;
mod marking;
mod register;
mod shapes;
mod targets;

pub use collector::{Axes, Collector, UNMARKED_LINES, UNMARKED_POLYGONS};
pub use faa::PRESSURE_ERROR_M;
pub use feature::{Feature, Geometry, Height, NO_FIGURE, Property};
pub use lines::{leave_towers_standing, wires_of_towers};
pub use marking::Marking;
