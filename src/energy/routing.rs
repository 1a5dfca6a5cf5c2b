//! Builds the solver's problem from the targets that can be served.

use std::sync::Arc;

use rayon::prelude::*;

use super::legs::{self, Tolls};
use super::navigator::{HOME, Navigator, Place, cancelled};
use super::price::{EnergyModel, Spend};
use super::sides::Sides;
use super::unservable::{check_ends, why_unservable};
use crate::error::{Error, ErrorKind, Result};
use crate::model::mavlink::{ITEMS_PER_SORTIE, ITEMS_PER_TARGET};
use crate::model::{Scenario, Skipped};
use crate::solver::{Budget, Cancel, Legs, Problem, Routes, curve_order, fewest_sorties_within};
use crate::world::Path;

/// In a larger job, the bound on sorties does not price each ring from every side.
const MOST_RINGS_PRICED: usize = 300;
/// A DJI route begins and ends above the depot.
const DJI_WAYPOINTS_PER_SORTIE: u32 = 2;
/// Its mark, both ends above the depot, and its landing.
const ITEMS_PER_WAY_HOME: u32 = 4;
/// This share of the mission items is kept for ways home that leave the sortie's own track.
const SHORT_CUT_SHARE: f64 = 0.06;

pub struct Routing {
    pub problem: Problem,
    /// The navigator's place for each node.
    pub places: Vec<usize>,
    pub unreachable: Vec<Skipped>,
    /// That of a sortie from the depot, before the problem moved any tolls into it.
    pub budget: Budget,
}

impl Routing {
    pub fn new(scenario: &Scenario, navigator: &Arc<Navigator>, cancel: &Cancel) -> Result<Self> {
        check_ends(scenario, navigator)?;
        let is_cancelled = || !scenario.areas.is_empty() && cancel.is_cancelled();
        let depot_legs = (0..navigator.places.len()).into_par_iter().map(|place| {
            (!is_cancelled()).then(|| legs::price_depot_pair(scenario, navigator, place))
        });
        let depot_legs: Vec<_> = depot_legs.collect::<Option<_>>().ok_or_else(cancelled)?;

        let budget = full_budget(scenario, &navigator.model);
        let (mut places, mut unreachable) = (vec![HOME], Vec::new());
        for (visit, place) in scenario.visits.iter().zip(1..) {
            match why_unservable(scenario, navigator, place, &depot_legs[place], &budget) {
                Some(reason) => unreachable.push(Skipped { target_id: visit.id.clone(), reason }),
                None => places.push(place),
            }
        }
        let is_straight = legs::are_straight(scenario, navigator);
        if !is_straight {
            places = along_curve(navigator, &places);
        }
        places.extend(scenario.start.map(|_| scenario.visits.len() + 1));

        let points: Vec<[f64; 2]> = places.iter().map(|&place| ground(navigator, place)).collect();
        let (legs, tolls) = match (is_straight, scenario.round_legs) {
            (true, false) => (Legs::Euclidean, vec![Tolls::default(); places.len()]),
            (true, true) => (Legs::Rounded, vec![Tolls::default(); places.len()]),
            (false, _) => legs::priced(scenario, navigator, &places, &points, depot_legs),
        };
        let mut stays = Vec::new();
        for (&place, tolls) in places.iter().zip(&tolls) {
            stays.push(stay(scenario, navigator, place, tolls));
        }
        let start_tolls_m = tolls[places.len() - 1].leaving_m + tolls[HOME].arriving_m;
        let mut problem = Problem {
            points,
            legs,
            service: stays.iter().map(|stay| stay.energy_m).collect(),
            load: stays.iter().map(|stay| stay.storage_s).collect(),
            items: stays.iter().map(|stay| stay.items.into()).collect(),
            budget: Budget { overhead: budget.overhead + tolls[HOME].both_m(), ..budget },
            underway: underway_budget(scenario, navigator, &budget)
                .map(|budget| Budget { overhead: budget.overhead + start_tolls_m, ..budget }),
        };
        allow_way_home(scenario, &mut problem)?;
        Ok(Self { problem, places, unreachable, budget })
    }

    /// The same problem with every side of each shot, and true prices.
    pub fn sides<'a>(&self, scenario: &Scenario, navigator: &'a Navigator) -> Option<Sides<'a>> {
        let untolled = underway_budget(scenario, navigator, &self.budget);
        let underway = self.problem.underway.zip(untolled);
        let underway =
            underway.map(|(tolled, untolled)| Budget { overhead: untolled.overhead, ..tolled });
        Sides::new(scenario, navigator, &self.places, self.budget, underway)
    }

    /// The navigator's places for each route.
    pub fn orders(&self, routes: &Routes) -> Vec<Vec<usize>> {
        routes
            .iter()
            .map(|route| route.iter().map(|&node| self.places[node as usize]).collect())
            .collect()
    }

    /// A lower bound on the sorties that holds for every side of each shot. `None` if no side is open.
    pub fn fewest_sorties_from_any_side(
        &self,
        scenario: &Scenario,
        navigator: &Navigator,
    ) -> Option<usize> {
        let mut blurred = Problem {
            points: self.problem.points.clone(),
            legs: Legs::Euclidean,
            service: vec![0.0; self.places.len()],
            load: self.problem.load.clone(),
            items: self.problem.items.clone(),
            budget: self.budget,
            underway: underway_budget(scenario, navigator, &self.budget),
        };
        let (mut radii_m, mut is_any_open) = (vec![0.0; self.places.len()], false);
        for node in self.problem.targets().map(|node| node as usize) {
            let (place, model) = (self.places[node], &navigator.model);
            let visit = &scenario.visits[place - 1];
            blurred.service[node] = model.price_shot(visit, None).energy_m;
            if let Some((aim, framing)) = visit.aim.as_ref().zip(navigator.framing(place)) {
                (blurred.points[node], radii_m[node]) = (aim.centre().into(), framing.standoff_m);
                blurred.service[node] = model.least_for_shot_m(visit, aim, framing.standoff_m);
                if framing.passes[0].points.len() > 1 && self.places.len() <= MOST_RINGS_PRICED {
                    blurred.service[node] = navigator.least_for_any_side_m(scenario, place);
                }
                is_any_open |= aim.bearing_deg.is_none();
            }
        }
        is_any_open.then(|| fewest_sorties_within(&blurred, &radii_m))
    }
}

/// With the depot first. Places that are near one another get near numbers, so their prices share the cache.
fn along_curve(navigator: &Navigator, places: &[usize]) -> Vec<usize> {
    let points: Vec<[f64; 2]> = places[1..].iter().map(|&place| ground(navigator, place)).collect();
    let ordered = curve_order(&points).into_iter().map(|index| places[index + 1]);
    [HOME].into_iter().chain(ordered).collect()
}

fn stay(scenario: &Scenario, navigator: &Navigator, place: usize, tolls: &Tolls) -> Spend {
    match Place::of(scenario, place) {
        Place::Target(_) => {
            navigator.price_shot(scenario, place)
                + Spend { energy_m: tolls.both_m(), ..Spend::default() }
        }
        Place::Depot | Place::Start => Spend::default(),
    }
}

fn ground(navigator: &Navigator, place: usize) -> [f64; 2] {
    navigator.places[place].xy().into()
}

/// The climb that begins a sortie, and the landing that ends it.
pub fn overhead(scenario: &Scenario, model: &EnergyModel, climb: &Path) -> Spend {
    model.price_path(climb) + model.price_landing(scenario.above_depot().z)
}

pub fn full_budget(scenario: &Scenario, model: &EnergyModel) -> Budget {
    let aircraft = &scenario.aircraft;
    let climb = Path::straight(scenario.on_depot(), scenario.above_depot());
    let overhead_m = overhead(scenario, model, &climb).energy_m;
    // Only a plan with a place on Earth becomes an autopilot's mission.
    let mut fixed = if aircraft.is_dji() { DJI_WAYPOINTS_PER_SORTIE } else { ITEMS_PER_SORTIE };
    // The waypoint before the landing is at the end of a slope.
    fixed += u32::from(scenario.doubles_slope_ends());
    if scenario.needs_ways_home() {
        fixed +=
            ITEMS_PER_WAY_HOME + (f64::from(aircraft.max_mission_items) * SHORT_CUT_SHARE) as u32;
    }
    let items = scenario.frame.map_or(f64::INFINITY, |_| {
        f64::from(aircraft.max_mission_items.saturating_sub(fixed).max(ITEMS_PER_TARGET))
    });
    Budget { items, ..Budget::new(aircraft.usable_m(), aircraft.storage_s, overhead_m) }
}

fn underway_budget(scenario: &Scenario, navigator: &Navigator, full: &Budget) -> Option<Budget> {
    let (start, aircraft) = (scenario.start?, &scenario.aircraft);
    let left = Budget::new(
        aircraft.endurance_m * (start.battery_fraction - aircraft.reserve),
        (aircraft.storage_s - start.storage_used_s).max(0.0),
        overhead(scenario, &navigator.model, &Path::straight(start.position, start.aloft)).energy_m,
    );
    Some(Budget { items: full.items, ..left })
}

/// An aircraft that is into its reserve already may still fly straight home, if its battery holds that much.
fn allow_way_home(scenario: &Scenario, problem: &mut Problem) -> Result<()> {
    let (Some(start), Some(budget)) = (scenario.start, problem.underway) else { return Ok(()) };
    let (home_m, left_m) = (
        problem.usage(problem.origin(0), &[]).cost,
        scenario.aircraft.endurance_m * start.battery_fraction,
    );
    if home_m > left_m || home_m.is_infinite() {
        return Err(Error::new(
            ErrorKind::CannotReturn,
            format!("the way home needs {home_m:.0} m of battery, and {left_m:.0} m are left"),
        ));
    }
    if home_m > budget.cost {
        // No room for an item more, so that not even a free target is taken on.
        problem.underway = Some(Budget {
            cost: home_m * (1.0 + 1e-12),
            items: problem.usage(problem.origin(0), &[]).items,
            ..budget
        });
    }
    Ok(())
}
