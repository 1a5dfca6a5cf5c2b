//! A budget in flight, on batteries that are weaker than planned.

use super::world::World;
use crate::Site;
use crate::flight::pilot::Ending;

fn with_priorities(mut site: Site) -> Site {
    for target in site.targets.iter_mut().step_by(4) {
        target.priority = Some(20.0);
    }
    site
}

/// The worth of what it filmed.
fn flown(mut world: World) -> f64 {
    world.drain = 1.35;
    world.finish_safely();
    let (ledger, mut worth) = (&world.pilot.progress.ledger, 0.0);
    assert_eq!(world.pilot.ending(), Some(&Ending::Finished));
    assert_eq!(ledger.filmed.len() + ledger.skipped.len() + ledger.deferred.len(), 14);
    for target in world.site.targets.iter().filter(|target| ledger.filmed.contains(&target.id)) {
        assert_eq!(world.times_filmed(&target.id), 1);
        worth += target.priority.unwrap_or(1.0);
    }
    assert!(ledger.sortie <= world.site.max_sorties.unwrap_or(u32::MAX));
    worth
}

#[test]
fn replans_within_a_budget_of_sorties_give_up_less_than_turning_back_does() {
    let [replanned, turned_back] = [true, false].map(|has_planner| {
        let worth = |seed| {
            let mut world =
                World::at(seed, |site| Site { max_sorties: Some(1), ..with_priorities(site) });
            world.has_planner = has_planner;
            flown(world)
        };
        (0..20).map(worth).sum::<f64>()
    });
    assert!(replanned > turned_back, "{replanned} and {turned_back}");
}

#[test]
fn nothing_takes_off_once_the_time_is_spent_even_after_a_restart() {
    let mut world = World::at(1, |site| Site { max_time_min: Some(25.0), ..with_priorities(site) });
    world.run_until("waiting_for_swap");
    let (sorties, left) =
        (world.pilot.progress.ledger.sortie, world.pilot.progress.ledger.remaining());
    world.restart();
    assert!(left > 0 && world.pilot.progress.ledger.time_spent_s > 100.0);
    world.pilot.pause();
    world.run_for(1500.0);
    let ledger = &world.pilot.progress.ledger;
    assert_eq!((world.pilot.ending(), ledger.sortie), (Some(&Ending::Finished), sorties));
    assert!(ledger.deferred.len() >= left);
}

#[test]
fn a_new_priority_does_not_film_a_target_again() {
    let mut world = World::new(2);
    world.run_until("waiting_for_swap");
    assert!(!world.pilot.progress.ledger.filmed.is_empty());
    for target in &mut world.site.targets {
        target.priority = Some(3.0);
    }
    world.publish();
    world.finish_whole();
}
