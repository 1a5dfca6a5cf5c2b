//! Keeps the best job of a search, and tells of each better one.

use std::sync::{Arc, mpsc};
use std::time::Instant;

use serde::Serialize;

use super::scenario::JobScenario;
use super::station::Station;
use super::timetable::Timetable;
use crate::error::{Error, ErrorKind, Remedy, Result, listed};
use crate::model::{JobSavings, Skipped, worths};
use crate::options::Options;
use crate::solver::StopReason;

/// A job that ends less than this much sooner is no better.
const LEAST_GAIN_S: f64 = 1e-6;
/// Sums of worth that differ by less than this share are equal.
const ROUNDING: f64 = 1e-12;

/// A new best job, every part of which has passed the checker. The first job counts as one.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct JobImprovement {
    /// Seconds since planning began.
    pub elapsed_s: f64,
    /// How long the job takes.
    pub total_time_s: f64,
    /// The number of its launch sites.
    pub sites: usize,
    /// The number of its sorties.
    pub sorties: usize,
    /// The length of its drive.
    pub drive_m: f64,
}

/// What a search has to say beside its best job.
pub struct Searched {
    pub stop_reason: StopReason,
    pub iterations: u64,
    pub skipped: Vec<Skipped>,
    pub warnings: Vec<String>,
    pub finish_bound_s: f64,
    /// What more equipment would gain with other sorties, where that was searched for.
    pub savings: JobSavings,
}

pub struct Best {
    pub stations: Vec<Arc<Station>>,
    pub timetable: Timetable,
    /// By target.
    pub is_filmed: Vec<bool>,
    worth: f64,
    score_s: f64,
}

pub struct Leader<'a> {
    job: &'a JobScenario,
    /// By target.
    pub worth: Vec<f64>,
    pub best: Option<Best>,
    pub started: Instant,
    reports: mpsc::Sender<JobImprovement>,
}

impl<'a> Leader<'a> {
    pub fn new(
        job: &'a JobScenario,
        started: Instant,
        reports: mpsc::Sender<JobImprovement>,
    ) -> Self {
        Self { job, worth: worths(&job.overview.visits), best: None, started, reports }
    }

    /// Keeps a job if it films the most, or as much and sooner. It counts as taking `surcharge_s` longer
    /// than it does. Returns whether it keeps the budget.
    pub fn offer(&mut self, stations: Vec<Arc<Station>>, surcharge_s: f64) -> bool {
        let Some(timetable) = Timetable::of(self.job, &stations) else { return false };
        let (mut is_filmed, mut worth) = (vec![false; self.worth.len()], 0.0);
        for part in stations.iter().flat_map(|station| &station.parts) {
            for target in part.routes(self.job).concat() {
                is_filmed[target] = true;
                worth += self.worth[target];
            }
        }
        let score_s = timetable.total_time_s + surcharge_s;
        let is_better = |best: &Best| {
            worth > best.worth * (1.0 + ROUNDING)
                || (worth >= best.worth * (1.0 - ROUNDING) && score_s < best.score_s - LEAST_GAIN_S)
        };
        if self.best.as_ref().is_none_or(is_better) {
            _ = self.reports.send(JobImprovement {
                elapsed_s: self.started.elapsed().as_secs_f64(),
                total_time_s: timetable.total_time_s,
                sites: stations.len(),
                sorties: timetable.flights.len(),
                drive_m: timetable.drive_m,
            });
            self.best = Some(Best { stations, timetable, is_filmed, worth, score_s });
        }
        true
    }

    pub fn stations(&self) -> &[Arc<Station>] {
        self.best.as_ref().map_or(&[], |best| &best.stations)
    }

    pub fn films(&self, target: usize) -> bool {
        self.best.as_ref().is_some_and(|best| best.is_filmed[target])
    }

    pub fn require_served(&self, skipped: &[Skipped], options: &Options) -> Result<()> {
        if skipped.is_empty() || options.skip_unreachable {
            return Ok(());
        }
        let lines = Skipped::summed_up(skipped);
        let message = format!(
            "no sortie can serve {} of the targets:{}",
            skipped.len(),
            listed(lines.iter())
        );
        Err(Error::new(ErrorKind::Unreachable, message).with_remedy(Remedy::SkipUnreachable))
    }
}
