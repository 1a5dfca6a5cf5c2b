//! Formats that hold only zones.

pub mod corners;
pub mod ed269;
pub mod openair;
pub mod volume;
