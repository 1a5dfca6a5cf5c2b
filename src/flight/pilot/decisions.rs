//! Where the pilot goes next: on to a target, home, or nowhere.

use super::guidance::Track;
use super::state::{PAD_RADIUS_M, Phase, Pilot};
use crate::flight::course::{HOME, Need};
use crate::flight::event::EventKind;

const OVER_PAD_M: f64 = 1.0;

impl Pilot {
    pub(super) fn turn_back(&mut self, why: &str) {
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

    /// A pause ends when the battery calls it home. With nowhere to go, it waits as long as it can.
    pub(super) fn reconsider(&mut self, home: f64) {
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
    pub(super) fn choose_way(&mut self) {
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
}
