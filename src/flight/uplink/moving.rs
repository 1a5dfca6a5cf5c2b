//! From one launch site of an itinerary to the next. The autopilot holds a mission only while the
//! aircraft is at that mission's pad, so that nobody can start it elsewhere.

use super::job::Job;
use super::messages::{Order, State};
use super::session::{Journey, ReadTerrain, Session, Work};
use crate::error::Result;
use crate::flight::event::EventKind;
use crate::flight::itinerary::{Itinerary, Leg, Stage, Stop};
use crate::flight::replanner::Replanner;

/// How near its take-off point the aircraft must stand. A receiver alone may be off by half of this.
pub const AT_DEPOT_M: f64 = 10.0;
/// Farther than this from the pad, it has been carried off, and its position has not just wandered.
const CARRIED_OFF_M: f64 = 30.0;

/// Rounded, so that a status does not change with every position.
pub fn roughly(distance_m: f64) -> String {
    match distance_m {
        ..100.0 => format!("{:.0} m", (distance_m / 5.0).round() * 5.0),
        ..2000.0 => format!("{:.0} m", (distance_m / 100.0).round() * 100.0),
        _ => format!("{:.1} km", distance_m / 1000.0),
    }
}

impl Session {
    pub fn stage(&self) -> Option<&Stage> {
        self.job()?.stage.as_ref()
    }

    pub fn itinerary(&self) -> Option<&Itinerary> {
        self.journey.as_ref().map(|journey| &journey.itinerary)
    }

    pub fn stop(&self) -> Option<&Stop> {
        self.itinerary()?.stop_of(self.stage()?)
    }

    /// Gives a stored stage the itinerary that it belongs to.
    pub fn resume_itinerary(&mut self, itinerary: Itinerary, read_terrain: ReadTerrain) {
        self.journey = Some(Journey { itinerary, read_terrain, later_count: 0 });
        self.count_later_targets();
        self.may_hold_other_mission = self.stage().is_some_and(|stage| !stage.has_arrived)
            || (self.policy.is_in_fleet && self.state == State::Finished);
        if self.state == State::Finished && self.next_leg().is_some() {
            self.enter(State::SwapNeeded, "battery_swapped goes on to the stored job's next site");
        }
    }

    /// A job that has arrived, or why it does not pass the checker. Returns whether it is taken.
    /// Do not call it during a flight.
    pub fn offer_itinerary(
        &mut self,
        offered: Result<Itinerary>,
        read_terrain: ReadTerrain,
    ) -> bool {
        let flown = if self.work.is_none() { self.policy.sorties_flown } else { 0 };
        let taken = offered.and_then(|itinerary| {
            let Some(mut leg) = itinerary.first_leg(itinerary.ids_of_first(flown)) else {
                return Ok(None);
            };
            leg.ledger.sortie = flown as u32;
            Ok(Some((self.work_at(leg, read_terrain)?, itinerary)))
        });
        match taken {
            Ok(Some((work, itinerary))) => {
                self.begin(work);
                self.journey = Some(Journey { itinerary, read_terrain, later_count: 0 });
                self.count_later_targets();
                return true;
            }
            Ok(None) => {
                self.tell(EventKind::Warning, "ignored a new job, which has nothing to film")
            }
            Err(cause) if self.work.is_some() => {
                self.tell(EventKind::Warning, format!("ignored a new job, since {cause}"));
            }
            Err(cause) => {
                self.enter(State::Failed, format!("the job cannot be uploaded, since {cause}"))
            }
        }
        false
    }

    fn work_at(&self, mut leg: Leg, read_terrain: ReadTerrain) -> Result<Work> {
        read_terrain(&mut leg.assignment.briefing.site)?;
        Work::new(Job::of_leg(leg)?, self.policy.critical)
    }

    fn next_leg(&self) -> Option<Leg> {
        self.itinerary()?.leg_after(self.stage()?, &self.job()?.ledger)
    }

    fn count_later_targets(&mut self) {
        let (Some(journey), Some(work)) = (&mut self.journey, &self.work) else { return };
        if let Some(stage) = &work.job.stage {
            journey.later_count = journey.itinerary.later_ids(stage, &work.job.ledger).len();
        }
    }

    /// For a stop that has nothing left to film. False if no stop follows.
    pub(super) fn go_to_next_stop(&mut self) -> bool {
        let (Some(leg), Some(journey)) = (self.next_leg(), &self.journey) else { return false };
        let (place, begins_with_swap) = (leg.stage.place.clone(), leg.stage.begins_with_swap);
        self.may_hold_other_mission = true;
        match self.work_at(leg, journey.read_terrain) {
            Ok(work) => (self.work, self.replanner) = (Some(work), Replanner::default()),
            Err(cause) => {
                self.enter(State::Failed, format!("{place} cannot be flown, since {cause}"));
                return true;
            }
        }
        self.count_later_targets();
        self.has_progressed = true;
        self.needs_swap &= begins_with_swap;
        let mut message = format!("bring the aircraft to {place}");
        if self.needs_swap {
            message += "; swap the battery and the storage, then call battery_swapped";
        }
        self.tell(EventKind::MoveNeeded, message.clone());
        self.enter(if self.needs_swap { State::SwapNeeded } else { State::Waiting }, message);
        true
    }

    /// What it waits for, if the aircraft is not known to be at its stop's pad.
    pub(super) fn await_site(&mut self) -> Option<String> {
        let odometry = self.odometry();
        let Work { job, course, aboard, .. } = self.work.as_mut()?;
        let stage = job.stage.as_mut()?;
        let away_m = odometry.map(|at| (at.position.xy() - course.scenario.depot).norm());
        let is_there = match away_m {
            Some(away_m) => away_m <= if stage.has_arrived { CARRIED_OFF_M } else { AT_DEPOT_M },
            // It loses its position for a while with each new battery.
            None => stage.has_arrived && aboard.is_some(),
        };
        if away_m.is_some() && stage.has_arrived != is_there {
            (stage.has_arrived, self.has_progressed) = (is_there, true);
        }
        if is_there {
            return None;
        }
        if aboard.take().is_some() {
            (self.may_hold_other_mission, self.asked_s) = (true, f64::NEG_INFINITY);
        }
        Some(match away_m {
            Some(away_m) => {
                format!(
                    "the aircraft to be at {}, and it is about {} away",
                    stage.place,
                    roughly(away_m)
                )
            }
            None => format!("a position that shows the aircraft at {}", stage.place),
        })
    }

    /// Asked again and again until the autopilot says that it holds no mission, or a new one goes up.
    pub(super) fn clear_other_mission(&mut self) {
        if !self.may_hold_other_mission || self.telemetry.is_flying() != Some(false) {
            return;
        }
        self.orders.push(Order::ClearMission);
        self.may_hold_other_mission =
            self.telemetry.mission().is_none_or(|(_, said)| said.count != Some(0));
    }
}
