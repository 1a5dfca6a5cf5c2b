//! How a mission begins: by a goal, or by going on after a restart.

use std::time::Duration;

use r2r::sortie_planner::action::FlyMission::Result as Outcome;
use tokio::time::Instant;

use super::choice::{Refusal, brings_its_own, invalid, unstored};
use super::mission::{Choice, Goal, Mission, course_of};
use super::state::{Executor, WATCHDOG};
use crate::flight::pilot::{Arrival, Pilot, Progress, Status};
use crate::flight::{Course, Itinerary, Odometry};
use crate::formats::stored;
use crate::ros::action::GoalEnd;

impl Executor {
    /// A mission that was under way when the node last stopped.
    pub(super) fn interrupted_mission(&self) -> Option<Choice> {
        let told = |error: &crate::error::Error| tracing::error!("{error}");
        let stored = self.store.load(stored::progress::parse).inspect_err(told).ok()??;
        if !matches!(stored.status, Status::Flying | Status::Returning) {
            return None;
        }
        self.with_itinerary(stored).inspect_err(told).ok()
    }

    /// Takes it up once there is telemetry. That never starts an aircraft: on the ground it waits for a swap.
    pub(super) fn resume(&mut self, interrupted: &mut Option<Choice>) {
        let Some(Choice { progress, itinerary }) = interrupted else { return };
        self.vehicle.use_frame_of(progress, itinerary.as_ref());
        let Some(odometry) = self.vehicle.fresh(&self.limits()) else { return };
        let Some(Choice { mut progress, itinerary }) = interrupted.take() else { return };
        let course = course_of(&mut progress).map_err(|error| error.to_string());
        match course.and_then(|course| Pilot::new(course, progress, self.limits(), odometry, false))
        {
            Ok(pilot) => self.start(pilot, itinerary, None),
            Err(cause) => tracing::error!("the stored mission cannot go on: {cause}"),
        }
    }

    pub(super) fn start(
        &mut self,
        mut pilot: Pilot,
        itinerary: Option<Itinerary>,
        goal: Option<Goal>,
    ) {
        let is_given = goal.as_ref().is_some_and(|goal| brings_its_own(&goal.request));
        self.changes.begin(
            &mut pilot,
            if is_given { Arrival::WaitingBesideGoal } else { Arrival::Waiting },
        );
        self.planner.forget();
        if let Some(frame) = self.vehicle.foreign_frame() {
            let plan_frame = &self.vehicle.plan_frame;
            pilot.warn(format!("odometry is in the frame {frame:?}, and no transform joins that to {plan_frame:?}; taking the two for one"));
        }
        if self.vehicle.is_origin_unchecked() {
            pilot.warn("the plan has no place on Earth, so the autopilot's local origin is taken for the plan's");
        }
        // After a restart, what is latched may still be on its way.
        let plan_id = self.plans.borrow().as_ref().map(|plan| plan.plan_id.clone());
        let job_id = self.jobs.borrow().as_ref().map(|job| job.job_id.clone());
        let has_goal = goal.is_some();
        let mut mission = Mission::new(pilot, itinerary, goal);
        mission.noted_plan_id = has_goal.then(|| plan_id.unwrap_or_default());
        mission.noted_job_id = has_goal.then(|| job_id.unwrap_or_default());
        self.mission = Some(mission);
    }

    pub(super) async fn accept(&mut self, goal: Goal) {
        let is_plain = !brings_its_own(&goal.request) && !goal.request.restart;
        let begun = match &mut self.mission {
            _ if self.membership.is_some() => Err(Refusal(
                Outcome::BUSY as u16,
                "this aircraft is in a fleet, and flies what the dispatcher's fly_job gives it"
                    .into(),
            )),
            Some(mission) if mission.goal.is_none() && mission.pilot.is_flying() && is_plain => {
                return mission.goal = Some(goal);
            }
            Some(mission) if mission.goal.is_some() || mission.pilot.is_flying() => Err(Refusal(
                Outcome::BUSY as u16,
                "a mission is being flown; cancel it first".into(),
            )),
            _ => tokio::select! {
                biased;
                () = goal.cancel_requested() => Err(Refusal(Outcome::CANCELED as u16, "canceled before take-off".into())),
                begun = self.begin(&goal) => begun,
            },
        };
        match begun {
            Ok((pilot, itinerary)) => self.start(pilot, itinerary, Some(goal)),
            Err(Refusal(error_code, error_msg)) => {
                tracing::warn!("goal refused: {error_msg}");
                if let Some(Mission { pilot, itinerary, .. }) = &self.mission {
                    self.vehicle.use_frame_of(&pilot.progress, itinerary.as_ref());
                }
                let ending = if goal.commit() { GoalEnd::Aborted } else { GoalEnd::Canceled };
                goal.end(ending, Outcome { error_code, error_msg, ..Default::default() });
            }
        }
    }

    async fn begin(&mut self, goal: &Goal) -> Result<(Pilot, Option<Itinerary>), Refusal> {
        let (request, limits) = (&goal.request, self.limits());
        let deadline =
            Instant::now() + Duration::from_secs_f64(self.parameters.number("input_wait_s"));
        let Choice { mut progress, itinerary } = self.choose(request, deadline).await?;
        let course = course_of(&mut progress).map_err(invalid)?;
        self.vehicle.use_frame_of(&progress, itinerary.as_ref());
        let odometry = loop {
            self.vehicle.tend(&limits);
            self.vehicle.idle();
            match self.vehicle.fresh(&limits) {
                Some(odometry) => break odometry,
                None if Instant::now() < deadline => tokio::time::sleep(WATCHDOG / 10).await,
                None => {
                    return Err(Refusal(Outcome::NO_TELEMETRY as u16, self.missing_telemetry()));
                }
            }
        };
        Ok((self.stored_pilot(course, progress, itinerary.as_ref(), odometry, true)?, itinerary))
    }

    /// A pilot whose mission is stored.
    pub(super) fn stored_pilot(
        &self,
        course: Course,
        progress: Progress,
        itinerary: Option<&Itinerary>,
        odometry: Odometry,
        may_take_off: bool,
    ) -> Result<Pilot, Refusal> {
        // By REP 103 such a frame has z down, and flying in it as if z were up would end in the ground.
        if let Some(frame) = self.vehicle.foreign_frame().filter(|frame| frame.ends_with("_ned")) {
            let cause = format!(
                "odometry is in the frame {frame:?}, and no transform joins that to the plan's"
            );
            return Err(Refusal(Outcome::NO_TELEMETRY as u16, cause));
        }
        let pilot = Pilot::new(course, progress, self.limits(), odometry, may_take_off)
            .map_err(|cause| Refusal(Outcome::NOT_AT_DEPOT as u16, cause))?;
        if let Some(itinerary) = itinerary {
            self.store.save_itinerary(itinerary).map_err(unstored)?;
        }
        stored::progress::write(&pilot.progress)
            .and_then(|text| self.store.save(&text))
            .map_err(unstored)?;
        Ok(pilot)
    }

    pub(super) fn missing_telemetry(&self) -> String {
        let topic = |name: &str| self.parameters.text(name);
        let motion = if topic("pose_topic").is_empty() {
            topic("odom_topic")
        } else {
            format!("{} and {}", topic("pose_topic"), topic("twist_topic"))
        };
        let own = self.vehicle.missing_topic().map(|topic| format!(", or nothing on {topic}"));
        let (battery, own) = (topic("battery_topic"), own.unwrap_or_default());
        format!("no fresh odometry on {motion}, or no known level on {battery}{own}")
    }
}
