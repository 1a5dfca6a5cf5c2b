//! What a crew should know of a whole job.

use std::sync::Arc;

use super::numbers::Numbers;
use super::parts::Part;
use super::scenario::JobScenario;
use crate::error::{first_few, quoted};
use crate::model::JobPart;

/// A longer drive between two stops suggests a wrong position.
const LONG_DRIVE_M: f64 = 200_000.0;
/// Warnings that begin with the same so many words are of one kind.
const WORDS_OF_A_KIND: usize = 6;

pub fn of_job(
    job: &JobScenario,
    numbers: &Numbers,
    planned: &[Arc<Part>],
    parts: &[JobPart],
) -> Vec<String> {
    let (mut warnings, pads) = (job.input_warnings.clone(), &numbers.candidates.pads);
    let proposed = planned.iter().filter(|part| pads[part.site].is_proposed).count();
    if proposed > 0 {
        warnings.push(format!(
            "nobody has checked the access to the {proposed} proposed launch sites: the planner knows nothing of roads, water, trees or owners; look at each on a map, or give --launch-sites a file"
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
    if let Some(elevation_m) =
        job.site.elevation_m.filter(|_| job.terrain.is_none() && parts.len() > 1)
    {
        warnings.push(format!("every pad is taken to be {elevation_m} m above the sea; with terrain, each gets its own elevation"));
    }
    warnings.extend(long_drive(job, parts));
    warnings.extend(of_parts(parts));
    warnings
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

/// Each kind once: the first in full, and where the others are.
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
        let (folder, first) = cases[0];
        let mut others: Vec<&String> =
            cases.iter().map(|case| case.0).filter(|other| *other != folder).collect();
        others.dedup();
        warnings.push(if cases.len() == parts.len() && cases.iter().all(|case| case.1 == first) {
            first.clone()
        } else if others.is_empty() {
            format!("{folder}: {first}")
        } else {
            format!("{folder}: {first}; likewise at {}", first_few(&others))
        });
    }
    warnings
}
