//! Checks a whole job: each part as an ordinary plan, and then the day that they make together.
//!
//! Like the checker of plans, it shares no arithmetic with the timetable.

mod flights;
mod packs;
mod separation;
mod times;

use std::collections::HashSet;

use rayon::prelude::*;

use super::candidates::slope_deg;
use super::scenario::JobScenario;
use crate::error::{Error, ErrorKind, Result, counted, listed, quoted};
use crate::mission::items::needed_charge;
use crate::mission::{Verdict, check};
use crate::model::{Job, JobPart};
use flights::{ROUNDING, stop_by_part};

const AT_DEPOT_M: f64 = 1.0;
/// The other aircraft's pads lie within this many separations of the depot for each aircraft, with some to spare.
const APRON_SEPARATIONS: f64 = 4.5;
const APRON_SPARE: f64 = 5.0;
/// The planner measures a slope in a slightly different place.
const SLOPE_TOLERANCE_DEG: f64 = 2.0;

/// Checks every part of a job against the input, and then its drive, its packs and its times.
/// The verdict's costs are those of all parts' sorties in turn.
pub fn check_job(scenario: &JobScenario, job: &Job) -> Verdict {
    let checked: Vec<(Verdict, Vec<f64>)> =
        job.parts.par_iter().map(|part| check_part(scenario, part)).collect();
    let (mut whole, mut charges) = (Verdict::default(), Vec::new());
    for (part, (verdict, needed)) in job.parts.iter().zip(checked) {
        let named = |text: String| format!("{}: {text}", part.folder.escape_debug());
        whole.total_cost_m += verdict.total_cost_m;
        whole.sortie_costs_m.extend(verdict.sortie_costs_m);
        whole.violations.extend(verdict.violations.into_iter().map(named));
        whole.notes.extend(verdict.notes.into_iter().map(named));
        charges.push(needed);
    }
    whole.violations.extend(day_faults(scenario, job, &charges));
    whole
}

/// Also returns the least charge for each of its sorties, if they are valid.
fn check_part(job: &JobScenario, part: &JobPart) -> (Verdict, Vec<f64>) {
    let faulty =
        |fault: String| (Verdict { violations: vec![fault], ..Verdict::default() }, Vec::new());
    let own = job.indexes_of(part.target_ids());
    let scenario = match job
        .plane
        .checked_point(part.position)
        .and_then(|_| job.scenario_at(part.position, &own))
    {
        Ok(scenario) => scenario,
        Err(error) => return faulty(error.to_string()),
    };
    if part.plan.sorties.iter().any(|sortie| sortie.waypoints.is_empty()) {
        return faulty("a sortie of a job must state its waypoints".into());
    }
    let mut verdict = check(&scenario, &part.plan);
    let (ground, limit_deg) = (&scenario.landscape.ground, job.routine.pad_slope_deg);
    if let Some(slope_deg) = slope_deg(ground, scenario.depot)
        .filter(|&slope_deg| slope_deg > limit_deg + SLOPE_TOLERANCE_DEG)
        && Some(part.position) != job.site.depot
        && job.crew.docks.is_empty()
    {
        verdict.violations.push(format!(
            "the ground at the pad slopes by {slope_deg:.0}°, and the limit is {limit_deg}°"
        ));
    }
    let elevations_m = part.elevation_m.zip(ground.takeoff_elevation_m);
    if let Some((stated_m, actual_m)) = elevations_m.filter(|(a, b)| (a - b).abs() > ROUNDING) {
        verdict.violations.push(format!(
            "elevation_m is given as {stated_m:.0}, and the pad is at {actual_m:.0}"
        ));
    }
    for (sortie, cost_m) in part.plan.sorties.iter().zip(&verdict.sortie_costs_m) {
        let is_stated = (sortie.cost_m - cost_m).abs() <= ROUNDING
            && (sortie.duration_s > 0.0 || *cost_m == 0.0);
        if !is_stated && verdict.violations.is_empty() {
            verdict
                .violations
                .push("a sortie of a job must state its cost and its duration".into());
        }
    }
    let sorties = part.plan.sorties.iter().filter(|_| verdict.violations.is_empty());
    let charges = sorties.map(|sortie| needed_charge(&scenario, sortie)).collect();
    (verdict, charges)
}

/// For a job whose parts have each passed the checker. `charges` holds the least charge of each sortie of each part.
pub fn require_valid_day(
    scenario: &JobScenario,
    job: &Job,
    charges: &[Vec<f64>],
    refusal: &str,
) -> Result<()> {
    let faults = day_faults(scenario, job, charges);
    if faults.is_empty() {
        return Ok(());
    }
    Err(Error::new(ErrorKind::CheckFailed, format!("{refusal}:{}", listed(faults.iter()))))
}

fn day_faults(scenario: &JobScenario, job: &Job, charges: &[Vec<f64>]) -> Vec<String> {
    let mut faults = coverage_faults(scenario, job);
    if let Some(fault) = shape_fault(scenario, job) {
        faults.push(fault);
        return faults;
    }
    faults.extend(packs::faults(scenario, job, charges));
    faults.extend(times::faults(scenario, job));
    faults.extend(separation::faults(scenario, job));
    faults
}

/// The other checks rely on these rules.
fn shape_fault(scenario: &JobScenario, job: &Job) -> Option<String> {
    let (crew, stops) = (&scenario.crew, stop_by_part(job));
    let mut folders = HashSet::new();
    for part in &job.parts {
        let (name, most) = (part.folder.escape_debug(), scenario.routine.aircraft);
        if !(1..=most).contains(&part.aircraft) {
            return Some(format!(
                "{name}: it is for aircraft {}, and the crew has {most}",
                part.aircraft
            ));
        }
        if !folders.insert(&part.folder) {
            return Some(format!("{name}: two parts have this folder"));
        }
        if crew.docks.get(part.aircraft - 1).is_some_and(|dock| dock.point() != Some(part.position))
        {
            return Some(format!("{name}: its pad is not the dock of its aircraft"));
        }
        if let Some(fault) = pad_fault(scenario, part) {
            return Some(format!("{name}: {fault}"));
        }
    }
    if !crew.drives() && stops.last().is_some_and(|&last| last > 0) {
        return Some("an aircraft has two pads, and the crew has no launch sites".into());
    }
    let (mut flown, mut before) = (vec![0; job.parts.len()], (0, f64::NEG_INFINITY));
    let mut is_in_order = true;
    for flight in &job.flights {
        is_in_order &= flown.get(flight.part) == Some(&flight.sortie);
        if is_in_order {
            flown[flight.part] += 1;
            is_in_order = stops[flight.part] >= before.0 && flight.start_s >= before.1;
            before = (stops[flight.part], flight.start_s);
        }
    }
    let is_whole =
        job.parts.iter().zip(flown).all(|(part, flown)| flown == part.plan.sorties.len());
    (!is_in_order || !is_whole)
        .then(|| "its flights are not the sorties of its parts, each once and in order".into())
}

fn pad_fault(scenario: &JobScenario, part: &JobPart) -> Option<String> {
    if scenario.crew.drives() {
        return scenario.is_avoided(part.position).then(|| "its pad is at a site to avoid".into());
    }
    let away_m = scenario.site.coordinates.distance_m(scenario.site.depot?, part.position);
    let routine = &scenario.routine;
    let apron_m = APRON_SEPARATIONS
        * (routine.aircraft as f64 + APRON_SPARE)
        * (routine.separation_m + APRON_SPARE);
    let most_m = if part.aircraft == 1 { AT_DEPOT_M } else { apron_m };
    (away_m > most_m).then(|| format!("its pad is {away_m:.0} m from the depot"))
}

fn coverage_faults(scenario: &JobScenario, job: &Job) -> Vec<String> {
    let (mut faults, mut counts) = (Vec::new(), vec![0; scenario.target_count()]);
    let left_out = job.skipped.iter().map(|skipped| &skipped.target_id).chain(&job.deferred);
    for id in job.parts.iter().flat_map(JobPart::target_ids).chain(left_out) {
        match scenario.index_of(id) {
            Some(index) => counts[index] += 1,
            None => faults.push(format!("target {} is not in the scenario", quoted(id))),
        }
    }
    for (target, count) in scenario.site.targets.iter().zip(counts) {
        match count {
            1 => {}
            0 => faults.push(format!("target {:?} is never filmed", target.id)),
            _ => faults.push(format!(
                "target {:?} is filmed, skipped or deferred {count} times",
                target.id
            )),
        }
    }
    let (site, count) = (&scenario.site, job.flights.len());
    if !job.deferred.is_empty() && !site.has_budget() && !scenario.equipment().is_a_budget() {
        faults.push(format!(
            "it defers {}, and there is no budget",
            counted(job.deferred.len(), "target")
        ));
    }
    if job.finish_lower_bound_s > job.total_time_s + ROUNDING {
        faults.push("its finish_lower_bound_s is more than its total_time_s".into());
    }
    if count > site.most_sorties() {
        faults.push(format!("it has {count} sorties, and max_sorties is {}", site.most_sorties()));
    }
    if job.total_time_s > site.most_time_s() + ROUNDING {
        faults.push(format!(
            "it takes {:.0} s, and max_time_min allows {:.0} s",
            job.total_time_s,
            site.most_time_s()
        ));
    }
    faults
}
