//! The aircraft at one place: turns rosters into exact plans, and learns from them.

use rayon::prelude::*;

use super::numbers::correct;
use crate::error::Result;
use crate::job::candidates::{Region, Surveyed};
use crate::job::scenario::JobScenario;
use crate::job::station::{Attempt, Pad, Part, Station};
use crate::options::Options;
use crate::solver::fleet::{Apron, FleetProblem, Roster, from_one_place};

/// Pads are two separations apart, so that no target is too near both, and this much more.
const PAD_SPARE_M: f64 = 10.0;
/// No pad is further from the first than this many gaps for each aircraft, and so many more.
const APRON_GAPS: [f64; 2] = [1.5, 7.0];
/// The search leaves this share of the prices' last error free in each battery, up to this share of one.
const CAUTION_SHARE: f64 = 0.3;
const MOST_CAUTION: f64 = 0.02;

pub struct Squadron<'a> {
    job: &'a JobScenario,
    /// The job's index of each of the problem's targets, in rising order.
    pub targets: Vec<usize>,
    pub problem: FleetProblem,
    /// The docks, or the one pad that the others are placed round.
    given: Vec<Pad>,
    /// By target: why the first pad that refused it did.
    pub refusals: Vec<Option<String>>,
    whole_battery_m: f64,
}

impl<'a> Squadron<'a> {
    pub fn new(
        job: &'a JobScenario,
        targets: Vec<usize>,
        problem: FleetProblem,
        given: Vec<Pad>,
    ) -> Self {
        let (refusals, whole_battery_m) = (vec![None; targets.len()], problem.budget.cost);
        Self { job, targets, problem, given, refusals, whole_battery_m }
    }

    pub fn given_points(&self) -> Vec<[f64; 2]> {
        self.given.iter().map(|pad| self.job.plane.point(pad.position).into()).collect()
    }

    /// So many first rosters with a sector for each aircraft.
    pub fn sectors(&self, survey: &Surveyed, turns: usize) -> Result<Vec<Roster>> {
        let (centre, gap_m) =
            (self.given_points()[0], 2.0 * self.job.routine.separation_m + PAD_SPARE_M);
        let half_m = gap_m * (APRON_GAPS[0] * self.job.routine.aircraft as f64 + APRON_GAPS[1]);
        let region = Region::new(survey, centre.into(), half_m)?;
        let is_fit = |at: [f64; 2]| {
            let is_known = (at[0] - centre[0]).abs().max((at[1] - centre[1]).abs()) <= half_m;
            is_known && region.judge(at.into()).is_ok()
        };
        Ok(from_one_place(&self.problem, &Apron { centre, gap_m, is_fit: &is_fit }, turns))
    }

    fn pad(&self, roster: &Roster, aircraft: usize) -> Pad {
        self.given.get(aircraft).cloned().unwrap_or_else(|| {
            let position = self.job.plane.position(roster.pads[aircraft].into());
            Pad { aircraft, position, is_placed: true, ..self.given[0].clone() }
        })
    }

    /// Corrects the prices by a part, and returns its routes.
    pub fn learn(&mut self, part: &Part) -> (Vec<Vec<usize>>, f64) {
        let mut routes = part.routes(self.job);
        for target in routes.iter_mut().flatten() {
            *target = self.targets.partition_point(|&own| own < *target);
        }
        let error = correct(&mut self.problem, self.job, part, &routes);
        (routes, error)
    }

    /// Plans a roster, and makes it what was planned. A target that its pad refuses goes to another.
    pub fn plan(&mut self, roster: &mut Roster) -> Result<Station> {
        let parts = loop {
            let attempt = |(aircraft, routes): (usize, &Vec<Vec<usize>>)| {
                self.attempt(roster, aircraft, routes)
            };
            let attempts: Vec<_> =
                roster.routes.par_iter().enumerate().map(attempt).collect::<Result<_>>()?;
            let (mut parts, mut loose) = (Vec::new(), Vec::new());
            for (aircraft, attempt) in attempts.into_iter().enumerate() {
                match attempt {
                    None => {}
                    Some(Attempt::Planned(part)) => parts.push(part),
                    Some(Attempt::RefusedPad(error)) if aircraft < self.given.len() => {
                        return Err(self.given[aircraft].blame(self.job, error));
                    }
                    Some(Attempt::RefusedPad(_)) => {
                        for target in &mut self.problem.targets {
                            target.barred |= 1 << aircraft;
                        }
                        loose.extend(roster.routes[aircraft].drain(..).flatten());
                    }
                    Some(Attempt::RefusedTargets(refused)) => {
                        loose.extend(self.refuse(aircraft, refused, &mut roster.routes[aircraft]));
                    }
                }
            }
            if loose.is_empty() {
                break parts;
            }
            self.hand_on(roster, &loose);
        };
        let mut worst = 0.0_f64;
        for part in &parts {
            let error;
            (roster.routes[part.pad.aircraft], error) = self.learn(part);
            worst = worst.max(error);
        }
        self.problem.budget.cost =
            self.whole_battery_m * (1.0 - (CAUTION_SHARE * worst).min(MOST_CAUTION));
        let mut station = Station { parts };
        if self.job.crew.docks.is_empty() {
            for (aircraft, part) in station.parts.iter_mut().enumerate() {
                part.pad.aircraft = aircraft;
                if aircraft == 0 && part.pad.is_placed {
                    part.pad.site_id = format!("beside {}", part.pad.site_id);
                }
            }
        }
        Ok(station)
    }

    /// `None` for an aircraft with nothing to fly.
    fn attempt(
        &self,
        roster: &Roster,
        aircraft: usize,
        routes: &[Vec<usize>],
    ) -> Result<Option<Attempt<Part>>> {
        let in_job =
            |route: &Vec<usize>| route.iter().map(|&target| self.targets[target]).collect();
        let routes: Vec<Vec<usize>> = routes.iter().map(in_job).collect();
        let options = Options { threads: Some(1), keeps_sorties: true, ..Options::default() };
        let attempt = || self.pad(roster, aircraft).attempt(self.job, &routes, |_| options);
        (!routes.is_empty()).then(attempt).transpose()
    }

    /// Takes the job's targets that a pad has refused out of its routes, and returns them.
    pub fn refuse(
        &mut self,
        aircraft: usize,
        refused: Vec<(usize, String)>,
        routes: &mut Vec<Vec<usize>>,
    ) -> Vec<usize> {
        let mut loose = Vec::new();
        for (in_job, reason) in refused {
            let target = self.targets.partition_point(|&own| own < in_job);
            self.problem.targets[target].barred |= 1 << aircraft;
            self.refusals[target].get_or_insert(reason);
            loose.push(target);
        }
        for route in routes.iter_mut() {
            route.retain(|&target| self.problem.targets[target].barred >> aircraft & 1 == 0);
        }
        routes.retain(|route| !route.is_empty());
        loose
    }

    /// Each gets a sortie of its own from the first pad that may serve it, if there is one.
    fn hand_on(&self, roster: &mut Roster, loose: &[usize]) {
        let servers = self.problem.servers(&roster.pads);
        for &target in loose.iter().filter(|&&target| servers[target] != 0) {
            roster.routes[servers[target].trailing_zeros() as usize].push(vec![target]);
        }
    }
}
