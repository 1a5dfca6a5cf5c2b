//! The executor in a fleet: it begins the dispatcher's orders, gives up those that are recalled, and reports.

use super::choice::of_job;
use super::mission::{Choice, Mission, course_of, report_of};
use super::state::Executor;
use crate::flight::dispatch::{Progress, Report};
use crate::flight::pilot::Status;
use crate::formats::stored;
use crate::ros::{convert, msg};

impl Executor {
    /// The report on the stored mission, for the case that it has ended.
    pub(super) fn stored_report(&self) -> Option<Report> {
        let stored = self.store.load(stored::progress::parse).ok()??;
        let has_ended = matches!(stored.status, Status::Finished | Status::Paused);
        has_ended.then(|| report_of(&stored, Progress::Down, ""))
    }

    /// `interrupted` is a stored mission that waits for telemetry.
    pub(super) fn follow_orders(&mut self, interrupted: Option<&Choice>) {
        let Some(membership) = &self.membership else { return };
        let report = if let Some(Mission { pilot, .. }) = &mut self.mission {
            let progress = match (pilot.is_in_air(), pilot.lacks_odometry()) {
                (true, true) => Progress::Lost,
                (true, false) => Progress::Flying,
                (false, _) => Progress::Pending,
            };
            let report =
                report_of(&pilot.progress, progress, pilot.trouble().unwrap_or(pilot.phase_name()));
            if membership.is_recalled(&report.order_id) {
                pilot.cancel();
            }
            report
        } else if let Some(Choice { progress, .. }) = interrupted {
            report_of(progress, Progress::Lost, "it has restarted, and waits for telemetry")
        } else if let Some(order) = membership.order() {
            self.answer(&order)
        } else {
            Report::new("", Progress::Pending, "it has no order")
        };
        if let Some(membership) = &mut self.membership {
            membership.report(report);
        }
    }

    fn answer(&mut self, order: &msg::SortieOrder) -> Report {
        let id = &order.order_id;
        if let Some(report) = self.concluded.clone().filter(|report| report.order_id == *id) {
            return report;
        }
        let report = if order.recalled || !convert::is_job(&order.job) {
            Report::new(id, Progress::Down, "it was not begun")
        } else {
            match self.begin_order(order) {
                Ok(true) => return Report::new(id, Progress::Pending, "on_ground"),
                Ok(false) => return Report::new(id, Progress::Pending, self.missing_telemetry()),
                Err(cause) => {
                    tracing::error!("the order cannot be flown: {cause}");
                    Report::new(id, Progress::Failed, cause)
                }
            }
        };
        self.concluded = Some(report.clone());
        report
    }

    /// False while it waits for telemetry.
    fn begin_order(&mut self, order: &msg::SortieOrder) -> Result<bool, String> {
        let is_checked = |choice: &Choice| {
            choice.itinerary.as_ref().is_some_and(|itinerary| itinerary.job_id == order.order_id)
        };
        let choice = match self.checked_order.take().filter(is_checked) {
            Some(choice) => choice,
            None => {
                let job = msg::MissionJob { job_id: order.order_id.clone(), ..order.job.clone() };
                of_job(&job, None).map_err(|refusal| refusal.1)?
            }
        };
        self.vehicle.use_frame_of(&choice.progress, choice.itinerary.as_ref());
        let Some(odometry) = self.vehicle.fresh(&self.limits()) else {
            self.checked_order = Some(choice);
            return Ok(false);
        };
        let Choice { mut progress, itinerary } = choice;
        let needs_swap = progress.stage.as_ref().is_some_and(|stage| stage.begins_with_swap);
        let course = course_of(&mut progress).map_err(|error| error.to_string())?;
        let mut pilot = self
            .stored_pilot(course, progress, itinerary.as_ref(), odometry, !order.moved)
            .map_err(|refusal| refusal.1)?;
        if needs_swap {
            pilot.require_swap();
        }
        self.start(pilot, itinerary, None);
        Ok(true)
    }
}
