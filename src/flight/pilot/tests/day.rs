//! What happens on a real day: each event alone, and all of them mixed.

use nalgebra::Vector3;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256Plus;

use super::world::*;
use crate::flight::EventKind;
use crate::flight::pilot::{Command, Ending};
use crate::sim::Quirks;
use crate::{Shape, Zone};

fn cruising(seed: u64) -> World {
    let mut world = World::new(seed);
    while world.aircraft.position.xy().coords.norm() < 150.0
        || world.pilot.phase_name() != "in_transit"
    {
        world.step();
    }
    world
}

fn add_zone(world: &mut World, name: &str, centre: [f64; 2], radius_m: f64) {
    world.site.zones.push(Zone::no_fly(name, Shape::Circle(centre, radius_m)));
    world.publish();
}

fn lift_zones(world: &mut World) {
    world.site.zones.truncate(2);
    world.publish();
}

#[test]
fn a_restart_during_a_pilot_s_check_hop_leaves_the_motors_alone() {
    let mut world = World::new(1);
    world.run_until("waiting_for_swap");
    (world.aircraft.position.z, world.quirks.pilot_mps) = (16.0, Some(Vector3::zeros()));
    world.step();
    world.restart();
    for _ in 0..300 {
        world.step();
        assert_eq!(world.command, Command::default());
    }
    assert!(world.has_said("must stand on the depot"));
}

#[test]
fn awkward_heights_and_gauges_cost_no_target() {
    let plain = Quirks::default();
    for quirks in [
        Quirks { ground_reads_m: 0.6, ..plain },
        Quirks { height_drift_m: 2.1, ..plain },
        Quirks { height_drift_m: -2.1, ..plain },
        Quirks { gauge_sag: 0.12, ..plain },
        Quirks { fresh_shortfall: 0.15, ..plain },
        Quirks { gauge_stale_s: 30.0, ..plain },
    ] {
        for seed in 0..4 {
            println!("seed {seed}: {quirks:?}");
            let mut world = World::new(seed);
            world.quirks = quirks;
            world.finish_whole();
            assert!(world.pilot.guard.gauge.drain() < 1.2);
            let filmed_between = world.events.split(|it| it.kind == EventKind::Takeoff).skip(1);
            let empty =
                filmed_between.filter(|it| it.iter().all(|it| it.kind != EventKind::Filmed));
            assert!(empty.count() <= 1, "sorties that filmed nothing");
        }
    }
}

#[test]
fn a_low_battery_makes_it_wait_and_say_so() {
    let mut world = World::new(0);
    (world.quirks.fresh_shortfall, world.battery.fraction) = (0.8, 0.2);
    world.run_for(600.0);
    assert!(world.has_said("does not cover the next target") && world.pilot.ending().is_none());
    assert_eq!((world.count(EventKind::Takeoff), world.count(EventKind::Skipped)), (0, 0));
    world.quirks.fresh_shortfall = 0.0;
    world.finish_whole();
}

#[test]
fn batteries_that_are_all_too_weak_end_it_with_targets_left() {
    let mut world = World::new(0);
    world.drain = 2.2;
    world.finish_safely();
    assert!(matches!(world.pilot.ending(), Some(Ending::TargetsLeft(_))));
    assert!(world.pilot.progress.ledger.remaining() > 0 && world.count(EventKind::Filmed) > 0);
}

#[test]
fn it_leaves_a_zone_that_covers_it_and_gets_home_past_one_at_the_depot() {
    for seed in 0..10 {
        let mut world = cruising(seed);
        let at = world.aircraft.position;
        add_zone(&mut world, "over it", [at.x + 5.0, at.y], 60.0);
        add_zone(&mut world, "at the depot", [0.0, -12.0], 10.0);
        world.run_until("waiting_for_swap");
        world.run_for(100.0);
        assert!(
            world.count(EventKind::Takeoff) == 1 && world.has_said("no sortie can leave the depot")
        );
        lift_zones(&mut world);
        world.finish_whole();
    }
}

#[test]
fn with_the_depot_covered_it_waits_beside_it_and_lands_there_in_the_end() {
    for lifts in [true, false] {
        let mut world = cruising(2);
        add_zone(&mut world, "on the depot", [5.0, 0.0], 30.0);
        world.run_until("holding");
        if lifts {
            lift_zones(&mut world);
            world.finish_whole();
        } else {
            world.run_until("on_ground");
            assert_eq!(world.pilot.ending(), Some(&Ending::ForcedLanding));
            assert!(
                world.battery.fraction > LIMITS.critical
                    && world.log.landings[0].from_depot_m < 45.0
            );
        }
    }
}

#[test]
fn a_zone_outside_the_box_of_the_targets_counts() {
    let mut world = cruising(3);
    let halfway = world.aircraft.position.xy() / 2.0;
    world.site.targets = vec![crate::Target::new("near", [1.0, 1.0], 3.0)];
    add_zone(&mut world, "between", halfway.into(), 25.0);
    world.finish_whole();
}

#[test]
fn in_too_much_wind_it_comes_home_and_waits() {
    let mut world = cruising(4);
    let calm_mps = std::mem::replace(&mut world.site.wind_mps, 10.5);
    world.publish();
    world.run_for(600.0);
    assert_eq!((world.count(EventKind::Takeoff), world.log.landings.len()), (1, 1));
    world.site.wind_mps = calm_mps;
    world.publish();
    world.finish_whole();
}

#[test]
fn a_wrong_frame_stops_it_near_where_it_was() {
    for frame_error_deg in [60.0, 90.0, 180.0] {
        let mut world = World::new(5);
        world.quirks.frame_error_deg = frame_error_deg;
        world.run_until("holding");
        world.run_for(30.0);
        assert!(
            world.aircraft.position.xy().coords.norm() < 25.0 && world.has_said("check the frames")
        );
        world.quirks.frame_error_deg = 0.0;
        assert!(world.pilot.resume());
        world.finish_whole();
    }
}

#[test]
fn an_aircraft_that_is_not_armed_is_not_told_to_climb_for_ever() {
    let mut world = World::new(6);
    world.quirks.is_disarmed = true;
    world.run_until("waiting_for_swap");
    assert!(
        world.now_s < 15.0 && world.has_said("is it armed") && world.command.motors == Some(false)
    );
    world.quirks.is_disarmed = false;
    world.finish_whole();
    assert_eq!(world.pilot.progress.ledger.sortie as usize, world.log.landings.len());
}

#[test]
fn after_a_hand_back_behind_a_zone_it_finds_a_new_way() {
    let mut world = World::new(6);
    world.site.targets = vec![crate::Target::new("east", [100.0, 0.0], 3.0)];
    world.site.zones = vec![Zone::no_fly("barn", Shape::Circle([50.0, 45.0], 25.0))];
    world.publish();
    world.run_until("in_transit");
    for (velocity, duration_s) in
        [([0.0, 5.0, 0.0], 18.0), ([5.0, 0.0, 0.0], 6.0), ([0.0; 3], 12.0)]
    {
        world.quirks.pilot_mps = Some(velocity.into());
        world.run_for(duration_s);
    }
    world.quirks.pilot_mps = None;
    world.finish_whole();
    assert!(world.has_said("does not follow"));
}

#[test]
fn a_pause_holds_until_resume_or_until_the_battery_calls() {
    for resumes in [true, false] {
        let mut world = cruising(7);
        assert!(world.pilot.pause() && !world.pilot.pause());
        world.run_for(20.0);
        assert!(world.aircraft.velocity.norm() < 0.2 && world.pilot.phase_name() == "holding");
        assert!(!resumes || world.pilot.resume());
        world.finish_whole();
        assert_eq!(world.has_said("the pause ends"), !resumes);
    }
}

#[test]
fn a_lifted_zone_and_a_moved_target_reopen_targets() {
    let mut world = World::new(8);
    let first = world.pilot.progress.ledger.open().next().unwrap().clone();
    let place =
        |world: &World, id: &str| world.site.targets.iter().position(|it| it.id == id).unwrap();
    let covered = world.site.targets[place(&world, &first)].position;
    add_zone(&mut world, "crane", covered, 8.0);
    world.has_planner = false;
    while world.pilot.progress.ledger.skipped.iter().all(|it| it.target_id != first)
        || world.count(EventKind::Filmed) == 0
    {
        world.step();
    }
    let moved = place(&world, &world.pilot.progress.ledger.filmed[0]);
    world.site.targets[moved].position = [12.0, 0.0];
    world.log.visits.retain(|it| it.target_id != world.site.targets[moved].id);
    lift_zones(&mut world);
    world.finish_whole();
    assert_eq!(
        (world.times_filmed(&first), world.times_filmed(&world.site.targets[moved].id)),
        (1, 1)
    );
}

#[test]
fn a_failed_replan_is_tried_again() {
    let mut world = cruising(9);
    world.has_planner = false;
    world.publish();
    world.run_for(4.0);
    world.has_planner = true;
    world.run_for(10.0);
    assert!(world.has_said("asking again") && world.count(EventKind::Replanned) > 0);
}

#[test]
fn a_cut_recording_counts_against_the_storage_however_it_is_cut() {
    let cuts: [fn(&mut World); 3] = [
        |world| _ = world.pilot.pause(),
        World::restart,
        |world| {
            world.site.targets.iter_mut().for_each(|target| target.position[0] += 5.0);
            world.publish();
        },
    ];
    for cut in cuts {
        let mut world = World::new(2);
        world.run_until("recording");
        world.run_for(2.0);
        cut(&mut world);
        assert!(world.pilot.progress.ledger.storage_used_s > 1.9);
    }
}

#[test]
fn a_take_off_that_is_paused_just_off_the_pad_keeps_its_motors() {
    let mut world = World::new(1);
    while world.aircraft.position.z < 0.02 {
        world.step();
    }
    world.pilot.pause();
    world.run_for(12.0);
    assert_eq!(world.count(EventKind::Landed), 0);
    world.pilot.resume();
    world.finish_whole();
}

fn disturb(world: &mut World, random: &mut Xoshiro256Plus) {
    let (at, lasts_s) = (world.aircraft.position, random.random_range(2.0..15.0));
    match random.random_range(0..9) {
        0 => world.restart(),
        1 => {
            let centre = [at.x, at.y].map(|it| it + random.random_range(-80.0..80.0));
            add_zone(world, "passing", centre, random.random_range(10.0..50.0));
            world.run_for(2.0 * lasts_s);
            lift_zones(world);
        }
        2 => {
            let calm_mps = std::mem::replace(&mut world.site.wind_mps, 10.2);
            world.publish();
            world.run_for(lasts_s);
            world.site.wind_mps = calm_mps;
            world.publish();
        }
        3 => {
            world.pilot.pause();
            world.run_for(lasts_s);
            world.pilot.resume();
        }
        // A pilot who takes over flies well clear of the zones and the ground.
        4 if at.z > 10.0
            && world
                .pilot
                .course
                .scenario
                .areas
                .iter()
                .all(|it| it.clearance_m(at.xy(), at.xy()) > 90.0) =>
        {
            world.was_pushed = true;
            world.quirks.pilot_mps = Some(Vector3::new(random.random_range(-3.0..3.0), 3.0, 0.0));
            world.run_for(lasts_s.min(8.0));
            world.quirks.pilot_mps = None;
        }
        5 if at.z == 0.0 && !world.pilot.is_flying() => {
            world.quirks.is_disarmed = true;
            world.run_for(lasts_s + 10.0);
            world.quirks.is_disarmed = false;
        }
        6 => {
            let id = format!("new {}", world.site.targets.len());
            let place = [0, 1].map(|_| random.random_range(-90.0..90.0));
            world
                .site
                .targets
                .extend(world.pilot.ending().is_none().then(|| crate::Target::new(id, place, 5.0)));
            world.publish();
        }
        7 => world.has_planner = !world.has_planner,
        _ => {
            world.has_battery = false;
            world.run_for(lasts_s);
            world.has_battery = true;
        }
    }
}

/// `SORTIE_SOAK=1` flies 10,000 of them.
#[test]
fn days_that_mix_every_event_end_safely_with_every_target_filmed() {
    let count = if std::env::var_os("SORTIE_SOAK").is_some() { 10_000 } else { 200 };
    let fly = |seed: u64| {
        let (mut world, mut random) = (World::new(seed), Xoshiro256Plus::seed_from_u64(!seed));
        let mut sometimes =
            |most: f64| if random.random_bool(0.4) { random.random_range(0.0..most) } else { 0.0 };
        world.quirks = Quirks {
            ground_reads_m: sometimes(1.0),
            height_drift_m: sometimes(2.5) - sometimes(1.0),
            gauge_sag: sometimes(0.12),
            fresh_shortfall: sometimes(0.15),
            gauge_stale_s: sometimes(40.0),
            ..Quirks::default()
        };
        world.drain = 1.0 + sometimes(0.3);
        // From a source of its own, so that a seed's other events do not depend on it.
        let mut link = Xoshiro256Plus::seed_from_u64(seed.rotate_left(32));
        if link.random_bool(0.4) {
            let (delay_s, loss) = (link.random_range(0.0..1.0), link.random_range(0.0..0.1));
            (world.downlink.delay_s, world.downlink.loss) = (delay_s, loss);
            (world.uplink.delay_s, world.uplink.loss) = (link.random_range(0.0..=delay_s), loss);
        }
        for _ in 0..8 {
            world.run_for(random.random_range(5.0..150.0));
            // Near its end it could finish in the middle of an event, with a passing zone still there.
            if world.pilot.progress.ledger.remaining() > 3 && world.pilot.ending().is_none() {
                disturb(&mut world, &mut random);
            }
        }
        world.finish_whole();
    };
    let only = std::env::var("SORTIE_SEED").ok().and_then(|seed| seed.parse().ok());
    let seeds = only.map_or(0..count, |seed| seed..seed + 1);
    // Not on rayon's threads, where one day that waits for its planner would start the next on the same stack.
    let failed = std::thread::scope(|scope| {
        let failures = |half: u64| {
            let own = seeds.clone().filter(move |seed| seed % 2 == half);
            scope.spawn(move || {
                own.filter(|&seed| std::panic::catch_unwind(|| fly(seed)).is_err())
                    .inspect(|seed| println!("that was seed {seed}"))
                    .collect::<Vec<_>>()
            })
        };
        [0, 1].map(failures).map(|thread| thread.join().unwrap()).concat()
    });
    assert_eq!(failed, [0_u64; 0], "SORTIE_SEED flies one of these alone");
}
