//! Messages, services and actions: fields are only appended, and constants keep their values.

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
    let released = format!("\n{}", include_str!("0.1.0/interfaces.txt"));
    let files: Vec<_> = released.split("\n[").filter_map(|file| file.split_once("]\n")).collect();
    assert_eq!(files.len(), 16);
    for (path, definition) in files {
        let today =
            std::fs::read_to_string(format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))).unwrap();
        let (then, now) = (parts(definition), parts(&today));
        assert_eq!(then.len(), now.len(), "{path}");
        for ((old_fields, old_constants), (fields, constants)) in then.iter().zip(&now) {
            assert!(fields.starts_with(old_fields), "{path}: {fields:?}");
            assert!(old_constants.iter().all(|constant| constants.contains(constant)), "{path}");
        }
    }
}

#[test]
fn every_parameter_keeps_its_default() {
    for node in ["planner", "executor", "sim_uav", "mavlink_bridge"] {
        // tests/ros holds each node to its file in config/.
        let [then, now] = ["tests/release/0.1.0", "config"].map(|folder| {
            let path = format!("{}/{folder}/{node}.yaml", env!("CARGO_MANIFEST_DIR"));
            let file: serde_yaml::Value =
                serde_yaml::from_slice(&std::fs::read(path).unwrap()).unwrap();
            file["/**"]["ros__parameters"].as_mapping().unwrap().clone()
        });
        assert!(!then.is_empty());
        for (name, default) in &then {
            assert_eq!(now.get(name), Some(default), "{node}: {name:?}");
        }
    }
}
