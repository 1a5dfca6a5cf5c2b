//! The proven bound on cost, and the search that sees the sides of shots.

use serde_json::Value;

use crate::support::{Folder, THESIS, cost, list};

/// The best plan that any solver has found for the thesis's scenario.
const THESIS_BEST_M: f64 = 1916.35;
/// Two pylons that one battery can film only from the sides that face each other and the depot.
const TWO_PYLONS: &str = "format_version: 1
depot: {x: 0, y: 0}
uav: {endurance_m: 2050, cruise_speed_mps: 10, reserve: 0}
shot: look
standoff_m: 100
record_s: 5
targets: [{id: A, x: 500, y: 150}, {id: B, x: 500, y: -150}]
";

pub fn bound(plan: &Value) -> f64 {
    plan["cost_lower_bound_m"].as_f64().unwrap_or(0.0)
}

#[test]
fn more_effort_proves_more_and_the_same_effort_repeats() {
    let folder = Folder::new();
    let proven = |flags: &str| bound(&folder.plan(THESIS, flags));
    let (usual, longer) = (proven(""), proven("--prove-s 1"));
    assert_eq!(proven("--prove-s 0"), 0.0);
    assert!(0.0 < usual && usual < longer, "{usual} {longer}");
    assert!((0.99 * THESIS_BEST_M..THESIS_BEST_M + 0.01).contains(&longer), "{longer}");
    assert_eq!(longer, proven("--prove-s 1"));
    folder.run("plan", THESIS, "--prove-s -1").fails(2, &["proof"]);
}

#[test]
fn the_summary_and_the_report_round_the_gap_up() {
    let folder = Folder::new();
    let flags = "--iterations 0 --prove-s 0.3 --out out";
    let summary = folder.run("plan", THESIS, flags).ok();
    let plan: Value = serde_json::from_str(&folder.read("out/plan.json")).unwrap();
    let gap_percent = 100.0 * (cost(&plan) / bound(&plan) - 1.0);
    let words =
        format!("at most {:.1} % above the best possible", (10.0 * gap_percent).ceil() / 10.0);
    assert!(gap_percent > 0.1 && summary.contains(&words), "{words}: {summary}");
    assert!(folder.read("out/report.html").contains(&words));
}

#[test]
fn a_search_that_is_proven_optimal_stops() {
    let folder = Folder::new();
    folder.write("a.csv", "id,x,y,record_s\ndepot,0,0,\na,300,0,10\nb,0,400,10\nc,-200,100,10\n");
    let summary = folder.run("plan", "a.csv", "--uav x500 --wind 5,270 --time-limit 600").ok();
    assert!(summary.contains("proven optimal"), "{summary}");
}

#[test]
fn the_sides_that_save_a_battery_are_found_and_proven() {
    let folder = Folder::new();
    folder.write("a.yaml", TWO_PYLONS);
    let plan = folder.plan("a.yaml", "");
    assert_eq!((list(&plan["sorties"]).len(), plan["sorties_lower_bound"].as_u64()), (1, Some(1)));
    assert!((cost(&plan) - bound(&plan)).abs() < 0.01, "{plan}");
}

#[test]
fn a_side_between_those_that_are_tried_beats_no_claim() {
    let folder = Folder::new();
    folder.write("a.yaml", TWO_PYLONS);
    // The best of the twelve sides needs 2025.33 m, and one between them a little less.
    let summary = folder.run("plan", "a.yaml", "--iterations 1000 --endurance-m 2025.1").ok();
    assert!(summary.contains("Sorties:  2 (lower bound 1)"), "{summary}");
    assert!(summary.contains("optimal, for the viewpoints that were tried"), "{summary}");
}
