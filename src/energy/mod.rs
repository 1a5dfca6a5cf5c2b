//! What flying costs, in metres of still-air cruise, and the solver's problem built from that.

mod estimate;
mod legs;
mod motion;
mod navigator;
mod price;
mod routing;
mod shot;
mod sides;
mod style;
mod unservable;

#[cfg(test)]
mod tests;

pub use estimate::Estimates;
pub use navigator::{HOME, Navigator, Place, Stop};
pub use price::{EnergyModel, Spend, turn_hold_s};
pub use routing::{Routing, full_budget};
pub use shot::{Framing, Pass, Shift};
pub use sides::Sides;
