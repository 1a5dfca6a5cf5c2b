//! Flying a plan through an autopilot's mission, one sortie at a time.
//!
//! A [`Session`] hears [`Report`]s and is stepped with the time. It leaves [`Order`]s for the
//! autopilot, a [`Status`], events and a changed [`Job`] for its caller.

mod aboard;
mod advice;
mod air;
mod fleet;
mod ground;
mod homing;
mod job;
mod messages;
mod moving;
mod session;
mod tally;
mod telemetry;

#[cfg(test)]
mod tests;

pub use job::Job;
pub use messages::{
    Fault, Fix, Heartbeat, MissionState, Mode, Order, Report, State, Status, Stream,
};
pub use session::{Policy, Session};
