//! Single mission items, and the room that an autopilot has for them.

use crate::model::Waypoint;
use crate::model::mavlink::{Item, command, frame};
use crate::world::LocalFrame;

/// How near a turn counts as reaching it. With less, PX4 can miss it and drift on.
const TURN_RADIUS_M: f64 = 3.0;
/// The same for a stop. With less, PX4 overshoots it and turns round.
const STOP_RADIUS_M: f64 = 2.0;
/// ArduPilot takes a height of 0 to mean the height that it is at.
const LEAST_HEIGHT_M: f64 = 0.02;

/// How many more items fit.
pub struct Room(pub usize);

impl Room {
    /// Uses up room for these items, if there is enough.
    pub fn take(&mut self, items: usize) -> bool {
        let fits = items <= self.0;
        if fits {
            self.0 -= items;
        }
        fits
    }
}

pub fn action(command: u16, params: [f64; 4]) -> Item {
    Item { frame: frame::NO_POSITION, command, params, place: [0.0; 3] }
}

/// NaN leaves the heading to the autopilot.
pub fn go(command: u16, waypoint: &Waypoint, hold_s: f64) -> Option<Item> {
    let radius_m = match command {
        command::WAYPOINT if hold_s == 0.0 => TURN_RADIUS_M,
        command::WAYPOINT => STOP_RADIUS_M,
        _ => 0.0,
    };
    let height_m = (waypoint.position[2] * 100.0).round() / 100.0;
    let is_mistaken = command == command::WAYPOINT && height_m.abs() < LEAST_HEIGHT_M;
    let height_m = if is_mistaken { LEAST_HEIGHT_M } else { height_m };
    let place = [waypoint.latitude?, waypoint.longitude?, height_m];
    Some(Item {
        frame: frame::ABOVE_HOME,
        command,
        params: [hold_s, radius_m, 0.0, f64::NAN],
        place,
    })
}

pub fn look_at(frame: LocalFrame, [x, y, z]: [f64; 3]) -> Item {
    let [latitude, longitude] = frame.to_geographic([x, y].into());
    let place = [latitude, longitude, (z * 100.0).round() / 100.0];
    Item { frame: frame::ABOVE_HOME, command: command::LOOK_AT, params: [0.0; 4], place }
}

pub fn change_speed(speed_mps: f64) -> Item {
    action(command::CHANGE_SPEED, [1.0, speed_mps, -1.0, 0.0])
}
