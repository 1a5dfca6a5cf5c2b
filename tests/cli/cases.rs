//! Small files in the forms that real ones have, from `tests/cases`.

use serde_json::{Value, json};

use crate::support::{Folder, Run, cost, filmed, list};

const FLIGHT: &str = "--depot 37.41,-6.00 --uav m200-tb55 --record-s 20";
const QUICK: &str = "--threads 1 --iterations 200";
/// The square zone that several cases hold lies across the way to the target of `one.csv`.
const SQUARE: [[f64; 2]; 2] = [[37.414, -6.002], [37.416, -5.998]];

/// A folder with a copy of every case.
pub fn cases() -> Folder {
    let folder = Folder::new();
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases")).unwrap() {
        let entry = entry.unwrap();
        std::fs::copy(entry.path(), folder.path(entry.file_name().to_str().unwrap())).unwrap();
    }
    folder
}

/// `$F` in the line stands for a depot, an aircraft and a recording time.
pub fn run(folder: &Folder, line: &str) -> Run {
    let (input, flags) = line.split_once(' ').unwrap_or((line, ""));
    folder.run("plan", input, &format!("{} {QUICK}", flags.replace("$F", FLIGHT)))
}

#[track_caller]
pub fn plan(folder: &Folder, line: &str) -> Value {
    serde_json::from_str(&run(folder, &format!("{line} --json")).ok()).unwrap()
}

/// All that a run which succeeds prints.
#[track_caller]
pub fn said(folder: &Folder, line: &str) -> String {
    let run = run(folder, line);
    run.stderr.clone() + &run.ok()
}

pub fn waypoints(plan: &Value) -> impl Iterator<Item = &Value> {
    list(&plan["sorties"]).iter().flat_map(|sortie| list(&sortie["waypoints"]))
}

fn numbers<const N: usize>(value: &Value, keys: [&str; N]) -> [f64; N] {
    keys.map(|key| {
        value
            .pointer(&format!("/{key}"))
            .and_then(Value::as_f64)
            .unwrap_or_else(|| panic!("no {key} in {value}"))
    })
}

pub fn at_targets<const N: usize>(plan: &Value, keys: [&str; N]) -> Vec<[f64; N]> {
    let mut films: Vec<_> = waypoints(plan).filter(|w| w["target_id"].is_string()).collect();
    films.sort_by_key(|waypoint| waypoint["target_id"].as_str());
    films.into_iter().map(|waypoint| numbers(waypoint, keys)).collect()
}

/// Whether the track enters a box of latitudes and longitudes.
fn crosses(plan: &Value, [low, high]: [[f64; 2]; 2]) -> bool {
    let track: Vec<_> = waypoints(plan).map(|w| numbers(w, ["latitude", "longitude"])).collect();
    track.windows(2).any(|leg| {
        (0..=1000).map(|step| f64::from(step) / 1000.0).any(|share| {
            let along = |axis: usize| leg[0][axis] + share * (leg[1][axis] - leg[0][axis]);
            (0..2).all(|axis| (low[axis]..=high[axis]).contains(&along(axis)))
        })
    })
}

#[test]
fn the_square_is_flown_round_in_every_format() {
    let folder = cases();
    assert!(crosses(&plan(&folder, "one.csv $F"), SQUARE));
    for file in [
        "zone-as-path.kml",
        "zones-two-layers.kmz",
        "ed269.json",
        "fence-items.waypoints",
        "far-zones.geojson",
    ] {
        let plan = plan(&folder, &format!("one.csv $F --zones {file}"));
        assert!(!crosses(&plan, SQUARE) && filmed(&plan).len() == 1, "{file}");
    }
}

#[test]
fn a_row_with_a_radius_is_a_zone() {
    let folder = cases();
    let straight_m = cost(&plan(&folder, "one.csv $F"));
    for file in ["radius-row.csv", "radius-row-nfz.csv"] {
        let plan = plan(&folder, &format!("{file} $F"));
        assert!(filmed(&plan).len() == 1 && cost(&plan) > straight_m + 100.0, "{file}");
    }
    assert!(cost(&plan(&folder, "one.csv $F --zones openair.txt")) > straight_m + 100.0);
    for role in ["restricted", "Prohibited", "OBSTACLE", "avoid", "zone"] {
        folder.write("role.csv", folder.read("radius-row-nfz.csv").replace("NFZ", role));
        assert!(!crosses(&plan(&folder, "role.csv $F"), [[37.414, -6.001], [37.416, -5.999]]));
    }
}

#[test]
fn the_summary_counts_zones_and_says_what_was_assumed() {
    let folder = cases();
    for (line, words) in [
        ("east.csv --uav m200-tb55 --zones zone-named-home.csv", "2 no-fly"),
        ("east.csv --uav m200-tb55 --zones no-fly-line.geojson", "barriers: 1"),
        ("one.csv $F --zones dji-flight-areas.json", "1 no-fly zone and 1 fence"),
        ("one.csv $F --zones radius-nm.csv", "1 no-fly"),
        ("one.csv $F --fence field.poly", "1 fence"),
        ("one.csv $F --fence field-corners.csv", "1 fence"),
        ("ground-z.csv $F", "low"),
        ("gis-xy.csv $F", "degrees"),
        ("etrs89.geojson $F", "EPSG:4258"),
        ("all-far.csv $F --skip-unreachable", "no target"),
    ] {
        let said = said(&folder, line);
        assert!(said.contains(words), "{line}: {said}");
    }
    let both = said(&folder, "points-and-area.kml $F --zones points-and-area.kml");
    assert!(both.contains("1 no-fly") && !both.contains("ignored"), "{both}");
}

#[test]
fn a_barrier_and_a_zone_called_home_lengthen_the_way() {
    let folder = cases();
    let straight_m = cost(&plan(&folder, "east.csv --uav m200-tb55"));
    for file in ["zone-named-home.csv", "no-fly-line.geojson"] {
        let round_m = cost(&plan(&folder, &format!("east.csv --uav m200-tb55 --zones {file}")));
        assert!(round_m > straight_m + 5.0, "{file}");
    }
}

#[test]
fn a_cable_of_two_points_is_a_barrier_and_sixty_seconds_are_a_minute() {
    let folder = cases();
    folder.write("cable.txt", "AC\nAN\nAC Q\nAN Cable\nAL GND\nAH 500ft AGL\nDP 37:24:54 N 005:59:53 W\nDP 37:24:54 N 005:59:60 W\nDP 37:24:54 N 006:00:07 W\n");
    let plan = plan(&folder, "one.csv $F --zones cable.txt");
    assert!(!crosses(&plan, [[37.41495, -6.0019], [37.41505, -5.9981]]));
}

#[test]
fn one_place_is_read_however_it_is_written() {
    let folder = cases();
    for file in [
        "gis-point-xy.csv",
        "gis-wkt.csv",
        "turbines-xlong.csv",
        "decimal-degrees.csv",
        "one-column.csv",
        "dms-dashes.csv",
        "dms-packed.csv",
        "etrs89.geojson",
        "targets.xlsx",
        "overpass.json",
    ] {
        let places = at_targets(&plan(&folder, &format!("{file} $F")), ["latitude", "longitude"]);
        let [[latitude, longitude]] = places[..] else { panic!("{file}: {places:?}") };
        assert!((latitude - 37.415).hypot(longitude + 6.005) < 1e-6, "{file}: {places:?}");
    }
    let west =
        plan(&folder, "hemisphere-columns.csv --depot 51.48,-0.01 --uav m200-tb55 --record-s 20");
    assert!((at_targets(&west, ["longitude"])[0][0] + 0.02).abs() < 1e-6);
}

#[test]
fn heights_holds_and_ids_are_kept() {
    let folder = cases();
    for flags in ["$F", "--uav m200-tb55 --record-s 20"] {
        let route = plan(&folder, &format!("dji-route.kmz {flags}"));
        assert_eq!(at_targets(&route, ["position/2", "hold_s"]), [[85.0, 45.0], [70.0, 20.0]]);
    }
    for (header, height_m) in [
        ("Altitude AGL", 80.0),
        ("alt_agl", 80.0),
        ("Flight height", 80.0),
        ("Altitude (ft AGL)", 24.384),
    ] {
        folder.write("high.csv", format!("lat,lon,{header}\n37.42,-6,80\n"));
        assert!(
            (at_targets(&plan(&folder, "high.csv $F"), ["position/2"])[0][0] - height_m).abs()
                < 1e-6
        );
    }
    assert_eq!(at_targets(&plan(&folder, "altitude-agl.csv $F"), ["position/2"]), [[80.0]]);
    assert_eq!(filmed(&plan(&folder, "asset-ids.csv $F")), ["HF-07", "HF-08"]);
    for (line, count) in [
        ("type-home.csv $F", 2),
        ("gis-xy.csv $F", 2),
        ("shapefile.zip $F", 1),
        ("undeclared-xsi.kml $F", 1),
        ("undeclared-atom.kml $F", 1),
        ("mission-member.geojson $F", 1),
        ("escaped-emoji.json", 1),
        ("null-value.json", 1),
    ] {
        assert_eq!(filmed(&plan(&folder, line)).len(), count, "{line}");
    }
    assert!((cost(&plan(&folder, "exact2d.vrp")) - 160.0).abs() < 0.5);
}

#[test]
fn a_refusal_names_its_cause() {
    let folder = cases();
    for (line, code, words) in [
        ("one.csv $F --zones ed318-circle.json", 1, &["P1", "zone"][..]),
        ("utm.csv $F", 2, &["projected", "--crs"]),
        (
            "utm.csv --depot 765520,4144570 --origin 37.41,-6.0 --uav m200-tb55 --record-s 20",
            2,
            &["--crs"],
        ),
        ("hole-crosses-ring.yaml", 2, &["hole 1"]),
        ("photo-locations.txt $F", 2, &["swapped"]),
        ("one.csv $F --cruise-speed-mps 36", 1, &["speed"]),
        ("one.csv --depot 37.41,6.00 --uav m200-tb55 --record-s 20", 1, &["1062 km", "wrong sign"]),
        ("one.csv", 2, &["--depot", "--record-s", "--uav"]),
    ] {
        run(&folder, line).fails(code, words);
    }
}

#[test]
fn flags_are_taken_as_people_type_them() {
    let folder = cases();
    let cost_of = |line| cost(&plan(&folder, line));
    assert_eq!(
        plan(&folder, "one.csv $F --reserve 25%")["sorties"],
        plan(&folder, "one.csv $F --reserve 0.25")["sorties"]
    );
    assert_eq!(
        cost_of("one.csv --depot 37.41, -6.00 --uav m200-tb55 --record-s 20"),
        cost_of("one.csv $F")
    );
    folder.write("odd.csv", "Kennung,Nord,West\nA,37.42,-6\n");
    let named = plan(&folder, "odd.csv $F --column id=Kennung --column lat=Nord --column lon=West");
    assert_eq!((filmed(&named), cost(&named)), (vec!["A"], cost_of("one.csv $F")));
    let [[latitude, longitude], ..] =
        at_targets(&plan(&folder, "utm.csv $F --crs 25829"), ["latitude", "longitude"])[..]
    else {
        panic!()
    };
    assert!((latitude - 37.41).hypot(longitude + 6.0) < 0.02);
}

#[test]
fn zones_out_of_reach_count_against_no_limit_and_stay_out_of_the_fence() {
    let folder = cases();
    let square = |x: f64, y: f64| {
        json!([[[x, y], [x + 0.004, y], [x + 0.004, y + 0.002], [x, y + 0.002], [x, y]]])
    };
    let far =
        (0..1200).map(|i| square(-5.0 + f64::from(i % 40) * 0.1, 39.0 + f64::from(i / 40) * 0.1));
    let features: Vec<_> = far
        .chain([square(-6.002, 37.414)])
        .map(|rings| json!({"type": "Feature", "geometry": {"type": "Polygon", "coordinates": rings}}))
        .collect();
    folder.write(
        "national.geojson",
        json!({"type": "FeatureCollection", "features": features}).to_string(),
    );
    for file in ["national.geojson", "far-zones.geojson"] {
        assert!(!crosses(&plan(&folder, &format!("one.csv $F --zones {file} --out o")), SQUARE));
        let mission: Value = serde_json::from_str(&folder.read("o/sortie-01.plan")).unwrap();
        let [polygon] = list(&mission["geoFence"]["polygons"]) else { panic!("{mission}") };
        assert_eq!(list(&polygon["polygon"]).len(), 4);
    }
}

#[test]
fn what_cannot_be_made_a_zone_stops_the_run_unless_the_user_goes_on() {
    let folder = cases();
    folder.write("mast.csv", "name,lat,lon,radius_m\nMast,37.415,-6.001,\nBarn,37.417,-6.004,20\n");
    run(&folder, "one.csv $F --zones mast.csv").fails(2, &["Mast", "--skip-unreadable-zones"]);
    let plan = plan(&folder, "one.csv $F --zones mast.csv --skip-unreadable-zones");
    assert!(plan["warnings"].to_string().contains("Mast"));
}

#[test]
fn a_file_that_overrides_the_flag_says_so_and_names_are_plain_text() {
    let folder = cases();
    folder.write(
        "fence.geojson",
        folder.read("zone-typed-geofence.geojson").replace("geofence", "fence"),
    );
    assert!(
        plan(&folder, "one.csv $F --zones fence.geojson")["warnings"]
            .to_string()
            .contains("fences to stay inside")
    );
    run(&folder, "one.csv $F --zones zone-typed-geofence.geojson").fails(1, &["depot", "Airfield"]);
    run(&folder, "one.csv $F --zones ed318-name.json").fails(1, &["\"Prison\""]);
}

#[test]
fn an_exported_circle_does_not_shrink() {
    let folder = cases();
    let first_m = cost(&plan(&folder, "radius-row.csv $F --out o"));
    for file in ["o/plan.geojson", "o/plan.kml", "o/sortie-01.plan"] {
        assert!(
            cost(&plan(&folder, &format!("one.csv $F --zones {file}"))) > first_m - 0.5,
            "{file}"
        );
    }
}

#[test]
fn a_blank_ceiling_or_a_wide_line_still_bars_the_way() {
    let folder = cases();
    for text in [
        "lat,lon,radius_m,floor_m,ceiling_m\n37.415,-6,220,0,0\n",
        "lat,lon,radius_m,ceiling_m\n37.415,-6,220,-999\n",
        "lat,lon,radius_m,type\n37.415,-6,220,target\n",
        "wkt,radius_m\n\"LINESTRING (-6.001 37.415, -5.999 37.415)\",150\n",
    ] {
        assert!(
            !crosses(&plan(folder.write("z.csv", text), "one.csv $F --zones z.csv"), SQUARE),
            "{text}"
        );
    }
}

#[test]
fn what_would_misplace_or_lose_a_zone_is_refused() {
    let folder = cases();
    let point = r#""geometry": {"type": "Point", "coordinates": [-6, 37.415]}"#;
    for (name, text, words) in [
        (
            "z.csv",
            "lat,lon,radius_m,floor_m,floor_ref\n37.415,-6,80,500,AMSL\n".into(),
            "floor_ref",
        ),
        ("z.csv", "wkt,radius_m\nSRID=4230;POINT (-6 37.415),80\n".into(), "EPSG:4230"),
        (
            "z.json",
            format!(
                r#"{{"type": "Feature", "properties": {{"radius": 2, "radius_unit": "km"}}, {point}}}"#
            ),
            "radius_unit",
        ),
        (
            "z.json",
            r#"{"type": "FeatureCollection", "exceededTransferLimit": true, "features": []}"#
                .into(),
            "cut this answer short",
        ),
        (
            "z.json",
            r#"{"elements": [], "remark": "runtime error: timed out"}"#.into(),
            "cut this answer short",
        ),
    ] {
        run(folder.write(name, text), &format!("one.csv $F --zones {name}")).fails(2, &[words]);
    }
}

#[test]
fn a_register_s_own_words_lose_no_target_and_an_exported_plan_is_warned_of() {
    let folder = cases();
    folder.write("a.csv", "id,lat,lon,shot,bearing,height\na,37.42,-6,IMG_1,NE,n/a\n");
    let own = plan(&folder, "a.csv $F --out o");
    assert!(
        filmed(&own) == ["a"]
            && own["warnings"].to_string().contains("a shot that is not understood")
    );
    assert!(
        plan(&folder, "o/plan.geojson --uav m30t")["warnings"]
            .to_string()
            .contains("an exported plan")
    );
    folder.write("a.json", r#"{"type": "Feature", "properties": {"enable": false}, "geometry": {"type": "Point", "coordinates": [-6, 37.42]}}"#);
    assert_eq!(filmed(&plan(&folder, "a.json $F")).len(), 1);
}
