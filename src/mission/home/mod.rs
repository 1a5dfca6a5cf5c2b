
mod outlay;
mod retrace;
mod vicinity;
mod way_items;
mod ways;

pub use retrace::padding;
pub use way_items::way_items;
pub use ways::ways_home;
