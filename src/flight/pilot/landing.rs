//! The end of a flight: telling that the aircraft is down, and what follows.

use super::control::Ending;
use super::progress::Status;
use super::state::{HEIGHT_DRIFT_M, HEIGHT_NOISE_M, PAD_RADIUS_M, Phase, Pilot};
use crate::flight::event::EventKind;

/// It has landed when a descent has stalled for this long at the ground's height, or for this long near it.
const TOUCHED_S: f64 = 1.0;
const STALLED_S: f64 = 5.0;
/// A descent that has stalled for this long, too high to be on the ground, is reported.
const STUCK_S: f64 = 10.0;

impl Pilot {
    /// For its own landing, and for one by a pilot who has taken over.
    pub(super) fn watch_for_ground(&mut self) {
        let on_pad = match self.phase {
            Phase::Landing { on_pad } => on_pad,
            Phase::Braking { .. }
            | Phase::Holding { .. }
            | Phase::InTransit { .. }
            | Phase::Returning(_) => true,
            _ => return,
        };
        let (is_landing, odometry) =
            (matches!(self.phase, Phase::Landing { .. }), self.over_ground());
        // For a round trip, it may stand still only because the command has not reached it.
        let still_s = self.time_still_s() - self.foresight.round_trip_s();
        let has_landed = if is_landing {
            let is_down = (still_s >= TOUCHED_S && odometry.is_on_ground(HEIGHT_NOISE_M))
                || (still_s >= STALLED_S && odometry.is_on_ground(HEIGHT_DRIFT_M));
            is_down && !odometry.is_armed
        } else {
            // A take-off that is paused may hover just off the pad.
            let may_hover = self.is_paused && self.flight.must_climb;
            !may_hover && still_s >= STALLED_S && odometry.is_on_ground(HEIGHT_NOISE_M)
        };
        if has_landed {
            self.touch_down(on_pad && self.distance_from_depot_m() <= PAD_RADIUS_M, is_landing);
        } else if is_landing && still_s >= STUCK_S && self.watchdog.raise_alert() {
            self.warn_of_stalled_landing();
        } else if is_landing && on_pad && self.distance_from_depot_m() > 2.0 * PAD_RADIUS_M {
            self.brake();
        }
    }

    fn time_still_s(&mut self) -> f64 {
        if !self.odometry.is_still() {
            self.flight.still_since_s = None;
            return 0.0;
        }
        let since_s = *self.flight.still_since_s.get_or_insert(self.now_s);
        (self.now_s - since_s).abs()
    }

    fn warn_of_stalled_landing(&mut self) {
        let height_m = self.over_ground().position.z;
        self.warn(match self.odometry.is_landed {
            Some(true) => "it is on the ground, and still armed: keep clear until it is disarmed".into(),
            Some(false) => format!(
                "the descent has stalled at {height_m:.1} m, and the aircraft says that it is in the air"
            ),
            None => format!("the descent has stalled at {height_m:.1} m, too high to stop the motors"),
        });
    }

    pub(super) fn land_here(&mut self, why: &str) {
        self.warn(format!("{why}: landing here"));
        self.enter(Phase::Landing { on_pad: false });
    }

    fn come_to_rest(&mut self) {
        self.guard.land();
        self.progress.ledger.put_back();
        (self.progress.ledger.drain, self.progress.is_airborne) = (self.guard.gauge.drain(), false);
        (self.motors, self.has_progressed) = (Some(false), true);
        self.watchdog.trust();
    }

    fn touch_down(&mut self, on_pad: bool, is_own_landing: bool) {
        self.come_to_rest();
        if self.flight.has_not_lifted && !self.flight.has_filmed {
            self.progress.ledger.sortie = self.progress.ledger.sortie.saturating_sub(1);
            self.guard.forget_attempts();
            return self.ask_for_swap("it did not take off");
        }
        self.tell(
            EventKind::Landed,
            "",
            format!("with {:.0} % of the battery", 100.0 * self.battery()),
        );
        match self.progress.status {
            _ if !on_pad && (is_own_landing || self.progress.status == Status::Returning) => {
                self.end(Ending::ForcedLanding)
            }
            _ if !on_pad && self.limits.is_in_fleet => self.end(Ending::ForcedLanding),
            Status::Returning => self.end(Ending::Canceled),
            _ if self.limits.is_in_fleet => self.end(Ending::Finished),
            _ if self.progress.ledger.remaining() == 0 && !self.awaits_course => {
                self.end(Ending::Finished)
            }
            _ => self.ask_for_swap("the sortie is flown"),
        }
    }
}
