//! The whole plan as KML.

use nalgebra::Point3;
use serde_json::{Value, json};

use crate::error::Result;
use crate::model::{Plan, Scenario};
use crate::report::outlines;
use crate::report::palette::sortie_colour;
use crate::report::template::render;
use crate::world::{LocalFrame, Point};

pub fn write(scenario: &Scenario, frame: LocalFrame, plan: &Plan) -> Result<String> {
    // Over terrain, "relative to the ground" would bend every leg, so heights are above the sea.
    let ground = &scenario.landscape.ground;
    let sea_m = ground.surface.as_ref().and(ground.takeoff_elevation_m);
    let tuple = |point: Point, altitude_m: f64| {
        let altitude_m = altitude_m + sea_m.unwrap_or(0.0);
        let [latitude, longitude] = frame.to_geographic(point);
        format!("{longitude},{latitude},{altitude_m:.2}")
    };
    let zones = scenario.all_areas().map(|area| {
        let rings: Vec<Vec<String>> = area.safe_rings().iter().map(|ring| ring.iter().map(|&corner| tuple(corner, 0.0)).collect()).collect();
        json!({"name": area.name, "role": if area.stay_inside { "fence" } else { "no_fly" }, "rings": rings})
    });
    let sorties = plan.sorties.iter().enumerate().map(|(index, sortie)| {
        let [red, green, blue] = sortie_colour(index);
        let targets = sortie.filmed().map(|(waypoint, id)| json!({"id": id, "record_s": waypoint.hold_s, "at": tuple(waypoint.ground(), waypoint.position[2]), "subject": waypoint.look_at.map(|[x, y, z]| tuple(Point::new(x, y), z))}));
        json!({
            "colour": format!("ff{blue:02x}{green:02x}{red:02x}"),
            "track": sortie.track().into_iter().map(|[x, y, z]| tuple(Point::new(x, y), z)).collect::<Value>(),
            "targets": targets.collect::<Value>(),
        })
    });
    let drawn = |lines: Vec<Vec<Point3<f64>>>| -> Vec<Vec<String>> {
        let tuples = |line: Vec<Point3<f64>>| line.iter().map(|at| tuple(at.xy(), at.z)).collect();
        lines.into_iter().map(tuples).collect()
    };
    let structures = scenario.landscape.structures.iter().map(|structure| {
        json!({"name": structure.name, "lines": drawn(outlines::of_structure(structure))})
    });
    let values = json!({
        "structures": structures.collect::<Value>(),
        "wires": drawn(outlines::of_wires(&scenario.landscape)),
        "mode": if sea_m.is_some() { "absolute" } else { "relativeToGround" },
        "depot": tuple(scenario.depot, 0.0),
        "zones": zones.collect::<Value>(),
        "sorties": sorties.collect::<Value>(),
    });
    render(include_str!("plan.kml.jinja"), &values)
}
