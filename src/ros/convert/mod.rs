//! Messages to and from the model.

mod fields;
mod motion;
mod plan;
mod scenario;
mod visual;

pub use fields::{given, point};
pub use motion::{attitude, battery_message, linear, odometry, odometry_message, vector};
pub use plan::{assignment, plan_from_message, plan_message, skipped_message};
pub use scenario::{
    planned_scenario, resources_message, scenario_from_messages, site, site_with_valid_zones,
    target_set_message,
};
pub use visual::{flight_markers, markers, path};
