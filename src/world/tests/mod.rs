mod properties;

use geographiclib_rs::{DirectGeodesic, Geodesic, InverseGeodesic};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256Plus;

use super::LocalFrame;
use crate::{Options, Plan, Scenario, Shape, Site, Target, Uav, Zone, check, plan};

#[test]
fn distances_on_a_20_km_site_agree_with_the_geodesic() {
    let (earth, mut random) = (Geodesic::wgs84(), Xoshiro256Plus::seed_from_u64(1));
    for origin in [[37.41, -6.0], [-16.8, 179.95], [80.0, 15.0], [89.95, 0.0], [0.0, 0.0]] {
        let frame = LocalFrame { origin };
        for _ in 0..200 {
            let [a, b]: [(f64, f64); 2] = [0, 1].map(|_| {
                earth.direct(
                    origin[0],
                    origin[1],
                    random.random_range(0.0..360.0),
                    random.random_range(0.0..28_000.0),
                )
            });
            let geodesic_m: f64 = earth.inverse(a.0, a.1, b.0, b.1);
            assert!(
                ((frame.to_local(a.into()) - frame.to_local(b.into())).norm() / geodesic_m - 1.0)
                    .abs()
                    < 1e-5
            );
            let [latitude, longitude] = frame.to_geographic(frame.to_local(a.into()));
            assert!(InverseGeodesic::<f64>::inverse(&earth, a.0, a.1, latitude, longitude) < 1e-3);
        }
    }
    // A degree of longitude on the equator, by the definition of WGS 84.
    assert!(
        (LocalFrame { origin: [0.0, 179.5] }.to_local([0.0, -179.5]).x - 111_319.491).abs() < 1e-3
    );
}

fn square(x: f64, y: f64, half_m: f64) -> Vec<[f64; 2]> {
    vec![
        [x - half_m, y - half_m],
        [x + half_m, y - half_m],
        [x + half_m, y + half_m],
        [x - half_m, y + half_m],
    ]
}

fn planned(site: &Site, uav: &Uav) -> Plan {
    let options = Options {
        iterations: Some(300),
        threads: Some(1),
        skip_unreachable: true,
        ..Options::default()
    };
    let outcome = plan(&Scenario::new(site, uav).unwrap(), &options).unwrap();
    assert!(
        (outcome.improvements.last().unwrap().cost_m - outcome.plan.total_cost_m).abs() < 1e-3,
        "the search saw another cost"
    );
    outcome.plan
}

fn site(targets: &[[f64; 2]], zones: Vec<Zone>, margin_m: f64) -> Site {
    let targets = targets
        .iter()
        .enumerate()
        .map(|(index, &position)| Target::new(index.to_string(), position, 0.0));
    Site { zones, margin_m: Some(margin_m), ..Site::local([0.0, 0.0], targets.collect()) }
}

#[test]
fn a_detour_is_as_long_as_geometry_says_and_the_straight_way_fails_the_check() {
    let uav = Uav::ideal(1e4, 10.0);
    let around_square_m = 2.0 * 400.0_f64.hypot(100.0) + 200.0;
    let around_circle_m =
        2.0 * (500.0_f64.powi(2) - 100.0_f64.powi(2)).sqrt() + 200.0 * 0.2_f64.asin();
    for (shape, way_m) in [
        (Shape::Polygon(vec![square(500.0, 0.0, 100.0)]), around_square_m),
        (Shape::Circle([500.0, 0.0], 100.0), around_circle_m),
    ] {
        let site = site(&[[1000.0, 0.0]], vec![Zone::no_fly("z", shape)], 0.0);
        let detoured = planned(&site, &uav);
        assert!(
            (0.0..1.0).contains(&(detoured.total_cost_m / 2.0 - way_m)),
            "{} against {way_m}",
            detoured.total_cost_m / 2.0
        );

        let violations = |site: &Site, plan| {
            check(&Scenario::new(site, &uav).unwrap(), plan).violations.join(";")
        };
        let straight = planned(&Site { zones: Vec::new(), ..site.clone() }, &uav);
        assert!(violations(&site, &straight).contains("enters no-fly zone \"z\""));
        assert!(
            violations(&Site { margin_m: Some(5.0), ..site }, &detoured)
                .contains("under the margin of 5 m")
        );
    }
}

#[test]
fn a_part_of_a_zone_that_has_no_width_is_kept_clear_of() {
    let spike =
        vec![[500.0, 200.0], [500.0, -200.0], [500.0, 200.0], [550.0, 250.0], [450.0, 250.0]];
    let site = site(&[[1000.0, 0.0]], vec![Zone::no_fly("z", Shape::Polygon(vec![spike]))], 10.0);
    let cost_m = planned(&site, &Uav::ideal(1e4, 10.0)).total_cost_m;
    assert!((cost_m - 4.0 * 500.0_f64.hypot(210.0)).abs() < 10.0, "{cost_m}");
}

#[test]
fn each_unreachable_target_has_its_reason() {
    let zones = vec![
        Zone::no_fly(
            "ring",
            Shape::Polygon(vec![square(500.0, 0.0, 100.0), square(500.0, 0.0, 50.0)]),
        ),
        Zone::no_fly("mast", Shape::Circle([0.0, 500.0], 100.0)),
        Zone::fence("field", Shape::Circle([0.0, 0.0], 3000.0)),
    ];
    let targets = [
        [500.0, 0.0],
        [420.0, 0.0],
        [395.0, 0.0],
        [3100.0, 0.0],
        [-2900.0, 0.0],
        [389.99, 0.0],
        [110.01, 500.0],
    ];
    let plan = planned(&site(&targets, zones, 10.0), &Uav::ideal(5000.0, 10.0));
    assert_eq!(plan.skipped.len(), 5, "{:?}", plan.skipped);
    for (skipped, words) in plan.skipped.iter().zip([
        "cut off",
        "inside no-fly zone \"ring\"",
        "within the margin",
        "outside fence",
        "out of range",
    ]) {
        assert!(skipped.reason.contains(words), "{skipped}");
    }
}

/// Planning ends with the checker, whose geometry is its own.
#[test]
fn plans_among_random_zones_pass_the_checker() {
    let mut filmed = 0;
    for seed in 0..60 {
        let mut random = Xoshiro256Plus::seed_from_u64(seed);
        let mut star = |centre: [f64; 2], radius_m: f64, least: f64| {
            let corners = random.random_range(5..12);
            let corner = |step: i32| {
                let (angle, reach_m) = (
                    f64::from(step) * std::f64::consts::TAU / f64::from(corners),
                    radius_m * random.random_range(least..1.0),
                );
                [centre[0] + reach_m * angle.cos(), centre[1] + reach_m * angle.sin()]
            };
            (0..corners).map(corner).collect::<Vec<_>>()
        };
        let mut zones = Vec::new();
        for (index, centre) in [star([0.0; 2], 900.0, 0.45), star([0.0; 2], 700.0, 0.6)]
            .concat()
            .into_iter()
            .enumerate()
        {
            let mut outside = star(centre, 250.0, 0.3);
            // Some cross themselves.
            outside.swap(0, if index % 7 == 6 { 2 } else { 0 });
            let shape = if index % 3 == 0 {
                Shape::Circle(centre, 120.0)
            } else {
                Shape::Polygon(
                    vec![outside, star(centre, 25.0, 0.9)]
                        [..1 + usize::from(index % 2 == 1 && index % 7 != 6)]
                        .to_vec(),
                )
            };
            zones.push(Zone::no_fly("", shape));
        }
        zones.extend(
            (seed % 2 == 0)
                .then(|| Zone::fence("", Shape::Polygon(vec![star([0.0; 2], 1500.0, 0.5)]))),
        );
        let targets: Vec<[f64; 2]> =
            (0..40).map(|_| [0, 1].map(|_| random.random_range(-1000.0..1000.0))).collect();
        let mut site = site(&targets, zones, [0.0, 3.0, 10.0, 40.0][seed as usize / 2 % 4]);
        (site.wind_mps, site.origin) = (seed as f64 % 7.0, Some([50.0, 8.0]));
        site.targets
            .iter_mut()
            .for_each(|target| target.altitude_m = Some(random.random_range(10.0..60.0)));
        let uav = Uav {
            max_mission_items: Some(if seed % 3 == 0 { 45 } else { 500 }),
            ..Uav::new(12_000.0, 10.0)
        };
        filmed += planned(&site, &uav)
            .sorties
            .iter()
            .map(|sortie| sortie.target_ids.len())
            .sum::<usize>();
    }
    assert!(filmed > 1000, "{filmed}");
}

fn heights_and_lengths(plan: &Plan) -> Vec<(f64, f64, f64)> {
    let legs = plan.sorties[0].waypoints.windows(2);
    let ground_m = |leg: &[crate::Waypoint]| (leg[1].ground() - leg[0].ground()).norm().round();
    legs.map(|leg| (leg[0].position[2], leg[1].position[2], ground_m(leg))).collect()
}

#[test]
fn low_targets_are_joined_at_the_transit_height_unless_they_are_close() {
    let mut site = site(&[[100.0, 0.0], [1800.0, 0.0], [1800.0, 20.0]], Vec::new(), 10.0);
    site.targets.iter_mut().for_each(|target| target.altitude_m = Some(8.0));
    let plan = planned(&site, &Uav::new(20_000.0, 10.0));
    let legs = heights_and_lengths(&plan);
    let low: Vec<_> = legs.iter().filter(|leg| leg.0.min(leg.1) < 30.0 && leg.2 > 0.0).collect();
    assert_eq!(low, [&(8.0, 8.0, 20.0)]);
    assert_eq!(legs.iter().filter(|&&leg| leg == (8.0, 30.0, 0.0)).count(), 2);
    assert!(plan.warnings[0].starts_with("low flight: 3 of the targets"), "{:?}", plan.warnings);
}

#[test]
fn a_detour_has_a_few_level_turns_with_room_to_cut_them() {
    let wall = vec![[200.0, -150.0], [206.0, -150.0], [206.0, 150.0], [200.0, 150.0]];
    for (shape, most_turns) in
        [(Shape::Polygon(vec![wall]), 1), (Shape::Circle([200.0, 0.0], 150.0), 3)]
    {
        let mut site = site(&[[400.0, 0.0]], vec![Zone::no_fly("", shape)], 10.0);
        site.targets[0].altitude_m = Some(50.0);
        let plan = planned(&site, &Uav::new(20_000.0, 10.0));
        let waypoints = &plan.sorties[0].waypoints;
        let turns: Vec<_> = waypoints[1..].iter().take_while(|it| it.target_id.is_none()).collect();
        assert!((1..=most_turns).contains(&turns.len()), "{turns:?}");
        let zone = &Scenario::new(&site, &Uav::new(20_000.0, 10.0)).unwrap().areas[0];
        for turn in &turns {
            assert_eq!((turn.position[2], turn.hold_s), (turns[0].position[2], 0.0));
            assert!(zone.clearance_m(turn.ground(), turn.ground()) > 12.5);
        }
    }
}

#[test]
fn a_turn_with_no_room_to_cut_it_is_a_stop() {
    // A corridor 3 m wide beyond the margins, with a bend in it.
    let corridor =
        [[-9.0, -6.5], [106.5, -6.5], [106.5, 109.0], [93.5, 109.0], [93.5, 6.5], [-9.0, 6.5]];
    let fence = Zone::fence("", Shape::Polygon(vec![corridor.to_vec()]));
    let plan = planned(&site(&[[100.0, 100.0]], vec![fence], 5.5), &Uav::new(20_000.0, 10.0));
    assert!(plan.sorties[0].waypoints.iter().any(|it| it.target_id.is_none() && it.hold_s > 0.0));
}

#[test]
fn both_searches_find_ways_as_short_as_trying_every_corner_does() {
    use super::obstacles::Obstacles;
    use super::roadmap::Roadmap;
    use super::{Area, Outline, Point};

    let mut detours = 0;
    for seed in 0..12 {
        let mut random = Xoshiro256Plus::seed_from_u64(seed);
        let mut anywhere = || Point::from([0, 1].map(|_| random.random_range(-300.0..300.0)));
        let triangle = |_| {
            let tip = anywhere();
            let ring = vec![tip, tip + anywhere().coords / 2.0, tip + anywhere().coords / 4.0];
            Area { name: String::new(), stay_inside: false, outline: Outline::polygon(vec![ring]) }
        };
        let areas: Vec<Area> = (0..9).map(triangle).collect();
        let obstacles = Obstacles::new(&areas, 2.0, [[-300.0; 2].into(), [300.0; 2].into()]);
        let roadmap = Roadmap::new(&obstacles, |_| true, &|| false).unwrap();
        let ends: Vec<Point> =
            (0..12).map(|_| anywhere()).filter(|&it| obstacles.is_free(it)).collect();
        let corners = obstacles.corners().iter().map(|corner| corner.waypoint);
        let points: Vec<Point> =
            [ends[0]].into_iter().chain(corners).chain(ends[1..].to_vec()).collect();
        // Bellman and Ford's method, over every pair that sees each other.
        let pairs = (0..points.len()).flat_map(|a| (0..points.len()).map(move |b| (a, b)));
        let links: Vec<_> =
            pairs.filter(|&(a, b)| obstacles.is_clear(points[a], points[b])).collect();
        let mut least_m = vec![f64::INFINITY; points.len()];
        least_m[0] = 0.0;
        for &(a, b) in links.iter().cycle().take(30 * links.len()) {
            least_m[b] = least_m[b].min(least_m[a] + (points[a] - points[b]).norm());
        }
        let home = roadmap.ways_home(&obstacles, ends[0]);
        for (&end, &least_m) in ends[1..].iter().zip(&least_m[points.len() + 1 - ends.len()..]) {
            if obstacles.is_clear(end, ends[0]) {
                continue;
            }
            detours += 1;
            for way in
                [roadmap.way(&obstacles, end, ends[0]), roadmap.way_home(&obstacles, &home, end)]
            {
                let length_m = way.map_or(f64::INFINITY, |way| {
                    let way = [vec![end], way, vec![ends[0]]].concat();
                    way.windows(2).map(|leg| (leg[1] - leg[0]).norm()).sum()
                });
                assert!(
                    length_m == least_m || (length_m - least_m).abs() < 0.05,
                    "seed {seed}: {length_m} for {least_m}"
                );
            }
        }
    }
    assert!(detours > 40, "{detours}");
}
