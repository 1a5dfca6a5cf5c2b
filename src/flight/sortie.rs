//! The pilot in the air, and the guard that turns it back in time.

use nalgebra::Vector3;

use super::course::HOME;
use super::guidance::{Track, descent};
use super::pilot::{Phase, Pilot};
use super::{Command, Ending, EventKind, Status};

/// The way home must be survivable even if the drain rises to this on it.
const WORST_DRAIN: f64 = 1.4;
/// Beginning a target takes this much more battery than going on with it, so that noise does not cut recordings.
const HYSTERESIS: f64 = 0.02;
/// Covers the delay of the recording signal.
const EXTRA_RECORDING_S: f64 = 0.25;
/// An aircraft that drifts never stands still, and must go on all the same.
const LONGEST_BRAKING_S: f64 = 10.0;
/// A descent that stalls for this long below this height has met ground that the odometry does not show.
const STALLED_S: f64 = 5.0;
const HEIGHT_ERROR_M: f64 = 2.0;
/// A recording from farther off than this is cut.
const MAX_MISS_M: f64 = 2.0;

impl Pilot {
    /// The level to land with at the least. It is below the reserve, or a plan that uses all it may would be broken off.
    pub(super) fn floor(&self) -> f64 {
        (self.course.scenario.aircraft.reserve - 0.07).max(self.limits.critical + 0.05)
    }

    /// Whether a battery at this level covers `work` and then the way `home`, both as planned.
    fn covers(&self, level: f64, work: f64, home: f64) -> bool {
        let drain = self.gauge.drain();
        level - drain * (work + home) >= self.floor()
            && level - drain * work - drain.max(WORST_DRAIN) * home >= self.limits.critical + 0.01
    }

    pub(super) fn can_begin(&self, level: f64, work: f64, home: f64) -> bool {
        self.covers(level - HYSTERESIS, work, home)
    }

    pub(super) fn has_storage_for(&self, id: &str) -> bool {
        let record_s = self.course.target(id).map_or(0.0, |(_, visit)| visit.record_s);
        self.progress.storage_used_s + record_s <= self.course.scenario.aircraft.storage_s + 1e-6
    }

    pub(super) fn enter(&mut self, phase: Phase) {
        (self.phase, self.needed) = (phase, None);
    }

    pub(super) fn brake(&mut self) {
        self.enter(Phase::Braking { since_s: self.now_s });
    }

    pub(super) fn climb(&mut self) {
        self.must_climb = true;
        self.enter(Phase::TakingOff(Track::new(vec![
            self.odometry.position,
            self.course.scenario.above_depot(),
        ])));
    }

    pub(super) fn fly(&mut self, step_s: f64) -> Command {
        // Waiting is not in the plan, and must not be taken for a fast drain.
        if self.is_blind || matches!(self.phase, Phase::Braking { .. }) {
            self.gauge.credit(self.course.hovering(step_s));
        }
        let velocity = self.trim.velocity()
            + if self.lacks_odometry() {
                self.fly_blind()
            } else {
                self.is_blind = false;
                self.guard();
                self.advance();
                let wanted = self.steer();
                self.trim.learn(wanted, &self.odometry, step_s);
                wanted
            };
        if !self.is_flying() {
            return Command::default();
        }
        Command { velocity, motors: true, recording: matches!(self.phase, Phase::Recording { .. }) }
    }

    /// Without a position no direction is safe. It hovers, and comes straight down before the battery is critical.
    fn fly_blind(&mut self) -> Vector3<f64> {
        if !std::mem::replace(&mut self.is_blind, true) {
            self.warn("odometry is stale: hovering until it returns");
            self.stop_work("odometry is stale");
        }
        let coming_down = self.course.landing(self.odometry.position.z);
        let is_forced = |phase: &Phase| matches!(phase, Phase::Landing { on_pad: false, .. });
        if self.gauge.level() - WORST_DRAIN * coming_down <= self.limits.critical
            && !is_forced(&self.phase)
        {
            self.land_here("odometry is still stale, and the battery is low");
        }
        -Vector3::z()
            * if is_forced(&self.phase) {
                self.course.scenario.aircraft.timing.descent_speed_mps
            } else {
                0.0
            }
    }

    /// What the present phase still needs, as planned.
    fn still_needed(&self) -> f64 {
        let record_s = self.next_target().map_or(0.0, |(_, visit)| visit.record_s);
        let flying = |track: &Track| self.course.flying(self.odometry.position, track.ahead());
        match &self.phase {
            Phase::TakingOff(track) | Phase::Returning(track) => flying(track),
            Phase::InTransit { track, .. } => {
                flying(track)
                    + self.course.hovering(record_s + self.course.scenario.aircraft.timing.settle_s)
            }
            Phase::Recording { since_s, .. } => {
                self.course.hovering((since_s + record_s - self.now_s).max(0.0))
            }
            Phase::Landing { .. } => self.course.landing(self.odometry.position.z),
            _ => 0.0,
        }
    }

    fn guard(&mut self) {
        let needed = self.still_needed();
        self.gauge.credit(self.needed.replace(needed).map_or(0.0, |before| before - needed));
        let home = match self.phase {
            Phase::InTransit { home, .. } | Phase::Recording { home, .. } => home,
            Phase::TakingOff(_) => 0.0,
            Phase::Returning(_) | Phase::Braking { .. }
                if !self.lacks_battery() && self.gauge.level() < self.limits.critical / 2.0 =>
            {
                return self.land_here("the battery is nearly empty");
            }
            _ => return,
        };
        if let Some(why) =
            self.reason_to_return().or((!self.covers(self.gauge.level(), needed, home))
                .then_some("the battery no longer covers this target and the way home"))
        {
            self.turn_back(why);
        }
    }

    fn reason_to_return(&self) -> Option<&'static str> {
        let is_cancelled = self.progress.status == Status::Returning;
        is_cancelled
            .then_some("cancelled")
            .or(self.lacks_battery().then_some("the battery level is stale or unknown"))
    }

    /// Comes to a standstill, from which the next way is chosen.
    fn stop_work(&mut self, why: &str) {
        if let (Phase::Recording { since_s, .. }, Some(id)) =
            (&self.phase, self.progress.current.front().cloned())
        {
            self.progress.storage_used_s += (self.now_s - since_s).max(0.0);
            self.has_progressed = true;
            self.tell(EventKind::RecordingCut, &id, why);
        }
        if !matches!(self.phase, Phase::Landing { .. }) {
            self.brake();
        }
    }

    fn turn_back(&mut self, why: &str) {
        self.stop_work(why);
        if !self.progress.current.is_empty() {
            self.progress.later.push_front(std::mem::take(&mut self.progress.current));
            self.has_progressed = true;
            self.tell(EventKind::TurnedBack, "", why);
        }
        self.wants_replan |= !self.has_turned_back && self.progress.remaining() > 0;
        self.has_turned_back = true;
    }

    fn land_here(&mut self, why: &str) {
        self.warn(format!("{why}: landing here"));
        self.enter(Phase::Landing { on_pad: false, still_since_s: None });
    }

    fn advance(&mut self) {
        let (odometry, now_s) = (self.odometry, self.now_s);
        let target = self.next_target().map(|(_, visit)| visit.clone());
        // After a restart the first battery level may still be on its way.
        let is_ready =
            odometry.velocity.norm() < 0.7 && (self.has_turned_back || !self.lacks_battery());
        match (&mut self.phase, target) {
            (Phase::Braking { since_s }, _)
                if is_ready || now_s >= *since_s + LONGEST_BRAKING_S =>
            {
                self.choose_way()
            }
            (Phase::TakingOff(track), _) if track.has_arrived(&odometry) => {
                self.must_climb = false;
                self.choose_way();
            }
            (Phase::InTransit { track, home }, Some(visit)) if track.has_arrived(&odometry) => {
                let phase = Phase::Recording {
                    track: Track::new(vec![visit.position]),
                    home: *home,
                    since_s: now_s,
                };
                self.gauge
                    .credit(self.course.hovering(self.course.scenario.aircraft.timing.settle_s));
                self.enter(phase);
                self.tell(EventKind::Recording, &visit.id, format!("for {} s", visit.record_s));
            }
            (Phase::Recording { .. }, Some(visit))
                if (visit.position - odometry.position).norm() > MAX_MISS_M =>
            {
                self.stop_work("it drifted off the target")
            }
            (Phase::Recording { since_s, .. }, Some(visit))
                if now_s >= *since_s + visit.record_s + EXTRA_RECORDING_S =>
            {
                self.progress.filmed.extend(self.progress.current.pop_front());
                self.progress.storage_used_s += visit.record_s;
                (self.progress.drain, self.has_progressed, self.futile) =
                    (self.gauge.drain(), true, 0);
                self.tell(
                    EventKind::Filmed,
                    &visit.id,
                    format!("{} to go", self.progress.remaining()),
                );
                self.choose_way();
            }
            (Phase::Returning(track), _) if track.has_arrived(&odometry) => {
                self.enter(Phase::Landing { on_pad: true, still_since_s: None })
            }
            (Phase::Landing { on_pad, still_since_s }, _) => {
                let is_low_and_still = odometry.is_still() && odometry.position.z < HEIGHT_ERROR_M;
                *still_since_s = is_low_and_still.then(|| still_since_s.unwrap_or(now_s));
                if let (Some(since_s), on_pad) = (*still_since_s, *on_pad)
                    && now_s >= since_s + if odometry.is_on_ground() { 1.0 } else { STALLED_S }
                {
                    self.touch_down(on_pad);
                }
            }
            _ => {}
        }
    }

    fn touch_down(&mut self, on_pad: bool) {
        self.gauge.credit(self.course.landing(0.0));
        (self.progress.drain, self.has_progressed, self.has_turned_back) =
            (self.gauge.drain(), true, false);
        self.progress.is_airborne = false;
        self.tell(
            EventKind::Landed,
            "",
            format!("with {:.0} % of the battery", 100.0 * self.gauge.level()),
        );
        match self.progress.status {
            _ if !on_pad => self.end(Ending::ForcedLanding),
            Status::Returning => self.end(Ending::Canceled),
            _ if self.progress.remaining() == 0 => self.end(Ending::Finished),
            _ => self.ask_for_swap("the sortie is flown"),
        }
    }

    /// From a standstill: to the next target if the battery covers it and the way home, or else home.
    fn choose_way(&mut self) {
        let at = self.odometry.position;
        let goes_out = !self.has_turned_back && !self.progress.current.is_empty();
        if self.must_climb && goes_out {
            return self.climb();
        }
        while let Some(id) =
            self.progress.current.front().cloned().filter(|_| !self.has_turned_back)
        {
            let way = self.course.target(&id).and_then(|(place, visit)| {
                Some((self.course.way(at, place)?, self.course.going_home(visit.position)))
            });
            let Some((way, home)) = way else {
                if self.course.way(at, HOME).is_some() {
                    self.skip(&id, "the zones leave no way to it".into());
                    continue;
                }
                self.turn_back("the aircraft is in a zone");
                break;
            };
            self.enter(Phase::InTransit { track: Track::new(way), home });
            let covered = self.can_begin(self.gauge.level(), self.still_needed(), home)
                && self.has_storage_for(&id);
            match self
                .reason_to_return()
                .or((!covered)
                    .then_some("the battery or the storage does not cover the next target"))
            {
                Some(why) => self.turn_back(why),
                None => return self.look_ahead(),
            }
        }
        // From inside a zone there is no allowed way, and the straight one is the least flying.
        let above_depot = self.course.scenario.above_depot();
        let way = self.course.way(at, HOME).unwrap_or_else(|| {
            self.warn("no way home keeps out of the zones: flying straight home");
            vec![at, above_depot]
        });
        let is_over_pad = (at - above_depot).xy().norm() < 1.0;
        self.enter(if is_over_pad {
            Phase::Landing { on_pad: true, still_since_s: None }
        } else {
            Phase::Returning(Track::new(way))
        });
    }

    /// Asks for a new plan if the rest of the sortie no longer fits; at most once for each target filmed.
    fn look_ahead(&mut self) {
        let rest = self.course.touring(self.odometry.position, &self.progress.current);
        let mark = (self.progress.sortie, self.progress.filmed.len());
        if self.gauge.level() - self.gauge.drain() * rest < self.floor() + HYSTERESIS
            && self.last_replan.replace(mark) != Some(mark)
        {
            self.wants_replan = true;
        }
    }

    fn steer(&mut self) -> Vector3<f64> {
        let scenario = &self.course.scenario;
        match &mut self.phase {
            Phase::TakingOff(track)
            | Phase::Returning(track)
            | Phase::InTransit { track, .. }
            | Phase::Recording { track, .. } => track.velocity(&self.odometry, &scenario.aircraft),
            Phase::Landing { on_pad, .. } => descent(
                if *on_pad { scenario.on_depot() } else { self.odometry.position },
                &self.odometry,
                &scenario.aircraft,
            ),
            _ => Vector3::zeros(),
        }
    }
}
