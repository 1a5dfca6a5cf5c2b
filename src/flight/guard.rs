//! Whether the battery covers a piece of work and the way home. Amounts are fractions of a full battery.

use std::collections::HashMap;

use super::course::{Course, Need};
use super::gauge::Gauge;
use super::ledger::Ledger;

/// The way home must be survivable even if the drain rises to this on it.
const WORST_DRAIN: f64 = 1.4;
/// How much of the reserve may be used. With none, a plan that uses all it may would be broken off.
const RESERVE_SLACK: f64 = 0.07;
/// A landing is meant to be this far above the critical level, and in the worst case this far.
const ABOVE_CRITICAL: f64 = 0.05;
const ABOVE_CRITICAL_AT_WORST: f64 = 0.01;
/// Beginning a target takes this much more than going on with it, so that noise does not cut recordings.
const HYSTERESIS: f64 = 0.02;
/// A new plan keeps this much more in reserve than the guard insists on.
const REPLAN_SLACK: f64 = 0.05;
/// With this much in the battery it is worth looking for a target other than the next.
const WORTH_FLYING: f64 = 0.6;
/// A target is given up when this many good batteries have not got it filmed.
const MOST_ATTEMPTS: u32 = 3;

pub struct Guard {
    pub gauge: Gauge,
    critical: f64,
    /// As measured on each battery so far.
    drains: Vec<f64>,
    attempts: HashMap<String, u32>,
}

/// What a take-off could achieve.
#[derive(Debug, PartialEq)]
pub enum Prospect {
    /// This target can be filmed, and should come first.
    Film(String),
    /// For this target.
    NeedsFullerBattery(String),
    /// Not even a full battery, as good as the best so far, covers any target that is left, or each has been tried enough.
    Hopeless,
}

impl Guard {
    pub fn new(critical: f64, drain: f64) -> Self {
        Self { gauge: Gauge::new(drain), critical, drains: Vec::new(), attempts: HashMap::new() }
    }

    /// The level to land with at the least.
    pub fn floor(&self, course: &Course) -> f64 {
        (course.scenario.aircraft.reserve - RESERVE_SLACK).max(self.critical + ABOVE_CRITICAL)
    }

    pub fn reserve_to_plan_with(&self, course: &Course) -> f64 {
        course.scenario.aircraft.reserve.max(self.floor(course) + REPLAN_SLACK).min(0.9)
    }

    fn covers_at(
        &self,
        course: &Course,
        level: f64,
        drain: f64,
        Need { work, home }: Need,
    ) -> bool {
        let (expected, worst) = (drain * home, drain.max(WORST_DRAIN) * home);
        let left = level - drain * work;
        left - expected >= self.floor(course)
            && left - worst >= self.critical + ABOVE_CRITICAL_AT_WORST
            // An autopilot's failsafe goes by the level shown.
            && left - expected - self.gauge.known_sag() >= self.critical
    }

    pub fn can_go_on(&self, course: &Course, need: Need) -> bool {
        self.covers_at(course, self.gauge.level(), self.gauge.drain(), need)
    }

    pub fn can_begin(&self, course: &Course, need: Need) -> bool {
        self.covers_at(course, self.gauge.level() - HYSTERESIS, self.gauge.drain(), need)
    }

    /// The least level with which to set out on a tour that ends on the depot.
    pub fn level_for(&self, course: &Course, tour: f64) -> f64 {
        self.gauge.drain() * tour + self.floor(course) + HYSTERESIS
    }

    /// Whether there is only just enough left to come straight down.
    pub fn must_land(&self, course: &Course, height_m: f64) -> bool {
        let coming_down = self.gauge.drain().max(WORST_DRAIN) * course.landing(height_m);
        self.gauge.shown() - coming_down <= self.critical + ABOVE_CRITICAL_AT_WORST
    }

    pub fn is_nearly_empty(&self) -> bool {
        self.gauge.level() < self.critical / 2.0
    }

    pub fn land(&mut self) {
        self.drains.extend(self.gauge.land());
    }

    /// A battery that was meant for this target.
    pub fn note_attempt(&mut self, id: &str) {
        *self.attempts.entry(id.into()).or_default() += 1;
    }

    /// For when something other than the battery was at fault.
    pub fn forget_attempts(&mut self) {
        self.attempts.clear();
    }

    /// Forgets the batteries so far, for a user who has brought better ones.
    pub fn start_afresh(&mut self) {
        self.drains.clear();
        self.forget_attempts();
        self.gauge.expect_drain(1.0);
    }

    /// For a battery at this level on the depot. One weak battery never rules a target out.
    pub fn prospect(&mut self, course: &Course, ledger: &Ledger, level: f64) -> Prospect {
        let best_drain = match self.drains.as_slice() {
            [] | [_] => 1.0,
            drains => drains.iter().copied().fold(f64::INFINITY, f64::min),
        };
        let find = |level: f64, drain: f64| {
            let is_covered =
                |id: &&String| self.covers_at(course, level - HYSTERESIS, drain, course.alone(id));
            let looked_at = if level >= WORTH_FLYING { usize::MAX } else { 1 };
            let is_hopeful = |id: &&String| {
                self.attempts.get(*id).is_none_or(|&attempts| attempts < MOST_ATTEMPTS)
            };
            ledger.open().filter(is_hopeful).take(looked_at).find(is_covered).cloned()
        };
        if let Some(id) = find(level, self.gauge.drain()) {
            return Prospect::Film(id);
        }
        let is_drain_to_blame = find(1.0, self.gauge.drain()).is_none();
        match find(level, best_drain).filter(|_| is_drain_to_blame) {
            Some(id) => {
                self.gauge.expect_drain(best_drain);
                Prospect::Film(id)
            }
            None => find(1.0, best_drain).map_or(Prospect::Hopeless, Prospect::NeedsFullerBattery),
        }
    }
}
