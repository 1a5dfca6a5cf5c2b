//! The pilot's state. `ground` and `air` hold what it does by itself, and `changes` what it is told.

use super::control::{Ending, Limits};
use super::filming::Filming;
use super::foresight::{Foresight, NEGLIGIBLE_S};
use super::guidance::{Track, Trim};
use super::progress::{Progress, Status};
use super::watchdog::Watchdog;
use crate::error::counted;
use crate::flight::course::Course;
use crate::flight::event::{Event, EventKind};
use crate::flight::guard::Guard;
use crate::flight::odometry::Odometry;
use crate::flight::replanner::Replanner;
use crate::model::Visit;

/// How near the depot counts as on it.
pub(super) const PAD_RADIUS_M: f64 = 3.0;
/// How far the reported height of the ground may be off, and how far if it has not had time to drift.
pub(super) const HEIGHT_DRIFT_M: f64 = 4.0;
pub(super) const HEIGHT_NOISE_M: f64 = 0.5;
/// The odometry has caught up with the commands when it is this near what is foreseen.
const CAUGHT_UP_M: f64 = 0.3;

pub(super) enum Phase {
    /// It may take off. `waits_for` is the last thing that it has said it is waiting for.
    OnGround {
        since_s: f64,
        waits_for: String,
    },
    /// `unsaid` is the request to the crew, which is held back while the aircraft says that it flies.
    AwaitingSwap {
        since_s: f64,
        unsaid: Option<Event>,
    },
    TakingOff(Track),
    /// Every new way starts from a standstill, since turning at speed could carry it into a zone.
    Braking {
        since_s: f64,
        calm_since_s: Option<f64>,
    },
    /// `home` is the battery that the way home from the target needs.
    InTransit {
        track: Track,
        home: f64,
    },
    Recording {
        filming: Filming,
        home: f64,
    },
    Returning(Track),
    /// It is paused, or has nowhere to go. `home` is as above, from where it was at `since_s`.
    Holding {
        since_s: f64,
        home: f64,
    },
    Landing {
        on_pad: bool,
    },
    Ended(Ending),
}

pub struct Pilot {
    pub progress: Progress,
    /// Set when `progress` should be stored. Store it before passing on the events.
    pub has_progressed: bool,
    pub events: Vec<Event>,
    /// Set while a new course is being worked out. It does not take off meanwhile.
    pub awaits_course: bool,
    pub(super) course: Course,
    pub(super) limits: Limits,
    pub(super) phase: Phase,
    pub(super) guard: Guard,
    pub(super) replanner: Replanner,
    pub(super) watchdog: Watchdog,
    pub(super) trim: Trim,
    pub(super) foresight: Foresight,
    /// With its height above the ground as it was at the take-off.
    pub(super) odometry: Odometry,
    pub(super) now_s: f64,
    pub(super) motors: Option<bool>,
    pub(super) is_paused: bool,
    /// What the gauge showed before the last swap.
    pub(super) swapped_at_level: Option<f64>,
    pub(super) flight: Airborne,
}

/// What holds from one take-off to the landing.
#[derive(Default)]
pub(super) struct Airborne {
    pub yaw_rad: f64,
    /// Until it has reached the transit height.
    pub must_climb: bool,
    /// The take-off was given up.
    pub has_not_lifted: bool,
    pub is_blind: bool,
    pub has_named_delay: bool,
    /// The autopilot follows someone else.
    pub is_taken_over: bool,
    pub has_turned_back: bool,
    pub has_filmed: bool,
    pub still_since_s: Option<f64>,
    /// Since when it has waited at a shot for its nose to turn.
    pub aiming_since_s: Option<f64>,
    pub takes_photo: bool,
    /// The number filmed when it last asked for a plan.
    pub replanned_at: Option<usize>,
}

/// With its height above the ground below it.
fn over_ground(course: &Course, mut odometry: Odometry) -> Odometry {
    odometry.position.z = course.scenario.landscape.ground.height_over_m(odometry.position);
    odometry
}

impl Pilot {
    /// In the air it goes on at once. On the ground it takes off only if `may_take_off`, and otherwise waits for a swap.
    pub fn new(
        mut course: Course,
        mut progress: Progress,
        limits: Limits,
        mut odometry: Odometry,
        may_take_off: bool,
    ) -> Result<Self, String> {
        odometry.position.z -= progress.ground_m;
        course.enter_at(&progress.ledger.entries);
        let over_ground = over_ground(&course, odometry);
        let (now_s, is_low) = (odometry.at_s, over_ground.is_on_ground(HEIGHT_DRIFT_M));
        let from_depot_m = (odometry.position.xy() - course.scenario.depot).norm();
        let is_on_pad = from_depot_m <= PAD_RADIUS_M;
        if let Some(stage) = progress.stage.as_mut() {
            stage.has_arrived |= may_take_off && is_low && is_on_pad;
        }
        let may_take_off =
            may_take_off && progress.stage.as_ref().is_none_or(|stage| stage.has_arrived);
        // Low and still after a restart in flight, it may be hovering or on the ground.
        // So may one whose late odometry still shows it on the pad.
        let may_have_lifted = is_on_pad && odometry.delay_s > NEGLIGIBLE_S;
        let is_doubtful = progress.is_airborne
            && is_low
            && (may_have_lifted || !over_ground.is_on_ground(HEIGHT_NOISE_M));
        if may_take_off && is_low && !is_doubtful && !is_on_pad {
            return Err(format!(
                "the aircraft is on the ground {from_depot_m:.1} m from the depot; odometry must be in the plan's frame"
            ));
        }
        // Odometry alone must not start the motors after a restart: someone may be carrying or flying the aircraft.
        progress.is_airborne = is_doubtful || (!is_low && (may_take_off || progress.is_airborne));
        progress.ledger.reconcile(&progress.site);
        let must_climb = is_on_pad && odometry.position.z < course.scenario.above_depot().z;
        let mut pilot = Self {
            has_progressed: true,
            events: Vec::new(),
            awaits_course: false,
            limits,
            phase: Phase::OnGround { since_s: now_s, waits_for: String::new() },
            guard: Guard::new(limits.critical, progress.ledger.drain),
            replanner: Replanner::new(!limits.is_in_fleet),
            watchdog: Watchdog::default(),
            trim: Trim::default(),
            foresight: Foresight::default(),
            odometry,
            now_s,
            motors: None,
            is_paused: false,
            swapped_at_level: None,
            flight: Airborne { yaw_rad: odometry.yaw_rad, must_climb, ..Airborne::default() },
            course,
            progress,
        };
        let ledger = &pilot.progress.ledger;
        let (remaining, filmed) = (ledger.remaining(), ledger.filmed.len());
        pilot.tell(
            EventKind::Started,
            "",
            format!("{} to film, {filmed} filmed before", counted(remaining, "target")),
        );
        if pilot.progress.is_airborne {
            pilot.take_over(is_doubtful && is_on_pad);
        } else if pilot.awaited_stage().is_some() && remaining > 0 {
            pilot.ask_to_move();
        } else if !may_take_off && remaining > 0 {
            pilot.ask_for_swap("the executor has restarted");
        }
        Ok(pilot)
    }

    fn take_over(&mut self, may_have_landed: bool) {
        let ledger = &mut self.progress.ledger;
        if ledger.sortie == 0 {
            let first = ledger.open().next().cloned();
            if let Some(first) = first {
                ledger.begin_with(&first);
            }
            ledger.sortie = 1;
        }
        self.guard.gauge.take_off();
        if may_have_landed {
            self.enter(Phase::Landing { on_pad: true });
        } else {
            self.motors = Some(true);
            self.brake();
        }
    }

    /// For an aircraft that stands on its pad with the battery and the card of an earlier mission.
    pub fn require_swap(&mut self) {
        if matches!(self.phase, Phase::OnGround { .. }) {
            self.ask_for_swap("the next sortie is released");
        }
    }

    /// By its own account, or by the aircraft's.
    pub fn is_in_air(&self) -> bool {
        self.is_flying() || self.says_it_flies()
    }

    pub fn read_battery(&mut self, at_s: f64, fraction: f64) {
        self.guard.gauge.read(at_s, fraction);
    }

    pub fn battery(&self) -> f64 {
        self.guard.gauge.shown()
    }

    pub fn course(&self) -> &Course {
        &self.course
    }

    pub fn ending(&self) -> Option<&Ending> {
        if let Phase::Ended(ending) = &self.phase { Some(ending) } else { None }
    }

    pub fn is_flying(&self) -> bool {
        !matches!(self.phase, Phase::OnGround { .. } | Phase::AwaitingSwap { .. } | Phase::Ended(_))
    }

    pub fn phase_name(&self) -> &'static str {
        match self.phase {
            Phase::OnGround { .. } | Phase::AwaitingSwap { .. } if self.says_it_flies() => {
                "holding"
            }
            Phase::OnGround { .. } | Phase::Ended(_) => "on_ground",
            Phase::AwaitingSwap { .. } if self.awaited_stage().is_some() => "waiting_for_site",
            Phase::AwaitingSwap { .. } => "waiting_for_swap",
            Phase::TakingOff(_) => "taking_off",
            Phase::Braking { .. } => "braking",
            Phase::InTransit { .. } => "in_transit",
            Phase::Recording { .. } => "recording",
            Phase::Returning(_) => "returning",
            Phase::Holding { .. } => "holding",
            Phase::Landing { .. } => "landing",
        }
    }

    /// What is wrong now, if anything.
    pub fn trouble(&self) -> Option<&str> {
        match &self.phase {
            _ if self.foresight.is_too_late() => Some("the link's delay is too great"),
            _ if self.lacks_odometry() => Some("odometry is stale"),
            _ if self.watchdog.is_alert() => Some("the aircraft does not follow its commands"),
            Phase::OnGround { waits_for, .. } if !waits_for.is_empty() => Some(waits_for),
            _ if self.is_flying() && self.lacks_battery() => {
                Some("the battery level is stale or unknown")
            }
            _ => self.course.grounded.as_deref(),
        }
    }

    pub fn warn(&mut self, message: impl Into<String>) {
        self.tell(EventKind::Warning, "", message);
    }

    pub(super) fn tell(&mut self, kind: EventKind, target_id: &str, message: impl Into<String>) {
        self.events.push(Event::new(kind, target_id, message));
    }

    pub(super) fn enter(&mut self, phase: Phase) {
        (self.phase, self.flight.still_since_s, self.flight.aiming_since_s) = (phase, None, None);
        self.watchdog.begin_track();
    }

    pub(super) fn brake(&mut self) {
        self.enter(Phase::Braking { since_s: self.now_s, calm_since_s: None });
    }

    /// The target that it is flying to or filming, and its place on the course.
    pub(super) fn next_target(&self) -> Option<(usize, &Visit)> {
        self.course.target(self.progress.ledger.current.front()?)
    }

    pub(super) fn over_ground(&self) -> Odometry {
        over_ground(&self.course, self.odometry)
    }

    /// Where the aircraft will be when the next command reaches it.
    pub(super) fn foreseen(&self) -> Odometry {
        self.foresight.foresee(&self.odometry)
    }

    pub(super) fn foreseen_over_ground(&self) -> Odometry {
        over_ground(&self.course, self.foreseen())
    }

    /// False while commands that move the aircraft are still on their way.
    pub(super) fn has_caught_up(&self) -> bool {
        (self.foreseen().position - self.odometry.position).norm() < CAUGHT_UP_M
    }

    pub fn lacks_odometry(&self) -> bool {
        (self.now_s - self.odometry.at_s).abs() > self.limits.odometry_timeout_s
            || self.foresight.is_too_late()
    }

    pub(super) fn why_odometry_lacks(&self) -> String {
        if !self.foresight.is_too_late() {
            return "odometry is stale".into();
        }
        format!(
            "the link's delay is {:.1} s by the odometry's stamps, and max_delay_s is {}",
            self.odometry.delay_s, self.limits.max_delay_s
        )
    }

    pub(super) fn lacks_battery(&self) -> bool {
        self.guard.gauge.age_s(self.now_s) > self.limits.battery_timeout_s
    }

    pub(super) fn distance_from_depot_m(&self) -> f64 {
        (self.odometry.position.xy() - self.course.scenario.depot).norm()
    }

    pub(super) fn has_storage_for(&self, id: &str) -> bool {
        let record_s =
            self.course.target(id).map_or(0.0, |(place, _)| self.course.shot(place).storage_s);
        self.progress.ledger.storage_used_s + record_s
            <= self.course.scenario.aircraft.storage_s + 1e-6
    }

    pub(super) fn skip(&mut self, id: &str, reason: String) {
        self.tell(EventKind::Skipped, id, reason.clone());
        self.progress.ledger.skip(id, reason);
        self.has_progressed = true;
    }

    pub(super) fn ask_for_swap(&mut self, why: &str) {
        let message = format!("{why}; swap the battery and the storage, then call battery_swapped");
        self.ask_crew(Event::new(EventKind::SwapNeeded, "", message));
    }

    /// Nobody is called to an aircraft that says it is in the air.
    pub(super) fn ask_crew(&mut self, request: Event) {
        let mut unsaid = Some(request);
        if !self.says_it_flies() {
            self.events.extend(unsaid.take());
        }
        self.enter(Phase::AwaitingSwap { since_s: self.now_s, unsaid });
    }

    pub(super) fn says_it_flies(&self) -> bool {
        self.odometry.is_landed == Some(false)
    }

    pub(super) fn end(&mut self, ending: Ending) {
        self.progress.status =
            if ending == Ending::Finished { Status::Finished } else { Status::Paused };
        if matches!(ending, Ending::TargetsLeft(_)) {
            // The next goal tries again, with whatever batteries the user has found.
            self.progress.ledger.drain = 1.0;
        }
        (self.phase, self.has_progressed) = (Phase::Ended(ending), true);
        self.tell(EventKind::Finished, "", self.progress.ledger.tally());
    }
}
