//! Heights keep their datum, and the checker goes by what the user gave.

use serde_json::{Value, json};

use crate::cases::{at_targets, cases, plan, run, said, waypoints};
use crate::support::{Folder, cost, list};

const SLOPE: &str = "--uav m30t --record-s 5 --terrain slope.asc --max-height-m 200";

/// An Esri grid round latitude 47, longitude 10, with a height for each distance east of there.
pub fn grid(height_m: impl Fn(f64) -> f64) -> String {
    let row: Vec<String> =
        (-100..=100).map(|column| format!("{:.1}", height_m(22.8 * f64::from(column)))).collect();
    let rows = vec![row.join(" "); 101].join("\n");
    format!("ncols 201\nnrows 101\nxllcenter 9.97\nyllcenter 46.985\ncellsize 0.0003\n{rows}\n")
}

fn heights(plan: &Value) -> Vec<f64> {
    at_targets(plan, ["position/2"]).iter().map(|[height_m]| height_m.round()).collect()
}

#[test]
fn a_height_stays_above_what_its_file_says() {
    let folder = cases();
    for (line, heights_m) in [
        ("above-home.waypoints", &[10.0][..]),
        ("below-home.waypoints", &[-110.0]),
        ("terrain-frame.waypoints", &[187.0]),
        ("litchi-above-ground.csv --depot 47,10", &[187.0]),
        ("ugcs.csv --depot 47,10", &[120.0, 160.0]),
    ] {
        assert_eq!(heights(&plan(&folder, &format!("{line} {SLOPE}"))), heights_m, "{line}");
    }
    let ugcs = plan(&folder, "ugcs.csv --depot 47,10 --uav m30t --elevation-m 590");
    assert_eq!(at_targets(&ugcs, ["position/2", "hold_s"]), [[30.0, 12.0], [70.0, 12.0]]);
}

#[test]
fn a_height_that_cannot_be_placed_is_refused_with_its_flag() {
    let folder = cases();
    for (line, flag) in [
        ("terrain-frame.waypoints", "--terrain"),
        ("below-home.waypoints", "--terrain"),
        ("litchi-above-ground.csv --depot 47,10", "--terrain"),
        ("ugcs.csv --depot 47,10", "--elevation-m"),
    ] {
        run(&folder, &format!("{line} --uav m30t")).fails(2, &[flag]);
    }
    folder.write("agl.csv", "lat,lon,Altitude (m AGL)\n47.001,10,40\n");
    assert!(said(&folder, "agl.csv --depot 47,10 --uav m30t --record-s 5").contains("no terrain"));
}

#[test]
fn the_pad_is_on_the_lowest_ground_unless_its_elevation_is_stated() {
    let ground = |east_m: f64| if (400.0..600.0).contains(&east_m) { 700.0 } else { 600.0 };
    let folder = cases();
    folder
        .write("dtm.asc", grid(ground))
        .write("dsm.asc", grid(|east_m| if east_m.abs() < 50.0 { 625.0 } else { ground(east_m) }))
        .write("ridge.csv", "lat,lon\n47,10.013\n");
    for terrain in ["dtm.asc --terrain dsm.asc", "dsm.asc --elevation-m 600"] {
        let line = format!(
            "ridge.csv --depot 47,10 --uav m30t --record-s 5 --max-height-m 200 --terrain {terrain}"
        );
        let plan = plan(&folder, &line);
        assert_eq!(heights(&plan), [30.0]);
        assert_eq!(plan["sorties"][0]["waypoints"][0]["position"][2], 55.0);
        assert!(plan["warnings"].to_string().contains("a terrain file has 625 m there"));
    }
    let roof = plan(&folder, "elevation.yaml --uav m30t --elevation-m 535 --terrain slope.asc");
    assert_eq!(heights(&roof), [-5.0]);
}

#[test]
fn a_zone_is_judged_by_the_ground_under_it() {
    let folder = Folder::new();
    folder.write("hill.asc", grid(|east_m| 600.0 + 0.4 * east_m.clamp(0.0, 600.0)));
    let site = json!({
        "depot": {"lat": 47, "lon": 10}, "terrain": ["hill.asc"], "record_s": 5,
        "uav": {"preset": "m350", "autopilot": "ardupilot"},
        "zones": [{"name": "prison", "center": {"lat": 47, "lon": 9.99}, "radius_m": 500, "ceiling_amsl_m": 850}],
        "targets": [{"id": "behind", "lat": 47, "lon": 9.98}, {"id": "top", "lat": 47, "lon": 10.009}],
    });
    folder.write("site.json", site.to_string());
    assert_eq!(heights(&plan(&folder, "site.json --out job")), [30.0, 270.0]);
    assert!(folder.read("job/sortie-01.plan").contains("\"radius\": 500"));
}

#[test]
fn a_long_edge_is_straight_in_degrees() {
    let line = "edge.csv --depot 49.995,10 --uav x500 --record-s 5 --zones edge4.geojson";
    run(&cases(), line).fails(1, &["inside no-fly zone \"R1\""]);
}

#[test]
fn a_fence_s_ceiling_is_kept_or_refused_and_thin_air_is_warned_of() {
    let folder = cases();
    let line = "wire-pylon.csv --depot 37.41,-6 --uav m30t --record-s 5 --shot look --fence";
    let fenced = plan(&folder, &format!("{line} fence-ceiling.csv"));
    assert!(waypoints(&fenced).all(|waypoint| waypoint["position"][2].as_f64() <= Some(30.0)));
    folder.write("bare.csv", folder.read("fence-ceiling.csv").replace("40 m", "40"));
    run(&folder, &format!("{line} bare.csv")).fails(2, &["its ceiling has no unit"]);

    let high = |elevation_m| said(&folder, &format!("one.csv $F --elevation-m {elevation_m}"));
    assert!(high(4500).contains("about 26 % more power") && !high(1000).contains("thin air"));
}

#[test]
fn the_checker_refuses_what_the_planner_would_not_see() {
    let folder = cases();
    for (site, plan, fault) in [
        ("far.yaml", "far.json", "enters no-fly zone \"airport\""),
        ("cam.yaml", "cam600.json", "from a height of 600 m"),
        ("low.yaml", "low5.json", "return_height_m of 5 m enters no-fly zone \"cableway\""),
    ] {
        folder.run("check", site, plan).fails(1, &[fault]);
    }
}

/// Each waypoint at which the camera runs: its place, and the camera's direction. Sorted.
fn views(plan: &Value) -> Vec<Vec<f64>> {
    let mut views = Vec::new();
    for waypoint in waypoints(plan).filter(|waypoint| waypoint["target_id"].is_string()) {
        let figures = |key: &str| {
            list(&waypoint[key]).iter().map(|figure| figure.as_f64().unwrap()).collect::<Vec<_>>()
        };
        let mut view = figures("position");
        if waypoint["look_at"].is_array() {
            let [east, north, up] = [0, 1, 2].map(|axis| figures("look_at")[axis] - view[axis]);
            view.extend([east.atan2(north), up.atan2(east.hypot(north))].map(f64::to_degrees));
        }
        view.push(waypoint["hold_s"].as_f64().unwrap());
        views.push(view);
    }
    views.sort_by_key(|view| (10.0 * view[0] + view[1]).round() as i64);
    views
}

#[test]
fn every_mission_reads_back_as_the_same_flight() {
    let folder = Folder::new();
    folder.write("hill.asc", grid(|east_m| 600.0 - 0.15 * east_m)).write(
        "site.csv",
        "id,lat,lon,shot,bearing,sides,record_s\nhut,47.001,10.006,hover,,,7\nsilo,47.003,10.004,look,80,,9\n\
         mast,47.004,10.001,orbit,200,,70\nbarn,47.002,9.998,photo,10,3,\n",
    );
    for (uav, files) in [
        ("m30t --autopilot ardupilot", ["sortie-01.waypoints", "sortie-01.plan"]),
        ("m30t", ["sortie-01.kmz", "sortie-01.csv"]),
    ] {
        let flags = format!("--uav {uav} --terrain hill.asc");
        let first =
            plan(&folder, &format!("site.csv --depot 47,10 --altitude-m 45 --out job {flags}"));
        for file in files {
            let again = plan(&folder, &format!("job/{file} {flags}"));
            let (then, now) = (views(&first).concat(), views(&again).concat());
            // Litchi holds whole degrees.
            let is_same = then.iter().zip(&now).all(|(then, now)| (then - now).abs() <= 0.51);
            assert!(is_same && then.len() == now.len(), "{file}: {then:?} {now:?}");
            assert!((cost(&again) / cost(&first) - 1.0).abs() < 0.002, "{file}");
            assert!(again["warnings"].to_string().contains("exported sortie"));
        }
    }
}

#[test]
fn levels_and_rings_that_are_cut_read_back_as_the_same_views() {
    let folder = Folder::new();
    let header = "id,lat,lon,height_m,width_m,line,standoff,bearing";
    folder.write("mast.csv", format!("{header}\nmast,47.002,10,60,,,,10\n"));
    folder.write("low.csv", format!("{header}\nmast,47.002,10,16,,,,10\n"));
    folder.write(
        "line.csv",
        format!("{header}\na,47.002,10,50,,L,40,10\nb,47.002,10.004,50,,L,40,10\n"),
    );
    folder.write(
        "shadow.csv",
        format!("{header}\nhut,47.002,10,4,2,,70,10\nsilo,47.002,10.0004,100,14,,90,10\n"),
    );
    for (site, warning) in [
        ("mast.csv --shot orbit --levels 2", ""),
        ("low.csv --shot orbit --levels 2", ""),
        ("low.csv --shot photo --levels 2", ""),
        ("line.csv --shot orbit --levels 2", "in arcs"),
        ("line.csv --shot photo --levels 2 --sides 5", ""),
        ("shadow.csv --shot orbit --max-height-m 115", "hidden"),
        ("shadow.csv --shot photo", ""),
    ] {
        for (uav, files) in [
            ("m350 --autopilot ardupilot", ["sortie-01.waypoints", "sortie-01.plan"]),
            ("m30t", ["sortie-01.kmz", "sortie-01.csv"]),
        ] {
            let flags = format!("--depot 47,10 --record-s 80 --out job --uav {uav}");
            let first = plan(&folder, &format!("{site} {flags}"));
            assert!(first["warnings"].to_string().contains(warning), "{site}");
            for file in files {
                let again = plan(&folder, &format!("job/{file} --uav {uav}"));
                let (then, mut now) = (views(&first), views(&again));
                for view in &then {
                    // Litchi holds whole degrees, and a hold is rounded to whole seconds.
                    let is_same = |other: &Vec<f64>| {
                        view.iter().zip(other).all(|(a, b)| (a - b).abs() <= 1.0)
                    };
                    let same = now.iter().position(is_same);
                    now.remove(same.unwrap_or_else(|| panic!("{site}, {file}: {view:?} {now:?}")));
                }
                assert!(now.is_empty(), "{site}, {file}: {now:?}");
            }
        }
    }
}

#[test]
fn a_mission_s_home_keeps_its_height_unless_the_depot_moves() {
    let folder = cases();
    plan(&folder, "elevation.yaml --uav x500 --elevation-m 535 --terrain slope.asc --out job");
    assert_eq!(
        heights(&plan(&folder, "job/sortie-01.plan --uav x500 --terrain slope.asc")),
        [-5.0]
    );

    let rows = "0 1 0 16 0 0 0 0 47 10.005 576 1\n1 0 0 16 10 0 0 0 47.001 10.003 640 1";
    folder.write("sea.waypoints", format!("QGC WPL 110\n{rows}\n"));
    for (flags, height_m) in
        [("", 64.0), ("--terrain slope.asc --depot 47,10", 140.0), ("--elevation-m 560", 80.0)]
    {
        assert_eq!(
            heights(&plan(&folder, &format!("sea.waypoints --uav m30t {flags}"))),
            [height_m]
        );
    }
    let moved = said(&folder, "above-home.waypoints --uav m30t --depot 47,10");
    assert!(moved.contains("they are now above the depot"));
}
