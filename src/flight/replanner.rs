//! When to ask the planner for the rest of a mission, and what to ask.

use super::course::Course;
use super::guard::Guard;
use super::ledger::Ledger;
use crate::model::{Departure, Site, Uav};

/// The waits before asking again after each failure in a row. After the last it gives up.
const RETRY_AFTER_S: [f64; 4] = [2.0, 5.0, 15.0, 60.0];
/// A budget that is spent still lets a plan come home.
const LEAST_TIME_MIN: f64 = 0.01;

/// All that a planner needs, so that the answer does not depend on what its topics hold.
#[derive(Clone, Debug)]
pub struct Replan {
    /// With what is left of its budget.
    pub site: Site,
    pub uav: Uav,
    /// `None` to plan from a fresh battery at the depot.
    pub start: Option<Departure>,
    pub done: Vec<String>,
    pub drain: f64,
    pub reserve: f64,
}

impl Replan {
    pub(super) fn new(course: &Course, ledger: &Ledger, guard: &Guard) -> Self {
        let max_time_min = course
            .site
            .max_time_min
            .map(|minutes| (minutes - ledger.time_spent_s / 60.0).max(LEAST_TIME_MIN));
        Self {
            site: Site {
                max_sorties: ledger.sorties_left(&course.site),
                max_time_min,
                ..course.site.clone()
            },
            uav: course.uav.clone(),
            start: None,
            done: ledger.done(),
            drain: guard.gauge.drain(),
            reserve: guard.reserve_to_plan_with(course),
        }
    }
}

#[derive(Default)]
pub struct Replanner {
    due_s: Option<f64>,
    is_asking: bool,
    failures: usize,
    is_off: bool,
}

impl Replanner {
    pub(super) fn new(is_on: bool) -> Self {
        Self { is_off: !is_on, ..Self::default() }
    }

    pub(super) fn request(&mut self) {
        if !self.is_off {
            (self.due_s, self.failures) = (Some(f64::NEG_INFINITY), 0);
        }
    }

    /// True once for each time that the planner should be asked. An answer or a failure must follow.
    pub(super) fn take_turn(&mut self, now_s: f64) -> bool {
        let is_due = !self.is_asking && self.due_s.take_if(|due_s| now_s >= *due_s).is_some();
        self.is_asking |= is_due;
        is_due
    }

    /// A take-off waits for the first attempt, and for no other.
    pub(super) fn is_awaited(&self) -> bool {
        self.failures == 0 && (self.is_asking || self.due_s.is_some())
    }

    pub(super) fn note_answer(&mut self) {
        (self.is_asking, self.failures) = (false, 0);
    }

    /// Returns what to tell the user.
    pub(super) fn note_failure(&mut self, now_s: f64, cause: &str) -> String {
        let wait_s = RETRY_AFTER_S.get(self.failures);
        (self.is_asking, self.failures) = (false, self.failures + 1);
        self.due_s = self.due_s.or(wait_s.map(|wait_s| now_s + wait_s));
        let next = wait_s.map(|wait_s| format!("; asking again in {wait_s} s")).unwrap_or_default();
        format!("keeping the old order, since replanning failed: {cause}{next}")
    }
}
