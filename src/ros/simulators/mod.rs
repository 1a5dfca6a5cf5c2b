//! Nodes that stand in for an aircraft.

pub mod classic_adapter;
mod drive;
mod onboard;
mod quadrotor;
pub mod sim_uav;
