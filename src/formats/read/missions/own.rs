//! Reads back the shots of a sortie that this program wrote, and not its turns and ways home.

use crate::formats::read::Input;
use crate::model::geodesy::distance_and_bearing;
use crate::model::mavlink::{Item, SHORTEST_HOLD_S, command, frame};
use crate::model::{Datum, Shot, Target};

/// A DJI file rounds an orbit's speed, which may shorten its time by this much.
const ROUNDING_S: f64 = 0.25;
/// A sortie's photos of one subject are evenly spaced, to within this.
const EVEN_WITHIN_DEG: f64 = 1.0;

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
                targets.push(photos(&rest[..end], subject?)?);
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
    if first.place != last.place {
        return None;
    }
    let hold_s = last.params[0];
    if stands.len() == 2 {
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
        ..target(id, first.place, Some((Shot::Orbit, subject?)))
    })
}

/// From the stop before a shot's first photo up to the release of the camera.
fn photos(items: &[(String, Item)], subject: [f64; 3]) -> Option<Target> {
    let mut bearings_deg = Vec::new();
    for run in items.windows(3).filter(|run| run[1].1.command == command::PHOTO) {
        if run[0].1.place != run[2].1.place {
            return None;
        }
        bearings_deg.push(standoff_and_bearing(subject, run[0].1.place).1);
    }
    let (sides, (id, first)) = (bearings_deg.len(), &items[0]);
    let is_even = |pair: &[f64]| {
        // Every other level goes round the other way.
        let clockwise_deg = (pair[1] - pair[0]).rem_euclid(360.0);
        (clockwise_deg.min(360.0 - clockwise_deg) - 360.0 / sides as f64).abs() <= EVEN_WITHIN_DEG
    };
    let shot = Target {
        sides: Some(sides as u32),
        ..target(id, first.place, Some((Shot::Photo, subject)))
    };
    (sides > 0 && bearings_deg.windows(2).all(is_even)).then_some(shot)
}
