//! The pilot on an autopilot that has the habits of PX4 or of ArduCopter.

use nalgebra::Vector3;

use super::world::*;
use crate::Site;
use crate::flight::EventKind;
use crate::flight::offboard::{Heartbeat, Mode};
use crate::sim::Firmware;

const MODES: [Mode; 2] = [Mode::Offboard, Mode::Guided];

fn on_autopilot(seed: u64, mode: Mode) -> World {
    let mut world = World::at(seed, |site| Site { wind_mps: 0.0, ..site });
    world.firmware = Some(Firmware::new(mode));
    world
}

fn heartbeat(world: &mut World) -> &mut Heartbeat {
    &mut world.firmware.as_mut().unwrap().heartbeat
}

/// Plays the human pilot, who arms the aircraft when the executor asks for that.
fn arm_when_asked(world: &mut World, is_over: impl Fn(&World) -> bool) {
    while !is_over(world) {
        let landings = world.count(EventKind::Landed);
        world.step();
        assert!(world.count(EventKind::Landed) == landings || !heartbeat(world).is_armed);
        if world.pilot.trouble() == Some("the aircraft is not armed") {
            heartbeat(world).is_armed = true;
        }
    }
}

fn has_ended(world: &World) -> bool {
    world.pilot.ending().is_some()
}

#[test]
fn every_sortie_waits_to_be_armed_and_ends_disarmed() {
    for mode in MODES {
        for seed in 0..5 {
            let mut world = on_autopilot(seed, mode);
            world.run_for(60.0);
            assert!(world.has_said("not armed") && world.count(EventKind::Takeoff) == 0);
            arm_when_asked(&mut world, has_ended);
            world.finish_whole();
            assert!(world.log.landings.len() > 1 && !world.has_said("does not"));
        }
    }
}

#[test]
fn a_descent_that_stalls_just_over_the_pad_is_no_landing() {
    let mut world = on_autopilot(1, Mode::Offboard);
    arm_when_asked(&mut world, |world| {
        world.pilot.phase_name() == "landing" && world.aircraft.position.z < 0.4
    });
    world.quirks.pilot_mps = Some(Vector3::zeros());
    world.run_for(30.0);
    assert!(world.count(EventKind::Landed) == 0 && world.has_said("says that it is in the air"));
    world.quirks.pilot_mps = None;
    arm_when_asked(&mut world, has_ended);
    world.finish_whole();
}

#[test]
fn a_change_of_mode_cuts_the_clip_and_it_goes_on_when_handed_back() {
    for mode in MODES {
        let mut world = on_autopilot(2, mode);
        arm_when_asked(&mut world, |world| world.pilot.phase_name() == "recording");
        heartbeat(&mut world).mode = Mode::Other;
        world.run_for(60.0);
        assert_eq!((world.count(EventKind::RecordingCut), world.count(EventKind::Filmed)), (1, 0));
        heartbeat(&mut world).mode = mode;
        arm_when_asked(&mut world, has_ended);
        world.finish_whole();
    }
}

#[test]
fn nobody_is_called_to_an_aircraft_that_is_flown_by_hand() {
    let mut world = on_autopilot(1, Mode::Offboard);
    arm_when_asked(&mut world, |world| world.pilot.phase_name() == "waiting_for_swap");
    *heartbeat(&mut world) = Heartbeat { is_armed: true, mode: Mode::Other };
    world.quirks.pilot_mps = Some(Vector3::z());
    world.run_for(1.0);
    world.restart();
    world.run_for(5.0);
    assert!(!world.pilot.confirm_swap());
    world.pilot.cancel();
    world.run_for(5.0);
    assert!(world.pilot.ending().is_none() && world.count(EventKind::SwapNeeded) == 1);
}
