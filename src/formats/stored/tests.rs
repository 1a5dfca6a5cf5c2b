//! The files in `tests/samples` are never edited: a new version gets a new folder.

use serde_json::Value;

use super::{bridge, itinerary, job, plan, progress};
use crate::flight::Course;
use crate::flight::pilot::Status;

/// Whether `new` holds every value of `old`, apart from the version.
fn holds(new: &Value, old: &Value) -> bool {
    match (new, old) {
        (_, Value::Object(old)) => {
            old.iter().all(|(key, old)| key == "format_version" || holds(&new[key], old))
        }
        (Value::Array(new), Value::Array(old)) => {
            new.len() == old.len() && new.iter().zip(old).all(|(new, old)| holds(new, old))
        }
        _ => new == old,
    }
}

fn assert_whole(written: crate::Result<String>, stored: &[u8]) {
    let written = written.unwrap();
    let (new, old) = (serde_json::from_str(&written), serde_json::from_slice(stored));
    assert!(holds(&new.unwrap(), &old.unwrap()), "{written}");
}

#[test]
fn the_executor_s_version_1_opens_whole() {
    let stored = include_bytes!("../../../tests/samples/v1/progress.json");
    let opened = progress::parse(stored).unwrap();
    assert_eq!((opened.status, opened.ledger.sortie), (Status::Flying, 1));
    let ledger = &opened.ledger;
    assert_eq!((ledger.filmed.len(), ledger.remaining(), ledger.skipped.len()), (1, 2, 1));
    assert_whole(progress::write(&opened), stored);
    assert_eq!(progress::parse(progress::write(&opened).unwrap().as_bytes()).unwrap(), opened);
    assert!(Course::new(opened.site, opened.uav).is_ok());
}

#[test]
fn the_bridge_s_version_1_opens_whole_and_its_plan_passes_with_a_note() {
    let stored = include_bytes!("../../../tests/samples/v1/bridge.json");
    let opened = bridge::parse(stored).unwrap();
    let mut old: Value = serde_json::from_slice(stored).unwrap();
    let done = old.as_object_mut().unwrap().remove("mark").unwrap()["sorties_done"].take();
    assert_whole(bridge::write(&opened), old.to_string().as_bytes());
    assert_eq!(done, opened.ledger.sortie);
    opened.check_again().unwrap();

    old["mark"] = serde_json::json!({"sorties_done": 1, "filmed_in_flight": ["t2"]});
    let flying = bridge::parse(old.to_string().as_bytes()).unwrap();
    assert_eq!(flying.ledger.filmed, ["t0", "t1", "t2"]);
    assert_eq!((flying.ledger.current, flying.in_flight.unwrap().len()), (["t3".into()].into(), 2));

    let again = bridge::parse(bridge::write(&opened).unwrap().as_bytes()).unwrap();
    assert_eq!(again, opened);
    let verdict = crate::check(&again.briefing.scenario().unwrap(), &again.plan);
    assert_eq!((verdict.violations, verdict.notes.len()), (Vec::new(), 1));
}

#[test]
fn version_2_of_both_progress_files_opens_whole() {
    let stored = include_bytes!("../../../tests/samples/v2/progress.json");
    assert_whole(progress::write(&progress::parse(stored).unwrap()), stored);
    let stored = include_bytes!("../../../tests/samples/v2/bridge.json");
    let opened = bridge::parse(stored).unwrap();
    assert_whole(bridge::write(&opened), stored);
    opened.check_again().unwrap();
}

#[test]
fn the_job_s_version_1_opens_whole_and_passes() {
    let stored = include_str!("../../../tests/samples/v1/job.json");
    let opened = job::parse(stored).unwrap();
    assert_whole(job::write(&opened), stored.as_bytes());
    let sample = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/samples/v1/scenario.yaml");
    let mut input = crate::read_input(sample).unwrap();
    opened.settings.apply_to(&mut input.site, &mut input.uav);
    input.crew = opened.crew.clone();
    assert_eq!(crate::check_job(&input.job_scenario().unwrap(), &opened).violations, [""; 0]);
}

#[test]
fn the_itinerary_s_version_1_opens_whole() {
    let stored = include_bytes!("../../../tests/samples/v1/itinerary.json");
    let opened = itinerary::parse(stored).unwrap();
    assert_whole(itinerary::write(&opened), stored);
    assert_eq!(opened.first_leg(Vec::new()).unwrap().ledger.remaining(), 2);
}

#[test]
fn a_program_that_serialises_a_plan_itself_gets_the_same_plan() {
    let sample = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/samples/v1/scenario.yaml");
    let scenario = crate::read_input(sample).unwrap().scenario().unwrap();
    let scenario = scenario.starting_from([9.0, 9.0, 9.0], 0.9, 1.0).unwrap();
    let options =
        crate::Options { iterations: Some(0), skip_unreachable: true, ..Default::default() };
    let made = crate::plan(&scenario, &options).unwrap().plan;
    assert_eq!(plan::parse(&serde_json::to_string(&made).unwrap()).unwrap(), made);
    assert_eq!(serde_json::from_str::<crate::Plan>(&plan::write(&made).unwrap()).unwrap(), made);
}
