//! The executor's parts. It steps the pilot, and passes on what that says.

use std::time::Duration;

use futures::FutureExt;
use r2r::sortie_planner::action::FlyMission::Result as Outcome;

use super::changes::Changes;
use super::display::Display;
use super::mission::{Choice, Mission};
use super::vehicle::Vehicle;
use crate::error::counted;
use crate::flight::dispatch::Report;
use crate::flight::pilot::{Arrival, Command, Ending, Limits, Status};
use crate::ros::events::{Events, targets_are};
use crate::ros::inputs::Latest;
use crate::ros::membership::Membership;
use crate::ros::parameters::Parameters;
use crate::ros::plan_client::PlanClient;
use crate::ros::store::Store;
use crate::ros::{convert, msg};

/// Without odometry to pace it, the pilot is stepped this often.
pub const WATCHDOG: Duration = Duration::from_millis(100);

pub struct Executor {
    pub parameters: Parameters,
    pub vehicle: Vehicle,
    pub store: Store,
    pub planner: PlanClient,
    pub changes: Changes,
    pub events: Events,
    pub display: Display,
    pub plans: Latest<msg::MissionPlan>,
    pub jobs: Latest<msg::MissionJob>,
    pub mission: Option<Mission>,
    pub membership: Option<Membership>,
    /// In a fleet: an order that waits for telemetry, and the last report on one that is over.
    pub checked_order: Option<Choice>,
    pub concluded: Option<Report>,
}

impl Executor {
    pub fn limits(&self) -> Limits {
        let number = |name| self.parameters.number(name);
        Limits {
            critical: number("critical_fraction"),
            odometry_timeout_s: number("odometry_timeout_s"),
            battery_timeout_s: number("battery_timeout_s"),
            max_delay_s: convert::given(number("max_delay_s")).unwrap_or(f64::INFINITY),
            is_in_fleet: self.membership.is_some(),
            auto_swap_s: self.parameters.flag("auto_swap").then(|| number("swap_s")),
        }
    }

    pub fn step(&mut self) {
        let limits = self.limits();
        let (Some(mission), Some((odometry, _))) = (&mut self.mission, self.vehicle.odometry())
        else {
            self.changes.follow(None);
            self.vehicle.idle();
            return self.display.show(&self.vehicle, None);
        };
        let pilot = &mut mission.pilot;
        if mission
            .goal
            .as_ref()
            .is_some_and(|goal| goal.cancel_requested().now_or_never().is_some())
        {
            pilot.cancel();
        }
        if let Some((at_s, fraction)) = self.vehicle.battery() {
            pilot.read_battery(at_s, fraction);
        }
        self.changes.follow(Some(pilot));
        if let Some((asked, answer)) = self.planner.take_answer() {
            pilot.answer(&asked, answer);
        }
        if let Some(replan) = pilot.take_replan() {
            self.planner.ask(replan);
        }
        if let Some(plan) = self.plans.borrow().as_ref().filter(|plan| !plan.background)
            && mission
                .noted_plan_id
                .replace(plan.plan_id.clone())
                .is_some_and(|id| id != plan.plan_id)
        {
            pilot.warn("a new plan has come, and is not flown; to fly it, cancel this mission and send a new goal");
        }
        if let Some(job) = self.jobs.borrow().as_ref().filter(|job| convert::is_job(job))
            && mission.noted_job_id.replace(job.job_id.clone()).is_some_and(|id| id != job.job_id)
        {
            pilot.warn("a new job has come, and is not flown; to fly it, cancel this mission and send a new goal");
        }
        let command = pilot.step(self.vehicle.now_s(), odometry);

        // Before the progress is stored, so that a job is never stored as finished with stops left.
        let mut stuck = None;
        if pilot.ending() == Some(&Ending::Finished) {
            match mission.go_to_next_stop(&mut self.vehicle, limits) {
                Ok(true) => {
                    self.changes.begin(&mut mission.pilot, Arrival::Waiting);
                    self.planner.forget();
                }
                Ok(false) => {}
                Err(cause) => {
                    (mission.pilot.progress.status, stuck) = (Status::Paused, Some(cause))
                }
            }
        }
        let pilot = &mut mission.pilot;

        // A target counts as filmed only once that is stored, so storing comes before any word of it.
        if std::mem::take(&mut pilot.has_progressed)
            && let Err(error) = crate::formats::stored::progress::write(&pilot.progress)
                .and_then(|text| self.store.save(&text))
            && mission.unstored.is_none()
        {
            pilot.warn(format!("returning, since the progress cannot be stored: {error}"));
            pilot.cancel();
            mission.unstored = Some(error.to_string());
        }
        for event in std::mem::take(&mut pilot.events) {
            let (stage, sortie) = (pilot.progress.stage.as_ref(), pilot.progress.ledger.sortie);
            self.events.announce(event, stage, sortie, pilot.battery());
        }
        self.vehicle.ground_m = pilot.progress.ground_m;
        self.vehicle.command(command);
        self.display.show(&self.vehicle, Some(pilot));
        mission.send_feedback();

        let Some(ending) = mission.pilot.ending() else { return };
        let (code, message) = match stuck {
            Some(cause) => (Outcome::INVALID_PLAN as u16, cause),
            None => outcome_of(mission, ending),
        };
        if let Some(mission) = self.mission.take() {
            self.concluded = Some(mission.last_report(code, &message));
            mission.end(code, &message);
        }
    }

    /// Leaves an aircraft in the air hovering: the last twist stays in force.
    pub fn shut_down(&mut self) {
        if let Some(mission) = self.mission.take() {
            let velocity = mission.pilot.is_flying().then(nalgebra::Vector3::zeros);
            self.vehicle.command(Command { velocity, ..Command::default() });
            mission.end(
                Outcome::SHUTDOWN as u16,
                "the executor is shutting down; the mission resumes when it starts again",
            );
        }
    }
}

fn outcome_of(mission: &Mission, ending: &Ending) -> (u16, String) {
    let (remaining, skipped) = (mission.remaining(), mission.skipped_count());
    match (ending, mission.unstored.clone()) {
        (Ending::Finished, _) => {
            let mut remarks = Vec::new();
            if skipped > 0 {
                let them = if skipped == 1 { "it" } else { "them" };
                remarks.push(format!(
                    "{} not filmed, since no sortie can serve {them}; `skipped` says why",
                    targets_are(skipped)
                ));
            }
            if let deferred @ 1.. = mission.deferred().len() {
                remarks.push(format!("{} deferred to keep the budget", targets_are(deferred)));
            }
            (Outcome::NONE as u16, remarks.join("; "))
        }
        (Ending::TargetsLeft(why), _) => {
            (Outcome::TARGETS_LEFT as u16, format!("{} not filmed: {why}", targets_are(remaining)))
        }
        (Ending::ForcedLanding, _) => {
            (Outcome::FORCED_LANDING as u16, "it could not get home; the events say why".into())
        }
        (Ending::Canceled, Some(cause)) => (Outcome::PROGRESS_FAILED as u16, cause),
        (Ending::Canceled, None) => (
            Outcome::CANCELED as u16,
            format!(
                "canceled with {} left; the aircraft is on the ground",
                counted(remaining, "target")
            ),
        ),
    }
}
