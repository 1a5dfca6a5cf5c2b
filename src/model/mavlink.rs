//! MAVLink mission items, as ground stations' files and autopilots hold them.

/// Home, the take-off, the speed, the point above the depot, the return to it, and the landing.
pub const ITEMS_PER_SORTIE: u32 = 6;
/// Stop, start the video, hold, stop the video.
pub const ITEMS_PER_TARGET: u32 = 4;
/// The hold that makes an autopilot stop at a turn. ArduPilot counts whole seconds.
pub const TURN_HOLD_S: f64 = 1.0;
/// A hold that stops PX4, and that ArduPilot rounds down to none.
pub const PX4_STOP_S: f64 = 0.1;

/// A video is held for at least this long. With no hold, an autopilot does not wait for the camera.
pub const SHORTEST_HOLD_S: f64 = 1.0;

/// MAV_CMD.
pub mod command {
    pub const WAYPOINT: u16 = 16;
    pub const LOITER_UNLIMITED: u16 = 17;
    pub const LOITER_TURNS: u16 = 18;
    pub const LOITER_TIME: u16 = 19;
    pub const LAND: u16 = 21;
    pub const TAKEOFF: u16 = 22;
    pub const SPLINE_WAYPOINT: u16 = 82;
    pub const CHANGE_SPEED: u16 = 178;
    pub const RETURN_PATH_START: u16 = 188;
    pub const LOOK_AT: u16 = 195;
    pub const LOOK_AHEAD: u16 = 197;
    pub const PHOTO: u16 = 2000;
    pub const VIDEO_START: u16 = 2500;
    pub const VIDEO_STOP: u16 = 2501;
    pub const INCLUSION_VERTEX: u16 = 5001;
    pub const EXCLUSION_VERTEX: u16 = 5002;
    pub const INCLUSION_CIRCLE: u16 = 5003;
    pub const EXCLUSION_CIRCLE: u16 = 5004;
}

/// MAV_FRAME.
pub mod frame {
    pub const ABOVE_SEA: u8 = 0;
    pub const NO_POSITION: u8 = 2;
    pub const ABOVE_HOME: u8 = 3;
    pub const ABOVE_HOME_INT: u8 = 6;
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Item {
    pub frame: u8,
    pub command: u16,
    pub params: [f64; 4],
    /// Latitude, longitude, altitude.
    pub place: [f64; 3],
}

impl Item {
    /// Item 0 of an ArduPilot mission, which ArduPilot replaces with the true home.
    pub fn home([latitude, longitude]: [f64; 2]) -> Self {
        Self {
            frame: frame::ABOVE_SEA,
            command: command::WAYPOINT,
            params: [0.0; 4],
            place: [latitude, longitude, 0.0],
        }
    }
}
