//! The files that this program writes and reads again: the plan, the job and the progress files.
//!
//! Each has types of its own, so that no change to the model changes a file by accident. A key may
//! be added with a default. Any other change needs a new version, and a migration from the last.

pub mod bridge;
pub mod dispatch;
pub mod itinerary;
pub mod job;
mod ledger;
pub mod plan;
pub mod progress;
mod record;
mod site;
mod version;

#[cfg(test)]
mod tests;
