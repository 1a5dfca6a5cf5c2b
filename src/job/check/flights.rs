//! What each check of a job's day needs to know of its flights.

use crate::model::{Job, JobFlight, Sortie};

/// A stated time or distance may have been rounded.
pub const ROUNDING: f64 = 0.51;

pub fn stop_by_part(job: &Job) -> Vec<usize> {
    job.stops().enumerate().flat_map(|(stop, parts)| vec![stop; parts.len()]).collect()
}

pub fn name_of(job: &Job, flight: &JobFlight) -> String {
    format!("{}, sortie {}", job.parts[flight.part].folder.escape_debug(), flight.sortie + 1)
}

pub fn sortie_of<'a>(job: &'a Job, flight: &JobFlight) -> &'a Sortie {
    &job.parts[flight.part].plan.sorties[flight.sortie]
}
