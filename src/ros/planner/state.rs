//! What the planner's goals and services share.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex};

use r2r::nav_msgs::msg::Path;
use r2r::sortie_planner::srv::CheckPlan;
use r2r::std_msgs::msg::Header;
use r2r::visualization_msgs::msg::MarkerArray;
use tokio::sync::watch;

use super::failure::Failure;
use crate::mission::check;
use crate::model::Plan;
use crate::model::PlanSettings;
use crate::ros::diagnostics::Health;
use crate::ros::inputs::Latest;
use crate::ros::lifecycle::State;
use crate::ros::node::{Clock, Publisher, Shutdown, lock};
use crate::ros::parameters::Parameters;
use crate::ros::{convert, msg};

pub struct Planner {
    pub parameters: Parameters,
    pub lifecycle: watch::Sender<State>,
    pub clock: Clock,
    pub shutdown: Shutdown,
    pub targets: Latest<msg::TargetSet>,
    pub resources: Latest<msg::UavResources>,
    pub mission_plan: Publisher<msg::MissionPlan>,
    pub mission_job: Publisher<msg::MissionJob>,
    /// The last that it published was a job, and not a plan.
    pub has_published_job: AtomicBool,
    pub path: Publisher<Path>,
    pub markers: Publisher<MarkerArray>,
    /// Counts the goals that are not in the background. Each but the last is preempted.
    pub newest_goal: watch::Sender<u64>,
    /// One search at a time, so that a storm of goals cannot pile up threads.
    pub searching: tokio::sync::Mutex<()>,
    /// The same for goals in the background, which must not wait for a long search.
    pub replanning: tokio::sync::Mutex<()>,
    pub published: Mutex<Option<Plan>>,
    pub last_fault: Mutex<Option<String>>,
}

/// The inputs as they were when a goal began.
#[derive(Clone)]
pub struct Snapshot {
    pub targets: Arc<msg::TargetSet>,
    pub resources: Arc<msg::UavResources>,
}

impl Planner {
    pub fn snapshot(&self) -> Result<Snapshot, Failure> {
        match (self.targets.borrow().clone(), self.resources.borrow().clone()) {
            (Some(targets), Some(resources)) => Ok(Snapshot { targets, resources }),
            (None, None) => Err(Failure::missing("targets or uav_resources")),
            (None, _) => Err(Failure::missing("targets")),
            (_, None) => Err(Failure::missing("uav_resources")),
        }
    }

    /// For what is planned now from this set.
    pub fn header_for(&self, set: &msg::TargetSet) -> Header {
        match set.header.frame_id.as_str() {
            "" => self.clock.header(&self.parameters.text("frame_id")),
            frame_id => self.clock.header(frame_id),
        }
    }

    /// The set on the topic, if it holds the same job as this one.
    pub fn same_on_topic(&self, set: &msg::TargetSet) -> Option<Arc<msg::TargetSet>> {
        let site = |set: &msg::TargetSet| convert::site(set, &Default::default()).ok();
        self.targets.borrow().clone().filter(|latest| site(latest) == site(set))
    }

    pub fn check_plan(&self, plan: &msg::MissionPlan) -> Result<CheckPlan::Response, Failure> {
        let inputs = self.snapshot()?;
        let today = msg::MissionPlan {
            targets: (*inputs.targets).clone(),
            resources: (*inputs.resources).clone(),
            ..plan.clone()
        };
        let (scenario, flown) =
            (convert::planned_scenario(&today)?, convert::plan_from_message(plan)?);
        let settings_with = |resources: &msg::UavResources| {
            let message = msg::MissionPlan { resources: resources.clone(), ..today.clone() };
            let briefing = convert::briefing(&message).ok()?;
            Some(PlanSettings::new(&briefing.site, &briefing.uav))
        };
        let [then, now] = [&plan.resources, &today.resources].map(settings_with);
        let flown = flown.for_conditions(&then.unwrap_or_default(), &now.unwrap_or_default());
        let verdict = check(&scenario, &flown);
        Ok(CheckPlan::Response {
            valid: verdict.violations.is_empty(),
            violations: verdict.violations,
            notes: verdict.notes,
            total_cost_m: verdict.total_cost_m,
        })
    }

    pub fn health(&self) -> Health {
        let fault = self
            .snapshot()
            .err()
            .map(|failure| failure.message)
            .or_else(|| lock(&self.last_fault).clone());
        let activity = match *self.lifecycle.borrow() {
            State::Active if self.searching.try_lock().is_ok() => "ready",
            State::Active => "planning",
            state => state.label(),
        };
        let mut values = vec![("goals", self.newest_goal.borrow().to_string())];
        values.extend(
            self.targets.borrow().iter().map(|set| ("targets", set.targets.len().to_string())),
        );
        if let Some(plan) = &*lock(&self.published) {
            values.extend([
                ("sorties", plan.sorties.len().to_string()),
                ("total_cost_m", format!("{:.2}", plan.total_cost_m)),
            ]);
        }
        Health { is_ok: fault.is_none(), message: fault.unwrap_or_else(|| activity.into()), values }
    }
}
