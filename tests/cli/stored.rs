//! Files that a release stored. They are never edited: a new format version gets a new folder.
//! The progress files' tests are in `src/formats/stored/tests.rs`.

use sortie_planner::{WaypointKind, check, read_input, read_plan, read_uav};

use crate::support::*;

const V1: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/samples/v1");

#[test]
fn a_version_1_scenario_and_its_plan_open_whole() {
    let input = read_input(format!("{V1}/scenario.yaml")).unwrap();
    let site = &input.site;
    assert_eq!((site.origin, site.depot), (Some([47.4, 8.5]), Some([5.0, -3.0])));
    assert_eq!(
        (site.altitude_m, site.margin_m, site.wind_mps, site.wind_from_deg),
        (Some(12.0), Some(4.0), 3.0, 250.0)
    );
    assert_eq!(
        site.targets.iter().map(|target| target.record_s.unwrap()).collect::<Vec<_>>(),
        [6.0, 8.0, 6.0, 6.0]
    );
    assert_eq!(site.zones.iter().map(|zone| zone.stay_inside).collect::<Vec<_>>(), [false, true]);

    let path = format!("{V1}/plan.json");
    let plan = read_plan(&path).unwrap();
    assert_eq!((plan.sorties.len(), plan.skipped[0].target_id.as_str()), (2, "roof"));
    assert_eq!(plan.sorties[0].waypoints.last().unwrap().kind, WaypointKind::BatterySwap);
    assert_eq!(check(&input.scenario().unwrap(), &plan).violations, [""; 0]);
    let stored: serde_json::Value = serde_json::from_slice(&std::fs::read(&path).unwrap()).unwrap();
    assert_eq!(serde_json::to_value(&plan).unwrap(), stored);
}

#[test]
fn a_version_1_aircraft_opens_whole() {
    let path = format!("{V1}/uav.yaml");
    let read = serde_json::to_value(read_uav(&path).unwrap()).unwrap();
    for (key, value) in std::fs::read_to_string(&path)
        .unwrap()
        .lines()
        .skip(3)
        .filter_map(|line| line.split_once(": "))
    {
        assert_eq!(read[key].as_f64(), Some(value.parse().unwrap()), "{key}");
    }
    assert_eq!(read["name"], "Surveyor");
}

#[test]
fn a_later_version_is_named_as_that() {
    let later = std::fs::read_to_string(format!("{V1}/plan.json"))
        .unwrap()
        .replace("version\":1", "version\":2");
    Folder::new()
        .write("plan.json", later)
        .run("check", format!("{V1}/scenario.yaml"), "plan.json")
        .fails(2, &["format_version is 2"]);
}
