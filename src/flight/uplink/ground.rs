//! Between flights: choosing the next sortie, getting it aboard, and telling whether it can be flown.

use super::aboard::Aboard;
use super::messages::{Fault, Order, State};
use super::moving::{AT_DEPOT_M, roughly};
use super::session::{Session, Work};
use crate::flight::event::EventKind;
use crate::flight::guard::Prospect;
use crate::mission::parameters::Parameter;
use crate::model::Autopilot;

/// PX4 refuses at once while it serves someone else, such as MAVROS.
const BETWEEN_UPLOADS_S: f64 = 1.0;
/// How long PX4 may take to judge a new mission.
const JUDGING_S: f64 = 1.5;
/// How often a mission without a checksum is read back.
const VERIFY_EVERY_S: f64 = 10.0;

impl Work {
    /// The longest start of the next order that a full battery covers, at the measured drain.
    fn next_sortie(&mut self, autopilot: Option<Autopilot>) -> Result<Aboard, String> {
        let Self { job, course, guard, .. } = self;
        let Prospect::Film(first) = guard.prospect(course, &job.ledger, 1.0) else {
            return Err(format!(
                "no target that is left is within reach of a battery that drains {:.2} times as fast as planned; put in a better one, and call battery_swapped",
                guard.gauge.drain()
            ));
        };
        job.ledger.begin_with(&first);
        let (ids, mut cause) = (Vec::from(job.ledger.current.clone()), String::new());
        let above = course.scenario.above_depot();
        let fits = |ids: &[String]| {
            guard.level_for(course, course.taking_off() + course.touring(above, ids)) <= 1.0
        };
        for count in (1..=ids.len()).rev().filter(|&count| count == 1 || fits(&ids[..count])) {
            match job.sortie(&ids[..count], autopilot) {
                Ok((scenario, sortie)) => {
                    job.ledger.cut_short(count);
                    return Aboard::new(scenario, sortie, autopilot)
                        .ok_or("it has no latitudes and longitudes".into());
                }
                Err(error) => cause = error.to_string(),
            }
        }
        Err(format!("the next sortie cannot be uploaded, since {cause}"))
    }
}

impl Session {
    /// For the states before a flight.
    pub(super) fn prepare(&mut self) {
        let Some(job) = self.job() else { return };
        if job.ledger.remaining() == 0 {
            if !self.go_to_next_stop() {
                self.enter(State::Finished, "the plan has nothing left to film");
            }
            return;
        }
        let heartbeat = match self.telemetry.heartbeat() {
            None => return self.enter(State::Waiting, "waiting for the autopilot"),
            Some(heartbeat) if heartbeat.is_booting => {
                return self.enter(State::Waiting, "waiting for the autopilot to finish booting");
            }
            Some(heartbeat) => heartbeat,
        };
        if self.telemetry.is_flying() != Some(false) {
            return self.enter(State::Waiting, "waiting for a disarmed aircraft on the ground");
        }
        if let Some(what) = self.await_site() {
            return self.enter(State::Waiting, format!("waiting for {what}"));
        }
        let Some(work) = &mut self.work else { return };
        if work.aboard.is_none() {
            if self.replanner.is_awaited() {
                return self.enter(State::Waiting, "waiting for a new plan for the rest");
            }
            match work.next_sortie(heartbeat.autopilot) {
                Ok(aboard) => (work.aboard, self.has_progressed) = (Some(aboard), true),
                Err(cause) => return self.enter(State::Failed, cause),
            }
        }
        let Some(aboard) = &mut work.aboard else { return };
        match aboard.installed {
            None if self.now_s >= self.upload_after_s => {
                self.orders.push(aboard.install(self.policy.uploads_fence));
                self.may_hold_other_mission = false;
                let message = format!("uploading {} items", aboard.mission.items.len());
                self.enter(State::Uploading, message);
            }
            None => {}
            Some((_, said)) => {
                if said.checksums.is_none() && self.now_s >= aboard.verified_s + VERIFY_EVERY_S {
                    aboard.verified_s = self.now_s;
                    self.orders.push(aboard.verify());
                }
                self.judge_readiness();
            }
        }
    }

    fn judge_readiness(&mut self) {
        if let Some(what) = self.awaited() {
            return self.enter(State::Waiting, format!("waiting for {what}"));
        }
        let warnings = self.warnings().into_iter().map(|warning| format!("; warning: {warning}"));
        self.enter(State::Ready, format!("uploaded and read back{}", warnings.collect::<String>()));
    }

    /// What the sortie that is aboard still lacks.
    fn awaited(&self) -> Option<String> {
        let (Work { course, guard, .. }, aboard) = (self.work.as_ref()?, self.aboard()?);
        let telemetry = &self.telemetry;
        if telemetry.is_new() {
            return Some("the autopilot's first telemetry".into());
        }
        let (ids, start) = (&aboard.sortie.target_ids, aboard.sortie.waypoints.first()?);
        match self.odometry().map(|odometry| (odometry.position.xy() - start.ground()).norm()) {
            None if telemetry.has_positions => return Some("a position".into()),
            Some(off_m) if off_m > AT_DEPOT_M => {
                let away = roughly(off_m);
                return Some(format!(
                    "the aircraft to be at the depot, and it is about {away} away"
                ));
            }
            _ => {}
        }
        let tour = course.taking_off() + course.touring(start.position.into(), ids);
        let needed = guard.level_for(course, tour).min(1.0);
        match telemetry.battery() {
            None if telemetry.has_battery => return Some("a battery level".into()),
            Some(level) if level < needed - 0.005 => {
                let [level, needed] = [level, needed].map(|fraction| 100.0 * fraction);
                return Some(format!(
                    "a fuller battery: this one is at {level:.0} %, and the sortie needs {needed:.0} %"
                ));
            }
            _ => {}
        }
        if telemetry.fails_prearm_checks() {
            return Some(
                "the autopilot's pre-arm checks to pass; its messages say which fails".into(),
            );
        }
        let ((installed_s, _), (said_s, said)) = (aboard.installed?, telemetry.mission()?);
        match said.is_valid? {
            true if said_s >= installed_s + JUDGING_S => None,
            true => Some("the autopilot to check the mission".into()),
            false => Some("the autopilot to accept the mission, which it rejects as it stands; its messages say why".into()),
        }
    }

    /// The answer to [`Order::Install`]. Pass on what the autopilot said meanwhile first.
    pub fn installed(&mut self, now_s: f64, result: Result<(), Fault>) {
        let said = self.telemetry.mission().map(|(_, said)| said).unwrap_or_default();
        let is_booting = self.telemetry.heartbeat().is_none_or(|heartbeat| heartbeat.is_booting);
        match (result, self.aboard_mut()) {
            (Ok(()), Some(aboard)) => {
                (aboard.installed, aboard.verified_s) = (Some((now_s, said)), now_s);
                self.enter(State::Waiting, "uploaded and read back; checking that it can be flown");
            }
            (Ok(()), None) => {}
            (Err(Fault::Refused(cause)), _) if !is_booting => {
                self.enter(State::Failed, format!("do not fly: {cause}"))
            }
            (Err(Fault::Lost(cause) | Fault::Refused(cause)), _) => {
                self.upload_after_s = now_s + BETWEEN_UPLOADS_S;
                self.enter(State::Waiting, format!("waiting to upload again, since {cause}"));
            }
        }
    }

    /// The answer to [`Order::Verify`], if the mission could be read.
    pub fn verified(&mut self, is_same: bool) {
        if !is_same {
            self.note_replaced();
        }
    }

    pub(super) fn note_replaced(&mut self) {
        const REPLACED: &str = "someone else has replaced the mission on the autopilot";
        let Some(aboard) = self.aboard_mut().filter(|aboard| !aboard.is_gone) else { return };
        aboard.is_gone = true;
        aboard.tally.interrupt("the mission was replaced");
        match self.state {
            State::Flying => {
                self.flight.warnings.push(format!("{REPLACED}, so nothing more counts as filmed"));
                self.tell(EventKind::Warning, REPLACED);
            }
            State::Waiting | State::Ready => {
                self.tell(EventKind::Warning, REPLACED);
                self.enter(
                    State::Failed,
                    format!("{REPLACED}; battery_swapped uploads the sortie again"),
                );
            }
            _ => {}
        }
    }

    /// Asks for what the autopilot has not said yet, and takes a flown sortie off it.
    pub(super) fn ask(&mut self) {
        self.orders.extend(self.telemetry.missing().map(Order::Stream));
        self.clear_other_mission();
        let Some(Work { job, aboard: Some(aboard), .. }) = &self.work else { return };
        match self.state {
            // Asked again and again, so that a warning goes when the user has mended its cause.
            State::Waiting | State::Ready => {
                for (name, _) in aboard.parameters.iter().flat_map(Parameter::names) {
                    self.telemetry.parameters.entry(name.into()).or_default().times_asked += 1;
                    self.orders.push(Order::ReadParameter(name));
                }
            }
            // It would fly again if it were started.
            State::SwapNeeded | State::Finished if self.telemetry.is_flying() == Some(false) => {
                let is_whole =
                    aboard.sortie.target_ids.iter().all(|id| job.ledger.filmed.contains(id));
                self.orders.extend((is_whole && !aboard.is_gone).then_some(Order::ClearMission));
            }
            _ => {}
        }
    }
}
