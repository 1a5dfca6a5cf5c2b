//! How a mission begins: by a goal, or by going on after a restart.

use std::time::Duration;

use r2r::sortie_planner::action::FlyMission::Result as Outcome;
use tokio::time::Instant;

use super::mission::{Goal, Mission};
use super::state::{Executor, WATCHDOG};
use crate::flight::Course;
use crate::flight::pilot::{Arrival, Pilot, Progress, Status};
use crate::formats::stored;
use crate::ros::action::GoalEnd;
use crate::ros::{convert, msg, terrain};

struct Refusal(u16, String);

fn invalid(cause: impl ToString) -> Refusal {
    Refusal(Outcome::INVALID_PLAN as u16, cause.to_string())
}

fn unstored(cause: impl ToString) -> Refusal {
    Refusal(Outcome::PROGRESS_FAILED as u16, cause.to_string())
}

/// The start of a mission for a plan that passes the checker.
fn progress_of(message: &msg::MissionPlan) -> Result<Progress, Refusal> {
    let assignment = convert::assignment(message).map_err(invalid)?;
    Ok(Progress { frame_id: message.header.frame_id.clone(), ..Progress::new(assignment) })
}

/// A stored mission only names its terrain.
fn course_of(progress: &mut Progress) -> crate::error::Result<Course> {
    terrain::load(&mut progress.site)?;
    Course::new(progress.site.clone(), progress.uav.clone())
}

fn is_given(plan: &msg::MissionPlan) -> bool {
    !plan.plan_id.is_empty() || !plan.sorties.is_empty()
}

impl Executor {
    fn save(&self, progress: &Progress) -> crate::error::Result<()> {
        self.store.save(&stored::progress::write(progress)?)
    }

    /// A mission that was under way when the node last stopped.
    pub(super) fn interrupted_mission(&self) -> Option<Progress> {
        let stored = self
            .store
            .load(stored::progress::parse)
            .inspect_err(|error| tracing::error!("{error}"))
            .ok()??;
        matches!(stored.status, Status::Flying | Status::Returning).then_some(stored)
    }

    /// Takes it up once there is telemetry. That never starts an aircraft: on the ground it waits for a swap.
    pub(super) fn resume(&mut self, interrupted: &mut Option<Progress>) {
        interrupted.iter().for_each(|it| self.vehicle.plan_frame.clone_from(&it.frame_id));
        let Some(odometry) = interrupted.as_ref().and_then(|_| self.vehicle.fresh(&self.limits()))
        else {
            return;
        };
        let Some(mut progress) = interrupted.take() else { return };
        let course = course_of(&mut progress).map_err(|error| error.to_string());
        match course.and_then(|course| Pilot::new(course, progress, self.limits(), odometry, false))
        {
            Ok(pilot) => self.start(pilot, None),
            Err(cause) => tracing::error!("the stored mission cannot go on: {cause}"),
        }
    }

    fn start(&mut self, mut pilot: Pilot, goal: Option<Goal>) {
        let is_given = goal.as_ref().is_some_and(|goal| is_given(&goal.request.plan));
        self.changes.begin(
            &mut pilot,
            if is_given { Arrival::WaitingBesideGoal } else { Arrival::Waiting },
        );
        self.planner.forget();
        if let Some(frame) = self.vehicle.foreign_frame() {
            let plan_frame = &self.vehicle.plan_frame;
            pilot.warn(format!("odometry is in the frame {frame:?}, and no transform joins that to {plan_frame:?}; taking the two for one"));
        }
        // After a restart, the plan that is latched may still be on its way.
        let noted =
            goal.as_ref().map(|_| self.plans.borrow().as_ref().map(|it| it.plan_id.clone()));
        let mut mission = Mission::new(pilot, goal);
        mission.noted_plan_id = noted.map(Option::unwrap_or_default);
        self.mission = Some(mission);
    }

    pub(super) async fn accept(&mut self, goal: Goal) {
        let is_plain = !is_given(&goal.request.plan) && !goal.request.restart;
        let begun = match &mut self.mission {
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
            Ok(pilot) => self.start(pilot, Some(goal)),
            Err(Refusal(error_code, error_msg)) => {
                tracing::warn!("goal refused: {error_msg}");
                let ending = if goal.commit() { GoalEnd::Aborted } else { GoalEnd::Canceled };
                goal.end(ending, Outcome { error_code, error_msg, ..Default::default() });
            }
        }
    }

    async fn begin(&mut self, goal: &Goal) -> Result<Pilot, Refusal> {
        let (request, limits) = (&goal.request, self.limits());
        let deadline =
            Instant::now() + Duration::from_secs_f64(self.parameters.number("input_wait_s"));
        let stored = if request.restart {
            None
        } else {
            self.store
                .load(stored::progress::parse)
                .map_err(|error| unstored(format!("{error}; `restart: true` discards it")))?
        };
        let earlier_site = stored.as_ref().map(|stored| stored.site.clone());
        let stored = stored.filter(|stored| stored.status != Status::Finished);
        let is_given = is_given(&request.plan);
        // With a stored mission to fall back on, it waits only for a latched plan to be discovered.
        let plan_deadline = if stored.is_some() {
            deadline.min(Instant::now() + Duration::from_secs(2))
        } else {
            deadline
        };
        while !is_given && self.plans.borrow().is_none() && Instant::now() < plan_deadline {
            tokio::time::sleep(WATCHDOG).await;
        }
        let published = self.plans.borrow().clone();
        let mut progress =
            match (if is_given { Some(&request.plan) } else { published.as_deref() }, stored) {
                (Some(plan), stored) => {
                    let mut progress = progress_of(plan)?;
                    // The published plan may be this node's own replan, which leaves out more than was filmed.
                    let may_be_own = !is_given
                        && earlier_site.is_some_and(|site| progress.site.has_depot_of(&site));
                    if request.restart || may_be_own {
                        progress.ledger.filmed.clear();
                    }
                    stored.iter().for_each(|stored| progress.carry_over(stored));
                    progress
                }
                (None, Some(stored)) => Progress { status: Status::Flying, ..stored },
                (None, None) => {
                    return Err(Refusal(
                        Outcome::NO_PLAN as u16,
                        "nothing has arrived on mission_plan; call plan_mission first".into(),
                    ));
                }
            };
        let course = course_of(&mut progress).map_err(invalid)?;
        self.vehicle.plan_frame.clone_from(&progress.frame_id);
        let odometry = loop {
            match self.vehicle.fresh(&limits) {
                Some(odometry) => break odometry,
                None if Instant::now() < deadline => tokio::time::sleep(WATCHDOG / 10).await,
                None => {
                    return Err(Refusal(
                        Outcome::NO_TELEMETRY as u16,
                        "no fresh odometry on odom, or no known level on battery".into(),
                    ));
                }
            }
        };
        // By REP 103 such a frame has z down, and flying in it as if z were up would end in the ground.
        if let Some(frame) = self.vehicle.foreign_frame().filter(|frame| frame.ends_with("_ned")) {
            let cause = format!(
                "odometry is in the frame {frame:?}, and no transform joins that to the plan's"
            );
            return Err(Refusal(Outcome::NO_TELEMETRY as u16, cause));
        }
        let pilot = Pilot::new(course, progress, limits, odometry, true)
            .map_err(|cause| Refusal(Outcome::NOT_AT_DEPOT as u16, cause))?;
        self.save(&pilot.progress).map_err(unstored)?;
        Ok(pilot)
    }
}
