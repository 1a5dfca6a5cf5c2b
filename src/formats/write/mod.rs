//! The files that `--out` writes.

mod folder;
pub mod gazebo;
mod geojson;
mod job;
mod job_folder;
mod kml;
mod litchi;
mod parameters;
mod plan;
mod qgc;
mod schedule;
mod stops;
mod wpl;
mod wpml;

pub use folder::{earlier_outputs, is_part_folder, prepare};
pub use job::write_job;
pub use plan::{render, write_outputs};
