//! What a crew should know of a whole job.

use std::sync::Arc;

use super::numbers::Numbers;
use super::scenario::JobScenario;
use super::station::Station;
use crate::error::{counted, first_few, quoted};
use crate::model::{Job, JobPart};

/// A longer drive between two stops suggests a wrong position.
const LONG_DRIVE_M: f64 = 200_000.0;
/// So does a site to avoid that is this far beyond the reach of every target.
const FAR_SITE_M: f64 = 1000.0;
/// Warnings that begin with the same so many words are of one kind.
const WORDS_OF_A_KIND: usize = 6;

pub fn of_sites(numbers: &Numbers, stations: &[Arc<Station>]) -> Vec<String> {
    let (mut warnings, pads) = (Vec::new(), &numbers.candidates.pads);
    let is_proposed = |station: &&Arc<Station>| {
        let at = numbers.survey.job.plane.point(station.parts[0].pad.position);
        numbers
            .sites
            .within(at.into(), f64::INFINITY)
            .next()
            .is_some_and(|site| pads[site].is_proposed)
    };
    let proposed = stations.iter().filter(is_proposed).count();
    if proposed > 0 {
        warnings.push(format!(
            "nobody has checked the access to the {}: the planner knows nothing of roads, water, trees or owners; look at each on a map, or give --launch-sites a file",
            counted(proposed, "proposed launch site")
        ));
    }
    let mut unfit = Vec::new();
    for (seed, why) in numbers.candidates.rejected.iter().filter(|(seed, _)| seed.is_point) {
        unfit.extend(why.as_ref().map(|why| format!("{} ({why})", quoted(&seed.name))));
    }
    for (site, why) in numbers.refused_pads.iter().filter(|(site, _)| !pads[*site].is_proposed) {
        unfit.push(format!("{} ({why})", quoted(&pads[*site].id)));
    }
    if !unfit.is_empty() {
        warnings.push(format!("these launch sites are not used: {}", first_few(&unfit)));
    }
    let (job, targets) = (numbers.survey.job, &numbers.survey.targets);
    for &position in &job.crew.avoided {
        if targets
            .within(job.plane.point(position).into(), FAR_SITE_M + job.overview.farthest_m())
            .next()
            .is_none()
        {
            let [first, second] = position;
            warnings.push(format!("the site to avoid at {first},{second} is far from every target; are its numbers swapped?"));
        }
    }
    warnings
}

/// The gravest first.
pub fn of_job(scenario: &JobScenario, job: &Job, stations: &[Arc<Station>]) -> Vec<String> {
    let (mut warnings, parts, crew) = (Vec::new(), &job.parts, &scenario.crew);
    if parts.is_empty() && !job.deferred.is_empty() {
        warnings.push("no target fits the budget".into());
    } else if parts.is_empty() && !job.skipped.is_empty() {
        warnings.push("no target is served: every one is skipped".into());
    }
    warnings.extend(long_drive(scenario, parts).filter(|_| crew.drives()));
    if scenario.terrain.is_none() && scenario.plane.frame.is_some() && job.stops().count() > 1 {
        warnings.push("there is no terrain, so the ground is taken to be level with each pad; on a slope the aircraft may fly into the ground or a tower, so give --terrain unless the land is flat".into());
    }
    let is_level = scenario.terrain.is_none() && parts.len() > 1 && crew.has_own_pads();
    if let Some(elevation_m) = scenario.site.elevation_m.filter(|_| is_level) {
        warnings.push(format!("every pad is taken to be {elevation_m} m above the sea; with terrain, each gets its own elevation"));
    }
    warnings.extend(of_parts(parts));
    if stations.iter().flat_map(|station| &station.parts).any(|part| part.pad.is_placed) {
        warnings.push("the planner has placed some of the pads itself, and knows nothing of trees, water or people there; look at each before you fly".into());
    }
    warnings.extend(crowded_docks(scenario));
    warnings.extend(docks_without_charger(scenario));
    warnings.extend(avoided_pads(scenario, parts));
    warnings
}

fn docks_without_charger(job: &JobScenario) -> Option<String> {
    let equipment = job.equipment();
    if !equipment.is_a_budget() || equipment.chargers == 0 {
        return None;
    }
    let names: Vec<String> =
        job.crew.docks.iter().skip(equipment.chargers).map(|dock| quoted(&dock.name)).collect();
    Some(format!(
        "these docks get no charger, so they stop when their packs are used: {}",
        first_few(&names)
    ))
}

/// A depot or a dock is the user's own choice, so it is used all the same.
fn avoided_pads(job: &JobScenario, parts: &[JobPart]) -> Option<String> {
    let avoided = parts.iter().filter(|part| job.is_avoided(part.position));
    let names: Vec<String> = avoided.map(|part| quoted(&part.site_id)).collect();
    (!names.is_empty()).then(|| {
        format!(
            "these are at a site to avoid, and are used since you gave them as pads: {}",
            first_few(&names)
        )
    })
}

fn crowded_docks(job: &JobScenario) -> Option<String> {
    let (docks, mut pairs) = (&job.crew.docks, Vec::new());
    for (index, dock) in docks.iter().enumerate() {
        for other in &docks[..index] {
            if job.site.coordinates.distance_m(dock.point()?, other.point()?)
                < job.routine.separation_m
            {
                pairs.push(format!("{} and {}", quoted(&other.name), quoted(&dock.name)));
            }
        }
    }
    (!pairs.is_empty()).then(|| {
        format!(
            "these docks are within the separation, so their aircraft never fly together: {}",
            first_few(&pairs)
        )
    })
}

fn long_drive(job: &JobScenario, parts: &[JobPart]) -> Option<String> {
    let base = job.site.depot.map(|position| ("the base".to_string(), position));
    let stops: Vec<_> = base
        .into_iter()
        .chain(parts.iter().map(|part| (quoted(&part.site_id), part.position)))
        .collect();
    for leg in stops.windows(2) {
        let length_m = job.site.coordinates.distance_m(leg[0].1, leg[1].1);
        if length_m > LONG_DRIVE_M {
            return Some(format!(
                "the drive from {} to {} is {:.0} km; is a position wrong?",
                leg[0].0,
                leg[1].0,
                length_m / 1000.0
            ));
        }
    }
    None
}

/// Each kind once: the one with the greatest figure in full, and where the others are.
fn of_parts(parts: &[JobPart]) -> Vec<String> {
    /// A folder, and a warning of its plan.
    type Case<'a> = (&'a String, &'a String);
    let mut kinds: Vec<(Vec<&str>, Vec<Case>)> = Vec::new();
    for part in parts {
        for warning in &part.plan.warnings {
            let words = warning
                .split(' ')
                .filter(|word| word.chars().all(|c| !c.is_ascii_digit() && c != '"'));
            let kind: Vec<&str> = words.take(WORDS_OF_A_KIND).collect();
            match kinds.iter_mut().find(|(known, _)| *known == kind) {
                Some((_, cases)) => cases.push((&part.folder, warning)),
                None => kinds.push((kind, vec![(&part.folder, warning)])),
            }
        }
    }
    let mut warnings = Vec::new();
    for (_, cases) in kinds {
        let worst =
            cases.iter().rev().max_by(|a, b| first_figure(a.1).total_cmp(&first_figure(b.1)));
        let (folder, first) = *worst.unwrap_or(&cases[0]);
        let mut others: Vec<&String> =
            cases.iter().map(|case| case.0).filter(|other| *other != folder).collect();
        others.dedup();
        warnings.push(if cases.len() == parts.len() && cases.iter().all(|case| case.1 == first) {
            first.clone()
        } else if others.is_empty() {
            format!("{folder}: {first}")
        } else {
            format!(
                "{folder}: {first}; likewise, with figures of their own, at {}",
                first_few(&others)
            )
        });
    }
    warnings
}

/// 0 if the text has no number.
fn first_figure(text: &str) -> f64 {
    text.split(' ').find_map(|word| word.parse().ok()).unwrap_or(0.0)
}
