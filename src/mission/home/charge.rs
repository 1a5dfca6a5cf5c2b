//! The least that a pack must hold for a sortie, so that one that is partly used can be flown again.

use nalgebra::Point3;

use super::outlay::Outlay;
use super::straight::{WAIT_S, return_height_m};
use crate::model::{Autopilot, Scenario, Sortie};
use crate::world::Path;

/// As a fraction of a full pack, and never more than that. The sortie then lands with its reserve,
/// and every way home from it with the critical level. `turning_place` is where PX4's Return
/// begins to go onward and not back.
pub fn least_charge(
    scenario: &Scenario,
    sortie: &Sortie,
    turning_place: Option<Point3<f64>>,
) -> f64 {
    let aircraft = &scenario.aircraft;
    let outlay = Outlay::new(scenario, sortie);
    let mut dearest_m = along_ways_m(&outlay, sortie);
    if scenario.is_real() {
        dearest_m = dearest_m.max(straight_m(scenario, &outlay, sortie));
    }
    if matches!(aircraft.autopilot, None | Some(Autopilot::Px4)) && !scenario.is_open() {
        dearest_m = dearest_m.max(retraced_m(&outlay, sortie, turning_place));
    }
    let critical = 1.0 - aircraft.usable_in_need_m() / aircraft.endurance_m;
    let for_sortie = sortie.cost_m / aircraft.endurance_m + aircraft.reserve;
    for_sortie.max(dearest_m / aircraft.endurance_m + critical).min(1.0)
}

/// Each of these is the most that is gone at the landing, if the aircraft turns home at the worst waypoint.
fn straight_m(scenario: &Scenario, outlay: &Outlay, sortie: &Sortie) -> f64 {
    let (model, mut dearest_m) = (&outlay.model, 0.0_f64);
    for (waypoint, spent_m) in sortie.aloft().iter().zip(&outlay.leaving_m) {
        let height_m = return_height_m(scenario, sortie).max(waypoint.position[2]);
        let mut way = Path::starting_at(waypoint.position.into());
        for corner in [waypoint.ground(), scenario.depot] {
            way.push_if_new(corner.coords.push(height_m).into(), false);
        }
        let home =
            model.price_path(&way) + model.price_hover(WAIT_S) + model.price_landing(height_m);
        dearest_m = dearest_m.max(spent_m + home.energy_m);
    }
    dearest_m
}

fn retraced_m(outlay: &Outlay, sortie: &Sortie, turning_place: Option<Point3<f64>>) -> f64 {
    let aloft = sortie.aloft();
    let turning =
        aloft.iter().rposition(|waypoint| Some(waypoint.position.into()) == turning_place);
    let last = turning.unwrap_or(aloft.len().saturating_sub(1));
    let back_m: f64 = aloft[..=last].windows(2).map(|leg| outlay.through_m(leg.iter().rev())).sum();
    outlay.leaving_m[last] + back_m + outlay.landing_m
}

fn along_ways_m(outlay: &Outlay, sortie: &Sortie) -> f64 {
    let mut dearest_m = 0.0_f64;
    // The last waypoint is over the pad, where the aircraft just lands.
    let places = || sortie.aloft().iter().zip(&outlay.leaving_m).rev().skip(1);
    for way in &sortie.ways_home {
        let mut home_m = outlay.landing_m;
        for leg in way.waypoints[..way.waypoints.len().saturating_sub(1)].windows(2).rev() {
            home_m += outlay.through_m(leg);
            if let Some((_, spent_m)) =
                places().find(|(waypoint, _)| waypoint.position == leg[0].position)
            {
                dearest_m = dearest_m.max(spent_m + home_m);
            }
        }
    }
    dearest_m
}
