//! The Rust API. Most of this is checked by compiling.

use std::path::PathBuf;

use sortie_planner::*;

#[test]
fn the_example_runs() {
    crate::example::main().unwrap();
}

#[test]
fn every_function_and_field_keeps_its_type() -> Result<()> {
    let _: fn(PathBuf) -> Result<Input> = read_input;
    let _: fn(PathBuf) -> Result<Plan> = read_plan;
    let _: fn(PathBuf) -> Result<Uav> = read_uav;
    let _: fn(PathBuf) -> Result<(Coordinates, Vec<Zone>)> = read_zones;
    let _: fn(&Scenario, &Outcome, PathBuf) -> Result<Vec<String>> = write_outputs;
    let _: fn(Scenario, [f64; 3], f64, f64) -> Result<Scenario> = Scenario::starting_from;
    let _: fn(&Scenario) -> Vec<String> = Scenario::warnings;

    let mut target = Target::new("a", [300.0, 400.0], 10.0);
    (target.altitude_m, target.record_s, target.service_m) = (None, Some(20.0), None);
    let mut site = Site::local([0.0, 0.0], vec![target]);
    (site.coordinates, site.origin, site.depot) = (Coordinates::Local, None, Some([0.0, 0.0]));
    (site.altitude_m, site.margin_m, site.round_legs) = (Some(30.0), Some(5.0), false);
    site.zones.push(Zone::fence("field", Shape::Circle([0.0, 0.0], 900.0)));
    let mut uav = Uav::new(5000.0, 10.0);
    (uav.name, uav.flight_time_min, uav.max_mission_items) = (Some("a".into()), None, Some(99));
    [uav.storage_s, uav.card_gb, uav.video_mbps, uav.hover_factor, uav.climb_factor] = [None; 5];
    [uav.max_airspeed_mps, uav.max_wind_mps, uav.drag_speed_mps] = [None; 3];
    [uav.reserve, uav.climb_speed_mps, uav.descent_speed_mps] = [Some(0.0); 3];
    [uav.stop_s, uav.takeoff_landing_s] = [Some(0.0); 2];
    let mut input = Input::default();
    (input.site, input.uav, input.notes) = (site, uav, Vec::<String>::new());
    let scenario = input.scenario()?;
    assert_eq!(scenario.target_count(), 1);

    let mut options = Options::default();
    (options.algorithm, options.objective) = (Algorithm::GtsClassic, Objective::Batteries);
    (options.time_limit_s, options.iterations, options.threads) = (None, Some(9_u64), Some(1));
    (options.seed, options.initial, options.skip_unreachable) = (1_u64, None, false);
    (options.classic, options.cancel) = (ClassicOptions::default(), Cancel::default());
    let ClassicOptions { cte, tenure_factor, storage_weight, .. } = options.classic;
    assert_eq!([cte, tenure_factor, storage_weight], [0.5; 3]);
    let mut seen = Vec::new();
    let Outcome { plan, stop_reason, iterations, elapsed_s, improvements, .. } =
        plan_with_progress(&scenario, &options, |&improvement| seen.push(improvement))?;
    let _: (StopReason, u64, f64) = (stop_reason, iterations, elapsed_s);
    assert_eq!(seen, improvements);
    let Improvement { elapsed_s: _, cost_m, sorties, subproblem, iteration, .. } = seen[0];
    assert_eq!((cost_m, sorties, subproblem, iteration), (1200.0, 1, 0, 0));

    let Verdict { total_cost_m, sortie_costs_m, violations, .. } = check(&scenario, &plan);
    assert_eq!((total_cost_m, sortie_costs_m, violations), (1200.0, vec![1200.0], Vec::new()));
    let _: (u32, usize, &[Skipped]) =
        (plan.format_version, plan.sorties_lower_bound, &plan.skipped);
    let Sortie { cost_m, record_s, duration_s, battery_used, storage_used, .. } = plan.sorties[0];
    assert_eq!(
        [cost_m, record_s, duration_s, battery_used, storage_used],
        [1200.0, 20.0, 120.0, 0.24, 0.0]
    );
    let Waypoint { kind, ref target_id, position, hold_s, latitude, longitude, .. } =
        plan.sorties[0].waypoints[1];
    assert_eq!((kind, target_id.as_deref()), (WaypointKind::Record, Some("a")));
    assert_eq!((position, hold_s, latitude, longitude), ([300.0, 400.0, 30.0], 20.0, None, None));

    let text = serde_json::to_string(&(&input.site, &input.uav, &plan)).unwrap();
    assert_eq!((input.site, input.uav, plan), serde_json::from_str(&text).unwrap());
    Ok(())
}

#[test]
fn every_fault_keeps_its_kind() {
    let kind = |change: fn(&mut Site, &mut Uav, &mut Options)| {
        let mut site = Site::local([0.0, 0.0], vec![Target::new("a", [300.0, 0.0], 10.0)]);
        let (mut uav, mut options) = (Uav::new(5000.0, 10.0), Options::default());
        change(&mut site, &mut uav, &mut options);
        Scenario::new(&site, &uav).and_then(|it| plan(&it, &options)).unwrap_err().kind()
    };
    assert_eq!(kind(|site, _, _| site.depot = None), ErrorKind::InvalidSite);
    assert_eq!(kind(|site, _, _| site.targets[0].record_s = None), ErrorKind::InvalidSite);
    assert_eq!(kind(|site, _, _| site.targets.extend_from_within(..)), ErrorKind::DuplicateId);
    assert_eq!(kind(|_, uav, _| uav.endurance_m = None), ErrorKind::InvalidUav);
    assert_eq!(kind(|_, _, options| options.threads = Some(0)), ErrorKind::InvalidOptions);
    assert_eq!(kind(|_, uav, _| uav.endurance_m = Some(100.0)), ErrorKind::Unreachable);
    assert_eq!(
        kind(|site, _, _| site.zones.push(Zone::no_fly("z", Shape::Circle([0.0; 2], 9.0)))),
        ErrorKind::Unreachable
    );
    assert_eq!(kind(|site, _, _| site.wind_mps = 30.0), ErrorKind::TooWindy);
    assert_eq!(read_input("no such file").unwrap_err().kind(), ErrorKind::File);
}

#[test]
fn what_the_second_release_added_keeps_its_type() -> Result<()> {
    let _: fn(PathBuf, &ReadOptions) -> Result<Input> = read_input_with;
    let mut reading = ReadOptions::default();
    (reading.crs, reading.columns) = (None::<String>, Vec::<String>::new());

    let mut target = Target::new("a", [37.41, -6.1], 10.0);
    (target.shot, target.sides) = (Some(Shot::Look), None::<u32>);
    [target.height_m, target.width_m, target.standoff_m, target.bearing_deg] = [Some(20.0); 4];
    let mut site = Site::geographic([37.408, -6.1], vec![target]);
    [site.clearance_m, site.max_height_m, site.elevation_m, site.standoff_m] = [None::<f64>; 4];
    (site.shot, site.sides, site.terrain) = (Some(Shot::Hover), Some(4_u32), Terrain::default());
    let mut zone = Zone::no_fly("approach", Shape::Circle([37.409, -6.1], 50.0));
    (zone.floor, zone.ceiling) =
        (Some(Altitude::AboveGround(100.0)), Some(Altitude::AboveSea(900.0)));
    site.zones.push(zone);
    read_terrain(&mut site, &[concat!(env!("CARGO_MANIFEST_DIR"), "/tests/samples/terrain.asc")])?;
    assert!(!site.terrain.is_empty());
    let mut uav = Uav::new(5000.0, 10.0);
    (uav.autopilot, uav.dji_model) = (Some(Autopilot::ArduPilot), None::<String>);
    [uav.acceleration_mps2, uav.jerk_mps3] = [Some(1.0); 2];
    assert_eq!(["px4".parse(), "dji".parse()], [Ok(Autopilot::Px4), Ok(Autopilot::Dji)]);
    assert_eq!(["orbit".parse(), "photo".parse()], [Ok(Shot::Orbit), Ok(Shot::Photo)]);

    let scenario = Scenario::new(&site, &uav)?;
    let plan = plan(&scenario, &Options::default())?.plan;
    let _: (&[String], Vec<String>) = (&plan.warnings, check(&scenario, &plan).notes);
    assert!(plan.sorties[0].return_height_m.is_some_and(|height_m: f64| height_m >= 30.0));
    let is_aimed = |waypoint: &&Waypoint| waypoint.look_at.is_some();
    let Waypoint { kind, look_at, speed_mps, .. } =
        *plan.sorties[0].waypoints.iter().find(is_aimed).unwrap();
    let _: (Option<[f64; 3]>, Option<f64>) = (look_at, speed_mps);
    assert!(![WaypointKind::Orbit, WaypointKind::Photo].contains(&kind));
    Ok(())
}
