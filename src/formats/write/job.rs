//! The files of a job: an ordinary folder for each part, and what holds them together.

use std::collections::HashSet;
use std::path::Path;

use rayon::prelude::*;

use super::job_folder::Staging;
use super::plan::render;
use super::{folder, stops};
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::formats::stored;
use crate::job::{JobOutcome, JobScenario, require_valid_day};
use crate::mission::items::needed_charge;
use crate::model::{Job, JobFlight, Plan, Skipped};
use crate::planning::Outcome;
use crate::report::job::{html, schedule};
use crate::report::summary::{deferral, percent};

/// Writes a job into `folder`, in place of any earlier job or plan there, and returns the files'
/// names. `docs/launch-sites.md` lists them.
///
/// # Errors
/// If the job does not pass the checker for this scenario, or a file cannot be written. A full disk
/// or a read-only folder leaves the earlier job whole.
pub fn write_job(
    scenario: &JobScenario,
    outcome: &JobOutcome,
    folder: impl AsRef<Path>,
) -> Result<Vec<String>> {
    let job = &outcome.job;
    let part_folders: Vec<&String> = job.parts.iter().map(|part| &part.folder).collect();
    let mut seen = HashSet::new();
    if let Some(name) =
        part_folders.iter().find(|name| !folder::is_part_folder(name) || !seen.insert(**name))
    {
        let message =
            format!("{} is not a folder of its own with a name like site-01", quoted(name));
        return Err(Error::new(ErrorKind::CheckFailed, message));
    }
    let staging = Staging::new(folder.as_ref())?;
    let of_whole = warnings_of_whole(scenario, job);
    let stage = |index: usize| stage_part(scenario, outcome, index, &of_whole, &staging);
    let staged: Vec<_> = (0..job.parts.len()).into_par_iter().map(stage).collect::<Result<_>>()?;
    let (names, charges): (Vec<Vec<String>>, Vec<Vec<f64>>) = staged.into_iter().unzip();
    require_valid_day(scenario, job, &charges, "nothing was written, since the job is not valid")?;

    let mut files = vec![
        (folder::SCHEDULE, schedule::write(scenario, job)?),
        (folder::REPORT, html::write(scenario, outcome)?),
        (folder::JOB, stored::job::write(job)?),
    ];
    if scenario.plane.frame.is_some() {
        files.extend([
            (folder::STOPS_GPX, stops::gpx(scenario, job)?),
            (folder::STOPS_KML, stops::kml(scenario, job)?),
        ]);
    }
    let mut names = names.concat();
    for (name, text) in files {
        staging.add(name, text.as_bytes())?;
        names.push(name.into());
    }
    staging.commit(&names, &part_folders)?;
    Ok(names)
}

/// Returns its files' names, and the least charge for each of its sorties.
fn stage_part(
    whole: &JobScenario,
    outcome: &JobOutcome,
    index: usize,
    of_whole: &[String],
    staging: &Staging,
) -> Result<(Vec<String>, Vec<f64>)> {
    let (job, part) = (&outcome.job, &outcome.job.parts[index]);
    let mut scenario = whole.scenario_at(part.position, &whole.indexes_of(part.target_ids()))?;
    let charges: Vec<f64> =
        part.plan.sorties.iter().map(|sortie| needed_charge(&scenario, sortie)).collect();
    scenario.notes = notes(job, index, &charges);
    scenario.name = format!("{} {}", whole.name, part.folder).trim().into();
    scenario.job_warnings =
        of_whole.iter().filter(|warning| !part.plan.warnings.contains(warning)).cloned().collect();
    let own = Outcome {
        plan: Plan {
            warnings: [waits(job, index), part.plan.warnings.clone()].concat(),
            ..part.plan.clone()
        },
        stop_reason: outcome.stop_reason,
        iterations: outcome.iterations,
        elapsed_s: outcome.elapsed_s,
        improvements: Vec::new(),
    };
    let mut names = Vec::new();
    for (name, content) in render(&scenario, &own).map_err(|error| error.at(&part.folder))? {
        names.push(format!("{}/{name}", part.folder));
        staging.add(&names[names.len() - 1], &content)?;
    }
    Ok((names, charges))
}

/// What a part's own pages cannot tell from its plan.
fn notes(job: &Job, index: usize, charges: &[f64]) -> Vec<String> {
    let part = &job.parts[index];
    let mut notes = vec![format!(
        "this is part {} of {} of a job, from the launch site {}",
        index + 1,
        job.parts.len(),
        quoted(&part.site_id)
    )];
    if job.aircraft_count() > 1 {
        notes.push(format!("it is for aircraft {}, from a pad of its own", part.aircraft));
    }
    let mut packs = Vec::new();
    for flight in job.flights.iter().filter(|flight| flight.part == index) {
        packs.push(format!("sortie {} takes pack {}", flight.sortie + 1, flight.pack));
    }
    notes.push(packs.join(", "));
    let is_on_used_pack =
        |flight: &&JobFlight| flight.part == index && flight.battery_fraction < 1.0;
    for flight in job.flights.iter().filter(is_on_used_pack) {
        notes.push(format!(
            "sortie {} flies on pack {}, which should still hold {} and must hold {}; its figures here are for a full one",
            flight.sortie + 1,
            flight.pack,
            percent(flight.battery_fraction),
            percent(charges.get(flight.sortie).map_or(1.0, |needed| (100.0 * needed).ceil() / 100.0)),
        ));
    }
    notes
}

/// Those of the job that are not about one part, and what the job leaves out.
fn warnings_of_whole(whole: &JobScenario, job: &Job) -> Vec<String> {
    let mut warnings = Vec::new();
    for warning in &job.warnings {
        let is_of_part =
            warning.split_once(": ").is_some_and(|(name, _)| folder::is_part_folder(name));
        if !is_of_part {
            warnings.push(warning.clone());
        }
    }
    for line in Skipped::summed_up(&job.skipped) {
        warnings.push(format!("the job skips {line}"));
    }
    let deferred = deferral(&whole.overview.visits, &job.deferred);
    warnings.extend(deferred.map(|text| format!("the job defers {text}")));
    warnings
}

/// An aircraft's own pages must tell its pilot what to wait for.
fn waits(job: &Job, index: usize) -> Vec<String> {
    let mut waits = Vec::new();
    for flight in job.flights.iter().filter(|flight| flight.part == index) {
        for other in flight.waits_for.iter().filter_map(|&other| job.flights.get(other)) {
            waits.push(format!(
                "sortie {} must not take off until sortie {} of {} is down, since their paths meet",
                flight.sortie + 1,
                other.sortie + 1,
                job.parts.get(other.part).map_or("", |part| &part.folder)
            ));
        }
    }
    waits
}
