//! A job, for people to read.

mod day;
pub mod html;
mod lanes;
mod map;
pub mod schedule;
pub mod summary;
