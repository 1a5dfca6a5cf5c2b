//! Zones from every kind of file, merged with the targets. None may be lost or weakened on the way.

use crate::support::*;

const ROWS: &str = "id,lat,lon,record_s\ndepot,37.40,-6.00,\nA,37.40,-5.99,30\n";
const ACROSS: &str = "zones: [{name: H, center: {lat: 37.40, lon: -5.995}, radius_m: 100}]";

fn planned(folder: &Folder, input: &str, flags: &str) -> serde_json::Value {
    folder.plan(input, &format!("--uav m200-tb55 {flags}"))
}

fn features(properties_and_geometries: &[(&str, &str)]) -> String {
    let feature = |(properties, geometry): &(&str, &str)| {
        format!(
            r#"{{"type": "Feature", "properties": {{{properties}}}, "geometry": {{"type": {geometry}}}}}"#
        )
    };
    let list: Vec<String> = properties_and_geometries.iter().map(feature).collect();
    format!(r#"{{"type": "FeatureCollection", "features": [{}]}}"#, list.join(","))
}

#[test]
fn a_zone_is_the_same_however_it_is_given() {
    let folder = Folder::new();
    folder.write("a.csv", ROWS).write("zone.yaml", ACROSS);
    let around_m = cost(&planned(&folder, "a.csv", "--zones zone.yaml"));
    assert!(around_m > cost(&planned(&folder, "a.csv", "")) + 30.0);

    let rows = "id,name,type,role,lat,lon,record_s,radius_m\n0,Depot,pad,,37.40,-6.00,,\nA,,,,37.40,-5.99,30,\nH,,heliport,No-fly,37.40,-5.995,,100\n";
    let map = features(&[
        (r#""id": 0, "name": "depot""#, r#""Point", "coordinates": [-6, 37.4]"#),
        (
            r#""name": "A", "record_s": 30, "radius": "n/a""#,
            r#""Point", "coordinates": [-5.99, 37.4]"#,
        ),
        (
            r#""kind": "heliport", "role": "no_fly", "radius_m": 100, "altitude": "SFC-400ft""#,
            r#""Point", "coordinates": [-5.995, 37.4]"#,
        ),
    ]);
    folder
        .write("b.csv", rows)
        .write("b.geojson", map)
        .write("zone.csv", "lat,lon,radius_m\n37.40,-5.995,100\n");
    folder.write(
        "local.yaml",
        "origin: {lat: 37.40, lon: -5.995}\nzones: [{center: {x: 0, y: 0}, radius_m: 100}]",
    );
    folder.write("metres.csv", "id,x,y,record_s\ndepot,0,0,\nA,885.435,0.047,30\n");
    for (input, flags) in [
        ("b.csv", ""),
        ("b.geojson", ""),
        ("a.csv", "--zones zone.csv"),
        ("a.csv", "--zones local.yaml"),
        ("metres.csv", "--origin 37.4,-6 --zones local.yaml"),
    ] {
        let plan = planned(&folder, input, flags);
        assert!(
            filmed(&plan) == ["A"] && (cost(&plan) - around_m).abs() < 0.5,
            "{input} {flags}: {} against {around_m}",
            cost(&plan)
        );
    }
}

#[test]
fn the_widest_margin_holds_and_a_fence_is_a_fence() {
    let folder = Folder::new();
    folder.write("a.csv", ROWS).write("wide.yaml", format!("margin_m: 50\n{ACROSS}"));
    folder.write("far.yaml", format!("margin_m: 2\n{}", ACROSS.replace("37.40", "37.45")));
    assert_eq!(
        cost(&planned(&folder, "a.csv", "--zones far.yaml --zones wide.yaml")),
        cost(&planned(&folder, "a.csv", "--zones wide.yaml"))
    );
    folder.run("plan", "a.csv", "--uav x500 --fence far.yaml").fails(1, &["outside fence"]);
}

#[test]
fn a_faulty_zone_is_named_in_its_own_file() {
    let triangle = "[[[-6.1, 37.3], [-5.9, 37.3], [-6, 37.5]]]";
    for (flag, text, words) in [
        (
            "--zones",
            features(&[("", r#""Polygon", "coordinates": [[[-6, 37.41], [-6, 37.41]]]"#)]),
            "three corners",
        ),
        (
            "--zones",
            features(&[(r#""role": "no_fly""#, r#""Point", "coordinates": [-6, 37]"#)]),
            "without a radius_m",
        ),
        ("--zones", "lat,lon\n37,-6\n".into(), "without a radius_m"),
        (
            "--fence",
            features(&[(
                "",
                &format!(r#""MultiPolygon", "coordinates": [{triangle}, {triangle}]"#),
            )]),
            "a fence is one polygon",
        ),
    ] {
        Folder::new()
            .write("a.csv", ROWS)
            .write("areas", text)
            .run("plan", "a.csv", &format!("--uav x500 {flag} areas"))
            .fails(2, &["error: areas:", words]);
    }
}
