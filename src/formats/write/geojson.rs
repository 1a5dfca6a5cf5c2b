//! The whole plan as GeoJSON. Heights are properties, since a third coordinate would mean above the ellipsoid.

use serde_json::{Value, json};

use crate::model::{Plan, Scenario};
use crate::report::palette::sortie_hex;
use crate::world::{LocalFrame, Point, is_anticlockwise};

pub fn write(scenario: &Scenario, frame: LocalFrame, plan: &Plan) -> String {
    let position = |point: Point| {
        let [latitude, longitude] = frame.to_geographic(point);
        [longitude, latitude]
    };
    let feature = |kind: &str, coordinates: Value, properties: Value| json!({"type": "Feature", "geometry": {"type": kind, "coordinates": coordinates}, "properties": properties});
    let mut features = vec![feature(
        "Point",
        json!(position(scenario.depot)),
        json!({"role": "depot", "name": "depot"}),
    )];
    for area in scenario.all_areas() {
        let mut rings = area.safe_rings();
        for (_, ring) in rings
            .iter_mut()
            .enumerate()
            .filter(|(index, ring)| is_anticlockwise(ring) != (*index == 0))
        {
            ring.reverse();
        }
        let rings: Vec<Vec<[f64; 2]>> =
            rings.into_iter().map(|ring| unbroken(ring.into_iter().map(position))).collect();
        features.push(feature(
            "Polygon",
            json!(rings),
            json!({"role": if area.stay_inside { "fence" } else { "no_fly" }, "name": area.name}),
        ));
    }
    for (index, sortie) in plan.sorties.iter().enumerate() {
        let mut track =
            unbroken(sortie.waypoints.iter().map(|waypoint| position(waypoint.ground())));
        track.dedup();
        track.resize(track.len().max(2), position(scenario.depot));
        let properties = json!({"role": "sortie", "sortie": index + 1, "cost_m": sortie.cost_m, "flight_s": sortie.duration_s, "stroke": sortie_hex(index)});
        features.push(feature("LineString", json!(track), properties));
        for (waypoint, id) in sortie.filmed() {
            let properties = json!({"role": "target", "id": id, "sortie": index + 1, "altitude_m": waypoint.position[2], "record_s": waypoint.hold_s});
            features.push(feature("Point", json!(position(waypoint.ground())), properties));
            if let Some([x, y, _]) = waypoint.look_at {
                let sight =
                    unbroken([waypoint.ground(), Point::new(x, y)].into_iter().map(position));
                features.push(feature(
                    "LineString",
                    json!(sight),
                    json!({"role": "sight", "id": id, "sortie": index + 1}),
                ));
            }
        }
    }
    let index_by_id = scenario.index_by_id();
    for (skipped, visit) in plan.skipped.iter().filter_map(|skipped| {
        Some((skipped, &scenario.visits[*index_by_id.get(skipped.target_id.as_str())?]))
    }) {
        let properties = json!({"role": "skipped", "id": visit.id, "reason": skipped.reason, "altitude_m": visit.position.z, "record_s": visit.record_s});
        features.push(feature("Point", json!(position(visit.position.xy())), properties));
    }
    for &index in plan.deferred.iter().filter_map(|id| index_by_id.get(id.as_str())) {
        let visit = &scenario.visits[index];
        let properties = json!({"role": "deferred", "id": visit.id, "priority": visit.priority, "altitude_m": visit.position.z, "record_s": visit.record_s});
        features.push(feature("Point", json!(position(visit.position.xy())), properties));
    }
    format!("{}\n", json!({"type": "FeatureCollection", "features": features}))
}

/// Lets longitudes run past 180, so that a line across the antimeridian is not drawn around the world.
fn unbroken(positions: impl Iterator<Item = [f64; 2]>) -> Vec<[f64; 2]> {
    let mut first = None;
    positions
        .map(|[longitude, latitude]| {
            [
                longitude + 360.0 * ((*first.get_or_insert(longitude) - longitude) / 360.0).round(),
                latitude,
            ]
        })
        .collect()
}
