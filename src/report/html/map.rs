//! The map, in drawing units: north is up, and both axes have one scale.

use nalgebra::Vector2;
use serde_json::{Value, json};

use super::relief::relief;
use crate::error::Result;
use crate::mission::home::StraightReturns;
use crate::model::{Plan, Scenario, Shot, WaypointKind};
use crate::report::outlines;
use crate::world::Point;

const WIDTH: f64 = 1000.0;

pub fn values(scenario: &Scenario, plan: &Plan) -> Result<Value> {
    let index_by_id = scenario.index_by_id();
    let skipped = || {
        plan.skipped.iter().filter_map(|skipped| {
            Some(&scenario.visits[*index_by_id.get(skipped.target_id.as_str())?])
        })
    };
    let flown =
        plan.sorties.iter().flat_map(|sortie| &sortie.waypoints).map(|waypoint| waypoint.ground());
    let widen = |[low, high]: [Point; 2], point: Point| [low.inf(&point), high.sup(&point)];
    let bounds = flown.fold([scenario.depot; 2], widen);
    // What lies near the flights is shown whole. What lies far would shrink them to a dot.
    let is_near = |point: &Point| {
        (point - nalgebra::center(&bounds[0], &bounds[1])).amax()
            < 0.75 * (bounds[1] - bounds[0]).amax()
    };
    let extras = scenario
        .all_areas()
        .flat_map(|area| area.outline.rings().concat())
        .chain(skipped().map(|visit| visit.position.xy()));
    let [low, high] = extras.filter(is_near).fold(bounds, widen);

    let size_m = (high - low).sup(&Vector2::repeat(10.0)) * 1.14;
    let scale = (WIDTH / size_m.x).min(0.85 * WIDTH / size_m.y);
    let (centre, height) =
        (nalgebra::center(&low, &high), (size_m.y * scale).max(0.5 * WIDTH).round());
    let at = |point: Point| {
        [WIDTH / 2.0 + (point.x - centre.x) * scale, height / 2.0 - (point.y - centre.y) * scale]
            .map(|value| (value * 100.0).round() / 100.0)
    };
    let path = |points: &mut dyn Iterator<Item = Point>| {
        format!(
            "M{}",
            points.map(at).map(|[x, y]| format!("{x} {y}")).collect::<Vec<_>>().join("L")
        )
    };

    let zones = scenario.all_areas().enumerate().map(|(index, area)| {
        let rings: String = area
            .outline
            .rings()
            .into_iter()
            .map(|ring| path(&mut ring.into_iter()) + "Z")
            .collect();
        json!({"label": area.label(), "is_fence": area.stay_inside, "has_heights": index >= scenario.areas.len(), "path": rings})
    });
    let mut wires = String::new();
    for line in outlines::of_wires(&scenario.landscape) {
        wires += &path(&mut line.iter().map(|top| top.xy()));
    }
    let mut rotors = Vec::new();
    for turbine in scenario.landscape.structures.iter().filter(|turbine| turbine.rotor.is_some()) {
        let radius = format!("{:.2}", turbine.radius_m * scale);
        rotors.push(json!({"id": turbine.name, "at": at(turbine.centre), "radius": radius}));
    }
    let returns = StraightReturns::new(scenario);
    let routes = plan.sorties.iter().map(|sortie| {
        let targets = sortie.shots().map(|shot| {
            let (first, kind) = (&shot[0], Shot::of(shot));
            let subject = first.look_at.map(|[x, y, _]| Point::new(x, y));
            let stands = shot.iter().filter(|it| matches!(it.kind, WaypointKind::Record | WaypointKind::Photo));
            let sights: String = stands.filter_map(|it| Some(path(&mut [it.ground(), subject?].into_iter()))).collect();
            let what = if matches!(kind, Shot::Orbit | Shot::Photo) { kind.to_string() } else { format!("{} s", first.hold_s) };
            json!({"id": first.target_id, "at": at(subject.unwrap_or(first.ground())), "what": what, "sights": sights})
        });
        let blocked = returns.findings(sortie).into_iter().map(|stretch| json!({"label": stretch.describe(), "path": path(&mut stretch.points.into_iter())}));
        json!({"blocked": blocked.collect::<Value>(), "path": path(&mut sortie.waypoints.iter().map(|waypoint| waypoint.ground())), "targets": targets.collect::<Value>()})
    });
    let bar_m = round_length(0.2 * WIDTH / scale);
    let shown_m = Vector2::new(WIDTH, height) / scale;
    let relief = relief(
        &scenario.landscape.ground,
        centre + Vector2::new(-shown_m.x, shown_m.y) / 2.0,
        shown_m,
    )?;
    Ok(json!({
        "relief": relief.map(|it| json!({"picture": it.picture, "range": format!("{:.0} to {:.0} m", it.range_m[0], it.range_m[1])})),
        "is_aimed": scenario.visits.iter().any(|visit| visit.aim.is_some()),
        "width": WIDTH,
        "height": height,
        "dot_px": if scenario.visits.len() > 300 { 4 } else { 8 },
        "depot": at(scenario.depot),
        "zones": zones.collect::<Value>(),
        "wires": wires,
        "rotors": rotors,
        "routes": routes.collect::<Value>(),
        "skipped": skipped().map(|visit| json!({"id": visit.id, "at": at(visit.position.xy())})).collect::<Value>(),
        "units_per_m": scale,
        "bar": {"label": format!("{bar_m} m"), "width": format!("{:.3}%", 100.0 * bar_m * scale / WIDTH)},
    }))
}

/// The largest of 1, 2 and 5 times a power of ten that is no more than this.
fn round_length(most_m: f64) -> f64 {
    let power = 10f64.powf(most_m.log10().floor());
    [5.0, 2.0]
        .into_iter()
        .map(|digit| digit * power)
        .find(|&length_m| length_m <= most_m)
        .unwrap_or(power)
}
