//! The map of one plan.

use nalgebra::Vector2;
use serde_json::{Value, json};

use super::relief::relief;
use crate::error::Result;
use crate::mission::home::StraightReturns;
use crate::model::{Plan, Scenario, Shot, WaypointKind};
use crate::report::canvas::{Canvas, WIDTH};
use crate::report::outlines;
use crate::world::Point;

pub fn values(scenario: &Scenario, plan: &Plan) -> Result<Value> {
    let index_by_id = scenario.index_by_id();
    let skipped = || {
        plan.skipped.iter().filter_map(|skipped| {
            Some(&scenario.visits[*index_by_id.get(skipped.target_id.as_str())?])
        })
    };
    let deferred = || {
        plan.deferred.iter().filter_map(|id| Some(&scenario.visits[*index_by_id.get(id.as_str())?]))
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
        .chain(skipped().chain(deferred()).map(|visit| visit.position.xy()));
    let [low, high] = extras.filter(is_near).fold(bounds, widen);

    let canvas = Canvas::around([low, high]);
    let Canvas { centre, units_per_m: scale, height } = canvas;
    let at = |point: Point| canvas.at(point);
    let zones = scenario.all_areas().enumerate().map(|(index, area)| {
        let rings: String = area
            .outline
            .rings()
            .into_iter()
            .map(|ring| canvas.path(ring) + "Z")
            .collect();
        json!({"label": area.label(), "is_fence": area.stay_inside, "has_heights": index >= scenario.areas.len(), "path": rings})
    });
    let mut wires = String::new();
    for line in outlines::of_wires(&scenario.landscape) {
        wires += &canvas.path(line.iter().map(|top| top.xy()));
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
            let sights: String = stands.filter_map(|it| Some(canvas.path([it.ground(), subject?]))).collect();
            let what = if matches!(kind, Shot::Orbit | Shot::Photo) { kind.to_string() } else { format!("{} s", first.hold_s) };
            json!({"id": first.target_id, "at": at(subject.unwrap_or(first.ground())), "what": what, "sights": sights})
        });
        let blocked = returns.findings(sortie).into_iter().map(|stretch| json!({"label": stretch.describe(), "path": canvas.path(stretch.points)}));
        json!({"blocked": blocked.collect::<Value>(), "path": canvas.path(sortie.waypoints.iter().map(|waypoint| waypoint.ground())), "targets": targets.collect::<Value>()})
    });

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
        "deferred": deferred().map(|visit| json!({"id": visit.id, "at": at(visit.position.xy())})).collect::<Value>(),
        "units_per_m": scale,
        "bar": canvas.scale_bar(),
    }))
}
