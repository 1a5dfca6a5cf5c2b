//! Shares the work at one place among the crew's aircraft.
//!
//! `numbers` prices it roughly for the search, and `squadron` plans each roster exactly, and corrects the
//! prices. `at_site` does that briefly at each launch site, and `at_base` at length at a depot or at docks.
//! Under a budget, `refill` lets each launch site choose its targets again.

mod at_base;
mod at_site;
mod bound;
mod numbers;
mod refill;
mod squadron;
mod what_if;

pub use at_base::plan_at_base;
pub use at_site::share_out;
pub use bound::finish_bound_s;
pub use refill::refill;
