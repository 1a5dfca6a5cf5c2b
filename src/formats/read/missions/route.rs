//! Reads back a route that this program wrote for DJI's apps, by way of the same flight's mission items.

use super::own;
use crate::formats::read::Input;
use crate::model::geodesy::moved;
use crate::model::mavlink::{Item, command, frame};
use crate::model::shot::DEFAULT_STANDOFF_M;

/// A waypoint of a route, with what is done on arrival.
#[derive(Default)]
pub struct RouteStop {
    /// Latitude, longitude, and height above the take-off point.
    pub place: [f64; 3],
    /// On the way to the next.
    pub speed_mps: f64,
    /// What the camera follows on the way to the next.
    pub follows: Option<[f64; 3]>,
    pub heading_deg: Option<f64>,
    pub pitch_deg: Option<f64>,
    pub hover_s: f64,
    pub starts_video: bool,
    pub stops_video: bool,
    pub takes_photo: bool,
    /// What the camera's files are named after.
    pub name: Option<String>,
}

impl RouteStop {
    /// A single view has only a direction. Any subject along it gives the same view.
    fn seen(&self) -> Option<[f64; 3]> {
        let [latitude, longitude] =
            moved([self.place[0], self.place[1]], DEFAULT_STANDOFF_M, self.heading_deg?);
        Some([
            latitude,
            longitude,
            self.place[2] + DEFAULT_STANDOFF_M * self.pitch_deg?.to_radians().tan(),
        ])
    }
}

/// `None` unless it ends where it begins, and holds shots as this program writes them.
pub fn read(stops: &[RouteStop]) -> Option<Input> {
    let [first, .., last] = stops else { return None };
    if first.place[..2] != last.place[..2] {
        return None;
    }
    let (mut items, mut id) = (Vec::new(), String::new());
    let mut add = |id: &str, command, params: [f64; 2], place| {
        let params = [params[0], params[1], 0.0, 0.0];
        items.push((id.to_string(), Item { frame: frame::ABOVE_HOME, command, params, place }));
    };
    add("", command::TAKEOFF, [0.0; 2], first.place);
    let mut is_aimed = false;
    for (stop, number) in stops.iter().zip(1_usize..) {
        if !is_aimed {
            id = stop.name.clone().unwrap_or_else(|| number.to_string());
            let is_shot = stop.starts_video || stop.takes_photo;
            if let Some(subject) = stop.follows.or(stop.seen()).filter(|_| is_shot) {
                add(&id, command::LOOK_AT, [0.0; 2], subject);
                is_aimed = true;
            }
        }
        if stop.starts_video || stop.takes_photo {
            add(&id, command::WAYPOINT, [0.0; 2], stop.place);
            let shutter = if stop.takes_photo { command::PHOTO } else { command::VIDEO_START };
            add(&id, shutter, [0.0; 2], [0.0; 3]);
        }
        if stop.starts_video && !stop.stops_video {
            add(&id, command::CHANGE_SPEED, [1.0, stop.speed_mps], [0.0; 3]);
        } else {
            add(&id, command::WAYPOINT, [stop.hover_s, 0.0], stop.place);
        }
        if stop.stops_video {
            add(&id, command::VIDEO_STOP, [0.0; 2], [0.0; 3]);
        }
        if is_aimed && stop.follows.is_none() {
            add(&id, command::LOOK_AHEAD, [0.0; 2], [0.0; 3]);
            is_aimed = false;
        }
    }
    add("", command::LAND, [0.0; 2], last.place);
    own::read(&items)
}
