//! Where an aircraft is, and how it moves.

use nalgebra::{Point3, Vector3};

const STILL_MPS: f64 = 0.15;

/// In the plan's frame.
#[derive(Clone, Copy, Debug, Default)]
pub struct Odometry {
    pub at_s: f64,
    pub position: Point3<f64>,
    pub velocity: Vector3<f64>,
    /// Of the nose, anticlockwise from east.
    pub yaw_rad: f64,
    /// What the aircraft itself says, if it does.
    pub is_landed: Option<bool>,
    /// Its autopilot says that it is armed.
    pub is_armed: bool,
    pub hindrance: Option<Hindrance>,
    /// How old it was when it came, at `at_s`.
    pub delay_s: f64,
}

/// Why an autopilot that reports its state would not follow commands.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Hindrance {
    Silent,
    Disarmed,
    OtherMode,
}

impl Hindrance {
    pub fn cause(self) -> &'static str {
        match self {
            Self::Silent => "the autopilot does not report its state",
            Self::Disarmed => "the aircraft is not armed",
            Self::OtherMode => "the autopilot is not in Offboard or Guided mode",
        }
    }
}

impl Odometry {
    pub fn is_still(&self) -> bool {
        self.velocity.norm() < STILL_MPS
    }

    /// Whether it stands on the ground, if the height that is reported there may be off by this much.
    pub fn is_on_ground(&self, height_error_m: f64) -> bool {
        self.is_landed.unwrap_or(self.position.z < height_error_m && self.is_still())
    }
}
