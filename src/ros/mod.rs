//! The ROS 2 nodes, and what they share.

mod action;
mod bridge;
mod convert;
mod diagnostics;
mod dispatcher;
mod events;
mod executor;
mod fallible;
mod inputs;
mod lifecycle;
mod logging;
mod membership;
mod node;
mod overrides;
mod parameters;
mod plan_client;
mod planner;
pub mod programs;
mod publish_scenario;
mod reply;
mod shutdown;
mod simulators;
mod store;
mod terrain;

use r2r::sortie_planner::msg;
