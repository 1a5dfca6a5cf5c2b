//! A job: the plan from each pad, and when each sortie flies.

use super::crew::Crew;
use super::plan::{Plan, Skipped, Sortie};
use super::settings::PlanSettings;

pub const JOB_FORMAT_VERSION: u32 = 1;

/// The whole work of a crew.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Job {
    /// The version of the stored format.
    pub format_version: u32,
    /// Until the crew is back at its base, or without one until the last landing.
    pub total_time_s: f64,
    /// In straight lines.
    pub drive_m: f64,
    /// Targets that no sortie from any site can serve.
    pub skipped: Vec<Skipped>,
    /// The ids of targets that could be served, and are left for another day.
    pub deferred: Vec<String>,
    /// What the crew should know. Each part's plan has its own too.
    pub warnings: Vec<String>,
    /// In driving order.
    pub parts: Vec<JobPart>,
    /// In the order of their take-offs.
    pub flights: Vec<JobFlight>,
    pub(crate) settings: Box<PlanSettings>,
    /// Without its launch sites.
    pub(crate) crew: Crew,
}

/// What one aircraft flies from one pad.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct JobPart {
    /// The name of its launch site.
    pub site_id: String,
    /// Counted from 1.
    pub aircraft: usize,
    /// Where its files are, in the job's folder.
    pub folder: String,
    /// Of the pad, in the site's [`Coordinates`](super::Coordinates).
    pub position: [f64; 2],
    /// The pad's height above the sea, if that is known.
    pub elevation_m: Option<f64>,
    /// When the crew gets there.
    pub arrive_s: f64,
    /// Its heights are above this pad, and its shares of the battery are of a full one.
    pub plan: Plan,
}

/// When one sortie flies, and on what.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct JobFlight {
    /// An index into the job's parts.
    pub part: usize,
    /// An index into that part's sorties.
    pub sortie: usize,
    /// Counted from 1.
    pub pack: usize,
    /// The take-off.
    pub start_s: f64,
    /// What the pack holds then, as a fraction of a full one.
    pub battery_fraction: f64,
    /// Whether the card is changed before it, and the pack too if that is another.
    pub follows_swap: bool,
}

impl Job {
    pub(crate) fn sortie_of(&self, flight: &JobFlight) -> Option<&Sortie> {
        self.parts.get(flight.part)?.plan.sorties.get(flight.sortie)
    }

    pub(crate) fn pack_count(&self) -> usize {
        self.flights.iter().map(|flight| flight.pack).max().unwrap_or(0)
    }
}

impl JobPart {
    pub(crate) fn target_ids(&self) -> impl Iterator<Item = &String> {
        self.plan.sorties.iter().flat_map(|sortie| &sortie.target_ids)
    }
}
