//! A mission being flown, and the goal that is told of it.

use r2r::sortie_planner::action::FlyMission::{self, Feedback, Result as Outcome};

use crate::flight::pilot::Pilot;
use crate::ros::action::{self, GoalEnd};
use crate::ros::convert;

pub type Goal = action::Goal<FlyMission::Action>;

pub struct Mission {
    pub pilot: Pilot,
    /// None after a restart, until a client sends one.
    pub goal: Option<Goal>,
    feedback: Feedback,
    /// Why the progress could not be stored, once that has happened.
    pub unstored: Option<String>,
    /// The newest plan on the topic that the user knows this mission does not fly.
    pub noted_plan_id: Option<String>,
}

impl Mission {
    pub fn new(pilot: Pilot, goal: Option<Goal>) -> Self {
        Self { pilot, goal, feedback: Feedback::default(), unstored: None, noted_plan_id: None }
    }

    /// Whenever something that it shows has changed.
    pub fn send_feedback(&mut self) {
        let (pilot, ledger) = (&self.pilot, &self.pilot.progress.ledger);
        let feedback = Feedback {
            sortie: ledger.sortie,
            phase: pilot.phase_name().into(),
            target_id: ledger.current.front().cloned().unwrap_or_default(),
            battery_fraction: (pilot.battery() * 100.0).round() / 100.0,
            filmed: ledger.filmed.len() as u32,
            remaining: ledger.remaining() as u32,
        };
        if let Some(goal) = self.goal.as_ref().filter(|_| feedback != self.feedback) {
            goal.feedback(feedback.clone());
            self.feedback = feedback;
        }
    }

    pub fn end(self, error_code: u16, error_msg: &str) {
        let Some(goal) = self.goal else { return };
        let ending = match (goal.commit(), error_code) {
            (false, _) => GoalEnd::Canceled,
            (true, 0) => GoalEnd::Succeeded,
            (true, _) => GoalEnd::Aborted,
        };
        let ledger = self.pilot.progress.ledger;
        let remaining_target_ids = ledger.open().cloned().collect();
        let skipped = ledger.skipped.iter().map(convert::skipped_message).collect();
        goal.end(
            ending,
            Outcome {
                error_code,
                error_msg: error_msg.into(),
                filmed_target_ids: ledger.filmed,
                skipped,
                remaining_target_ids,
                sorties: ledger.sortie,
            },
        );
    }
}
