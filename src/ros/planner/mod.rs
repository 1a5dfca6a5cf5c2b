//! The `planner` node: takes targets and resources, serves `plan_mission` and `plan_job`, and
//! publishes what they find.

mod failure;
mod feedback;
mod goal;
mod job_goal;
mod pursuit;
mod settings;
mod state;

use std::process::ExitCode;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use r2r::sortie_planner::action::{PlanJob, PlanMission};
use r2r::sortie_planner::srv::CheckPlan;
use tokio::sync::watch;
use tokio::task::JoinSet;

use super::node::{self, Fallible, LATCHED, Node};
use super::parameters::Parameters;
use super::reply::reply;
use super::{action, diagnostics, inputs, lifecycle};
use failure::Failure;
use pursuit::Pursuit;
use state::Planner;

/// Runs the node.
pub fn main() -> ExitCode {
    node::run("planner", set_up)
}

fn set_up(node: &mut Node) -> Fallible<impl Future<Output = Fallible> + use<>> {
    let parameters = Parameters::declare(node, settings::declared())?;
    super::terrain::set_up(&parameters);
    let planner = Arc::new(Planner {
        lifecycle: lifecycle::serve(node, parameters.flag("managed"))?,
        parameters,
        clock: node.clock(),
        shutdown: node.shutdown.clone(),
        targets: inputs::latest(node, "targets")?,
        resources: inputs::latest(node, "uav_resources")?,
        mission_plan: node.publisher("mission_plan", LATCHED)?,
        mission_job: node.publisher("mission_job", LATCHED)?,
        has_published_job: false.into(),
        path: node.publisher("path", LATCHED)?,
        markers: node.publisher("markers", LATCHED)?,
        newest_goal: watch::Sender::new(0),
        searching: tokio::sync::Mutex::new(()),
        replanning: tokio::sync::Mutex::new(()),
        published: Mutex::new(None),
        last_fault: Mutex::new(None),
    });
    let (shared, runtime) = (planner.clone(), tokio::runtime::Handle::current());
    node.serve_later::<CheckPlan::Service>("check_plan", move |call| {
        let planner = shared.clone();
        runtime.spawn_blocking(move || {
            let refused = |failure: Failure| CheckPlan::Response {
                violations: vec![failure.message],
                ..Default::default()
            };
            let response = planner.check_plan(&call.message.plan).unwrap_or_else(refused);
            reply(call, response);
        });
    })?;
    let shared = planner.clone();
    diagnostics::publish(node, move || shared.health())?;
    let keep_results = Duration::from_secs_f64(planner.parameters.number("result_timeout_s"));
    let mut job_goals = action::serve::<PlanJob::Action>(node, "plan_job", keep_results)?;
    let mut goals = action::serve::<PlanMission::Action>(node, "plan_mission", keep_results)?;

    Ok(async move {
        tracing::info!("ready for goals on plan_mission");
        let mut running = JoinSet::new();
        loop {
            tokio::select! {
                Some(goal) = goals.recv() => {
                    let is_background = goal.request.background;
                    running.spawn(Pursuit::new(planner.clone(), goal, is_background).pursue());
                }
                Some(goal) = job_goals.recv() => {
                    running.spawn(Pursuit::new(planner.clone(), goal, false).pursue());
                }
                Some(_) = running.join_next() => {}
                () = planner.shutdown.requested() => break,
            }
        }
        while running.join_next().await.is_some() {}
        Ok(())
    })
}
