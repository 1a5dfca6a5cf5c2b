//! Leaves targets out of a draft until its day keeps the limits.

use super::draft::Draft;
use super::judge::{Judge, Score};
use super::problem::FleetProblem;
use crate::solver::node::distance;

/// A step takes out no more than this share of the excess time, since waits may go with it.
const STEP_SHARE: f64 = 0.5;

pub fn shed(problem: &FleetProblem, judge: &mut Judge, draft: &mut Draft) -> Score {
    let mut left_out = Vec::new();
    loop {
        let score = judge.score(draft).filter(|_| judge.order.len() <= problem.limits.sorties);
        let (aircraft, excess_s) = match score {
            Some(score) if judge.allows(score) || judge.order.is_empty() => {
                draft.touched.clear();
                return score;
            }
            Some(score) => {
                let latest = judge.day.landings_s.iter().position(|&end_s| end_s == score.finish_s);
                (latest, score.finish_s - problem.limits.time_s)
            }
            None => (None, f64::INFINITY),
        };
        let worth = |index: usize| -> f64 {
            draft.sorties[index].targets.iter().map(|&target| problem.targets[target].worth).sum()
        };
        let is_own =
            |&index: &usize| aircraft.is_none_or(|own| draft.sorties[index].aircraft == own);
        let own = judge.order.iter().copied().filter(is_own);
        // The only sortie from the first pad is the last to go, as that is the pad that the user has chosen.
        let from_first =
            judge.order.iter().filter(|&&index| draft.sorties[index].aircraft == 0).count();
        let is_spared = |index: usize| {
            !problem.equipment.is_docked && from_first == 1 && draft.sorties[index].aircraft == 0
        };
        let poorest = own
            .min_by(|&a, &b| is_spared(a).cmp(&is_spared(b)).then(worth(a).total_cmp(&worth(b))));
        let poorest = poorest.unwrap_or(judge.order[0]);
        let enough_s = draft.sorties[poorest].time_s - STEP_SHARE * excess_s;
        while let Some(place) = poorest_place(problem, draft, poorest) {
            draft.take_out(problem, poorest, place..place + 1, &mut left_out);
            if draft.sorties[poorest].time_s <= enough_s {
                break;
            }
        }
    }
}

/// The target of a sortie that is worth least for its time.
fn poorest_place(problem: &FleetProblem, draft: &Draft, index: usize) -> Option<usize> {
    let (sortie, pad) = (&draft.sorties[index], draft.pads[draft.sorties[index].aircraft]);
    let at = |place: Option<usize>| {
        let target = place.and_then(|place| sortie.targets.get(place));
        target.map_or(pad, |&target| problem.targets[target].at)
    };
    let ratio = |place: usize| {
        let own = &problem.targets[sortie.targets[place]];
        let (before, after) = (at(place.checked_sub(1)), at(Some(place + 1)));
        let detour_m = distance(before, own.at) + distance(own.at, after) - distance(before, after);
        own.worth / (own.stay_s + detour_m / problem.pace.speed_mps).max(1e-9)
    };
    (0..sortie.targets.len()).min_by(|&a, &b| ratio(a).total_cmp(&ratio(b)))
}
