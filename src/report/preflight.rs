//! `preflight.html`: one page to go through at the depot.

use serde_json::{Value, json};

use super::summary::{clock, percent};
use super::template::render;
use crate::error::Result;
use crate::mission::fence::SortieFence;
use crate::mission::parameters::{parameters, return_height_m};
use crate::mission::returns::{BlockedStretch, Shadows};
use crate::model::{Autopilot, Plan, Scenario};

pub fn write(scenario: &Scenario, plan: &Plan) -> Result<String> {
    let shadows = Shadows::new(scenario);
    let sorties = plan.sorties.iter().map(|sortie| {
        json!({
            "duration": clock(sortie.duration_s),
            "least_battery": percent((sortie.battery_used + scenario.aircraft.reserve).min(1.0)),
            "return_m": return_height_m(scenario, sortie).to_string(),
            "blocked": shadows.stretches(sortie).iter().map(BlockedStretch::describe).collect::<Value>(),
            "left_out": (!scenario.aircraft.is_dji()).then(|| SortieFence::new(scenario, sortie).left_out),
        })
    });
    let autopilots = Autopilot::planned_for(scenario.aircraft.autopilot).into_iter().map(|it| {
        let rows = parameters(scenario, &plan.sorties, it).into_iter().map(
            |row| json!({"name": row.name, "value": row.value.to_string(), "purpose": row.purpose}),
        );
        json!({"name": it.to_string(), "parameters": rows.collect::<Value>()})
    });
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
        "warnings": plan.warnings,
        "sorties": sorties.collect::<Value>(),
        "autopilots": autopilots.collect::<Value>(),
    });
    render(include_str!("preflight.html.jinja"), &values)
}
