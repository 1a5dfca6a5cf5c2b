//! `sortie plan` and `sortie check`.

use std::process::{Command, Stdio};

use serde_json::Value;

use crate::support::*;

#[test]
fn the_default_beats_the_thesis_and_its_plan_checks_out() {
    let folder = Folder::new();
    let plan = folder.plan(THESIS, "--iterations 50000 --threads 2 --trace trace.jsonl");
    assert!(cost(&plan) < 1936.32);
    assert_eq!((filmed(&plan).len(), &plan["format_version"]), (50, &Value::from(1)));
    assert_eq!(plan, folder.plan(THESIS, "--iterations 50000 --threads 2"));

    let last: Value =
        serde_json::from_str(folder.read("trace.jsonl").lines().last().unwrap()).unwrap();
    assert_eq!(last["cost_m"], plan["total_cost_m"]);
    assert!(
        ["elapsed_s", "sorties", "subproblem", "iteration"].iter().all(|key| last[key].is_number())
    );

    folder.write("plan.json", plan.to_string());
    assert!(folder.run("check", THESIS, "plan.json").ok().contains("The plan is valid"));
    folder
        .run("check", THESIS, "plan.json --endurance-m 150")
        .fails(1, &["sortie 1", "of battery"]);
    assert_eq!(cost(&folder.plan(THESIS, "--iterations 0 --initial plan.json")), cost(&plan));
}

#[test]
fn the_summary_names_the_limiting_resource_and_the_stop() {
    let folder = Folder::new();
    let summary = folder.run("plan", THESIS, QUICK).ok();
    assert!(
        summary.contains("Limiting: battery") && summary.contains("iteration limit reached"),
        "{summary}"
    );
    let summary = folder.run("plan", THESIS, "--endurance-m 1000 --time-limit 0.01").ok();
    assert!(
        summary.contains("Limiting: storage") && summary.contains("time limit reached"),
        "{summary}"
    );
}

#[test]
fn the_summary_leads_with_batteries_time_and_distance() {
    let folder = Folder::new();
    folder.write(
        "a.csv",
        "id,x,y,record_s,altitude_m\ndepot,0,0,,\na,900,1200,60,55\nfar,90000,0,5,\n",
    );
    let flags = "--uav m30t --skip-unreachable";
    let summary = folder.run("plan", "a.csv", flags).ok();
    let time_s = folder.plan("a.csv", flags)["sorties"][0]["duration_s"].as_f64().unwrap().round();
    let time = format!("{}:{:02}", time_s as u32 / 60, time_s as u32 % 60);
    let lines: Vec<&str> = summary.lines().collect();
    assert_eq!(
        lines[0],
        format!("1 battery, {time} in the air, 3.0 km flown: 1 target filmed, and 1 skipped")
    );
    let row = lines[3].split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(row.starts_with(&format!("1 {time} 3.0 km 55 m 1500 m ")), "{summary}");
}

#[test]
fn warnings_come_with_the_gravest_first() {
    let folder = Folder::new();
    folder.write("a.csv", "id,x,y,record_s\ndepot,0,0,\na,900,0,10\n");
    let plan = folder.plan("a.csv", "--uav x500 --reserve 0 --altitude-m 10");
    let warnings = list(&plan["warnings"]).iter().map(|warning| warning.as_str().unwrap());
    let starts: Vec<&str> = warnings.map(|warning| &warning[..12]).collect();
    assert_eq!(starts, ["low flight: ", "the aircraft", "out of sight"]);
}

#[test]
fn the_readme_s_job_is_warned_only_of_the_zones_on_its_way_home() {
    let readme = include_str!("../../README.md").replace("\\\n", "");
    let line =
        readme.lines().find_map(|line| line.strip_prefix("sortie plan config/examples/pylons.csv"));
    let examples = concat!(env!("CARGO_MANIFEST_DIR"), "/config/examples");
    let folder = Folder::new();
    folder.write("keep-out.kml", std::fs::read(format!("{examples}/keep-out.kml")).unwrap());
    let plan = folder
        .plan(format!("{examples}/pylons.csv"), &line.unwrap().replace("config/examples/", ""));
    let [warning] = list(&plan["warnings"]) else { panic!("{}", plan["warnings"]) };
    assert!(warning.as_str().unwrap().ends_with("fly home by hand from there"), "{warning}");
}

#[test]
fn check_reads_a_sol_file_and_lists_each_violation() {
    let folder = Folder::new();
    folder.write("bad.sol", "Route #1: 1 2 2 99\nCost 5\n");
    folder
        .run("check", THESIS, "bad.sol")
        .fails(1, &["\"99\" is not in", "\"2\" is filmed 2 times", "\"50\" is never filmed"]);
    folder.write("new.json", r#"{"format_version": 2, "flights": []}"#);
    folder.run("check", THESIS, "new.json").fails(2, &["new.json", "format_version is 2"]);
}

#[test]
fn unreachable_targets_are_named_or_skipped() {
    let folder = Folder::new();
    folder
        .run("plan", THESIS, "--storage-s 35")
        .fails(1, &["target \"18\"", "41 s", "--skip-unreachable"]);
    let plan = folder.plan(THESIS, "--storage-s 35 --skip-unreachable");
    assert_eq!((filmed(&plan).len(), &plan["skipped"][0]["target_id"]), (49, &Value::from("18")));
}

#[test]
fn bad_flags_are_usage_errors() {
    for (flags, word) in [
        ("--algorithm magic", "gts-classic"),
        ("--time-limit -1", "time limit"),
        ("--threads 0", "threads"),
        ("--cte nan", "cte"),
        ("--endurance-m -5", "endurance_m"),
    ] {
        Folder::new().run("plan", THESIS, flags).fails(2, &[word]);
    }
    Folder::new().run("plan", "absent.yaml", "").fails(2, &["absent.yaml"]);
}

#[test]
fn an_interrupt_gives_the_best_plan_so_far() {
    let folder = Folder::new();
    let child = folder
        .command("plan", THESIS, "--time-limit 600 --trace trace")
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    while !std::fs::read(folder.path("trace")).is_ok_and(|trace| !trace.is_empty()) {
        std::thread::yield_now();
    }
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -INT {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
    let output = child.wait_with_output().unwrap();
    let summary = String::from_utf8(output.stdout).unwrap();
    assert!(
        output.status.success() && summary.contains("50 targets") && summary.contains("cancelled"),
        "{summary}"
    );
}

#[test]
fn a_closed_pipe_is_no_error() {
    let folder = Folder::new();
    let mut child = folder.command("plan", THESIS, QUICK).stdout(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    assert!(child.wait().unwrap().success());
}
