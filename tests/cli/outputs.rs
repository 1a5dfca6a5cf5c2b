//! What `--out` leaves in its folder. `tests/readers` loads the same files with other programs.

use crate::sites::{CSV, SITE};
use crate::support::*;

pub const PYLONS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/config/examples/pylons.csv");

fn names(folder: &Folder) -> Vec<String> {
    let mut names: Vec<String> = folder
        .path("job")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names
}

#[test]
fn a_shorter_plan_leaves_no_earlier_sortie_behind() {
    let folder = Folder::new();
    let long = folder.plan(PYLONS, &format!("{SITE} --max-mission-items 45 --out job"));
    assert_eq!(names(&folder).len(), 9 + 2 * list(&long["sorties"]).len());
    assert!(
        names(&folder).iter().filter(|name| name.ends_with(".waypoints")).all(|name| folder
            .read(&format!("job/{name}"))
            .lines()
            .count()
            <= 1 + 45)
    );

    folder.write("a.csv", CSV).write("job/sortie-notes.plan", "mine");
    let short = folder.run("plan", "a.csv", &format!("{SITE} --json --out job")).ok();
    assert_eq!(
        names(&folder),
        [
            "ardupilot.param",
            "clips.csv",
            "plan.geojson",
            "plan.json",
            "plan.kml",
            "preflight.html",
            "px4.params",
            "report.html",
            "schedule.csv",
            "sortie-01.csv",
            "sortie-01.plan",
            "sortie-01.waypoints",
            "sortie-notes.plan"
        ]
    );
    assert_eq!(folder.read("job/plan.json"), short);
    folder.run("plan", "job/plan.kml", &format!("{SITE} --out job")).fails(2, &["would overwrite"]);
    for (verb, flag) in [("plan", "--trace"), ("bench", "--csv"), ("sweep", "--csv")] {
        folder.run(verb, "a.csv", &format!("{SITE} {flag} ./a.csv")).fails(2, &["would overwrite"]);
    }
    folder
        .run("plan", "a.csv", &format!("{SITE} --out a.csv/job"))
        .fails(2, &["a.csv/job", "cannot write"]);
}

#[test]
fn each_written_format_reads_back_as_the_same_site() {
    let folder = Folder::new();
    folder
        .write("a.csv", CSV)
        .write("zones.yaml", "zones: [{center: {lat: 37.4125, lon: -6.0025}, radius_m: 80}]");
    let plan = folder.plan("a.csv", &format!("{SITE} --zones zones.yaml --out job"));
    for (name, flags) in [
        ("plan.kml", ""),
        ("plan.geojson", ""),
        ("sortie-01.plan", ""),
        ("sortie-01.waypoints", "--zones zones.yaml"),
    ] {
        let again = folder.plan(format!("job/{name}"), &format!("--uav m200-tb55 {flags}"));
        assert!(
            filmed(&again).len() == 2 && (cost(&again) - cost(&plan)).abs() < 2.0,
            "{name}: {} against {}",
            cost(&again),
            cost(&plan)
        );
    }
    assert!(cost(&folder.plan("a.csv", SITE)) < cost(&plan) - 5.0);
}

#[test]
fn ids_stay_text() {
    let ids = ["<script>", "=1+1", "a&b", "../x", "]]>", "a;@SUM(1)"];
    let rows: String =
        ids.iter().zip(1..).map(|(id, step)| format!("{id},37.41{step},-6.001,5\n")).collect();
    let folder = Folder::new();
    folder.write("a.csv", format!("id,lat,lon,record_s\n{rows}"));
    let plan = folder.plan("a.csv", &format!("{SITE} --max-mission-items 9 --out job"));
    assert_eq!(names(&folder).len(), 9 + 3 * ids.len());
    assert_eq!(filmed(&folder.plan("job/plan.kml", "--uav x500")), filmed(&plan));
    assert_eq!(folder.read("job/report.html").matches("<script>").count(), 1);
    let schedule = folder.read("job/schedule.csv");
    assert!(
        schedule.contains(",'=1+1,")
            && schedule.contains(",a;'@SUM(1),")
            && schedule.contains(",a&b,"),
        "{schedule}"
    );
}

#[test]
fn the_map_s_key_names_a_line_of_sight_wherever_in_a_sortie_it_is() {
    let folder = Folder::new();
    for (shot, is_named) in [("look", true), ("hover", false)] {
        let rows = format!("a,300,-200,5,hover\nb,600,0,5,{shot}\nc,300,200,5,hover\n");
        folder.write("a.csv", format!("id,x,y,record_s,shot\ndepot,0,0,,\n{rows}"));
        let plan = folder.plan("a.csv", "--uav m30t --out out");
        assert_eq!(plan["sorties"][0]["target_ids"][1], "b");
        assert_eq!(folder.read("out/report.html").contains("line of sight"), is_named);
    }
}
