//! A goal of `plan_mission`, from its acceptance to its result.

use std::collections::HashSet;
use std::sync::atomic::Ordering;

use r2r::nav_msgs::msg::Path;
use r2r::sortie_planner::action::PlanMission::{self, Feedback};
use r2r::visualization_msgs::msg::MarkerArray;
use tokio::sync::mpsc;

use super::failure::Failure;
use super::pursuit::{Conclusion, Pursuit};
use super::settings;
use super::state::{Planner, Snapshot};
use crate::error::{counted, first_few, quoted};
use crate::options::Options;
use crate::planning::{Outcome, plan_with_progress};
use crate::report::summary::optimality;
use crate::ros::node::lock;
use crate::ros::{convert, msg};

struct Planned {
    outcome: Outcome,
    message: msg::MissionPlan,
    /// Not drawn for a search that was cut short.
    pictures: Option<(Path, MarkerArray)>,
}

impl Pursuit<PlanMission::Action> {
    pub async fn pursue(self) {
        let Conclusion { found, failure, ending } = self.conclude(self.plan().await);
        let mut result = PlanMission::Result::default();
        if let Some(planned) = found {
            result.stop_reason = planned.outcome.stop_reason.to_string();
            result.optimality = optimality(&planned.outcome.plan).unwrap_or_default();
            let is_published = failure.is_none() && self.may_publish(&planned.message);
            result.plan = if is_published { self.publish(planned) } else { planned.message };
        }
        if let Some(failure) = failure {
            (result.error_code, result.error_msg) = (failure.code, failure.message);
        }
        self.goal.end(ending, result);
    }

    async fn inputs(&self) -> Result<Snapshot, Failure> {
        let request = &self.goal.request;
        if !request.background {
            return self.await_inputs().await;
        }
        let targets = self.planner.same_on_topic(&request.targets);
        let targets = targets.unwrap_or_else(|| request.targets.clone().into());
        Ok(Snapshot { targets, resources: request.resources.clone().into() })
    }

    async fn plan(&self) -> Result<Planned, Failure> {
        let planner = self.planner.clone();
        let mut options = settings::options(&planner.parameters, &self.goal.request)?;
        let inputs = self.inputs().await?;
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
            "planning {} with {}",
            counted(inputs.targets.targets.len(), "target"),
            options.algorithm
        );

        let request = self.goal.request.clone();
        let cancel = options.cancel.clone();
        self.search(cancel, move |sender| search(&planner, &inputs, request, &options, sender))
            .await
    }

    /// A replan never takes the place of an operator's plan that is newer, or is for another job.
    fn may_publish(&self, plan: &msg::MissionPlan) -> bool {
        let planner = &self.planner;
        !plan.background
            || (*planner.newest_goal.borrow() == self.number
                && planner.searching.try_lock().is_ok()
                && !planner.has_published_job.load(Ordering::Relaxed)
                && planner.same_on_topic(&plan.targets).is_some())
    }

    fn publish(&self, Planned { outcome, message, pictures }: Planned) -> msg::MissionPlan {
        let planner = &self.planner;
        // A node that starts later must not take the latched job for the newest word.
        if planner.has_published_job.swap(false, Ordering::Relaxed) {
            planner.mission_job.publish(&msg::MissionJob::default());
        }
        planner.mission_plan.publish(&message);
        if let Some((path, markers)) = pictures {
            planner.path.publish(&path);
            planner.markers.publish(&markers);
        }
        let plan = outcome.plan;
        tracing::info!(
            "published plan {}: {}, {:.2} m; {}",
            message.plan_id,
            counted(plan.sorties.len(), "sortie"),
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
    improvements: &mpsc::UnboundedSender<Feedback>,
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
    let mut count = 0;
    let mut outcome = plan_with_progress(&scenario, options, |best| {
        count += 1;
        let feedback = Feedback {
            improvement: count,
            cost_m: best.cost_m,
            sorties: best.sorties as u32,
            subproblem: best.subproblem.try_into().unwrap_or(u32::MAX),
            iteration: best.iteration.try_into().unwrap_or(u32::MAX),
            elapsed_s: best.elapsed_s,
        };
        improvements.send(feedback).unwrap_or_else(|_| options.cancel.cancel());
    })?;
    outcome.plan.warnings.extend(unknown_ids(&message));
    for warning in outcome.plan.warnings.iter().filter(|_| !background) {
        tracing::warn!("{warning}");
    }
    let header = planner.header_for(&inputs.targets);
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
