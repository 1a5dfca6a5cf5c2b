//! A goal of `fly_job`, from its acceptance to its result.

use std::sync::Arc;
use std::time::Duration;

use futures::FutureExt;
use r2r::sortie_planner::action::FlyJob::{self, Feedback, Result as Outcome};
use tokio::sync::mpsc::UnboundedReceiver;
use tokio::time::Instant;

use super::fleet::Fleet;
use super::rounds::{Pad, Round, rounds, takes};
use super::takeover::{Takeover, pads_for};
use crate::error::{counted, first_few, quoted};
use crate::ros::action::{self, GoalEnd};
use crate::ros::events::targets_are;
use crate::ros::inputs::Latest;
use crate::ros::node::Shutdown;
use crate::ros::parameters::Parameters;
use crate::ros::{convert, msg};

pub type Goal = action::Goal<FlyJob::Action>;

/// Why a goal ends before its work does: a code, and the cause.
struct Stop(u16, String);

pub struct Dispatcher {
    pub parameters: Parameters,
    pub fleet: Fleet,
    pub goals: UnboundedReceiver<Goal>,
    pub jobs: Latest<msg::MissionJob>,
    pub targets: Latest<msg::TargetSet>,
    pub resources: Latest<msg::UavResources>,
    pub shutdown: Shutdown,
}

/// A goal that is being flown.
struct Pursuit<'a> {
    dispatcher: &'a mut Dispatcher,
    goal: &'a Goal,
    feedback: Feedback,
    /// `None` until there is one.
    job: Option<Arc<msg::MissionJob>>,
    /// Why targets were left.
    causes: Vec<String>,
}

impl Dispatcher {
    pub async fn pursue(&mut self, goal: Goal) {
        let (feedback, causes) = (Feedback::default(), Vec::new());
        let mut pursuit = Pursuit { dispatcher: self, goal: &goal, feedback, job: None, causes };
        let flown = pursuit.fly().await;
        let outcome = pursuit.conclude(flown).await;
        let ending = match (goal.commit(), outcome.error_code) {
            (false, _) => GoalEnd::Canceled,
            (true, 0) => GoalEnd::Succeeded,
            (true, _) => GoalEnd::Aborted,
        };
        if outcome.error_code != Outcome::NONE as u16 {
            tracing::warn!("{}", outcome.error_msg);
        }
        goal.end(ending, outcome);
    }
}

impl Pursuit<'_> {
    async fn fly(&mut self) -> Result<(), Stop> {
        self.dispatcher.fleet.unstored = None;
        self.dispatcher.fleet.dispatch.muster();
        let job = self.await_job().await?;
        let (checked, names) = (job.clone(), self.dispatcher.fleet.names.clone());
        let rounds = self.meanwhile(move || rounds(&checked, &names)).await?;
        let rounds = rounds.map_err(|cause| Stop(Outcome::INVALID_PLAN as u16, cause))?;
        let takes =
            takes(&job).map_err(|error| Stop(Outcome::INVALID_PLAN as u16, error.to_string()))?;
        // Sorties of an earlier run may still be out, and what they film counts.
        self.await_round().await?;
        let dispatch = &mut self.dispatcher.fleet.dispatch;
        dispatch.account.begin(takes, self.goal.request.restart);
        dispatch.has_progressed = true;
        self.job = Some(job.clone());
        for round in rounds {
            self.fly_site(round, &job).await?;
            self.dispatcher.fleet.dispatch.move_on();
        }
        Ok(())
    }

    /// Takeovers follow the round until its targets are filmed, or one achieves nothing.
    async fn fly_site(&mut self, round: Round, job: &msg::MissionJob) -> Result<(), Stop> {
        let Round { mut tasks, pads } = round;
        let mut left: Vec<String> = tasks.iter().flat_map(|task| task.target_ids.clone()).collect();
        let mut before = None;
        loop {
            let fleet = &mut self.dispatcher.fleet;
            fleet.dispatch.begin_round(fleet.now_s(), tasks);
            self.await_round().await?;
            let dispatch = &self.dispatcher.fleet.dispatch;
            left.retain(|id| !dispatch.account.filmed.contains(id));
            let available = dispatch.able_to_take_over();
            let state = Some((left.len(), available.len()));
            if left.is_empty() {
                return Ok(());
            }
            let planned = if available.is_empty() {
                Err("every aircraft has dropped out".into())
            } else if std::mem::replace(&mut before, state) == state {
                Err("a further round filmed none of them".into())
            } else {
                tracing::info!(
                    "planning {} anew for {}",
                    counted(left.len(), "target"),
                    available.join(", ")
                );
                match self.takeover(left.clone(), pads_for(&pads, &available), job) {
                    Some(takeover) => self.meanwhile(move || takeover.plan()).await?,
                    None => {
                        Err("nothing has arrived on targets or uav_resources to plan them from"
                            .into())
                    }
                }
            };
            match planned {
                Ok((round, skipped)) => {
                    tasks = round.tasks;
                    self.give_up(&mut left, &skipped);
                }
                Err(cause) => {
                    self.causes.push(cause);
                    return Ok(());
                }
            }
        }
    }

    fn give_up(&mut self, left: &mut Vec<String>, skipped: &[msg::Skipped]) {
        left.retain(|id| skipped.iter().all(|skipped| skipped.target_id != *id));
        for msg::Skipped { target_id, reason } in skipped {
            self.causes.push(format!("{}: {reason}", quoted(target_id)));
        }
    }

    fn takeover(
        &self,
        target_ids: Vec<String>,
        pads: Vec<Pad>,
        job: &msg::MissionJob,
    ) -> Option<Takeover> {
        Some(Takeover {
            target_ids,
            pads,
            targets: self.dispatcher.targets.borrow().clone()?,
            resources: self.dispatcher.resources.borrow().clone()?,
            job: msg::MissionJob { parts: Vec::new(), ..job.clone() },
            time_limit_s: self.dispatcher.parameters.number("replan_time_s"),
        })
    }

    async fn await_job(&mut self) -> Result<Arc<msg::MissionJob>, Stop> {
        let patience = Duration::from_secs_f64(self.dispatcher.parameters.number("input_wait_s"));
        let deadline = Instant::now() + patience;
        loop {
            let job = self.dispatcher.jobs.borrow().clone();
            if let Some(job) = job.filter(|job| convert::is_job(job)) {
                return Ok(job);
            }
            if Instant::now() >= deadline {
                let cause = "nothing has arrived on mission_job; call plan_job first";
                return Err(Stop(Outcome::NO_PLAN as u16, cause.into()));
            }
            self.step().await?;
        }
    }

    async fn await_round(&mut self) -> Result<(), Stop> {
        while !self.dispatcher.fleet.dispatch.is_round_over() {
            self.step().await?;
        }
        Ok(())
    }

    /// Slow work runs on a thread of its own, while the aircraft are still heard.
    async fn meanwhile<T: Send + 'static>(
        &mut self,
        work: impl FnOnce() -> crate::error::Result<T> + Send + 'static,
    ) -> Result<Result<T, String>, Stop> {
        let task = tokio::task::spawn_blocking(work);
        while !task.is_finished() {
            self.step().await?;
        }
        Ok(match task.await {
            Ok(result) => result.map_err(|error| error.to_string()),
            Err(error) => Err(error.to_string()),
        })
    }

    async fn step(&mut self) -> Result<(), Stop> {
        self.dispatcher.fleet.step().await;
        while let Ok(other) = self.dispatcher.goals.try_recv() {
            let (error_code, error_msg) =
                (Outcome::BUSY as u16, "a job is being flown; cancel it first".into());
            let ending = if other.commit() { GoalEnd::Aborted } else { GoalEnd::Canceled };
            other.end(ending, Outcome { error_code, error_msg, ..Default::default() });
        }
        self.send_feedback();
        if self.dispatcher.shutdown.is_requested() {
            let cause = "the dispatcher is shutting down; the sorties that are released fly on";
            return Err(Stop(Outcome::SHUTDOWN as u16, cause.into()));
        }
        if let Some(cause) = &self.dispatcher.fleet.unstored {
            return Err(Stop(Outcome::PROGRESS_FAILED as u16, cause.clone()));
        }
        if self.goal.cancel_requested().now_or_never().is_some() {
            return Err(Stop(Outcome::CANCELED as u16, "canceled; every aircraft is down".into()));
        }
        Ok(())
    }

    fn send_feedback(&mut self) {
        let fleet = &self.dispatcher.fleet;
        let account = &fleet.dispatch.account;
        let feedback = Feedback {
            activities: fleet.dispatch.activities(fleet.now_s()),
            filmed: account.filmed.len() as u32,
            remaining: account.takes.len().saturating_sub(account.filmed.len()) as u32,
        };
        if feedback != self.feedback {
            self.goal.feedback(feedback.clone());
            self.feedback = feedback;
        }
    }

    /// Calls every aircraft home, and waits until it is down.
    async fn recall(&mut self) -> Result<(), Stop> {
        self.dispatcher.fleet.dispatch.stop();
        while !self.dispatcher.fleet.dispatch.is_round_over() {
            match self.step().await {
                Err(stop) if stop.0 == Outcome::SHUTDOWN as u16 => return Err(stop),
                _ => {}
            }
        }
        Ok(())
    }

    async fn conclude(mut self, mut flown: Result<(), Stop>) -> Outcome {
        let recalls = [Outcome::CANCELED as u16, Outcome::PROGRESS_FAILED as u16];
        if flown.as_ref().is_err_and(|stop| recalls.contains(&stop.0)) {
            flown = self.recall().await.and(flown);
        }
        let fleet = &mut self.dispatcher.fleet;
        let available = fleet.dispatch.available();
        let mut outcome = Outcome {
            filmed_target_ids: fleet.dispatch.account.filmed.clone(),
            remaining_target_ids: fleet.dispatch.account.remaining(),
            dropped: fleet.names.iter().filter(|name| !available.contains(name)).cloned().collect(),
            ..Default::default()
        };
        if let Some(job) = &self.job {
            (outcome.skipped, outcome.deferred) = (job.skipped.clone(), job.deferred.clone());
        }
        (outcome.error_code, outcome.error_msg) = match (flown, outcome.remaining_target_ids.len())
        {
            (Err(Stop(code, cause)), _) => (code, cause),
            (Ok(()), 0) => {
                fleet.dispatch.account.finish();
                fleet.dispatch.has_progressed = true;
                fleet.save();
                (Outcome::NONE as u16, remark(&outcome))
            }
            (Ok(()), count) => {
                let cause =
                    format!("{} not filmed: {}", targets_are(count), first_few(&self.causes));
                (Outcome::TARGETS_LEFT as u16, cause)
            }
        };
        outcome
    }
}

fn remark(outcome: &Outcome) -> String {
    match (outcome.skipped.len(), outcome.deferred.len()) {
        (0, 0) => String::new(),
        (skipped, deferred) => {
            format!("the job skips {}, and defers {deferred}", counted(skipped, "target"))
        }
    }
}
