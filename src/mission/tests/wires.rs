//! Plans among wires and rotors, judged by plain geometry.

use nalgebra::Point3;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256Plus;

use super::{flown_by, one, over, planned, violations};
use crate::{Autopilot, Plan, Scenario, Shot, Site, Target, Wire};

fn tower(id: &str, at: [f64; 2], height_m: f64) -> Target {
    Target { height_m: Some(height_m), line: Some("L".into()), ..Target::new(id, at, 5.0) }
}

/// A line from south to north at x = 200, and a target beyond it.
fn across_a_line() -> Site {
    let mut site = one(Target::new("beyond", [400.0, 100.0], 5.0));
    for (id, north_m) in [("A", -300.0), ("B", 0.0), ("C", 300.0)] {
        site.targets.push(tower(id, [200.0, north_m], 45.0));
    }
    site
}

/// Every metre of every sortie.
pub fn flown_points(plan: &Plan) -> Vec<Point3<f64>> {
    let mut points = Vec::new();
    for sortie in &plan.sorties {
        for leg in sortie.track().windows(2) {
            let [from, to] = [leg[0], leg[1]].map(Point3::from);
            let steps = (to - from).norm().ceil();
            points.extend((0..=steps as u32).map(|step| from.lerp(&to, f64::from(step) / steps)));
        }
    }
    points
}

fn only_beyond(site: &Site) -> (Scenario, Plan) {
    let scenario = Scenario::new(site, &flown_by(Autopilot::Px4)).unwrap();
    let scenario = scenario.with_only(|id| id == "beyond");
    let options = crate::Options { iterations: Some(10), threads: Some(1), ..Default::default() };
    let plan = crate::plan(&scenario, &options).unwrap().plan;
    (scenario, plan)
}

fn lowest_over_the_line_m(plan: &Plan) -> f64 {
    let near = flown_points(plan).into_iter().filter(|at| (at.x - 200.0).abs() < 15.0);
    near.map(|at| at.z).fold(f64::INFINITY, f64::min)
}

#[test]
fn a_leg_and_a_return_cross_above_declared_wires() {
    let site = across_a_line();
    let (scenario, plan) = only_beyond(&site);
    assert!((55.0..58.0).contains(&lowest_over_the_line_m(&plan)));
    assert_eq!(plan.sorties[0].return_height_m, Some(55.0));
    assert!(!plan.warnings.concat().contains("stand as on a line"));

    let mut undeclared = site.clone();
    undeclared.targets.iter_mut().for_each(|target| target.line = None);
    let (_, low) = only_beyond(&undeclared);
    assert_eq!(lowest_over_the_line_m(&low), 30.0);
    assert!(low.warnings.concat().contains(r#"below their tops: "B" and "C" in sortie 1"#));
    let found = violations(&scenario, low);
    assert!(found.contains(r#"margin of 10 m of the wires between "B" and "C""#), "{found}");
}

#[test]
fn a_wire_is_as_high_as_it_says_or_as_the_towers_that_it_passes() {
    let mut site = across_a_line();
    site.targets.iter_mut().for_each(|target| target.line = None);
    site.wires.push(Wire::new("feeder", vec![[203.0, -900.0], [203.0, 900.0]]));
    assert!((55.0..58.0).contains(&lowest_over_the_line_m(&only_beyond(&site).1)));
    site.wires[0].height_m = Some(70.0);
    assert!((80.0..83.0).contains(&lowest_over_the_line_m(&only_beyond(&site).1)));

    site.wires[0].height_m = None;
    site.targets.truncate(1);
    let (_, plan) = only_beyond(&site);
    assert!(lowest_over_the_line_m(&plan) >= 70.0);
    assert!(plan.warnings.concat().contains(r#"60 m high; give their height_m: "feeder""#));
}

#[test]
fn a_sequence_orders_a_line_and_a_doubtful_order_is_warned_of() {
    let mut site = across_a_line();
    site.targets.swap(2, 3);
    let warnings = |site: &Site| only_beyond(site).1.warnings.concat();
    assert!(warnings(&site).contains("doubles back"));
    for (target, sequence) in site.targets[1..].iter_mut().zip([1.0, 3.0, 2.0]) {
        target.sequence = Some(sequence);
    }
    assert!(!warnings(&site).contains("doubles back"));
    site.targets[2].sequence = None;
    let error = Scenario::new(&site, &flown_by(Autopilot::Px4)).unwrap_err().to_string();
    assert!(error.contains(r#"line "L": target "C" has no sequence"#), "{error}");
}

#[test]
fn a_span_crosses_a_valley_at_the_height_of_its_towers() {
    let valley = |at: crate::world::Point| 500.0 + 0.2 * at.y.abs();
    let mut site = over(one(Target::new("beyond", [400.0, 0.0], 5.0)), valley);
    site.targets.extend([tower("A", [200.0, -250.0], 30.0), tower("B", [200.0, 250.0], 30.0)]);
    assert!(lowest_over_the_line_m(&only_beyond(&site).1) >= 90.0);
}

#[test]
fn a_turbine_is_all_that_its_rotor_can_sweep() {
    for (shot, hub_height_m, height_m) in [
        (Shot::Hover, Some(120.0), None),
        (Shot::Look, None, Some(195.0)),
        (Shot::Orbit, Some(120.0), Some(195.0)),
    ] {
        let turbine = Target {
            hub_height_m,
            height_m,
            rotor_diameter_m: Some(150.0),
            altitude_m: Some(100.0),
            shot: Some(shot),
            ..Target::new("turbine", [300.0, 0.0], 5.0)
        };
        let mut site = one(turbine);
        site.targets.push(Target::new("beyond", [600.0, 0.0], 5.0));
        let (_, plan) = planned(&site, &flown_by(Autopilot::ArduPilot));
        let hub = Point3::new(300.0, 0.0, 120.0);
        let least_m = flown_points(&plan).iter().map(|at| (at - hub).norm()).fold(1e9, f64::min);
        assert!(plan.skipped.is_empty() && least_m >= 85.0 - 1e-6, "{shot}: {least_m}");
    }
}

#[test]
fn a_hover_beside_a_taller_structure_is_lifted_over_it() {
    let mut site = one(Target { height_m: Some(20.0), ..Target::new("low", [300.0, 0.0], 5.0) });
    site.targets.push(Target { height_m: Some(50.0), ..Target::new("tall", [313.0, 0.0], 5.0) });
    let (_, plan) = planned(&site, &flown_by(Autopilot::Px4));
    assert!(plan.skipped.is_empty() && plan.warnings.concat().contains(r#""low" by 30 m"#));
}

/// Two lines that may cross, over hills, with every kind of shot.
pub fn random_lines(seed: u64) -> Site {
    let mut random = Xoshiro256Plus::seed_from_u64(seed);
    let mut between = |low: f64, high: f64| random.random_range(low..high);
    let mut site = Site { max_height_m: Some(200.0), ..Site::local([0.0; 2], Vec::new()) };
    for line in ["north", "east"] {
        let (mut along_m, mut aside_m) = (between(-700.0, -400.0), between(120.0, 300.0));
        for number in 0..4 {
            let at = if line == "north" { [aside_m, along_m] } else { [along_m, aside_m] };
            let shots = [Shot::Hover, Shot::Look, Shot::Orbit, Shot::Photo];
            site.targets.push(Target {
                line: Some(line.into()),
                shot: Some(shots[between(0.0, 4.0) as usize]),
                altitude_m: (between(0.0, 1.0) < 0.4).then(|| between(25.0, 60.0)),
                levels: Some(between(1.0, 3.0) as u32),
                ..tower(&format!("{line} {number}"), at, between(20.0, 55.0))
            });
            along_m += between(150.0, 400.0);
            aside_m += between(-20.0, 80.0);
        }
    }
    let (size_m, phase) = (between(0.0, 35.0), between(0.0, 6.0));
    over(site, |at| 500.0 + size_m * (at.x / 170.0 + phase).sin() * (at.y / 230.0).cos())
}

#[test]
fn random_lines_over_hills_are_planned_clear_of_their_wires() {
    for seed in 0..12 {
        let autopilot = [Autopilot::Px4, Autopilot::ArduPilot, Autopilot::Dji][seed as usize % 3];
        let (scenario, plan) = planned(&random_lines(seed), &flown_by(autopilot));
        assert_eq!(plan.skipped, [], "seed {seed}");
        let points = flown_points(&plan);
        for span in &scenario.landscape.wires {
            let [first, last] = span.tops;
            for at in &points {
                let share = (at - first).xy().dot(&(last - first).xy());
                let share = share / (last - first).xy().norm_squared();
                let top = first.lerp(&last, share.clamp(0.0, 1.0));
                let room_m = ((at - top).xy().norm() - 5.0).max(at.z - top.z);
                assert!(room_m > 9.99, "seed {seed}: {at} is {room_m} m from {}", span.label);
            }
        }
    }
}
