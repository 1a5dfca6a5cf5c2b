//! Makes a checked job of the best that a search has found.

use std::collections::{BTreeSet, HashSet};

use super::check::require_valid_day;
use super::leader::{Best, Searched};
use super::savings::savings;
use super::scenario::JobScenario;
use super::vicinity::thing;
use super::warnings;
use crate::error::Result;
use crate::model::{Crew, JOB_FORMAT_VERSION, Job, JobPart, PlanSettings, number_repeats};

pub fn assemble(scenario: &JobScenario, best: Best, searched: Searched) -> Result<Job> {
    let (parts, crew) = (parts_of(scenario, &best), &scenario.crew);
    let is_skipped: HashSet<&String> = searched.skipped.iter().map(|own| &own.target_id).collect();
    let mut deferred = Vec::new();
    for (target, is_filmed) in scenario.site.targets.iter().zip(best.is_filmed) {
        if !is_filmed && !is_skipped.contains(&target.id) {
            deferred.push(target.id.clone());
        }
    }
    let mut job = Job {
        format_version: JOB_FORMAT_VERSION,
        total_time_s: best.timetable.total_time_s,
        drive_m: best.timetable.drive_m,
        skipped: searched.skipped,
        deferred,
        warnings: Vec::new(),
        flights: best.timetable.flights,
        charges: best.timetable.charges,
        finish_lower_bound_s: searched.finish_bound_s,
        savings: savings(scenario, &best.stations, searched.savings),
        settings: settings_of(scenario, &parts).into(),
        crew: Crew { proposes_sites: crew.drives(), docks: crew.docks.clone(), ..Crew::default() }
            .with_figures_of(crew),
        parts,
    };
    job.warnings = [
        scenario.input_warnings.clone(),
        warnings::of_job(scenario, &job, &best.stations),
        searched.warnings,
    ]
    .concat();
    let planned = best.stations.iter().flat_map(|station| &station.parts);
    let charges: Vec<Vec<f64>> = planned.map(|part| part.charges.clone()).collect();
    let refusal = "the checker refused the job, which is a fault in the planner";
    require_valid_day(scenario, &job, &charges, refusal)?;
    Ok(job)
}

fn parts_of(scenario: &JobScenario, best: &Best) -> Vec<JobPart> {
    let (digits, mut parts) = (best.stations.len().to_string().len().max(2), Vec::new());
    let mut names: Vec<String> =
        best.stations.iter().map(|station| station.parts[0].pad.site_id.clone()).collect();
    number_repeats(names.iter_mut().collect());
    for (index, (station, name)) in best.stations.iter().zip(names).enumerate() {
        for part in &station.parts {
            let (aircraft, mut folder) =
                (part.pad.aircraft + 1, format!("site-{:0digits$}", index + 1));
            if scenario.routine.aircraft > 1 {
                folder += &format!("-a{aircraft}");
            }
            parts.push(JobPart {
                site_id: if scenario.crew.drives() {
                    name.clone()
                } else {
                    part.pad.site_id.clone()
                },
                aircraft,
                folder,
                position: part.pad.position,
                elevation_m: part.elevation_m,
                arrive_s: best.timetable.arrivals_s[index],
                plan: part.plan.clone(),
            });
        }
    }
    parts
}

/// With the zones, wires and surroundings that are near any pad, as they were given.
fn settings_of(scenario: &JobScenario, parts: &[JobPart]) -> PlanSettings {
    let (given, mut settings) = (&scenario.site, scenario.settings.clone());
    let (mut zones, mut wires, mut things) = (BTreeSet::new(), BTreeSet::new(), BTreeSet::new());
    // A depot or a dock that does not fly may be why a target is skipped.
    let docks = scenario.crew.docks.iter().filter_map(|dock| dock.point());
    let depot = given.depot.filter(|_| !scenario.crew.drives());
    for position in parts.iter().map(|part| part.position).chain(docks).chain(depot) {
        let near = scenario.near(position);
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
