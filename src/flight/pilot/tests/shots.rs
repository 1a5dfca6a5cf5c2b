//! Aimed shots and hills.

use super::world::World;
use crate::flight::EventKind;
use crate::flight::pilot::Ending;
use crate::mission::tests::over;
use crate::{Shot, Site};

fn inspection(mut site: Site) -> Site {
    let shots = [Shot::Hover, Shot::Look, Shot::Orbit, Shot::Photo];
    for (target, shot) in site.targets.iter_mut().zip(shots.into_iter().cycle()) {
        target.position = target.position.map(|it| it / 2.0 + 30.0 * it.signum());
        (target.shot, target.height_m) = (Some(shot), Some(25.0));
    }
    over(site, |at| 300.0 + 45.0 * (at.x / 150.0).sin() * (at.y / 200.0).sin())
}

#[test]
fn over_hills_each_shot_is_flown_with_the_nose_on_its_subject() {
    for seed in 0..6 {
        let (mut world, mut photos, mut worst_deg) = (World::at(seed, inspection), 0, 0.0_f64);
        while world.pilot.ending().is_none() {
            world.step();
            photos += usize::from(world.command.takes_photo);
            let is_filming = world.command.recording || world.command.takes_photo;
            if let Some(subject) = world.command.look_at.filter(|_| is_filming) {
                let sight = (subject - world.aircraft.position).xy();
                let off_rad =
                    sight.angle(&nalgebra::Vector2::new(world.yaw_rad.cos(), world.yaw_rad.sin()));
                worst_deg = worst_deg.max(off_rad.to_degrees());
            }
        }
        world.finish_safely();
        let ledger = &world.pilot.progress.ledger;
        let in_photos =
            ledger.filmed.iter().filter(|id| id.parse::<usize>().unwrap() % 4 == 3).count();
        assert!(
            world.pilot.ending() == Some(&Ending::Finished) && ledger.filmed.len() >= 11,
            "seed {seed}"
        );
        assert!(
            photos == 4 * in_photos && photos > 0 && worst_deg < 5.0,
            "seed {seed}: {photos}, {worst_deg}°"
        );
        assert!(world.log.visits.iter().all(|it| it.recorded_s >= it.planned_s));
        assert_eq!(world.count(EventKind::RecordingCut), 0);
    }
}

#[test]
fn levels_and_arcs_are_flown_with_the_camera_off_between_them() {
    let line = |mut site: Site| {
        (site.zones, site.margin_m) = (Vec::new(), Some(10.0));
        site.targets.truncate(2);
        for (target, (shot, east_m)) in
            site.targets.iter_mut().zip([(Shot::Orbit, -60.0), (Shot::Photo, 60.0)])
        {
            (target.position, target.altitude_m, target.record_s) =
                ([east_m, 90.0], None, Some(10.0));
            (target.shot, target.height_m, target.levels) = (Some(shot), Some(40.0), Some(2));
            target.line = Some("L".into());
        }
        site
    };
    let (mut world, mut photos, mut videos, mut was_recording) = (World::at(1, line), 0, 0, false);
    let mut subjects_m = Vec::new();
    while world.pilot.ending().is_none() {
        world.step();
        let (command, at) = (&world.command, world.aircraft.position);
        photos += usize::from(command.takes_photo);
        videos += usize::from(command.recording && !was_recording);
        was_recording = command.recording;
        if command.recording || command.takes_photo {
            subjects_m.push(command.look_at.unwrap().z);
        }
        assert!(
            at.x.abs() > 60.0 || (at.y - 90.0).abs() > 13.0 || at.z > 48.0,
            "at the wires: {at}"
        );
    }
    subjects_m.dedup();
    assert_eq!((photos, videos, subjects_m), (8, 2, vec![30.0, 10.0, 30.0, 10.0]));
    assert_eq!(world.pilot.ending(), Some(&Ending::Finished));
    assert_eq!(world.count(EventKind::RecordingCut), 0);
}

#[test]
fn over_hills_a_cancel_or_a_restart_anywhere_ends_safely_on_the_depot() {
    for seed in 0..24 {
        println!("seed {seed}");
        let mut world = World::at(seed, inspection);
        world.run_for(40.0 + 13.0 * seed as f64);
        if seed % 2 == 0 {
            world.pilot.cancel()
        } else {
            world.restart()
        }
        world.finish_safely();
    }
}
