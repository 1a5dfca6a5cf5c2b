//! Reads back the shots of a sortie that this program wrote, and not its turns and ways home.

use crate::formats::read::Input;
use crate::model::geodesy::distance_and_bearing;
use crate::model::mavlink::{Item, SHORTEST_HOLD_S, command, frame};
use crate::model::shot::ORBIT_CORNERS;
use crate::model::{Datum, Shot, Target, number_repeats};

/// A DJI file rounds an orbit's speed, which may shorten its time by this much.
const ROUNDING_S: f64 = 0.25;
/// A sortie's photos of one subject are evenly spaced, to within this.
const EVEN_WITHIN_DEG: f64 = 1.0;
/// DJI's apps refuse waypoints that are very close, so one may have been moved by this much.
const ON_RING_WITHIN_M: f64 = 0.7;

const LOST: &str = "this is an exported sortie, and only its shots are read: the turns between them, which may go round or over something, are planned anew; give the terrain and the zones again, or plan from the original file";

/// `None` unless every camera item is part of a shot as this program writes one. Each item has the
/// id that a target at it would get.
pub fn read(items: &[(String, Item)]) -> Option<Input> {
    let landing = items.iter().position(|(_, item)| item.command == command::LAND);
    let mut rest = &items[..landing?];
    let takeoff = rest.iter().find(|(_, item)| item.command == command::TAKEOFF)?.1;
    let (mut targets, mut subject) = (Vec::new(), None);
    while let Some(((_, item), after)) = rest.split_first() {
        match (item.command, after.first().map(|(_, next)| next.command)) {
            _ if ![frame::ABOVE_HOME, frame::NO_POSITION].contains(&item.frame) => return None,
            (command::WAYPOINT, Some(command::VIDEO_START)) => {
                let stop = rest.iter().position(|(_, item)| item.command == command::VIDEO_STOP)?;
                targets.push(video(&rest[..stop], subject)?);
                rest = &rest[stop + 1..];
            }
            (command::WAYPOINT, Some(command::PHOTO)) => {
                let end = rest.iter().position(|(_, item)| item.command == command::LOOK_AHEAD)?;
                targets.extend(photos(&rest[..end], subject?)?);
                rest = &rest[end..];
            }
            (command::VIDEO_START | command::VIDEO_STOP | command::PHOTO, _) => return None,
            (kind, _) => {
                if kind == command::LOOK_AT || kind == command::LOOK_AHEAD {
                    subject = (kind == command::LOOK_AT).then_some(item.place);
                }
                rest = after;
            }
        }
    }
    let mut input = Input::geographic();
    input.site.depot = Some([takeoff.place[0], takeoff.place[1]]);
    input.site.altitude_m = Some(takeoff.place[2]).filter(|&height_m| height_m > 0.0);
    number_repeats(targets.iter_mut().map(|target| &mut target.id).collect());
    input.site.targets = targets;
    input.warnings.push(LOST.into());
    (!input.site.targets.is_empty()).then_some(input)
}

fn stands(items: &[(String, Item)]) -> Vec<Item> {
    items.iter().map(|(_, item)| *item).filter(|item| item.command == command::WAYPOINT).collect()
}

/// The camera's distance and compass bearing from the subject.
fn standoff_and_bearing(subject: [f64; 3], camera: [f64; 3]) -> (f64, f64) {
    distance_and_bearing([subject[0], subject[1]], [camera[0], camera[1]])
}

fn target(id: &str, camera: [f64; 3], aim: Option<(Shot, [f64; 3])>) -> Target {
    let hover = Target {
        id: id.into(),
        position: [camera[0], camera[1]],
        altitude_m: Some(camera[2]),
        altitude_datum: Some(Datum::Takeoff),
        shot: Some(Shot::Hover),
        ..Target::default()
    };
    let Some((shot, subject)) = aim else { return hover };
    let (standoff_m, bearing_deg) = standoff_and_bearing(subject, camera);
    Target {
        position: [subject[0], subject[1]],
        subject_altitude_m: Some(subject[2]),
        shot: Some(shot),
        standoff_m: Some(standoff_m),
        bearing_deg: Some(bearing_deg),
        ..hover
    }
}

/// From the stop before a video up to its end.
fn video(items: &[(String, Item)], subject: Option<[f64; 3]>) -> Option<Target> {
    let (stands, id) = (stands(items), &items.last()?.0);
    let [first, .., last] = &stands[..] else { return None };
    let hold_s = last.params[0];
    if stands.len() == 2 && first.place == last.place {
        let aim = subject.map(|subject| (Shot::Look, subject));
        return Some(Target { record_s: Some(hold_s), ..target(id, first.place, aim) });
    }
    let slowing = items.iter().find(|(_, item)| item.command == command::CHANGE_SPEED)?;
    let sides_m =
        stands.windows(2).map(|side| standoff_and_bearing(side[0].place, side[1].place).0);
    let around_s = sides_m.sum::<f64>() / slowing.1.params[1];
    let record_s =
        (around_s + ROUNDING_S).floor() + if hold_s > SHORTEST_HOLD_S { hold_s } else { 0.0 };
    Some(Target {
        record_s: Some(record_s),
        corners_deg: corners_deg(subject?, &stands)?,
        ..target(id, first.place, Some((Shot::Orbit, subject?)))
    })
}

/// From -180 to 180, clockwise round the subject.
fn turn_deg(subject: [f64; 3], from: [f64; 3], to: [f64; 3]) -> f64 {
    let [from_deg, to_deg] = [from, to].map(|place| standoff_and_bearing(subject, place).1);
    (to_deg - from_deg + 180.0).rem_euclid(360.0) - 180.0
}

/// Whether two places are as high, and as far from the subject.
fn is_on_one_ring(subject: [f64; 3], one: [f64; 3], other: [f64; 3]) -> bool {
    let [one_m, other_m] = [one, other].map(|place| standoff_and_bearing(subject, place).0);
    (one_m - other_m).abs().max((one[2] - other[2]).abs()) <= ON_RING_WITHIN_M
}

/// Empty for the usual ring. `None` if they lie on no ring.
fn corners_deg(subject: [f64; 3], stands: &[Item]) -> Option<Vec<f64>> {
    let (mut corners_deg, mut round_deg) = (Vec::new(), 0.0);
    let mut is_usual = stands.len() == ORBIT_CORNERS + 1;
    for side in stands.windows(2) {
        if !is_on_one_ring(subject, stands[0].place, side[1].place) {
            return None;
        }
        let step_deg = turn_deg(subject, side[0].place, side[1].place);
        is_usual &= (step_deg - 360.0 / ORBIT_CORNERS as f64).abs() <= EVEN_WITHIN_DEG;
        round_deg += step_deg;
        corners_deg.push((round_deg * 100.0_f64).round() / 100.0);
    }
    Some(if is_usual { Vec::new() } else { corners_deg })
}

/// From the stop before a shot's first photo up to the release of the camera. Photos that are not evenly
/// spaced round one ring become a target each.
fn photos(items: &[(String, Item)], subject: [f64; 3]) -> Option<Vec<Target>> {
    let mut photos = Vec::new();
    for run in items.windows(3).filter(|run| run[1].1.command == command::PHOTO) {
        if run[0].1.place != run[2].1.place {
            return None;
        }
        photos.push((&run[0].0, run[0].1.place));
    }
    let sides = photos.len();
    let is_even = photos.windows(2).all(|pair| {
        // Every other level goes round the other way.
        let step_deg = turn_deg(subject, pair[0].1, pair[1].1).abs();
        (step_deg - 360.0 / sides as f64).abs() <= EVEN_WITHIN_DEG
            && is_on_one_ring(subject, pair[0].1, pair[1].1)
    });
    let shot = |&(id, place): &(&String, [f64; 3]), sides: usize| Target {
        sides: Some(sides as u32),
        ..target(id, place, Some((Shot::Photo, subject)))
    };
    if is_even {
        Some(vec![shot(photos.first()?, sides)])
    } else {
        Some(photos.iter().map(|photo| shot(photo, 1)).collect())
    }
}
