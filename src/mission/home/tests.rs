//! Ways home and straight Returns on small sites whose answers are known.

use super::{Finding, StraightReturns, Trouble};
use crate::mission::items::Mission;
use crate::mission::parameters::parameters;
use crate::mission::tests::{flown_by, one, over, planned, violations};
use crate::model::mavlink::command;
use crate::world::Point;
use crate::{Altitude, Autopilot, Plan, Scenario, Shape, Shot, Site, Target, Uav, Zone};

/// A row of pylons that begins behind a zone.
fn row(shot: Shot) -> Site {
    let pylon = |number: u32| Target {
        height_m: Some(40.0),
        ..Target::new(number.to_string(), [600.0, 300.0 * f64::from(number)], 90.0)
    };
    let zones = vec![Zone::no_fly("farm", Shape::Circle([300.0, 0.0], 60.0))];
    Site { targets: (0..6).map(pylon).collect(), zones, shot: Some(shot), ..one(pylon(0)) }
}

fn value(scenario: &Scenario, plan: &Plan, autopilot: Autopilot, name: &str) -> f64 {
    let list = parameters(scenario, &plan.sorties, autopilot);
    list.iter().find(|parameter| parameter.name == name).unwrap().value
}

fn troubles(scenario: &Scenario, plan: &Plan) -> Vec<Trouble> {
    let returns = StraightReturns::new(scenario);
    let findings = plan.sorties.iter().flat_map(|sortie| returns.findings(sortie));
    findings.map(|finding| finding.trouble).collect()
}

#[test]
fn ways_home_leave_the_track_where_there_is_room_and_share_it_where_there_is_not() {
    let longest_m = |max_mission_items| {
        let uav = Uav { max_mission_items, ..flown_by(Autopilot::ArduPilot) };
        let (scenario, plan) = planned(&row(Shot::Hover), &uav);
        let (sortie, mut longest_m) = (&plan.sorties[0], 0.0_f64);
        let items = Mission::new(&scenario, sortie).unwrap().items;
        let marks = items.iter().filter(|item| item.command == command::RETURN_PATH_START);
        assert_eq!((plan.sorties.len(), marks.count()), (1, sortie.ways_home.len()));
        assert!(items.len() < scenario.aircraft.max_mission_items as usize);
        assert_eq!(value(&scenario, &plan, Autopilot::ArduPilot, "BATT_FS_LOW_ACT"), 6.0);
        for way in &sortie.ways_home {
            let legs_m =
                way.waypoints.windows(2).map(|leg| (leg[1].ground() - leg[0].ground()).norm());
            longest_m = longest_m.max(legs_m.sum());
        }
        longest_m
    };
    // The farthest pylon is 1,616 m away.
    let (roomy_m, tight_m) = (longest_m(None), longest_m(Some(64)));
    assert!(roomy_m < 1700.0 && tight_m > 1900.0, "{roomy_m} {tight_m}");
}

#[test]
fn a_way_that_leaves_an_orbit_soon_sets_the_cruise_speed_again() {
    let (scenario, plan) = planned(&row(Shot::Orbit), &flown_by(Autopilot::ArduPilot));
    let mission = Mission::new(&scenario, &plan.sorties[0]).unwrap();
    let rings: Vec<_> = mission.takes.iter().flat_map(|take| &take.track).collect();
    let mut left = 0;
    for index in mission.flown_count..mission.items.len() - 2 {
        let is_way = mission.items[index - 1].command != command::LAND
            && mission.items[index].params[0] == 1.0
            && mission.items[index + 1].command == command::WAYPOINT;
        let [from, to] = [index, index + 1].map(|item| mission.places[item]);
        let is_led_in = mission.items[index + 2].command == command::RETURN_PATH_START;
        if is_way && !is_led_in && rings.contains(&&from) && !rings.contains(&&to) {
            let reset = mission.items[index..]
                .iter()
                .position(|item| item.command == command::CHANGE_SPEED);
            assert!((mission.places[index + reset.unwrap()] - from).norm() < 70.0, "item {index}");
            left += 1;
        }
    }
    assert!(left >= 6, "{left}");
}

#[test]
fn the_checker_refuses_ways_home_that_are_spoilt() {
    type Spoil = fn(&mut Plan);
    let cases: [(Spoil, &str); 4] = [
        (|plan| drop(plan.sorties[0].ways_home.remove(0)), "no way home covers the leg"),
        (|plan| drop(plan.sorties[0].ways_home[0].waypoints.pop()), "landing there"),
        (|plan| plan.sorties[0].ways_home[0].waypoints[1].position = [300.0, 0.0, 30.0], "enters"),
        (
            |plan| {
                plan.sorties[0].ways_home[0].waypoints.iter_mut().for_each(|at| at.hold_s = 900.0)
            },
            "of battery",
        ),
    ];
    for (spoil, fault) in cases {
        let (scenario, mut plan) = planned(&row(Shot::Photo), &flown_by(Autopilot::ArduPilot));
        spoil(&mut plan);
        let found = violations(&scenario, plan);
        assert!(found.contains(fault), "{fault}: {found}");
    }
}

#[test]
fn px4_flies_on_where_the_way_back_would_outlast_the_battery() {
    // One long hold far out, and then many short ones beside the depot.
    let mut site = one(Target::new("far", [2500.0, 0.0], 200.0));
    site.zones.push(Zone::no_fly("shed", Shape::Circle([0.0, -300.0], 10.0)));
    site.targets.push(Target::new("aside", [1200.0, 900.0], 1.0));
    site.targets
        .extend((0..12).map(|i| Target::new(i.to_string(), [20.0 * f64::from(i), 60.0], 1.0)));
    let uav = Uav { endurance_m: Some(12_500.0), ..flown_by(Autopilot::Px4) };
    let scenario = Scenario::new(&site, &uav).unwrap();
    let navigator = crate::energy::Navigator::new(&scenario, &crate::Cancel::default()).unwrap();
    let plan = crate::mission::build_plan(&scenario, &navigator, &[(1..=14).collect()]);
    let mission = Mission::new(&scenario, &plan.sorties[0]).unwrap();
    let turns_back = |take: usize| 2 * mission.takes[take].start_item < mission.flown_count;
    assert!(turns_back(0) && !turns_back(2) && !mission.is_cramped);
    assert_eq!(mission.items[mission.takes[2].start_item].command, command::VIDEO_START);
    assert_eq!(value(&scenario, &plan, Autopilot::Px4, "RTL_TYPE"), 4.0);
}

#[test]
fn a_mission_without_ways_home_flies_on_only_if_a_straight_return_is_unsafe() {
    let unnamed = Uav::new(30_000.0, 10.0);
    let (scenario, plan) = planned(&row(Shot::Hover), &unnamed);
    assert_eq!(value(&scenario, &plan, Autopilot::ArduPilot, "FS_OPTIONS"), 27.0);
    assert!(plan.warnings.concat().contains("names no autopilot"));
    let (scenario, plan) = planned(&Site { zones: Vec::new(), ..row(Shot::Hover) }, &unnamed);
    assert_eq!(value(&scenario, &plan, Autopilot::ArduPilot, "BATT_FS_LOW_ACT"), 2.0);
    assert!(!plan.warnings.concat().contains("Return"));
}

#[test]
fn the_stretches_are_where_sampling_finds_the_straight_way_home_blocked() {
    let wall = vec![vec![[-150.0, 80.0], [120.0, 80.0], [120.0, 86.0], [-150.0, 86.0]]];
    let zones = vec![
        Zone::no_fly("wall", Shape::Polygon(wall)),
        Zone::no_fly("tank", Shape::Circle([-140.0, -70.0], 40.0)),
    ];
    let places = [("n", [20.0, 110.0]), ("e", [200.0, -20.0]), ("w", [-230.0, -115.0])];
    let targets = places.map(|(id, at)| Target::new(id, at, 5.0)).into();
    let site = Site { zones, origin: Some([37.0, -6.0]), ..Site::local([0.0; 2], targets) };
    let (scenario, plan) = planned(&site, &Uav::new(9000.0, 10.0));
    let mut sampled_m = 0.0;
    for leg in plan.sorties[0].waypoints.windows(2) {
        let (from, step) = (leg[0].ground(), (leg[1].ground() - leg[0].ground()) / 1000.0);
        let is_blocked = |i: &i32| {
            let at = from + step * f64::from(*i);
            scenario.areas.iter().any(|area| area.clearance_m(at, scenario.depot) == 0.0)
        };
        sampled_m += step.norm() * (0..1000).filter(is_blocked).count() as f64;
    }
    let stretches = StraightReturns::new(&scenario).findings(&plan.sorties[0]);
    let found_m: f64 = stretches.iter().map(Finding::length_m).sum();
    assert!(sampled_m > 200.0 && (found_m - sampled_m).abs() < 1.5, "{found_m} {sampled_m}");
    let mut within: Vec<_> =
        stretches.iter().flat_map(|stretch| stretch.target_ids.clone()).collect();
    within.sort();
    assert_eq!(within, ["n", "w"]);
    assert!(plan.warnings[0].contains("a straight Return would cross a zone"));
}

#[test]
fn a_return_into_a_floor_is_found_from_the_middle_of_a_leg_and_from_above() {
    let approach = Zone {
        floor: Some(Altitude::AboveGround(60.0)),
        ..Zone::no_fly("approach", Shape::Circle([0.0, 500.0], 50.0))
    };
    let mut site =
        one(Target { height_m: Some(80.0), ..Target::new("stack", [-400.0, 700.0], 5.0) });
    site.targets.push(Target::new("east", [400.0, 700.0], 5.0));
    site.zones.push(approach);
    let (scenario, plan) = planned(&site, &flown_by(Autopilot::Dji));
    let label = "no-fly zone \"approach\"";
    assert_eq!(troubles(&scenario, &plan), [Trouble::TooHighFor(vec![label.into()], 30.0)]);
    assert!(plan.warnings.concat().contains("up to 30 m too high for no-fly zone \"approach\""));

    // Its own Return height is 30 m, and it keeps the 100 m that it is at.
    site.targets =
        vec![Target { altitude_m: Some(100.0), ..Target::new("high", [0.0, 900.0], 5.0) }];
    let (scenario, plan) = planned(&site, &flown_by(Autopilot::Dji));
    assert!(troubles(&scenario, &plan).contains(&Trouble::TooHighFor(vec![label.into()], 40.0)));
}

#[test]
fn a_return_that_is_too_high_or_too_dear_is_told_with_its_figure() {
    let hill = |at: Point| 500.0 + 0.5 * (at.x - 200.0).clamp(0.0, 600.0);
    let site = over(one(Target::new("top", [900.0, 0.0], 5.0)), hill);
    let needed_m = planned(&site, &flown_by(Autopilot::Dji)).1.total_cost_m;
    let uav = Uav { endurance_m: Some(needed_m / 0.74), ..flown_by(Autopilot::Dji) };
    let (scenario, plan) = planned(&site, &uav);
    let over_m = plan.sorties[0].return_height_m.unwrap().max(330.0) - 120.0;
    let found = troubles(&scenario, &plan);
    assert!(found.contains(&Trouble::OverGreatestHeight(over_m)), "{found:?}");
    assert!(
        found.iter().any(|trouble| matches!(trouble, Trouble::Unaffordable(0.1..))),
        "{found:?}"
    );
}
