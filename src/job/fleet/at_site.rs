//! Shares the plan of one launch site among the aircraft. A job has many, so each gets little effort.

use std::sync::Arc;
use std::time::Instant;

use super::numbers::problem_of;
use super::squadron::Squadron;
use crate::error::Result;
use crate::job::candidates::Surveyed;
use crate::job::scenario::JobScenario;
use crate::job::station::{Part, Station};
use crate::job::timetable::Work;
use crate::options::Options;
use crate::solver::fleet::FleetSearch;

/// Iterations for each pair of targets, and the most for each target.
const ITERATIONS_PER_PAIR: usize = 30;
const MOST_ITERATIONS_PER_TARGET: usize = 400;
const TURNS: usize = 3;
/// The part of the cooling that the first rosters race through, and the share of the effort that it gets.
const RACE: f64 = 0.5;

/// `alone` is the site's plan for one aircraft. It stays if no other finishes sooner.
pub fn share_out(
    job: &JobScenario,
    survey: &Surveyed,
    alone: Part,
    most_sorties: usize,
    seed: u64,
) -> Result<Station> {
    let mut targets = alone.routes(job).concat();
    let count = targets.len();
    if job.routine.aircraft == 1 || count == 1 || most_sorties == 1 {
        return Ok(Station { parts: vec![alone] });
    }
    targets.sort_unstable();
    let mut problem = problem_of(job, &targets, |_| 1.0);
    // Only the whole day's timetable knows what the packs hold here.
    problem.equipment.packs = None;
    problem.limits.sorties = most_sorties;
    let equipment = problem.equipment;
    let end_s = |station: &Arc<Station>| {
        Work::of(job, std::slice::from_ref(station))
            .fly(equipment)
            .map_or(f64::INFINITY, |(_, _, end_s)| end_s)
    };
    let mut squadron = Squadron::new(job, targets, problem, vec![alone.pad.clone()]);
    squadron.learn(&alone);
    let iterations = count * (ITERATIONS_PER_PAIR * count).min(MOST_ITERATIONS_PER_TARGET);
    let stop = Options { iterations: Some(iterations as u64), ..Options::default() }
        .stop_rule(Instant::now(), 0.0);
    let (mut search, mut best) =
        (FleetSearch::new(&squadron.problem, seed, 1), Arc::new(Station { parts: vec![alone] }));
    let mut rosters = squadron.sectors(survey, TURNS)?;
    for (cooled, share) in [([0.0, RACE], RACE), ([RACE, 1.0], 1.0)] {
        rosters = search.anneal(&squadron.problem, &rosters, cooled, &stop, share);
        rosters.truncate(1);
        let station = Arc::new(squadron.plan(&mut rosters[0])?);
        let is_whole = rosters[0].routes.iter().flatten().map(Vec::len).sum::<usize>() == count;
        let sorties: usize = station.parts.iter().map(|part| part.plan.sorties.len()).sum();
        if is_whole
            && sorties <= most_sorties
            && !station.parts[0].pad.is_placed
            && end_s(&station) < end_s(&best)
        {
            best = station;
        }
    }
    Ok(Arc::unwrap_or_clone(best))
}
