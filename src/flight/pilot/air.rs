//! The pilot in the air: each step, from one phase to the next.

use nalgebra::{Point3, Vector3};

use super::control::{Command, Intent};
use super::filming::{Cue, Filming};
use super::guidance::{STANDSTILL_MPS, Track, descent, facing, yaw_error_rad, yaw_rate_rps};
use super::state::{Phase, Pilot};
use crate::flight::event::EventKind;

/// An aimed shot begins when the nose is this near the subject, or after this wait, since a gimbal may do the aiming.
const AIMED_RAD: f64 = 0.06;
const LONGEST_AIMING_S: f64 = 5.0;
/// An aircraft that only drifts never stands still, and must go on all the same.
const LONGEST_BRAKING_S: f64 = 10.0;
const DRIFT_MPS: f64 = 2.0;
/// After a lapse it must stand for this long, in case a pilot has only turned round.
const CALM_S: f64 = 1.0;
/// While it holds, the way home is looked at this often.
const RECONSIDER_S: f64 = 1.0;

impl Pilot {
    pub(super) fn fly(&mut self, step_s: f64) -> Command {
        let velocity = if self.flight.is_blind { Vector3::zeros() } else { self.odometry.velocity };
        self.guard.gauge.count(self.course.moving(velocity, step_s));
        let wanted = if self.lacks_odometry() {
            self.fly_blind()
        } else {
            (self.flight.is_blind, self.flight.has_named_delay) = (false, false);
            self.watch_autopilot();
            self.watch_battery();
            self.watch_aircraft();
            self.watch_for_ground();
            self.advance();
            let wanted = self.steer();
            if !self.watchdog.is_alert() && !self.flight.is_taken_over {
                self.trim.learn(wanted, &self.foreseen_over_ground(), step_s);
            }
            wanted
        };
        self.foresight.note_command(wanted);
        let is_steered = !self.flight.is_blind && !self.is_paused;
        let look_at = self.subject();
        let (yaw_rad, drift_rps) = look_at
            .and_then(|subject| facing(subject, &self.odometry))
            .unwrap_or((self.flight.yaw_rad, 0.0));
        self.flight.yaw_rad = yaw_rad;
        Command {
            velocity: Some(wanted + self.trim.velocity()),
            yaw_rate_rps: if is_steered {
                yaw_rate_rps(yaw_rad, drift_rps, &self.odometry, self.foresight.round_trip_s())
            } else {
                0.0
            },
            motors: self.motors,
            recording: matches!(&self.phase, Phase::Recording { filming, .. } if filming.is_camera_running()),
            takes_photo: std::mem::take(&mut self.flight.takes_photo),
            look_at,
            intent: match self.phase {
                Phase::TakingOff(_) => Intent::TakeOff,
                Phase::Landing { .. } => Intent::Land,
                _ => Intent::Other,
            },
        }
    }

    /// Of the aimed shot that it is flying to or filming.
    fn subject(&self) -> Option<Point3<f64>> {
        match &self.phase {
            Phase::InTransit { .. } => Some(self.next_target()?.1.aim.as_ref()?.levels[0].subject),
            Phase::Recording { filming, .. } => filming.subject(),
            _ => None,
        }
    }

    /// Comes to a standstill, from which the next way is chosen.
    pub(super) fn stop_work(&mut self, why: &str) {
        let id = self.progress.ledger.current.front().cloned().unwrap_or_default();
        self.cut_recording(&id, why);
        if !matches!(self.phase, Phase::Landing { .. }) {
            self.brake();
        }
    }

    /// The whole video was booked when it began, so that a crash cannot lose count of it.
    pub(super) fn cut_recording(&mut self, id: &str, why: &str) {
        if let Phase::Recording { filming, .. } = &self.phase {
            self.progress.ledger.storage_used_s -= filming.unused_storage_s(self.now_s);
            self.has_progressed = true;
            self.tell(EventKind::RecordingCut, id, why);
        }
    }

    fn advance(&mut self) {
        let (odometry, now_s) = (self.foreseen(), self.now_s);
        let (has_caught_up, late_s) = (self.has_caught_up(), self.foresight.round_trip_s());
        let has_arrived = |track: &Track| has_caught_up && track.has_arrived(&odometry);
        let target_id = self.progress.ledger.current.front().cloned();
        // After a restart the first battery level may still be on its way.
        let awaits_battery = !self.flight.has_turned_back && self.lacks_battery();
        match (&mut self.phase, target_id) {
            (Phase::Braking { since_s, .. }, _) if self.flight.is_taken_over => *since_s = now_s,
            (Phase::Braking { since_s, calm_since_s }, _) => {
                let (speed_mps, braking_s) = (odometry.velocity.norm(), (now_s - *since_s).abs());
                *calm_since_s = (speed_mps < STANDSTILL_MPS && has_caught_up)
                    .then(|| calm_since_s.unwrap_or(now_s));
                let calm_s = if self.watchdog.is_alert() { CALM_S } else { 0.0 };
                let is_calm = calm_since_s.is_some_and(|since_s| (now_s - since_s).abs() >= calm_s);
                if (is_calm && !awaits_battery)
                    || (braking_s >= LONGEST_BRAKING_S && speed_mps < DRIFT_MPS)
                {
                    self.watchdog.note_braking_time(braking_s - late_s);
                    self.choose_way();
                }
            }
            (Phase::TakingOff(track), _) if has_arrived(track) => {
                self.flight.must_climb = false;
                self.choose_way();
            }
            (&mut Phase::InTransit { ref track, home }, Some(id)) if has_arrived(track) => {
                self.begin_shot(&id, home)
            }
            (Phase::Recording { filming, .. }, Some(id)) => {
                match filming.cue(now_s, &odometry, has_caught_up) {
                    Cue::GoOn => {}
                    Cue::TakePhoto => self.flight.takes_photo = true,
                    Cue::Drifted => self.stop_work("it drifted off the target"),
                    Cue::Done => self.finish_shot(&id),
                }
            }
            (Phase::Returning(track), _) if has_arrived(track) => self.choose_way(),
            (&mut Phase::Holding { since_s, home }, _)
                if (now_s - since_s).abs() >= RECONSIDER_S =>
            {
                self.reconsider(home)
            }
            _ => {}
        }
    }

    fn begin_shot(&mut self, id: &str, home: f64) {
        let waited_s = self.now_s - *self.flight.aiming_since_s.get_or_insert(self.now_s);
        let longest_s = LONGEST_AIMING_S + self.foresight.round_trip_s();
        let heading = self.subject().and_then(|subject| facing(subject, &self.odometry));
        let is_aimed = heading
            .is_none_or(|(yaw_rad, _)| yaw_error_rad(yaw_rad, &self.odometry).abs() < AIMED_RAD);
        let Some((place, visit)) = self.next_target().filter(|_| is_aimed || waited_s >= longest_s)
        else {
            return;
        };
        let filming = Filming::new(&self.course, place, visit, self.now_s);
        let message = if filming.is_video() {
            format!("for {} s", visit.record_s)
        } else {
            "in photos".into()
        };
        self.progress.ledger.storage_used_s += filming.storage_s;
        self.enter(Phase::Recording { filming, home });
        self.watchdog.trust();
        self.has_progressed = true;
        self.tell(EventKind::Recording, id, message);
    }

    fn finish_shot(&mut self, id: &str) {
        let ledger = &mut self.progress.ledger;
        ledger.film(id);
        (ledger.drain, self.has_progressed, self.flight.has_filmed) =
            (self.guard.gauge.drain(), true, true);
        let message = format!("{} to go", ledger.remaining());
        self.tell(EventKind::Filmed, id, message);
        self.brake();
        self.choose_way();
    }

    fn steer(&mut self) -> Vector3<f64> {
        let (foreseen, over_ground) = (self.foreseen(), self.foreseen_over_ground());
        let scenario = &self.course.scenario;
        match &mut self.phase {
            Phase::TakingOff(track)
            | Phase::Returning(track)
            | Phase::InTransit { track, .. }
            | Phase::Recording { filming: Filming { track, .. }, .. } => {
                track.velocity(&foreseen, &scenario.aircraft)
            }
            Phase::Landing { on_pad } => {
                let pad = if *on_pad { scenario.on_depot() } else { foreseen.position };
                descent(pad, &over_ground, &scenario.aircraft)
            }
            _ => Vector3::zeros(),
        }
    }
}
