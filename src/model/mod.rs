//! What the user asks for, and what the user gets.
//!
//! A [`Site`] and a [`Uav`] hold what was given. [`Scenario::new`] validates them, so that later
//! stages can trust a [`Scenario`].

mod aircraft;
mod autopilot;
mod locator;
pub mod mavlink;
mod plan;
mod range;
mod scenario;
mod settings;
mod site;
mod uav;
mod warnings;

pub use aircraft::Aircraft;
pub use autopilot::{Autopilot, Timing};
pub use locator::Locator;
pub use plan::{ENERGY_MODEL, PLAN_FORMAT_VERSION, Plan, Skipped, Sortie, Waypoint, WaypointKind};
pub use range::Range;
pub use scenario::{Scenario, Start, Visit};
pub use settings::{Departure, PlanSettings, Setting};
pub use site::{Coordinates, Shape, Site, Target, Zone};
pub use uav::{DEFAULT_CRUISE_SPEED_MPS, Uav, power};
pub use warnings::LEAST_REAL_HOVER_FACTOR;
