//! Lays out the waypoints of each sortie.

use nalgebra::Point3;
use rayon::prelude::*;

use crate::energy::{HOME, Navigator, Spend};
use crate::model::mavlink::TURN_HOLD_S;
use crate::model::{
    ENERGY_MODEL, PLAN_FORMAT_VERSION, Plan, Scenario, Sortie, Waypoint, WaypointKind,
};
use crate::solver::{Cancel, tidy_total};
use crate::world::Path;

/// `orders` holds the navigator's places for each sortie.
pub fn build_plan(scenario: &Scenario, navigator: &Navigator, orders: &[Vec<usize>]) -> Plan {
    let sortie =
        |index: usize| build_sortie(scenario, navigator, &orders[index], index, orders.len());
    let sorties: Vec<Sortie> = (0..orders.len()).into_par_iter().map(sortie).collect();
    let total_cost_m = tidy_total(sorties.iter().fold(0.0, |sum, sortie| sum + sortie.cost_m));
    Plan {
        format_version: PLAN_FORMAT_VERSION,
        total_cost_m,
        sorties,
        energy_model: ENERGY_MODEL,
        warnings: scenario.warnings(),
        settings: Some(scenario.settings.clone().into()),
        ..Plan::default()
    }
}

/// Gives waypoints to the sorties that only list their targets, as those of a `.sol` file do.
/// Unknown ids stay listed, for the checker to name.
pub fn complete_plan(scenario: &Scenario, plan: &Plan) -> Plan {
    let mut plan = plan.clone();
    let Ok(navigator) = Navigator::new(scenario, &Cancel::default()) else { return plan };
    let (index_by_id, count) = (scenario.index_by_id(), plan.sorties.len());
    for (index, sortie) in
        plan.sorties.iter_mut().enumerate().filter(|(_, sortie)| sortie.waypoints.is_empty())
    {
        let order: Vec<usize> = sortie
            .target_ids
            .iter()
            .filter_map(|id| Some(index_by_id.get(id.as_str())? + 1))
            .collect();
        sortie.waypoints = build_sortie(scenario, &navigator, &order, index, count).waypoints;
    }
    plan
}

fn build_sortie(
    scenario: &Scenario,
    navigator: &Navigator,
    order: &[usize],
    index: usize,
    count: usize,
) -> Sortie {
    let mut flight = Flight { scenario, navigator, waypoints: Vec::new(), spend: Spend::default() };
    let (mut place, from, kind) = match scenario.start.filter(|_| index == 0) {
        Some(start) if start.takes_off() => {
            (navigator.places.len() - 1, start.position, WaypointKind::Takeoff)
        }
        Some(start) => (navigator.places.len() - 1, start.position, WaypointKind::Transit),
        None => (HOME, scenario.on_depot(), WaypointKind::Takeoff),
    };
    flight.follow(&Path::straight(from, navigator.places[place]), kind);
    for &next in order {
        flight.fly_between(std::mem::replace(&mut place, next), next, WaypointKind::Record);
        flight.film(next);
    }
    flight.fly_between(place, HOME, WaypointKind::Transit);
    flight.spend += navigator.model.price_landing(scenario.altitude_m);
    flight.add(WaypointKind::Land, scenario.on_depot(), 0.0);
    if index + 1 < count {
        flight.add(WaypointKind::BatterySwap, scenario.on_depot(), 0.0);
    }
    let (Flight { waypoints, spend, .. }, aircraft) = (flight, &scenario.aircraft);
    Sortie {
        target_ids: order.iter().map(|place| scenario.visits[place - 1].id.clone()).collect(),
        cost_m: spend.energy_m,
        record_s: spend.storage_s,
        duration_s: spend.time_s,
        battery_used: spend.energy_m / aircraft.endurance_m,
        storage_used: spend.storage_s / aircraft.storage_s,
        waypoints,
    }
}

/// A sortie being laid out.
struct Flight<'a> {
    scenario: &'a Scenario,
    navigator: &'a Navigator,
    waypoints: Vec<Waypoint>,
    spend: Spend,
}

impl Flight<'_> {
    fn add(&mut self, kind: WaypointKind, at: Point3<f64>, hold_s: f64) {
        let [latitude, longitude] =
            self.scenario.frame.map_or([None; 2], |frame| frame.to_geographic(at.xy()).map(Some));
        self.waypoints.push(Waypoint { latitude, longitude, hold_s, ..Waypoint::new(kind, at) });
    }

    /// `kind` is that of the waypoint at the path's end.
    fn follow(&mut self, path: &Path, kind: WaypointKind) {
        self.spend += self.navigator.model.price_path(path);
        for turn in path.turns() {
            self.add(WaypointKind::Transit, turn.at, if turn.stops { TURN_HOLD_S } else { 0.0 });
        }
        path.points().last().into_iter().for_each(|end| self.add(kind, end.at, 0.0));
    }

    /// Where the zones leave no way it flies straight, and the checker then finds that leg in a zone.
    fn fly_between(&mut self, from: usize, to: usize, kind: WaypointKind) {
        let straight = || Path::straight(self.navigator.places[from], self.navigator.places[to]);
        self.follow(&self.navigator.path(from, to).unwrap_or_else(straight), kind);
    }

    fn film(&mut self, place: usize) {
        let visit = &self.scenario.visits[place - 1];
        self.spend += self.navigator.model.price_shot(visit);
        if let Some(waypoint) = self.waypoints.last_mut() {
            (waypoint.target_id, waypoint.hold_s) = (Some(visit.id.clone()), visit.record_s);
        }
    }
}
