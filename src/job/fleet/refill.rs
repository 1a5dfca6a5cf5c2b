//! Lets a launch site trade its targets for deferred ones nearby, within what the budget has left.

use std::sync::Arc;
use std::time::Instant;

use super::numbers::problem_of;
use super::squadron::Squadron;
use crate::error::Result;
use crate::job::leader::Leader;
use crate::job::numbers::Numbers;
use crate::job::station::Station;
use crate::job::timetable::Work;
use crate::options::Options;
use crate::solver::fleet::{FleetProblem, FleetSearch, Limits, Roster};

/// A site is offered this many deferred targets for each of its own, and this many more, the nearest first.
const OFFERED: [usize; 2] = [3, 20];
const ITERATIONS_PER_TARGET: usize = 300;
/// The iterations for all sites of a job.
const MOST_ITERATIONS: usize = 300_000;
/// The search is brief, so it begins this far into the cooling. Exact plans are made after each half.
const COOLED: [f64; 3] = [0.2, 0.6, 1.0];

/// Offers the leader's job again, with each of its sites changed in turn.
pub fn refill(numbers: &Numbers, leader: &mut Leader, seed: u64) -> Result<()> {
    let count = leader.stations().len();
    for index in 0..count {
        let station = leader.stations()[index].clone();
        let targets = candidates(numbers, leader, &station);
        let iterations = (ITERATIONS_PER_TARGET * targets.len()).min(MOST_ITERATIONS / count);
        let stop = Options { iterations: Some(iterations as u64), ..Options::default() }
            .stop_rule(Instant::now(), 0.0);
        let (job, pads) =
            (numbers.survey.job, station.parts.iter().map(|part| part.pad.clone()).collect());
        let problem = problem_within_budget(numbers, leader, &station, &targets);
        let mut squadron = Squadron::new(job, targets, problem, pads);
        let routes = station.parts.iter().map(|part| squadron.learn(part).0).collect();
        let mut roster = Roster { pads: squadron.given_points(), routes };
        let mut search = FleetSearch::new(&squadron.problem, seed, 1);
        for (cooled, share) in [([COOLED[0], COOLED[1]], 0.5), ([COOLED[1], COOLED[2]], 1.0)] {
            roster = search.anneal(&squadron.problem, &[roster], cooled, &stop, share).remove(0);
            let changed = squadron.plan(&mut roster)?;
            if changed.parts.first().is_some_and(|first| !first.pad.is_placed) {
                let mut stations = leader.stations().to_vec();
                stations[index] = Arc::new(changed);
                leader.offer(stations, 0.0);
            }
        }
    }
    Ok(())
}

/// Its own targets, and the nearest deferred ones that it serves and sees, in rising order.
fn candidates(numbers: &Numbers, leader: &Leader, station: &Station) -> Vec<usize> {
    let job = numbers.survey.job;
    let mut targets: Vec<usize> =
        station.parts.iter().flat_map(|part| part.routes(job).concat()).collect();
    let at = job.plane.point(station.parts[0].pad.position).into();
    if let Some(site) = numbers.sites.within(at, f64::INFINITY).next() {
        let is_open = |&target: &usize| {
            !leader.films(target) && numbers.problem.surcharge_s(site, target) == 0.0
        };
        let near = numbers.survey.targets.within(at, job.overview.farthest_m()).filter(is_open);
        targets.extend(near.take(OFFERED[0] * targets.len() + OFFERED[1]));
    }
    targets.sort_unstable();
    targets
}

fn problem_within_budget(
    numbers: &Numbers,
    leader: &Leader,
    station: &Arc<Station>,
    targets: &[usize],
) -> FleetProblem {
    let job = numbers.survey.job;
    let mut problem = problem_of(job, targets, |target| leader.worth[target]);
    let is_short_of_packs = problem.equipment.is_a_budget();
    // Only the whole day's timetable knows what the packs hold here.
    problem.equipment.packs = None;
    let own = Work::of(job, std::slice::from_ref(station));
    let own_s = own
        .fly(problem.equipment)
        .map_or(0.0, |(_, ready_s, end_s)| end_s - own.home_s - ready_s[0]);
    let (total_s, flights) = leader
        .best
        .as_ref()
        .map_or((0.0, 0), |best| (best.timetable.total_time_s, best.timetable.flights.len()));
    let spare_sorties = if is_short_of_packs { 0 } else { job.site.most_sorties() - flights };
    problem.limits = Limits {
        sorties: own.flights.len().saturating_add(spare_sorties),
        time_s: own_s + job.site.most_time_s() - total_s,
    };
    problem
}
