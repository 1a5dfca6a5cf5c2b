//! `report.html`: one file that works offline, and without scripts too.

mod convergence;
mod profile;

use serde_json::{Value, json};

use super::map;
use super::palette::sortie_hex;
use super::sheet::Sheet;
use super::summary::{
    Saturation, bound_note, clock, distance, flown_m, optimality, percent, wind, zones_in_use,
};
use super::template::render;
use super::timeline::{starts_s, swap_s, total_s};
use crate::error::Result;
use crate::model::{Scenario, Skipped};
use crate::planning::Outcome;

pub fn write(scenario: &Scenario, outcome: &Outcome, sheet: &Sheet) -> Result<String> {
    let (plan, aircraft) = (&outcome.plan, &scenario.aircraft);
    let whole_s = total_s(plan).max(1.0);
    let share = |fraction: f64| format!("{:.3}%", 100.0 * fraction);
    let sorties = plan.sorties.iter().zip(starts_s(plan)).enumerate().map(|(index, (sortie, start_s))| {
        json!({
            "colour": sortie_hex(index),
            "start": clock(start_s),
            "duration": clock(sortie.duration_s),
            "record": clock(sortie.record_s),
            "battery": percent(sortie.battery_used),
            "battery_left": percent(1.0 - sortie.battery_used),
            "storage": percent(sortie.storage_used),
            "bars": {"battery": share(sortie.battery_used), "storage": share(sortie.storage_used)},
            "span": {"left": share(start_s / whole_s), "width": share(sortie.duration_s / whole_s)},
            "distance": distance(flown_m(sortie)),
            "farthest": distance(sortie.farthest_from_m(scenario.depot)),
            "highest": format!("{:.0} m", sortie.highest_m()),
            "unsafe": sheet.unsafe_returns[index],
            "targets": sortie.target_ids,
        })
    });
    let values = json!({
        "style": ([map::STYLE, include_str!("report.css")].concat()),
        "script": map::SCRIPT,
        "name": scenario.name,
        "title": sheet.title,
        "has_terrain": scenario.landscape.has_terrain(),
        "aircraft": aircraft.name,
        "speed_mps": aircraft.cruise_speed_mps.to_string(),
        "reserve": (aircraft.reserve > 0.0).then(|| json!({"text": percent(aircraft.reserve), "width": share(aircraft.reserve)})),
        "wind": wind(scenario),
        "depot": scenario.frame.map(|frame| frame.to_geographic(scenario.depot).map(|degrees| format!("{degrees:.5}")).join(", ")),
        "bound": bound_note(plan),
        "flight": clock(plan.sorties.iter().map(|sortie| sortie.duration_s).sum()),
        "total": clock(total_s(plan)),
        "ticks": ([0.0, 0.25, 0.5, 0.75, 1.0].map(|part| clock(part * total_s(plan)))),
        "swap": clock(swap_s(plan)),
        "distance": distance(plan.sorties.iter().map(flown_m).sum()),
        "cost": format!("{:.0} m", plan.total_cost_m),
        "optimality": optimality(plan),
        "limiting": Saturation::of(scenario, &plan.sorties).limiting(),
        "stopped": format!("{} after {:.2} s", outcome.stop_reason, outcome.elapsed_s),
        "warnings": plan.warnings,
        "zones": zones_in_use(scenario),
        "notes": scenario.notes,
        "skipped": plan.skipped,
        "skipped_kinds": Skipped::summed_up(&plan.skipped),
        "deferred": plan.deferred,
        "sorties": sorties.collect::<Value>(),
        "map": sheet.map,
        "profiles": profile::values(scenario, plan),
        "curve": convergence::values(outcome),
    });
    render(include_str!("report.html.jinja"), &values)
}
