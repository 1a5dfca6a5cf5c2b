//! What the user asks for, and what the user gets.
//!
//! A [`Site`] and a [`Uav`] hold what was given. [`Scenario::new`] validates them, so that later
//! stages can trust a [`Scenario`].

mod aim;
mod aircraft;
mod autopilot;
mod camera;
mod concern;
mod crew;
mod datum;
pub mod dji;
mod done;
mod edges;
pub mod geodesy;
mod job;
mod layers;
mod locator;
pub mod mavlink;
mod names;
mod plan;
mod range;
mod reach;
mod scenario;
mod settings;
pub mod shot;
mod site;
mod structure;
mod terrain;
mod uav;
mod visit;
mod warnings;
mod wires;

pub use aim::{Aim, AimLevel};
pub use aircraft::{Aircraft, CRITICAL_FRACTION};
pub use autopilot::{Autopilot, Timing};
pub use camera::Camera;
pub use concern::{Concern, Warnings};
pub use crew::{Crew, DEFAULT_SWAP_MIN, LaunchPlace, LaunchSite, Routine};
pub use datum::Datum;
pub use edges::Redrawer;
pub use job::{JOB_FORMAT_VERSION, Job, JobCharge, JobFlight, JobPart, JobSavings};
pub use locator::{Locator, degrees as checked_degrees, is_printable};
pub use names::number_repeats;
pub use plan::{
    ENERGY_MODEL, PLAN_FORMAT_VERSION, Plan, Skipped, Sortie, WayHome, Waypoint, WaypointKind,
    is_zero,
};
pub use range::Range;
pub use reach::Reach;
pub use scenario::{DEFAULT_MAX_HEIGHT_M, Scenario, Start};
pub use settings::{Departure, PlanSettings, Setting};
pub use shot::Shot;
pub use site::{Altitude, Coordinates, Shape, Site, Target, Wire, Zone};
pub use structure::{ASSUMED_TOWER_HEIGHT_M, MOST_DIAMETER_PER_HEIGHT};
pub use terrain::Terrain;
pub use uav::{DEFAULT_CRUISE_SPEED_MPS, Uav, power};
pub use visit::{DEFAULT_SIDES, Visit, worths};
pub use warnings::LEAST_REAL_HOVER_FACTOR;
pub use wires::lines_of;
