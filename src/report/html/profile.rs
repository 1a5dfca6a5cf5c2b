//! Each sortie's height over its ground, along its way. The drawing is 1000 wide and 100 high.

use std::collections::HashMap;

use nalgebra::Point3;
use serde_json::{Value, json};

use crate::mission::home::return_height_m;
use crate::model::{Plan, Scenario, Sortie};
use crate::world::{Ground, Structure};

/// More would make the page heavy, and nobody would look at them.
const MOST_PROFILES: usize = 60;
const GROUND_POINTS: f64 = 400.0;
/// Names are at least this share of the width apart, which is a line of text on a phone.
const NAME_SPACING: f64 = 0.036;

/// A distance along the way, and a height.
type Station = [f64; 2];

/// Empty on a plain landscape.
pub fn values(scenario: &Scenario, plan: &Plan) -> Value {
    let structures = &scenario.landscape.structures;
    let structures =
        structures.iter().map(|structure| (structure.name.as_str(), structure)).collect();
    let sorties =
        plan.sorties.iter().take(MOST_PROFILES).filter(|_| !scenario.landscape.is_plain());
    sorties.map(|sortie| profile(scenario, sortie, &structures)).collect()
}

/// A cut along a sortie's track.
struct Section {
    /// One for each point of the track.
    flight: Vec<Station>,
    ground: Vec<Station>,
    length_m: f64,
    /// The least and the greatest height over the ground.
    over_m: [f64; 2],
}

impl Section {
    fn along(track: &[[f64; 3]], surface: &Ground) -> Self {
        let legs = || track.windows(2).map(|leg| [leg[0], leg[1]].map(Point3::from));
        let length_m = legs().map(|[from, to]| (to - from).xy().norm()).sum::<f64>().max(1.0);
        let (mut flight, mut ground) = (vec![[0.0, track[0][2]]], Vec::new());
        let (mut along_m, mut least_m, mut most_m) = (0.0, f64::MAX, 0.0_f64);
        for [from, to] in legs() {
            let leg_m = (to - from).xy().norm();
            let steps = (GROUND_POINTS * leg_m / length_m).ceil();
            for step in (0..=steps as usize).filter(|_| steps > 0.0) {
                let share = step as f64 / steps;
                let at = from.lerp(&to, share);
                let over_m = surface.height_over_m(at);
                (least_m, most_m) = (least_m.min(over_m), most_m.max(over_m));
                ground.push([along_m + share * leg_m, at.z - over_m]);
            }
            along_m += leg_m;
            flight.push([along_m, to.z]);
        }
        Self { flight, ground, length_m, over_m: [least_m, most_m] }
    }
}

struct Axes {
    length_m: f64,
    low_m: f64,
    high_m: f64,
}

impl Axes {
    /// With round heights at both ends.
    fn around(length_m: f64, heights_m: &[f64]) -> Self {
        let lowest_m = heights_m.iter().copied().fold(0.0, f64::min);
        let highest_m = heights_m.iter().copied().fold(0.0, f64::max);
        let low_m = 10.0 * (lowest_m / 10.0 - 0.5).floor();
        Self { length_m, low_m, high_m: 10.0 * (highest_m / 10.0 + 0.5).ceil() }
    }

    fn at(&self, [along_m, height_m]: Station) -> String {
        let down = (self.high_m - height_m) / (self.high_m - self.low_m);
        format!("{:.1} {:.1}", 1000.0 * along_m / self.length_m, 100.0 * down)
    }

    fn line(&self, stations: &[Station], raised_m: f64) -> String {
        let corners =
            stations.iter().map(|&[along_m, height_m]| self.at([along_m, height_m + raised_m]));
        format!("M{}", corners.collect::<Vec<_>>().join("L"))
    }
}

fn profile(scenario: &Scenario, sortie: &Sortie, structures: &HashMap<&str, &Structure>) -> Value {
    let (landscape, track) = (&scenario.landscape, sortie.track());
    let Section { flight, ground, length_m, over_m } = Section::along(&track, &landscape.ground);
    let return_m = return_height_m(scenario, sortie);
    let limit_m =
        Some(landscape.max_height_m).filter(|limit_m| limit_m.is_finite() && !ground.is_empty());
    let mut heights_m: Vec<f64> = flight.iter().chain(&ground).map(|station| station[1]).collect();
    heights_m.push(return_m);
    heights_m.extend(ground.iter().filter_map(|station| Some(station[1] + limit_m?)));
    let axes = Axes::around(length_m, &heights_m);

    let (mut shots, mut index, mut last_name) = (Vec::new(), 0, (f64::MIN, ""));
    for shot in sortie.shots() {
        let find =
            |position| track[index..].iter().position(|&point| point == position).unwrap_or(0);
        let station @ [along_m, _] = flight[index + find(shot[0].position)];
        index += find(shot[shot.len() - 1].position).max(find(shot[0].position));
        let id = shot[0].target_id.as_deref().unwrap_or_default();
        let mast = structures
            .get(id)
            .map(|mast| axes.line(&[[along_m, mast.base_m], [along_m, mast.top_m]], 0.0));
        let share = along_m / length_m;
        let is_named = share - last_name.0 >= NAME_SPACING && id != last_name.1;
        if is_named {
            last_name = (share, id);
        }
        let left = is_named.then(|| format!("{:.1}%", 100.0 * share));
        shots.push(json!({"id": id, "at": axes.at(station), "mast": mast, "left": left}));
    }
    let outline = [&[[0.0, axes.low_m]], &ground[..], &[[length_m, axes.low_m]]].concat();
    json!({
        "flight": axes.line(&flight[..=index], 0.0),
        "home": axes.line(&flight[index..], 0.0),
        "return_line": axes.line(&[[0.0, return_m], [length_m, return_m]], 0.0),
        "ground": axes.line(&outline, 0.0) + "Z",
        "clearance": (landscape.has_terrain() && !ground.is_empty()).then(|| axes.line(&ground, landscape.clearance_m)),
        "limit": limit_m.map(|limit_m| axes.line(&ground, limit_m)),
        "shots": shots,
        "high": format!("{:.0} m", axes.high_m),
        "low": format!("{:.0} m", axes.low_m),
        "length": format!("{:.1} km", length_m / 1000.0),
        "over": (!ground.is_empty()).then(|| format!("{:.0} to {:.0} m above the ground", over_m[0], over_m[1])),
        "return_m": return_m.to_string(),
    })
}
