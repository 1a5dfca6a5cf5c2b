//! What the pilot is given, and what it answers.

use nalgebra::{Point3, Vector3};

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// The battery fraction that no landing may be below.
    pub critical: f64,
    pub odometry_timeout_s: f64,
    pub battery_timeout_s: f64,
    /// It hovers while the odometry comes later than this.
    pub max_delay_s: f64,
    /// Swaps by itself after this long, as a simulator can.
    pub auto_swap_s: Option<f64>,
    /// It flies one sortie, in the planned order, since any other way may be another aircraft's.
    pub is_in_fleet: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Command {
    /// In the plan's frame. `None` while someone else may be flying the aircraft.
    pub velocity: Option<Vector3<f64>>,
    pub yaw_rate_rps: f64,
    /// `None` leaves them as they are. They are stopped only after the pilot's own landing.
    pub motors: Option<bool>,
    pub recording: bool,
    /// Where the camera should look, on the way to an aimed shot and during it.
    pub look_at: Option<Point3<f64>>,
    /// True once for each photo.
    pub takes_photo: bool,
    pub intent: Intent,
}

/// An autopilot needs more than velocities to leave the ground and to stop its motors.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Intent {
    #[default]
    Other,
    TakeOff,
    Land,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Ending {
    Finished,
    Canceled,
    ForcedLanding,
    /// It is on the depot, and this is why it cannot film the rest.
    TargetsLeft(String),
}
