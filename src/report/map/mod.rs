//! The map that the reports and the pre-flight page share. It is whole without its scripts, which add the
//! names that fit, the base map and the slider.

mod canvas;
mod drawing;
mod of_plan;
mod relief;
mod tiles;
mod track;

pub use canvas::Canvas;
pub use drawing::{Group, Map, SCRIPT, STYLE};
pub use of_plan::of_plan;
pub use track::Track;
