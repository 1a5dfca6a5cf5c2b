//! Elevation files. Only the part that lies under the site is kept.

mod ascii;
mod atlas;
mod file;
mod geotiff;
mod hgt;
mod mask;
mod site;
mod window;

pub use atlas::Atlas;
pub use file::{parse, projection_beside};
pub use site::{absolute, load, read_terrain, surface, wanted};
pub use window::{Wanted, Window};
