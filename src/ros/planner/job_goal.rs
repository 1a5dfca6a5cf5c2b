//! A goal of `plan_job`, from its acceptance to its result.

use std::sync::atomic::Ordering;

use r2r::nav_msgs::msg::Path;
use r2r::sortie_planner::action::PlanJob::{self, Feedback};
use r2r::sortie_planner::action::PlanMission;
use r2r::visualization_msgs::msg::MarkerArray;
use tokio::sync::mpsc;

use super::failure::Failure;
use super::pursuit::{Conclusion, Pursuit};
use super::settings;
use super::state::{Planner, Snapshot};
use crate::error::counted;
use crate::job::plan_job_with_progress;
use crate::options::Options;
use crate::report::summary::clock;
use crate::ros::node::lock;
use crate::ros::{convert, msg};
use crate::solver::{Algorithm, Objective, StopReason};

struct Planned {
    message: msg::MissionJob,
    pictures: (Path, MarkerArray),
    stop_reason: StopReason,
}

impl Pursuit<PlanJob::Action> {
    pub async fn pursue(self) {
        let Conclusion { found, failure, ending } = self.conclude(self.plan().await);
        let mut result = PlanJob::Result::default();
        if let Some(planned) = found {
            if failure.is_none() {
                self.publish(&planned);
            }
            (result.job, result.stop_reason) = (planned.message, planned.stop_reason.to_string());
        }
        if let Some(failure) = failure {
            (result.error_code, result.error_msg) = (failure.code, failure.message);
        }
        self.goal.end(ending, result);
    }

    async fn plan(&self) -> Result<Planned, Failure> {
        let (planner, request) = (self.planner.clone(), self.goal.request.clone());
        let limits = PlanMission::Goal {
            time_limit_s: request.time_limit_s,
            iterations: request.iterations,
            seed: request.seed,
            skip_unreachable: request.skip_unreachable,
            ..Default::default()
        };
        let options = Options {
            algorithm: Algorithm::Gts,
            objective: Objective::Time,
            ..settings::options(&planner.parameters, &limits)?
        };
        let inputs = self.await_inputs().await?;
        let _turn = self.unless_interrupted(self.planner.searching.lock()).await?;
        tracing::info!("planning a job of {}", counted(inputs.targets.targets.len(), "target"));
        let cancel = options.cancel.clone();
        self.search(cancel, move |sender| search(&planner, &inputs, &request, &options, sender))
            .await
    }

    fn publish(&self, Planned { message, pictures: (path, markers), stop_reason }: &Planned) {
        let planner = &self.planner;
        planner.mission_job.publish(message);
        planner.path.publish(path);
        planner.markers.publish(markers);
        tracing::info!(
            "published job {}: {} from {}, in {}; {stop_reason}",
            message.job_id,
            counted(message.flights.len(), "sortie"),
            counted(message.parts.len(), "pad"),
            clock(message.total_time_s)
        );
        planner.has_published_job.store(true, Ordering::Relaxed);
        *lock(&planner.last_fault) = None;
    }
}

fn search(
    planner: &Planner,
    inputs: &Snapshot,
    request: &PlanJob::Goal,
    options: &Options,
    improvements: &mpsc::UnboundedSender<Feedback>,
) -> Result<Planned, Failure> {
    let crew = convert::crew_over(&request.crew, &inputs.targets.crew);
    let set = msg::TargetSet { crew, ..(*inputs.targets).clone() };
    let scenario = convert::job_scenario(&set, &inputs.resources, &request.done_target_ids)?;
    let mut count = 0;
    let outcome = plan_job_with_progress(&scenario, options, |best| {
        count += 1;
        let feedback = Feedback {
            improvement: count,
            total_time_s: best.total_time_s,
            sites: best.sites as u32,
            sorties: best.sorties as u32,
            drive_m: best.drive_m,
            elapsed_s: best.elapsed_s,
        };
        improvements.send(feedback).unwrap_or_else(|_| options.cancel.cancel());
    })?;
    for warning in &outcome.job.warnings {
        tracing::warn!("{warning}");
    }
    let header = planner.header_for(&set);
    let frame = convert::JobFrame::of(&scenario, &outcome.job);
    let (message, pictures) =
        convert::job_message(&scenario, &outcome.job, &inputs.resources, header, frame)?;
    Ok(Planned { message, pictures, stop_reason: outcome.stop_reason })
}
