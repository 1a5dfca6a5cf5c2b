//! One goal, from its acceptance to its result.

use std::collections::HashSet;
use std::sync::Arc;
use std::time::Duration;

use futures::FutureExt;
use r2r::nav_msgs::msg::Path;
use r2r::sortie_planner::action::PlanMission;
use r2r::visualization_msgs::msg::MarkerArray;
use tokio::sync::mpsc;
use tokio::time::{Instant, sleep, sleep_until, timeout};

use super::failure::Failure;
use super::feedback::Backlog;
use super::settings;
use super::state::{Goal, Planner, Snapshot};
use crate::error::{first_few, quoted};
use crate::options::Options;
use crate::planning::{Outcome, plan_with_progress};
use crate::ros::action::GoalEnd;
use crate::ros::node::lock;
use crate::ros::{convert, msg};
use crate::solver::Improvement;

/// Clients drop feedback that comes before the goal's acceptance or after its result. These travel
/// apart, so they get this much time between them.
const HEAD_START: Duration = Duration::from_millis(15);

struct Planned {
    outcome: Outcome,
    message: msg::MissionPlan,
    /// Not drawn for a search that was cut short.
    pictures: Option<(Path, MarkerArray)>,
}

struct Pursuit {
    planner: Arc<Planner>,
    goal: Goal,
    number: u64,
}

pub async fn pursue(planner: Arc<Planner>, goal: Goal, number: u64) {
    let pursuit = Pursuit { planner, goal, number };
    let planned = pursuit.plan().await;
    pursuit.finish(planned);
}

impl Pursuit {
    async fn interruption(&self) -> Failure {
        let mut newest = self.planner.newest_goal.subscribe();
        tokio::select! {
            biased;
            () = self.goal.cancel_requested() => Failure::canceled(),
            () = self.planner.shutdown.requested() => Failure::shutdown(),
            _ = newest.wait_for(|&newest| newest != self.number && !self.goal.request.background) => Failure::preempted(),
        }
    }

    async fn unless_interrupted<T>(&self, work: impl Future<Output = T>) -> Result<T, Failure> {
        tokio::select! {
            biased;
            failure = self.interruption() => Err(failure),
            value = work => Ok(value),
        }
    }

    /// A goal often overtakes the inputs that were published just before it.
    async fn await_inputs(&self) -> Result<Snapshot, Failure> {
        let request = &self.goal.request;
        if request.background {
            let targets = self.planner.same_on_topic(&request.targets);
            let targets = targets.unwrap_or_else(|| request.targets.clone().into());
            return Ok(Snapshot { targets, resources: request.resources.clone().into() });
        }
        let (mut targets, mut resources) =
            (self.planner.targets.clone(), self.planner.resources.clone());
        let both = async {
            targets.wait_for(Option::is_some).await.ok();
            resources.wait_for(Option::is_some).await.ok();
        };
        let patience = Duration::from_secs_f64(self.planner.parameters.number("input_wait_s"));
        self.unless_interrupted(timeout(patience, both)).await?.ok();
        self.planner.snapshot()
    }

    async fn plan(&self) -> Result<Planned, Failure> {
        let planner = self.planner.clone();
        let mut options = settings::options(&planner.parameters, &self.goal.request)?;
        let inputs = self.await_inputs().await?;
        let queue = if self.goal.request.background {
            &self.planner.replanning
        } else {
            &self.planner.searching
        };
        let _turn = self.unless_interrupted(queue.lock()).await?;
        if self.goal.request.warm_start {
            options.initial.clone_from(&lock(&planner.published));
        }
        tracing::info!(
            "planning {} targets with {}",
            inputs.targets.targets.len(),
            options.algorithm
        );

        let request = self.goal.request.clone();
        let cancel = options.cancel.clone();
        let (sender, mut improvements) = mpsc::unbounded_channel();
        let search = tokio::task::spawn_blocking(move || {
            search(&planner, &inputs, request, &options, &sender)
        });
        let mut backlog = Backlog::default();
        if self.unless_interrupted(self.relay(&mut improvements, &mut backlog)).await.is_err() {
            cancel.cancel();
            while let Some(improvement) = improvements.recv().await {
                backlog.push(improvement);
            }
            backlog.take_newest().into_iter().for_each(|feedback| self.goal.feedback(feedback));
            sleep(HEAD_START).await;
        }
        search.await.map_err(Failure::internal)?
    }

    /// Sends feedback at a pace that a client with a short queue can follow, until the search has ended.
    async fn relay(
        &self,
        improvements: &mut mpsc::UnboundedReceiver<Improvement>,
        backlog: &mut Backlog,
    ) {
        let period = Duration::from_secs_f64(self.planner.parameters.number("feedback_period_s"));
        let mut next = Instant::now() + HEAD_START;
        loop {
            tokio::select! {
                Some(improvement) = improvements.recv() => backlog.push(improvement),
                () = sleep_until(next), if !backlog.is_empty() => {
                    backlog.take_oldest().into_iter().for_each(|feedback| self.goal.feedback(feedback));
                    next = Instant::now() + period;
                }
                else => return sleep_until(next - period + HEAD_START).await,
            }
        }
    }

    fn finish(self, planned: Result<Planned, Failure>) {
        let is_canceled = !self.goal.commit();
        let interruption = self.interruption().now_or_never();
        let (planned, failure) = match planned {
            Ok(planned) => (Some(planned), interruption),
            Err(failure) => (None, interruption.or(Some(failure))),
        };
        let mut result = PlanMission::Result::default();
        if let Some(planned) = planned {
            result.stop_reason = planned.outcome.stop_reason.to_string();
            let is_published = failure.is_none() && self.may_publish(&planned.message);
            result.plan = if is_published { self.publish(planned) } else { planned.message };
        }
        let Some(failure) = failure else { return self.goal.end(GoalEnd::Succeeded, result) };
        if failure.is_interruption() {
            tracing::info!("{}", failure.message);
        } else {
            tracing::warn!("goal aborted: {}", failure.message);
            *lock(&self.planner.last_fault) = Some(failure.message.clone());
        }
        let ending = if is_canceled { GoalEnd::Canceled } else { GoalEnd::Aborted };
        self.goal.end(
            ending,
            PlanMission::Result { error_code: failure.code, error_msg: failure.message, ..result },
        );
    }

    /// A replan never takes the place of an operator's plan that is newer, or is for another job.
    fn may_publish(&self, plan: &msg::MissionPlan) -> bool {
        let planner = &self.planner;
        !plan.background
            || (*planner.newest_goal.borrow() == self.number
                && planner.searching.try_lock().is_ok()
                && planner.same_on_topic(&plan.targets).is_some())
    }

    fn publish(&self, Planned { outcome, message, pictures }: Planned) -> msg::MissionPlan {
        let planner = &self.planner;
        planner.mission_plan.publish(&message);
        if let Some((path, markers)) = pictures {
            planner.path.publish(&path);
            planner.markers.publish(&markers);
        }
        let plan = outcome.plan;
        tracing::info!(
            "published plan {}: {} sorties, {:.2} m; {}",
            message.plan_id,
            plan.sorties.len(),
            plan.total_cost_m,
            outcome.stop_reason
        );
        *lock(&planner.published) = Some(plan);
        *lock(&planner.last_fault) = None;
        message
    }
}

fn search(
    planner: &Planner,
    inputs: &Snapshot,
    request: PlanMission::Goal,
    options: &Options,
    improvements: &mpsc::UnboundedSender<Improvement>,
) -> Result<Planned, Failure> {
    let PlanMission::Goal { start, done_target_ids, drain_factor, min_reserve, background, .. } =
        request;
    let (targets, resources) = ((*inputs.targets).clone(), (*inputs.resources).clone());
    let message = msg::MissionPlan {
        targets,
        resources,
        start,
        done_target_ids,
        drain_factor,
        min_reserve,
        background,
        ..Default::default()
    };
    let scenario = convert::planned_scenario(&message)?;
    let mut outcome = plan_with_progress(&scenario, options, |&improvement| {
        improvements.send(improvement).unwrap_or_else(|_| options.cancel.cancel())
    })?;
    outcome.plan.warnings.extend(unknown_ids(&message));
    outcome.plan.warnings.iter().filter(|_| !background).for_each(|it| tracing::warn!("{it}"));
    let frame_id =
        Some(inputs.targets.header.frame_id.clone()).filter(|frame_id| !frame_id.is_empty());
    let header =
        planner.clock.header(&frame_id.unwrap_or_else(|| planner.parameters.text("frame_id")));
    let pictures = (!options.cancel.is_cancelled()).then(|| {
        (convert::path(&outcome.plan, &header), convert::markers(&scenario, &outcome.plan, &header))
    });
    Ok(Planned {
        message: convert::plan_message(&scenario, &outcome.plan, header, message),
        outcome,
        pictures,
    })
}

fn unknown_ids(plan: &msg::MissionPlan) -> Option<String> {
    let known: HashSet<&String> = plan.targets.targets.iter().map(|target| &target.id).collect();
    let unknown = plan.done_target_ids.iter().filter(|id| !known.contains(id));
    let unknown: Vec<String> = unknown.map(|id| quoted(id)).collect();
    (!unknown.is_empty()).then(|| {
        format!("done_target_ids names targets that are not in the set: {}", first_few(&unknown))
    })
}
