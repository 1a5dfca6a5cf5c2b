//! Ground stations' missions. Each format gives mission items, and one set of rules makes targets of them.

mod own;
pub mod qgc;
pub mod route;
mod targets;
pub mod wpl;
