//! What a goal flies: its own plan or job, the newest on the topics, or the stored mission.

use std::time::Duration;

use r2r::sortie_planner::action::FlyMission::{Goal as Request, Result as Outcome};
use tokio::time::Instant;

use super::mission::Choice;
use super::state::{Executor, WATCHDOG};
use crate::flight::Itinerary;
use crate::flight::pilot::{Progress, Status};
use crate::formats::stored;
use crate::ros::{convert, msg};

/// With a stored mission to fall back on, a goal waits only for what is latched to be discovered.
const DISCOVERY: Duration = Duration::from_secs(2);

pub struct Refusal(pub u16, pub String);

pub fn invalid(cause: impl ToString) -> Refusal {
    Refusal(Outcome::INVALID_PLAN as u16, cause.to_string())
}

pub fn unstored(cause: impl ToString) -> Refusal {
    Refusal(Outcome::PROGRESS_FAILED as u16, cause.to_string())
}

fn discardable(cause: impl std::fmt::Display) -> Refusal {
    unstored(format!("{cause}; `restart: true` discards it"))
}

fn has_plan(request: &Request) -> bool {
    !request.plan.plan_id.is_empty() || !request.plan.sorties.is_empty()
}

pub fn brings_its_own(request: &Request) -> bool {
    has_plan(request) || convert::is_job(&request.job)
}

/// The start of a mission for a plan that passes the checker.
fn of_plan(
    plan: &msg::MissionPlan,
    request: &Request,
    earlier: Option<&Progress>,
) -> Result<Choice, Refusal> {
    let assignment = convert::assignment(plan).map_err(invalid)?;
    let mut progress =
        Progress { frame_id: plan.header.frame_id.clone(), ..Progress::new(assignment) };
    // The published plan may be this node's own replan, which leaves out more than was filmed.
    let may_be_own = !has_plan(request)
        && earlier.is_some_and(|earlier| progress.site.has_depot_of(&earlier.site));
    if request.restart || may_be_own {
        progress.ledger.filmed.clear();
    }
    if let Some(earlier) = earlier {
        progress.carry_over(earlier);
    }
    Ok(Choice { progress, itinerary: None })
}

/// A job goes on where it was. A new one leaves out what an unfinished one has filmed.
pub fn of_job(job: &msg::MissionJob, unfinished: Option<Choice>) -> Result<Choice, Refusal> {
    let is_same = |stored: &Itinerary| !job.job_id.is_empty() && stored.job_id == job.job_id;
    let (itinerary, filmed) = match unfinished {
        Some(choice) if choice.itinerary.as_ref().is_some_and(is_same) => return Ok(choice),
        Some(Choice { progress, itinerary: Some(earlier) }) => {
            let itinerary = convert::itinerary(job).map_err(invalid)?;
            let filmed = itinerary.still_filmed(&earlier, &progress.ledger.filmed);
            (itinerary, filmed)
        }
        _ => (convert::itinerary(job).map_err(invalid)?, Vec::new()),
    };
    let Some(leg) = itinerary.first_leg(filmed) else {
        return Err(Refusal(Outcome::NO_PLAN as u16, "the job has nothing to film".into()));
    };
    Ok(Choice { progress: Progress::of_leg(leg, &itinerary.frame_id), itinerary: Some(itinerary) })
}

impl Executor {
    /// The stored progress, with the itinerary that it belongs to.
    pub(super) fn with_itinerary(&self, progress: Progress) -> crate::error::Result<Choice> {
        let itinerary = progress.stage.as_ref().map(|stage| self.store.load_itinerary(stage));
        Ok(Choice { itinerary: itinerary.transpose()?, progress })
    }

    pub(super) async fn choose(
        &self,
        request: &Request,
        deadline: Instant,
    ) -> Result<Choice, Refusal> {
        if has_plan(request) && convert::is_job(&request.job) {
            return Err(invalid("the goal holds both a plan and a job"));
        }
        let mut earlier = None;
        if !request.restart {
            earlier = self.store.load(stored::progress::parse).map_err(discardable)?;
        }
        if has_plan(request) {
            return of_plan(&request.plan, request, earlier.as_ref());
        }
        let mut unfinished = None;
        if let Some(progress) = earlier.clone().filter(|stored| stored.status != Status::Finished) {
            let progress = Progress { status: Status::Flying, ..progress };
            unfinished = Some(self.with_itinerary(progress).map_err(discardable)?);
        }
        if convert::is_job(&request.job) {
            return of_job(&request.job, unfinished);
        }
        let soon = Instant::now() + DISCOVERY;
        self.await_topics(if unfinished.is_some() { deadline.min(soon) } else { deadline }).await;

        let job = self.jobs.borrow().clone().filter(|job| convert::is_job(job));
        let stored_job = unfinished.as_ref().and_then(|choice| choice.itinerary.as_ref());
        let job_s = job.as_ref().map(|job| convert::stamp_s(&job.header));
        let job_s = job_s.or(stored_job.map(|itinerary| itinerary.planned_s));
        let plan = self.plans.borrow().clone().filter(|plan| convert::replaces_job(plan, job_s));
        match (plan, job, unfinished) {
            (Some(plan), _, _) => of_plan(&plan, request, earlier.as_ref()),
            (None, Some(job), unfinished) => of_job(&job, unfinished),
            (None, None, Some(unfinished)) => Ok(unfinished),
            (None, None, None) => Err(Refusal(
                Outcome::NO_PLAN as u16,
                "nothing has arrived on mission_plan or mission_job; call plan_mission or plan_job first".into(),
            )),
        }
    }

    async fn await_topics(&self, deadline: Instant) {
        let has_job = || self.jobs.borrow().as_ref().is_some_and(|job| convert::is_job(job));
        while self.plans.borrow().is_none() && !has_job() && Instant::now() < deadline {
            tokio::time::sleep(WATCHDOG).await;
        }
    }
}
