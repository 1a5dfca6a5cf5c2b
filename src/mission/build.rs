//! Lays out the waypoints of each sortie.

use std::borrow::Cow;

use nalgebra::Point3;
use rayon::prelude::*;

use super::home::ways_home;
use super::items::Mission;
use super::sides;
use crate::energy::{Framing, HOME, Navigator, Pass, Place, Shift, Spend, Stop, turn_hold_s};
use crate::error::{first_few, quoted};
use crate::model::shot::PHOTO_HOLD_S;
use crate::model::{
    ENERGY_MODEL, PLAN_FORMAT_VERSION, Plan, PlanSettings, Scenario, Shot, Sortie, Visit, Waypoint,
    WaypointKind,
};
use crate::solver::{Cancel, tidy_total};
use crate::world::Path;

/// `orders` holds the navigator's places for each sortie.
pub fn build_plan(scenario: &Scenario, navigator: &Navigator, orders: &[Vec<usize>]) -> Plan {
    build_plan_with(scenario, navigator, orders, &[])
}

/// `chosen` holds what is flown at those places. Where it has no sortie, the sides are chosen here.
pub fn build_plan_with(
    scenario: &Scenario,
    navigator: &Navigator,
    orders: &[Vec<usize>],
    chosen: &[Vec<&Stop>],
) -> Plan {
    let sortie = |index: usize| {
        let chosen = chosen.get(index).map(Vec::as_slice);
        build_sortie(scenario, navigator, &orders[index], chosen, index, orders.len())
    };
    let (sorties, remarks): (Vec<Sortie>, Vec<Remarks>) =
        (0..orders.len()).into_par_iter().map(sortie).unzip();
    let total_cost_m = tidy_total(sorties.iter().fold(0.0, |sum, sortie| sum + sortie.cost_m));
    Plan {
        format_version: PLAN_FORMAT_VERSION,
        total_cost_m,
        sorties,
        energy_model: ENERGY_MODEL,
        warnings: warnings(&remarks),
        settings: Some(scenario.settings.clone().into()),
        ..Plan::default()
    }
}

/// What the pilot should know about a sortie.
#[derive(Default)]
struct Remarks {
    /// With their targets' ids.
    shifts: Vec<(String, Shift)>,
}

fn warnings(remarks: &[Remarks]) -> Vec<String> {
    let mut warnings = Vec::new();
    for (is_for_view, why) in [
        (false, "to keep clear of zones, ground or structures"),
        (true, "so that the gimbal reaches their subject and nothing hides it"),
    ] {
        let mut shifted = Vec::new();
        for (id, shift) in remarks.iter().flat_map(|remarks| &remarks.shifts) {
            if shift.is_for_view == is_for_view {
                shifted.push(format!("{} {shift}", quoted(id)));
            }
        }
        if !shifted.is_empty() {
            warnings.push(format!(
                "these shots are shifted {why}: {}; look at their views in the report",
                first_few(&shifted)
            ));
        }
    }
    warnings
}

/// Gives waypoints to the sorties that only list their targets, as those of a `.sol` file do.
/// Unknown ids stay listed, for the checker to name.
pub fn complete_plan(scenario: &Scenario, plan: &Plan) -> Plan {
    let mut plan = plan.clone();
    // A plan that starts far out, and records none of the zones out there, is flown as it was
    // planned: without regard to them.
    let mut as_planned = Cow::Borrowed(scenario);
    let lacks_zones =
        |then: &PlanSettings| then.site.zones.len() < scenario.settings.site.zones.len();
    if scenario.start.is_some()
        && plan.settings.as_deref().is_some_and(lacks_zones)
        && as_planned.to_mut().take_zones_within(scenario.farthest_m()).is_err()
    {
        return plan;
    }
    let scenario = &*as_planned;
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
        sortie.waypoints =
            build_sortie(scenario, &navigator, &order, None, index, count).0.waypoints;
    }
    plan
}

fn build_sortie(
    scenario: &Scenario,
    navigator: &Navigator,
    order: &[usize],
    chosen: Option<&[&Stop]>,
    index: usize,
    count: usize,
) -> (Sortie, Remarks) {
    let mut layout = Layout { scenario, navigator, waypoints: Vec::new(), spend: Spend::default() };
    let (first, from, kind) = match scenario.start.filter(|_| index == 0) {
        Some(start) if start.takes_off() => {
            (navigator.places.len() - 1, start.position, WaypointKind::Takeoff)
        }
        Some(start) => (navigator.places.len() - 1, start.position, WaypointKind::Transit),
        None => (HOME, scenario.on_depot(), WaypointKind::Takeoff),
    };
    layout.follow(&Path::straight(from, navigator.places[first]), kind);
    let places = [&[first], order, &[HOME]].concat();
    let stops: Vec<Option<Stop>> = match chosen {
        Some(chosen) => {
            let targets = chosen.iter().map(|&stop| Some(stop));
            let all =
                [navigator.stop(first)].into_iter().chain(targets).chain([navigator.stop(HOME)]);
            all.map(|stop| stop.cloned()).collect()
        }
        None => sides::stops(scenario, navigator, &places),
    };
    let mut remarks = Remarks::default();
    for (places, stops) in places.windows(2).zip(stops.windows(2)) {
        // Where there is no way it flies straight, and the checker then finds what that leg hits.
        let straight = || Path::straight(navigator.exit(places[0]), navigator.places[places[1]]);
        let ends = stops[0].as_ref().zip(stops[1].as_ref());
        let path = ends.and_then(|(from, to)| navigator.path_between(from.exit(), to.entry()));
        layout.follow(&path.unwrap_or_else(straight), WaypointKind::Transit);
        if let Some(visit) = Place::of(scenario, places[1]).visit() {
            let framing = stops[1].as_ref().and_then(Stop::framing);
            layout.film(visit, framing);
            if let Some(framing) = framing.filter(|framing| framing.shift.is_noticeable()) {
                remarks.shifts.push((visit.id.clone(), framing.shift));
            }
        }
    }
    layout.spend += navigator.model.price_landing(scenario.above_depot().z);
    layout.add(WaypointKind::Land, scenario.on_depot(), 0.0);
    if index + 1 < count {
        layout.add(WaypointKind::BatterySwap, scenario.on_depot(), 0.0);
    }
    let (Layout { waypoints, spend, .. }, aircraft) = (layout, &scenario.aircraft);
    let return_height_m = (!scenario.landscape.is_plain()).then(|| {
        let track: Vec<_> = waypoints.iter().map(Waypoint::ground).collect();
        navigator.airspace.return_height_m(&track, scenario.depot).ceil()
    });
    let mut sortie = Sortie {
        target_ids: order.iter().map(|place| scenario.visits[place - 1].id.clone()).collect(),
        cost_m: spend.energy_m,
        record_s: spend.storage_s,
        duration_s: spend.time_s,
        battery_used: spend.energy_m / aircraft.endurance_m,
        storage_used: spend.storage_s / aircraft.storage_s,
        waypoints,
        return_height_m,
        ways_home: Vec::new(),
        farthest_m: 0.0,
    };
    sortie.farthest_m = sortie.farthest_from_m(scenario.depot);
    if first == HOME && scenario.needs_ways_home() {
        add_ways_home(scenario, navigator, &mut sortie);
    }
    (sortie, remarks)
}

/// For a sortie that takes off from the depot. It gets none if its mission has no room for them.
pub fn add_ways_home(scenario: &Scenario, navigator: &Navigator, sortie: &mut Sortie) {
    // One item is kept for the waypoint above the depot.
    let room = Mission::room_left(scenario, sortie).map_or(0, |room| room.0.saturating_sub(1));
    sortie.ways_home = ways_home(scenario, navigator, sortie, room);
    sortie.farthest_m = sortie.farthest_from_m(scenario.depot);
}

/// A sortie being laid out.
struct Layout<'a> {
    scenario: &'a Scenario,
    navigator: &'a Navigator,
    waypoints: Vec<Waypoint>,
    spend: Spend,
}

impl Layout<'_> {
    fn add(&mut self, kind: WaypointKind, at: Point3<f64>, hold_s: f64) {
        self.waypoints.push(Waypoint { hold_s, ..self.scenario.waypoint(kind, at) });
    }

    /// `kind` is that of the waypoint at the path's end.
    fn follow(&mut self, path: &Path, kind: WaypointKind) {
        self.spend += self.navigator.model.price_path(path);
        self.add_path(path, kind);
    }

    fn add_path(&mut self, path: &Path, kind: WaypointKind) {
        for turn in path.turns() {
            self.add(WaypointKind::Transit, turn.at, turn_hold_s(turn));
        }
        if let Some(end) = path.points().last() {
            self.add(kind, end.at, 0.0);
        }
    }

    /// Makes the last waypoint the first of a shot, and adds the others.
    fn film(&mut self, visit: &Visit, framing: Option<&Framing>) {
        self.spend += self.navigator.model.price_shot(visit, framing);
        let Some(framing) = framing else { return self.add_pass(visit, None) };
        for (index, pass) in framing.passes.iter().enumerate() {
            self.add_pass(visit, Some(pass));
            if let Some(link) = framing.links.get(index) {
                self.add_path(link, WaypointKind::Transit);
            }
        }
    }

    /// `None` for a hover.
    fn add_pass(&mut self, visit: &Visit, pass: Option<&Pass>) {
        let first = self.waypoints.len() - 1;
        for &at in pass.iter().flat_map(|pass| &pass.points[1..]) {
            self.add(WaypointKind::Transit, at, 0.0);
        }
        let last = self.waypoints.len() - 1 - first;
        for (index, waypoint) in self.waypoints[first..].iter_mut().enumerate() {
            (waypoint.kind, waypoint.hold_s) = match (visit.shot(), pass) {
                (Shot::Orbit, Some(_)) if index == 0 => (WaypointKind::Record, 0.0),
                (Shot::Orbit, Some(pass)) => {
                    waypoint.speed_mps = Some(pass.speed_mps);
                    (WaypointKind::Orbit, if index == last { pass.hold_s } else { 0.0 })
                }
                (Shot::Photo, Some(pass)) if index % pass.stride != 0 => {
                    (WaypointKind::Transit, 0.0)
                }
                (Shot::Photo, Some(_)) => (WaypointKind::Photo, PHOTO_HOLD_S),
                _ => (WaypointKind::Record, visit.record_s),
            };
            waypoint.target_id = (waypoint.kind != WaypointKind::Transit).then(|| visit.id.clone());
            waypoint.look_at = pass.map(|pass| pass.subject.into());
        }
    }
}
