//! A scenario of release 0.2.0 with terrain, zones and every shot, and the plans that it made of it.

use serde_json::Value;
use sortie_planner::read_plan;

use crate::program::{keys, sortie};
use crate::read;

const STORED: &str = "tests/release/0.2.0/stored";
/// Each plan's name, the flags that made it, and the files that came with it.
const PLANS: [(&str, &str, &[&str]); 3] = [
    ("px4", "--autopilot px4", &["px4.params", "sortie-01.plan", "sortie-01.waypoints"]),
    ("ardupilot", "--autopilot ardupilot", &["ardupilot.param", "sortie-01.waypoints"]),
    ("dji", "--uav m30t", &["sortie-01.kmz", "sortie-01.csv"]),
];

fn stored_json(name: &str) -> Value {
    serde_json::from_str(&read(&format!("{STORED}/{name}.json"))).unwrap()
}

/// A key that holds nothing may be written as null, or left out.
fn without_nothing(value: Value) -> Value {
    match value {
        Value::Object(members) => {
            let holds_something =
                |value: &Value| !value.is_null() && value != &Value::Array(vec![]);
            let kept = members.into_iter().filter(|(_, value)| holds_something(value));
            kept.map(|(key, value)| (key, without_nothing(value))).collect()
        }
        Value::Array(items) => items.into_iter().map(without_nothing).collect(),
        other => other,
    }
}

#[test]
fn each_plan_opens_whole() {
    for (name, ..) in PLANS {
        let path = format!("{}/{STORED}/{name}.json", env!("CARGO_MANIFEST_DIR"));
        let opened = serde_json::to_value(read_plan(path).unwrap()).unwrap();
        assert_eq!(without_nothing(opened), without_nothing(stored_json(name)), "{name}");
    }
}

#[test]
fn a_plan_that_is_still_safe_passes_the_checker() {
    let verdict = sortie(&format!("check {STORED}/ridge.yaml {STORED}/ardupilot.json"));
    assert!(verdict.contains("Total: 4627.96 m in 2 sorties") && verdict.contains("is valid"));
}

#[test]
fn each_plan_starts_a_search_whose_result_has_its_keys_and_files() {
    for (name, flags, files) in PLANS {
        let folder = tempfile::tempdir().unwrap();
        let plan = sortie(&format!(
            "plan {STORED}/ridge.yaml {flags} --initial {STORED}/{name}.json --iterations 100 \
             --json --out |{}|",
            folder.path().display()
        ));
        let today = keys(&serde_json::from_str(&plan).unwrap(), "");
        for key in keys(&stored_json(name), "") {
            // A plan may have come to need no warning.
            assert!(today.contains(&key) || key.starts_with(".warnings"), "{name}: {key}");
        }
        for file in files.iter().chain(&["preflight.html"]) {
            assert!(folder.path().join(file).is_file(), "{name}: {file}");
        }
        let clips = std::fs::read_to_string(folder.path().join("clips.csv")).unwrap();
        assert!(clips.trim_start_matches('\u{feff}').starts_with(
            "sortie,number,kind,shot,hold_s,latitude,longitude,altitude_m,heading_deg,pitch_deg,target"
        ));
    }
}
