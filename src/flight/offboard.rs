//! What PX4's Offboard mode and ArduCopter's Guided mode need beside velocities.
//!
//! It never arms an aircraft and never changes its mode. Those are the pilot's to do.

use super::odometry::{Hindrance, Odometry};
use super::pilot::Intent;

/// A landed state that is older than this says nothing.
const STALE_S: f64 = 4.0;
const ASK_AGAIN_S: f64 = 2.0;
/// ArduCopter climbs to this by itself, and only then follows velocities.
pub const TAKEOFF_HEIGHT_M: f64 = 1.5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mode {
    Offboard,
    Guided,
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Heartbeat {
    pub is_armed: bool,
    pub mode: Mode,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LandedState {
    OnGround,
    TakingOff,
    InAir,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Request {
    TakeOff,
    Disarm,
}

/// A MAVLink command, and its seven parameters.
pub type LongCommand = (u16, [f32; 7]);

#[derive(Default)]
pub struct Offboard {
    /// `None` while the autopilot is not connected.
    pub heartbeat: Option<Heartbeat>,
    /// With the time at which it came.
    pub landed: Option<(f64, LandedState)>,
    asked_s: Option<f64>,
}

impl Offboard {
    pub fn landed_state(&self, now_s: f64) -> Option<LandedState> {
        let (at_s, state) = self.landed?;
        ((now_s - at_s).abs() <= STALE_S).then_some(state)
    }

    /// Adds the autopilot's own word to the odometry. In doubt, an armed aircraft is in the air.
    pub fn describe(&self, now_s: f64, odometry: Odometry) -> Odometry {
        let Some(Heartbeat { is_armed, mode }) = self.heartbeat else {
            // Its last word holds, since it is switched off for each swap.
            let is_landed = matches!(self.landed, Some((_, LandedState::OnGround)));
            let hindrance = Some(Hindrance::Silent);
            return Odometry { is_landed: Some(is_landed), hindrance, ..odometry };
        };
        let is_landed = match self.landed_state(now_s) {
            Some(state) => state == LandedState::OnGround,
            None => !is_armed,
        };
        let hindrance = if !is_armed {
            Some(Hindrance::Disarmed)
        } else if mode == Mode::Other {
            Some(Hindrance::OtherMode)
        } else {
            None
        };
        Odometry { is_landed: Some(is_landed), is_armed, hindrance, ..odometry }
    }

    /// PX4 wants velocities all the time. Any velocity cancels ArduCopter's take-off.
    pub fn takes_velocity(&self, now_s: f64) -> bool {
        let is_guided = self.heartbeat.is_some_and(|heartbeat| heartbeat.mode == Mode::Guided);
        !is_guided || matches!(self.landed_state(now_s), Some(LandedState::InAir) | None)
    }

    /// What to ask of the autopilot now, if anything.
    pub fn request(&mut self, now_s: f64, intent: Intent) -> Option<Request> {
        let Heartbeat { is_armed, mode } = self.heartbeat?;
        let is_due = self.asked_s.is_none_or(|asked_s| (now_s - asked_s).abs() >= ASK_AGAIN_S);
        if !is_armed || !is_due || self.landed_state(now_s) != Some(LandedState::OnGround) {
            return None;
        }
        let request = match (intent, mode) {
            (Intent::TakeOff, Mode::Guided) => Request::TakeOff,
            (Intent::Land, Mode::Guided | Mode::Offboard) => Request::Disarm,
            _ => return None,
        };
        self.asked_s = Some(now_s);
        Some(request)
    }
}
