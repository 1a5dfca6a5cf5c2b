//! A job for several aircraft, handed out one sortie at a time.
//!
//! It goes by what each aircraft reports, and never by the timetable's clock. The job is flown in
//! rounds, one for each launch site. What a round leaves is planned anew and flown before the next.

mod account;
mod release;

#[cfg(test)]
mod tests;

pub use account::{Account, Order, Take};
pub use release::{Dispatch, Progress, Report, Task};
