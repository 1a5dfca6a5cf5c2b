//! The fleet search's problem, from rough prices, and what the exact plans teach it.

use crate::energy::Estimates;
use crate::job::candidates::usual_reach_m;
use crate::job::scenario::JobScenario;
use crate::job::station::{Part, separation_m};
use crate::solver::fleet::{FleetProblem, FleetTarget, Limits, Outline};
use crate::world::Point;

/// For these of a job's targets. `worth` is by the job's targets.
pub fn problem_of(
    job: &JobScenario,
    targets: &[usize],
    worth: impl Fn(usize) -> f64,
) -> FleetProblem {
    let (estimates, aircraft) = (Estimates::new(&job.overview), &job.overview.aircraft);
    let target = |&index: &usize| {
        let visit = &job.overview.visits[index];
        let (at, shot) = (visit.position.xy().into(), estimates.shot(visit));
        FleetTarget {
            at,
            stay: shot.usage(),
            stay_s: shot.time_s,
            worth: worth(index),
            reach_m: usual_reach_m(job, visit),
            corners: vec![at],
            barred: 0,
        }
    };
    let (budget, sortie_s) = estimates.bare_sortie();
    FleetProblem {
        targets: targets.iter().map(target).collect(),
        pace: estimates.pace(),
        budget,
        sortie_s,
        endurance_m: aircraft.endurance_m,
        reserve: aircraft.reserve,
        equipment: job.equipment(),
        separation_m: separation_m(job),
        limits: Limits::NONE,
    }
}

/// Makes the rough prices of a part's routes its exact ones, by sharing the difference among their targets.
/// Returns the greatest share of a battery by which one was wrong.
pub fn correct(
    problem: &mut FleetProblem,
    job: &JobScenario,
    part: &Part,
    routes: &[Vec<usize>],
) -> f64 {
    let (pad, mut worst) = (job.plane.point(part.pad.position), 0.0_f64);
    for (sortie, route) in part.plan.sorties.iter().zip(routes) {
        let ((time_s, used), count) = (problem.price(pad.into(), route), route.len() as f64);
        worst = worst.max((sortie.cost_m - used.cost).abs() / problem.budget.cost);
        for (&target, shots) in route.iter().zip(sortie.shots_by_target()) {
            let target = &mut problem.targets[target];
            target.stay_s = (target.stay_s + (sortie.duration_s - time_s) / count).max(0.0);
            target.stay.cost = (target.stay.cost + (sortie.cost_m - used.cost) / count).max(0.0);
            target.stay.load = (target.stay.load + (sortie.record_s - used.load) / count).max(0.0);
            let shot =
                Outline::around(shots.concat().iter().map(|waypoint| waypoint.ground().into()));
            let in_plane =
                |corner: [f64; 2]| job.plane.point_from(part.pad.position, corner.into()).into();
            target.corners = shot.corners().map(in_plane).collect();
        }
    }
    for (outline, route) in part.outlines.iter().zip(routes) {
        add_detours(problem, pad, outline, route);
    }
    worst
}

/// Each corner of a sortie's outline that is no part of a shot goes with the nearest of its targets.
fn add_detours(problem: &mut FleetProblem, pad: Point, outline: &Outline, route: &[usize]) {
    /// A corner this near another is the same one.
    const SAME_M: f64 = 0.1;
    for corner in outline.corners().map(Point::from) {
        let away_m = |at: &[f64; 2]| (Point::from(*at) - corner).norm();
        let mut known = route.iter().flat_map(|&target| &problem.targets[target].corners);
        if (corner - pad).norm() < SAME_M || known.any(|at| away_m(at) < SAME_M) {
            continue;
        }
        let from_m = |target: usize| away_m(&problem.targets[target].at);
        if let Some(&nearest) = route.iter().min_by(|&&a, &&b| from_m(a).total_cmp(&from_m(b))) {
            problem.targets[nearest].corners.push(corner.into());
        }
    }
}
