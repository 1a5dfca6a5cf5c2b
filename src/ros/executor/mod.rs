//! The `executor` node: flies a plan with velocity commands.

mod changes;
mod choice;
mod display;
mod goal;
mod mavros;
mod mission;
mod orders;
mod sensors;
mod state;
mod transforms;
mod vehicle;

use std::process::ExitCode;
use std::time::Duration;

use r2r::sortie_planner::action::FlyMission;
use r2r::std_srvs::srv::Trigger;
use tokio::sync::mpsc;

use super::action;
use super::events::Events;
use super::inputs;
use super::membership::Membership;
use super::node::{self, Fallible, Node};
use super::parameters::{Parameter, Parameters};
use super::plan_client::PlanClient;
use super::reply::reply;
use super::store::Store;
use super::terrain;
use crate::flight::pilot::Pilot;
use crate::model::Range;
use changes::Changes;
use display::Display;
use state::{Executor, WATCHDOG};
use vehicle::Vehicle;

/// A service's name, what it does, and its answers when that succeeds and when it does not.
type Service = (&'static str, fn(&mut Pilot) -> bool, [&'static str; 2]);

const SERVICES: [Service; 4] = [
    (
        "site_reached",
        Pilot::confirm_site,
        ["the next sortie will start", "no move to a launch site is awaited"],
    ),
    ("battery_swapped", Pilot::confirm_swap, ["the next sortie will start", "no swap is awaited"]),
    ("pause", Pilot::pause, ["paused", "there is no mission, or it is paused already"]),
    ("resume", Pilot::resume, ["going on", "no mission is paused or holding"]),
];

/// Runs the node.
pub fn main() -> ExitCode {
    node::run("executor", set_up)
}

fn declared() -> Vec<Parameter> {
    let is_scale = |name: &str| sensors::scale(name).map(drop);
    let is_frame = |name: &str| match name {
        "body" | "world" => Ok(()),
        other => Err(format!("unknown frame {other:?}; use body or world")),
    };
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
        Parameter::number(
            "max_delay_s",
            1.25,
            Range(0.0, 3.0),
            "It hovers while the odometry's stamps are older; 0 = the stamps are not used",
        ),
        Parameter::flag("auto_swap", false, "Go on without battery_swapped. For simulation only"),
        Parameter::number("swap_s", 3.0, Range(0.0, 3600.0), "How long such a swap takes"),
        Membership::parameter(),
        PlanClient::parameter(),
        terrain::parameter(),
        Parameter::text("battery_topic", "battery", "Of sensor_msgs/BatteryState"),
        Parameter::text("battery_location", "", "The pack to go by; empty = the lowest"),
        Parameter::text("odom_topic", "odom", "Of nav_msgs/Odometry"),
        Parameter::text(
            "pose_topic",
            "",
            "Of geometry_msgs/PoseStamped, in place of odom_topic; empty = none",
        ),
        Parameter::text("twist_topic", "twist", "Of geometry_msgs/TwistStamped, with pose_topic"),
        Parameter::text("twist_frame", "world", "Of twist_topic: body or world").checked(is_frame),
        Parameter::text(
            "odom_frame",
            "",
            "The frame that the odometry is really in; empty = its frame_id",
        ),
        Parameter::text("cmd_vel_topic", "cmd_vel", "Where the commands go"),
        Parameter::text("cmd_vel_frame", "body", "body, or world for the odometry's frame")
            .checked(is_frame),
        Parameter::flag("cmd_vel_stamped", false, "Send geometry_msgs/TwistStamped"),
        Parameter::flag(
            "stream_before_takeoff",
            false,
            "Send zeros whenever it is not flying, as PX4's Offboard mode needs",
        ),
        Parameter::text(
            "mavros_namespace",
            "",
            "Of a MAVROS whose state is heeded and through which it takes off; empty = none",
        ),
        Parameter::text("base_frame", "base_link", "The aircraft's frame"),
        Parameter::flag("publish_tf", true, "Publish base_frame in the plan's frame"),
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
    terrain::set_up(&parameters);
    let mut executor = Executor {
        vehicle: Vehicle::new(node, &parameters)?,
        store: Store::new(node, &parameters)?,
        planner: PlanClient::new(node, &parameters)?,
        changes: Changes::new(node)?,
        events: Events::new(node)?,
        display: Display::new(node)?,
        plans: inputs::latest(node, "mission_plan")?,
        jobs: inputs::latest(node, "mission_job")?,
        mission: None,
        membership: Membership::new(node, &parameters)?,
        checked_order: None,
        concluded: None,
        parameters,
    };
    let (sender, mut calls) = mpsc::unbounded_channel();
    for (name, act, answers) in SERVICES {
        let sender = sender.clone();
        node.serve_later::<Trigger::Service>(name, move |call| {
            _ = sender.send((call, act, answers))
        })?;
    }
    let mut goals =
        action::serve::<FlyMission::Action>(node, "fly_mission", Duration::from_secs(900))?;
    let shutdown = node.shutdown.clone();

    Ok(async move {
        let mut interrupted = executor.interrupted_mission();
        executor.concluded = executor.stored_report();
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
                Some((call, act, [done, refused])) = calls.recv() => {
                    let success = executor.mission.as_mut().is_some_and(|mission| act(&mut mission.pilot));
                    let elsewhere = executor.mission.as_ref().and_then(|mission| mission.pilot.why_not_arrived());
                    let message = if success { done.into() } else { elsewhere.unwrap_or(refused.into()) };
                    reply(call, Trigger::Response { success, message });
                }
                _ = tokio::time::timeout(WATCHDOG, executor.vehicle.next_odometry()) => {
                    executor.vehicle.tend(&executor.limits());
                    executor.resume(&mut interrupted);
                    executor.step();
                    executor.follow_orders(interrupted.as_ref());
                }
            }
        }
        executor.shut_down();
        Ok(())
    })
}
