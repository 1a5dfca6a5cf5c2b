//! A mission being flown, and the goal that is told of it.

use r2r::sortie_planner::action::FlyMission::{self, Feedback, Result as Outcome};

use super::vehicle::Vehicle;
use crate::flight::dispatch::{self, Report};
use crate::flight::pilot::{Limits, Pilot, Progress};
use crate::flight::{Course, EventKind, Itinerary};
use crate::ros::action::{self, GoalEnd};
use crate::ros::{convert, terrain};

pub type Goal = action::Goal<FlyMission::Action>;

/// A stored mission only names its terrain.
pub fn course_of(progress: &mut Progress) -> crate::error::Result<Course> {
    terrain::load(&mut progress.site)?;
    Course::new(progress.site.clone(), progress.uav.clone())
}

/// What is to be flown.
pub struct Choice {
    pub progress: Progress,
    /// Set if the progress is that of a job.
    pub itinerary: Option<Itinerary>,
}

/// For the dispatcher. An order is flown as a job that has the order's id.
pub fn report_of(mission: &Progress, progress: dispatch::Progress, message: &str) -> Report {
    let order_id = mission.stage.as_ref().map_or("", |stage| &stage.job_id);
    Report { filmed: mission.ledger.filmed.clone(), ..Report::new(order_id, progress, message) }
}

pub struct Mission {
    pub pilot: Pilot,
    /// Set for a job, of which the pilot flies one stop.
    pub itinerary: Option<Itinerary>,
    /// The targets that are left for the job's later stops.
    later_ids: Vec<String>,
    /// None after a restart, until a client sends one.
    pub goal: Option<Goal>,
    feedback: Feedback,
    /// Why the progress could not be stored, once that has happened.
    pub unstored: Option<String>,
    /// The newest plan on the topic that the user knows this mission does not fly.
    pub noted_plan_id: Option<String>,
    pub noted_job_id: Option<String>,
}

impl Mission {
    pub fn new(pilot: Pilot, itinerary: Option<Itinerary>, goal: Option<Goal>) -> Self {
        Self {
            later_ids: later_ids(&pilot, itinerary.as_ref()),
            pilot,
            itinerary,
            goal,
            feedback: Feedback::default(),
            unstored: None,
            noted_plan_id: None,
            noted_job_id: None,
        }
    }

    /// In the whole job.
    pub fn remaining(&self) -> usize {
        self.pilot.progress.ledger.remaining() + self.later_ids.len()
    }

    pub fn skipped_count(&self) -> usize {
        let Progress { ledger, stage, .. } = &self.pilot.progress;
        ledger.skipped.len() + stage.as_ref().map_or(0, |stage| stage.skipped.len())
    }

    pub fn deferred(&self) -> Vec<String> {
        let Progress { ledger, stage, .. } = &self.pilot.progress;
        stage.iter().flat_map(|stage| &stage.deferred).chain(&ledger.deferred).cloned().collect()
    }

    /// Puts a pilot for the job's next stop in the place of one that has finished. False if there is none.
    pub fn go_to_next_stop(
        &mut self,
        vehicle: &mut Vehicle,
        limits: Limits,
    ) -> Result<bool, String> {
        let before = &self.pilot.progress;
        let Some((itinerary, stage)) = self.itinerary.as_ref().zip(before.stage.as_ref()) else {
            return Ok(false);
        };
        let Some(leg) = itinerary.leg_after(stage, &before.ledger) else { return Ok(false) };
        let failure = |cause: String| format!("the job's next site cannot be flown: {cause}");
        let mut progress = Progress::of_leg(leg, &itinerary.frame_id);
        let course = course_of(&mut progress).map_err(|error| failure(error.to_string()))?;
        vehicle.use_frame_of(&progress, Some(itinerary));
        let (odometry, _) = vehicle.odometry().ok_or_else(|| failure("no odometry".into()))?;
        let mut pilot = Pilot::new(course, progress, limits, odometry, false).map_err(failure)?;
        pilot.events.splice(..0, std::mem::take(&mut self.pilot.events));
        // The job as a whole has neither ended nor begun again.
        pilot
            .events
            .retain(|event| !matches!(event.kind, EventKind::Finished | EventKind::Started));
        self.later_ids = later_ids(&pilot, Some(itinerary));
        self.pilot = pilot;
        Ok(true)
    }

    /// Whenever something that it shows has changed.
    pub fn send_feedback(&mut self) {
        let (pilot, ledger) = (&self.pilot, &self.pilot.progress.ledger);
        let stage = pilot.progress.stage.as_ref();
        let stop = self
            .itinerary
            .as_ref()
            .zip(stage)
            .and_then(|(itinerary, stage)| itinerary.stop_of(stage));
        let feedback = Feedback {
            sortie: ledger.sortie,
            phase: pilot.phase_name().into(),
            target_id: ledger.current.front().cloned().unwrap_or_default(),
            battery_fraction: (pilot.battery() * 100.0).round() / 100.0,
            filmed: ledger.filmed.len() as u32,
            remaining: self.remaining() as u32,
            site: stage.map_or(0, |stage| stage.stop as u32 + 1),
            site_id: stop.map(|stop| stop.site_id.clone()).unwrap_or_default(),
        };
        if let Some(goal) = self.goal.as_ref().filter(|_| feedback != self.feedback) {
            goal.feedback(feedback.clone());
            self.feedback = feedback;
        }
    }

    /// For a mission that ends with this code.
    pub fn last_report(&self, code: u16, message: &str) -> Report {
        let is_fit = code == Outcome::NONE as u16 || code == Outcome::CANCELED as u16;
        let progress = if is_fit { dispatch::Progress::Down } else { dispatch::Progress::Failed };
        report_of(&self.pilot.progress, progress, message)
    }

    pub fn end(self, error_code: u16, error_msg: &str) {
        let deferred = self.deferred();
        let Some(goal) = self.goal else { return };
        let ending = match (goal.commit(), error_code) {
            (false, _) => GoalEnd::Canceled,
            (true, 0) => GoalEnd::Succeeded,
            (true, _) => GoalEnd::Aborted,
        };
        let Progress { ledger, stage, .. } = self.pilot.progress;
        let remaining_target_ids = ledger.open().cloned().chain(self.later_ids).collect();
        let earlier = stage.iter().flat_map(|stage| &stage.skipped);
        let skipped = earlier.chain(&ledger.skipped).map(convert::skipped_message).collect();
        goal.end(
            ending,
            Outcome {
                error_code,
                error_msg: error_msg.into(),
                filmed_target_ids: ledger.filmed,
                skipped,
                remaining_target_ids,
                deferred,
                sorties: ledger.sortie,
            },
        );
    }
}

fn later_ids(pilot: &Pilot, itinerary: Option<&Itinerary>) -> Vec<String> {
    match itinerary.zip(pilot.progress.stage.as_ref()) {
        Some((itinerary, stage)) => itinerary.later_ids(stage, &pilot.progress.ledger),
        None => Vec::new(),
    }
}
