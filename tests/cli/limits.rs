//! Input past a limit is refused by name, within 1 GB. `docs/limits.md` has the times.

use std::process::Command;

use crate::sites::zipped;
use crate::support::*;

#[track_caller]
fn assert_refused(name: &str, content: impl AsRef<[u8]>, words: &str) {
    let folder = Folder::new();
    let mut capped = Command::new("sh");
    capped.args([
        "-c",
        "ulimit -v 1048576 && exec \"$@\"",
        "sh",
        env!("CARGO_BIN_EXE_sortie"),
        "plan",
    ]);
    capped
        .arg(folder.write(name, content).path(name))
        .args("--depot 1,1 --uav x500 --record-s 1".split(' '));
    Run::of(&mut capped).fails(2, &[name, words]);
}

#[test]
fn too_many_targets() {
    let (count, words) = (200_001, "limit of 200000");
    assert_refused("a.csv", format!("x,y\n{}", "1,1\n".repeat(count)), words);
    assert_refused(
        "a.csv",
        format!("x,y{}\n{}", ",name".repeat(15_000), "1,1\n".repeat(count)),
        words,
    );
    assert_refused(
        "a.gpx",
        format!("<gpx>{}</gpx>", r#"<wpt lat="1" lon="1"/>"#.repeat(count)),
        words,
    );
    assert_refused(
        "a.geojson",
        format!(r#"{{"type": "MultiPoint", "coordinates": [{}[1,1]]}}"#, "[1,1],".repeat(count)),
        words,
    );
    assert_refused(
        "a.waypoints",
        format!("QGC WPL 110\n{}", "1 0 3 16 1 0 0 0 1 1 9 1\n".repeat(2 * count)),
        words,
    );
    assert_refused("a.vrp", "DIMENSION: 99999999999\n", words);
    assert_refused("a.txt", "#\n99999999999\n1\n", "limit is 200000");
}

#[test]
fn too_many_zones_and_vertices() {
    let (place, circle) = ("{x: 1, y: 1},", "{center: {x: 9, y: 9}, radius_m: 1},");
    let site = |targets: usize, zones: &str| {
        format!("targets: [{}]\nzones: [{zones}]", place.repeat(targets))
    };
    assert_refused("a.yaml", site(1, &circle.repeat(1001)), "limit of 1000");
    assert_refused(
        "a.yaml",
        site(1, &format!("{{polygon: [{}]}}", place.repeat(20_001))),
        "limit of 20000",
    );
}

#[test]
fn too_many_bytes() {
    let large = vec![b' '; 33 << 20];
    assert_refused("a.csv", &large, "limit of 32 MiB");
    assert_refused("a.kmz", zipped("doc.kml", &large), "unpacked KML is larger");
    assert_refused("a.yaml", "a".repeat(5 << 20), "limit of 4 MiB");
    assert_refused("a.csv", format!("x,y\n{}", ",".repeat(2 << 20)), "line 2");
    Folder::new().run("plan", "/dev/zero", "").fails(2, &["limit of 32 MiB"]);
}

#[test]
fn too_deep() {
    assert_refused(
        "a.kml",
        format!("<kml>{}{}</kml>", "<a>".repeat(100_000), "</a>".repeat(100_000)),
        "limit of 64",
    );
    assert_refused("a.yaml", format!("targets: {}", "[".repeat(100_000)), "limit of 64");
    assert_refused("a.yaml", format!("targets:\n{}a", "- ".repeat(100_000)), "targets[0]");
    assert_refused("a.geojson", "[".repeat(100_000), "recursion limit");
}

#[test]
fn small_files_that_would_grow() {
    let ring = format!("[&p {{x: 1, y: 1}}{}]", ", *p".repeat(1000));
    assert_refused(
        "a.yaml",
        format!(
            "zones:\n- &z\n  holes:\n  - &r {ring}\n{}{}",
            "  - *r\n".repeat(1000),
            "- *z\n".repeat(1000)
        ),
        "aliases",
    );
    assert_refused("a.kml", r#"<!DOCTYPE a [<!ENTITY a "aaaa">]><kml>&a;</kml>"#, "DTD");
    let prefixes: String = (0..33).map(|number| format!(" xmlns:n{number}=\"u\"")).collect();
    assert_refused("a.kml", format!("<kml{prefixes}/>"), "32 namespace prefixes");
    assert_refused(
        "a.kml",
        format!("<kml>{}</kml>", "<a xmlns=\"u\"/>".repeat(200_001)),
        "namespace declarations",
    );
    assert_refused("a.kml", format!("<kml{}/>", " a=\"\"".repeat(201)), "200 attributes");
    assert_refused("a.geojson", format!("[{}]", "{},".repeat(1_000_000)), "limit of 4000000");
}
