//! Checks a whole job: each part as an ordinary plan, and then the day that they make together.
//!
//! Like the checker of plans, it shares no arithmetic with the timetable.

use std::collections::HashMap;

use rayon::prelude::*;

use super::candidates::slope_deg;
use super::scenario::JobScenario;
use crate::error::{Error, ErrorKind, Result, listed, quoted};
use crate::mission::items::needed_charge;
use crate::mission::{Verdict, check};
use crate::model::{Job, JobFlight, JobPart};

/// A stated time or distance may have been rounded.
const ROUNDING: f64 = 0.51;
const CHARGE_ROUNDING: f64 = 1e-6;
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
    {
        verdict.violations.push(format!(
            "the ground at the pad slopes by {slope_deg:.0}°, and the limit is {limit_deg}°"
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
    let planned =
        job.parts.iter().enumerate().flat_map(|(index, part)| {
            (0..part.plan.sorties.len()).map(move |sortie| (index, sortie))
        });
    if !planned.eq(job.flights.iter().map(|flight| (flight.part, flight.sortie))) {
        faults.push("its flights are not the sorties of its parts, each once and in order".into());
        return faults;
    }
    faults.extend(pack_faults(scenario, job, charges));
    faults.extend(time_faults(scenario, job));
    faults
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
    faults
}

fn name_of(job: &Job, flight: &JobFlight) -> String {
    format!("{}, sortie {}", job.parts[flight.part].folder.escape_debug(), flight.sortie + 1)
}

fn pack_faults(scenario: &JobScenario, job: &Job, charges: &[Vec<f64>]) -> Vec<String> {
    let (aircraft, mut faults) = (&scenario.overview.aircraft, Vec::new());
    let (mut spent_m, mut recorded_s) = (HashMap::<usize, f64>::new(), 0.0);
    let mut before: Option<&JobFlight> = None;
    for flight in &job.flights {
        let sortie = &job.parts[flight.part].plan.sorties[flight.sortie];
        let spent_m = spent_m.entry(flight.pack).or_default();
        let left = 1.0 - *spent_m / aircraft.endurance_m;
        let for_reserve = aircraft.reserve + sortie.cost_m / aircraft.endurance_m;
        let needed = charges[flight.part]
            .get(flight.sortie)
            .map_or(for_reserve, |needed| needed.max(for_reserve));
        if left + CHARGE_ROUNDING < needed {
            faults.push(format!(
                "{}: pack {} holds {:.1} %, and the sortie and its ways home need {:.1} %",
                name_of(job, flight),
                flight.pack,
                100.0 * left,
                100.0 * needed
            ));
        }
        *spent_m += sortie.cost_m;
        if !flight.follows_swap && before.is_some_and(|before| before.pack != flight.pack) {
            faults.push(format!(
                "{}: it has another pack, and follows no swap",
                name_of(job, flight)
            ));
        }
        recorded_s = sortie.record_s + if flight.follows_swap { 0.0 } else { recorded_s };
        if recorded_s > aircraft.storage_s * (1.0 + CHARGE_ROUNDING) {
            faults
                .push(format!("{}: the card has no room left for its video", name_of(job, flight)));
        }
        before = Some(flight);
    }
    faults
}

/// Comparisons are written so that NaN fails them.
fn time_faults(scenario: &JobScenario, job: &Job) -> Vec<String> {
    let (routine, base, mut faults) = (scenario.routine, scenario.site.depot, Vec::new());
    let distance_m = |from: Option<[f64; 2]>, to: Option<[f64; 2]>| {
        from.zip(to).map_or(0.0, |(from, to)| scenario.site.coordinates.distance_m(from, to))
    };
    let (mut at, mut part, mut free_s, mut drive_m) = (base, None, 0.0, 0.0);
    for flight in &job.flights {
        let own = &job.parts[flight.part];
        let mut earliest_s = free_s + if flight.follows_swap { routine.swap_s } else { 0.0 };
        if part.replace(flight.part) != Some(flight.part) {
            let leg_m = distance_m(at.replace(own.position), Some(own.position));
            drive_m += leg_m;
            earliest_s += leg_m / routine.drive_speed_mps + routine.setup_s;
        }
        let is_in_time = flight.start_s + ROUNDING >= earliest_s;
        if !is_in_time {
            faults.push(format!(
                "{}: it starts at {:.0} s, and cannot before {earliest_s:.0} s",
                name_of(job, flight),
                flight.start_s
            ));
        }
        free_s = flight.start_s + own.plan.sorties[flight.sortie].duration_s;
    }
    let home_m = distance_m(at, base);
    for (name, stated, actual) in [
        ("drive_m", job.drive_m, drive_m + home_m),
        ("total_time_s", job.total_time_s, free_s + home_m / routine.drive_speed_mps),
    ] {
        let agrees = (stated - actual).abs() <= ROUNDING;
        if !agrees {
            faults.push(format!(
                "{name} is given as {stated:.0}, but its parts and flights make it {actual:.0}"
            ));
        }
    }
    faults
}
