//! Turns an earlier plan into a feasible one for the problem as it is now.

use super::Usage;
use super::{DEPOT, Node, Problem, Routes, StopRule};

/// Keeps the order of `earlier` as far as it still fits, and inserts every other target where it
/// costs least.
pub fn repair(problem: &Problem, earlier: Routes, stop: &StopRule) -> Routes {
    let mut routes = keep_what_fits(problem, earlier);
    let mut placed = vec![false; problem.points.len()];
    for &node in routes.iter().flatten() {
        placed[node as usize] = true;
    }
    let mut usages: Vec<Usage> = routes
        .iter()
        .enumerate()
        .map(|(i, route)| problem.usage(problem.origin(i), route))
        .collect();

    let mut missing = problem.targets().filter(|&node| !placed[node as usize]);
    while stop.interrupted().is_none()
        && let Some(node) = missing.next()
    {
        let index = match cheapest_place(problem, &routes, &usages, node) {
            Some((index, position)) => {
                routes[index].insert(position, node);
                index
            }
            None => {
                routes.push(vec![node]);
                usages.push(Usage::default());
                routes.len() - 1
            }
        };
        usages[index] = problem.usage(problem.origin(index), &routes[index]);
    }
    problem.split_in_order(missing, &mut routes);
    routes
}

fn keep_what_fits(problem: &Problem, mut earlier: Routes) -> Routes {
    let mut seen = vec![false; problem.points.len()];
    earlier.push(Vec::new());
    for (i, route) in earlier.iter_mut().enumerate() {
        route.retain(|&node| !std::mem::replace(&mut seen[node as usize], true));
        while !route.is_empty() && !problem.fits(problem.origin(i), route) {
            route.truncate(route.len() - route.len().div_ceil(32));
        }
    }
    problem.without_empty(earlier)
}

fn cheapest_place(
    problem: &Problem,
    routes: &Routes,
    usages: &[Usage],
    node: Node,
) -> Option<(usize, usize)> {
    let mut best = (f64::INFINITY, None);
    for (index, (route, usage)) in routes.iter().zip(usages).enumerate() {
        let origin = problem.origin(index);
        let budget = problem.budget_from(origin);
        let stay = *usage + problem.stay(node);
        if !budget.allows(stay) {
            continue;
        }
        let mut before = origin;
        for (position, &after) in route.iter().chain(&[DEPOT]).enumerate() {
            let replaced = problem.leg(before, after);
            let detour_by = |leg: fn(&Problem, Node, Node) -> f64| {
                leg(problem, before, node) + leg(problem, node, after) - replaced
            };
            if detour_by(Problem::least_leg) < best.0 {
                let detour = detour_by(Problem::leg);
                if detour < best.0 && stay.cost + detour <= budget.cost {
                    best = (detour, Some((index, position)));
                }
            }
            before = after;
        }
    }
    best.1.filter(|&(index, position)| {
        let mut route = routes[index].clone();
        route.insert(position, node);
        problem.fits(problem.origin(index), &route)
    })
}
