//! Whether a sortie's ways home cover it, and whether the battery lasts along them.

use super::legs::{Xyz, between};
use super::meter::Meter;
use super::shots::is_near;
use crate::model::{Scenario, Sortie, WayHome, Waypoint, WaypointKind};

/// A leg lies on a way if it is this near it.
const ON_WAY_M: f64 = 0.05;
/// The meter and the planner share out a sortie's cost a little differently, and a failsafe adds a stop.
const ALLOWANCE_S: f64 = 30.0;

fn distance_m(at: Xyz, from: Xyz, to: Xyz) -> f64 {
    let dot = |a: Xyz, b: Xyz| {
        (0..3).map(|axis| (a[axis] - from[axis]) * (b[axis] - from[axis])).sum::<f64>()
    };
    let nearest = between(from, to, (dot(at, to) / dot(to, to).max(1e-30)).clamp(0.0, 1.0));
    (0..3).map(|axis| (at[axis] - nearest[axis]).powi(2)).sum::<f64>().sqrt()
}

/// Completes "way home N ...".
pub fn misshapen(scenario: &Scenario, way: &WayHome) -> Option<&'static str> {
    let (above, pad) = (scenario.above_depot().into(), scenario.on_depot().into());
    let [aloft @ .., landing] = &way.waypoints[..] else { return Some("is empty") };
    let is_above =
        |waypoint: Option<&Waypoint>| waypoint.is_some_and(|end| is_near(end.position, above));
    let is_transit =
        |waypoint: &Waypoint| waypoint.kind == WaypointKind::Transit && waypoint.hold_s >= 0.0;
    if !is_above(way.lead_in.iter().chain(aloft).next()) {
        Some("is not led in from above the depot")
    } else if landing.kind != WaypointKind::Land
        || !is_near(landing.position, pad)
        || !is_above(aloft.last())
    {
        Some("does not end by returning to the depot and landing there")
    } else if !way.lead_in.iter().chain(aloft).all(is_transit) {
        Some("does more than fly through its waypoints")
    } else {
        None
    }
}

/// The cost from each waypoint of a way to the ground.
fn costs_m(scenario: &Scenario, way: &WayHome) -> Vec<f64> {
    let mut meter = Meter::new(scenario, way.waypoints[0].position);
    let mut spent_m = Vec::new();
    for waypoint in &way.waypoints {
        if waypoint.kind == WaypointKind::Land {
            meter.land_at(waypoint.position);
        } else {
            meter.fly_to(waypoint.position, None);
        }
        spent_m.push(meter.spent_m);
        if waypoint.hold_s > 0.0 {
            meter.hover(waypoint.hold_s);
        }
    }
    spent_m.iter().map(|part_m| meter.spent_m - part_m).collect()
}

/// `spent_m` holds what is gone when each waypoint is left. The ways must be well shaped.
pub fn fault(scenario: &Scenario, sortie: &Sortie, spent_m: &[f64]) -> Option<String> {
    let costs_m: Vec<Vec<f64>> =
        sortie.ways_home.iter().map(|way| costs_m(scenario, way)).collect();
    // From the end of the cheapest leg of a way that a point lies on.
    let home_m = |at: Xyz| {
        let mut least_m = f64::INFINITY;
        for (way, costs_m) in sortie.ways_home.iter().zip(&costs_m) {
            for (leg, cost_m) in way.waypoints.windows(2).zip(&costs_m[1..]) {
                if distance_m(at, leg[0].position, leg[1].position) <= ON_WAY_M {
                    least_m = least_m.min(*cost_m);
                }
            }
        }
        least_m
    };
    let mut allowance = Meter::new(scenario, [0.0; 3]);
    allowance.hover(ALLOWANCE_S);
    let limit_m = scenario.aircraft.usable_in_need_m();
    for ((leg, spent_m), number) in sortie.aloft().windows(2).zip(spent_m).zip(1..) {
        let points = [0.0, 0.25, 0.5, 0.75, 1.0]
            .map(|share| between(leg[0].position, leg[1].position, share));
        let needed_m = spent_m + points.map(home_m).into_iter().fold(0.0, f64::max);
        if needed_m.is_infinite() {
            return Some(format!("no way home covers the leg after waypoint {number}"));
        }
        if needed_m > limit_m + allowance.spent_m {
            return Some(format!(
                "by the way home from waypoint {number} it needs {needed_m:.0} m of battery, and {limit_m:.0} m are there"
            ));
        }
    }
    None
}
