//! Plans a job whose aircraft stay at one depot, or at their docks.

use std::sync::Arc;
use std::time::Instant;

use super::bound::{bounding_s, finish_bound_s};
use super::numbers::problem_of;
use super::squadron::Squadron;
use super::what_if::WhatIf;
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::job::candidates::Surveyed;
use crate::job::leader::{Leader, Searched};
use crate::job::scenario::JobScenario;
use crate::job::station::{Attempt, Pad};
use crate::model::Skipped;
use crate::options::Options;
use crate::solver::fleet::{FleetSearch, Limits, Roster, from_docks};
use crate::solver::{Schedule, Settings, StopReason, StopRule};

/// Where each round ends in the cooling. It gets as much of the effort, and is planned exactly.
const ROUND_ENDS: [f64; 6] = [0.15, 0.35, 0.6, 0.8, 0.93, 1.0];
/// The gain from more equipment is searched for after the round that ends here.
const WHAT_IF_END: f64 = ROUND_ENDS[2];
/// A roster races for each so many iterations per target that the budget allows. Half go on after each round.
const ITERATIONS_PER_ROSTER: f64 = 1500.0;
const MOST_ROSTERS: usize = 16;
/// With one aircraft, the tuned search gets this share of the effort, and the cooling begins this far in.
const ALONE_SHARE: f64 = 0.6;
const ALONE_COOLED: f64 = 0.5;
/// It is left out if the budget holds less than this share of a first plan.
const HOPELESS_SHARE: f64 = 0.7;
/// The search leaves this many times as long as exact plans have taken, for the last ones.
const RESERVE_FACTOR: f64 = 1.5;
/// Each time that exact plans pass the budget, the rough ones are held this much further within it.
const TIGHTENING: f64 = 0.002;

const NEAREST_DOCKS_M: f64 = 5.0;

struct Planning<'a, 'l> {
    job: &'a JobScenario,
    squadron: Squadron<'a>,
    search: FleetSearch,
    leader: &'l mut Leader<'a>,
    /// The longest that exact plans have taken.
    exact_s: f64,
}

pub fn plan_at_base<'a>(
    job: &'a JobScenario,
    options: &Options,
    settings: &Settings,
    leader: &mut Leader<'a>,
) -> Result<Searched> {
    let targets = Vec::from_iter(0..job.target_count());
    let mut problem = problem_of(job, &targets, |target| leader.worth[target]);
    problem.limits = Limits {
        sorties: job.site.most_sorties(),
        time_s: job.site.most_time_s() - job.routine.setup_s,
    };
    let search = FleetSearch::new(&problem, settings.seed, settings.threads);
    let squadron = Squadron::new(job, targets, problem, given_pads(job)?);
    let mut planning = Planning { job, squadron, search, leader, exact_s: 0.0 };

    let bounding_s = bounding_s(job, options.time_limit_s);
    let schedule = Schedule::new(
        &options.stop_rule(planning.leader.started, bounding_s),
        job.target_count(),
        settings,
    );
    let mut rosters = planning.first_rosters(options, settings, &schedule.stop)?;
    let skipped = planning.skipped(rosters[0].pads.len());
    planning.leader.require_served(&skipped, options)?;
    planning.offer(&mut rosters[0].clone(), &schedule.stop)?;
    let (mut done, first_cooled) =
        (0.0, if job.routine.aircraft == 1 { ALONE_COOLED } else { 0.0 });
    let (mut stop_reason, mut what_if) = (None, WhatIf::default());
    for end in ROUND_ENDS {
        let mut stop = schedule.stop.clone();
        stop.time_limit_s =
            stop.time_limit_s.map(|limit_s| limit_s - RESERVE_FACTOR * planning.exact_s);
        stop_reason = stop.interrupted();
        if stop_reason.is_some() || stop.check(planning.search.iterations).is_some() {
            break;
        }
        let cooled = [done, end].map(|share| first_cooled + (1.0 - first_cooled) * share);
        let (problem, share) = (&planning.squadron.problem, (end - done) / (1.0 - done));
        rosters = planning.search.anneal(problem, &rosters, cooled, &stop, share);
        rosters.truncate((rosters.len() / 2).max(1));
        planning.offer(&mut rosters[0], &stop)?;
        if end == WHAT_IF_END {
            let problem = &planning.squadron.problem;
            what_if = WhatIf::search(&mut planning.search, problem, &rosters[0], &stop);
        }
        done = end;
        stop.progress_meter.set(done);
    }
    let (iterations, skipped) =
        (planning.search.iterations, planning.skipped(rosters[0].pads.len()));
    planning.leader.require_served(&skipped, options)?;
    let stop_reason = schedule.check(iterations).or(stop_reason).unwrap_or(StopReason::TimeLimit);
    let finish_bound_s = finish_bound_s(job, planning.leader.stations(), options.time_limit_s);
    let savings = what_if.savings(&planning.squadron.problem, &rosters[0]);
    Ok(Searched { stop_reason, iterations, skipped, warnings: Vec::new(), finish_bound_s, savings })
}

/// The docks, or else the depot.
fn given_pads(job: &JobScenario) -> Result<Vec<Pad>> {
    let mut pads =
        Vec::from_iter(job.site.depot.map(|position| Pad::given("depot".into(), 0, position)));
    for (aircraft, dock) in job.crew.docks.iter().enumerate() {
        let site_id = if dock.name.trim().is_empty() {
            format!("dock {}", aircraft + 1)
        } else {
            dock.name.clone()
        };
        pads.push(Pad::given(site_id, aircraft, dock.point().unwrap_or_default()));
    }
    for pad in &pads {
        job.plane.checked_point(pad.position).map_err(|error| pad.blame(job, error))?;
    }
    for (index, pad) in pads.iter().enumerate() {
        let is_too_near = |other: &&Pad| {
            job.site.coordinates.distance_m(pad.position, other.position) < NEAREST_DOCKS_M
        };
        if let Some(other) = pads[..index].iter().find(is_too_near) {
            let (one, other) = (quoted(&other.site_id), quoted(&pad.site_id));
            let message = format!(
                "the docks {one} and {other} are less than {NEAREST_DOCKS_M} m apart, so one aircraft could land on the other"
            );
            return Err(Error::new(ErrorKind::InvalidSite, message));
        }
    }
    Ok(pads)
}

impl Planning<'_, '_> {
    /// At least one. Their targets have all been served by an exact plan, and the prices are corrected by it.
    fn first_rosters(
        &mut self,
        options: &Options,
        settings: &Settings,
        stop: &StopRule,
    ) -> Result<Vec<Roster>> {
        let (job, pads) = (self.job, self.squadron.given_points());
        let per_target =
            stop.expected_iterations(settings.threads) / job.target_count().max(1) as f64;
        let count = ((per_target / ITERATIONS_PER_ROSTER) as usize).clamp(1, MOST_ROSTERS);
        let (began, mut first) = (Instant::now(), from_docks(&self.squadron.problem, &pads));
        self.squadron.plan(&mut first)?;
        self.exact_s = began.elapsed().as_secs_f64();
        if first.routes.iter().all(Vec::is_empty) {
            return Ok(vec![first]);
        }
        if job.routine.aircraft == 1 {
            self.leader.require_served(&self.skipped(1), options)?;
            self.offer(&mut first.clone(), stop)?;
            self.search_alone(&mut first, options, settings, stop)?;
        }
        if pads.len() == job.routine.aircraft {
            return Ok(vec![first; count]);
        }
        // What the depot cannot serve, a pad beside it is not asked to.
        for target in self.squadron.problem.targets.iter_mut().filter(|target| target.barred != 0) {
            target.barred = u64::MAX;
        }
        let sectors = self.squadron.sectors(&Surveyed::new(job)?, count)?;
        Ok(sectors.into_iter().cycle().take(count).collect())
    }

    /// One aircraft's sorties are best found by the tuned search. Only their order is then left to choose.
    fn search_alone(
        &mut self,
        roster: &mut Roster,
        options: &Options,
        settings: &Settings,
        stop: &StopRule,
    ) -> Result<()> {
        let served = roster.routes[0].concat();
        let filmed = served.iter().filter(|&&target| self.leader.films(target)).count();
        if (filmed as f64) < HOPELESS_SHARE * served.len() as f64 {
            return Ok(());
        }
        let portion = stop.portion(0, ALONE_SHARE);
        let own = Options {
            time_limit_s: portion
                .time_limit_s
                .map(|limit_s| (limit_s - stop.elapsed_s() - self.exact_s).max(0.0)),
            iterations: portion.iterations,
            threads: Some(settings.threads),
            ends_with_lightest: true,
            ..options.clone()
        };
        let pad = given_pads(self.job)?.remove(0);
        if let Attempt::Planned(part) = pad.attempt(self.job, &roster.routes[0], |_| own)? {
            roster.routes[0] = self.squadron.learn(&part).0;
            self.search.iterations += portion.iterations.unwrap_or(0);
        }
        Ok(())
    }

    /// Plans a roster exactly, with as much of it as keeps the budget, and offers that as the job.
    fn offer(&mut self, roster: &mut Roster, stop: &StopRule) -> Result<()> {
        for attempt in 0.. {
            let began = Instant::now();
            if self.squadron.problem.is_limited() {
                let mut tighter = self.squadron.problem.clone();
                let share = (TIGHTENING * f64::from(attempt * attempt)).min(1.0);
                tighter.limits.time_s -= share * tighter.limits.time_s.clamp(0.0, f64::MAX);
                tighter.endurance_m *= 1.0 - share;
                *roster = self
                    .search
                    .anneal(&tighter, std::slice::from_ref(roster), [1.0; 2], stop, 0.0)
                    .remove(0);
                if share == 1.0 {
                    roster.routes.fill(Vec::new());
                }
            }
            let station = self.squadron.plan(roster)?;
            self.exact_s = self.exact_s.max(began.elapsed().as_secs_f64());
            let stations =
                if station.parts.is_empty() { Vec::new() } else { vec![Arc::new(station)] };
            if self.leader.offer(stations, 0.0) {
                break;
            }
        }
        Ok(())
    }

    /// The targets that each of so many pads has refused.
    fn skipped(&self, pads: usize) -> Vec<Skipped> {
        let (squadron, mut skipped) = (&self.squadron, Vec::new());
        for (index, (target, reason)) in
            squadron.problem.targets.iter().zip(&squadron.refusals).enumerate()
        {
            if let Some(reason) = reason.clone().filter(|_| {
                target.barred.trailing_ones() as usize >= pads && !self.leader.films(index)
            }) {
                let reason = match self.job.crew.docks.len() {
                    0 => reason,
                    1 => {
                        format!("{reason} (from the dock {})", quoted(&self.job.crew.docks[0].name))
                    }
                    _ => format!("{reason} (from the nearest dock, and no other serves it)"),
                };
                skipped
                    .push(Skipped { target_id: self.job.site.targets[index].id.clone(), reason });
            }
        }
        skipped
    }
}
