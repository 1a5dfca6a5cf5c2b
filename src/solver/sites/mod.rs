//! Chooses launch sites, their order and their sorties together. `docs/algorithm.md` describes it.
//!
//! A `cover` gives the first layout. The `search` then anneals `patch`es of it: small parts with
//! dense tables, which `divide` cuts out and puts back. A move on a `draft` is a `ruin` and a
//! `recreate`. The routes of good drafts go to a `pool`, and `tour` shortens the whole drive.

mod anneal;
mod cover;
mod divide;
mod draft;
mod drive;
mod index;
mod patch;
mod penalty;
mod pool;
mod problem;
mod recreate;
mod ruin;
mod search;
mod select;
mod tour;

#[cfg(test)]
mod tests;

pub use cover::{cover, put_back};
pub use index::PlaceIndex;
pub use problem::{Layout, Place, Prices, SiteProblem, SiteTarget, Stand};
pub use search::SiteSearch;
pub use select::{STEPS as SELECTION_STEPS, Selection, Wants};
