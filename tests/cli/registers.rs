//! Registers of towers and turbines, and files of zones, in the forms in which they are published.

use serde_json::{Value, json};

use crate::cases::{at_targets, cases, plan, run, said, waypoints};
use crate::support::{filmed, list};

pub const SEVILLE: &str = "--depot 37.41,-6 --uav m30t --record-s 5";
pub const TYROL: &str = "--depot 47,10 --uav m30t --record-s 5";

fn heights_m(plan: &Value) -> Vec<f64> {
    at_targets(plan, ["position/2"]).iter().map(|[height_m]| height_m.round()).collect()
}

pub fn warnings(plan: &Value) -> String {
    list(&plan["warnings"]).iter().filter_map(Value::as_str).collect::<Vec<_>>().join("\n")
}

#[test]
fn a_height_is_read_under_a_register_s_own_header() {
    let folder = cases();
    assert_eq!(heights_m(&plan(&folder, &format!("tower-height-header.csv {SEVILLE}"))), [70.0]);
    let tall = plan(&folder, &format!("heights-ignored.csv {TYROL}"));
    assert_eq!(heights_m(&tall), [130.0; 2]);
    assert!(warnings(&tall).contains("taken to be only 10 m wide; give rotor_diameter_m"));
    assert_eq!(heights_m(&plan(&folder, &format!("rotor.csv {TYROL}"))), [205.0; 2]);
    for (headers, cells, height_m) in [
        ("Gesamthöhe [m]", "60,5", 71.0),
        ("Nabenhöhe;Rotordurchmesser", "100;80", 150.0),
        ("hauteur_mat;diamètre rotor", "100;80", 150.0),
        ("ALT_TORRE;ALT_TOTAL", "40;55", 65.0),
        ("Pole height (ft)", "200", 71.0),
    ] {
        folder.write("a.csv", format!("lat;lon;{headers}\n47,003;10;{cells}\n"));
        assert_eq!(heights_m(&plan(&folder, &format!("a.csv {TYROL}"))), [height_m], "{headers}");
    }
}

#[test]
fn an_unused_height_is_a_warning_until_the_user_settles_it() {
    let folder = cases();
    folder.write("a.csv", "lat,lon,Antenna_top_height,Ground elevation\n47.003,10,60,512\n");
    let doubted = warnings(&plan(&folder, &format!("a.csv {TYROL}")));
    assert!(doubted.contains(r#""Antenna_top_height" may give"#) && doubted.contains("--column"));
    assert!(!doubted.contains("Ground"));
    for (column, height_m) in [("height=Antenna_top_height", 70.0), ("height=", 30.0)] {
        let settled = plan(&folder, &format!("a.csv {TYROL} --column {column}"));
        assert!(heights_m(&settled) == [height_m] && !warnings(&settled).contains("may give"));
    }
}

#[test]
fn a_gap_among_heights_is_the_tallest_unless_a_flag_says_otherwise() {
    let folder = cases();
    let filled = plan(&folder, &format!("height-missing.csv {SEVILLE}"));
    assert_eq!(heights_m(&filled), [70.0; 3]);
    assert!(warnings(&filled).contains(r#"the tallest, 60 m; give --structure-height-m"#));
    let given = plan(&folder, &format!("height-missing.csv {SEVILLE} --structure-height-m 30"));
    assert!(heights_m(&given) == [70.0, 40.0, 40.0] && !warnings(&given).contains("tallest"));
    folder.write("a.csv", "lat,lon,t_hh,t_rd\n47.003,10,80,90\n47.006,10,-9999,-9999\n");
    let turbines = plan(&folder, &format!("a.csv {TYROL}"));
    assert!(heights_m(&turbines) == [135.0; 2] && warnings(&turbines).contains("0.9 times"));
}

#[test]
fn every_row_that_cannot_be_read_is_counted_and_may_be_skipped() {
    let folder = cases();
    run(&folder, &format!("blank-position.xlsx {TYROL}")).fails(2, &["--skip-unreadable-targets"]);
    folder.write(
        "a.csv",
        "id,lat,lon,record_s\na,47.001,10,5\nb,,,5\nc,47.002,10,soon\nd,47.003,10,5\n",
    );
    run(&folder, &format!("a.csv {TYROL}")).fails(2, &["2 of its targets", "line 3", "line 4"]);
    let line = format!("a.csv {TYROL} --skip-unreadable-targets");
    let rest = plan(&folder, &format!("{line} --out job"));
    assert!(
        filmed(&rest) == ["a", "d"] && warnings(&rest).contains("2 of its targets cannot be read")
    );
    folder.run("check", "a.csv", "job/plan.json").ok();
    // A zone is never gone on without by this flag.
    folder.write("a.csv", "id,lat,lon,radius_m\na,47.001,10,\nschool,,,50\n");
    run(&folder, &line).fails(2, &["line 3", "lacks a coordinate"]);
}

#[test]
fn an_untidy_table_reads_like_a_tidy_one() {
    let folder = cases();
    for (file, count) in [("unnamed-last-column.csv", 2), ("nan.csv", 1)] {
        assert_eq!(filmed(&plan(&folder, &format!("{file} {TYROL}"))).len(), count, "{file}");
    }
    let grid = "--json --depot 47,9 --uav m30t --record-s 5 --crs EPSG:32632 --iterations 10";
    for (file, flags, columns) in [
        ("split-at-spaces.xlsx", grid, ["x=X (east) UTM 32", "y=Y (north) UTM 32"]),
        ("second-header.xlsx", grid, ["x=X (east) UTM 32", "y=Y (north) UTM 32"]),
        (
            "padded-header.ods",
            &format!("--json {TYROL} --iterations 10"),
            ["lat=Breite laut Plan", "lon=Laenge laut Plan"],
        ),
    ] {
        let mut command = folder.command("plan", file, flags);
        command.args(["--column", columns[0], "--column", columns[1]]);
        let plan: Value =
            serde_json::from_str(&crate::support::Run::of(&mut command).ok()).unwrap();
        assert_eq!(filmed(&plan).len(), if file.ends_with(".ods") { 1 } else { 2 }, "{file}");
    }
}

#[test]
fn a_refusal_names_its_remedy() {
    let folder = cases();
    for (file, words) in [
        (
            "unknown-headers.csv",
            &["--column lat=GPS_LATITUDE_NR --column lon=GPS_LONGITUDE_NR", "KIND_OF_MAST"][..],
        ),
        ("repeated-names.csv", &["\"culvert\"", "--column id=HEADER"]),
        ("line.geojson", &["--targets-at-vertices"]),
    ] {
        run(&folder, &format!("{file} {TYROL}")).fails(2, words);
    }
    for (flags, ids) in
        [("--column id=number", ["1", "2"]), ("--column id= --column name=", ["1", "2"])]
    {
        assert_eq!(filmed(&plan(&folder, &format!("repeated-names.csv {TYROL} {flags}"))), ids);
    }
}

#[test]
fn a_line_gives_towers_and_wires() {
    let folder = cases();
    let line = format!("line.geojson {TYROL} --targets-at-vertices");
    let towers = plan(&folder, &format!("{line} --structure-height-m 40 --out job"));
    assert_eq!(filmed(&towers), ["feeder-1", "feeder-2", "feeder-3"]);
    assert_eq!(heights_m(&towers), [50.0; 3]);
    folder.run("check", "line.geojson", "job/plan.json").ok();
    assert!(folder.read("job/plan.kml").contains("<extrude>1</extrude>"));
    assert!(folder.read("job/report.html").contains(r#"<path class="wires""#));
    assert!(said(&folder, &line).contains("taken to be 60 m high"));

    // The way from the depot to this target crosses the line.
    folder.write("a.csv", "lat,lon\n47.004,10.006\n");
    let highest_m = |plan: &Value| {
        waypoints(plan).filter_map(|waypoint| waypoint["position"][2].as_f64()).fold(0.0, f64::max)
    };
    let free = plan(&folder, &format!("a.csv {TYROL} --out free"));
    assert!(highest_m(&free) == 30.0);
    assert!(highest_m(&plan(&folder, &format!("a.csv {TYROL} --wires line.geojson"))) >= 70.0);
    let check = folder.run("check", "a.csv", "free/plan.json --wires line.geojson");
    check.fails(1, &[r#"of the wire "feeder""#]);
    let way = json!({"type": "way", "id": 7, "tags": {"power": "line"}, "geometry": [{"lat": 47.002, "lon": 10.0}, {"lat": 47.002, "lon": 10.01}]});
    let mast = json!({"type": "node", "id": 8, "lat": 47.004, "lon": 10.006, "tags": {"man_made": "flagpole"}});
    folder.write("osm.json", json!({"elements": [way, mast]}).to_string());
    assert!(highest_m(&plan(&folder, &format!("osm.json {TYROL}"))) >= 70.0);
}

#[test]
fn official_zones_keep_their_heights_and_units() {
    let folder = cases();
    let zones = |line: &str| plan(&folder, line)["settings"]["site"]["zones"].clone();
    let masts = format!("two-masts.csv {TYROL} --elevation-m 500 --zones");
    assert_eq!(zones(&format!("{masts} faa-floor.geojson"))[0]["floor"]["above_sea"], 1524.0);
    let cells = zones(&format!("{masts} facility-map.geojson"));
    assert_eq!(
        [0, 1].map(|cell| cells[cell]["floor"]["above_ground"].as_f64().unwrap().round()),
        [122.0, 61.0]
    );
    let circle = zones(
        "over-void.csv --depot 46.49,11.3 --uav m30t --zones ed269-feet.json --skip-unreachable",
    );
    assert_eq!(circle[0]["shape"]["circle"][1].as_f64().unwrap().round(), 914.0);
    let sector =
        said(&folder, "over-void.csv --depot 46.5,11.3 --uav x500 --zones information-sector.txt");
    assert!(sector.contains("ignored uncontrolled airspace"), "{sector}");
}

/// The greatest height of the first sortie, which must cross what lies between the depot and 47.004 N 10 E.
fn crossing_m(plan: &Value) -> f64 {
    let heights_m =
        list(&plan["sorties"][0]["waypoints"]).iter().map(|waypoint| &waypoint["position"][2]);
    heights_m.filter_map(Value::as_f64).fold(0.0, f64::max)
}

#[test]
fn a_wire_without_a_height_takes_none_from_what_does_not_hold_it_up() {
    let folder = cases();
    let line = json!({"type": "LineString", "coordinates": [[9.998, 47.002], [10.002, 47.002], [10.005, 47.002]]});
    folder.write("line.geojson", line.to_string());
    for (rows, flags) in [
        ("A,47.004,10,\nM,47.006,10,12", ""),
        ("A,47.004,10,", "--structure-height-m 12"),
        ("A,47.004,10,0\nP,47.00208,10.004,8", ""),
    ] {
        folder.write("a.csv", format!("id,lat,lon,height_m\n{rows}\n"));
        let plan = plan(&folder, &format!("a.csv {TYROL} --wires line.geojson {flags}"));
        assert!(
            crossing_m(&plan) >= 70.0 && warnings(&plan).contains("wires have no height"),
            "{rows}"
        );
    }
}

#[test]
fn the_towers_in_a_file_of_wires_stand_as_it_says() {
    let folder = cases();
    folder.write("a.csv", "id,lat,lon\nA,47.004,10\n");
    let feature = |tags: Value, kind: &str, coordinates: Value| json!({"type": "Feature", "properties": tags, "geometry": {"type": kind, "coordinates": coordinates}});
    let ends = [[9.998, 47.002], [10.002, 47.002]];
    let tower = |at| feature(json!({"power": "tower", "height": "95"}), "Point", json!(at));
    let features = [
        feature(json!({"power": "line"}), "LineString", json!(ends)),
        tower(ends[0]),
        tower(ends[1]),
    ];
    folder.write(
        "osm.geojson",
        json!({"type": "FeatureCollection", "features": features}).to_string(),
    );
    let over = plan(&folder, &format!("a.csv {TYROL} --wires osm.geojson"));
    assert!(crossing_m(&over) >= 105.0 && !warnings(&over).contains("no height"));

    // In the order of the file, no span lies in the way.
    for [first, second, third] in [["T-1", "T-2", "T-3"], ["1/1", "1/2", "2/1"], ["9", "9A", "10"]]
    {
        let rows = format!(
            "a,47.002,9.998,45,L,{first}\nc,47.012,10.002,45,L,{third}\nb,47.002,10.002,45,L,{second}"
        );
        folder.write("w.csv", format!("id,lat,lon,height_m,line,sequence\n{rows}\n"));
        assert!(
            crossing_m(&plan(&folder, &format!("a.csv {TYROL} --wires w.csv"))) >= 55.0,
            "{first}"
        );
    }

    // The checker knows of them from the plan alone.
    let low = plan(&folder, &format!("a.csv {TYROL}"));
    let mut mixed = plan(&folder, &format!("a.csv {TYROL} --wires w.csv"));
    mixed["sorties"] = low["sorties"].clone();
    folder.write("mixed.json", mixed.to_string());
    folder.run("check", "a.csv", "mixed.json").fails(1, &["the wires between"]);
}

#[test]
fn a_turbine_is_known_by_its_type_and_is_never_made_smaller() {
    let folder = cases();
    folder.write(
        "a.csv",
        "id,lat,lon,type,height_m\nW,47.004,10,wind turbine,75\nM,47.008,10,mast,40\n",
    );
    assert!(warnings(&plan(&folder, &format!("a.csv {TYROL}"))).contains("their height: \"W\"\n"));
    let point = json!({"type": "Point", "coordinates": [10, 47.004]});
    let osm =
        json!({"type": "Feature", "properties": {"generator:source": "wind"}, "geometry": point});
    folder.write("a.geojson", osm.to_string());
    assert!(
        warnings(&plan(&folder, &format!("a.geojson {TYROL}"))).contains("look like wind turbines")
    );
    folder.write("a.csv", "id,lat,lon,rotor_diameter_m\nW,47.004,10,100\n");
    assert_eq!(
        heights_m(&plan(&folder, &format!("a.csv {TYROL} --structure-height-m 40"))),
        [210.0]
    );
}

#[test]
fn a_guess_that_towers_are_turbines_never_takes_their_wires_away() {
    let folder = cases();
    let towers = "A,47.002,9.997,45,North,,\nB,47.002,10.003,45,North,,\ngate,47.004,10,0,,,\n";
    let turbines = "V,47.008,10,,,100,90\nW,47.008,10.005,,,100,90\nX,47.008,9.995,,,100,90\n";
    for (headers, others) in [
        ("height_m,line,hub_height_m,rotor_diameter_m", turbines),
        ("height_m,line,Windpark,remark", ""),
        ("Tower height,line,Windpark,remark", ""),
    ] {
        folder.write("a.csv", format!("id,lat,lon,{headers}\n{towers}{others}"));
        folder.run("plan", "a.csv", &format!("{TYROL} --out job")).ok();
        assert!(folder.read("job/plan.kml").contains("<name>Wires 1<"), "{headers}");
    }
}

#[test]
fn a_turbine_s_top_is_never_taken_too_low() {
    let folder = cases();
    for (headers, cells, height_m) in [
        ("type,Tower height (m)", "wind turbine,100", 190.0),
        ("Height,Rotor diameter", "120,112", 186.0),
        ("Hub height,Total height", "100,101", 190.0),
    ] {
        folder.write("a.csv", format!("lat,lon,{headers}\n47.003,10,{cells}\n"));
        let planned = plan(&folder, &format!("a.csv {TYROL}"));
        assert_eq!(heights_m(&planned), [height_m], "{headers}");
        assert!(warnings(&planned).contains("these turbines"), "{headers}");
    }
}

#[test]
fn a_blank_line_and_a_scenario_s_gap_among_heights_are_warned_of() {
    let folder = cases();
    let rows = "A,47.002,9.997,45,main\nB,47.004,10,45,\nC,47.002,10.003,45,main\n";
    folder.write("a.csv", format!("id,lat,lon,height_m,line\n{rows}"));
    assert!(warnings(&plan(&folder, &format!("a.csv {TYROL}"))).contains("nothing stands: \"B\""));
    folder.write(
        "a.yaml",
        "targets: [{id: A, lat: 47.001, lon: 10, height_m: 60}, {id: B, lat: 47.002, lon: 10}]",
    );
    assert!(
        warnings(&plan(&folder, &format!("a.yaml {TYROL}"))).contains("structure_height_m: \"B\"")
    );
}

#[test]
fn sizes_are_read_from_the_table_in_a_placemark_s_description() {
    let rows = "<tr><td>Nabenhöhe</td><td>120</td></tr><tr bgcolor='#eee'>\n<td>Rotordurchmesser</td>\n<td>112</td></tr>";
    let point = "<Point><coordinates>10,47.003</coordinates></Point>";
    let placemark = format!(
        "<Placemark><description><![CDATA[<table>{rows}</table>]]></description>{point}</Placemark>"
    );
    let folder = cases();
    folder.write("a.kml", format!("<kml>{placemark}</kml>"));
    assert_eq!(heights_m(&plan(&folder, &format!("a.kml {TYROL}"))), [186.0]);
}

#[test]
fn a_span_that_no_line_declares_is_warned_of_between_two_lines_and_without_heights() {
    let folder = cases();
    for (cells, is_warned) in
        [(["45,L1", "45,L1", "45,L2", "45,L2"], true), ([","; 4], true), (["45,L1"; 4], false)]
    {
        let mut table = String::from("id,lat,lon,height_m,line\n");
        for (number, cells) in (0..).zip(cells) {
            table += &format!("T{number},47.0013,{},{cells}\n", 9.992 + 0.0053 * f64::from(number));
        }
        folder.write("a.csv", table);
        let warned = warnings(&plan(&folder, &format!("a.csv {TYROL} --shot orbit --levels 2")));
        assert_eq!(warned.contains("stand as on a line"), is_warned, "{cells:?}: {warned}");
    }
}

#[test]
fn each_level_of_photos_reads_back_as_a_shot_of_its_own() {
    let folder = cases();
    folder.write("a.csv", "id,lat,lon,height_m\nT,47.003,10,45\n");
    folder.run("plan", "a.csv", "--depot 47,10 --uav x500 --shot photo --levels 2 --out job").ok();
    let again = plan(&folder, "job/sortie-01.waypoints --uav x500");
    let photos = waypoints(&again).filter(|waypoint| waypoint["kind"] == "photo").count();
    assert_eq!((filmed(&again).len(), photos), (2, 8));
}
