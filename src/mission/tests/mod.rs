//! Plans over made-up landscapes: the planner must satisfy the checker, and the checker must be able to fail.

mod wires;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256Plus;

use super::check;
use super::items::Mission;
use crate::model::Terrain;
use crate::world::{Point, Surface};
use crate::{
    Altitude, Autopilot, Options, Plan, Scenario, Shape, Shot, Site, Target, Uav, WaypointKind,
    Zone, plan,
};

const ORIGIN: [f64; 2] = [46.0, 8.0];

pub fn over(site: Site, height_m: impl Fn(Point) -> f64) -> Site {
    let surface = Some(Surface::of(ORIGIN, 2000.0, 25.0, height_m).into());
    Site {
        origin: Some(ORIGIN),
        terrain: Terrain { files: vec!["made up".into()], surface },
        ..site
    }
}

fn ridge(at: Point) -> f64 {
    500.0 + 150.0 * (-((at.x - 400.0) / 150.0).powi(2)).exp()
}

pub fn planned(site: &Site, uav: &Uav) -> (Scenario, Plan) {
    let scenario = Scenario::new(site, uav).unwrap();
    let options = Options {
        iterations: Some(300),
        threads: Some(1),
        skip_unreachable: true,
        ..Options::default()
    };
    let plan = plan(&scenario, &options).unwrap().plan;
    (scenario, plan)
}

pub fn one(target: Target) -> Site {
    Site { origin: Some(ORIGIN), ..Site::local([0.0; 2], vec![target]) }
}

fn roomy() -> Uav {
    Uav::new(30_000.0, 10.0)
}

pub fn flown_by(autopilot: Autopilot) -> Uav {
    Uav { autopilot: Some(autopilot), ..roomy() }
}

pub fn violations(scenario: &Scenario, plan: Plan) -> String {
    check(scenario, &plan.without_figures()).violations.join("\n")
}

fn random_site(seed: u64) -> Site {
    let mut random = Xoshiro256Plus::seed_from_u64(seed);
    let mut between = |low: f64, high: f64| random.random_range(low..high);
    let mut targets = Vec::new();
    for id in 0..25 {
        let mut target = Target::new(
            id.to_string(),
            [between(-600.0, 600.0), between(-600.0, 600.0)],
            between(0.0, 60.0),
        );
        target.shot = Some([Shot::Hover, Shot::Look, Shot::Orbit, Shot::Photo][id % 4]);
        target.height_m = Some(between(-30.0, 70.0).max(0.0));
        target.width_m = Some(between(0.0, 40.0));
        target.altitude_m = (id % 3 == 0).then_some(between(3.0, 100.0));
        target.bearing_deg = (id % 5 == 0).then_some(between(0.0, 360.0));
        (target.standoff_m, target.sides) = (Some(between(5.0, 60.0)), Some(1 + id as u32 % 7));
        targets.push(target);
    }
    let mut zones = Vec::new();
    for (floor_m, ceiling_m) in [(None, None), (None, None), (Some(80.0), None), (None, Some(35.0))]
    {
        let centre = [between(150.0, 500.0), between(-500.0, 500.0)];
        let zone = Zone::no_fly("zone", Shape::Circle(centre, between(20.0, 120.0)));
        zones.push(Zone {
            floor: floor_m.map(Altitude::AboveGround),
            ceiling: ceiling_m.map(Altitude::AboveGround),
            ..zone
        });
    }
    targets.retain(|it| it.position[0].hypot(it.position[1]) > 50.0);
    let (margin_m, size_m, length_m) =
        (Some(between(-3.0, 15.0).max(0.0)), between(0.0, 120.0), between(120.0, 400.0));
    let site = Site {
        zones,
        margin_m,
        origin: Some(ORIGIN),
        wind_mps: between(0.0, 5.0),
        ..Site::local([0.0; 2], targets)
    };
    let hills =
        |at: Point| 900.0 + size_m * (at.x / length_m).sin() * (at.y / length_m + 1.0).cos();
    if seed.is_multiple_of(3) { site } else { over(site, hills) }
}

#[test]
fn plans_over_random_landscapes_pass_the_checker_and_fit_the_autopilot() {
    let (mut served, mut asked) = (0, 0);
    for seed in 0..if std::env::var_os("SORTIE_SOAK").is_some() { 3000 } else { 60 } {
        println!("seed {seed}");
        let autopilot =
            [None, Some(Autopilot::Px4), Some(Autopilot::ArduPilot), Some(Autopilot::Dji)]
                [seed as usize % 4];
        let (site, uav) = (
            random_site(seed),
            Uav { autopilot, max_mission_items: Some(90), ..Uav::new(14_000.0, 10.0) },
        );
        let (scenario, plan) = planned(&site, &uav);
        (served, asked) =
            (served + site.targets.len() - plan.skipped.len(), asked + site.targets.len());
        for sortie in plan.sorties.iter().filter(|_| autopilot != Some(Autopilot::Dji)) {
            let mission = Mission::new(&scenario, sortie).unwrap();
            assert_eq!(sortie.ways_home.is_empty(), autopilot != Some(Autopilot::ArduPilot));
            assert!(mission.items.len() < 90 && mission.takes.len() == sortie.filmed().count());
        }
    }
    assert!(served * 10 > asked * 9, "{served} of {asked}");
}

#[test]
fn a_ridge_is_crossed_with_few_waypoints_and_a_flat_plan_fails_over_it() {
    let flat = one(Target::new("beyond", [800.0, 0.0], 5.0));
    let (scenario, plan) = planned(&over(flat.clone(), ridge), &flown_by(Autopilot::ArduPilot));
    let sortie = &plan.sorties[0];
    assert!(sortie.waypoints.len() <= 14, "{}", sortie.waypoints.len());
    assert!((170.0..180.0).contains(&sortie.return_height_m.unwrap()));
    assert!(
        violations(&scenario, planned(&flat, &roomy()).1).contains("under the clearance of 20 m")
    );

    let mut hopeful = plan.clone();
    hopeful.sorties[0].return_height_m = Some(160.0);
    assert!(violations(&scenario, hopeful).contains("a Return at its return_height_m of 160 m"));
    let mut high = plan;
    high.sorties[0].waypoints[1].position[2] += 200.0;
    assert!(violations(&scenario, high).contains("over the greatest height of 120 m"));
}

/// The least and the greatest height over the ground, at 10 m/s level, 3 m/s up and 1.5 m/s down.
fn flown_apart_m(plan: &Plan, ground_m: impl Fn(Point) -> f64) -> [f64; 2] {
    let mut range_m = [f64::MAX, f64::MIN];
    for leg in plan.sorties[0].waypoints.windows(2) {
        let (from, to) = (leg[0].ground(), leg[1].ground());
        let (length_m, rise_m) = ((to - from).norm(), leg[1].position[2] - leg[0].position[2]);
        for flown_m in (0..length_m as u32).map(f64::from) {
            let height_m = leg[0].position[2] + rise_m.clamp(-0.15 * flown_m, 0.3 * flown_m);
            let below_m = ground_m(from.lerp(&to, flown_m / length_m)) - ground_m(Point::origin());
            range_m = [range_m[0].min(height_m - below_m), range_m[1].max(height_m - below_m)];
        }
    }
    range_m
}

#[test]
fn a_slope_is_clear_with_its_parts_flown_apart_unless_the_autopilot_follows_the_line() {
    let gentle = |at: Point| 500.0 + 0.1 * at.x;
    let steep = |at: Point| 500.0 + 0.6 * (at.x - 100.0).clamp(0.0, 400.0);
    for ground in [gentle, steep] {
        let site = over(one(Target::new("up", [1500.0, 0.0], 5.0)), ground);
        let (scenario, plan) = planned(&site, &flown_by(Autopilot::Px4));
        let [lowest_m, highest_m] = flown_apart_m(&plan, ground);
        assert!(lowest_m >= 20.0 && highest_m <= 120.0, "{lowest_m} {highest_m}");

        let trusted = Uav { follows_slopes: Some(true), ..flown_by(Autopilot::Px4) };
        let (_, along_lines) = planned(&site, &trusted);
        let [lowest_m, highest_m] = flown_apart_m(&along_lines, ground);
        assert!(lowest_m < 20.0 || highest_m > 120.0, "{lowest_m} {highest_m}");
        let found = violations(&scenario, along_lines);
        assert!(found.contains("level and vertical parts apart"));
        assert!(
            lowest_m > 0.0 || found.contains("m under the ground"),
            "the worst is told: {found}"
        );
    }
}

#[test]
fn the_order_keeps_to_each_side_of_a_ridge() {
    let targets = (0..12)
        .map(|i| Target::new(i.to_string(), [[330.0, 470.0][i % 2], 250.0 * (i / 2) as f64], 5.0));
    let flat = Site {
        origin: Some(ORIGIN),
        altitude_m: Some(40.0),
        ..Site::local([0.0; 2], targets.collect())
    };
    let wall = |at: Point| 500.0 + 60.0 * (-((at.x - 400.0) / 30.0).powi(2)).exp();
    // From the far end of a line of such pairs, zigzagging home is hardly longer on flat ground.
    let (_, plan) = planned(&over(flat, wall), &roomy());
    let sides: Vec<usize> =
        plan.sorties[0].target_ids.iter().map(|id| id.parse::<usize>().unwrap() % 2).collect();
    assert!(sides.windows(2).filter(|pair| pair[0] != pair[1]).count() <= 2, "{sides:?}");
}

#[test]
fn a_void_is_flown_round_and_a_target_in_one_is_named_with_its_place() {
    let holed =
        |at: Point| if (at - Point::new(400.0, 0.0)).norm() < 60.0 { f64::NAN } else { 500.0 };
    let targets =
        vec![Target::new("beyond", [800.0, 0.0], 5.0), Target::new("in it", [400.0, 0.0], 5.0)];
    let (scenario, plan) = planned(&over(Site::local([0.0; 2], targets.clone()), holed), &roomy());
    assert_eq!(plan.sorties[0].target_ids, ["beyond"]);
    assert!(
        plan.skipped[0]
            .reason
            .contains("no height at or beside latitude 46.00000, longitude 8.00516")
    );
    assert!(plan.warnings.iter().any(|it| it.contains("ground of unknown height")));
    assert!(
        violations(&scenario, planned(&one(targets[0].clone()), &roomy()).1)
            .contains("unknown height")
    );
}

#[test]
fn a_structure_is_passed_at_the_margin_and_a_hover_is_raised_above_it() {
    let mut site = one(Target::new("beyond", [400.0, 0.0], 5.0));
    site.targets.push(Target::new("mast", [200.0, 0.0], 5.0));
    let (_, careless) = planned(&site, &roomy());
    site.targets[1].height_m = Some(90.0);
    let (scenario, plan) = planned(&site, &roomy());
    assert!(
        violations(&scenario, careless)
            .contains("within the margin of 10 m of the structure at \"mast\"")
    );
    assert!(
        plan.sorties[0]
            .filmed()
            .any(|(waypoint, id)| id == "mast" && waypoint.position[2] == 100.0)
    );
    // A warning about pictures ranks last.
    assert!(plan.warnings.last().unwrap().contains("higher than asked"));
    // It still stands when it has been filmed.
    let rest = scenario.with_only(|id| id == "beyond");
    assert!(
        violations(&rest, planned(&one(site.targets[0].clone()), &roomy()).1).contains("\"mast\"")
    );
}

#[test]
fn a_leg_goes_round_what_is_much_dearer_to_go_over() {
    let highest_m = |site: &Site| {
        let (scenario, plan) = planned(site, &roomy());
        let way = plan.sorties[0].waypoints.iter().map(|waypoint| waypoint.position[2]);
        assert_eq!((scenario.target_count(), plan.sorties.len()), (site.targets.len(), 1));
        way.fold(0.0, f64::max)
    };
    let hill =
        |at: Point| 500.0 + 200.0 * (-((at - Point::new(400.0, 0.0)).norm() / 90.0).powi(2)).exp();
    assert!(highest_m(&over(one(Target::new("beyond", [800.0, 0.0], 5.0)), hill)) < 100.0);

    // The shorter way round the zone leads over the turbine.
    let mut site = one(Target::new("beyond", [300.0, 0.0], 5.0));
    let corners = vec![[130.0, -70.0], [170.0, -70.0], [170.0, 60.0], [130.0, 60.0]];
    site.zones.push(Zone::no_fly("farm", Shape::Polygon(vec![corners])));
    site.targets.push(Target {
        shot: Some(Shot::Look),
        altitude_m: Some(30.0),
        height_m: Some(150.0),
        width_m: Some(50.0),
        subject_altitude_m: Some(30.0),
        standoff_m: Some(45.0),
        bearing_deg: Some(270.0),
        ..Target::new("turbine", [150.0, 85.0], 5.0)
    });
    assert_eq!(highest_m(&site), 30.0);
}

#[test]
fn a_zone_with_heights_is_passed_below_or_above_or_else_round() {
    use Altitude::{AboveGround, AboveSea};
    // The floor, the ceiling, the depot's elevation; whether it goes round, and how high.
    for (floor, ceiling, elevation_m, goes_round, highest_m) in [
        (Some(AboveGround(50.0)), None, None, false, 30.0),
        (Some(AboveGround(35.0)), None, None, true, 30.0),
        (None, Some(AboveGround(15.0)), None, false, 30.0),
        (None, Some(AboveGround(30.0)), None, false, 41.0),
        (None, Some(AboveGround(120.0)), None, true, 30.0),
        (Some(AboveSea(600.0)), None, Some(500.0), false, 30.0),
        (Some(AboveSea(600.0)), None, Some(580.0), true, 30.0),
        (Some(AboveSea(600.0)), None, None, true, 30.0),
    ] {
        let zone =
            Zone { floor, ceiling, ..Zone::no_fly("zone", Shape::Circle([200.0, 0.0], 50.0)) };
        let free = one(Target::new("beyond", [400.0, 0.0], 5.0));
        let (scenario, plan) =
            planned(&Site { zones: vec![zone], elevation_m, ..free.clone() }, &roomy());
        let most = |axis: usize| {
            plan.sorties[0].waypoints.iter().map(|it| it.position[axis].abs()).fold(0.0, f64::max)
        };
        assert_eq!((most(1) > 50.0, most(2)), (goes_round, highest_m), "{floor:?} {ceiling:?}");
        assert_eq!(
            scenario.areas.is_empty(),
            !goes_round,
            "only a zone that is flown round is fenced"
        );
        let straight_fails = !violations(&scenario, planned(&free, &roomy()).1).is_empty();
        assert_eq!(straight_fails, goes_round || highest_m > 30.0);
    }
}

#[test]
fn an_open_side_suits_the_route_and_a_blocked_one_is_shifted() {
    let look = |id: &str, at| Target { shot: Some(Shot::Look), ..Target::new(id, at, 5.0) };
    let mut site = one(look("corner", [600.0, 0.0]));
    site.targets.push(Target::new("far", [600.0, 900.0], 5.0));
    let viewpoint = |site: &Site| {
        let (_, plan) = planned(site, &roomy());
        (
            plan.sorties[0].filmed().find(|it| it.1 == "corner").unwrap().0.position,
            plan.warnings.concat(),
        )
    };
    let ([x, y, _], warnings) = viewpoint(&site);
    assert!(x < 590.0 && y > 10.0 && !warnings.contains("shifted"), "it cuts the corner: {x} {y}");
    site.targets[0].bearing_deg = Some(90.0);
    assert!((viewpoint(&site).0[0] - 625.0).abs() < 1e-6);
    site.zones.push(Zone::no_fly("shed", Shape::Circle([630.0, 0.0], 3.0)));
    assert!(
        viewpoint(&site)
            .1
            .contains("shifted to keep clear of zones, ground or structures: \"corner\"")
    );
    site.zones.push(Zone::no_fly("yard", Shape::Circle([600.0, 0.0], 60.0)));
    assert!(
        planned(&site, &roomy()).1.skipped[0]
            .reason
            .contains("look shot has no room, even when shifted: it is inside")
    );
}

#[test]
fn the_checker_finds_a_shot_that_is_not_as_asked() {
    type Damage = fn(&mut Vec<crate::Waypoint>);
    let cases: [(Shot, Damage, &str); 6] = [
        (Shot::Look, |all| all[1].look_at = Some([0.0; 3]), "does not have the camera aimed"),
        (Shot::Look, |all| all[1].position[0] -= 50.0, "about its standoff"),
        (Shot::Orbit, |all| drop(all.drain(3..6)), "from all round"),
        (
            Shot::Orbit,
            |all| all.iter_mut().for_each(|it| it.speed_mps = it.speed_mps.map(|_| 9.0)),
            "s of its 60 s",
        ),
        (Shot::Photo, |all| all[2].kind = WaypointKind::Transit, "its whole photo shot"),
        (Shot::Photo, |all| all[2].position = all[1].position, "from all round"),
    ];
    for (shot, damage, fault) in cases {
        let (scenario, mut plan) = planned(
            &Site { shot: Some(shot), ..one(Target::new("a", [300.0, 0.0], 60.0)) },
            &roomy(),
        );
        assert_eq!(plan.sorties[0].record_s.round() > 59.0, shot != Shot::Photo);
        damage(&mut plan.sorties[0].waypoints);
        let found = violations(&scenario, plan);
        assert!(found.contains(fault), "{found}");
    }
}
