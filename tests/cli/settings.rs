//! What a plan carries besides its sorties: its warnings, and the settings that it was made with.

use serde_json::Value;

use crate::support::*;

const EXAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/config/examples");

fn warnings(plan: &Value) -> String {
    plan["warnings"].to_string()
}

#[test]
fn check_needs_no_flag_repeated_and_a_new_flag_still_counts() {
    let folder = Folder::new();
    folder.write("zones.kml", std::fs::read(format!("{EXAMPLES}/keep-out.kml")).unwrap());
    let (pylons, flags) = (
        format!("{EXAMPLES}/pylons.csv"),
        "--depot 37.41,-6.00 --uav m200-tb55 --zones zones.kml --wind 6,270 --autopilot px4",
    );
    let plan = folder.plan(&pylons, flags);
    folder.write("plan.json", plan.to_string());
    std::fs::remove_file(folder.path("zones.kml")).unwrap();
    let verdict = folder.run("check", &pylons, "plan.json").ok();
    assert!(verdict.contains(&format!("Total: {:.2} m", cost(&plan))), "{verdict}");
    folder.run("check", &pylons, "plan.json --wind 5,270").ok();
    folder.run("check", &pylons, "plan.json --wind 11,270").fails(1, &["of battery"]);
    folder.write("false.json", plan.to_string().replace("\"cost_m\":", "\"cost_m\":1"));
    folder.run("check", &pylons, "false.json").fails(1, &["cost_m is given as"]);
    folder.run("check", &pylons, "plan.json --margin-m 400").fails(1, &["under the margin of 400"]);
    folder.run("check", &pylons, "plan.json --reserve 0.6").fails(1, &["of battery"]);
}

#[test]
fn low_targets_far_apart_are_joined_at_the_transit_height() {
    let folder = Folder::new();
    folder.write("a.csv", "id,x,y,altitude_m\ndepot,0,0,\na,850,0,8\nb,-850,0,8\nc,-850,20,8\n");
    let plan = folder.plan("a.csv", "--uav m200-tb55 --record-s 5 --altitude-m 40");
    let track: Vec<[f64; 3]> = list(&plan["sorties"][0]["waypoints"])
        .iter()
        .map(|waypoint| serde_json::from_value(waypoint["position"].clone()).unwrap())
        .collect();
    let low_legs = track.windows(2).filter(|leg| leg[0][2].min(leg[1][2]) < 40.0);
    let low_m: f64 = low_legs.map(|leg| (leg[1][0] - leg[0][0]).hypot(leg[1][1] - leg[0][1])).sum();
    assert_eq!(low_m, 20.0, "only the two neighbours are joined directly");
    assert!(warnings(&plan).contains("low flight: 3 of the targets"));
}

#[test]
fn warnings_reach_the_summary_the_json_and_the_report() {
    let folder = Folder::new();
    folder.write("a.csv", "id,x,y,record_s\ndepot,0,0,\na,100,0,5\n");
    assert_eq!(warnings(&folder.plan("a.csv", "--uav x500")), "[]");
    let summary = folder.run("plan", "a.csv", "--uav x500 --reserve 0 --out job").ok();
    for text in [summary, folder.read("job/plan.json"), folder.read("job/report.html")] {
        assert!(text.contains("keeps no battery reserve"));
    }
}

#[test]
fn the_autopilot_picks_the_timing_and_none_takes_the_slower() {
    let folder = Folder::new();
    folder.write("a.csv", "id,x,y,record_s\ndepot,0,0,\na,100,0,5\nb,108,0,5\n");
    let [px4, ardupilot, neither] = ["--autopilot PX4", "--autopilot ardupilot", ""]
        .map(|flag| cost(&folder.plan("a.csv", &format!("--uav x500 {flag}"))));
    assert!(px4 < ardupilot && ardupilot <= neither);
    folder.run("plan", "a.csv", "--autopilot inav").fails(2, &["px4, ardupilot or dji"]);
}
