//! A job: launch sites, their order, an ordinary plan from each pad, and a timetable.
//!
//! A [`JobScenario`] holds the whole work, and cuts out the site of any one pad. For a crew that is
//! `driving`, `candidates` finds the pads, and `numbers` prices them roughly for the search. `parts` plans
//! each chosen one exactly, and hands back what does not fit. `fleet` shares one place among several
//! aircraft. Each stop is a `station`, `timetable` says when its sorties fly, and the `leader` keeps the best.

mod assembly;
mod candidates;
mod check;
mod driving;
mod fleet;
mod leader;
mod numbers;
mod parts;
mod plane;
mod planning;
mod savings;
mod scenario;
mod station;
mod timetable;
mod vicinity;
mod warnings;

pub use check::{check_job, require_valid_day};
pub use leader::JobImprovement;
pub use planning::{JobOutcome, plan_job, plan_job_with_progress};
pub use scenario::{JobScenario, TerrainSource};
