//! Messages, services and actions: fields are only appended, and constants keep their values.

use crate::{RELEASES, read};

/// The fields and the constants of each part between `---` lines.
fn parts(definition: &str) -> Vec<(Vec<String>, Vec<String>)> {
    let declarations = |part: &str| {
        part.lines()
            .map(|line| line.split('#').next().unwrap().split_whitespace().collect::<Vec<_>>())
            .filter(|words| !words.is_empty())
            .map(|words| words.join(" "))
            .partition(|declaration| !declaration.contains('='))
    };
    definition.split("\n---").map(declarations).collect()
}

#[test]
fn every_field_keeps_its_place_and_every_constant_its_value() {
    for release in RELEASES {
        let released = format!("\n{}", read(&format!("tests/release/{release}/interfaces.txt")));
        let files: Vec<_> =
            released.split("\n[").filter_map(|file| file.split_once("]\n")).collect();
        assert!(files.len() >= 16);
        for (path, definition) in files {
            let (then, now) = (parts(definition), parts(&read(path)));
            assert_eq!(then.len(), now.len(), "{path}");
            for ((old_fields, old_constants), (fields, constants)) in then.iter().zip(&now) {
                assert!(fields.starts_with(old_fields), "{path}: {fields:?}");
                assert!(old_constants.iter().all(|old| constants.contains(old)), "{path}");
            }
        }
    }
}

fn defaults(folder: &str, node: &str) -> serde_yaml::Mapping {
    let file: serde_yaml::Value =
        serde_yaml::from_str(&read(&format!("{folder}/{node}.yaml"))).unwrap();
    file["/**"]["ros__parameters"].as_mapping().unwrap().clone()
}

#[test]
fn every_parameter_keeps_its_default() {
    for release in RELEASES {
        for node in ["planner", "executor", "sim_uav", "mavlink_bridge"] {
            let then = defaults(&format!("tests/release/{release}"), node);
            // tests/ros holds each node to its file in config/.
            let now = defaults("config", node);
            assert!(!then.is_empty());
            for (name, default) in &then {
                assert_eq!(now.get(name), Some(default), "{node}: {name:?}");
            }
        }
    }
}
