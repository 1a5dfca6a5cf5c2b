//! A job: the plan from each pad, and when each sortie flies.

use std::collections::HashSet;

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
    /// In driving order. Those of one stop are in the order of their aircraft, and each stop begins anew.
    pub parts: Vec<JobPart>,
    /// In the order of their take-offs.
    pub flights: Vec<JobFlight>,
    /// Each time that a pack must be charged, in the order in which they begin.
    pub charges: Vec<JobCharge>,
    /// No job that films these targets from these pads ends sooner. 0 unless the crew states its equipment.
    pub finish_lower_bound_s: f64,
    /// What more equipment would gain.
    pub savings: JobSavings,
    pub(crate) settings: Box<PlanSettings>,
    /// Without its launch sites. It proposes some if it drives.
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
#[derive(Clone, Debug, Default, PartialEq)]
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
    /// Indexes of earlier flights whose paths come too near its own. It must not take off until they are down,
    /// whatever the clock says. Only the last such flight of each other aircraft is listed.
    pub waits_for: Vec<usize>,
}

/// A pack's time on a charger, at the end of which it is full.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct JobCharge {
    /// Counted from 1.
    pub pack: usize,
    /// Counted from 1.
    pub charger: usize,
    /// When it goes on.
    pub start_s: f64,
    /// When it is full.
    pub end_s: f64,
}

/// About how much sooner a job would end with one more of each.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct JobSavings {
    /// By a short search for other sorties. Along a drive, for the same sorties.
    pub pack_s: f64,
    /// Likewise.
    pub charger_s: f64,
    /// For the same work, shared out evenly. A pack that it needs is not counted in this.
    pub aircraft_s: f64,
}

impl Job {
    pub(crate) fn sortie_of(&self, flight: &JobFlight) -> Option<&Sortie> {
        self.parts.get(flight.part)?.plan.sorties.get(flight.sortie)
    }

    /// The parts of each stop of the drive. A depot or a set of docks is one stop.
    pub(crate) fn stops(&self) -> impl Iterator<Item = &[JobPart]> {
        self.parts.chunk_by(|a, b| a.aircraft < b.aircraft)
    }

    pub(crate) fn aircraft_count(&self) -> usize {
        self.parts.iter().map(|part| part.aircraft).max().unwrap_or(0)
    }

    /// The charge that follows a flight, if its pack is charged before it flies again.
    pub(crate) fn charge_after(&self, index: usize) -> Option<&JobCharge> {
        let flight = self.flights.get(index).filter(|_| !self.charges.is_empty())?;
        let next = self.flights[index + 1..].iter().find(|later| later.pack == flight.pack)?;
        let is_between =
            |charge: &&JobCharge| (flight.start_s..=next.start_s).contains(&charge.start_s);
        self.charges.iter().filter(|charge| charge.pack == flight.pack).find(is_between)
    }

    pub(crate) fn pack_count(&self) -> usize {
        self.flights.iter().map(|flight| flight.pack).collect::<HashSet<usize>>().len()
    }

    /// At docks, a pack with a lower number may stay unused.
    pub(crate) fn highest_pack(&self) -> usize {
        self.flights.iter().map(|flight| flight.pack).max().unwrap_or(0)
    }
}

impl JobPart {
    pub(crate) fn target_ids(&self) -> impl Iterator<Item = &String> {
        self.plan.sorties.iter().flat_map(|sortie| &sortie.target_ids)
    }
}
