//! The pilot at the far end of a slow link that loses messages.

use super::world::*;
use crate::flight::EventKind;

const MARGIN_M: f64 = 5.0;

fn set_link(world: &mut World, down_s: f64, up_s: f64) {
    (world.downlink.delay_s, world.downlink.loss) = (down_s, 0.1);
    (world.uplink.delay_s, world.uplink.loss) = (up_s, 0.1);
}

#[test]
fn margins_hold_with_a_second_of_delay_and_a_tenth_lost() {
    for (down_s, up_s) in [(0.3, 0.3), (1.0, 0.0), (1.0, 0.5), (1.0, 1.0)] {
        let mut least_m = f64::INFINITY;
        for seed in 0..20 {
            println!("seed {seed}, {down_s} s down and {up_s} s up");
            let mut world = World::new(seed);
            set_link(&mut world, down_s, up_s);
            while world.pilot.ending().is_none() {
                world.step();
                least_m = least_m.min(world.clearance_m());
            }
            world.finish_whole();
            assert!(!world.has_said("does not follow") && !world.has_said("delay"));
        }
        println!("the least clearance is {least_m:.2} m");
        assert!(least_m >= MARGIN_M);
    }
}

#[test]
fn with_more_delay_it_hovers_and_says_why() {
    for delay_s in [1.5, 4.0] {
        let mut world = World::new(3);
        world.run_until("in_transit");
        world.run_for(5.0);
        set_link(&mut world, delay_s, delay_s);
        world.run_for(20.0);
        let hovers_at = world.aircraft.position;
        world.run_for(20.0);
        // The wind moves it a little.
        assert!((world.aircraft.position - hovers_at).norm() < 2.0);
        assert_eq!(world.pilot.trouble(), Some("the link's delay is too great"));
        assert!(world.has_said(&format!("delay is {delay_s:.1} s")));
        set_link(&mut world, 0.5, 0.5);
        world.finish_whole();
        assert!(!world.has_said("check the frames"));
    }
}

#[test]
fn with_more_delay_it_does_not_take_off() {
    let mut world = World::new(3);
    set_link(&mut world, 2.0, 2.0);
    world.run_for(60.0);
    assert!(world.count(EventKind::Takeoff) == 0 && world.has_said("older than max_delay_s"));
}
