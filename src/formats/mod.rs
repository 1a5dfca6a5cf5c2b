//! Files in and out.
//!
//! `read` takes what users bring, `write` makes what ground stations and people open, and `stored`
//! holds the versioned files that this program writes and reads again.

mod job_input;
pub mod open;
pub mod read;
pub mod storage;
pub mod stored;
pub mod write;

pub use open::{read_job, read_plan};
