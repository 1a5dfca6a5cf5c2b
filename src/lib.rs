//! Plans the sorties of a drone that must film many targets on limited batteries and storage.
//!
//! Describe a [`Site`] and a [`Uav`], or [`read_input`] from a file; validate them into a
//! [`Scenario`]; then [`plan`]. Every plan has passed [`check`]. For a [`Crew`] that drives from site to site,
//! [`Input::job_scenario`] and [`plan_job`] give a [`Job`].
//!
//! ```
//! use sortie_planner::{Options, Scenario, Site, Target, Uav, plan};
//!
//! let targets = vec![Target::new("mast", [900.0, 0.0], 60.0), Target::new("tank", [-900.0, 0.0], 60.0)];
//! let scenario = Scenario::new(&Site::local([0.0, 0.0], targets), &Uav::new(5000.0, 10.0))?;
//! let outcome = plan(&scenario, &Options::default())?;
//! assert_eq!(outcome.plan.sorties.len(), 2);
//! assert_eq!(outcome.plan.sorties[0].target_ids, ["mast"]);
//! # Ok::<(), sortie_planner::Error>(())
//! ```

mod budgeting;
mod cli;
mod energy;
mod error;
/// What the ROS nodes are made of, apart from ROS. Not part of the API.
#[doc(hidden)]
pub mod flight;
/// Likewise: the nodes' progress files are among the formats.
#[doc(hidden)]
pub mod formats;
#[cfg(any(fuzzing, test))]
#[doc(hidden)]
pub mod fuzzing;
mod job;
mod limits;
mod mission;
mod model;
mod options;
mod planning;
mod report;
#[cfg(feature = "ros")]
mod ros;
/// Likewise.
#[doc(hidden)]
pub mod sim;
mod solver;
mod world;

pub use error::{Error, ErrorKind, Result};
pub use formats::read::{
    Input, ReadOptions, read_input, read_input_with, read_launch_sites, read_terrain, read_uav,
    read_wires, read_zones,
};
pub use formats::write::{write_job, write_outputs};
pub use formats::{read_job, read_plan};
pub use job::{
    JobImprovement, JobOutcome, JobScenario, check_job, plan_job, plan_job_with_progress,
};
pub use mission::{Verdict, check};
pub use model::{
    Altitude, Autopilot, Coordinates, Crew, Datum, Job, JobCharge, JobFlight, JobPart, JobSavings,
    LaunchPlace, LaunchSite, Plan, Scenario, Shape, Shot, Site, Skipped, Sortie, Target, Terrain,
    Uav, WayHome, Waypoint, WaypointKind, Wire, Zone,
};
pub use options::Options;
pub use planning::{Outcome, plan, plan_with_progress};
pub use solver::{Algorithm, Cancel, ClassicOptions, Improvement, Objective, StopReason};

/// The entry points of this package's own programs. Not part of the API.
#[doc(hidden)]
pub mod programs {
    pub use crate::cli::main as sortie;
    #[cfg(feature = "ros")]
    pub use crate::ros::programs::*;
}
