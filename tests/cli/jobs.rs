//! A job with launch sites: where its pads go, and what its checker holds it to.

use serde_json::{Value, json};

use crate::sight::{farthest_m, ridge_grid};
use crate::support::{Folder, filmed, list};

pub const LINE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/config/examples/line.csv");
pub const AUTO: &str = "--launch-sites auto --max-distance-m 500 --uav m350 --shot look";
const LOCAL: &str = "--origin 47,8 --uav x500 --record-s 5 --max-distance-m 400";

/// Sorted.
pub fn filmed_in(job: &Value) -> Vec<&str> {
    let mut ids: Vec<&str> =
        list(&job["parts"]).iter().flat_map(|part| filmed(&part["plan"])).collect();
    ids.sort_unstable();
    ids
}

pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

fn site_ids(job: &Value) -> Vec<&str> {
    list(&job["parts"]).iter().map(|part| part["site_id"].as_str().unwrap()).collect()
}

fn pads(job: &Value) -> Vec<[f64; 2]> {
    let pad = |part: &Value| serde_json::from_value(part["position"].clone()).unwrap();
    list(&job["parts"]).iter().map(pad).collect()
}

pub fn warns_of(job: &Value, words: &str) -> bool {
    list(&job["warnings"]).iter().any(|warning| warning.as_str().unwrap().contains(words))
}

/// Two pairs of targets, 3 km apart, and a lay-by at each pair and between them.
fn two_pairs() -> Folder {
    let folder = Folder::new();
    folder
        .write("t.csv", "id,x,y\na,0,0\nb,200,0\nc,3000,0\nd,3200,0\n")
        .write("sites.csv", "name,x,y\neast,3100,80\nmiddle,1600,80\nwest,100,80\n");
    folder
}

#[test]
fn a_line_is_filmed_whole_and_within_sight_of_proposed_sites() {
    let folder = Folder::new();
    let job = folder.plan(LINE, &format!("{AUTO} --out job"));
    assert_eq!(filmed_in(&job), Vec::from_iter((1..=30).map(|tower| format!("T{tower:02}"))));
    assert!((7..=10).contains(&list(&job["parts"]).len()));
    for part in list(&job["parts"]) {
        for sortie in list(&part["plan"]["sorties"]) {
            assert!(farthest_m(sortie, [0.0; 2]) <= 500.0);
        }
    }
    assert!(warns_of(&job, "nobody has checked the access") && warns_of(&job, "filmed for 10 s"));
    assert_eq!(job, folder.plan(LINE, AUTO));
    for checked in ["job", "job/job.json", "job/site-02"] {
        folder.run("check", LINE, checked).ok();
    }
    folder.run("check", LINE, "job --max-distance-m 300").fails(1, &["site-0", "300"]);
}

#[test]
fn the_day_adds_up_and_a_pack_that_covers_the_next_sortie_flies_again() {
    let folder = two_pairs();
    let crew = "--depot -900,80 --setup-min 5 --swap-min 2 --drive-speed-kmh 36";
    let flags = format!("{LOCAL} --launch-sites sites.csv {crew}");
    for (more, packs, swaps_s) in [("", [1, 1], 0.0), ("--flight-time-min 5", [1, 2], 120.0)] {
        let job = folder.plan("t.csv", &format!("{flags} {more}"));
        let mut sites = site_ids(&job);
        sites.sort_unstable();
        assert_eq!((sites, number(&job["drive_m"])), (vec!["east", "west"], 8000.0));
        assert_eq!(Vec::from_iter(list(&job["flights"]).iter().map(|f| &f["pack"])), packs);
        let parts = list(&job["parts"]).iter();
        let flying_s: f64 =
            parts.map(|part| number(&part["plan"]["sorties"][0]["duration_s"])).sum();
        assert!((number(&job["total_time_s"]) - (800.0 + 600.0 + swaps_s + flying_s)).abs() < 0.01);
    }
}

#[test]
fn a_target_that_no_site_serves_is_named_with_the_nearest() {
    let folder = two_pairs();
    let flags = format!("{LOCAL} --launch-sites sites.csv --avoid-site 3100,100");
    folder.run("plan", "t.csv", &flags).fails(1, &["\"c\"", "\"east\", is 129 m away", "avoided"]);
    folder.write("sites.csv", "name,x,y\nwest,100,0\n");
    let job = folder.plan("t.csv", &format!("{flags} --skip-unreachable --out job"));
    assert_eq!(filmed_in(&job), ["a", "b"]);
    assert!(job["skipped"][0]["reason"].as_str().unwrap().contains("\"west\", is 2900 m away"));
    folder.run("check", "t.csv", "job").ok();
}

#[test]
fn pads_lie_on_the_roads_and_in_the_areas_that_are_given() {
    let folder = two_pairs();
    let road = "\"LINESTRING(-500 150, 1500 150)\"";
    let field = "\"POLYGON((2900 -300, 3300 -300, 3300 -200, 2900 -200, 2900 -300))\"";
    folder.write("sites.csv", format!("name,wkt\nlane,{road}\nfield,{field}\n"));
    let job = folder.plan("t.csv", &format!("{LOCAL} --launch-sites sites.csv --depot -900,150"));
    assert_eq!((filmed_in(&job).len(), pads(&job).len()), (4, 2));
    for (id, [x, y]) in site_ids(&job).into_iter().zip(pads(&job)) {
        if id == "field" {
            assert!((2900.0..3300.0).contains(&x) && (-300.0..-200.0).contains(&y));
        } else {
            assert!(id == format!("lane at {:.0} m", x + 500.0) && y == 150.0, "{id}");
        }
    }
}

#[test]
fn a_pad_is_clear_of_zones_and_wires() {
    let folder = Folder::new();
    folder
        .write("t.csv", "id,x,y,height_m,line\na,0,0,20,L\nb,300,0,20,L\n")
        .write("z.yaml", "zones: [{name: pond, center: {x: 150, y: 70}, radius_m: 20}]")
        .write("sites.csv", "name,x,y\nunder,150,4\nwet,150,70\nfar,150,-250\n");
    let flags = format!("{LOCAL} --shot look --zones z.yaml --launch-sites sites.csv");
    let job = folder.plan("t.csv", &flags);
    assert_eq!(site_ids(&job), ["far"]);
    assert!(warns_of(&job, "\"under\" (it is not clear of") && warns_of(&job, "pond"));
}

#[test]
fn each_pad_has_its_own_height_is_level_and_sees_its_targets_if_it_can() {
    let folder = Folder::new();
    // The ridge's top is 190 m east of the origin, and its sides are 38 m wide.
    folder
        .write(
            "ridge.asc",
            ridge_grid().replace("500 560 500 500", "500 560 520 520").replace(" 500\n", " 520\n"),
        )
        .write("t.csv", "id,x,y\nwest,-50,0\neast,330,0\n")
        .write("sites.csv", "name,x,y\nlow,0,20\nslope,170,0\nbeyond,420,20\n");
    let flags = format!("{LOCAL} --terrain ridge.asc --launch-sites sites.csv");
    let job = folder.plan("t.csv", &format!("{flags} --out job"));
    assert!(list(&job["parts"]).len() == 2 && warns_of(&job, "\"slope\" (its ground slopes by"));
    assert!(!warns_of(&job, "hides the aircraft"));
    folder.run("check", "t.csv", "job").ok();

    folder.write("sites.csv", "name,x,y\nlow,0,20\nterrace,247,0\n");
    let job = folder.plan("t.csv", &flags);
    for part in list(&job["parts"]) {
        let wanted_m = if part["site_id"] == "low" { 500.0 } else { 520.0 };
        assert!((number(&part["elevation_m"]) - wanted_m).abs() < 0.01, "{}", part["site_id"]);
    }
    folder.write("sites.csv", "name,x,y\nslope,170,0\n");
    folder.run("plan", "t.csv", &flags).fails(1, &["its ground slopes by"]);
    folder
        .run("plan", "t.csv", &format!("{flags} --pad-slope-deg -1"))
        .fails(2, &["pad_slope_deg"]);
}

#[test]
fn the_rest_of_a_job_keeps_clear_of_the_towers_that_are_done() {
    let folder = Folder::new();
    let whole = folder.plan(LINE, &format!("{AUTO} --out job"));
    let first = filmed(&whole["parts"][0]["plan"]);
    folder.write("more.txt", "T15\nT16\n");
    let rest = folder
        .plan(LINE, &format!("{AUTO} --done job/site-01/clips.csv --done more.txt --out rest"));
    let mut left = filmed_in(&whole);
    left.retain(|id| !first.contains(id) && !["T15", "T16"].contains(id));
    assert_eq!(filmed_in(&rest), left);
    folder.run("check", LINE, "rest").ok();

    folder.write("t.csv", "id,x,y,height_m\nmast,200,0,80\nshed,350,0,0\n");
    folder.write("pad.csv", "name,x,y\npad,0,0\n").write("done.txt", "mast\n");
    let job = folder.plan("t.csv", &format!("{LOCAL} --launch-sites pad.csv --done done.txt"));
    let waypoints = list(&job["parts"][0]["plan"]["sorties"][0]["waypoints"]);
    let is_aside = |waypoint: &Value| {
        number(&waypoint["position"][1]).abs() > 10.0
            || number(&waypoint["position"][2]) > 90.0 - 0.01
    };
    assert!(filmed_in(&job) == ["shed"] && waypoints.iter().any(is_aside));
}

#[test]
fn the_checker_finds_each_kind_of_fault_in_a_job() {
    let folder = two_pairs();
    let job =
        folder.plan("t.csv", &format!("{LOCAL} --launch-sites sites.csv --flight-time-min 5"));
    for (pointer, value, words) in [
        ("/flights/1/pack", json!(1), "pack 1 holds"),
        ("/flights/1/follows_swap", json!(false), "follows no swap"),
        ("/flights/1/start_s", json!(700), "cannot before"),
        ("/flights/1/part", json!(7), "not the sorties of its parts"),
        ("/total_time_s", json!(60), "total_time_s is given as 60"),
        ("/drive_m", json!(10), "drive_m is given as 10"),
        ("/parts/0/position/1", json!(120), "site-01: "),
        ("/parts/1", job["parts"][0].clone(), "is never filmed"),
        ("/deferred", json!(["a"]), "2 times"),
    ] {
        let mut faulty = job.clone();
        *faulty.pointer_mut(pointer).unwrap() = value;
        folder.write("faulty.json", faulty.to_string());
        folder.run("check", "t.csv", "faulty.json").fails(1, &[words]);
    }
}

#[test]
fn a_job_takes_the_place_of_what_was_in_its_folder_or_leaves_that_whole() {
    let folder = two_pairs();
    folder.plan(LINE, &format!("{AUTO} --out job"));
    folder.write("job/site-07/notes.txt", "mine");
    let flags = format!("{LOCAL} --launch-sites sites.csv --out job");
    folder.plan("t.csv", &flags);
    assert!(!folder.path("job/site-03").exists() && !folder.path("job/site-07/plan.json").exists());
    assert_eq!(folder.read("job/site-07/notes.txt"), "mine");

    // A limit on the size of a file fails a write as a full disk does.
    let (before, sortie) = (folder.read("job/job.json"), env!("CARGO_BIN_EXE_sortie"));
    let mut limited = std::process::Command::new("sh");
    limited.current_dir(folder.path("")).args([
        "-c",
        "trap '' XFSZ; ulimit -f 8; exec \"$@\"",
        "sh",
    ]);
    limited.args([sortie, "plan", LINE, "--iterations", "0", "--out", "job"]).args(AUTO.split(' '));
    crate::support::Run::of(&mut limited).fails(2, &["cannot write"]);
    assert_eq!(folder.read("job/job.json"), before);
    folder.run("check", "t.csv", "job").ok();

    folder.plan("t.csv", "--origin 47,8 --uav m350 --record-s 5 --depot 1600,0 --out job");
    assert!(!folder.path("job/job.json").exists() && !folder.path("job/site-01").exists());
}

#[test]
fn a_scenario_file_says_all_that_the_flags_do() {
    let folder = two_pairs();
    let flags =
        format!("{LOCAL} --setup-min 4 --swap-min 1 --drive-speed-kmh 20 --pad-slope-deg 5");
    folder.write("done.txt", "b").write(
        "s.yaml",
        "origin: {lat: 47, lon: 8}\nuav: {preset: x500}\nrecord_s: 5\nmax_distance_m: 400\n\
         setup_min: 4\nswap_min: 1\ndrive_speed_kmh: 20\npad_slope_deg: 5\ndone: [b]\n\
         launch_sites: [{name: east, x: 3100, y: 80}, {name: middle, x: 1600, y: 80}, {name: west, x: 100, y: 80}]\n\
         targets: [{id: a, x: 0, y: 0}, {id: b, x: 200, y: 0}, {id: c, x: 3000, y: 0}, {id: d, x: 3200, y: 0}]\n",
    );
    let flagged =
        folder.plan("t.csv", &format!("{flags} --launch-sites sites.csv --done done.txt"));
    let written = folder.plan("s.yaml", "--out job");
    for key in ["total_time_s", "flights", "crew"] {
        assert_eq!(written[key], flagged[key], "{key}");
    }
    folder.run("check", "s.yaml", "job").ok();
}

#[test]
fn a_tower_that_is_taken_as_the_base_still_stands_with_its_wires() {
    let folder = Folder::new();
    folder
        .write("t.csv", "id,x,y,height_m,line\na,0,0,30,L\nb,200,0,30,L\nc,400,0,30,L\n")
        .write("sites.csv", "name,x,y\nunder,100,0\nbeside,100,80\n");
    let job = folder
        .plan("t.csv", &format!("{LOCAL} --launch-sites sites.csv --depot-target a --out job"));
    assert!(site_ids(&job) == ["beside"] && warns_of(&job, "not clear of the wires"));
    folder.run("check", "t.csv", "job").ok();
}

#[test]
fn a_target_with_only_some_of_its_photos_is_not_done() {
    let folder = two_pairs();
    let flags = format!("{LOCAL} --launch-sites sites.csv --shot photo");
    folder.plan("t.csv", &format!("{flags} --out job"));
    let clips = folder.read("job/site-01/clips.csv");
    folder.write("done.csv", clips.lines().take(6).collect::<Vec<_>>().join("\n"));
    let rest = folder.plan("t.csv", &format!("{flags} --done done.csv"));
    assert!(filmed_in(&rest).len() == 3 && warns_of(&rest, "(1 of 4)"));
}

#[test]
fn a_target_with_only_some_of_its_levels_is_not_done_however_often_its_rows_are_given() {
    for (shot, rows, words) in [("photo", 4, "(4 of 8)"), ("orbit", 1, "(1 of 2)")] {
        let folder = two_pairs();
        let flags = format!(
            "{LOCAL} --launch-sites sites.csv --structure-height-m 40 --shot {shot} --levels 2"
        );
        folder.plan("t.csv", &format!("{flags} --out job"));
        let clips = folder.read("job/site-01/clips.csv");
        folder.write("done.csv", clips.lines().take(1 + rows).collect::<Vec<_>>().join("\n"));
        let rest = folder.plan("t.csv", &format!("{flags} --done done.csv --done done.csv"));
        assert!(filmed_in(&rest).len() == 4 && warns_of(&rest, words), "{shot}");
        let rest = folder.plan("t.csv", &format!("{flags} --done job/site-01/clips.csv"));
        assert_eq!(filmed_in(&rest).len(), 2, "{shot}");
    }
}

#[test]
fn a_job_s_stated_figures_and_its_folders_are_checked_too() {
    let folder = two_pairs();
    let job = folder
        .plan("t.csv", &format!("{LOCAL} --launch-sites sites.csv --elevation-m 100 --out job"));
    assert!(warns_of(&job, "there is no terrain"));
    for (pointer, value, words) in [
        ("/flights/1/battery_fraction", json!(1.0), "battery_fraction is given as 1.00"),
        ("/parts/1/arrive_s", json!(5.0), "arrive_s is given as 5"),
        ("/parts/1/elevation_m", json!(3000.0), "elevation_m is given as 3000"),
        ("/parts/1/folder", json!("site-01"), "two parts have this folder"),
    ] {
        let mut changed = job.clone();
        *changed.pointer_mut(pointer).unwrap() = value;
        folder
            .write("changed.json", changed.to_string())
            .run("check", "t.csv", "changed.json")
            .fails(1, &[words]);
    }
    std::fs::remove_dir_all(folder.path("job/site-02")).unwrap();
    folder.run("check", "t.csv", "job").fails(1, &["site-02: the folder"]);
}

#[test]
fn a_budget_of_sorties_films_about_as_much_as_so_many_packs() {
    let (folder, mut table) = (Folder::new(), String::from("id,x,y\n"));
    for number in 0..40 {
        table += &format!("t{number},{},{}\n", number % 8 * 70, number / 8 * 90);
    }
    folder.write("t.csv", table);
    let flags = "--origin 47,8 --launch-sites auto --max-distance-m 500 --uav m350 --shot orbit --record-s 60 --iterations 20000 --threads 1";
    for count in [1, 2] {
        let [by_sorties, by_packs] = ["--max-sorties", "--packs"].map(|budget| {
            filmed_in(&folder.plan("t.csv", &format!("{flags} {budget} {count}"))).len()
        });
        assert!(by_packs > 10 && 10 * by_sorties >= 9 * by_packs, "{by_sorties} and {by_packs}");
    }
}
