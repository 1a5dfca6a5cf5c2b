//! Ground stations' missions. Each format gives mission items, and one set of rules makes targets of them.

pub mod qgc;
mod targets;
pub mod wpl;
