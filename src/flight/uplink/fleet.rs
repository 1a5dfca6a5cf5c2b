//! The session in a fleet, where it uploads one sortie for each order and hands the rest back.

use super::messages::State;
use super::session::Session;
use crate::flight::dispatch::{Progress, Report};

impl Session {
    /// Takes the order's sortie off the autopilot. A flight is the pilot's to end, so it is only warned of.
    pub fn recall(&mut self) {
        match self.state {
            State::Flying => self.warn_once("the dispatcher has recalled this sortie: return now"),
            State::Finished => {}
            _ if self.work.is_none() => {}
            _ => {
                self.hand_back();
                self.enter(State::Finished, "the dispatcher has recalled the sortie");
            }
        }
    }

    /// Hands back an order that has failed, since the other aircraft would wait for it for ever.
    pub fn give_up_failed_order(&mut self) {
        let is_open = self.job().is_some_and(|job| job.ledger.remaining() > 0);
        if self.state == State::Failed && self.stage().is_some() && is_open {
            self.hand_back();
        }
    }

    /// What is left goes to the dispatcher. That is stored, so that a restart does not fly it either.
    pub(super) fn hand_back(&mut self) {
        let Some(work) = &mut self.work else { return };
        let ledger = &mut work.job.ledger;
        for id in ledger.open().cloned().collect::<Vec<_>>() {
            ledger.skip(&id, "it is handed back to the dispatcher".into());
        }
        (self.may_hold_other_mission, self.has_progressed) = (true, true);
        self.asked_s = f64::NEG_INFINITY;
    }

    /// `None` if it has no order.
    pub fn report(&self) -> Option<Report> {
        let (job, stage) = (self.job()?, self.stage()?);
        let is_flying = self.telemetry.is_flying();
        // Without its own word of a landing, the autopilot must be there to say that it is down.
        let is_down = is_flying == Some(false) || self.flight.has_left_ground;
        let progress = match self.state {
            State::Flying if is_flying.is_none() => Progress::Lost,
            State::Flying => Progress::Flying,
            _ if is_flying == Some(true) => Progress::Flying,
            State::Finished if is_down => Progress::Down,
            State::Finished => Progress::Lost,
            State::Failed if job.ledger.remaining() == 0 => Progress::Failed,
            _ => Progress::Pending,
        };
        let filmed = job.ledger.filmed.clone();
        Some(Report { filmed, ..Report::new(&stage.job_id, progress, &self.message) })
    }
}
