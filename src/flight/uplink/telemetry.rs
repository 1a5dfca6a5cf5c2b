//! What the autopilot last said of itself. Ages go by the caller's clock.

use std::collections::BTreeMap;

use super::messages::{Fix, Heartbeat, MissionState, Report, Stream};
use crate::flight::battery::Packs;

const STALE_AFTER_S: f64 = 5.0;
/// What has not come this long after the first heartbeat is taken to be something that it does not report.
const INTRODUCTIONS_S: f64 = 3.0;

/// A parameter that was asked for.
#[derive(Clone, Copy, Default)]
pub struct Reading {
    pub value: Option<f64>,
    pub times_asked: u32,
}

#[derive(Default)]
pub struct Telemetry {
    now_s: f64,
    heard_since_s: f64,
    heartbeat: Option<(f64, Heartbeat)>,
    in_air: Option<(f64, bool)>,
    would_arm: Option<(f64, bool)>,
    fix: Option<(f64, Fix)>,
    mission: Option<(f64, MissionState)>,
    packs: Packs,
    pub parameters: BTreeMap<String, Reading>,
    /// Whether it has ever shown that it reports these.
    pub has_positions: bool,
    pub has_battery: bool,
}

impl Telemetry {
    pub fn tick(&mut self, now_s: f64) {
        self.now_s = now_s;
    }

    fn fresh<T: Copy>(&self, entry: Option<(f64, T)>) -> Option<T> {
        entry.filter(|(at_s, _)| self.now_s - at_s < STALE_AFTER_S).map(|(_, value)| value)
    }

    /// Returns whether the autopilot may have restarted since the last report.
    pub fn hear(&mut self, report: &Report) -> bool {
        let has_restarted = match (report, self.heartbeat, self.fix) {
            (Report::Heartbeat(now), Some((_, before)), _)
                if now.is_booting && !before.is_booting =>
            {
                true
            }
            (Report::Heartbeat(now), ..) => self.heartbeat().is_none() && !now.is_armed,
            (Report::Position(now), _, Some((_, before))) => now.at_s < before.at_s - STALE_AFTER_S,
            _ => false,
        };
        if has_restarted {
            let Self { now_s, heartbeat, has_positions, has_battery, .. } = *self;
            *self = Self {
                now_s,
                heard_since_s: now_s,
                heartbeat,
                has_positions,
                has_battery,
                ..Self::default()
            };
        }
        let now_s = self.now_s;
        match *report {
            Report::Heartbeat(heartbeat) => self.heartbeat = Some((now_s, heartbeat)),
            Report::InAir(is_in_air) => self.in_air = Some((now_s, is_in_air)),
            Report::Position(fix) => (self.fix, self.has_positions) = (Some((now_s, fix)), true),
            Report::WouldArm(would_arm) => self.would_arm = Some((now_s, would_arm)),
            Report::HasReceiver => self.has_positions = true,
            Report::Battery { ref pack, level } => {
                self.packs.read(pack, now_s, level);
                self.has_battery = true;
            }
            Report::Mission(state) => self.mission = Some((now_s, state)),
            Report::Parameter { ref name, value } => {
                if let Some(reading) = self.parameters.get_mut(name) {
                    reading.value = Some(value);
                }
            }
            Report::Reached(_) | Report::MissionReceived | Report::Obeyed => {}
        }
        has_restarted
    }

    pub fn heartbeat(&self) -> Option<Heartbeat> {
        self.fresh(self.heartbeat)
    }

    /// Armed counts as flying. `None` if the autopilot is silent.
    pub fn is_flying(&self) -> Option<bool> {
        Some(self.heartbeat()?.is_armed || self.fresh(self.in_air) == Some(true))
    }

    pub fn fails_prearm_checks(&self) -> bool {
        self.fresh(self.would_arm) == Some(false)
    }

    pub fn fix(&self) -> Option<Fix> {
        self.fresh(self.fix)
    }

    pub fn battery(&self) -> Option<f64> {
        self.fresh(self.packs.lowest(STALE_AFTER_S))
    }

    /// With the time when it came.
    pub fn mission(&self) -> Option<(f64, MissionState)> {
        self.mission
    }

    pub fn is_new(&self) -> bool {
        self.now_s < self.heard_since_s + INTRODUCTIONS_S
    }

    /// What it does not send unasked. Asking for the rest would slow it down for other listeners.
    pub fn missing(&self) -> impl Iterator<Item = Stream> {
        [
            (Stream::Position, self.fix().is_none()),
            (Stream::Battery, self.battery().is_none()),
            (Stream::Mission, self.fresh(self.mission).is_none()),
            (Stream::LandedState, self.fresh(self.in_air).is_none()),
        ]
        .into_iter()
        .filter_map(|(stream, is_missing)| is_missing.then_some(stream))
    }
}
