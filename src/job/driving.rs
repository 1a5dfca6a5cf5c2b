//! Plans a job whose crew drives from one launch site to the next.

use std::time::Instant;

use super::candidates::{Candidates, Surveyed};
use super::fleet::{finish_bound_s, refill};
use super::leader::{Leader, Searched};
use super::numbers::Numbers;
use super::parts::PartPlanner;
use super::scenario::JobScenario;
use super::warnings;
use crate::error::Result;
use crate::model::{JobSavings, Skipped};
use crate::options::Options;
use crate::planning::finishing_s;
use crate::solver::Settings;
use crate::solver::sites::{Layout, SELECTION_STEPS, Selection, SiteSearch, Wants, cover};

/// The search leaves this many times as long as the first exact plans took, for the last ones.
const RESERVE_FACTOR: f64 = 1.2;
/// If planning every part exactly takes more than this share of the time, it is done only once, at the end.
const MOST_SHARE_TWICE: f64 = 0.3;
/// A sortie that is full by the rough prices may be two by the exact ones. Under a budget of sorties,
/// the selection is made again with sorties that are less full.
const FILLS: [f64; 4] = [1.0, 0.85, 0.7, 0.5];

struct Planning<'a, 'l> {
    job: &'a JobScenario,
    numbers: Numbers<'a>,
    planner: PartPlanner<'l>,
    leader: &'l mut Leader<'a>,
    seed: u64,
}

pub fn plan_drive<'a>(
    job: &'a JobScenario,
    options: &Options,
    settings: &Settings,
    leader: &mut Leader<'a>,
) -> Result<Searched> {
    let survey = Surveyed::new(job)?;
    let candidates = Candidates::of(&survey)?;
    let mut numbers = Numbers::new(survey, candidates);
    let (served, unserved): (Vec<usize>, Vec<usize>) =
        (0..job.target_count()).partition(|&target| numbers.can_serve(target));
    let mut layout = cover(&numbers.problem, &numbers.sites, &served);
    let mut planning = Planning {
        job,
        numbers,
        planner: PartPlanner::new(job, options, unserved),
        seed: settings.seed,
        leader,
    };

    let mut exact_s = finishing_s(&job.overview) / settings.threads as f64;
    if options.time_limit_s.is_none_or(|limit_s| exact_s <= MOST_SHARE_TWICE * limit_s) {
        let began = Instant::now();
        planning.plan_exactly(&mut layout)?;
        exact_s = began.elapsed().as_secs_f64();
    }
    if !options.skip_unreachable {
        planning.leader.require_served(&planning.skipped(), options)?;
    }
    let stop = options.stop_rule(planning.leader.started, RESERVE_FACTOR * exact_s);
    let mut search = SiteSearch::new(&planning.numbers.problem, layout, settings, &stop);
    let stop_reason = loop {
        let stop_reason = search.stop_reason();
        let has_gained = stop_reason.is_none() && search.advance(&planning.numbers.problem);
        if has_gained || planning.leader.best.is_none() {
            let mut layout = search.best().clone();
            if planning.plan_exactly(&mut layout)? {
                search.restart_from(&planning.numbers.problem, layout);
            }
        }
        if let Some(stop_reason) = stop_reason {
            break stop_reason;
        }
    };
    let (skipped, stations) = (planning.skipped(), planning.leader.stations());
    planning.leader.require_served(&skipped, options)?;
    let wants_bound = job.crew.states_equipment();
    Ok(Searched {
        stop_reason,
        iterations: search.iterations,
        skipped,
        warnings: warnings::of_sites(&planning.numbers, stations),
        finish_bound_s: if wants_bound {
            finish_bound_s(job, stations, options.time_limit_s)
        } else {
            0.0
        },
        savings: JobSavings::default(),
    })
}

impl Planning<'_, '_> {
    /// Offers the job that a layout gives, or as much of it as keeps the budget. Returns whether the layout had to change.
    fn plan_exactly(&mut self, layout: &mut Layout) -> Result<bool> {
        let (keeps_budget, has_changed) = self.offer(layout)?;
        if !keeps_budget {
            let fills = if self.job.site.max_sorties.is_some() { &FILLS[..] } else { &FILLS[..1] };
            for &fill in fills {
                self.offer_the_best_of(layout, fill)?;
            }
            refill(&self.numbers, self.leader, self.seed)?;
        }
        Ok(has_changed)
    }

    /// Returns whether it keeps the budget, and whether it had to change.
    fn offer(&mut self, layout: &mut Layout) -> Result<(bool, bool)> {
        let (versions, has_changed) = self.planner.plan_all(&mut self.numbers, layout)?;
        let mut surcharge_s = 0.0;
        for stand in layout.iter() {
            for &target in stand.routes.iter().flatten() {
                surcharge_s += self.numbers.problem.targets[target].surcharge_s(stand.site);
            }
        }
        let soonest = versions.iter().map(|own| own.soonest.clone()).collect();
        let thrifty: Option<Vec<_>> = versions.into_iter().map(|own| own.thrifty).collect();
        let keeps_budget = self.leader.offer(soonest, surcharge_s)
            || thrifty.is_some_and(|stations| self.leader.offer(stations, surcharge_s));
        Ok((keeps_budget, has_changed))
    }

    /// The selection's prices are rough, so the exact timetable says how much of it may be had.
    fn offer_the_best_of(&mut self, layout: &Layout, fill: f64) -> Result<()> {
        let (job, equipment) = (self.job, self.job.equipment());
        let packs = equipment.packs.filter(|_| equipment.is_a_budget());
        let (problem, worth, stays_s) =
            (self.numbers.problem.clone(), self.leader.worth.clone(), self.numbers.stays_s());
        let wants = Wants {
            worth: &worth,
            stays_s: &stays_s,
            fill,
            time_s: job.site.most_time_s(),
            sorties: job.site.max_sorties.map_or(f64::INFINITY, f64::from),
            energy_m: packs
                .map_or(f64::INFINITY, |packs| packs as f64 * job.overview.aircraft.usable_m()),
        };
        let selection = Selection::new(&problem, layout, wants);
        let (mut possible, mut too_many) = (0, SELECTION_STEPS + 1);
        while possible + 1 < too_many {
            let steps = possible.midpoint(too_many);
            if self.offer(&mut selection.within(steps))?.0 {
                possible = steps;
            } else {
                too_many = steps;
            }
        }
        if self.leader.best.is_none() {
            self.leader.offer(Vec::new(), 0.0);
        }
        Ok(())
    }

    fn skipped(&self) -> Vec<Skipped> {
        let mut unserved = self.planner.unserved.clone();
        unserved.retain(|&target| !self.leader.films(target));
        unserved.sort_unstable();
        unserved.dedup();
        self.numbers.skipped(&unserved)
    }
}
