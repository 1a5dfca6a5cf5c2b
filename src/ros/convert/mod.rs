//! Messages to and from the model.

mod fields;
mod motion;
mod plan;
mod scenario;
mod visual;

pub use fields::{given, point};
pub use motion::{linear, odometry, odometry_message, vector};
pub use plan::{plan_from_message, plan_message, skipped_message};
pub use scenario::{
    briefing, planned_scenario, resources_message, scenario_from_messages, site,
    target_set_message, uav,
};
pub use visual::{markers, path};
