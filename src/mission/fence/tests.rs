use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256Plus;

use super::{Fence, SortieFence};
use crate::world::{Area, Outline, Point};
use crate::{Options, Plan, Scenario, Shape, Site, Target, Uav, Zone, plan};

fn planned(targets: &[[f64; 2]], zones: Vec<Zone>) -> (Scenario, Plan) {
    let targets = (0..).zip(targets).map(|(id, &at)| Target::new(format!("{id}"), at, 5.0));
    let site =
        Site { zones, origin: Some([47.4, 8.5]), ..Site::local([0.0; 2], targets.collect()) };
    let scenario = Scenario::new(&site, &Uav::new(30_000.0, 10.0)).unwrap();
    let options = Options { iterations: Some(50), skip_unreachable: true, ..Options::default() };
    let plan = plan(&scenario, &options).unwrap().plan;
    (scenario, plan)
}

fn as_areas(scenario: &Scenario, fence: &SortieFence) -> Vec<Area> {
    let local = |at: &[f64; 2]| scenario.frame.unwrap().to_local(*at);
    let area = |shape: &Fence| {
        let (stay_inside, outline) = match shape {
            Fence::Polygon { stay_inside, corners } => {
                (*stay_inside, Outline::polygon(vec![corners.iter().map(local).collect()]))
            }
            Fence::Circle { stay_inside, centre, radius_m } => {
                (*stay_inside, Outline::Circle { centre: local(centre), radius_m: *radius_m })
            }
        };
        Area { name: String::new(), stay_inside, outline }
    };
    fence.shapes.iter().map(area).collect()
}

fn forbids(areas: &[Area], point: Point) -> bool {
    areas.iter().any(|area| area.outline.contains(point) != area.stay_inside)
}

#[test]
fn a_detailed_fence_fits_forbids_all_that_the_zones_do_and_leaves_the_track_free() {
    for seed in 0..12 {
        let mut random = Xoshiro256Plus::seed_from_u64(seed);
        let mut blob = |[x, y]: [f64; 2], radius_m: f64| {
            let phase = random.random_range(0.0..6.0);
            let corner = |i| {
                let angle = f64::from(i) * std::f64::consts::TAU / 150.0;
                let wobble = 0.2 * (5.0 * angle + phase).sin() + random.random_range(0.0..0.05);
                let reach_m = radius_m * (1.0 + wobble);
                [x + reach_m * angle.cos(), y + reach_m * angle.sin()]
            };
            Shape::Polygon(vec![(0..150).map(corner).collect()])
        };
        let zones = vec![
            Zone::no_fly("", Shape::Circle([0.0, -150.0], 30.0)),
            Zone::no_fly("", blob([200.0, 0.0], 80.0)),
            Zone::no_fly("", blob([-100.0, 200.0], 80.0)),
            Zone::fence("", blob([0.0; 2], 650.0)),
        ];
        let (scenario, plan) = planned(&[[400.0, 0.0], [-200.0, 400.0], [0.0, -300.0]], zones);
        let fence = SortieFence::new(&scenario, &plan.sorties[0]);
        // PX4 holds 64 items.
        assert!((60..=64).contains(&fence.items().len()), "seed {seed}");
        assert!(fence.left_out.is_empty(), "seed {seed}");
        assert!(matches!(fence.shapes[3], Fence::Circle { .. }), "polygons come first");

        let areas = as_areas(&scenario, &fence);
        for _ in 0..3000 {
            let point = Point::from([0, 1].map(|_| random.random_range(-800.0..800.0)));
            assert!(forbids(&areas, point) || !forbids(&scenario.areas, point), "{point}");
        }
        for leg in plan.sorties[0].waypoints.windows(2) {
            let (from, to) = (leg[0].ground(), leg[1].ground());
            assert!(areas.iter().all(|area| area.clearance_m(from, to) > 4.99), "seed {seed}");
        }
    }
}

#[test]
fn far_zones_stay_out_and_near_ones_that_do_not_fit_are_named() {
    let circle = |name: String, at| Zone::no_fly(name, Shape::Circle(at, 2.0));
    let mut zones = vec![circle("far".into(), [0.0, 900.0]), circle("near".into(), [50.0, 60.0])];
    let (scenario, plan) = planned(&[[500.0, 0.0]], zones.clone());
    let fence = SortieFence::new(&scenario, &plan.sorties[0]);
    assert_eq!((fence.shapes.len(), fence.left_out.len(), plan.warnings.len()), (1, 0, 0));

    zones.extend((0..42).map(|i| circle(format!("c{i}"), [250.0, 70.0 + 3.0 * f64::from(i)])));
    let (scenario, plan) = planned(&[[500.0, 0.0]], zones);
    assert_eq!(SortieFence::new(&scenario, &plan.sorties[0]).shapes.len(), 42);
    assert!(plan.warnings[0].contains("leaves out no-fly zone \"c41\""), "{:?}", plan.warnings);
}
