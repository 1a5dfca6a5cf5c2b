//! The `sortie` command: its flags, its JSON keys, its files, and what benchmark files cost.

use std::collections::HashMap;
use std::process::Command;

use serde_json::Value;

use crate::{RELEASES, read};

pub fn sortie(arguments: &str) -> String {
    let output = Command::new(env!("CARGO_BIN_EXE_sortie"))
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .args(arguments.split('|').enumerate().flat_map(|(index, part)| {
            // What stands between bars is one argument, since a path may hold spaces.
            if index % 2 == 1 { vec![part] } else { part.split_whitespace().collect() }
        }))
        .output()
        .unwrap();
    assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn every_command_keeps_its_flags() {
    for release in RELEASES {
        let text = read(&format!("tests/release/{release}/flags.txt"));
        let lines: HashMap<&str, &str> =
            text.lines().filter_map(|line| line.split_once(':')).collect();
        for command in ["plan", "check", "bench", "sweep", "world", "completions"] {
            let help = sortie(&format!("{command} --help"));
            let flags = lines[command].split_whitespace().flat_map(|word| {
                word.strip_prefix('+').map_or(word, |group| lines[group]).split_whitespace()
            });
            for flag in flags {
                let is_listed =
                    [' ', '\n'].iter().any(|end| help.contains(&format!("   --{flag}{end}")));
                assert!(is_listed, "{command} --{flag}");
            }
        }
    }
}

/// The path to each value, with the kind of that value.
pub fn keys(value: &Value, path: &str) -> Vec<String> {
    match value {
        Value::Object(members) => {
            members.iter().flat_map(|(key, value)| keys(value, &format!("{path}.{key}"))).collect()
        }
        Value::Array(items) => items.iter().flat_map(|item| keys(item, path)).collect(),
        _ => vec![format!("{path}: {:?}", std::mem::discriminant(value))],
    }
}

#[test]
fn the_plan_the_trace_and_the_folder_keep_their_keys_and_names() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().display();
    let plan = sortie(&format!(
        "plan tests/samples/v1/scenario.yaml --skip-unreachable --iterations 100 --json \
         --out |{out}| --trace |{out}/trace|"
    ));
    let today = keys(&serde_json::from_str(&plan).unwrap(), "");
    for key in keys(&serde_json::from_str(include_str!("../samples/v1/plan.json")).unwrap(), "") {
        assert!(today.contains(&key), "{key}");
    }
    let read = |name: &str| std::fs::read_to_string(folder.path().join(name)).unwrap();
    let first: Value = serde_json::from_str(read("trace").lines().next().unwrap()).unwrap();
    for key in ["elapsed_s", "cost_m", "sorties", "subproblem", "iteration"] {
        assert!(first[key].is_number(), "{key}");
    }
    assert_eq!(read("plan.json"), plan);
    assert!(read("schedule.csv").trim_start_matches('\u{feff}').starts_with(
        "sortie,start_s,duration_s,battery_left_percent,swap_after,record_s,\
         storage_used_percent,cost_m,targets"
    ));
    for name in ["plan.kml", "plan.geojson", "report.html", "sortie-02.plan", "sortie-02.waypoints"]
    {
        assert!(!read(name).is_empty(), "{name}");
    }
}

#[test]
fn benchmark_files_cost_what_they_did() {
    for (arguments, cost_m) in [
        ("config/examples/thesis-n51.yaml --algorithm gts-classic --iterations 0", 2094.26),
        ("tests/samples/thesis.txt --iterations 100", 245.0),
        ("tests/samples/site.vrp --iterations 100", 245.0),
        ("tests/samples/site.vrp --iterations 100 --endurance-m 999", 205.0),
        ("config/examples/thesis-n51.yaml --algorithm gts-classic --iterations 0 --round", 2090.5),
        ("config/examples/thesis-n51.yaml --algorithm gts-classic --iterations 99999", 1948.58),
    ] {
        let plan: Value =
            serde_json::from_str(&sortie(&format!("plan --json {arguments}"))).unwrap();
        let planned_m = plan["total_cost_m"].as_f64().unwrap();
        assert!((planned_m - cost_m).abs() < 0.005, "{arguments}: {planned_m}");
    }
}
