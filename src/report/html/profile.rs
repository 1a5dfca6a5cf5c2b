//! Each sortie's height over its ground, along its way. The drawing is 1000 wide and 100 high.

use std::collections::HashMap;

use nalgebra::Point3;
use serde_json::{Value, json};

use crate::model::{Plan, Scenario, Sortie};
use crate::world::Structure;

/// More would make the page heavy, and nobody would look at them.
const MOST_PROFILES: usize = 60;
const GROUND_POINTS: f64 = 400.0;

/// Empty on a plain landscape.
pub fn values(scenario: &Scenario, plan: &Plan) -> Value {
    let structures =
        scenario.landscape.structures.iter().map(|it| (it.name.as_str(), it)).collect();
    let sorties =
        plan.sorties.iter().take(MOST_PROFILES).filter(|_| !scenario.landscape.is_plain());
    sorties.map(|sortie| profile(scenario, sortie, &structures)).collect()
}

fn profile(scenario: &Scenario, sortie: &Sortie, structures: &HashMap<&str, &Structure>) -> Value {
    let (landscape, track) = (&scenario.landscape, sortie.track());
    let legs = || track.windows(2).map(|leg| [leg[0], leg[1]].map(Point3::from));
    let whole_m = legs().map(|[from, to]| (to - from).xy().norm()).sum::<f64>().max(1.0);
    // Each is a distance along the way, and a height.
    let (mut flight, mut ground) = (vec![[0.0, track[0][2]]], Vec::new());
    let (mut along_m, mut least_m, mut most_m) = (0.0, f64::MAX, 0.0_f64);
    for [from, to] in legs() {
        let length_m = (to - from).xy().norm();
        let steps = (GROUND_POINTS * length_m / whole_m).ceil();
        for share in (0..=steps as usize).filter(|_| steps > 0.0).map(|step| step as f64 / steps) {
            let at = from.lerp(&to, share);
            let over_m = landscape.ground.height_over_m(at);
            (least_m, most_m) = (least_m.min(over_m), most_m.max(over_m));
            ground.push([along_m + share * length_m, at.z - over_m]);
        }
        along_m += length_m;
        flight.push([along_m, to.z]);
    }
    let heights_m = || flight.iter().chain(&ground).map(|point| point[1]);
    let [low_m, high_m] = [
        (heights_m().fold(0.0, f64::min) / 10.0 - 0.5).floor(),
        (heights_m().fold(0.0, f64::max) / 10.0 + 0.5).ceil(),
    ]
    .map(|tens| 10.0 * tens);
    let at = |[along_m, height_m]: [f64; 2]| {
        format!(
            "{:.1} {:.1}",
            1000.0 * along_m / whole_m,
            100.0 * (high_m - height_m) / (high_m - low_m)
        )
    };
    let line = |points: &[[f64; 2]], raised_m: f64| {
        points.iter().map(|&[x, z]| at([x, z + raised_m])).collect::<Vec<_>>().join("L")
    };

    let mut index = 0;
    let shots = sortie.shots().map(|shot| {
        index += track[index..].iter().position(|&point| point == shot[0].position).unwrap_or(0);
        let (id, place @ [along_m, _]) =
            (shot[0].target_id.as_deref().unwrap_or_default(), flight[index]);
        let mast = structures
            .get(id)
            .map(|it| format!("M{}L{}", at([along_m, it.base_m]), at([along_m, it.top_m])));
        json!({"id": id, "at": at(place), "mast": mast})
    });
    json!({
        "flight": format!("M{}", line(&flight, 0.0)),
        "ground": format!("M0 100L{}L1000 100Z", line(&ground, 0.0)).replace("LL", "L"),
        "clearance": (landscape.has_terrain() && !ground.is_empty()).then(|| format!("M{}", line(&ground, landscape.clearance_m))),
        "shots": shots.collect::<Value>(),
        "high": format!("{high_m:.0} m"),
        "low": format!("{low_m:.0} m"),
        "length": format!("{:.1} km", whole_m / 1000.0),
        "over": (!ground.is_empty()).then(|| format!("{least_m:.0} to {most_m:.0} m above the ground")),
        "return_m": sortie.return_height_m.map(|it| it.to_string()),
    })
}
