//! A time before which no job could film the same targets from the same pads.

use std::sync::Arc;

use rayon::prelude::*;

use super::numbers::problem_of;
use crate::energy::Estimates;
use crate::job::scenario::JobScenario;
use crate::job::station::Station;
use crate::job::timetable::Work;
use crate::solver::fleet::{Bound, FleetProblem, LeastStay};

/// About so many pairs of targets are looked at in a second.
const PAIRS_PER_S: f64 = 4e8;
/// More looks at each pair than this gain nothing.
const LOOKS_PER_PAIR: f64 = 350.0;
const MOST_S: f64 = 0.5;
/// Of a time limit.
const MOST_SHARE: f64 = 0.1;

/// About how long the bound takes.
pub fn bounding_s(job: &JobScenario, time_limit_s: Option<f64>) -> f64 {
    let wanted_s = LOOKS_PER_PAIR * (job.target_count() as f64).powi(2) / PAIRS_PER_S;
    wanted_s.min(MOST_S).min(MOST_SHARE * time_limit_s.unwrap_or(f64::INFINITY))
}

pub fn finish_bound_s(
    job: &JobScenario,
    stations: &[Arc<Station>],
    time_limit_s: Option<f64>,
) -> f64 {
    let (problem, work) = (problem_of(job, &[], |_| 1.0), Work::of(job, stations));
    let pairs = PAIRS_PER_S * bounding_s(job, time_limit_s) / stations.len() as f64;
    let bounds: Vec<Bound> =
        stations.par_iter().map(|station| bound_at(job, &problem, station, pairs)).collect();
    let on_the_ground_s = work.home_s + work.stops.iter().map(|(lead_s, _)| lead_s).sum::<f64>();
    let whole = Bound {
        finish_s: on_the_ground_s + bounds.iter().map(|bound| bound.finish_s).sum::<f64>(),
        energy: bounds.iter().map(|bound| bound.energy).sum(),
        flying_s: bounds.iter().map(|bound| bound.flying_s).sum(),
    };
    whole.finish_s.max(whole.charging_s(&problem.equipment, problem.reserve))
}

fn bound_at(
    job: &JobScenario,
    problem: &FleetProblem,
    station: &Arc<Station>,
    pairs: f64,
) -> Bound {
    let (estimates, mut stays, mut flying_s) = (Estimates::new(&job.overview), Vec::new(), 0.0);
    let mut pads: Vec<[f64; 2]> = job.crew.docks.iter().filter_map(|dock| dock.point()).collect();
    for part in &station.parts {
        pads.push(part.pad.position);
        for (sortie, route) in part.plan.sorties.iter().zip(part.routes(job)) {
            flying_s += sortie.duration_s;
            for (target, shots) in route.into_iter().zip(sortie.shots_by_target()) {
                let visit = &job.overview.visits[target];
                let mut radius_m = visit.aim.as_ref().map_or(0.0, |aim| aim.standoff_m);
                for waypoint in shots.concat() {
                    let camera = job.plane.point_from(part.pad.position, waypoint.ground());
                    radius_m = radius_m.max((camera - visit.position.xy()).norm());
                }
                let least = estimates.least_shot(visit, radius_m);
                stays.push(LeastStay {
                    at: visit.position.xy().into(),
                    radius_m,
                    time_s: least.time_s,
                    used: least.usage(),
                });
            }
        }
    }
    let pads: Vec<[f64; 2]> = pads.into_iter().map(|pad| job.plane.point(pad).into()).collect();
    let (work, mut tireless) = (Work::of(job, std::slice::from_ref(station)), problem.equipment);
    tireless.packs = None;
    let known_s =
        work.fly(tireless).map_or(flying_s, |(_, ready_s, end_s)| end_s - work.home_s - ready_s[0]);
    Bound::of(problem, &stays, &pads, [known_s, flying_s], pairs)
}
