//! Tells of each plan that is better than the last one told of, whichever stage of the search finds it.

use std::sync::mpsc;

use crate::solver::{Cancel, Improvement, Objective, Score, tidy_total};

/// Less than this is a rounding error.
const LEAST_LATE_GAIN_M: f64 = 1e-3;

pub struct Reporter {
    reports: mpsc::Sender<Improvement>,
    cancel: Cancel,
    objective: Objective,
    /// What the search adds to the cost of each sortie from the depot.
    swap_m: f64,
    is_under_way: bool,
    /// With the swaps.
    best: Score,
    pub latest: Option<Improvement>,
}

impl Reporter {
    pub fn new(
        reports: mpsc::Sender<Improvement>,
        cancel: Cancel,
        objective: Objective,
        swap_m: f64,
        is_under_way: bool,
    ) -> Self {
        Self { reports, cancel, objective, swap_m, is_under_way, best: Score::WORST, latest: None }
    }

    /// Its cost includes the swaps.
    pub fn tell_if_better(&mut self, improvement: Improvement) {
        let score = Score { sorties: improvement.sorties, cost: improvement.cost_m };
        if self.latest.is_none() || score.beats(self.best, self.objective) {
            self.best = score;
            self.tell(improvement);
        }
    }

    /// Its cost includes the swaps.
    pub fn tell(&mut self, mut improvement: Improvement) {
        let swaps = improvement.sorties - usize::from(self.is_under_way);
        improvement.cost_m = tidy_total(improvement.cost_m - self.swap_m * swaps as f64);
        self.send(improvement);
    }

    /// Where sides were chosen after the search, that counts as its last improvement.
    pub fn tell_of_result(&mut self, cost_m: f64, sorties: usize, elapsed_s: f64) {
        if let Some(latest) =
            self.latest.filter(|latest| cost_m < latest.cost_m - LEAST_LATE_GAIN_M)
        {
            self.send(Improvement { elapsed_s, cost_m, sorties, ..latest });
        }
    }

    fn send(&mut self, improvement: Improvement) {
        self.latest = Some(improvement);
        // The receiver is gone only if the observer has panicked.
        if self.reports.send(improvement).is_err() {
            self.cancel.cancel();
        }
    }
}
