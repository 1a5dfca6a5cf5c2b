//! What the pilot watches for in the air: the autopilot, the odometry, the battery and the track.

use nalgebra::Vector3;

use super::guidance::{Track, Trim};
use super::progress::Status;
use super::state::{HEIGHT_NOISE_M, Phase, Pilot};
use super::watchdog::Lapse;
use crate::flight::course::Need;

impl Pilot {
    /// While the autopilot follows someone else, nothing is filmed and no way is chosen.
    pub(super) fn watch_autopilot(&mut self) {
        let is_at_ground = self.odometry.is_landed == Some(true)
            && matches!(self.phase, Phase::TakingOff(_) | Phase::Landing { .. });
        let hindrance = self.odometry.hindrance.filter(|_| !is_at_ground);
        let was_taken_over = std::mem::replace(&mut self.flight.is_taken_over, hindrance.is_some());
        if let Some(hindrance) = hindrance
            && !was_taken_over
        {
            self.warn(format!("{}: waiting until it takes commands again", hindrance.cause()));
            self.trim = Trim::default();
            self.stop_work(hindrance.cause());
        }
    }

    /// Without a position no direction is safe. It hovers, and comes straight down before the battery is critical.
    pub(super) fn fly_blind(&mut self) -> Vector3<f64> {
        // A delay that grows at once first shows as a gap.
        let is_too_late = self.foresight.is_too_late();
        let is_delay_news = is_too_late && !self.flight.has_named_delay;
        self.flight.has_named_delay = is_too_late;
        if !std::mem::replace(&mut self.flight.is_blind, true) || is_delay_news {
            let cause = self.why_odometry_lacks();
            self.warn(format!("{cause}: hovering until that is over"));
            self.stop_work(&cause);
        }
        if matches!(self.phase, Phase::Landing { on_pad: false }) {
            return -Vector3::z() * self.course.scenario.aircraft.timing.descent_speed_mps;
        }
        if self.guard.must_land(&self.course, self.over_ground().position.z) {
            self.land_here("odometry is still stale, and the battery is low");
        }
        Vector3::zeros()
    }

    pub(super) fn watch_battery(&mut self) {
        let flying = |track: &Track| self.course.flying(self.odometry.position, track.ahead());
        let filming = || self.next_target().map_or(0.0, |(place, _)| self.course.filming(place));
        let need = match &self.phase {
            Phase::TakingOff(track) => Need { work: flying(track), home: 0.0 },
            &Phase::InTransit { ref track, home } => Need { work: flying(track) + filming(), home },
            &Phase::Recording { ref filming, home } => {
                Need { work: self.course.hovering(filming.left_s(self.now_s)), home }
            }
            Phase::Returning(_) | Phase::Braking { .. }
                if !self.lacks_battery() && self.guard.is_nearly_empty() =>
            {
                return self.land_here("the battery is nearly empty");
            }
            _ => return,
        };
        let is_short = !self.guard.can_go_on(&self.course, need);
        let why = is_short.then_some("the battery no longer covers this target and the way home");
        if let Some(reason) = self.reason_to_return().or(why) {
            self.turn_back(reason);
        }
    }

    pub(super) fn reason_to_return(&self) -> Option<&'static str> {
        let reasons = [
            (self.progress.status == Status::Returning, "cancelled"),
            (self.lacks_battery(), "the battery level is stale or unknown"),
            (self.course.is_too_windy, "the wind is past the aircraft's limit"),
            (self.course.grounded.is_some(), "a zone has come too near the depot"),
        ];
        reasons.into_iter().find(|(applies, _)| *applies).map(|(_, why)| why)
    }

    pub(super) fn watch_aircraft(&mut self) {
        let track = match &self.phase {
            Phase::TakingOff(track) | Phase::InTransit { track, .. } | Phase::Returning(track) => {
                track
            }
            Phase::Recording { filming, .. } if filming.is_moving() => &filming.track,
            _ => return self.watchdog.begin_track(),
        };
        let (foreseen, late_s) = (self.foreseen(), self.foresight.round_trip_s());
        let Some(lapse) = self.watchdog.watch(self.now_s, track, &foreseen, late_s) else { return };
        if matches!(self.phase, Phase::TakingOff(_)) && self.odometry.is_on_ground(HEIGHT_NOISE_M) {
            self.warn("the aircraft does not lift off: is it armed, and set to take commands?");
            // It may have just done so, unseen, so the motors are stopped only after a landing.
            self.flight.has_not_lifted = true;
            return self.enter(Phase::Landing { on_pad: true });
        }
        // What it has learnt of the drift may be the fault itself.
        self.trim = Trim::default();
        if self.watchdog.raise_alert() {
            let what =
                if lapse == Lapse::LeftTrack { "has left its way" } else { "makes no headway" };
            self.warn(format!(
                "the aircraft does not follow its commands, and {what}: braking, to find a new way"
            ));
        }
        self.stop_work("the aircraft does not follow its commands");
    }
}
