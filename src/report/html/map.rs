//! The map, in drawing units: north is up, and both axes have one scale.

use nalgebra::Vector2;
use serde_json::{Value, json};

use crate::mission::returns::Shadows;
use crate::model::{Plan, Scenario};
use crate::world::Point;

const WIDTH: f64 = 1000.0;

pub fn values(scenario: &Scenario, plan: &Plan) -> Value {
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
        .areas
        .iter()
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

    let zones = scenario.areas.iter().map(|area| {
        let rings: String = area
            .outline
            .rings()
            .into_iter()
            .map(|ring| path(&mut ring.into_iter()) + "Z")
            .collect();
        json!({"label": area.label(), "is_fence": area.stay_inside, "path": rings})
    });
    let shadows = scenario.frame.map(|_| Shadows::new(scenario));
    let routes = plan.sorties.iter().map(|sortie| {
        let targets = sortie.filmed().map(|(waypoint, id)| json!({"id": id, "at": at(waypoint.ground()), "record_s": waypoint.hold_s.to_string()}));
        let blocked = shadows.iter().flat_map(|shadows| shadows.stretches(sortie)).map(|stretch| json!({"label": stretch.describe(), "path": path(&mut stretch.points.into_iter())}));
        json!({"blocked": blocked.collect::<Value>(), "path": path(&mut sortie.waypoints.iter().map(|waypoint| waypoint.ground())), "targets": targets.collect::<Value>()})
    });
    let bar_m = round_length(0.2 * WIDTH / scale);
    json!({
        "width": WIDTH,
        "height": height,
        "dot_px": if scenario.visits.len() > 300 { 4 } else { 8 },
        "depot": at(scenario.depot),
        "zones": zones.collect::<Value>(),
        "routes": routes.collect::<Value>(),
        "skipped": skipped().map(|visit| json!({"id": visit.id, "at": at(visit.position.xy())})).collect::<Value>(),
        "units_per_m": scale,
        "bar": {"label": format!("{bar_m} m"), "width": format!("{:.3}%", 100.0 * bar_m * scale / WIDTH)},
    })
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
