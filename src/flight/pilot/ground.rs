//! The pilot on the ground: waiting, and deciding to take off.

use super::control::{Command, Ending};
use super::guidance::Track;
use super::progress::Status;
use super::state::{Airborne, HEIGHT_DRIFT_M, PAD_RADIUS_M, Phase, Pilot};
use crate::error::counted;
use crate::flight::event::EventKind;
use crate::flight::guard::Prospect;
use crate::flight::odometry::Odometry;

/// How long after a swap the gauge may still show the old battery, and how near the old level it then is.
const STALE_GAUGE_S: f64 = 60.0;
const SAME_LEVEL: f64 = 0.02;
/// A battery this full is about as good as they come.
const GOOD_LEVEL: f64 = 0.8;

impl Pilot {
    pub fn step(&mut self, now_s: f64, mut odometry: Odometry) -> Command {
        // A clock that jumps counts for little.
        let step_s = (now_s - self.now_s).clamp(0.0, 1.0);
        odometry.position.z -= self.progress.ground_m;
        (self.now_s, self.odometry) = (now_s, odometry);
        self.foresight.advance(step_s, odometry.delay_s, self.limits.max_delay_s);
        self.foresight.note_command(nalgebra::Vector3::zeros());
        self.keep_budget(step_s);
        match self.phase {
            Phase::Ended(_) => {}
            _ if self.is_flying() => {
                let command = self.fly(step_s);
                if self.is_flying() {
                    return command;
                }
            }
            // Someone else has taken it up. It gets no command, and nothing ends.
            _ if self.says_it_flies() => return Command::default(),
            _ if self.progress.status == Status::Returning => self.end(Ending::Canceled),
            _ if self.awaits_course => {}
            _ if self.progress.ledger.remaining() == 0 => self.end(Ending::Finished),
            Phase::AwaitingSwap { since_s, ref mut unsaid } => {
                self.events.extend(unsaid.take());
                if self.limits.auto_swap_s.is_some_and(|swap_s| now_s >= since_s + swap_s) {
                    self.confirm_swap();
                }
            }
            _ => self.consider_takeoff(),
        }
        let velocity = self.motors.map(|_| nalgebra::Vector3::zeros());
        Command { velocity, motors: self.motors, ..Command::default() }
    }

    fn keep_budget(&mut self, step_s: f64) {
        let (is_flying, ledger, site) =
            (self.is_flying(), &mut self.progress.ledger, &self.course.site);
        if site.max_time_min.is_some() && ledger.sortie > ledger.sorties_before_budget {
            ledger.time_spent_s += step_s;
        }
        let count = if is_flying { 0 } else { ledger.defer_if_spent(site) };
        if count > 0 {
            self.has_progressed = true;
            self.warn(format!(
                "the budget is spent, so it defers {}",
                counted(count, "more target")
            ));
        }
    }

    /// False unless it is waiting for one.
    pub fn confirm_swap(&mut self) -> bool {
        let is_awaited = match &self.phase {
            Phase::AwaitingSwap { .. } => true,
            Phase::OnGround { waits_for, .. } => !waits_for.is_empty(),
            _ => false,
        };
        let is_awaited = is_awaited && !self.says_it_flies() && self.try_to_arrive();
        if is_awaited {
            self.swapped_at_level = Some(self.guard.gauge.shown());
            self.guard.gauge.swap();
            (self.progress.ledger.storage_used_s, self.has_progressed) = (0.0, true);
            self.enter(Phase::OnGround { since_s: self.now_s, waits_for: String::new() });
            self.tell(EventKind::Swapped, "", "battery and storage swapped");
            if self.course.site.max_time_min.is_some() {
                // The swap may have taken longer than planned.
                self.replanner.request();
            }
        }
        is_awaited
    }

    fn wait(&mut self, cause: &str) {
        if let Phase::OnGround { waits_for, .. } = &mut self.phase
            && waits_for != cause
        {
            *waits_for = cause.into();
            self.warn(format!(
                "waiting, since {cause}; keep clear, for it takes off as soon as it can"
            ));
        }
    }

    fn consider_takeoff(&mut self) {
        let Phase::OnGround { since_s, .. } = self.phase else { return };
        let waited_s = (self.now_s - since_s).abs();
        if let Some(why) = self.course.grounded.clone() {
            return self.wait(&why);
        }
        if self.foresight.is_too_late() {
            return self.wait("the odometry's stamps are older than max_delay_s: the link is slow, or the clocks differ");
        }
        if self.is_paused || self.replanner.is_awaited() || self.lacks_odometry() {
            return;
        }
        if self.lacks_battery() || !self.guard.gauge.is_settled(self.now_s) {
            if waited_s > 2.0 * self.limits.battery_timeout_s {
                self.wait("the battery level is unknown, or has not settled");
            }
            return;
        }
        let from_depot_m = self.distance_from_depot_m();
        if from_depot_m > PAD_RADIUS_M || !self.odometry.is_on_ground(HEIGHT_DRIFT_M) {
            return self.ask_for_swap(&format!(
                "the aircraft must stand on the depot, and is {from_depot_m:.1} m from it at a height of {:.1} m",
                self.odometry.position.z
            ));
        }
        let level = self.guard.gauge.level();
        let is_stale = self.swapped_at_level.is_some_and(|old| (level - old).abs() <= SAME_LEVEL)
            && waited_s < STALE_GAUGE_S;
        match self.prospect(level) {
            Prospect::Film(id) if self.has_storage_for(&id) => self.take_off(&id),
            Prospect::Film(_) if self.progress.ledger.storage_used_s > 0.0 => {
                self.ask_for_swap("the storage does not hold the next video")
            }
            Prospect::NeedsFullerBattery(_) if is_stale => {
                self.wait("the gauge still shows the old battery")
            }
            Prospect::NeedsFullerBattery(id) => {
                if level >= GOOD_LEVEL {
                    self.guard.note_attempt(&id);
                }
                self.ask_for_swap(&format!(
                    "the battery, at {:.0} %, does not cover the next target",
                    100.0 * level
                ))
            }
            Prospect::Film(_) | Prospect::Hopeless => {
                let drain = self.guard.gauge.drain();
                self.give_up(format!("batteries like these, which drain {drain:.2} times as fast as planned, reach none of them"))
            }
        }
    }

    fn prospect(&mut self, level: f64) -> Prospect {
        let prospect = self.guard.prospect(&self.course, &self.progress.ledger, level);
        match (prospect, self.progress.ledger.open().next()) {
            (Prospect::Film(id), Some(first)) if self.limits.is_in_fleet && id != *first => {
                if level >= GOOD_LEVEL {
                    Prospect::Hopeless
                } else {
                    Prospect::NeedsFullerBattery(first.clone())
                }
            }
            (prospect, _) => prospect,
        }
    }

    /// Unless some of the rest are targets that no battery would help with, which are skipped.
    fn give_up(&mut self, why: String) {
        if !self.skip_unservable() {
            self.end(Ending::TargetsLeft(why));
        }
    }

    /// Returns whether there were any.
    fn skip_unservable(&mut self) -> bool {
        let judged = self
            .progress
            .ledger
            .open()
            .map(|id| Some((id.clone(), self.course.why_unservable(id)?)));
        let unservable: Vec<(String, String)> = judged.flatten().collect();
        for (id, why) in unservable.iter() {
            self.skip(id, why.clone());
        }
        !unservable.is_empty()
    }

    fn take_off(&mut self, first: &str) {
        if let Some(why) = self.course.why_unservable(first) {
            return self.skip(first, why);
        }
        // Asked last, since an autopilot that is armed and left on the ground soon disarms.
        if let Some(hindrance) = self.odometry.hindrance {
            return self.wait(hindrance.cause());
        }
        self.progress.ground_m += std::mem::take(&mut self.odometry.position.z);
        self.progress.ledger.begin_with(first);
        self.progress.ledger.sortie += 1;
        (self.progress.is_airborne, self.has_progressed, self.motors) = (true, true, Some(true));
        self.guard.note_attempt(first);
        self.flight =
            Airborne { yaw_rad: self.odometry.yaw_rad, must_climb: true, ..Airborne::default() };
        self.guard.gauge.take_off();
        self.watchdog.trust();
        self.enter(Phase::TakingOff(Track::new(vec![
            self.odometry.position,
            self.course.scenario.above_depot(),
        ])));
        let count = self.progress.ledger.current.len();
        self.tell(EventKind::Takeoff, "", format!("{} in this sortie", counted(count, "target")));
    }
}
