//! YAML scenarios, thesis files and VRPLIB.

use crate::support::*;

pub const YAML: &str = include_str!("../samples/site.yaml");
pub const THESIS_FILE: &str = include_str!("../samples/thesis.txt");
pub const VRP: &str = include_str!("../samples/site.vrp");

#[test]
fn three_formats_give_one_plan() {
    let folder = Folder::new();
    folder.write("a.yaml", YAML).write("a.txt", THESIS_FILE).write("a.vrp", VRP);
    let plan = folder.plan("a.yaml", "");
    assert_eq!((cost(&plan), list(&plan["sorties"]).len()), (245.0, 2));
    for name in ["a.txt", "a.vrp"] {
        assert_eq!(plan["sorties"], folder.plan(name, "")["sorties"], "{name}");
    }
}

#[test]
fn only_the_thesis_format_hovers_cheaply() {
    let folder = Folder::new();
    folder.write(
        "a.yaml",
        YAML.replace("  hover_factor: 0.15\n", "").replace("  preset: thesis\n", ""),
    );
    let plan = folder.plan("a.yaml", "--endurance-m 2000");
    // Hovering costs as much as cruising, so a second costs 10 m, and more only in the climb of 12 s.
    let duration_s = plan["sorties"][0]["duration_s"].as_f64().unwrap();
    assert!((cost(&plan) - 10.0 * (duration_s + 0.3 * 12.0)).abs() < 1e-5);
}

#[test]
fn vrplib_service_times_and_rounding() {
    let folder = Folder::new();
    folder.write(
        "a.vrp",
        VRP.replace("SERVICE_TIME_SECTION\n1 0\n2 15\n3 30\n", "SERVICE_TIME : 7\n")
            .replace("2 30 40", "2 30 40.3"),
    );
    assert_eq!(cost(&folder.plan("a.vrp", "--round")), 214.0);
    assert_eq!(cost(&folder.plan("a.vrp", "--round --hover-factor 0.15")), 245.0);
}

#[test]
fn an_id_keeps_its_spelling() {
    let folder = Folder::new();
    folder.write("a.yaml", YAML.replace("id: 1,", "id: 1.10,").replace("id: 2,", "id: 007,"));
    assert_eq!(filmed(&folder.plan("a.yaml", "")), ["007", "1.10"]);
}

#[test]
fn a_fault_is_named_with_its_file_and_place() {
    for (name, text, words) in [
        (
            "a.yaml",
            YAML.replace("storage_s", "storag_s"),
            &["line 5", "did you mean storage_s"][..],
        ),
        ("a.yaml", YAML.replace("x: 30", "x: east"), &["line 9", "targets[0].x", "east"]),
        ("a.yaml", YAML.replace("record_s: 20", "record_s: -20"), &["target \"2\"", "negative"]),
        ("a.yaml", YAML.replace("id: 2", "id: 1"), &["duplicate", "\"1\""]),
        ("a.yaml", format!("format_version: 2\n{YAML}"), &["format_version is 2"]),
        ("a.yaml", String::new(), &["empty"]),
        ("a.txt", THESIS_FILE.replace("\n20\n", "\n"), &["line 7", "node 2"]),
        ("a.txt", THESIS_FILE.replace("# R\n50\n", ""), &["ends before the storage"]),
        ("a.vrp", VRP.replace("3 -30 40\n", ""), &["NODE_COORD_SECTION lacks node 3"]),
        ("a.vrp", VRP.replace("DISTANCE", "DISTANSE"), &["line 6", "did you mean distance"]),
        ("a.vrp", VRP.replace("EUC_2D", "GEO"), &["line 4", "GEO"]),
    ] {
        Folder::new().write(name, text).run("plan", name, "").fails(2, &[&[name], words].concat());
    }
}
