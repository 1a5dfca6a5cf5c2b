//! Following the autopilot: from the arming to the landing, what is filmed and whether the battery lasts.

use nalgebra::Point3;

use super::aboard::Aboard;
use super::homing::{Homing, HomingStep};
use super::messages::{Mode, Order, Report, State};
use super::session::{Session, SinceArming, Work};
use crate::flight::course::Need;
use crate::flight::event::EventKind;
use crate::flight::odometry::Odometry;
use crate::model::{Autopilot, WaypointKind};

const ASK_EVERY_S: f64 = 2.0;
/// By the autopilot's clock.
const JUDGE_EVERY_S: f64 = 1.0;
const OFF_GROUND_M: f64 = 1.5;
/// It is sent home from the point that it reaches in this time, which leaves it room to brake.
const BRAKING_S: f64 = 4.0;

impl Session {
    pub fn hear(&mut self, now_s: f64, report: &Report) {
        self.now_s = now_s;
        self.telemetry.tick(now_s);
        if self.telemetry.hear(report) {
            self.note_restart();
        }
        if let Report::Heartbeat(heartbeat) = report {
            self.suit_restarted_flight(heartbeat.autopilot);
        }
        // At once, since the next report may already be of the flight.
        self.follow_arming();
        let is_replaced = self.aboard().is_some_and(|aboard| match report {
            Report::Mission(said) => aboard.is_contradicted_by(said),
            Report::MissionReceived => self.state == State::Flying,
            _ => false,
        });
        if is_replaced {
            self.note_replaced();
        }
        match (report, self.state) {
            (_, State::Flying) => self.follow(report),
            (Report::MissionReceived, _) => {
                if let Some(aboard) = self.aboard_mut() {
                    aboard.verified_s = f64::NEG_INFINITY;
                }
            }
            _ => {}
        }
    }

    pub fn step(&mut self, now_s: f64) {
        self.now_s = now_s;
        self.telemetry.tick(now_s);
        match self.state {
            State::Flying => self.lead_home(),
            State::Waiting | State::Ready => self.prepare(),
            _ => {}
        }
        if self.telemetry.heartbeat().is_some() && now_s >= self.asked_s + ASK_EVERY_S {
            self.asked_s = now_s;
            self.ask();
        }
    }

    /// After a restart in the air, the mission is laid out again as it was for this autopilot.
    fn suit_restarted_flight(&mut self, autopilot: Option<Autopilot>) {
        let Some(Work { job, aboard: Some(aboard), .. }) = &mut self.work else { return };
        if self.state != State::Flying || aboard.autopilot.is_some() || autopilot.is_none() {
            return;
        }
        aboard.autopilot = autopilot;
        if let Ok((scenario, sortie)) = job.sortie(&aboard.sortie.target_ids, autopilot)
            && let Some(suited) = Aboard::new(scenario, sortie, autopilot)
        {
            *aboard = suited;
        }
    }

    /// A sortie that has not flown goes up again, since the autopilot may have lost it or its place in it.
    fn note_restart(&mut self) {
        self.asked_s = f64::NEG_INFINITY;
        let is_before_flight = matches!(self.state, State::Waiting | State::Ready);
        let Some(aboard) = self.aboard_mut() else { return };
        aboard.tally.interrupt("the autopilot has restarted");
        if is_before_flight {
            aboard.installed = None;
        }
    }

    fn follow_arming(&mut self) {
        let is_aboard =
            self.aboard().is_some_and(|aboard| aboard.installed.is_some() && !aboard.is_gone);
        match (self.state, self.telemetry.is_flying()) {
            (State::Flying, Some(false)) => self.land(),
            (State::Waiting | State::Ready | State::SwapNeeded, Some(true)) if is_aboard => {
                self.take_off()
            }
            _ => {}
        }
    }

    fn take_off(&mut self) {
        let Some(Work { job, guard, aboard: Some(aboard), .. }) = &mut self.work else { return };
        let ids = &aboard.sortie.target_ids;
        job.ledger.put_back();
        job.ledger.current = ids.iter().cloned().collect();
        job.ledger.reconcile(&job.briefing.site);
        job.in_flight = Some(ids.clone());
        if let Some(level) = self.telemetry.battery() {
            guard.gauge.read(self.now_s, level);
        }
        guard.gauge.take_off();
        (self.flight, self.has_progressed) = (SinceArming::default(), true);
        self.tell(EventKind::Takeoff, "armed");
        self.enter(State::Flying, "armed");
    }

    fn follow(&mut self, report: &Report) {
        let (odometry, has_positions) = (self.odometry(), self.telemetry.has_positions);
        let Some(Work { course, guard, aboard: Some(aboard), .. }) = &mut self.work else { return };
        // After a restart in the air, the bridge must learn this again.
        if let &Report::Mission(said) = report {
            aboard.installed.get_or_insert((self.now_s, said));
        }
        // A way home passes the targets' waypoints, and films nothing there.
        let is_returning =
            self.telemetry.heartbeat().is_some_and(|beat| beat.mode == Mode::Returning);
        let is_counting = !aboard.is_gone && !is_returning;
        match (report, odometry) {
            (Report::Position(_), Some(odometry)) => {
                aboard.tally.moved(odometry.at_s, odometry.position);
                let before_s = self.flight.last_counted_s.replace(odometry.at_s);
                self.flight.has_left_ground |= odometry.position.z > OFF_GROUND_M;
                let step_s = before_s.map_or(0.0, |before_s| (odometry.at_s - before_s).max(0.0));
                guard.gauge.count(course.moving(odometry.velocity, step_s));
                if (odometry.at_s - self.flight.last_judged_s).abs() >= JUDGE_EVERY_S {
                    self.flight.last_judged_s = odometry.at_s;
                    self.watch_battery(&odometry);
                }
            }
            (Report::Battery { .. }, _) => {
                if let Some(level) = self.telemetry.battery() {
                    guard.gauge.read(self.now_s, level);
                }
            }
            (&Report::Reached(item), _) if is_counting => aboard.tally.reached(item, has_positions),
            (Report::Mission(said), _) if is_counting => {
                aboard.tally.moved_to(said.item, has_positions)
            }
            (Report::Heartbeat(heartbeat), _)
                if matches!(heartbeat.mode, Mode::Returning | Mode::Landing) =>
            {
                self.note_return(heartbeat.mode)
            }
            (Report::Obeyed, _) => {
                if let Some(homing) = &mut self.flight.homing {
                    homing.note_obeyed();
                }
            }
            _ => {}
        }
        self.book();
    }

    /// Moves what the tally has seen into the ledger.
    fn book(&mut self) {
        let Some(Work { job, guard, aboard: Some(aboard), .. }) = &mut self.work else { return };
        for mut event in std::mem::take(&mut aboard.tally.events) {
            if event.kind == EventKind::Filmed {
                if !job.ledger.film(&event.target_id) {
                    continue;
                }
                (job.ledger.drain, self.has_progressed) = (guard.gauge.drain(), true);
                event.message = format!("{} to go", job.ledger.remaining());
                self.message = format!("filmed {}; {}", event.target_id, event.message);
            }
            self.events.push(event);
        }
    }

    pub(super) fn warn_once(&mut self, warning: &str) {
        if !self.flight.warnings.iter().any(|given| given == warning) {
            self.flight.warnings.push(warning.into());
            self.message = format!("warning: {warning}");
            self.tell(EventKind::Warning, warning);
        }
    }

    fn note_return(&mut self, mode: Mode) {
        let has_rest = self.job().is_some_and(|job| !job.ledger.current.is_empty());
        if has_rest && !std::mem::replace(&mut self.flight.has_turned_back, true) {
            let what = if mode == Mode::Returning { "returning" } else { "landing" };
            self.tell(EventKind::TurnedBack, format!("the autopilot is {what}, with targets left"));
        }
        match self.aboard().is_some_and(|aboard| aboard.tally.is_camera_on()) {
            true if self.policy.sends_home => {
                self.stop_camera("the autopilot has left the mission")
            }
            true => {
                self.warn_once("the camera is still recording, and is stopped after the landing")
            }
            false => {}
        }
    }

    fn stop_camera(&mut self, why: &str) {
        let Some(aboard) = self.aboard_mut() else { return };
        let is_on = aboard.tally.is_camera_on();
        aboard.tally.interrupt(why);
        self.orders.extend(is_on.then_some(Order::StopCamera));
    }

    /// The targets that the mission has still to reach, or is at.
    fn targets_ahead(&self) -> Vec<String> {
        let (Some(job), Some(aboard)) = (self.job(), self.aboard()) else { return Vec::new() };
        let item = self.telemetry.mission().map_or(0, |(_, said)| said.item);
        let takes = aboard.mission.takes.iter().filter(|take| take.stop_item >= item);
        let mut ids: Vec<String> = takes.map(|take| take.target_id.clone()).collect();
        ids.dedup();
        ids.retain(|id| job.ledger.current.contains(id));
        ids
    }

    fn watch_battery(&mut self, odometry: &Odometry) {
        let (ahead, mode) =
            (self.targets_ahead(), self.telemetry.heartbeat().map(|heartbeat| heartbeat.mode));
        let Some(Work { course, guard, aboard: Some(aboard), .. }) = &self.work else { return };
        let is_watched =
            self.flight.has_left_ground && !self.flight.has_turned_back && !aboard.is_gone;
        let Some(next) = ahead.first().filter(|_| is_watched && self.telemetry.has_battery) else {
            return;
        };
        let filmed = course.hovering(aboard.tally.rolled_s().unwrap_or(0.0));
        // Within an orbit, the way back to its entry is not flown.
        let entry =
            aboard.tally.rolled_s().and(course.target(next)).map(|(place, _)| course.entry(place));
        let from = entry.unwrap_or(odometry.position);
        let (need, rest) = (course.need(from, next), course.touring(from, &ahead) - filmed);
        if guard.can_go_on(course, Need { work: need.work - filmed, ..need }) {
            if guard.gauge.level() - guard.gauge.drain() * rest < guard.floor(course) {
                self.warn_once("the battery does not cover the rest of this sortie");
            }
        } else if self.policy.sends_home && mode == Some(Mode::Mission) {
            self.send_home(odometry);
        } else {
            self.warn_once(
                "the battery no longer covers the next target and the way home: return now",
            );
        }
    }

    fn send_home(&mut self, odometry: &Odometry) {
        let Some(Work { job, aboard: Some(aboard), .. }) = &self.work else { return };
        let item = self.telemetry.mission().map_or(0, |(_, said)| said.item);
        // It stops on the leg that it is flying, which is known to be clear.
        let heading_for = aboard.mission.places.get(item).copied().unwrap_or(odometry.position);
        let braking =
            (heading_for - odometry.position).cap_magnitude(BRAKING_S * odometry.velocity.norm());
        match job.way_home((odometry.position + braking).into(), aboard.autopilot) {
            Ok(way) => {
                let aloft =
                    way.waypoints.iter().filter(|waypoint| waypoint.kind != WaypointKind::Land);
                self.flight.homing =
                    Some(Homing::new(aloft.map(|waypoint| Point3::from(waypoint.position))));
                self.flight.has_turned_back = true;
                let why = "the battery no longer covers the next target and the way home";
                self.stop_camera(why);
                self.tell(EventKind::TurnedBack, why);
                self.message = format!("sending it home, since {why}");
            }
            Err(_) => self.warn_once(
                "the battery is low, and no way home from here passes the checker: return now",
            ),
        }
    }

    fn lead_home(&mut self) {
        let known = (self.telemetry.heartbeat(), self.telemetry.fix(), self.odometry(), &self.work);
        let (Some(heartbeat), Some(fix), Some(odometry), Some(work)) = known else { return };
        let Some(homing) = &mut self.flight.homing else { return };
        match homing.step(self.now_s, heartbeat.mode, &fix, &odometry, &work.course.scenario) {
            HomingStep::Wait => {}
            HomingStep::Send(order) => self.orders.push(order),
            HomingStep::Over(why) => {
                self.flight.homing = None;
                if let Some(why) = why {
                    self.warn_once(&format!("no longer leading it home, since {why}"))
                }
            }
        }
    }

    fn land(&mut self) {
        self.stop_camera("the aircraft has landed");
        self.book();
        let Some(Work { job, course, guard, aboard: Some(aboard) }) = &mut self.work else {
            return;
        };
        guard.land();
        (job.in_flight, job.ledger.drain, self.has_progressed) = (None, guard.gauge.drain(), true);
        if self.telemetry.has_positions
            && !self.flight.has_left_ground
            && !self.needs_swap
            && !aboard.is_gone
        {
            // Sent up again, since the autopilot may have moved on in the mission.
            aboard.installed = None;
            return self.enter(State::Waiting, "disarmed without a take-off");
        }
        let has_filmed = job.ledger.current.len() < aboard.sortie.target_ids.len();
        job.ledger.sortie += u32::from(has_filmed && !aboard.is_counted);
        (aboard.has_flown, aboard.is_counted, self.needs_swap) = (true, has_filmed, true);
        job.ledger.defer_if_spent(&course.site);
        if self.policy.is_in_fleet {
            self.hand_back();
        }
        self.go_on_after_landing();
    }

    fn go_on_after_landing(&mut self) {
        let Some(Work { job, course, guard, .. }) = &mut self.work else { return };
        let has_rest = job.ledger.put_back();
        let above = course.scenario.above_depot();
        let next =
            job.ledger.later.front().map(|ids| course.taking_off() + course.touring(above, ids));
        if has_rest || next.is_some_and(|tour| guard.level_for(course, tour) > 1.0) {
            self.replanner.request();
        }
        let (remaining, tally) = (job.ledger.remaining(), job.ledger.tally());
        self.tell(EventKind::Landed, tally.clone());
        self.asked_s = f64::NEG_INFINITY;
        if remaining == 0 {
            if !self.go_to_next_stop() {
                self.tell(EventKind::Finished, tally.clone());
                self.enter(State::Finished, format!("the last sortie is flown: {tally}"));
            }
        } else {
            let how = if has_rest { "landed with targets left" } else { "landed" };
            let message =
                format!("{how}; swap the battery and the storage, then call battery_swapped");
            self.tell(EventKind::SwapNeeded, message.clone());
            self.enter(State::SwapNeeded, message);
        }
        if let Some(next) = self.next.take() {
            self.offer(Ok(next));
        }
    }
}
