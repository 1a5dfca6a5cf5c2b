//! What the pilot is told in mid-mission: to stop or go on, new targets, zones and wind, and new orders.

use super::progress::Status;
use super::state::{Phase, Pilot};
use crate::error::counted;
use crate::flight::course::{Course, HOME};
use crate::flight::event::EventKind;
use crate::flight::replanner::Replan;
use crate::model::{Departure, Plan};

impl Pilot {
    /// Returns to the depot and lands.
    pub fn cancel(&mut self) {
        if self.progress.status == Status::Flying {
            (self.progress.status, self.has_progressed) = (Status::Returning, true);
            self.resume();
        }
    }

    /// Hovers, or stays on the ground. A landing is finished first. False if it is paused already.
    pub fn pause(&mut self) -> bool {
        let is_new = !std::mem::replace(&mut self.is_paused, true);
        if is_new {
            self.warn("paused until resume is called");
            if self.is_flying() {
                self.stop_work("paused");
            }
        }
        is_new
    }

    /// Goes on by a new way from where it is. False if nothing was holding it.
    pub fn resume(&mut self) -> bool {
        let is_holding = matches!(self.phase, Phase::Holding { .. });
        if is_holding {
            self.watchdog.trust();
            self.brake();
        }
        std::mem::take(&mut self.is_paused) || is_holding
    }

    pub fn take_replan(&mut self) -> Option<Replan> {
        let ledger = &self.progress.ledger;
        let is_of_use = self.progress.status == Status::Flying
            && self.course.grounded.is_none()
            && ledger.remaining() > 0
            && (self.is_outbound() || !ledger.is_budget_spent(&self.course.site));
        if !is_of_use || self.awaits_course || !self.replanner.take_turn(self.now_s) {
            return None;
        }
        let (mut replan, mut level) =
            (Replan::new(&self.course, ledger, &self.guard), self.guard.gauge.level());
        // A recording in progress is finished first.
        if let Phase::Recording { filming, .. } = &self.phase {
            replan.done.extend(self.filming());
            level -= replan.drain * self.course.hovering(filming.left_s(self.now_s));
        }
        replan.start = self.is_outbound().then(|| Departure {
            position: self.odometry.position.into(),
            battery_fraction: level.clamp(0.0, 1.0),
            storage_used_s: ledger.storage_used_s.max(0.0),
        });
        if let Some(sorties) = replan.site.max_sorties.as_mut().filter(|_| replan.start.is_some()) {
            // The ledger has counted the sortie that is under way, and so will the plan.
            *sorties += 1;
        }
        Some(replan)
    }

    /// Takes a new plan's order, however much has happened since it was asked for.
    pub fn answer(&mut self, asked: &Replan, answer: Result<Plan, String>) {
        let plan = match answer {
            Ok(plan) => plan,
            Err(cause) => {
                let message = self.replanner.note_failure(self.now_s, &cause);
                return self.warn(message);
            }
        };
        self.replanner.note_answer();
        if asked.start.is_none() && self.is_outbound() {
            // It was asked for on the ground, and says nothing about this sortie.
            return;
        }
        let (filming, goes_on) = (self.filming(), self.is_outbound());
        // A planner would gladly send it home with nothing, to start again on a full battery.
        let first =
            self.progress.ledger.current.front().filter(|_| goes_on && !self.flight.has_filmed);
        let kept = filming.clone().or(first.cloned());
        self.progress.ledger.reorder(&self.progress.site, &plan, goes_on, kept);
        self.follow_new_order(filming);
        let (left, more) = (self.progress.ledger.remaining(), self.progress.ledger.later.len());
        self.tell(
            EventKind::Replanned,
            "",
            format!("{} left, in this sortie and {more} more", counted(left, "target")),
        );
    }

    /// Takes new targets, zones or wind, in the old order, and asks for a new one.
    pub fn change_course(&mut self, course: Course) {
        let filming = self.filming();
        self.progress.ledger.follow_change(&self.progress.site, &course.site);
        (self.progress.site, self.progress.uav) = (course.site.clone(), course.uav.clone());
        self.course = course;
        self.follow_new_order(filming);
        self.replanner.request();
    }

    fn filming(&self) -> Option<String> {
        let is_recording = matches!(self.phase, Phase::Recording { .. });
        self.progress.ledger.current.front().filter(|_| is_recording).cloned()
    }

    fn is_outbound(&self) -> bool {
        self.is_flying()
            && !self.flight.has_turned_back
            && !matches!(self.phase, Phase::Returning(_) | Phase::Landing { .. })
    }

    /// The zones or the next target may have changed. `filming` is the target that was being filmed.
    fn follow_new_order(&mut self, filming: Option<String>) {
        self.has_progressed = true;
        self.course.enter_at(&self.progress.ledger.entries);
        let target = self.next_target().map(|(place, visit)| (place, visit.clone()));
        let has_storage = target.as_ref().is_some_and(|(_, visit)| self.has_storage_for(&visit.id));
        let course = &self.course;
        // Stopping costs battery, so it flies on wherever the way is still the same.
        match (&mut self.phase, target) {
            (Phase::InTransit { track, home }, Some((place, _)))
                if has_storage && course.allows(track.rest(), place) =>
            {
                *home = course.going_home_after(place);
            }
            (Phase::Returning(track), _) if course.allows(track.rest(), HOME) => {}
            (Phase::Recording { home, filming: shot }, Some((place, visit)))
                if Some(&visit.id) == filming.as_ref()
                    && shot.is_for(course, place, &visit)
                    && course.allows(&[course.entry(place)], place) =>
            {
                *home = course.going_home_after(place);
            }
            (Phase::Recording { .. }, _) => {
                self.cut_recording(
                    &filming.unwrap_or_default(),
                    "the target was changed, or a zone has covered it",
                );
                self.brake();
            }
            (Phase::InTransit { .. } | Phase::Returning(_), _) => self.brake(),
            (Phase::Holding { .. }, _) if !self.is_paused && !self.watchdog.is_misdirected() => {
                self.brake()
            }
            _ => {}
        }
    }
}
