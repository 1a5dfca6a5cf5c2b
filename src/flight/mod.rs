//! Flying a plan: a state machine without ROS, files or a clock of its own.
//!
//! A [`Pilot`] is stepped with the time and the latest [`Odometry`] and battery level. It answers
//! with a [`Command`], and leaves [`Event`]s, changed [`Progress`] and requests to [`Replan`] for its caller.

mod battery;
mod bridge_progress;
mod course;
mod guidance;
mod pilot;
mod progress;
mod replan;
mod sortie;
mod types;

#[cfg(test)]
mod tests;

pub use battery::Scale;
pub use bridge_progress::{BridgeProgress, Briefing, Mark};
pub use course::Course;
pub use pilot::Pilot;
pub use progress::{Progress, Status};
pub use types::{Command, Ending, Event, EventKind, Limits, Odometry, Replan};
