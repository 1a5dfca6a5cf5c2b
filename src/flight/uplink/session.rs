//! The session's state, and what its caller tells it. `ground` and `air` hold what it does by itself.

use super::aboard::Aboard;
use super::advice;
use super::homing::Homing;
use super::job::Job;
use super::messages::{Order, State, Status};
use super::telemetry::Telemetry;
use crate::error::{Result, counted};
use crate::flight::assignment::Assignment;
use crate::flight::course::Course;
use crate::flight::event::{Event, EventKind};
use crate::flight::guard::Guard;
use crate::flight::itinerary::Itinerary;
use crate::flight::odometry::Odometry;
use crate::flight::replanner::{Replan, Replanner};
use crate::model::{Plan, Site};

#[derive(Clone, Copy)]
pub struct Policy {
    pub uploads_fence: bool,
    /// It may lead the aircraft home and stop its camera in the air. Otherwise it only warns.
    pub sends_home: bool,
    pub critical: f64,
    /// Of the first plan, how many sorties count as flown.
    pub sorties_flown: usize,
    /// It uploads one sortie of each plan, and no more.
    pub is_in_fleet: bool,
}

/// A job, with what it takes to fly it.
pub(super) struct Work {
    pub job: Job,
    pub course: Course,
    pub guard: Guard,
    pub aboard: Option<Aboard>,
}

/// Reads the terrain that a site names.
pub type ReadTerrain = fn(&mut Site) -> Result<()>;

/// The itinerary of which the work is one stop.
pub(super) struct Journey {
    pub itinerary: Itinerary,
    pub read_terrain: ReadTerrain,
    /// The targets that are left for its later stops.
    pub later_count: usize,
}

/// What has happened since the aircraft was armed.
#[derive(Default)]
pub(super) struct SinceArming {
    pub has_left_ground: bool,
    pub last_counted_s: Option<f64>,
    pub last_judged_s: f64,
    pub homing: Option<Homing>,
    /// The warnings that were given, each of which is given once.
    pub warnings: Vec<String>,
    pub has_turned_back: bool,
}

pub struct Session {
    pub orders: Vec<Order>,
    pub events: Vec<Event>,
    /// Set when the job should be stored. Store it before passing on the events and the status.
    pub has_progressed: bool,
    pub(super) policy: Policy,
    pub(super) now_s: f64,
    pub(super) telemetry: Telemetry,
    pub(super) replanner: Replanner,
    pub(super) work: Option<Work>,
    pub(super) flight: SinceArming,
    pub(super) state: State,
    pub(super) message: String,
    /// It has flown since the last confirmed swap.
    pub(super) needs_swap: bool,
    pub(super) asked_s: f64,
    pub(super) upload_after_s: f64,
    /// A plan that came during a flight.
    pub(super) next: Option<Assignment>,
    pub(super) journey: Option<Journey>,
    /// The autopilot may still hold a mission from another pad.
    pub(super) may_hold_other_mission: bool,
}

impl Work {
    pub(super) fn new(job: Job, critical: f64) -> Result<Self> {
        let mut course = Course::new(job.briefing.site.clone(), job.briefing.uav.clone())?;
        course.enter_at(&job.ledger.entries);
        Ok(Self { guard: Guard::new(critical, job.ledger.drain), job, course, aboard: None })
    }
}

impl Session {
    /// A stored job may be old, so nothing of it is uploaded before a swap is confirmed.
    pub fn new(policy: Policy, stored: Option<Job>) -> Result<Self> {
        let (state, message) = match &stored {
            None => (State::Waiting, "waiting for a plan"),
            Some(job) if job.in_flight.is_some() => {
                (State::Flying, "restarted during this sortie of the stored plan")
            }
            Some(job) if job.ledger.remaining() == 0 => {
                (State::Finished, "the stored plan is flown")
            }
            Some(_) => {
                (State::SwapNeeded, "battery_swapped uploads this sortie of the stored plan")
            }
        };
        stored.iter().try_for_each(Job::check_again)?;
        let mut work = stored.map(|job| Work::new(job, policy.critical)).transpose()?;
        if let Some(work) = &mut work
            && let Some(ids) = &work.job.in_flight
        {
            let (scenario, sortie) = work.job.sortie(ids, None)?;
            work.aboard = Aboard::new(scenario, sortie, None);
            work.guard.gauge.take_off();
        }
        Ok(Self {
            orders: Vec::new(),
            events: Vec::new(),
            has_progressed: false,
            policy,
            now_s: 0.0,
            telemetry: Telemetry::default(),
            replanner: Replanner::default(),
            work,
            flight: SinceArming {
                has_left_ground: state == State::Flying,
                ..SinceArming::default()
            },
            state,
            message: message.into(),
            needs_swap: state == State::Flying,
            asked_s: f64::NEG_INFINITY,
            upload_after_s: f64::NEG_INFINITY,
            next: None,
            journey: None,
            may_hold_other_mission: false,
        })
    }

    pub fn job(&self) -> Option<&Job> {
        self.work.as_ref().map(|work| &work.job)
    }

    pub(super) fn aboard(&self) -> Option<&Aboard> {
        self.work.as_ref()?.aboard.as_ref()
    }

    pub(super) fn aboard_mut(&mut self) -> Option<&mut Aboard> {
        self.work.as_mut()?.aboard.as_mut()
    }

    /// In the plan's frame, and by the autopilot's clock.
    pub fn odometry(&self) -> Option<Odometry> {
        let (fix, frame) = (self.telemetry.fix()?, self.work.as_ref()?.course.scenario.frame?);
        Some(Odometry {
            at_s: fix.at_s,
            position: frame.to_local(fix.place).coords.push(fix.above_home_m).into(),
            velocity: fix.velocity,
            yaw_rad: fix.yaw_rad,
            ..Odometry::default()
        })
    }

    pub fn is_flying(&self) -> bool {
        self.state == State::Flying
    }

    pub fn battery(&self) -> Option<f64> {
        self.telemetry.battery()
    }

    pub fn status(&self) -> Status {
        let (state, message) = (self.state, self.message.clone());
        let Some(Job { plan_id, ledger, .. }) = self.job() else {
            let sortie = self.policy.sorties_flown as u32 + 1;
            return Status { state, message, sortie, ..Status::default() };
        };
        let ids = self.aboard().map_or(&[][..], |aboard| &aboard.sortie.target_ids);
        let is_counted =
            state == State::Finished || self.aboard().is_some_and(|aboard| aboard.is_counted);
        Status {
            state,
            message,
            plan_id: plan_id.clone(),
            sortie: (ledger.sortie + u32::from(!is_counted)).max(1),
            filmed: ids.iter().filter(|id| ledger.filmed.contains(id)).cloned().collect(),
            filmed_count: ledger.filmed.len(),
            remaining_count: ledger.remaining()
                + self.journey.as_ref().map_or(0, |journey| journey.later_count),
            site: self.stage().map_or(0, |stage| stage.stop + 1),
            site_id: self.stop().map(|stop| stop.site_id.clone()).unwrap_or_default(),
            warnings: if state == State::Flying {
                self.flight.warnings.clone()
            } else {
                self.warnings()
            },
        }
    }

    /// What does not stop a flight, but the pilot should know before it.
    pub(super) fn warnings(&self) -> Vec<String> {
        let is_next =
            matches!(self.state, State::Waiting | State::Ready) && !self.telemetry.is_new();
        let Some(aboard) = self.aboard().filter(|_| is_next) else { return Vec::new() };
        let planned_m = self
            .work
            .as_ref()
            .and_then(|work| work.course.scenario.landscape.ground.takeoff_elevation_m);
        advice::before_flight(aboard, &self.telemetry, planned_m)
    }

    pub(super) fn enter(&mut self, state: State, message: impl Into<String>) {
        (self.state, self.message) = (state, message.into());
    }

    pub(super) fn tell(&mut self, kind: EventKind, message: impl Into<String>) {
        self.events.push(Event::new(kind, "", message));
    }

    /// A plan that has arrived, or why it does not pass the checker.
    pub fn offer(&mut self, offered: Result<Assignment>) {
        let is_known = |new: &Assignment, job: &Job| {
            // Not by id alone, which another publisher may leave empty.
            new.is_background
                || (new.plan_id == job.plan_id && new.plan.sorties == job.plan.sorties)
        };
        match offered {
            Ok(new) if self.job().is_some_and(|job| is_known(&new, job)) => {}
            Ok(new) if self.state == State::Flying => {
                if self.next.replace(new).is_none() {
                    self.tell(
                        EventKind::Warning,
                        "a new plan has come, and waits until the landing",
                    );
                }
            }
            offered => match offered.and_then(|new| self.work_for(new)) {
                Ok(work) => self.begin(work),
                Err(cause) if self.work.is_some() => {
                    self.tell(EventKind::Warning, format!("ignored a new plan, since {cause}"))
                }
                Err(cause) => {
                    self.enter(State::Failed, format!("the plan cannot be uploaded, since {cause}"))
                }
            },
        }
    }

    fn work_for(&self, assignment: Assignment) -> Result<Work> {
        let mut job = Job::new(assignment)?;
        job.pass_over(if self.work.is_none() { self.policy.sorties_flown } else { 0 });
        Work::new(job, self.policy.critical)
    }

    pub(super) fn begin(&mut self, work: Work) {
        self.journey = None;
        self.may_hold_other_mission = work.job.stage.is_some() && self.aboard().is_some();
        self.tell(EventKind::Started, work.job.ledger.tally());
        (self.work, self.replanner, self.has_progressed) = (Some(work), Replanner::default(), true);
        // A new plan does not put a fresh battery in.
        match self.needs_swap {
            true => self.enter(State::SwapNeeded, "took a new plan; call battery_swapped"),
            false => self.enter(State::Waiting, "took a new plan"),
        }
    }

    /// False unless it is waiting for that.
    pub fn confirm_swap(&mut self) -> bool {
        let is_awaited = matches!(self.state, State::SwapNeeded | State::Failed)
            && self.telemetry.is_flying() != Some(true);
        let Some(work) = self.work.as_mut().filter(|_| is_awaited) else { return false };
        if self.state == State::Failed {
            work.guard.start_afresh();
        }
        work.guard.gauge.swap();
        (work.aboard, self.needs_swap) = (None, false);
        self.tell(EventKind::Swapped, "battery and storage swapped");
        self.enter(State::Waiting, "the next upload will start");
        true
    }

    pub fn take_replan(&mut self) -> Option<Replan> {
        let Work { job, course, guard, aboard } = self.work.as_ref()?;
        let is_between_sorties =
            self.state != State::Flying && aboard.as_ref().is_none_or(|aboard| aboard.has_flown);
        let is_due = is_between_sorties
            && job.ledger.remaining() > 0
            && self.replanner.take_turn(self.now_s);
        is_due.then(|| Replan::new(course, &job.ledger, guard))
    }

    pub fn answer(&mut self, asked: &Replan, answer: std::result::Result<Plan, String>) {
        let is_in_time =
            self.state != State::Flying && self.aboard().is_none_or(|aboard| aboard.has_flown);
        let Some(Work { job, course, .. }) =
            self.work.as_mut().filter(|work| work.course.site == asked.site)
        else {
            return;
        };
        match answer {
            Ok(plan) => {
                self.replanner.note_answer();
                if is_in_time {
                    job.ledger.reorder(&job.briefing.site, &plan, false, None);
                    course.enter_at(&job.ledger.entries);
                    let (left, sorties) = (job.ledger.remaining(), job.ledger.later.len());
                    self.has_progressed = true;
                    self.tell(
                        EventKind::Replanned,
                        format!(
                            "{} left, in {}",
                            counted(left, "target"),
                            counted(sorties, "sortie")
                        ),
                    );
                }
            }
            Err(cause) => {
                let message = self.replanner.note_failure(self.now_s, &cause);
                self.tell(EventKind::Warning, message);
            }
        }
    }
}
