//! The effect of each flag that no other test has as its subject.

use serde_json::Value;

use crate::support::{Folder, THESIS, cost, filmed, list};

const HILLS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/config/examples/hills.yaml");

fn site() -> Folder {
    let folder = Folder::new();
    folder.write("a.csv", "id,x,y,record_s\ndepot,0,0,\na,300,0,10\nb,0,400,10\n");
    folder
}

fn places(plan: &Value, kind: &str) -> Vec<[f64; 3]> {
    let waypoints = list(&plan["sorties"]).iter().flat_map(|sortie| list(&sortie["waypoints"]));
    let of_kind = waypoints.filter(|waypoint| waypoint["kind"] == kind);
    of_kind.map(|waypoint| serde_json::from_value(waypoint["position"].clone()).unwrap()).collect()
}

#[test]
fn every_flag_is_documented_and_tested() {
    let all_in = |folders: &[&str]| {
        let entries = folders.iter().flat_map(|it| {
            std::fs::read_dir(format!("{}/{it}", env!("CARGO_MANIFEST_DIR"))).unwrap()
        });
        entries
            .filter_map(|entry| std::fs::read_to_string(entry.unwrap().path()).ok())
            .collect::<String>()
    };
    let (docs, tests) = (
        all_in(&["docs"]),
        all_in(&["tests/cli", "tests/readers", "tests/gz_sim", "tests/support"]),
    );
    for verb in ["plan", "check", "bench", "sweep", "world"] {
        let help = Folder::new().run(verb, "--help", "").ok();
        for flag in help
            .lines()
            .filter_map(|line| line.split_whitespace().next())
            .filter(|it| it.starts_with("--"))
        {
            assert!(docs.contains(flag) && tests.contains(flag), "{verb} {flag}");
        }
    }
}

#[test]
fn the_standoff_and_the_sides_place_the_photos() {
    let plan = site().plan("a.csv", "--uav x500 --shot photo --standoff-m 40 --sides 5");
    let from_subject_m = |[x, y, _]: [f64; 3]| (x - 300.0).hypot(y).min(x.hypot(y - 400.0));
    let photos = places(&plan, "photo");
    assert!(
        photos.len() == 10 && photos.into_iter().all(|at| (from_subject_m(at) - 40.0).abs() < 0.01)
    );
}

#[test]
fn the_trace_ends_at_the_plan_s_cost_although_sides_are_chosen_after_the_search() {
    let folder = Folder::new();
    let plan = folder.plan(HILLS, "--trace trace.jsonl");
    let last: Value =
        serde_json::from_str(folder.read("trace.jsonl").lines().last().unwrap()).unwrap();
    assert_eq!(last["cost_m"], plan["total_cost_m"]);
}

#[test]
fn the_clearance_and_the_greatest_height_bound_the_flight() {
    let folder = Folder::new();
    folder.write("plan.json", folder.plan(HILLS, "").to_string());
    folder.run("check", HILLS, "plan.json").ok();
    folder.run("check", HILLS, "plan.json --clearance-m 39").fails(1, &["39"]);
    folder.run("check", HILLS, "plan.json --max-height-m 60").fails(1, &["60"]);
    assert_eq!(filmed(&folder.plan(HILLS, "--clearance-m 39 --max-height-m 150")).len(), 14);
}

#[test]
fn the_elevation_tells_whether_a_zone_is_above_the_flight() {
    let folder = site();
    folder.write("z.yaml", "zones: [{center: {x: 150, y: 0}, radius_m: 50, floor_amsl_m: 600}]");
    let [free, low, high] =
        ["", "--zones z.yaml --elevation-m 100", "--zones z.yaml --elevation-m 590"]
            .map(|flags| cost(&folder.plan("a.csv", &format!("--uav x500 {flags}"))));
    assert!((low - free).abs() < 1e-6 && high > free + 10.0);
}

#[test]
fn the_flight_time_sets_the_range_and_a_target_can_be_the_depot() {
    let folder = site();
    let plan = folder.plan("a.csv", "--flight-time-min 20 --cruise-speed-mps 8");
    let used = plan["sorties"][0]["battery_used"].as_f64().unwrap();
    assert!((cost(&plan) / used - 20.0 * 60.0 * 8.0).abs() < 0.1);
    folder.write("b.csv", "id,x,y,record_s\na,300,0,10\nb,0,400,10\n");
    let plan = folder.plan("b.csv", "--uav x500 --depot-target a");
    assert_eq!((filmed(&plan), places(&plan, "land")), (vec!["b"], vec![[300.0, 0.0, 0.0]]));
}

#[test]
fn a_seed_repeats_and_another_differs() {
    let folder = Folder::new();
    // So short that two seeds do not yet meet in one plan.
    let [first, again, other] = [1, 1, 2]
        .map(|seed| folder.plan(THESIS, &format!("--iterations 60 --threads 1 --seed {seed}")));
    assert!(first == again && first["sorties"] != other["sorties"]);
}

#[test]
fn a_study_runs_alone_and_agrees_with_the_flag_that_it_varies() {
    let row = |i: i32| {
        format!("{i},{},{},{}\n", i * i * 37 % 601 - 300, i.pow(3) * 53 % 601 - 300, 5 + i * 7 % 23)
    };
    let (folder, site) = (Folder::new(), "--endurance-m 3500 --storage-s 110 --cte 0.5");
    folder.write(
        "a.csv",
        format!("id,x,y,record_s\ndepot,0,0,\n{}", (1..=40).map(row).collect::<String>()),
    );
    for (study, flag, column) in
        [("tenure", "--tenure-factor", 2), ("weight", "--storage-weight", 3)]
    {
        folder.run("sweep", "a.csv", &format!("--study {study} {site} --csv rows.csv")).ok();
        let mut costs = Vec::new();
        for row in folder.read("rows.csv").lines().skip(1) {
            let cells: Vec<&str> = row.split(',').collect();
            let flags = format!(
                "--algorithm gts-classic --iterations 1000000 {site} {flag} {}",
                cells[column]
            );
            costs.push(format!("{:.2}", cost(&folder.plan("a.csv", &flags))));
            assert_eq!([cells[0], cells[5]], [study, costs.last().unwrap()]);
        }
        assert!(costs.iter().any(|it| *it != costs[0]), "{study}");
    }
}
