//! Leading an aircraft home, point by point, for as long as its pilot lets that happen.

use std::collections::VecDeque;

use nalgebra::Point3;

use super::messages::{Fix, Mode, Order};
use crate::flight::odometry::Odometry;
use crate::model::Scenario;

const ARRIVED_M: f64 = 1.5;
const ARRIVED_MPS: f64 = 1.0;
const REPEAT_AFTER_S: f64 = 1.0;
const MOST_REPEATS: u32 = 10;
/// A point must be reached within this, plus this many times as long as the way there should take.
const GRACE_S: f64 = 20.0;
const PATIENCE: f64 = 2.0;

pub struct Homing {
    /// When it is empty, the aircraft is above the depot.
    way: VecDeque<Point3<f64>>,
    /// When the present order was last sent, and how often.
    sent: Option<(f64, u32)>,
    is_obeyed: bool,
    /// By when the present order must have been carried out.
    deadline_s: Option<f64>,
    has_left_mission: bool,
}

pub enum HomingStep {
    Wait,
    Send(Order),
    /// It is landing, or with a reason, someone else flies it.
    Over(Option<&'static str>),
}

impl Homing {
    pub fn new(way: impl IntoIterator<Item = Point3<f64>>) -> Self {
        Self {
            way: way.into_iter().collect(),
            sent: None,
            is_obeyed: false,
            deadline_s: None,
            has_left_mission: false,
        }
    }

    pub fn note_obeyed(&mut self) {
        self.is_obeyed |= self.sent.is_some();
    }

    pub fn step(
        &mut self,
        now_s: f64,
        mode: Mode,
        fix: &Fix,
        odometry: &Odometry,
        scenario: &Scenario,
    ) -> HomingStep {
        self.has_left_mission |= mode == Mode::Guided;
        match mode {
            Mode::Landing if self.way.is_empty() => return HomingStep::Over(None),
            Mode::Guided => {}
            Mode::Mission if !self.has_left_mission => {}
            _ => return HomingStep::Over(Some("the pilot or a failsafe has changed the mode")),
        }
        let is_there = |point: &Point3<f64>| (point - odometry.position).norm() < ARRIVED_M;
        if self.has_left_mission
            && self.way.front().is_some_and(is_there)
            && odometry.velocity.norm() < ARRIVED_MPS
        {
            self.way.pop_front();
            (self.sent, self.is_obeyed, self.deadline_s) = (None, false, None);
        }
        let step = self.way.front().map(|point| point - odometry.position).unwrap_or_default();
        let way_s = scenario.aircraft.pace().either_way_s(step.xy().norm(), step.z);
        if now_s > *self.deadline_s.get_or_insert(now_s + GRACE_S + PATIENCE * way_s) {
            return HomingStep::Over(Some("it has not reached the next point in time: take over"));
        }
        // An order that was taken is never repeated, since that would undo a pilot's pause.
        let (sent_s, count) = self.sent.unwrap_or((f64::NEG_INFINITY, 0));
        if self.is_obeyed || now_s < sent_s + REPEAT_AFTER_S {
            return HomingStep::Wait;
        }
        if count >= MOST_REPEATS {
            return HomingStep::Over(Some("the autopilot does not take its orders"));
        }
        self.sent = Some((now_s, count + 1));
        HomingStep::Send(match self.way.front().zip(scenario.frame) {
            Some((point, frame)) => Order::FlyTo {
                place: frame.to_geographic(point.xy()),
                above_sea_m: fix.above_sea_m - fix.above_home_m + point.z,
                speed_mps: scenario.aircraft.cruise_speed_mps,
            },
            None => Order::Land,
        })
    }
}
