//! Flying a plan by velocity commands.
//!
//! A [`Pilot`] is stepped with the time and the latest odometry and battery level. It answers with
//! a [`Command`], and leaves events, changed [`Progress`] and requests to replan for its caller.

mod air;
mod changes;
mod control;
mod decisions;
mod filming;
mod foresight;
mod ground;
mod guidance;
mod landing;
mod lookout;
mod moving;
mod progress;
mod state;
mod updates;
mod watchdog;

#[cfg(test)]
mod tests;

pub use control::{Command, Ending, Intent, Limits};
pub use progress::{Progress, Status};
pub use state::Pilot;
pub use updates::{Arrival, fingerprint, updated, updated_stop};
