//! A simulated aircraft. It shares no formula with the planner's energy model, so the two can disagree.

mod airframe;
mod firmware;
mod link;
mod logbook;
mod power;
mod quirks;

pub use airframe::PointMass;
pub use firmware::Firmware;
pub use link::Link;
pub use logbook::{Logbook, Recording};
pub use power::Battery;
pub use quirks::{Instruments, Quirks};
