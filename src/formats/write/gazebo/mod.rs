//! A scenario as an SDF world with a quadrotor on the depot, or on each dock. The world's frame is the plan's.

mod heightmap;

use std::collections::HashMap;

use serde_json::{Value, json};

use crate::error::Result;
use crate::model::Scenario;
use crate::report::template::render;
use crate::world::Point;
pub use heightmap::Heightmap;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Simulator {
    /// Today's Gazebo: Harmonic and later
    GzSim,
    /// Gazebo Classic 11
    Classic,
}

/// The aircraft of a fleet are named as their namespaces, and each has a frame of its own.
fn fleet(scenario: &Scenario, docks: &[Point]) -> Vec<Value> {
    if docks.is_empty() {
        let pad = format!("{} {}", scenario.depot.x, scenario.depot.y);
        return vec![json!({"name": "uav", "frame": "base_link", "pad": pad, "ground_m": 0.0})];
    }
    let mut fleet = Vec::new();
    for (number, dock) in (1..).zip(docks) {
        fleet.push(json!({
            "name": format!("uav{number}"),
            "frame": format!("uav{number}/base_link"),
            "pad": format!("{:.3} {:.3}", dock.x, dock.y),
            "ground_m": scenario.landscape.ground.height_m(*dock).unwrap_or(0.0),
        }));
    }
    fleet
}

/// The ground, structures, rotors and wires can be hit. Zones and other targets are only drawn.
/// `terrain` is the heightmap, and the absolute path of its picture.
pub fn write(
    scenario: &Scenario,
    docks: &[Point],
    simulator: Simulator,
    terrain: Option<(Heightmap, String)>,
) -> Result<String> {
    let height_m =
        scenario.visits.iter().map(|visit| visit.position.z).fold(scenario.altitude_m, f64::max)
            + 5.0;
    let zones = scenario.areas.iter().map(|area| {
        let rings = area.outline.rings();
        let walls = rings.iter().flat_map(|ring| ring.windows(2)).map(|edge| {
            let (middle, along) = (nalgebra::center(&edge[0], &edge[1]), edge[1] - edge[0]);
            json!({"pose": format!("{:.3} {:.3} {} 0 0 {:.5}", middle.x, middle.y, height_m / 2.0, along.y.atan2(along.x)), "length_m": format!("{:.3}", along.norm().max(0.01))})
        });
        json!({"is_fence": area.stay_inside, "walls": walls.collect::<Value>()})
    });
    let structures: HashMap<&String, _> = scenario
        .landscape
        .structures
        .iter()
        .map(|structure| (&structure.name, structure))
        .collect();
    // A model's name has only safe letters of the id, and a number to keep it unique.
    let targets = scenario.visits.iter().map(|visit| {
        let name: String =
            visit.id.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect();
        let (structure, at) = (structures.get(&visit.id), visit.position.xy());
        let base_m = scenario.landscape.ground.height_m(at).unwrap_or(0.0);
        let below_camera_m =
            if visit.aim.is_some() { base_m + 1.0 } else { visit.position.z - 2.0 };
        let height_m = (structure.map_or(below_camera_m, |structure| structure.solid_m().1) - base_m).max(0.1);
        json!({
            "name": name,
            "pose": format!("{:.3} {:.3} {:.3} 0 0 0", at.x, at.y, base_m + height_m / 2.0),
            "height_m": height_m,
            "radius_m": structure.map_or(0.4, |structure| structure.solid_m().0.max(0.05)),
            "rotor": structure.and_then(|turbine| turbine.rotor).map(|rotor| json!({"up_m": height_m / 2.0, "radius_m": rotor.radius_m})),
            "is_solid": structure.is_some(),
        })
    });
    // A cylinder lies along its own z axis.
    let wires = scenario.landscape.wires.iter().map(|span| {
        let (middle, along) = (nalgebra::center(&span.tops[0], &span.tops[1]), span.tops[1] - span.tops[0]);
        let (pitch, yaw) = (along.xy().norm().atan2(along.z), along.y.atan2(along.x));
        json!({
            "pose": format!("{:.3} {:.3} {:.3} 0 {pitch:.5} {yaw:.5}", middle.x, middle.y, middle.z),
            "length_m": format!("{:.3}", along.norm()),
        })
    });
    let reach_m = scenario
        .visits
        .iter()
        .map(|visit| (visit.position.xy() - scenario.depot).norm())
        .fold(50.0, f64::max);
    let terrain =
        terrain.map(|(Heightmap { centre, side_m, range_m: [low_m, high_m], .. }, path)| {
            json!({
                "path": path,
                "at": format!("{:.3} {:.3} {low_m:.3}", centre.x, centre.y),
                "size": format!("{side_m:.3} {side_m:.3} {:.3}", (high_m - low_m).max(0.01)),
            })
        });
    let values = json!({
        "terrain": terrain,
        "fleet": fleet(scenario, docks),
        "origin": scenario.frame.map_or([0.0; 2], |frame| frame.origin).map(|degrees| degrees.to_string()),
        "depot": format!("{} {}", scenario.depot.x, scenario.depot.y),
        "wind": format!("{:.3} {:.3} 0", scenario.wind_mps.x, scenario.wind_mps.y),
        "ground_m": format!("{:.0}", 4.0 * reach_m),
        "height_m": height_m,
        "targets": targets.collect::<Value>(),
        "wires": wires.collect::<Value>(),
        "zones": zones.collect::<Value>(),
    });
    let aircraft = if simulator == Simulator::Classic {
        include_str!("classic.sdf.jinja")
    } else {
        include_str!("gz_sim.sdf.jinja")
    };
    render(&include_str!("world.sdf.jinja").replace("{# aircraft #}", aircraft), &values)
}
