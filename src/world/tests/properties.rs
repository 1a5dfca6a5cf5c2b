//! Geometry on generated shapes. A failure is shrunk to a small case.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::world::obstacles::Obstacles;
use crate::world::{Area, LocalFrame, Outline, Point};
use crate::{ErrorKind, Options, Scenario, Shape, Site, Target, Uav, Zone, plan};

/// On a coarse grid, so that corners coincide and edges overlap.
fn place() -> impl Strategy<Value = [f64; 2]> {
    [-12..12, -12..12].prop_map(|steps| steps.map(|step: i32| 25.0 * f64::from(step)))
}

/// Polygons may cross themselves, and have parts without a width.
fn shape() -> impl Strategy<Value = Shape> {
    prop_oneof![
        (place(), 1.0..120.0).prop_map(|(centre, radius_m)| Shape::Circle(centre, radius_m)),
        vec(place(), 3..7).prop_map(|ring| Shape::Polygon(vec![ring])),
    ]
}

fn area(shape: &Shape) -> Area {
    let outline = match shape {
        &Shape::Circle(centre, radius_m) => Outline::Circle { centre: centre.into(), radius_m },
        Shape::Polygon(rings) => {
            Outline::polygon(vec![rings[0].iter().map(|&at| at.into()).collect()])
        }
    };
    Area { name: String::new(), stay_inside: false, outline }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 400,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_local_plane_is_undone_exactly(
        origin in (-89.0..89.0, -180.0..180.0),
        at in [-5e4..5e4, -5e4..5e4],
    ) {
        let (frame, at) = (LocalFrame { origin: origin.into() }, Point::from(at));
        prop_assert!((frame.to_local(frame.to_geographic(at)) - at).norm() < 1e-3);
    }

    #[test]
    fn what_is_free_keeps_the_margin_and_little_else_is_forbidden(
        shape in shape(),
        margin_m in 0.5..40.0,
        ends in [place(), place()],
    ) {
        let (areas, [from, to]) = ([area(&shape)], ends.map(Point::from));
        let obstacles = Obstacles::new(&areas, margin_m, [[-400.0; 2].into(), [400.0; 2].into()]);
        let clearance_m = areas[0].clearance_m(from, to);
        if obstacles.is_free(from) && obstacles.is_clear(from, to) {
            prop_assert!(clearance_m >= margin_m, "{clearance_m}");
        } else {
            prop_assert!(clearance_m < margin_m + 2.0, "{clearance_m}");
        }
    }

    #[test]
    fn no_zones_make_the_checker_refuse_the_planner(
        shapes in vec(shape(), 1..4),
        targets in vec(place(), 1..4),
        margin_m in 0.0..20.0,
    ) {
        let targets = targets.into_iter().zip(0..).map(|(at, id)| Target::new(format!("{id}"), at, 1.0));
        let zones = shapes.into_iter().map(|shape| Zone::no_fly("", shape)).collect();
        let site = Site { zones, margin_m: Some(margin_m), ..Site::local([-450.0; 2], targets.collect()) };
        let options = Options { iterations: Some(5), threads: Some(1), skip_unreachable: true, ..Options::default() };
        let planned = Scenario::new(&site, &Uav::new(2e4, 10.0)).and_then(|scenario| plan(&scenario, &options));
        if let Err(error) = planned {
            prop_assert_eq!(error.kind(), ErrorKind::InvalidSite, "{}", error);
        }
    }
}
