//! Makes room for a target that fits nowhere, by taking a smaller one out of a full route.

use super::draft::Draft;
use super::metric::{Bounds, Metric};
use super::penalty::Penalty;
use super::route::Route;
use crate::solver::Node;

/// A target is the likelier to give way the nearer it is to the newcomer: each metre counts this much against it.
const DISTANCE_WEIGHT: f32 = 0.5;

/// Puts `target` where its detour is least among the drafted routes, full or not, and moves another
/// target of that route to the draft's removed ones. Returns what the two steps added beyond the
/// stays, or `None` if that cannot be done within `allowance`. The draft is then of no more use.
pub fn put_in_place_of_another(
    metric: &Metric,
    penalty: &Penalty,
    draft: &mut Draft,
    target: Node,
    allowance: f64,
    bounds: &mut Bounds,
) -> Option<f64> {
    let (stop, service) = (metric.stop(target), &metric.problem.service);
    let (mut least, mut best) = (allowance as f32, None);
    for (index, route) in draft.routes().iter().enumerate().filter(|(_, route)| route.len() > 1) {
        let (detour, position) = metric.cheapest_insertion(&route.stops, &stop, least, bounds);
        if detour < least {
            (least, best) = (detour, Some((index, position)));
        }
    }
    let (index, position) = best?;
    let route = draft.route_mut(index);
    let before = penalty.value(route) + service[target as usize];
    route.insert(metric, position, target);
    let leaving = position_to_vacate(metric, route, position)?;
    let ejected = route.stops[leaving].node();
    draft.remove(metric, index, leaving..leaving + 1);
    Some(penalty.value(&draft.routes()[index]) + service[ejected as usize] - before)
}

/// Of the targets whose leaving brings the route within its limits, the one that saves most.
fn position_to_vacate(metric: &Metric, route: &Route, newcomer: usize) -> Option<usize> {
    let (problem, stops) = (metric.problem, &route.stops);
    let (cost_over, load_over) =
        (route.usage.cost - route.budget.cost, route.usage.load - route.budget.load);
    let newcomer_load = problem.load[stops[newcomer].node() as usize];
    let (mut most, mut best) = (f32::MIN, None);
    for position in (1..=route.len()).filter(|&position| position != newcomer) {
        let [before, stop, after] =
            [position - 1, position, position + 1].map(|index| &stops[index]);
        let (stay, saving) =
            (problem.stay(stop.node()), stop.leg + after.leg - metric.least_leg(before, after));
        // Only a smaller target stands a better chance in another route.
        let frees_load = load_over <= 0.0 || (load_over..newcomer_load).contains(&stay.load);
        if frees_load && f64::from(saving) + stay.cost >= cost_over {
            let merit = saving - DISTANCE_WEIGHT * metric.least_leg(stop, &stops[newcomer]);
            if merit > most {
                (most, best) = (merit, Some(position));
            }
        }
    }
    best
}
