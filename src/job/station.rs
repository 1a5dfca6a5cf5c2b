//! What is flown at one stop of a job: a checked plan from each pad.

use super::scenario::JobScenario;
use crate::energy::{HOME, Navigator};
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::mission::items::needed_charge;
use crate::model::{Plan, Scenario, Sortie};
use crate::options::Options;
use crate::planning::plan_here;
use crate::solver::Cancel;
use crate::solver::fleet::Outline;
use crate::world::Point;

/// Outlines are kept this factor further apart than was asked, for the error of the job's plane.
const SEPARATION_FACTOR: f64 = 1.01;

#[derive(Clone)]
pub struct Pad {
    pub site_id: String,
    /// Counted from 0.
    pub aircraft: usize,
    pub position: [f64; 2],
    /// The planner has put it beside a depot or a launch site.
    pub is_placed: bool,
}

/// A checked plan from one pad, which leaves nothing out.
#[derive(Clone)]
pub struct Part {
    pub pad: Pad,
    pub elevation_m: Option<f64>,
    pub plan: Plan,
    /// For each sortie: the least that its pack must hold.
    pub charges: Vec<f64>,
    /// For each sortie of a fleet: the ground that it and its ways home are over, in the job's plane.
    pub outlines: Vec<Outline>,
}

#[derive(Clone, Default)]
pub struct Station {
    /// In the order of their aircraft. Each has a sortie.
    pub parts: Vec<Part>,
}

pub enum Attempt<T> {
    Planned(T),
    /// With each target that is refused, and why.
    RefusedTargets(Vec<(usize, String)>),
    RefusedPad(Error),
}

pub fn separation_m(job: &JobScenario) -> f64 {
    SEPARATION_FACTOR * job.routine.separation_m
}

impl Part {
    /// The targets of each sortie, by their indexes in the job.
    pub fn routes(&self, job: &JobScenario) -> Vec<Vec<usize>> {
        let route =
            |sortie: &Sortie| sortie.target_ids.iter().filter_map(|id| job.index_of(id)).collect();
        self.plan.sorties.iter().map(route).collect()
    }
}

impl Pad {
    pub fn given(site_id: String, aircraft: usize, position: [f64; 2]) -> Self {
        Self { site_id, aircraft, position, is_placed: false }
    }

    /// Plans these routes exactly. `options` says how to search, given the pad's scenario.
    pub fn attempt(
        &self,
        job: &JobScenario,
        routes: &[Vec<usize>],
        options: impl FnOnce(&Scenario) -> Options,
    ) -> Result<Attempt<Part>> {
        let mut own = routes.concat();
        own.sort_unstable();
        let scenario =
            job.scenario_at(self.position, &own).map_err(|error| self.blame(job, error))?;
        let sortie = |route: &Vec<usize>| Sortie {
            target_ids: route.iter().map(|&target| job.site.targets[target].id.clone()).collect(),
            ..Sortie::default()
        };
        let options = options(&scenario);
        // One route that holds everything says nothing of how to begin.
        let is_start = options.keeps_sorties || job.crew.drives();
        let initial = is_start
            .then(|| Plan { sorties: routes.iter().map(sortie).collect(), ..Plan::default() });
        let plan =
            match plan_here(&scenario, &Options { initial, skip_unreachable: true, ..options }) {
                Err(error) if error.kind() == ErrorKind::Unreachable => {
                    return Ok(Attempt::RefusedPad(error));
                }
                result => result.map_err(|error| self.blame(job, error))?,
            };
        if !plan.skipped.is_empty() {
            let skipped = plan.skipped.into_iter();
            let refused =
                skipped.filter_map(|own| Some((job.index_of(&own.target_id)?, own.reason)));
            return Ok(Attempt::RefusedTargets(refused.collect()));
        }
        Ok(Attempt::Planned(Part {
            pad: self.clone(),
            elevation_m: scenario.landscape.ground.takeoff_elevation_m,
            charges: plan.sorties.iter().map(|sortie| needed_charge(&scenario, sortie)).collect(),
            outlines: if job.routine.aircraft > 1 {
                self.outlines(job, scenario, &plan)?
            } else {
                Vec::new()
            },
            plan,
        }))
    }

    pub fn blame(&self, job: &JobScenario, error: Error) -> Error {
        if job.crew.drives() {
            error.at(format_args!("at the launch site {}", quoted(&self.site_id)))
        } else if job.crew.docks.is_empty() {
            error
        } else {
            error.at(format_args!("at the dock {}", quoted(&self.site_id)))
        }
    }

    fn outlines(&self, job: &JobScenario, scenario: Scenario, plan: &Plan) -> Result<Vec<Outline>> {
        // The executor and the bridge come home by the shortest way, which may pass a zone on its other side.
        let navigator = match scenario.areas.is_empty() {
            true => None,
            false => Some(Navigator::new(&scenario.with_only(|_| false), &Cancel::default())?),
        };
        let mut outlines = Vec::new();
        for sortie in &plan.sorties {
            let mut points: Vec<Point> =
                sortie.all_waypoints().map(|waypoint| waypoint.ground()).collect();
            if let Some(navigator) = &navigator {
                let starts = sortie.aloft().iter().map(|waypoint| waypoint.position.into());
                for way in starts.filter_map(|start| navigator.path_from(start, HOME)) {
                    points.extend(way.points().iter().map(|point| point.at.xy()));
                }
            }
            let own = Outline::around(points.into_iter().map(Into::into));
            let in_plane = own
                .corners()
                .map(|corner| job.plane.point_from(self.position, corner.into()).into());
            outlines.push(Outline::around(in_plane));
        }
        Ok(outlines)
    }
}
