//! The model against figures worked out by hand, and the solver's legs against the model.

use nalgebra::Point3;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256Plus;

use super::price::EnergyModel;
use super::{Navigator, Routing};
use crate::solver::{DEPOT, Node};
use crate::world::Path;
use crate::{Autopilot, Cancel, Scenario, Shape, Site, Target, Uav, Zone};

fn model(uav: Uav) -> EnergyModel {
    let uav = Uav { autopilot: uav.autopilot.or(Some(Autopilot::ArduPilot)), ..uav };
    EnergyModel::new(&Scenario::new(&Site::local([0.0; 2], Vec::new()), &uav).unwrap())
}

fn time_s(model: &EnergyModel, points: &[[f64; 3]]) -> f64 {
    let points: Vec<Point3<f64>> = points.iter().map(|&at| at.into()).collect();
    model.price_path(&Path::through(Point3::origin(), &points)).time_s
}

/// ArduPilot at 10 m/s has 2.5 m/s² and 1 m/s³, so it needs 6.5 s and 32.5 m to reach its speed.
#[test]
fn a_segment_takes_the_time_that_its_limits_allow() {
    let model = model(Uav::new(9000.0, 10.0));
    for (to, expected_s) in [
        ([1000.0, 0.0, 0.0], 106.5),
        ([65.0, 0.0, 0.0], 13.0),
        // It peaks at 7.5 m/s after 5.5 s.
        ([41.25, 0.0, 0.0], 11.0),
        // Four quarters of 1 s, each at the jerk limit.
        ([2.0, 0.0, 0.0], 4.0),
        ([0.0, 0.0, 30.0], 12.0 + 3.5),
        ([0.0, 0.0, -30.0], 20.0 + 2.5),
        // The slower of the two parts sets the time of a slope.
        ([1000.0, 0.0, 30.0], 106.5),
        ([10.0, 0.0, -30.0], 22.5),
        ([0.0; 3], 0.0),
    ] {
        assert!((time_s(&model, &[to]) - expected_s).abs() < 1e-9, "{to:?}");
    }
}

#[test]
fn a_turn_costs_more_the_sharper_it_is_and_never_more_than_a_stop() {
    let model = model(Uav::new(9000.0, 10.0));
    let lost_s = |degrees: f64| {
        let (sin, cos) = degrees.to_radians().sin_cos();
        time_s(&model, &[[500.0, 0.0, 0.0], [500.0 + 500.0 * cos, 500.0 * sin, 0.0]]) - 106.5
    };
    assert!(lost_s(0.0).abs() < 1e-9);
    assert!([30.0, 60.0, 90.0, 180.0].map(lost_s).is_sorted_by(|a, b| a < b));
    assert!((2.0..3.5).contains(&lost_s(90.0)) && lost_s(180.0) < 6.5);
}

#[test]
fn a_stated_loss_is_a_floor_and_zero_counts_nothing() {
    let timing = |stop_s, takeoff_landing_s| {
        let uav = Uav { stop_s, takeoff_landing_s, ..Uav::new(9000.0, 10.0) };
        let timing = crate::model::Aircraft::new(&uav).unwrap().timing;
        (timing.stop_s(10.0), timing.takeoff_landing_s())
    };
    assert_eq!(timing(Some(1.0), Some(1.0)), timing(None, None));
    assert_eq!(timing(Some(0.0), Some(0.0)), (0.0, 0.0));
    let (stop_s, ground_s) = timing(Some(60.0), Some(90.0));
    assert!((stop_s - 60.0).abs() + (ground_s - 90.0).abs() < 1e-9);
}

fn random_site(seed: u64) -> (Site, Uav) {
    let mut random = Xoshiro256Plus::seed_from_u64(seed);
    let span_m: f64 = [40.0, 200.0, 1000.0][seed as usize % 3];
    let mut anywhere = || [0, 1].map(|_| random.random_range(-span_m..span_m));
    let zones =
        (0..seed % 4 * 3).map(|_| anywhere()).filter(|[x, y]| x.hypot(*y) > 0.2 * span_m + 9.0);
    let zones = zones.map(|at| Zone::no_fly("", Shape::Circle(at, 0.2 * span_m))).collect();
    let target = |id: usize| Target {
        altitude_m: Some([8.0, 29.8, 30.0, 55.0][id % 4]),
        ..Target::new(id.to_string(), anywhere(), 5.0)
    };
    let site = Site::local([0.0; 2], (0..25).map(target).collect());
    let uav = Uav {
        hover_factor: Some([0.9, 1.0, 1.3][seed as usize / 3 % 3]),
        ..Uav::new(50_000.0, [4.0, 10.0, 17.0, 7.0][seed as usize / 2 % 4])
    };
    (Site { zones, margin_m: Some(3.0), wind_mps: seed as f64 % 4.0, ..site }, uav)
}

#[test]
fn with_no_autopilot_named_no_leg_is_quicker_than_on_either() {
    for seed in 0..24 {
        let (site, uav) = random_site(seed);
        let [neither, px4, ardupilot] = [None, Some(Autopilot::Px4), Some(Autopilot::ArduPilot)]
            .map(|autopilot| Scenario::new(&site, &Uav { autopilot, ..uav.clone() }).unwrap());
        let navigator = Navigator::new(&neither, &Cancel::default()).unwrap();
        for path in (1..25).filter_map(|place| navigator.path(place, place + 1)) {
            let time_s = |scenario: &Scenario| {
                let model = EnergyModel::new(scenario);
                let stay = model.price_shot(&scenario.visits[0], None) + model.price_landing(30.0);
                (model.price_path(&path) + stay).time_s
            };
            assert!(time_s(&neither) >= time_s(&px4).max(time_s(&ardupilot)), "seed {seed}");
        }
    }
}

/// This fails if a toll is ever more than a leg has to spare.
#[test]
fn the_solver_s_cost_of_a_route_is_the_plan_s() {
    for seed in 0..72 {
        let (site, mut uav) = random_site(seed);
        uav.autopilot = [None, Some(Autopilot::Px4), Some(Autopilot::Dji)][seed as usize / 9 % 3];
        let (scenario, cancel) = (Scenario::new(&site, &uav).unwrap(), Cancel::default());
        let navigator = Navigator::new(&scenario, &cancel).unwrap().into();
        let Routing { problem, places, .. } = Routing::new(&scenario, &navigator, &cancel).unwrap();
        let pairs = problem.targets().flat_map(|a| problem.targets().map(move |b| [a, b]));
        for route in pairs.filter(|[a, b]: &[Node; 2]| a != b) {
            let order = route.map(|node| places[node as usize]).to_vec();
            let plan = crate::mission::build_plan(&scenario, &navigator, &[order]);
            let (planned_m, seen_m) = (plan.sorties[0].cost_m, problem.usage(DEPOT, &route).cost);
            assert!((planned_m - seen_m).abs() < 1e-7, "seed {seed}: {seen_m} for {planned_m}");
        }
    }
}
