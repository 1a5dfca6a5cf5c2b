//! A job: launch sites, their order, and an ordinary plan from each.
//!
//! A [`JobScenario`] holds the whole work, and cuts out the site of any one pad. `candidates` finds
//! the pads, and `numbers` prices them roughly for the search. `parts` plans each chosen pad exactly,
//! and hands back what does not fit. `timetable` says when each sortie flies.

mod candidates;
mod check;
mod numbers;
mod parts;
mod plane;
mod planning;
mod scenario;
mod timetable;
mod vicinity;
mod warnings;

pub use check::{check_job, require_valid_day};
pub use planning::{JobImprovement, JobOutcome, plan_job, plan_job_with_progress};
pub use scenario::{JobScenario, TerrainSource};
