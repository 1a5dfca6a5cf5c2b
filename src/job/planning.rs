//! The way from a job's scenario to a checked job.

use std::time::Instant;

use super::assembly::assemble;
use super::driving::plan_drive;
use super::fleet::plan_at_base;
use super::leader::{JobImprovement, Leader};
use super::scenario::JobScenario;
use crate::error::{Error, ErrorKind, Result};
use crate::model::Job;
use crate::options::Options;
use crate::planning::on_threads;
use crate::solver::{Algorithm, StopReason};

/// A checked job, and how the search for it went.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct JobOutcome {
    /// The best job found.
    pub job: Job,
    /// Why the search ended.
    pub stop_reason: StopReason,
    /// Iterations over all threads.
    pub iterations: u64,
    /// Wall time of the whole call.
    pub elapsed_s: f64,
    /// The first job and each better one.
    pub improvements: Vec<JobImprovement>,
}

/// Chooses the launch sites, their order, the sorties of each aircraft and their times, for the earliest
/// finish. Where the budget or the packs do not cover every target, it films the most that is worth most.
/// The objective of the options applies to the sorties of each site.
///
/// # Errors
/// If an option is out of range, if terrain cannot be read, or if no site serves some target.
pub fn plan_job(scenario: &JobScenario, options: &Options) -> Result<JobOutcome> {
    plan_job_with_progress(scenario, options, |_| {})
}

/// The same, and tells `observer` of the first job and each better one, on the calling thread.
///
/// # Errors
/// As for [`plan_job`].
pub fn plan_job_with_progress(
    scenario: &JobScenario,
    options: &Options,
    observer: impl FnMut(&JobImprovement),
) -> Result<JobOutcome> {
    let (started, settings) = (Instant::now(), options.validated()?);
    if options.algorithm != Algorithm::Gts || options.initial.is_some() {
        let message = "a job is planned with gts and from scratch; to go on with one, name the targets that are done";
        return Err(Error::new(ErrorKind::InvalidOptions, message));
    }
    let work = |reports| {
        let mut leader = Leader::new(scenario, started, reports);
        let searched = if scenario.crew.drives() {
            plan_drive(scenario, options, &settings, &mut leader)?
        } else {
            plan_at_base(scenario, options, &settings, &mut leader)?
        };
        let best =
            leader.best.ok_or_else(|| Error::new(ErrorKind::System, "no job was planned"))?;
        let (stop_reason, iterations) = (searched.stop_reason, searched.iterations);
        Ok((assemble(scenario, best, searched)?, stop_reason, iterations))
    };
    let ((job, stop_reason, iterations), improvements) =
        on_threads(settings.threads, work, observer)?;
    Ok(JobOutcome {
        job,
        stop_reason,
        iterations,
        elapsed_s: started.elapsed().as_secs_f64(),
        improvements,
    })
}
