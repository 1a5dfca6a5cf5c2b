//! `preflight.html`: one page to go through at the depot.

use serde_json::{Value, json};

use super::date::today;
use super::palette::sortie_hex;
use super::sheet::Sheet;
use super::summary::{clock, deferral, distance, flown_m, percent, wind};
use super::template::render;
use super::{map, sortie_stem};
use crate::error::Result;
use crate::mission::dji::fits_litchi;
use crate::mission::dji_limits::needed_limits_m;
use crate::mission::fence::SortieFence;
use crate::mission::home::return_height_m;
use crate::mission::items::needed_charge;
use crate::mission::parameters::{Failsafe, differ_by_sortie, parameters};
use crate::model::{Autopilot, Plan, Scenario, Skipped};

fn autopilot_values(scenario: &Scenario, plan: &Plan, autopilot: Autopilot) -> Value {
    let mut rows = Vec::new();
    for parameter in parameters(scenario, &plan.sorties, autopilot) {
        let names = parameter.names().map(
            |(name, factor)| json!({"name": name, "value": (parameter.value / factor).to_string()}),
        );
        rows.push(json!({"names": names.collect::<Value>(), "purpose": parameter.purpose}));
    }
    let failsafe =
        (autopilot == Autopilot::ArduPilot).then(|| Failsafe::of(scenario, &plan.sorties));
    json!({
        "name": autopilot.to_string(),
        "parameters": rows,
        "has_ways_home": failsafe == Some(Failsafe::WayHome),
        "flies_on": failsafe == Some(Failsafe::FlyOn),
    })
}

/// `fences` has one for each sortie, or none if the aircraft takes no fence.
pub fn write(
    scenario: &Scenario,
    plan: &Plan,
    sheet: &Sheet,
    fences: &[SortieFence],
) -> Result<String> {
    let sorties = plan.sorties.iter().enumerate().map(|(index, sortie)| {
        json!({
            "colour": sortie_hex(index),
            "distance": distance(flown_m(sortie)),
            "highest": format!("{:.0} m", sortie.highest_m()),
            "farthest": distance(sortie.farthest_from_m(scenario.depot)),
            "duration": clock(sortie.duration_s),
            "least_battery": percent(((100.0 * needed_charge(scenario, sortie) - 1e-6).ceil() / 100.0).min(1.0)),
            "return_m": return_height_m(scenario, sortie).to_string(),
            "unsafe": sheet.unsafe_returns[index],
            "left_out": fences.get(index).map(|fence| &fence.left_out),
        })
    });
    let autopilots = Autopilot::planned_for(scenario.aircraft.autopilot).into_iter();
    let autopilots = autopilots.map(|autopilot| autopilot_values(scenario, plan, autopilot));
    let depot = scenario.frame.map(|frame| frame.to_geographic(scenario.depot));
    let values = json!({
        "depot": depot.map(|depot| depot.map(|degrees| format!("{degrees:.6}")).join(", ")),
        "style": ([map::STYLE, include_str!("preflight.css")].concat()),
        "script": map::SCRIPT,
        "name": scenario.name,
        "date": today(),
        "aircraft": scenario.aircraft.name,
        "reserve": percent(scenario.aircraft.reserve),
        "lens": (scenario.aircraft.wpml.is_some()).then_some(&scenario.aircraft.lens),
        "work": sheet.title,
        "wind": wind(scenario),
        "map": sheet.map,
        "skipped": Skipped::summed_up(&plan.skipped),
        "deferred": deferral(&scenario.visits, &plan.deferred),
        "app_limits_m": needed_limits_m(scenario, &plan.sorties).map(|limit_m| limit_m.to_string()),
        "has_terrain": scenario.landscape.has_terrain(),
        "has_layers": !scenario.landscape.layers.is_empty(),
        "is_aimed": scenario.visits.iter().any(|visit| visit.aim.is_some()),
        "is_dji": scenario.aircraft.is_dji(),
        "dji_model": scenario.aircraft.dji_model,
        "has_litchi": fits_litchi(scenario, &plan.sorties),
        "has_wpml": scenario.aircraft.wpml.is_some(),
        "speed_mps": scenario.aircraft.cruise_speed_mps.to_string(),
        "has_zones": !scenario.areas.is_empty(),
        "is_open": scenario.is_open(),
        "own_parameters": differ_by_sortie(&plan.sorties).then(|| sortie_stem(0, plan.sorties.len())),
        "warnings": ([&plan.warnings[..], &scenario.job_warnings[..]].concat()),
        "is_part": !scenario.settings.part_targets.is_empty(),
        "notes": scenario.notes,
        "sorties": sorties.collect::<Value>(),
        "autopilots": autopilots.collect::<Value>(),
    });
    render(include_str!("preflight.html.jinja"), &values)
}
