//! The entry point of each node.

pub use super::bridge::main as mavlink_bridge;
pub use super::dispatcher::main as dispatcher;
pub use super::executor::main as executor;
pub use super::planner::main as planner;
pub use super::publish_scenario::main as publish_scenario;
pub use super::simulators::classic_adapter::main as gazebo_classic_adapter;
pub use super::simulators::sim_uav::main as sim_uav;
