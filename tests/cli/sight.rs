//! The greatest distance from the pad, and what a pilot there can see.

use serde_json::Value;

use crate::support::{Folder, filmed, list};

const SITE: &str = "--depot 0,0 --origin 47,8 --uav x500 --record-s 5";

/// Over every waypoint, those of the ways home too.
pub fn farthest_m(sortie: &Value, pad: [f64; 2]) -> f64 {
    let mut waypoints = list(&sortie["waypoints"]).to_vec();
    for way in sortie["ways_home"].as_array().into_iter().flatten() {
        waypoints.extend([list(&way["lead_in"]), list(&way["waypoints"])].concat());
    }
    let out_m = |waypoint: &Value| {
        let at = |axis: usize| waypoint["position"][axis].as_f64().unwrap() - pad[axis];
        at(0).hypot(at(1))
    };
    waypoints.iter().map(out_m).fold(0.0, f64::max)
}

fn warns_of(plan: &Value, words: &str) -> bool {
    list(&plan["warnings"]).iter().any(|warning| warning.as_str().unwrap().contains(words))
}

#[test]
fn a_target_beyond_the_greatest_distance_is_named_and_the_checker_holds_a_plan_to_it() {
    let folder = Folder::new();
    folder.write("t.csv", "id,x,y\nnear,500,0\nfar,0,730\n");
    let flags = format!("{SITE} --max-distance-m 500");
    folder.run("plan", "t.csv", &flags).fails(1, &["\"far\"", "730 m from the take-off point"]);
    assert_eq!(filmed(&folder.plan("t.csv", &format!("{flags} --skip-unreachable"))), ["near"]);

    let free = folder.plan("t.csv", SITE);
    assert_eq!(free["sorties"][0]["farthest_m"], 730.0);
    assert!(warns_of(&free, "goes up to 730 m from its pilot"));
    folder.write("plan.json", free.to_string());
    folder.run("check", "t.csv", "plan.json --max-distance-m 730").ok();
    folder.run("check", "t.csv", "plan.json --max-distance-m 729").fails(1, &["is 730.0 m from"]);
    folder
        .run("plan", "t.csv", &format!("{SITE} --max-distance-m -5"))
        .fails(2, &["max_distance_m"]);
}

#[test]
fn a_way_round_a_zone_takes_the_longer_side_to_stay_within_the_greatest_distance() {
    let folder = Folder::new();
    let wall = "[{x: -20, y: 150}, {x: 20, y: 150}, {x: 20, y: 420}, {x: -20, y: 420}]";
    let targets = "[{id: a, x: -100, y: 370}, {id: b, x: 100, y: 370}]";
    folder.write("s.yaml", format!("targets: {targets}\nzones: [{{polygon: {wall}}}]\n"));
    let flags = format!("{SITE} --autopilot ardupilot");
    assert!(farthest_m(&folder.plan("s.yaml", &flags)["sorties"][0], [0.0; 2]) > 420.0);
    let held = folder.plan("s.yaml", &format!("{flags} --max-distance-m 400"));
    assert_eq!(filmed(&held), ["a", "b"]);
    assert!(!list(&held["sorties"][0]["ways_home"]).is_empty());
    assert!(farthest_m(&held["sorties"][0], [0.0; 2]) <= 400.0);
    assert!(!warns_of(&held, "out of sight"));
}

#[test]
fn shots_at_the_edge_stay_within_the_greatest_distance() {
    let folder = Folder::new();
    folder.write("t.csv", "id,x,y,height_m\na,260,0,30\nb,200,170,30\nc,0,-265,30\n");
    for shot in ["look", "orbit", "photo"] {
        let plan = folder.plan("t.csv", &format!("{SITE} --shot {shot} --max-distance-m 300"));
        assert_eq!(filmed(&plan), ["a", "b", "c"]);
        for sortie in list(&plan["sorties"]) {
            assert!(farthest_m(sortie, [0.0; 2]) <= 300.0, "{shot}");
        }
    }
}

/// A ridge 60 m high runs north, some 200 m east of 47 N 8 E.
pub fn ridge_grid() -> String {
    let row: Vec<&str> = (0..60).map(|column| if column == 25 { "560" } else { "500" }).collect();
    let header = "ncols 60\nnrows 60\nxllcenter 7.99\nyllcenter 46.985\ncellsize 0.0005\n";
    format!("{header}{}", format!("{}\n", row.join(" ")).repeat(60))
}

#[test]
fn the_ground_that_hides_the_aircraft_is_told_of() {
    let folder = Folder::new();
    folder.write("ridge.asc", ridge_grid());
    folder
        .write("both.csv", "id,x,y\nbehind,400,0\nopen,-300,0\n")
        .write("open.csv", "id,x,y\nopen,-300,0\n");
    let flags = format!("{SITE} --terrain ridge.asc");
    assert!(warns_of(&folder.plan("both.csv", &flags), "m of sortie 1 (at \"behind\")"));
    assert!(!warns_of(&folder.plan("open.csv", &flags), "hides the aircraft"));
}
