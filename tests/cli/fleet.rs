//! Several aircraft, packs and chargers. The timetable is read here with arithmetic of its own.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256Plus;
use serde_json::{Value, json};

use crate::jobs::{AUTO, LINE, filmed_in, number, warns_of};
use crate::support::{Folder, list};

const FIELD: &str = "--origin 47,8 --uav x500 --record-s 20 --iterations 30000 --threads 1";
const CREW: &str = "--depot 0,0 --aircraft 3 --packs 6 --chargers 2 --charge-min 45";

fn field(count: usize, seed: u64) -> Folder {
    let (mut random, mut table) = (Xoshiro256Plus::seed_from_u64(seed), String::from("id,x,y\n"));
    for number in 0..count {
        let [x, y] = [0; 2].map(|_| random.random_range(-700.0..700.0));
        table += &format!("t{number},{x:.1},{y:.1}\n");
    }
    let folder = Folder::new();
    folder.write("t.csv", table).write("docks.csv", "name,x,y\nwest,-500,0\neast,500,100\n");
    folder
}

fn sortie<'a>(job: &'a Value, flight: &Value) -> &'a Value {
    &job["parts"][number(&flight["part"]) as usize]["plan"]["sorties"]
        [number(&flight["sortie"]) as usize]
}

fn end_s(job: &Value, flight: &Value) -> f64 {
    number(&flight["start_s"]) + number(&sortie(job, flight)["duration_s"])
}

/// Points along its legs, and along straight lines from those to its pad.
fn whereabouts(sortie: &Value) -> Vec<[f64; 2]> {
    let ground = |waypoint: &Value| [0, 1].map(|axis| number(&waypoint["position"][axis]));
    let track: Vec<[f64; 2]> = list(&sortie["waypoints"]).iter().map(ground).collect();
    let between = |from: [f64; 2], to: [f64; 2], step: u32| {
        [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * f64::from(step) / 8.0)
    };
    let on_legs = track.windows(2).flat_map(|leg| (0..8).map(|step| between(leg[0], leg[1], step)));
    on_legs
        .flat_map(|point| (0..8).map(move |step| (point, step)))
        .map(|(point, step)| between(point, track[0], step))
        .collect()
}

/// Returns how many pairs of flights may be in the air together.
fn assert_apart(job: &Value, least_m: f64) -> usize {
    let (flights, mut pairs) = (list(&job["flights"]), 0);
    for (index, later) in flights.iter().enumerate() {
        for earlier in flights[..index].iter().filter(|earlier| earlier["part"] != later["part"]) {
            let delay_s = 0.1 * number(&sortie(job, earlier)["duration_s"]) + 30.0;
            if number(&later["start_s"]) < end_s(job, earlier) + delay_s {
                let others = whereabouts(sortie(job, later));
                for [x, y] in whereabouts(sortie(job, earlier)) {
                    assert!(
                        others.iter().all(
                            |at| (at[0] - x).powi(2) + (at[1] - y).powi(2) >= least_m * least_m
                        )
                    );
                }
                pairs += 1;
            }
        }
    }
    pairs
}

#[test]
fn three_aircraft_with_six_packs_and_two_chargers_get_a_checked_timetable() {
    let folder = field(150, 1);
    let job = folder.plan("t.csv", &format!("{FIELD} {CREW} --out job"));
    assert_eq!(filmed_in(&job).len(), 150);
    assert!(assert_apart(&job, 15.0) >= 3);
    let (flights, charges) = (list(&job["flights"]), list(&job["charges"]));
    assert!(
        !charges.is_empty()
            && flights.iter().all(|flight| (1.0..=6.0).contains(&number(&flight["pack"])))
    );
    for charge in charges {
        let (start_s, stop_s) = (number(&charge["start_s"]), number(&charge["end_s"]));
        let own = || flights.iter().filter(|flight| flight["pack"] == charge["pack"]);
        let before = own().rfind(|flight| number(&flight["start_s"]) < start_s).unwrap();
        let after = own().find(|flight| number(&flight["start_s"]) > start_s).unwrap();
        let lacking = 1.0 - number(&before["battery_fraction"])
            + number(&sortie(&job, before)["battery_used"]);
        assert!((stop_s - start_s - lacking * 45.0 * 60.0).abs() < 1e-6);
        assert!(
            end_s(&job, before) <= start_s && stop_s + 180.0 <= number(&after["start_s"]) + 1e-6
        );
        let is_on = |other: &&Value| {
            number(&other["start_s"]) <= start_s && start_s < number(&other["end_s"])
        };
        assert!(charges.iter().filter(is_on).count() <= 2);
    }
    assert!((0.0..number(&job["total_time_s"])).contains(&number(&job["finish_lower_bound_s"])));
    for aircraft in 1..=3 {
        assert!(folder.path(&format!("job/site-01-a{aircraft}/sortie-01.plan")).is_file());
        assert!(folder.read("job/report.html").contains(&format!("depot, pad {aircraft}")));
    }
    assert!(
        folder
            .read("job/schedule.csv")
            .lines()
            .next()
            .unwrap()
            .ends_with("charger,on_charger_s,off_charger_s")
    );
    folder.run("check", "t.csv", "job").ok();
    folder.run("check", "t.csv", "job/site-01-a2").ok();
    for (flags, words) in [
        ("--separation-m 200", "the separation is 200 m"),
        ("--packs 5", "the crew has no pack 6"),
        ("--chargers 0", "no such charger"),
        ("--charge-min 50", "on its charger, and gets less"),
        ("--aircraft 2", "the crew has 2"),
    ] {
        folder.run("check", "t.csv", &format!("job {flags}")).fails(1, &[words]);
    }
    let mut changed = job.clone();
    changed["flights"][1]["pack"] = job["flights"][0]["pack"].clone();
    folder
        .write("changed.json", changed.to_string())
        .run("check", "t.csv", "changed.json")
        .fails(1, &["is in use"]);
}

#[test]
fn three_aircraft_take_less_than_half_the_time_of_one_and_no_job_beats_its_bound() {
    for (seed, shot) in [(2, "hover"), (3, "look"), (4, "photo")] {
        let folder = field(30, seed);
        let [one_s, three_s] = [1, 3].map(|aircraft| {
            let job = folder.plan(
                "t.csv",
                &format!("{FIELD} --depot 0,0 --shot {shot} --wind 4,70 --aircraft {aircraft}"),
            );
            assert_apart(&job, 15.0);
            assert!(number(&job["finish_lower_bound_s"]) <= number(&job["total_time_s"]), "{shot}");
            number(&job["total_time_s"])
        });
        assert!(three_s <= 0.45 * one_s, "{shot}: {three_s} s and {one_s} s");
    }
}

#[test]
fn sorties_that_cannot_keep_apart_wait_for_one_another() {
    let folder = Folder::new();
    let flags =
        "--uav x500 --record-s 300 --docks docks.csv --flight-time-min 12 --max-distance-m 102";
    folder
        .write("t.csv", "id,x,y\na,-100,0\nb,-95,0\nc,130,0\n")
        .write("docks.csv", "name,x,y\nw,0,0\ne,30,0\n");
    let job = folder.plan("t.csv", &format!("{flags} --separation-m 40 --out job"));
    assert_eq!(assert_apart(&job, 40.0), 0);
    assert!(warns_of(&job, "never fly together"));
    assert_eq!(job["flights"][1]["waits_for"], json!([0]));
    assert!(
        folder
            .read("job/site-01-a2/report.html")
            .contains("must not take off until sortie 1 of site-01-a1 is down")
    );
    let mut changed = job.clone();
    changed["flights"][1]["waits_for"] = json!([]);
    folder
        .write("changed.json", changed.to_string())
        .run("check", "t.csv", "changed.json")
        .fails(1, &["does not wait"]);
    changed["flights"][1]["start_s"] = json!(end_s(&job, &job["flights"][0]) + 30.0);
    folder
        .write("changed.json", changed.to_string())
        .run("check", "t.csv", "changed.json")
        .fails(1, &["may be in the air"]);
}

#[test]
fn each_dock_flies_from_its_own_place_with_its_own_packs() {
    let folder = field(80, 5);
    let job = folder
        .plan("t.csv", &format!("{FIELD} --docks docks.csv --packs 2 --charge-min 30 --out job"));
    let pads: Vec<_> =
        list(&job["parts"]).iter().map(|part| json!([part["site_id"], part["position"]])).collect();
    assert_eq!(pads, [json!(["west", [-500.0, 0.0]]), json!(["east", [500.0, 100.0]])]);
    assert!(
        list(&job["flights"])
            .iter()
            .all(|flight| number(&flight["pack"]) == number(&flight["part"]) + 1.0)
    );
    assert!(assert_apart(&job, 15.0) > 0 && filmed_in(&job).len() == 80 && job["drive_m"] == 0.0);
    folder.run("check", "t.csv", "job").ok();
}

#[test]
fn on_a_line_packs_charge_during_the_drive_and_a_second_aircraft_saves_time() {
    let folder = Folder::new();
    let flags = format!("{AUTO} --record-s 120 --out job");
    let alone = folder.plan(LINE, &format!("{flags} --packs 2 --charge-min 40"));
    assert!(!list(&alone["charges"]).is_empty());
    let endless = folder.plan(LINE, &flags);
    assert!(number(&alone["total_time_s"]) <= 1.02 * number(&endless["total_time_s"]));
    let pair = folder.plan(LINE, &format!("{flags} --aircraft 2"));
    assert!(number(&pair["total_time_s"]) < 0.9 * number(&endless["total_time_s"]));
    assert!(number(&pair["finish_lower_bound_s"]) <= number(&pair["total_time_s"]));
    folder.run("check", LINE, "job").ok();
}

#[test]
fn the_advice_names_what_holds_the_day_up() {
    let folder = field(150, 6);
    for (crew, most) in [
        ("--packs 4 --aircraft 2 --charge-min 120", "charger"),
        ("--packs 1 --chargers 2 --charge-min 20", "pack"),
        ("--packs 30", "aircraft"),
    ] {
        let summary = folder.run("plan", "t.csv", &format!("{FIELD} --depot 0,0 {crew}")).ok();
        assert!(summary.contains(&format!("one more {most} would shorten it most")), "{summary}");
    }
}

#[test]
fn the_gain_from_a_pack_allows_for_other_sorties() {
    let folder = field(150, 6);
    let [three, four] = [3, 4].map(|packs| {
        let crew = format!("--aircraft 2 --packs {packs} --chargers 1 --charge-min 90");
        folder.plan("t.csv", &format!("{FIELD} --depot 0,0 {crew}"))
    });
    let true_s = three["total_time_s"].as_f64().unwrap() - four["total_time_s"].as_f64().unwrap();
    let said_s = three["savings"]["pack_s"].as_f64().unwrap();
    assert!(true_s > 300.0 && (0.7..1.3).contains(&(said_s / true_s)), "{said_s} for {true_s}");
}

#[test]
fn bad_figures_of_the_crew_are_named() {
    let folder = field(3, 7);
    folder.write("twice.csv", "name,x,y\na,0,0\nb,1,0\n");
    folder
        .write("road.geojson", r#"{"type": "LineString", "coordinates": [[8, 47], [8.001, 47]]}"#);
    for (flags, words) in [
        ("--aircraft 3 --packs 2", "each of the 3 aircraft needs one"),
        ("--aircraft 0", "aircraft"),
        ("--aircraft 65", "aircraft"),
        ("--chargers 2", "packs is not"),
        ("--packs 2 --charge-min -1", "charge_min"),
        ("--aircraft 2 --separation-m 0", "separation_m"),
        ("--docks docks.csv --aircraft 3", "there are 2 docks"),
        ("--docks docks.csv --launch-sites auto", "not both"),
        ("--docks twice.csv", "could land on the other"),
        ("--docks road.geojson", "must be a point"),
    ] {
        folder.run("plan", "t.csv", &format!("{FIELD} --depot 0,0 {flags}")).fails(2, &[words]);
    }
}

#[test]
fn a_budget_of_sorties_is_not_spent_on_splitting_them_and_the_depot_stays_in_use() {
    let folder = field(40, 8);
    for place in ["--depot 0,0", "--launch-sites auto"] {
        let [one, three] = [1, 3].map(|aircraft| {
            folder.plan("t.csv", &format!("{FIELD} {place} --max-sorties 2 --aircraft {aircraft}"))
        });
        assert!(filmed_in(&three).len() + 2 >= filmed_in(&one).len(), "{place}");
        assert!(place.contains("auto") || three["parts"][0]["position"] == json!([0.0, 0.0]));
        assert_eq!(three["savings"]["aircraft_s"], 0.0);
    }
}

#[test]
fn what_a_dock_without_a_charger_cannot_film_goes_to_one_that_has_one() {
    let folder = field(120, 5);
    let flags = "--docks docks.csv --packs 2 --chargers 1 --avoid-site 500,100";
    let job = folder.plan("t.csv", &format!("{FIELD} {flags}"));
    assert_eq!(filmed_in(&job).len(), 120);
    assert!(warns_of(&job, "no charger, so they stop when their packs are used: \"east\""));
    assert!(warns_of(&job, "at a site to avoid"));
}

#[test]
fn the_checker_holds_the_pads_to_the_depot_and_knows_why_an_idle_dock_is_idle() {
    let folder = field(20, 5);
    folder.plan("t.csv", &format!("{FIELD} --depot 0,0 --aircraft 2 --out job"));
    folder.run("check", "t.csv", "job --depot 300,0").fails(1, &["300 m from the depot"]);

    let zone = "{center: {x: 9100, y: 0}, radius_m: 30}";
    let targets = "[{id: near, x: 100, y: 0}, {id: covered, x: 9100, y: 0}]";
    let docks = "[{name: a, x: 0, y: 0}, {name: b, x: 9000, y: 0}]";
    folder.write("t.yaml", format!("targets: {targets}\ndocks: {docks}\nzones: [{zone}]\n"));
    let job = folder.plan("t.yaml", &format!("{FIELD} --max-distance-m 500 --skip-unreachable"));
    assert_eq!(list(&job["settings"]["site"]["zones"]).len(), 1);
}
