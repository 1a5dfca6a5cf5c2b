//! The pilot in the air.

use nalgebra::{Point3, Vector3};

use super::control::{Command, Intent};
use super::filming::{Cue, Filming};
use super::guidance::{STANDSTILL_MPS, Track, Trim, descent, facing, yaw_error_rad, yaw_rate_rps};
use super::progress::Status;
use super::state::{HEIGHT_NOISE_M, PAD_RADIUS_M, Phase, Pilot};
use super::watchdog::Lapse;
use crate::flight::course::{HOME, Need};
use crate::flight::event::EventKind;

/// An aimed shot begins when the nose is this near the subject, or after this wait, since a gimbal may do the aiming.
const AIMED_RAD: f64 = 0.06;
const LONGEST_AIMING_S: f64 = 5.0;
/// An aircraft that only drifts never stands still, and must go on all the same.
const LONGEST_BRAKING_S: f64 = 10.0;
const DRIFT_MPS: f64 = 2.0;
/// After a lapse it must stand for this long, in case a pilot has only turned round.
const CALM_S: f64 = 1.0;
const OVER_PAD_M: f64 = 1.0;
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

    /// While the autopilot follows someone else, nothing is filmed and no way is chosen.
    fn watch_autopilot(&mut self) {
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

    /// Of the aimed shot that it is flying to or filming.
    fn subject(&self) -> Option<Point3<f64>> {
        match &self.phase {
            Phase::InTransit { .. } => Some(self.next_target()?.1.aim.as_ref()?.levels[0].subject),
            Phase::Recording { filming, .. } => filming.subject(),
            _ => None,
        }
    }

    /// Without a position no direction is safe. It hovers, and comes straight down before the battery is critical.
    fn fly_blind(&mut self) -> Vector3<f64> {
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

    fn watch_battery(&mut self) {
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

    fn reason_to_return(&self) -> Option<&'static str> {
        let reasons = [
            (self.progress.status == Status::Returning, "cancelled"),
            (self.lacks_battery(), "the battery level is stale or unknown"),
            (self.course.is_too_windy, "the wind is past the aircraft's limit"),
            (self.course.grounded.is_some(), "a zone has come too near the depot"),
        ];
        reasons.into_iter().find(|(applies, _)| *applies).map(|(_, why)| why)
    }

    fn watch_aircraft(&mut self) {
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

    fn turn_back(&mut self, why: &str) {
        self.stop_work(why);
        if self.progress.ledger.put_back() {
            self.has_progressed = true;
            self.tell(EventKind::TurnedBack, "", why);
        }
        if self.reason_to_return().is_some() {
            self.guard.forget_attempts();
        }
        if !std::mem::replace(&mut self.flight.has_turned_back, true) {
            self.replanner.request();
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

    /// A pause ends when the battery calls it home. With nowhere to go, it waits as long as it can.
    fn reconsider(&mut self, home: f64) {
        let can_get_home = home.is_finite() && !self.watchdog.is_misdirected();
        let is_covered = self.guard.can_begin(&self.course, Need { work: 0.0, home });
        // A gauge that sags can call for a landing while the way home is still covered.
        let must_land = self.guard.must_land(&self.course, self.over_ground().position.z);
        let may_go_home = self.is_paused && can_get_home;
        if must_land && !(may_go_home && is_covered) {
            self.land_here("it cannot get home, and the battery is low");
        } else if may_go_home && (must_land || !is_covered) {
            self.is_paused = false;
            self.guard.forget_attempts();
            self.warn("the pause ends, since the battery only just covers the way home");
            self.turn_back("the battery only just covers the way home");
        } else {
            self.phase = Phase::Holding {
                since_s: self.now_s,
                home: self.course.going_home(self.odometry.position),
            };
        }
    }

    fn hold(&mut self, why: Option<&str>) {
        if let Some(why) = why {
            self.warn(format!("holding here, since {why}"));
        }
        self.enter(Phase::Holding {
            since_s: self.now_s,
            home: self.course.going_home(self.odometry.position),
        });
    }

    /// From a standstill: to the next target if the battery covers it and the way home, or else home.
    fn choose_way(&mut self) {
        if self.watchdog.is_misdirected() {
            return self.hold(Some("the aircraft goes astray whenever it moves; check the frames of cmd_vel and odom, then call resume"));
        }
        if self.is_paused {
            return self.hold(None);
        }
        let at = self.odometry.position;
        while let Some(id) =
            self.progress.ledger.current.front().cloned().filter(|_| !self.flight.has_turned_back)
        {
            let way = self.course.target(&id).and_then(|(place, _)| self.course.way(at, place));
            let need = self.course.need(at, &id);
            let is_covered = self.guard.can_begin(&self.course, need) && self.has_storage_for(&id);
            match (self.reason_to_return(), way) {
                (Some(why), _) => self.turn_back(why),
                _ if self.flight.must_climb && self.distance_from_depot_m() <= PAD_RADIUS_M => {
                    return self.enter(Phase::TakingOff(Track::new(vec![
                        at,
                        self.course.scenario.above_depot(),
                    ])));
                }
                (_, Some(way)) if is_covered => {
                    self.flight.must_climb = false;
                    self.enter(Phase::InTransit { track: Track::new(way), home: need.home });
                    return self.look_ahead();
                }
                _ => match self.course.why_unservable(&id) {
                    Some(why) if self.limits.is_in_fleet => self.turn_back(&why),
                    Some(why) => self.skip(&id, why),
                    None => {
                        self.turn_back("the battery or the storage does not cover the next target")
                    }
                },
            }
        }
        let is_home = (at - self.course.home()).xy().norm() < OVER_PAD_M;
        match self.course.way(at, HOME) {
            _ if is_home && self.course.home().xy() != self.course.scenario.depot => {
                self.hold(Some("a zone covers the depot"))
            }
            _ if is_home => self.enter(Phase::Landing { on_pad: true }),
            Some(way) => self.enter(Phase::Returning(Track::new(way))),
            None => self.hold(Some("no way home keeps out of the zones")),
        }
    }

    /// Asks for a new plan if the rest of the sortie no longer fits; at most once for each target filmed.
    fn look_ahead(&mut self) {
        let ledger = &self.progress.ledger;
        let rest = self.course.touring(self.odometry.position, &ledger.current);
        if self.guard.gauge.level() < self.guard.level_for(&self.course, rest)
            && self.flight.replanned_at.replace(ledger.filmed.len()) != Some(ledger.filmed.len())
        {
            self.replanner.request();
        }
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
