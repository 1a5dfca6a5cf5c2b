//! Chooses the open side of each aimed shot to suit its route.
//!
//! The search prices each shot from one side. A side is changed only if that costs less and needs no
//! more mission items or storage, so a sortie that fitted still fits.

use crate::energy::{HOME, Navigator, Routing, Spend, Stop};
use crate::model::Scenario;
use crate::solver::{DEPOT, Node, Routes};

/// Each sweep lets a side follow its neighbours' changes in the one before.
const SWEEPS: usize = 2;
/// Two sorties are tried as one if the search priced that at no more than this share over the battery.
const MOST_EXCESS_SHARE: f64 = 0.05;
const MERGES_TRIED: usize = 2;

/// The stops at `places`, which run from a sortie's start to the depot. `None` for a forbidden place.
pub fn stops(scenario: &Scenario, navigator: &Navigator, places: &[usize]) -> Vec<Option<Stop>> {
    let mut stops: Vec<Option<Stop>> =
        places.iter().map(|&it| navigator.stop(it).cloned()).collect();
    let is_aimed =
        |index: &usize| places[*index] != HOME && navigator.framing(places[*index]).is_some();
    let open = (1..places.len() - 1).filter(is_aimed);
    let mut others: Vec<_> =
        open.map(|it| (it, navigator.other_stops(scenario, places[it]))).collect();
    for _ in 0..SWEEPS {
        for (index, others) in &mut others {
            let [Some(before), Some(chosen), Some(after)] = &mut stops[*index - 1..=*index + 1]
            else {
                continue;
            };
            let price = |stop: &Stop| -> Option<Spend> {
                let leg = |from: &Stop, to: &Stop| {
                    Some(
                        navigator
                            .model
                            .price_path(&navigator.path_between(from.exit(), to.entry())?),
                    )
                };
                let shot = navigator
                    .model
                    .price_shot(&scenario.visits[places[*index] - 1], stop.framing());
                Some(leg(before, stop)? + shot + leg(stop, after)?)
            };
            let Some(mut least) = price(chosen) else { continue };
            for other in others {
                let is_better = |it: &Spend| {
                    it.energy_m < least.energy_m - 1e-6
                        && it.items <= least.items
                        && it.storage_s <= least.storage_s + 1e-9
                };
                if let Some(spend) = price(other).filter(is_better) {
                    std::mem::swap(chosen, other);
                    least = spend;
                }
            }
        }
    }
    stops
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
