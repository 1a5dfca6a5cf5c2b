//! `preflight.html`: one page to go through at the depot.

use serde_json::{Value, json};

use super::sortie_stem;
use super::summary::{clock, percent};
use super::template::render;
use crate::error::Result;
use crate::mission::fence::SortieFence;
use crate::mission::home::{Finding, StraightReturns, return_height_m};
use crate::mission::items::needed_charge;
use crate::mission::parameters::{Failsafe, differ_by_sortie, parameters};
use crate::model::{Autopilot, Plan, Scenario};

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

pub fn write(scenario: &Scenario, plan: &Plan) -> Result<String> {
    let returns = StraightReturns::new(scenario);
    let sorties = plan.sorties.iter().map(|sortie| {
        json!({
            "duration": clock(sortie.duration_s),
            "least_battery": percent(((100.0 * needed_charge(scenario, sortie) - 1e-6).ceil() / 100.0).min(1.0)),
            "return_m": return_height_m(scenario, sortie).to_string(),
            "unsafe": returns.findings(sortie).iter().map(Finding::describe).collect::<Value>(),
            "left_out": (!scenario.aircraft.is_dji()).then(|| SortieFence::new(scenario, sortie).left_out),
        })
    });
    let autopilots = Autopilot::planned_for(scenario.aircraft.autopilot).into_iter();
    let autopilots = autopilots.map(|autopilot| autopilot_values(scenario, plan, autopilot));
    let depot = scenario.frame.map(|frame| frame.to_geographic(scenario.depot));
    let values = json!({
        "depot": depot.map(|depot| depot.map(|degrees| format!("{degrees:.6}")).join(", ")),
        "wind_mps": format!("{:.0}", scenario.wind_mps.norm()),
        "has_terrain": scenario.landscape.has_terrain(),
        "has_layers": !scenario.landscape.layers.is_empty(),
        "is_aimed": scenario.visits.iter().any(|visit| visit.aim.is_some()),
        "is_dji": scenario.aircraft.is_dji(),
        "dji_model": scenario.aircraft.dji_model,
        "has_wpml": scenario.aircraft.wpml.is_some(),
        "speed_mps": scenario.aircraft.cruise_speed_mps.to_string(),
        "has_zones": !scenario.areas.is_empty(),
        "is_open": scenario.is_open(),
        "own_parameters": differ_by_sortie(&plan.sorties).then(|| sortie_stem(0, plan.sorties.len())),
        "warnings": plan.warnings,
        "job_notes": (!scenario.settings.part_targets.is_empty()).then_some(&scenario.notes),
        "sorties": sorties.collect::<Value>(),
        "autopilots": autopilots.collect::<Value>(),
    });
    render(include_str!("preflight.html.jinja"), &values)
}
