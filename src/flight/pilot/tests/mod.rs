//! The pilot flying the simulated aircraft.

mod autopilots;
mod budget;
mod day;
mod delay;
mod shots;
mod world;

use nalgebra::Vector3;

use super::*;
use crate::flight::EventKind;
use crate::{Shape, Target, Zone};
use world::*;

#[test]
fn two_hundred_missions_with_up_to_40_percent_more_drain_end_safely() {
    let (mut filmed, mut replans, mut turns) = (0, 0, 0);
    for seed in 0..200 {
        println!("seed {seed}");
        let mut world = World::new(seed);
        world.has_planner = seed % 5 != 0;
        // In a third of them the drain rises without warning, in mid-flight.
        world.run_for(if seed % 3 == 0 { seed as f64 * 2.0 } else { 0.0 });
        world.drain = 1.0 + 0.4 * (seed % 8) as f64 / 7.0;
        world.finish_whole();
        filmed += world.pilot.progress.ledger.filmed.len();
        assert!(world.count(EventKind::Replanned) <= 14 + world.log.landings.len());
        replans += world.count(EventKind::Replanned);
        turns += world.count(EventKind::TurnedBack);
    }
    assert!(
        filmed > 200 * 12 && replans > 50 && turns > 10,
        "{filmed} filmed, {replans} replans, {turns} turns"
    );
}

#[test]
fn a_restart_at_any_moment_loses_no_target_and_repeats_none() {
    for seed in 0..20 {
        let mut world = World::new(seed);
        while {
            world.run_for(47.3 + seed as f64 + world.now_s / 100.0);
            world.pilot.ending().is_none()
        } {
            world.restart();
        }
        world.finish_whole();
    }
}

#[test]
fn cancel_returns_from_any_phase() {
    for phase in
        ["taking_off", "in_transit", "recording", "returning", "landing", "waiting_for_swap"]
    {
        let mut world = World::new(1);
        world.run_until(phase);
        world.run_for(1.5);
        world.pilot.cancel();
        world.finish_safely();
        assert_eq!(
            (world.pilot.ending(), world.log.landings.len()),
            (Some(&Ending::Canceled), 1),
            "{phase}"
        );
    }
}

#[test]
fn stale_odometry_means_hovering_and_the_recording_is_done_again() {
    let mut world = World::new(2);
    world.run_until("recording");
    world.has_odometry = false;
    world.run_for(5.0);
    assert!(
        world.command.motors == Some(true)
            && !world.command.recording
            && world.aircraft.velocity.norm() < 0.2
    );
    world.has_odometry = true;
    world.finish_whole();
    assert_eq!(world.count(EventKind::RecordingCut), 1);

    let mut world = World::new(2);
    world.run_until("recording");
    world.has_odometry = false;
    while world.log.landings.is_empty() {
        world.step();
    }
    assert!(world.log.landings[0].battery_fraction >= LIMITS.critical);
    world.has_odometry = true;
    world.run_for(30.0);
    assert_eq!(
        (world.pilot.ending(), world.aircraft.position.z),
        (Some(&Ending::ForcedLanding), 0.0)
    );
}

#[test]
fn a_stale_battery_level_means_going_home_and_staying_there() {
    let mut world = World::new(3);
    world.run_until("recording");
    world.has_battery = false;
    world.run_for(1000.0);
    assert_eq!(
        (world.log.landings.len(), world.count(EventKind::Takeoff), world.command.motors),
        (1, 1, Some(false))
    );
    world.has_battery = true;
    world.finish_whole();
}

#[test]
fn targets_added_and_removed_in_flight_are_followed() {
    let mut world = World::new(4);
    world.run_until("in_transit");
    let next = world.pilot.progress.ledger.current[1].clone();
    world.site.targets.retain(|target| target.id != next);
    world.site.targets.push(Target::new("new", [20.0, 20.0], 5.0));
    world.publish();
    world.finish_whole();
    assert!(
        world.pilot.progress.ledger.filmed.contains(&"new".into())
            && !world.pilot.progress.ledger.filmed.contains(&next)
    );
}

#[test]
fn a_long_wait_for_odometry_is_not_taken_for_a_fast_drain() {
    let mut world = World::new(2);
    world.run_until("recording");
    world.has_odometry = false;
    world.run_for(150.0);
    assert!(world.pilot.guard.gauge.drain() < 1.1, "{}", world.pilot.guard.gauge.drain());
}

#[test]
fn an_interrupted_climb_is_finished_over_the_pad() {
    for restarts in [false, true] {
        let mut world = World::new(5);
        world.run_until("taking_off");
        world.run_for(3.0);
        if restarts {
            world.restart();
        } else {
            world.has_odometry = false;
            world.run_for(2.0);
            world.has_odometry = true;
        }
        world.run_until("in_transit");
        assert!(world.aircraft.position.z > 29.0);
    }
}

#[test]
fn a_restart_while_the_aircraft_is_carried_starts_no_motor() {
    let mut world = World::new(1);
    world.run_until("waiting_for_swap");
    world.offset_m = Vector3::new(8.0, 0.0, 1.2);
    world.step();
    world.restart();
    for _ in 0..200 {
        world.step();
        assert_eq!(world.command, Command::default());
    }
    world.offset_m = Vector3::zeros();
    world.finish_whole();
}

#[test]
fn it_lands_though_the_height_has_drifted() {
    let mut world = World::new(1);
    world.run_until("returning");
    world.offset_m.z = 1.2;
    world.pilot.cancel();
    world.finish_safely();
}

#[test]
fn an_aircraft_that_drifts_still_films_every_target() {
    for seed in 0..5 {
        let mut world = World::new(seed);
        world.drift_mps = Vector3::new(0.9, -0.6, 0.0);
        world.finish_whole();
        assert!(world.pilot.progress.ledger.filmed.len() > 10);
    }
}

#[test]
fn a_new_zone_is_avoided_without_a_planner() {
    let mut world = World::new(6);
    world.has_planner = false;
    world.run_until("returning");
    let halfway = world.aircraft.position.xy() / 2.0;
    world.site.zones.push(Zone::no_fly("crane", Shape::Circle(halfway.into(), 20.0)));
    world.pilot.cancel();
    world.publish();
    assert_eq!(world.pilot.course.scenario.areas.len(), 3);
    world.finish_safely();
}

#[test]
fn a_stream_of_changes_does_not_keep_it_from_home() {
    let mut world = World::new(8);
    world.run_until("in_transit");
    while world.log.landings.is_empty() {
        world.publish();
        world.run_for(1.0);
    }
    assert!(world.count(EventKind::Filmed) > 0 && world.count(EventKind::TurnedBack) == 0);
    world.finish_whole();
}

#[test]
fn it_does_not_take_off_while_a_plan_is_on_its_way() {
    let mut world = World::new(7);
    world.run_until("waiting_for_swap");
    world.publish();
    world.finish_whole();
    let kinds: Vec<EventKind> = world
        .events
        .iter()
        .map(|event| event.kind)
        .filter(|kind| [EventKind::Takeoff, EventKind::Filmed, EventKind::Landed].contains(kind))
        .collect();
    assert!(!kinds.windows(2).any(|pair| pair == [EventKind::Takeoff, EventKind::Landed]));
}
