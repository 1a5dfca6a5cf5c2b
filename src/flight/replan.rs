//! The pilot asking for a new plan, and taking new targets, zones and orders in flight.

use std::collections::VecDeque;

use super::course::HOME;
use super::guidance::Track;
use super::pilot::{Phase, Pilot};
use super::progress::orders;
use super::{Course, EventKind, Replan, Status};
use crate::model::Plan;

impl Pilot {
    pub fn request_replan(&mut self) {
        self.wants_replan = true;
    }

    pub fn take_replan(&mut self) -> Option<Replan> {
        if !std::mem::take(&mut self.wants_replan) || self.progress.status != Status::Flying {
            return None;
        }
        let progress = &self.progress;
        let mut done: Vec<String> = progress
            .filmed
            .iter()
            .chain(progress.skipped.iter().map(|skipped| &skipped.target_id))
            .cloned()
            .collect();
        let (drain, mut level, mut storage_used_s) =
            (self.gauge.drain(), self.gauge.level(), progress.storage_used_s);
        // A recording in progress is finished first.
        if let (Phase::Recording { .. }, Some((_, visit))) = (&self.phase, self.next_target()) {
            done.push(visit.id.clone());
            level -= drain * self.needed.unwrap_or(0.0);
            storage_used_s += visit.record_s;
        }
        let start = self
            .is_outbound()
            .then(|| (self.odometry.position.into(), level.clamp(0.0, 1.0), storage_used_s));
        Some(Replan {
            start,
            done,
            drain,
            reserve: self.course.scenario.aircraft.reserve.max(self.floor() + 0.05).min(0.9),
        })
    }

    /// Takes new targets, zones or wind, in the old order. The course must hold the done targets too.
    /// False if it is refused.
    pub fn change_course(&mut self, course: Course) -> bool {
        if !self.progress.has_same_depot(&course.site) {
            self.warn("keeping the old targets, since the new ones have another depot");
            return false;
        }
        let filming = self.filming();
        (self.progress.site, self.progress.uav) = (course.site.clone(), course.uav.clone());
        self.course = course;
        self.follow_new_course(filming);
        true
    }

    /// Takes a new plan's order, however much has happened since it was asked for.
    pub fn reorder(&mut self, asked: &Replan, plan: &Plan) {
        let (mut later, filming) = (orders(plan), self.filming());
        let rest = if asked.start.is_some() && self.is_outbound() {
            later.pop_front().unwrap_or_default()
        } else {
            VecDeque::new()
        };
        (self.progress.current, self.progress.later) =
            (filming.iter().cloned().chain(rest).collect(), later);
        for skipped in &plan.skipped {
            if !asked.done.contains(&skipped.target_id)
                && Some(&skipped.target_id) != filming.as_ref()
            {
                self.skip(&skipped.target_id, skipped.reason.clone());
            }
        }
        self.follow_new_course(filming);
        let (left, more) = (self.progress.remaining(), self.progress.later.len());
        self.tell(
            EventKind::Replanned,
            "",
            format!("{left} targets left, in this sortie and {more} more"),
        );
    }

    fn filming(&self) -> Option<String> {
        self.progress
            .current
            .front()
            .filter(|_| matches!(self.phase, Phase::Recording { .. }))
            .cloned()
    }

    fn is_outbound(&self) -> bool {
        !self.has_turned_back
            && matches!(
                self.phase,
                Phase::TakingOff(_)
                    | Phase::Braking { .. }
                    | Phase::InTransit { .. }
                    | Phase::Recording { .. }
            )
    }

    /// The zones or the next target may have changed. `filming` is the target that was being filmed.
    fn follow_new_course(&mut self, filming: Option<String>) {
        self.progress.reconcile();
        self.has_progressed = true;
        let target = self.next_target().map(|(place, visit)| (place, visit.clone()));
        let has_storage = target.as_ref().is_some_and(|(_, visit)| self.has_storage_for(&visit.id));
        // Stopping costs battery, so it flies on wherever the way is still the same.
        let still_leads = |track: &Track, place: usize| self.course.allows(track.rest(), place);
        match (&mut self.phase, target) {
            (Phase::InTransit { track, home }, Some((place, visit)))
                if has_storage && still_leads(track, place) =>
            {
                *home = self.course.going_home(visit.position);
                self.needed = None;
            }
            (Phase::Returning(track), _) if still_leads(track, HOME) => {}
            (Phase::Recording { home, track, .. }, Some((_, visit)))
                if Some(&visit.id) == filming.as_ref() && track.ahead() == [visit.position] =>
            {
                *home = self.course.going_home(visit.position);
            }
            (Phase::Recording { .. }, _) => {
                self.tell(
                    EventKind::RecordingCut,
                    &filming.unwrap_or_default(),
                    "the target was moved or removed",
                );
                self.brake();
            }
            (Phase::InTransit { .. } | Phase::Returning(_), _) => self.brake(),
            _ => {}
        }
    }
}
