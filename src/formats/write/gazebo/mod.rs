//! A scenario as an SDF world with a quadrotor on the depot. The world's frame is the plan's.

use serde_json::{Value, json};

use crate::error::Result;
use crate::model::Scenario;
use crate::report::template::render;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Simulator {
    /// Today's Gazebo: Harmonic and later
    GzSim,
    /// Gazebo Classic 11
    Classic,
}

/// Targets and zones are only drawn, so that nothing but the ground can be hit.
pub fn write(scenario: &Scenario, simulator: Simulator) -> Result<String> {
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
    // A model's name has only safe letters of the id, and a number to keep it unique.
    let targets = scenario.visits.iter().map(|visit| {
        let name: String = visit.id.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect();
        json!({"name": name, "at": format!("{:.3} {:.3}", visit.position.x, visit.position.y), "height_m": (visit.position.z - 2.0).max(0.1)})
    });
    let reach_m = scenario
        .visits
        .iter()
        .map(|visit| (visit.position.xy() - scenario.depot).norm())
        .fold(50.0, f64::max);
    let values = json!({
        "origin": scenario.frame.map_or([0.0; 2], |frame| frame.origin).map(|degrees| degrees.to_string()),
        "depot": format!("{} {}", scenario.depot.x, scenario.depot.y),
        "wind": format!("{:.3} {:.3} 0", scenario.wind_mps.x, scenario.wind_mps.y),
        "ground_m": format!("{:.0}", 4.0 * reach_m),
        "height_m": height_m,
        "targets": targets.collect::<Value>(),
        "zones": zones.collect::<Value>(),
    });
    let aircraft = if simulator == Simulator::Classic {
        include_str!("classic.sdf.jinja")
    } else {
        include_str!("gz_sim.sdf.jinja")
    };
    render(&include_str!("world.sdf.jinja").replace("{# aircraft #}", aircraft), &values)
}
