//! The way from a job's scenario to a checked job.

use std::collections::BTreeSet;
use std::sync::{Arc, mpsc};
use std::time::Instant;

use serde::Serialize;

use super::candidates::Candidates;
use super::check::require_valid_day;
use super::numbers::Numbers;
use super::parts::{Part, PartPlanner};
use super::scenario::JobScenario;
use super::timetable::Timetable;
use super::vicinity::thing;
use super::warnings;
use crate::error::{Error, ErrorKind, Remedy, Result, listed};
use crate::model::{Crew, JOB_FORMAT_VERSION, Job, JobPart, PlanSettings, Skipped, number_repeats};
use crate::options::Options;
use crate::planning::{finishing_s, on_threads};
use crate::solver::sites::{Layout, SiteSearch, cover};
use crate::solver::{Algorithm, Settings, StopReason};

/// The search leaves this many times as long as the first exact plans took, for the last ones.
const RESERVE_FACTOR: f64 = 1.2;
/// If planning every part exactly takes more than this share of the time, it is done only once, at the end.
const MOST_SHARE_TWICE: f64 = 0.3;
/// A job that ends less than this much sooner is no better.
const LEAST_GAIN_S: f64 = 1e-6;

/// A new best job, every part of which has passed the checker. The first job counts as one.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct JobImprovement {
    /// Seconds since planning began.
    pub elapsed_s: f64,
    /// How long the job takes.
    pub total_time_s: f64,
    /// The number of its launch sites.
    pub sites: usize,
    /// The number of its sorties.
    pub sorties: usize,
    /// The length of its drive.
    pub drive_m: f64,
}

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

/// Chooses the launch sites, their order and the sorties from each, for the earliest finish.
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
    if !scenario.crew.drives() {
        return Err(Error::new(
            ErrorKind::InvalidOptions,
            "a job needs launch sites: give some, or have them proposed",
        ));
    }
    let work = |reports| run(scenario, options, &settings, started, reports);
    let (outcome, improvements) = on_threads(settings.threads, work, observer)?;
    Ok(JobOutcome { improvements, ..outcome })
}

/// The best job so far.
struct Best {
    parts: Vec<Arc<Part>>,
    timetable: Timetable,
    unserved: Vec<usize>,
    /// The time that it counts as, since the ground hides the aircraft at some targets.
    score_s: f64,
}

struct Planning<'a> {
    scenario: &'a JobScenario,
    numbers: Numbers<'a>,
    planner: PartPlanner<'a>,
    best: Option<Best>,
    started: Instant,
    reports: mpsc::Sender<JobImprovement>,
}

fn run(
    scenario: &JobScenario,
    options: &Options,
    settings: &Settings,
    started: Instant,
    reports: mpsc::Sender<JobImprovement>,
) -> Result<JobOutcome> {
    let mut numbers = Numbers::new(scenario, Candidates::of(scenario)?);
    let (served, unserved): (Vec<usize>, Vec<usize>) =
        (0..scenario.target_count()).partition(|&target| numbers.can_serve(target));
    let mut layout = cover(&numbers.problem, &numbers.sites, &served);
    let planner = PartPlanner::new(scenario, options.objective, unserved);
    let mut planning = Planning { scenario, numbers, planner, best: None, started, reports };

    let mut exact_s = finishing_s(&scenario.overview) / settings.threads as f64;
    if options.time_limit_s.is_none_or(|limit_s| exact_s <= MOST_SHARE_TWICE * limit_s) {
        let began = Instant::now();
        planning.plan_exactly(&mut layout)?;
        exact_s = began.elapsed().as_secs_f64();
    }
    planning.require_served(options)?;
    let stop = options.stop_rule(started, RESERVE_FACTOR * exact_s);
    let mut search = SiteSearch::new(&planning.numbers.problem, layout, settings, &stop);
    let stop_reason = loop {
        let stop_reason = search.stop_reason();
        let has_gained = stop_reason.is_none() && search.advance(&planning.numbers.problem);
        if has_gained || planning.best.is_none() {
            let mut layout = search.best().clone();
            if planning.plan_exactly(&mut layout)? {
                search.restart_from(&planning.numbers.problem, layout);
            }
        }
        if let Some(stop_reason) = stop_reason {
            break stop_reason;
        }
    };
    planning.require_served(options)?;
    let job = planning.into_job()?;
    let (iterations, elapsed_s) = (search.iterations, stop.elapsed_s());
    Ok(JobOutcome { job, stop_reason, iterations, elapsed_s, improvements: Vec::new() })
}

impl Planning<'_> {
    /// Keeps the job that a layout gives, if it is the best. Returns whether the layout had to change.
    fn plan_exactly(&mut self, layout: &mut Layout) -> Result<bool> {
        let (parts, has_changed) = self.planner.plan_all(&mut self.numbers, layout)?;
        let timetable = Timetable::of(self.scenario, &self.numbers.candidates, &parts);
        let mut score_s = timetable.total_time_s;
        for stand in layout.iter() {
            for &target in stand.routes.iter().flatten() {
                score_s += self.numbers.problem.targets[target].surcharge_s(stand.site);
            }
        }
        let mut unserved = self.planner.unserved.clone();
        unserved.sort_unstable();
        let is_better = |best: &Best| {
            unserved.len() <= best.unserved.len() && score_s < best.score_s - LEAST_GAIN_S
        };
        if self.best.as_ref().is_none_or(is_better) {
            _ = self.reports.send(JobImprovement {
                elapsed_s: self.started.elapsed().as_secs_f64(),
                total_time_s: timetable.total_time_s,
                sites: parts.len(),
                sorties: timetable.flights.len(),
                drive_m: timetable.drive_m,
            });
            self.best = Some(Best { parts, timetable, unserved, score_s });
        }
        Ok(has_changed)
    }

    fn require_served(&self, options: &Options) -> Result<()> {
        let unserved = self.best.as_ref().map_or(&self.planner.unserved, |best| &best.unserved);
        if unserved.is_empty() || options.skip_unreachable {
            return Ok(());
        }
        let lines = Skipped::summed_up(&self.numbers.skipped(unserved));
        let message = format!(
            "no sortie can serve {} of the targets:{}",
            unserved.len(),
            listed(lines.iter())
        );
        Err(Error::new(ErrorKind::Unreachable, message).with_remedy(Remedy::SkipUnreachable))
    }

    fn into_job(self) -> Result<Job> {
        let Self { scenario, numbers, best, .. } = self;
        let Best { parts: planned, timetable, unserved, .. } =
            best.ok_or_else(|| Error::new(ErrorKind::System, "no job was planned"))?;
        let digits = planned.len().to_string().len().max(2);
        let mut parts = Vec::new();
        for (index, part) in planned.iter().enumerate() {
            let pad = &numbers.candidates.pads[part.site];
            parts.push(JobPart {
                site_id: pad.id.clone(),
                aircraft: 1,
                folder: format!("site-{:0digits$}", index + 1),
                position: pad.position,
                elevation_m: part.elevation_m,
                arrive_s: timetable.arrivals_s[index],
                plan: part.plan.clone(),
            });
        }
        number_repeats(parts.iter_mut().map(|part| &mut part.site_id).collect());
        let mut warnings = warnings::of_job(scenario, &numbers, &planned, &parts);
        if parts.is_empty() && !unserved.is_empty() {
            warnings.push("no target is served: every one is skipped".into());
        }
        let job = Job {
            format_version: JOB_FORMAT_VERSION,
            total_time_s: timetable.total_time_s,
            drive_m: timetable.drive_m,
            skipped: numbers.skipped(&unserved),
            deferred: Vec::new(),
            warnings,
            flights: timetable.flights,
            settings: settings_of(scenario, &parts).into(),
            crew: Crew::default().with_figures_of(&scenario.crew),
            parts,
        };
        let charges: Vec<Vec<f64>> = planned.iter().map(|part| part.charges.clone()).collect();
        require_valid_day(
            scenario,
            &job,
            &charges,
            "the checker refused the job, which is a fault in the planner",
        )?;
        Ok(job)
    }
}

/// With the zones, wires and surroundings that are near any pad, as they were given.
fn settings_of(scenario: &JobScenario, parts: &[JobPart]) -> PlanSettings {
    let (given, mut settings) = (&scenario.site, scenario.settings.clone());
    let (mut zones, mut wires, mut things) = (BTreeSet::new(), BTreeSet::new(), BTreeSet::new());
    for part in parts {
        let near = scenario.near(part.position);
        zones.extend(near.zones);
        wires.extend(near.edges.into_iter().map(|(wire, _)| wire));
        things.extend(near.things.into_iter().filter(|&index| index >= given.targets.len()));
    }
    let lines: BTreeSet<&String> =
        things.iter().filter_map(|&index| thing(given, index).line.as_ref()).collect();
    for (index, standing) in (given.targets.len()..).zip(&given.surroundings) {
        if things.contains(&index)
            || standing.line.as_ref().is_some_and(|line| lines.contains(line))
        {
            settings.site.surroundings.push(standing.clone());
        }
    }
    settings.site.zones = zones.into_iter().map(|index| given.zones[index].clone()).collect();
    settings.site.wires = wires.into_iter().map(|index| given.wires[index].clone()).collect();
    settings
}
