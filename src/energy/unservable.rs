//! Why no sortie can serve a target, or leave at all.

use super::navigator::{HOME, Navigator};
use crate::error::{Error, ErrorKind, Result};
use crate::model::dji::LITCHI_LONGEST_VIDEO_S;
use crate::model::{Scenario, Visit};
use crate::solver::{Budget, PairPrice, Usage};

const FAR_M: f64 = 10_000.0;

pub fn check_ends(scenario: &Scenario, navigator: &Navigator) -> Result<()> {
    if let Some(reason) = navigator.why_forbidden(HOME) {
        let hint = "; its heights are above the sea, and need terrain or the depot's elevation (elevation_m)";
        let is_unlevelled = scenario.has_unlevelled_zone_at(scenario.depot);
        let message = format!(
            "no sortie can leave the depot: {reason}{}",
            if is_unlevelled { hint } else { "" }
        );
        return Err(Error::new(ErrorKind::Unreachable, message));
    }
    match scenario.start.and_then(|_| navigator.why_forbidden(scenario.visits.len() + 1)) {
        Some(reason) => Err(Error::new(
            ErrorKind::CannotReturn,
            format!("no plan can start where the aircraft is: {reason}"),
        )),
        None => Ok(()),
    }
}

/// `depot_legs` are those to the place and back. `None` if a sortie to it alone fits.
pub fn why_unservable(
    scenario: &Scenario,
    navigator: &Navigator,
    place: usize,
    depot_legs: &PairPrice,
    budget: &Budget,
) -> Option<String> {
    if let Some(why) = navigator.why_forbidden(place) {
        return Some(why.clone());
    }
    let (visit, shot) = (&scenario.visits[place - 1], navigator.price_shot(scenario, place));
    let alone = Usage {
        cost: budget.overhead + shot.energy_m + depot_legs.costs.iter().sum::<f64>(),
        load: shot.storage_s,
        items: f64::from(shot.items + 2 * depot_legs.items),
    };
    if alone.cost.is_infinite() {
        return Some(navigator.why_cut_off(place));
    }
    let hold_s =
        navigator.framing(place).map_or(visit.record_s, |framing| framing.passes[0].hold_s);
    if scenario.aircraft.needs_litchi() && hold_s > LITCHI_LONGEST_VIDEO_S {
        return Some(format!(
            "Litchi stays at one waypoint for at most {LITCHI_LONGEST_VIDEO_S} s"
        ));
    }
    why_not(alone, budget).map(|why| why + &how_far(scenario, visit))
}

/// The distance, where it is so great that a position is likely to be wrong.
fn how_far(scenario: &Scenario, visit: &Visit) -> String {
    let distance_m = (visit.position.xy() - scenario.depot).norm();
    if distance_m > scenario.aircraft.endurance_m.max(FAR_M) {
        format!("; it is {:.0} km from the depot", distance_m / 1000.0)
    } else {
        String::new()
    }
}

/// Why a sortie to one target alone does not fit, if it does not.
fn why_not(alone: Usage, budget: &Budget) -> Option<String> {
    Some(if alone.load > budget.load {
        let needed_s = (10.0 * alone.load).round() / 10.0;
        format!("its {needed_s} s of video do not fit the storage of {:.0} s", budget.load)
    } else if alone.cost > budget.cost {
        format!(
            "out of range: a sortie to it alone needs {:.1} m of battery, and {:.1} m are usable",
            alone.cost, budget.cost
        )
    } else if alone.items > budget.items {
        format!(
            "a sortie to it alone needs {} more mission items than max_mission_items",
            alone.items - budget.items
        )
    } else {
        return None;
    })
}
