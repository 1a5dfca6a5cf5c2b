//! The schedule: a row for each sortie, and a row for each file that the camera will write.

use std::collections::HashMap;

use nalgebra::Point3;

use crate::error::Result;
use crate::model::{Plan, Scenario, Shot, Waypoint, WaypointKind};
use crate::report::table::Table;
use crate::report::timeline::starts_s;

pub fn write(plan: &Plan) -> Result<String> {
    let mut table = Table::new(&[
        "sortie",
        "start_s",
        "duration_s",
        "battery_left_percent",
        "swap_after",
        "record_s",
        "storage_used_percent",
        "cost_m",
        "targets",
        "farthest_m",
    ]);
    for ((sortie, start_s), number) in plan.sorties.iter().zip(starts_s(plan)).zip(1..) {
        table.push([
            format!("{number}"),
            format!("{start_s:.0}"),
            format!("{:.0}", sortie.duration_s),
            format!("{:.1}", 100.0 * (1.0 - sortie.battery_used)),
            if number < plan.sorties.len() { "yes" } else { "no" }.into(),
            format!("{}", sortie.record_s),
            format!("{:.1}", 100.0 * sortie.storage_used),
            format!("{:.2}", sortie.cost_m),
            sortie.target_ids.join(" > "),
            format!("{:.0}", sortie.farthest_m),
        ]);
    }
    table.to_csv()
}

/// In the order of the files on the card.
pub fn clips(scenario: &Scenario, plan: &Plan) -> Result<String> {
    let mut table = Table::new(&[
        "sortie",
        "number",
        "kind",
        "shot",
        "hold_s",
        "latitude",
        "longitude",
        "altitude_m",
        "heading_deg",
        "pitch_deg",
        "target",
        "mm_per_px",
    ]);
    let tops_m: HashMap<&str, f64> = scenario
        .landscape
        .structures
        .iter()
        .map(|tower| (tower.name.as_str(), tower.top_m))
        .collect();
    let shown = |value: Option<f64>, decimals: usize| {
        value.map(|figure| format!("{figure:.decimals$}")).unwrap_or_default()
    };
    for (sortie, sortie_number) in plan.sorties.iter().zip(1..) {
        let starts = |waypoint: &&Waypoint| {
            matches!(waypoint.kind, WaypointKind::Record | WaypointKind::Photo)
        };
        let files = sortie.shots().flat_map(|shot| {
            shot.iter().filter(starts).map(move |waypoint| (waypoint, Shot::of(shot)))
        });
        for ((waypoint, shot), number) in files.zip(1..) {
            let at = Point3::from(waypoint.position);
            // A camera that is not aimed is taken to look straight down.
            let top_m = waypoint.target_id.as_deref().and_then(|id| tops_m.get(id));
            let distance_m = match (waypoint.look_at, top_m) {
                (Some(subject), _) => (Point3::from(subject) - at).norm(),
                (None, Some(top_m)) => at.z - top_m,
                (None, None) => scenario.landscape.ground.height_over_m(at),
            };
            table.push([
                format!("{sortie_number}"),
                format!("{number}"),
                if shot == Shot::Photo { "photo" } else { "video" }.into(),
                shot.to_string(),
                shown(
                    Some(waypoint.hold_s).filter(|_| matches!(shot, Shot::Hover | Shot::Look)),
                    0,
                ),
                shown(waypoint.latitude, 7),
                shown(waypoint.longitude, 7),
                shown(Some(waypoint.position[2]), 1),
                shown(
                    waypoint.camera_deg().map(|angles| angles[0].round().rem_euclid(360.0) + 0.0),
                    0,
                ),
                shown(waypoint.camera_deg().map(|angles| angles[1]), 0),
                waypoint.target_id.clone().unwrap_or_default(),
                format!(
                    "{:.1}",
                    scenario.aircraft.camera.mm_per_px(distance_m, shot == Shot::Photo)
                ),
            ]);
        }
    }
    table.to_csv()
}
