//! Files as people save them. Each gives the clean file's plan, or a message that names the cause.

use crate::inputs::{THESIS_FILE, VRP, YAML};
use crate::sites::{CSV, GEOJSON, KML, SITE};
use crate::support::*;

const QGC: &str = include_str!("../samples/site.plan");
const WPL: &str = include_str!("../samples/site.waypoints");

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

fn flags(name: &str) -> String {
    let is_benchmark = [".yaml", ".txt", ".vrp"].iter().any(|end| name.ends_with(end));
    format!(
        "--iterations 50 --threads 1 {}",
        if is_benchmark { String::new() } else { format!("{SITE} --record-s 30") }
    )
}

#[test]
fn encodings_line_ends_and_blank_lines_change_nothing() {
    for (name, text) in [
        ("a.csv", CSV),
        ("a.yaml", YAML),
        ("a.geojson", GEOJSON),
        ("a.kml", KML),
        ("a.plan", QGC),
        ("a.waypoints", WPL),
        ("a.txt", THESIS_FILE),
        ("a.vrp", VRP),
    ] {
        let folder = Folder::new();
        let clean = folder.write(name, text).plan(name, &flags(name));
        let marked = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
        for (how, bytes) in [
            ("UTF-8 with a mark", marked.clone().into_bytes()),
            ("UTF-16 LE", utf16(&marked, u16::to_le_bytes)),
            ("UTF-16 BE", utf16(&marked, u16::to_be_bytes)),
            ("UTF-16 without a mark", utf16(text, u16::to_le_bytes)),
            ("Windows-1252", text.chars().map(|c| c as u8).collect()),
            ("CR", text.replace('\n', "\r").into_bytes()),
            ("blank lines", format!("\n\n{}", text.replace('\n', " \n\n")).into_bytes()),
            ("no last line end", text.trim_end().into()),
        ] {
            let other_case = name.to_uppercase();
            assert_eq!(
                folder.write(&other_case, bytes).plan(&other_case, &flags(name)),
                clean,
                "{name}: {how}"
            );
        }
    }
}

#[test]
fn separators_decimal_commas_letter_case_and_titles_change_nothing() {
    let continental = CSV.replace(',', ";").replace('.', ",");
    for (name, clean, saved) in [
        ("a.csv", CSV, format!("Pylons;;;\n;;;\n{continental};;;\n")),
        ("a.csv", CSV, format!("sep=;\n{continental}")),
        ("a.csv", CSV, continental.replace(';', "\t").replace("id\tlat", "ID\tLatitude")),
        ("a.csv", CSV, CSV.replace("Torre Ñ,37.415", "\"Torre\nÑ\",\"37,415\"")),
        (
            "a.csv",
            CSV,
            CSV.replace("_s\n", "_s,notes\n")
                .replace(",20", ",20,\"see:\nbolts, nuts, paint, rust, cable\""),
        ),
        ("a.csv", CSV, format!("{CSV}Total:,,,50\n")),
        ("a.yaml", YAML, YAML.to_uppercase().replace("140.5", "140,5")),
        ("a.yaml", YAML, format!("# Site 4\n---\n{YAML}")),
        (
            "a.geojson",
            GEOJSON,
            GEOJSON.replace("type", "Type").replace("Point", "POINT").replace("20", "\"20,0\""),
        ),
        ("a.kml", KML, KML.replace("Placemark", "placemark").replace(">20<", ">20,0<")),
        (
            "a.plan",
            QGC,
            QGC.to_uppercase()
                .replace("NULL", "null")
                .replace("TRUE", "true")
                .replace("FALSE", "false"),
        ),
        ("a.waypoints", WPL, WPL.to_lowercase().replace('.', ",")),
        (
            "a.txt",
            THESIS_FILE,
            format!("Site four\n{}", THESIS_FILE.replace('.', ",").replace("0 40", "0;40")),
        ),
        (
            "a.vrp",
            VRP,
            format!("Site four\n{}", VRP.to_lowercase().replace('.', ",").replace("0 40", "0\t40")),
        ),
    ] {
        let folder = Folder::new();
        let expected = folder.write(name, clean).plan(name, &flags(name));
        assert_eq!(folder.write(name, &saved).plan(name, &flags(name)), expected, "{saved}");
    }
}

#[test]
fn what_cannot_be_told_is_refused_with_its_cause() {
    for (name, bytes, words) in [
        (
            "a.csv",
            format!("{CSV}Total,74.82,-11.995,50\n").into_bytes(),
            ["line 4", "may be a sum"],
        ),
        ("a.csv", [CSV.as_bytes(), b"c\xFF,37.4,-6,5\n"].concat(), ["line 4", "not valid UTF-8"]),
        ("a.csv", "id;x;y\na;1.250;800\n".into(), ["line 2", "write 1250 or 1.2500"]),
        (
            "a.geojson",
            GEOJSON.replace("20}", "20, \"hold\": 5}").into_bytes(),
            ["feature 1", "\"hold\" and the property \"record_s\" mean the same"],
        ),
        ("a.yaml", YAML.replace("  preset", "\tpreset").into_bytes(), ["line 3", "not tabs"]),
        ("a.yaml", format!("```\n{YAML}").into_bytes(), ["line 1", "quote text"]),
        ("a.yaml", "altitude_m:\u{A0}9\ntargets".into(), ["line 1", "no-break space"]),
    ] {
        Folder::new().write(name, bytes).run("plan", name, &flags(name)).fails(2, &words);
    }
}

#[test]
fn an_unused_property_is_named() {
    let run = Folder::new().write("a.geojson", GEOJSON.replace("record_s", "recrod_s")).run(
        "plan",
        "a.geojson",
        &flags("a.geojson"),
    );
    run.fails(0, &["ignored the properties \"recrod_s\""]);
}
