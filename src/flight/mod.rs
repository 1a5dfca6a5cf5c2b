//! Flying a plan, as state machines without ROS, files or a clock of their own.
//!
//! `pilot` flies by velocity commands, and `uplink` through an autopilot's mission. Both keep
//! their account in a `Ledger`, ask one guard whether the battery gets them home, and ask for new
//! plans through a `Replanner`. `dispatch` hands a job's sorties to several of them.

mod assignment;
mod battery;
mod course;
pub mod dispatch;
mod event;
mod gauge;
mod guard;
mod itinerary;
mod ledger;
mod odometry;
pub mod offboard;
pub mod pilot;
mod replanner;
pub mod uplink;

pub use assignment::{Assignment, Briefing};
pub use battery::{Packs, Scale};
pub use course::Course;
pub use event::{Event, EventKind};
pub use itinerary::{Itinerary, Leg, Stage, Stop};
pub use ledger::Ledger;
pub use odometry::{Hindrance, Odometry};
pub use replanner::{Replan, Replanner};
