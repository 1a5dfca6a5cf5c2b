//! Real sites: coordinates, aircraft, wind, and the files that people bring.

use std::io::Write;

use crate::reference::data;
use crate::support::*;

pub const SITE: &str = "--depot 37.41,-6.00 --uav m200-tb55";
pub const CSV: &str = include_str!("../samples/site.csv");
pub const GEOJSON: &str = include_str!("../samples/site.geojson");
pub const KML: &str = include_str!("../samples/site.kml");

pub fn zipped(name: &str, content: &[u8]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
    archive.write_all(content).unwrap();
    archive.finish().unwrap().into_inner()
}

#[test]
fn every_format_gives_the_same_plan() {
    let gpx = include_str!("../samples/site.gpx");
    let yaml = "uav: x500\ntargets:\n- {id: Torre Ñ, lat: 37.415, lon: -6.005, record_s: 20}\n- {id: b, lat: 37.405, lon: -5.99}\n";
    let tsv = "Name\tLongitude\tLatitude\tDuration (min)\nTorre Ñ\t6°0'18\"W\t37°24'54\"N\t0:00:20\nb\t-5,99\t37,405\t0,5\n";
    let folder = Folder::new();
    folder
        .write("a.csv", CSV)
        .write("a.geojson", GEOJSON)
        .write("a.kml", KML)
        .write("a.kmz", zipped("files/x.kml", KML.as_bytes()));
    folder.write("a.gpx", gpx).write("a.yaml", yaml).write("a.tsv", tsv);
    let flags = format!("{SITE} --record-s 30");
    let expected = folder.plan("a.csv", &flags);
    assert_eq!(filmed(&expected), ["Torre Ñ", "b"]);
    for name in ["a.geojson", "a.kml", "a.kmz", "a.gpx", "a.yaml", "a.tsv"] {
        let plan = folder.plan(name, &flags);
        assert!(
            filmed(&plan) == filmed(&expected) && (cost(&plan) - cost(&expected)).abs() < 1e-4,
            "{name}"
        );
    }
}

#[test]
fn a_real_aircraft_pays_for_climbs_stops_and_headwind() {
    let folder = Folder::new();
    folder.write("a.csv", "id,x,y,record_s,altitude_m\ndepot,0,0,,\na,1000,0,60,60\n");
    folder.write("uav.yaml", "flight_time_min: 20\ncruise_speed_mps: 10\nhover_factor: 1.2\ncard_gb: 3\nvideo_mbps: 100\nreserve: 20 %\n");
    let plan = folder.plan("a.csv", "--uav uav.yaml");
    // All time beyond 2 km of cruise is paid at hover power, and 60 m of climb at 0.3 more.
    let duration_s = plan["sorties"][0]["duration_s"].as_f64().unwrap();
    assert!((330.0..345.0).contains(&duration_s), "{duration_s}");
    let hovering_s = duration_s - 200.0 + 0.3 * 60.0 / 2.5;
    assert!((cost(&plan) - (2000.0 + 12.0 * hovering_s)).abs() < 1e-6);
    assert_eq!(plan["sorties"][0]["storage_used"], 0.25);

    let power = |airspeed_mps: f64| 1.0 + (airspeed_mps / 20.0).powi(3);
    let windy_m = 1000.0 + 1000.0 * power(16.0) / power(10.0) + 12.0 * power(6.0) * hovering_s;
    assert!((cost(&folder.plan("a.csv", "--uav uav.yaml --wind 6,270")) - windy_m).abs() < 1e-5);
    folder.run("plan", "a.csv", "--uav uav.yaml --wind 11,270").fails(1, &["wind of 11 m/s"]);
    folder
        .run("plan", "a.csv", "--uav uav.yaml --endurance-m 4500")
        .fails(1, &["out of range", "3600.0 m are usable"]);
    for (preset, range_m) in [
        ("m200-tb50", 27.0 * 600.0),
        ("m200-tb50-loaded", 13.0 * 600.0),
        ("M200-TB55", 38.0 * 600.0),
        ("m200-tb55-loaded", 24.0 * 600.0),
        ("m30t", 41.0 * 540.0),
        ("m350", 46.0 * 540.0),
        ("m3e", 45.0 * 540.0),
        ("x500", 15.0 * 300.0),
    ] {
        let plan = folder.plan("a.csv", &format!("--uav {preset}"));
        let used = plan["sorties"][0]["battery_used"].as_f64().unwrap();
        assert!((cost(&plan) / used - range_m).abs() < 0.1, "{preset}");
    }
}

#[test]
fn a_doubtful_file_gets_a_message() {
    for (name, text, words) in [
        ("a.csv", CSV.replace("lat,lon", "lon,lat"), &["look swapped"][..]),
        ("a.csv", CSV.replace("37.405,-5.99", "139.7,35.6"), &["\"b\"", "look swapped"]),
        ("a.csv", CSV.replace("\nb,37.405", "\n\nb,"), &["line 4", "lacks a coordinate"]),
        ("a.csv", CSV.replace("37.405", "37,405"), &["line 3", "semicolons"]),
        ("a.csv", CSV.replace(",30", ",1:30"), &["line 3", "ambiguous"]),
        ("a.csv", CSV.replace(",30", ","), &["\"b\"", "--record-s"]),
        ("a.csv", CSV.replace("Torre", "\"Torre"), &["line 2", "quotation mark"]),
        ("a.csv", CSV.replace("record_s", "latitude"), &["mean the same"]),
        ("a.csv", "1,2,3\n".into(), &["lat and lon"]),
        ("a.kml", KML.replace("-6.005,37.415", "-6,005,37,415"), &["line 3", "decimal points"]),
        (
            "a.geojson",
            GEOJSON.replacen('{', r#"{"crs": {"properties": {"name": "EPSG:99999"}},"#, 1),
            &["EPSG:99999", "WGS 84"],
        ),
        (
            "a.yaml",
            "uav: {preset: x500, reserv: 0.4}\ntargets: []".into(),
            &["did you mean reserve"],
        ),
        ("a.yaml", "uav:\n  reserve:\ntargets: []".into(), &["uav.reserve", "missing"]),
    ] {
        Folder::new()
            .write(name, text)
            .run("plan", name, SITE)
            .fails(2, &[&[name], words].concat());
    }
    let folder = Folder::new();
    folder
        .write("a.csv", CSV)
        .write("a.kml", KML)
        .write("uav.yaml", "endurance_m: 9000\nreserve: 25\n");
    folder.run("plan", "a.csv", "--uav x500").fails(2, &["--depot"]);
    folder.run("plan", "a.csv", "--depot -6.00,37.41 --uav x500").fails(2, &["look swapped"]);
    folder
        .run("plan", "a.csv", "--depot 37.41,-6 --uav m200-tb56")
        .fails(2, &["did you mean m200-tb5"]);
    folder
        .run("plan", "a.csv", "--depot 37.41,-6 --uav uav.yaml")
        .fails(2, &["uav.yaml", "fraction"]);
    folder
        .run("plan", "a.csv", &format!("{SITE} --zones a.kml"))
        .fails(2, &["a.kml", "no polygons or circles"]);
}

#[test]
#[ignore = "needs SORTIE_REFERENCE_DATA"]
fn files_from_real_tools_give_their_targets_and_zones() {
    // The number of targets, the first one's place, and the number of zones. 0 is a refusal, as of a stray point among zones.
    for (name, targets, first, zones) in [
        ("caltopo_track.gpx", 0, [0.0; 2], 2),
        ("extended_data.kml", 1, [37.42229, -122.08220], 0),
        ("feature_collection.geojson", 1, [0.5, 102.0], 0),
        ("google_earth_web.kml", 1, [48.77257, 21.00062], 0),
        ("kml_samples.kml", 4, [37.42229, -122.08220], 0),
        ("litchi.csv", 52, [21.25688, -157.80726], 0),
        ("opencpn_route.gpx", 16, [48.70154, -122.79470], 1),
        ("qgc_geofence.plan", 3, [47.39655, 8.54449], 3),
        ("qgc_survey.plan", 8, [47.39771, 8.54634], 0),
        ("no_home_row.waypoints", 2, [47.39780, 8.54547], 0),
        ("polygon.kmz", 0, [0.0; 2], 1),
        ("polygon_with_hole.kml", 0, [0.0; 2], 1),
        ("qgc_simple.plan", 3, [47.39777, 8.54661], 0),
        ("qgc_without_mission.plan", 0, [0.0; 2], 0),
    ] {
        let path = data(&format!("samples/{name}"));
        match sortie_planner::read_input(&path) {
            Ok(input) => {
                assert_eq!(input.site.targets.len(), targets, "{name}");
                assert!(
                    (0..2)
                        .all(|axis| (input.site.targets[0].position[axis] - first[axis]).abs()
                            < 1e-5),
                    "{name}"
                );
            }
            Err(error) => {
                assert!(targets == 0 && error.to_string().contains("holds no points"), "{error}")
            }
        }
        assert_eq!(
            sortie_planner::read_zones(&path).map_or(0, |(_, zones)| zones.len()),
            zones,
            "{name}"
        );
    }
}

#[test]
fn another_cruise_speed_brings_no_free_range() {
    let folder = Folder::new();
    folder.write("a.csv", CSV).write("metres.yaml", "endurance_m: 22800\ncruise_speed_mps: 10");
    let power = |speed_mps: f64| 1.0 + (speed_mps / 20.0).powi(3);
    for (speed_mps, minutes) in [(17.0, 38.0 * power(10.0) / power(17.0)), (5.0, 38.0)] {
        for uav in ["m200-tb55", "metres.yaml"] {
            let plan = folder.plan(
                "a.csv",
                &format!("--depot 37.41,-6 --uav {uav} --cruise-speed-mps {speed_mps}"),
            );
            let range_m = cost(&plan) / plan["sorties"][0]["battery_used"].as_f64().unwrap();
            assert!((range_m - 60.0 * minutes * speed_mps).abs() < 0.1, "{uav}: {range_m}");
        }
    }
}

#[test]
fn check_sees_through_missing_coordinates_and_false_skips() {
    let folder = Folder::new();
    let mut plan = folder.write("a.csv", CSV).plan("a.csv", SITE);
    plan["sorties"][0]["waypoints"][1].as_object_mut().unwrap().remove("longitude");
    folder.write("half.json", plan.to_string());
    folder
        .run("check", "a.csv", &format!("half.json {SITE} --max-mission-items 9"))
        .fails(1, &["not at its position", "13 mission items"]);
    folder.write("lazy.json", r#"{"format_version": 1, "sorties": [{"target_ids": ["Torre Ñ"]}], "skipped": [{"target_id": "b", "reason": "far"}]}"#);
    folder
        .run("check", "a.csv", &format!("lazy.json {SITE}"))
        .fails(1, &["1 violation", "a sortie can serve it"]);
}
