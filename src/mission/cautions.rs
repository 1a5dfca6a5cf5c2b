//! What a pilot must know about a finished plan on an autopilot.

use rayon::prelude::*;

use super::dji::{route, why_not_litchi};
use super::fence::SortieFence;
use super::parameters::return_height_m;
use super::returns::Shadows;
use crate::error::first_few;
use crate::model::{Scenario, Sortie};
use crate::world::Layer;

pub fn cautions(scenario: &Scenario, sorties: &[Sortie]) -> Vec<String> {
    if scenario.frame.is_none() {
        return Vec::new();
    }
    let others = [under_raised_zones(scenario, sorties), beyond_litchi(scenario, sorties)];
    zone_cautions(scenario, sorties).into_iter().chain(others.into_iter().flatten()).collect()
}

/// A Return climbs before it flies home, and no fence keeps it under a zone's floor.
fn under_raised_zones(scenario: &Scenario, sorties: &[Sortie]) -> Option<String> {
    let landscape = &scenario.landscape;
    let is_entered = |layer: &&Layer| {
        sorties.iter().any(|sortie| {
            sortie.waypoints.iter().map(|waypoint| waypoint.ground()).any(|at| {
                let floor_m =
                    layer.level.over_ground_at(landscape.ground.height_m(at).unwrap_or(0.0));
                return_height_m(scenario, sortie) > floor_m
                    && (layer.area.stay_inside || layer.area.clearance_m(at, scenario.depot) == 0.0)
            })
        })
    };
    let raised = landscape.layers.iter().filter(|layer| !layer.is_overflown);
    let entered: Vec<String> = raised.filter(is_entered).map(|layer| layer.area.label()).collect();
    (!entered.is_empty()).then(|| {
        format!("a Return at its safe height may climb too high for {}", first_few(&entered))
    })
}

fn beyond_litchi(scenario: &Scenario, sorties: &[Sortie]) -> Option<String> {
    let aircraft = &scenario.aircraft;
    let mut routes = (1..).zip(sorties).filter(|_| aircraft.needs_litchi());
    let (number, why) =
        routes.find_map(|(number, it)| Some((number, why_not_litchi(&route(scenario, it)?)?)))?;
    Some(format!("Litchi cannot fly sortie {number}, since {why}, so no Litchi files are written"))
}

fn zone_cautions(scenario: &Scenario, sorties: &[Sortie]) -> Vec<String> {
    if scenario.areas.is_empty() {
        return Vec::new();
    }
    let shadows = Shadows::new(scenario);
    let findings: Vec<(bool, SortieFence)> = sorties
        .par_iter()
        .map(|sortie| (shadows.fall_on(sortie), SortieFence::new(scenario, sortie)))
        .collect();
    let numbered = || (1_usize..).zip(&findings);
    let mut cautions = Vec::new();
    let blocked: Vec<usize> = numbered().filter(|(_, it)| it.0).map(|(number, _)| number).collect();
    if !blocked.is_empty() {
        cautions.push(format!(
            "a straight Return would cross a zone from parts of sortie {}; the pre-flight page {}",
            first_few(&blocked),
            if scenario.aircraft.is_dji() {
                "lists them"
            } else {
                "has the settings that make it go round"
            }
        ));
    }
    let unheeded: Vec<usize> = numbered()
        .filter(|(_, it)| it.0 && it.1.is_past_px4_return)
        .map(|(number, _)| number)
        .collect();
    if !unheeded.is_empty() {
        cautions.push(format!(
            "the fence of sortie {} has more zones than PX4's Return can go round, so PX4 would fly straight whatever its settings",
            first_few(&unheeded)
        ));
    }
    let cramped: Vec<String> = numbered()
        .filter(|(_, it)| !it.1.left_out.is_empty() && !scenario.aircraft.is_dji())
        .map(|(number, it)| format!("{} in sortie {number}", first_few(&it.1.left_out)))
        .collect();
    if !cramped.is_empty() {
        cautions.push(format!(
            "the autopilot's fence has no room for every zone, and leaves out {}; the planned path keeps clear of them, but a Return or a pilot may not",
            first_few(&cramped)
        ));
    }
    cautions
}
