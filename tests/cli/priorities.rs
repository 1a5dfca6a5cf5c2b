//! Budgets of sorties, time and packs, and what is deferred to keep them.

use serde_json::{Value, json};

use crate::jobs::{AUTO, LINE, filmed_in, number};
use crate::support::{Folder, filmed, list};

/// A sortie reaches one of the three arms. That of `b` is worth most, and that of `c` least.
fn arms() -> Folder {
    let folder = Folder::new();
    folder.write(
        "t.csv",
        "id;x;y;record_s;Priority\na1;900;0;0;2\na2;800;0;0;\nb;0;900;0;7,5\nc1;-900;0;0;1\nc2;-800;0;0;0\n",
    );
    folder
}
const ARMS: &str = "--depot 0,0 --origin 47,8 --uav thesis --endurance-m 2000";

fn deferred(plan: &Value) -> Vec<&str> {
    list(&plan["deferred"]).iter().map(|id| id.as_str().unwrap()).collect()
}

#[test]
fn what_is_worth_most_is_filmed_first_and_the_rest_is_deferred() {
    let folder = arms();
    for (flags, films, defers) in [
        ("--max-sorties 1", &["b"][..], &["a1", "a2", "c1", "c2"][..]),
        ("--max-sorties 2", &["a1", "a2", "b"], &["c1", "c2"]),
        ("--max-sorties 3", &["a1", "a2", "b", "c1", "c2"], &[]),
        // Each arm takes 3 minutes, and so does the swap.
        ("--max-time-min 9", &["a1", "a2", "b"], &["c1", "c2"]),
        ("--max-time-min 8.9", &["a2", "b"], &["a1", "c1", "c2"]),
        ("--max-time-min 1", &[], &["a1", "a2", "b", "c1", "c2"]),
    ] {
        let plan = folder.plan("t.csv", &format!("{ARMS} {flags} --out out"));
        let mut ids = filmed(&plan);
        ids.sort_unstable();
        assert_eq!((&ids[..], &deferred(&plan)[..]), (films, defers), "{flags}");
        assert!(films.is_empty() || plan["sorties"][0]["target_ids"] == json!(["b"]));
        folder.run("check", "t.csv", "out").ok();
    }
}

#[test]
fn a_deferred_target_shows_wherever_a_skipped_one_does() {
    let folder = arms();
    let summary = folder.run("plan", "t.csv", &format!("{ARMS} --max-sorties 2 --out out")).ok();
    assert!(
        summary.contains(r#"Deferred: 2 targets, with 9 % of all priority: "c1", "c2""#),
        "{summary}"
    );
    assert!(folder.read("out/report.html").contains("c2: deferred"));
    assert_eq!(folder.read("out/plan.geojson").matches(r#""role":"deferred""#).count(), 2);
    assert!(folder.run("check", "t.csv", "out").ok().contains(r#"Deferred target "c1""#));
}

#[test]
fn the_checker_holds_a_plan_to_its_budget_and_lets_nothing_be_lost() {
    let folder = arms();
    let plan = folder.plan("t.csv", &format!("{ARMS} --max-sorties 2 --out out"));
    folder.run("check", "t.csv", "out --max-sorties 1").fails(1, &["it has 2 sorties"]);
    folder.run("check", "t.csv", "out --max-time-min 8").fails(1, &["it takes 540 s"]);
    for (pointer, value, words) in [
        ("/deferred", json!(["c1"]), r#""c2" is never filmed"#),
        ("/deferred", json!(["b", "c1", "c2"]), "both filmed and listed as deferred"),
        ("/settings/site/max_sorties", Value::Null, "there is no max_sorties"),
    ] {
        let mut changed = plan.clone();
        *changed.pointer_mut(pointer).unwrap() = value;
        folder
            .write("changed.json", changed.to_string())
            .run("check", "t.csv", "changed.json")
            .fails(1, &[words]);
    }
}

#[test]
fn bad_priorities_and_budgets_are_named() {
    let folder = arms();
    folder.run("plan", "t.csv", &format!("{ARMS} --max-sorties 0")).fails(2, &["max_sorties"]);
    folder.run("plan", "t.csv", &format!("{ARMS} --max-time-min -1")).fails(2, &["max_time_min"]);
    folder.write("bad.csv", "id,x,y,record_s,priority\na,1,1,0,-2\n");
    folder.run("plan", "bad.csv", ARMS).fails(2, &["bad.csv", "\"a\"", "priority"]);
    folder.write("words.csv", "id,x,y,record_s,priority\na,1,1,0,urgent\n");
    assert!(
        folder.run("plan", "words.csv", ARMS).ok().contains("a priority that is not understood")
    );
}

#[test]
fn packs_without_a_charger_are_a_budget_for_any_number_of_aircraft() {
    let folder = arms();
    for flags in
        ["--packs 2", "--packs 2 --chargers 0 --aircraft 2", "--aircraft 3 --max-sorties 2"]
    {
        let job = folder.plan("t.csv", &format!("{ARMS} {flags} --out job"));
        assert_eq!(
            (filmed_in(&job), deferred(&job)),
            (vec!["a1", "a2", "b"], vec!["c1", "c2"]),
            "{flags}"
        );
        folder.run("check", "t.csv", "job").ok();
    }
}

#[test]
fn a_short_day_on_a_line_goes_where_the_priorities_are() {
    let folder = Folder::new();
    let text = std::fs::read_to_string(LINE).unwrap();
    let mut rows = text.lines();
    let mut table = format!("{},priority\n", rows.next().unwrap());
    for row in rows {
        table += &format!(
            "{row},{}\n",
            if row.starts_with("T27") || row.starts_with("T21") { 50 } else { 1 }
        );
    }
    folder.write("t.csv", table);
    for budget in
        ["--max-time-min 50", "--max-sorties 2", "--packs 1", "--max-time-min 40 --aircraft 2"]
    {
        let job = folder.plan("t.csv", &format!("{AUTO} {budget} --out job"));
        let ids = filmed_in(&job);
        assert!(
            ids.contains(&"T21") && ids.contains(&"T27") && ids.len() >= 5,
            "{budget}: {ids:?}"
        );
        assert!(!deferred(&job).is_empty() && ids.len() + deferred(&job).len() == 30, "{budget}");
        assert!(!budget.contains("time") || number(&job["total_time_s"]) <= 3000.0);
        folder.run("check", "t.csv", "job").ok();
    }
}
