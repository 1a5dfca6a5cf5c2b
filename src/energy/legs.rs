//! The legs that the solver sees on a real site.
//!
//! The solver prices a leg only if its straight length leaves it a chance, so the nearer a price is
//! to that length, the fewer it needs. Much of a price is the same for every leg into or out of a
//! place: braking, speeding up, and the climb to the transit height. That part is a *toll* of the
//! place. It is taken off the legs and charged with the stay, which changes no route's total.

use std::sync::Arc;

use rayon::prelude::*;
use rstar::RTree;

use super::navigator::{HOME, Navigator, Place};
use crate::model::Scenario;
use crate::solver::{Legs, Node, PairPrice, PricedLegs};
use crate::world::{NEIGHBOUR_M, Path};

/// Far enough for any aircraft to reach its cruise speed.
pub const LONG_LEG_M: f64 = 1e7;

/// What every leg out of a place, and every leg into it, costs beyond its straight length.
#[derive(Clone, Copy, Default)]
pub struct Tolls {
    pub leaving_m: f64,
    pub arriving_m: f64,
}

impl Tolls {
    pub fn both_m(&self) -> f64 {
        self.leaving_m + self.arriving_m
    }
}

/// Both legs between two places. They cost infinity if the zones leave no way.
pub fn price_pair(navigator: &Navigator, a: usize, b: usize) -> PairPrice {
    let there = navigator.path(a, b);
    let is_reversible =
        [a, b].iter().all(|&place| navigator.exit(place) == navigator.places[place]);
    let price = |path: &Option<Path>| path.as_ref().map(|path| navigator.model.price_path(path));
    let there_spend = price(&there);
    let back = if is_reversible { there.map(Path::reversed) } else { navigator.path(b, a) };
    match there_spend.zip(price(&back)) {
        Some((there, back)) => {
            PairPrice { costs: [there.energy_m, back.energy_m], items: there.items.max(back.items) }
        }
        None => PairPrice { costs: [f64::INFINITY; 2], items: 0 },
    }
}

/// The same from the depot. No way is sought to a target that is far out of range even by a straight line.
pub fn price_depot_pair(scenario: &Scenario, navigator: &Navigator, place: usize) -> PairPrice {
    let (home, entry) = (navigator.places[HOME], navigator.places[place]);
    let is_target = Place::of(scenario, place).visit().is_some();
    if !is_target || !scenario.is_far_out_of_range(entry.xy()) {
        return price_pair(navigator, HOME, place);
    }
    let paths = [Path::straight(home, entry), Path::straight(entry, home)];
    PairPrice { costs: paths.map(|path| navigator.model.price_path(&path).energy_m), items: 0 }
}

/// Whether every leg costs just its straight length, as a benchmark's does.
pub fn are_straight(scenario: &Scenario, navigator: &Navigator) -> bool {
    let needs_items = |place| navigator.at_transit(place) != navigator.places[place];
    scenario.areas.is_empty()
        && scenario.landscape.bare_subjects.is_empty()
        && navigator.model.least_for_ramps_m(LONG_LEG_M) == 0.0
        && is_symmetric(scenario, navigator)
        && !scenario.aircraft.needs_litchi()
        && (scenario.frame.is_none() || !(0..navigator.places.len()).any(needs_items))
}

/// Whether there is no wind, and no change of height that costs anything, and no shot that ends elsewhere.
fn is_symmetric(scenario: &Scenario, navigator: &Navigator) -> bool {
    let (model, above_depot) = (&navigator.model, navigator.places[HOME]);
    let is_level = |place: &nalgebra::Point3<f64>| {
        let level = above_depot.xy().coords.push(place.z).into();
        level == above_depot
            || model.price_path(&Path::through(level, &[above_depot, level])).energy_m == 0.0
    };
    model.is_calm()
        && scenario.landscape.is_plain()
        && navigator
            .places
            .iter()
            .zip(0..)
            .all(|(at, place)| is_level(at) && navigator.exit(place) == *at)
}

/// The legs between `places` with their tolls taken off, and those tolls. `depot_legs` holds
/// [`price_pair`] from the depot to each of the navigator's places.
pub fn priced(
    scenario: &Scenario,
    navigator: &Arc<Navigator>,
    places: &[usize],
    points: &[[f64; 2]],
    depot_legs: Vec<PairPrice>,
) -> (Legs, Vec<Tolls>) {
    let tolls = match scenario.round_legs {
        true => vec![Tolls::default(); places.len()],
        false => tolls(navigator, places, points),
    };
    let nodes: Vec<(usize, Tolls)> = places.iter().copied().zip(tolls.clone()).collect();
    let shared = navigator.clone();
    let pricer = move |low: Node, high: Node| {
        let [(a, a_tolls), (b, b_tolls)] = [low, high].map(|node| nodes[node as usize]);
        let PairPrice { costs: [there_m, back_m], items } =
            if a == HOME { depot_legs[b] } else { price_pair(&shared, a, b) };
        let costs = [
            there_m - (a_tolls.leaving_m + b_tolls.arriving_m),
            back_m - (b_tolls.leaving_m + a_tolls.arriving_m),
        ];
        PairPrice { costs, items }
    };
    let legs =
        PricedLegs::new(points.to_vec(), is_symmetric(scenario, navigator), Box::new(pricer));
    (Legs::Priced(legs.with_uphill(navigator.model.least_for_headwind().into())), tolls)
}

fn tolls(navigator: &Navigator, places: &[usize], points: &[[f64; 2]]) -> Vec<Tolls> {
    let (model, tree) = (&navigator.model, RTree::bulk_load(points.to_vec()));
    let tolls_of = |(&place, &point): (&usize, &[f64; 2])| {
        // The nearest of all is the place itself.
        let nearest = tree.nearest_neighbor_iter_with_distance_2(point).nth(1);
        let nearest_m = nearest.map_or(0.0, |(_, squared)| squared.sqrt());
        // What the ramps add rises with the distance and may then fall, so it is least at one end.
        let ramp_m =
            model.least_for_ramps_m(nearest_m).min(model.least_for_ramps_m(LONG_LEG_M)) / 2.0;
        // A close neighbour is reached with no climb.
        let at = navigator.places[place];
        let aloft = if nearest_m > NEIGHBOUR_M { navigator.at_transit(place) } else { at };
        Tolls {
            // A leg may be shorter than the distance between two entries, if it starts elsewhere.
            leaving_m: ramp_m + model.least_for_vertical_m(at, aloft)
                - (navigator.exit(place) - at).norm(),
            arriving_m: ramp_m + model.least_for_vertical_m(aloft, at),
        }
    };
    places.par_iter().zip(points).map(tolls_of).collect()
}
