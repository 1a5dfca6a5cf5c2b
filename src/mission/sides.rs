//! Chooses the open sides of aimed shots for routes that were found with one side for each.
//!
//! The cheapest sides are taken unless they overfill the mission or the storage, so a sortie that
//! fitted still fits.

use crate::energy::{HOME, Navigator, Routing, Sides, Spend, Stop, full_budget};
use crate::model::Scenario;
use crate::solver::sides::Chooser;
use crate::solver::{DEPOT, Graph, Node, Routes};

const ROUNDING_S: f64 = 1e-9;
/// Two sorties are tried as one if the search priced that at no more than this share over the battery.
const MOST_EXCESS_SHARE: f64 = 0.05;
const MERGES_TRIED: usize = 2;

/// The stops at `places`, which run from a sortie's start to the depot. `None` for a forbidden place.
pub fn stops(scenario: &Scenario, navigator: &Navigator, places: &[usize]) -> Vec<Option<Stop>> {
    let first_sides = || places.iter().map(|&place| navigator.stop(place).cloned()).collect();
    if places.iter().all(|&place| navigator.framing(place).is_none()) {
        return first_sides();
    }
    let mut budget = full_budget(scenario, &navigator.model);
    let Some(sides) = Sides::new(scenario, navigator, places, budget, None) else {
        return first_sides();
    };
    let mut vertices: Vec<usize> =
        (0..places.len() as Node).map(|node| sides.sides_of(node).start).collect();
    let mut chooser = Chooser::new(&sides);
    let before = chooser.usage(&vertices);
    if places[0] != HOME {
        // What is left to a sortie under way is not known here.
        (budget.load, budget.items) = (0.0, 0.0);
    }
    chooser.choose(&mut vertices, |_| true);
    let after = chooser.usage(&vertices);
    if after.items > before.items.max(budget.items)
        || after.load > (before.load + ROUNDING_S).max(budget.load)
    {
        return first_sides();
    }
    vertices.into_iter().map(|vertex| Some(sides.stop(vertex).clone())).collect()
}

/// Joins the lightest sortie to another, if better sides let one battery fly both.
pub fn merge_by_sides(
    scenario: &Scenario,
    navigator: &Navigator,
    routing: &Routing,
    routes: &mut Routes,
) {
    let (problem, first) = (&routing.problem, usize::from(routing.problem.underway.is_some()));
    let cost = |route: &[Node]| problem.usage(DEPOT, route).cost;
    let by_cost = |a: &usize, b: &usize| cost(&routes[*a]).total_cmp(&cost(&routes[*b]));
    let Some(lightest) = (first..routes.len()).min_by(by_cost) else { return };
    let backward: Vec<Node> = routes[lightest].iter().rev().copied().collect();
    let mut joined = Vec::new();
    for other in (first..routes.len()).filter(|&other| other != lightest) {
        for light in [&routes[lightest], &backward] {
            for route in
                [[&light[..], &routes[other]].concat(), [&routes[other][..], light].concat()]
            {
                joined.push((cost(&route), other, route));
            }
        }
    }
    joined.retain(|(cost, ..)| *cost <= problem.budget.cost * (1.0 + MOST_EXCESS_SHARE));
    joined.sort_by(|a, b| a.0.total_cmp(&b.0));
    for (_, other, route) in joined.into_iter().take(MERGES_TRIED) {
        let mut places = vec![HOME];
        places.extend(route.iter().map(|&node| routing.places[node as usize]));
        places.push(HOME);
        let budget = &routing.budget;
        let fits = |spend: Spend| {
            let cost_m = spend.energy_m + budget.overhead;
            cost_m <= budget.cost.min(cost(&routes[lightest]) + cost(&routes[other]))
                && spend.storage_s <= budget.load
                && f64::from(spend.items) <= budget.items
        };
        if spend(scenario, navigator, &places).is_some_and(fits) {
            routes[other] = route;
            routes.remove(lightest);
            return;
        }
    }
}

/// From above the depot to above it again, with the best sides.
fn spend(scenario: &Scenario, navigator: &Navigator, places: &[usize]) -> Option<Spend> {
    let stops: Vec<Stop> = stops(scenario, navigator, places).into_iter().collect::<Option<_>>()?;
    let mut spend = Spend::default();
    for (pair, &place) in stops.windows(2).zip(&places[1..]) {
        spend +=
            navigator.model.price_path(&navigator.path_between(pair[0].exit(), pair[1].entry())?);
        if place != HOME {
            spend += navigator.model.price_shot(&scenario.visits[place - 1], pair[1].framing());
        }
    }
    Some(spend)
}
