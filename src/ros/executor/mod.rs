//! The `executor` node: flies a plan with velocity commands.

mod goal;
mod mission;
mod replanner;
mod state;
mod vehicle;

use std::process::ExitCode;
use std::time::Duration;

use r2r::sortie_planner::action::FlyMission;
use r2r::std_srvs::srv::Trigger;
use tokio::sync::mpsc;

use super::action;
use super::inputs;
use super::node::{self, Fallible, Node};
use super::parameters::{Parameter, Parameters};
use super::reply::reply;
use super::store::Store;
use crate::model::Range;
use replanner::Replanner;
use state::{Executor, WATCHDOG};
use vehicle::Vehicle;

/// Runs the node.
pub fn main() -> ExitCode {
    node::run("executor", set_up)
}

fn declared() -> Vec<Parameter> {
    let is_scale = |name: &str| vehicle::scale(name).map(drop);
    [
        Store::parameter(),
        Parameter::number(
            "critical_fraction",
            0.07,
            Range(0.0, 0.5),
            "The battery level that no landing may be below",
        ),
        Parameter::text(
            "battery_scale",
            "auto",
            "How battery levels come: auto, fraction or percent",
        )
        .checked(is_scale),
        Parameter::number("odometry_timeout_s", 1.0, Range(0.01, 60.0), "Older odometry is stale"),
        Parameter::number(
            "battery_timeout_s",
            5.0,
            Range(0.01, 600.0),
            "An older battery level is stale",
        ),
        Parameter::flag("auto_swap", false, "Go on without battery_swapped. For simulation only"),
        Parameter::number("swap_s", 3.0, Range(0.0, 3600.0), "How long such a swap takes"),
        Parameter::number(
            "replan_time_s",
            0.1,
            Range(0.001, 60.0),
            "The planner's time limit for a replan",
        ),
        Parameter::number(
            "input_wait_s",
            10.0,
            Range(0.0, 3600.0),
            "How long a goal waits for a plan and for telemetry",
        ),
    ]
    .map(Parameter::read_only)
    .into()
}

fn set_up(node: &mut Node) -> Fallible<impl Future<Output = Fallible> + use<>> {
    let parameters = Parameters::declare(node, declared())?;
    let mut executor = Executor {
        vehicle: Vehicle::new(node, vehicle::scale(&parameters.text("battery_scale"))?)?,
        store: Store::new(node, &parameters)?,
        replanner: Replanner::new(node, parameters.number("replan_time_s"))?,
        plans: inputs::latest(node, "mission_plan")?,
        mission: None,
        parameters,
    };
    let (sender, mut swaps) = mpsc::unbounded_channel();
    node.serve_later::<Trigger::Service>("battery_swapped", move |call| _ = sender.send(call))?;
    let mut goals =
        action::serve::<FlyMission::Action>(node, "fly_mission", Duration::from_secs(900))?;
    let shutdown = node.shutdown.clone();

    Ok(async move {
        let mut interrupted = executor.interrupted_mission();
        tracing::info!("ready for goals on fly_mission");
        loop {
            tokio::select! {
                biased;
                () = shutdown.requested() => break,
                Some(goal) = goals.recv() => {
                    executor.resume(&mut interrupted);
                    tokio::select! {
                        () = executor.accept(goal) => interrupted.take_if(|_| executor.mission.is_some()),
                        () = shutdown.requested() => break,
                    };
                }
                Some(call) = swaps.recv() => {
                    let success = executor.mission.as_mut().is_some_and(|mission| mission.pilot.confirm_swap());
                    let message = if success { "the next sortie will start" } else { "no swap is awaited" }.into();
                    reply(call, Trigger::Response { success, message });
                }
                _ = tokio::time::timeout(WATCHDOG, executor.vehicle.next_odometry()) => {
                    executor.resume(&mut interrupted);
                    executor.step();
                }
            }
        }
        executor.shut_down();
        Ok(())
    })
}
