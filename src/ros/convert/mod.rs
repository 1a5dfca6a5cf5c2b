//! Messages to and from the model.

mod crew;
mod fields;
mod job;
mod motion;
mod orders;
mod plan;
mod scenario;
mod visual;

pub use crew::{crew_message, crew_over};
pub use fields::{given, point, stamp_s};
pub use job::{JobFrame, is_job, itinerary, job_message, job_scenario, replaces_job};
pub use motion::{
    attitude, battery_message, isometry, linear, odometry, odometry_message, pose, vector,
};
pub use orders::{report, report_message, single_sortie};
pub use plan::{assignment, plan_from_message, plan_message, skipped_message};
pub use scenario::{
    briefing, planned_scenario, resources_message, scenario_from_messages, site,
    site_with_valid_zones, target_set_message,
};
pub use visual::{flight_markers, markers, path};
