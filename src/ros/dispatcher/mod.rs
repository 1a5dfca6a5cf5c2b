//! The `dispatcher` node: flies a job with several aircraft. `flight::dispatch` holds its judgement.

mod fleet;
mod goal;
mod rounds;
mod takeover;

use std::process::ExitCode;
use std::time::Duration;

use r2r::sortie_planner::action::FlyJob;

use super::node::{self, Fallible, Node};
use super::parameters::{Parameter, Parameters};
use super::store::Store;
use super::{action, inputs, terrain};
use crate::model::Range;
use fleet::Fleet;
use goal::Dispatcher;

const KEEP_RESULTS: Duration = Duration::from_secs(900);

/// Runs the node.
pub fn main() -> ExitCode {
    node::run("dispatcher", set_up)
}

fn declared() -> Vec<Parameter> {
    [
        Parameter::text(
            "aircraft",
            "uav1,uav2,uav3",
            "Their namespaces, in the order that the job counts them",
        )
        .checked(|list| fleet::names(list).map(drop)),
        Parameter::number(
            "dropout_s",
            300.0,
            Range(1.0, 86_400.0),
            "An aircraft without an order drops out when it has been silent for this long",
        ),
        Parameter::number(
            "replan_time_s",
            1.0,
            Range(0.001, 600.0),
            "The time limit for planning a takeover",
        ),
        Parameter::number(
            "input_wait_s",
            10.0,
            Range(0.0, 3600.0),
            "How long a goal waits for a job",
        ),
        Store::parameter(),
        terrain::parameter(),
    ]
    .map(Parameter::read_only)
    .into()
}

fn set_up(node: &mut Node) -> Fallible<impl Future<Output = Fallible> + use<>> {
    let parameters = Parameters::declare(node, declared())?;
    terrain::set_up(&parameters);
    let mut dispatcher = Dispatcher {
        fleet: Fleet::new(node, &parameters)?,
        jobs: inputs::latest(node, "mission_job")?,
        targets: inputs::latest(node, "targets")?,
        resources: inputs::latest(node, "uav_resources")?,
        goals: action::serve::<FlyJob::Action>(node, "fly_job", KEEP_RESULTS)?,
        shutdown: node.shutdown.clone(),
        parameters,
    };
    Ok(async move {
        tracing::info!("ready for goals on fly_job");
        while !dispatcher.shutdown.is_requested() {
            dispatcher.fleet.step().await;
            if let Ok(goal) = dispatcher.goals.try_recv() {
                dispatcher.pursue(goal).await;
            }
        }
        Ok(())
    })
}
