//! A job as one aircraft flies it: a plan from each launch site in turn.

use std::collections::{HashMap, HashSet};

use nalgebra::{Isometry3, Vector3};

use super::assignment::{Assignment, Briefing};
use super::ledger::Ledger;
use crate::error::quoted;
use crate::model::{Coordinates, Plan, Skipped};

/// It never changes while it is flown. How far it has got is a [`Stage`].
#[derive(Clone, Debug, PartialEq)]
pub struct Itinerary {
    pub job_id: String,
    /// The name of the job's frame.
    pub frame_id: String,
    /// By the planner's clock. A plan that is not newer does not take its place.
    pub planned_s: f64,
    pub stops: Vec<Stop>,
    /// The targets that the job itself leaves out.
    pub skipped: Vec<Skipped>,
    pub deferred: Vec<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Stop {
    pub site_id: String,
    pub plan_id: String,
    /// Its terrain is named, and is not read until the aircraft is due there.
    pub briefing: Briefing,
    pub plan: Plan,
    /// Where the plan's frame is in the job's, and how far it is turned anticlockwise.
    pub origin: [f64; 3],
    pub turn_rad: f64,
    /// The timetable has a swap before its first sortie.
    pub begins_with_swap: bool,
}

/// Where in its itinerary a mission is. It is stored with the ledger, so that the two always agree.
#[derive(Clone, Debug, PartialEq)]
pub struct Stage {
    pub job_id: String,
    /// An index into the stops.
    pub stop: usize,
    /// The stop and where it is, for people.
    pub place: String,
    pub begins_with_swap: bool,
    /// The aircraft has stood on this stop's pad.
    pub has_arrived: bool,
    /// By the job, and at earlier stops.
    pub skipped: Vec<Skipped>,
    /// By the job.
    pub deferred: Vec<String>,
}

/// The work at one stop. Its ledger counts the sorties and the filmed targets of the whole job.
pub struct Leg {
    pub assignment: Assignment,
    pub ledger: Ledger,
    pub stage: Stage,
}

impl Stop {
    /// What turns a point in the plan's frame into one in the job's.
    pub fn placement(&self) -> Isometry3<f64> {
        Isometry3::new(self.origin.into(), Vector3::z() * self.turn_rad)
    }

    fn target_ids(&self) -> impl Iterator<Item = &String> {
        self.briefing.site.targets.iter().map(|target| &target.id)
    }
}

impl Itinerary {
    /// The stop of a stage, unless that is another job's.
    pub fn stop_of(&self, stage: &Stage) -> Option<&Stop> {
        self.stops.get(stage.stop).filter(|_| stage.job_id == self.job_id)
    }

    /// At the first stop that has something left to film, or else at the last. `None` without stops.
    pub fn first_leg(&self, filmed: Vec<String>) -> Option<Leg> {
        let stop = self.next_with_work(0, &filmed).or(self.stops.len().checked_sub(1))?;
        Some(self.leg(stop, filmed, self.skipped.clone()))
    }

    /// `None` if no later stop has anything to film.
    pub fn leg_after(&self, stage: &Stage, ledger: &Ledger) -> Option<Leg> {
        let stop = self.next_with_work(stage.stop + 1, &ledger.filmed)?;
        let skipped = [stage.skipped.as_slice(), &ledger.skipped].concat();
        let mut leg = self.leg(stop, ledger.filmed.clone(), skipped);
        leg.ledger.sortie = ledger.sortie;
        leg.ledger.storage_used_s = ledger.storage_used_s;
        leg.ledger.drain = ledger.drain;
        Some(leg)
    }

    fn next_with_work(&self, from: usize, filmed: &[String]) -> Option<usize> {
        let filmed: HashSet<&String> = filmed.iter().collect();
        (from..self.stops.len())
            .find(|&stop| self.stops[stop].target_ids().any(|id| !filmed.contains(id)))
    }

    fn leg(&self, index: usize, filmed: Vec<String>, skipped: Vec<Skipped>) -> Leg {
        let stop = &self.stops[index];
        let mut ledger = Ledger { filmed, ..Ledger::new(&stop.plan) };
        ledger.reconcile(&stop.briefing.site);
        let assignment = Assignment {
            plan_id: stop.plan_id.clone(),
            briefing: stop.briefing.clone(),
            plan: stop.plan.clone(),
            done: Vec::new(),
            is_background: false,
        };
        let stage = Stage {
            job_id: self.job_id.clone(),
            stop: index,
            place: self.place(index),
            begins_with_swap: stop.begins_with_swap,
            has_arrived: false,
            deferred: self.deferred.clone(),
            skipped,
        };
        Leg { assignment, ledger, stage }
    }

    fn place(&self, index: usize) -> String {
        let (stop, count) = (&self.stops[index], self.stops.len());
        let site = &stop.briefing.site;
        let [first, second] = site.depot.unwrap_or_default();
        let position = match site.coordinates {
            Coordinates::Wgs84 => format!("{first:.6}, {second:.6}"),
            Coordinates::Local => format!("x = {first:.0}, y = {second:.0}"),
        };
        let name = quoted(&stop.site_id);
        if count == 1 {
            return format!("launch site {name}, at {position}");
        }
        format!("launch site {} of {count}, {name}, at {position}", index + 1)
    }

    /// The targets of the later stops that are not filmed yet.
    pub fn later_ids(&self, stage: &Stage, ledger: &Ledger) -> Vec<String> {
        let filmed: HashSet<&String> = ledger.filmed.iter().collect();
        let later = self.stops.iter().skip(stage.stop + 1).flat_map(Stop::target_ids);
        later.filter(|id| !filmed.contains(id)).cloned().collect()
    }

    /// The targets of its first so many sorties.
    pub fn ids_of_first(&self, sorties: usize) -> Vec<String> {
        let first = self.stops.iter().flat_map(|stop| &stop.plan.sorties).take(sorties);
        first.flat_map(|sortie| sortie.target_ids.clone()).collect()
    }

    /// Those of the targets that an earlier job filmed which are the same in this one.
    pub fn still_filmed(&self, earlier: &Self, filmed: &[String]) -> Vec<String> {
        let [now, then] = [self, earlier].map(|itinerary| {
            let mut takes = HashMap::new();
            for site in itinerary.stops.iter().map(|stop| &stop.briefing.site) {
                for target in &site.targets {
                    takes.insert(&target.id, target.take_in(site));
                }
            }
            takes
        });
        let is_same = |id: &&String| now.get(id).is_some_and(|take| then.get(id) == Some(take));
        filmed.iter().filter(is_same).cloned().collect()
    }
}
