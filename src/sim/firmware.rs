//! The habits of PX4 and ArduCopter under velocity commands, as they were seen in SITL.

use nalgebra::Vector3;

use super::airframe::PointMass;
use crate::flight::offboard::{Heartbeat, LandedState, Mode, Request, TAKEOFF_HEIGHT_M};

/// A landing is detected when the aircraft has been told to descend for this long, and stands.
const DETECTION_S: f64 = 1.5;
const DESCENDING_MPS: f64 = 0.2;
const SPOOL_UP_S: f64 = 2.5;
const TAKEOFF_MPS: f64 = 1.0;
/// It disarms when it is left on the ground for this long.
const IDLE_S: f64 = 10.0;

pub struct Firmware {
    pub heartbeat: Heartbeat,
    pub landed: LandedState,
    /// The last velocity that it was sent.
    wanted: Vector3<f64>,
    /// How long ago ArduCopter's take-off began.
    takeoff_s: Option<f64>,
    pressed_down_s: f64,
    idle_s: f64,
}

impl Firmware {
    pub fn new(mode: Mode) -> Self {
        Self {
            heartbeat: Heartbeat { is_armed: false, mode },
            landed: LandedState::OnGround,
            wanted: Vector3::zeros(),
            takeoff_s: None,
            pressed_down_s: 0.0,
            idle_s: 0.0,
        }
    }

    /// Any velocity cancels ArduCopter's take-off.
    pub fn hear_velocity(&mut self, velocity: Vector3<f64>) {
        (self.wanted, self.takeoff_s) = (velocity, None);
    }

    pub fn hear_request(&mut self, request: Request) {
        if self.landed != LandedState::OnGround || !self.heartbeat.is_armed {
            return;
        }
        match request {
            Request::TakeOff => _ = self.takeoff_s.get_or_insert(0.0),
            Request::Disarm => self.heartbeat.is_armed = false,
        }
    }

    /// The velocity that it flies. `None` is motors off.
    pub fn step(&mut self, aircraft: &PointMass, step_s: f64) -> Option<Vector3<f64>> {
        self.detect_landing(aircraft, step_s);
        if !self.heartbeat.is_armed {
            (self.wanted, self.takeoff_s) = (Vector3::zeros(), None);
            return None;
        }
        if let Some(takeoff_s) = &mut self.takeoff_s {
            *takeoff_s += step_s;
            if aircraft.position.z - aircraft.ground_m < TAKEOFF_HEIGHT_M {
                return (*takeoff_s >= SPOOL_UP_S).then(|| Vector3::z() * TAKEOFF_MPS);
            }
            (self.wanted, self.takeoff_s) = (Vector3::zeros(), None);
        }
        let is_on_ground = self.landed == LandedState::OnGround;
        match self.heartbeat.mode {
            Mode::Guided if is_on_ground => None,
            Mode::Other => Some(Vector3::zeros()),
            _ => Some(self.wanted),
        }
    }

    fn detect_landing(&mut self, aircraft: &PointMass, step_s: f64) {
        let is_pressed_down = !aircraft.is_in_air() && self.wanted.z < -DESCENDING_MPS;
        self.pressed_down_s = if is_pressed_down { self.pressed_down_s + step_s } else { 0.0 };
        if aircraft.is_in_air() {
            self.landed =
                if self.takeoff_s.is_some() { LandedState::TakingOff } else { LandedState::InAir };
        } else if self.pressed_down_s >= DETECTION_S {
            self.landed = LandedState::OnGround;
        }
        let is_idle = self.heartbeat.is_armed
            && self.landed == LandedState::OnGround
            && self.takeoff_s.is_none();
        self.idle_s = if is_idle { self.idle_s + step_s } else { 0.0 };
        if self.idle_s >= IDLE_S {
            self.heartbeat.is_armed = false;
        }
    }
}
