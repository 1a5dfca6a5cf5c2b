//! Asks the planner for the rest of a mission, without holding up the node that flies it.

use std::sync::Arc;
use std::time::Duration;

use futures::FutureExt;
use r2r::sortie_planner::action::PlanMission::{self, GetResult, SendGoal};
use r2r::unique_identifier_msgs::msg::UUID;
use tokio::runtime::Handle;
use tokio::task::JoinHandle;
use tokio::time::timeout;

use super::node::{Fallible, Node, SERVICE};
use super::parameters::{Parameter, Parameters};
use super::{convert, msg};
use crate::flight::Replan;
use crate::model::{Aircraft, Plan, Range};

/// For discovery to find the planner, and for its answer beyond the search's own time.
const DISCOVERY: Duration = Duration::from_secs(3);
const PATIENCE: Duration = Duration::from_secs(10);

/// Only the result is wanted, so the action's two services are called directly.
struct Services {
    send_goal: r2r::Client<SendGoal::Service>,
    get_result: r2r::Client<GetResult::Service>,
}

pub struct PlanClient {
    services: Arc<Services>,
    runtime: Handle,
    time_limit_s: f64,
    pending: Option<(Replan, JoinHandle<Fallible<Plan>>)>,
}

impl PlanClient {
    pub fn parameter() -> Parameter {
        Parameter::number(
            "replan_time_s",
            0.1,
            Range(0.001, 60.0),
            "The planner's time limit for a replan",
        )
    }

    pub fn new(node: &mut Node, parameters: &Parameters) -> Fallible<Self> {
        let send_goal = node.r2r.create_client("plan_mission/_action/send_goal", SERVICE)?;
        let get_result = node.r2r.create_client("plan_mission/_action/get_result", SERVICE)?;
        Ok(Self {
            services: Arc::new(Services { send_goal, get_result }),
            runtime: Handle::current(),
            time_limit_s: parameters.number("replan_time_s"),
            pending: None,
        })
    }

    /// An answer to one mission's question must not reach the next.
    pub fn forget(&mut self) {
        if let Some((_, task)) = self.pending.take() {
            task.abort();
        }
    }

    pub fn ask(&mut self, replan: Replan) {
        self.forget();
        let (services, goal) = (self.services.clone(), goal(&replan, self.time_limit_s));
        let patience = PATIENCE + Duration::from_secs_f64(self.time_limit_s);
        let answer = async move {
            timeout(patience, call(&services, goal?))
                .await
                .map_err(|_| "the planner does not answer")?
        };
        self.pending = Some((replan, self.runtime.spawn(answer)));
    }

    pub fn take_answer(&mut self) -> Option<(Replan, Result<Plan, String>)> {
        let (asked, task) = self.pending.take_if(|(_, task)| task.is_finished())?;
        Some((asked, outcome(task).map_err(|cause| cause.to_string())))
    }
}

pub fn outcome<T>(finished: JoinHandle<Fallible<T>>) -> Fallible<T> {
    finished.now_or_never().and_then(Result::ok).unwrap_or_else(|| Err("its task failed".into()))
}

fn goal(replan: &Replan, time_limit_s: f64) -> Fallible<PlanMission::Goal> {
    let start = replan.start.map(|start| msg::UavState {
        known: true,
        position: convert::point(start.position),
        battery_fraction: start.battery_fraction,
        storage_used_s: start.storage_used_s,
    });
    Ok(PlanMission::Goal {
        time_limit_s,
        warm_start: true,
        skip_unreachable: true,
        start: start.unwrap_or_default(),
        done_target_ids: replan.done.clone(),
        drain_factor: replan.drain,
        min_reserve: replan.reserve,
        background: true,
        targets: convert::target_set_message(&replan.site)?,
        resources: convert::resources_message(&Aircraft::new(&replan.uav)?, &replan.site),
        ..Default::default()
    })
}

async fn call(services: &Services, goal: PlanMission::Goal) -> Fallible<Plan> {
    let goal_id = UUID { uuid: uuid::Uuid::new_v4().as_bytes().to_vec() };
    // A request that leaves before discovery has found the planner is lost.
    let accepts = r2r::Node::is_available(&services.send_goal)?;
    let answers = r2r::Node::is_available(&services.get_result)?;
    let found = timeout(DISCOVERY, async { tokio::try_join!(accepts, answers) }).await;
    found.map_err(|_| "no planner is running")??;
    services.send_goal.request(&SendGoal::Request { goal_id: goal_id.clone(), goal })?.await?;
    let result = services.get_result.request(&GetResult::Request { goal_id })?.await?.result;
    if result.error_code != 0 || result.plan.plan_id.is_empty() {
        return Err(result.error_msg.into());
    }
    Ok(convert::plan_from_message(&result.plan)?)
}
