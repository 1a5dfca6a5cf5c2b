//! The pilot between two launch sites of a job. It waits until the crew says that the aircraft is
//! on the next pad, and the odometry agrees.

use super::state::{PAD_RADIUS_M, Phase, Pilot};
use crate::flight::event::{Event, EventKind};
use crate::flight::itinerary::Stage;

impl Pilot {
    /// The stop that the aircraft has yet to be brought to.
    pub(super) fn awaited_stage(&self) -> Option<&Stage> {
        self.progress.stage.as_ref().filter(|stage| !stage.has_arrived)
    }

    pub(super) fn ask_to_move(&mut self) {
        let Some(stage) = self.awaited_stage() else { return };
        let then = if stage.begins_with_swap {
            "swap the battery and the storage, and call battery_swapped"
        } else {
            "call site_reached, or battery_swapped after a swap"
        };
        let message = format!("stand the aircraft on the pad of {}; then {then}", stage.place);
        self.ask_crew(Event::new(EventKind::MoveNeeded, "", message));
    }

    /// Why the aircraft does not count as standing on the pad that it is awaited at.
    pub fn why_not_arrived(&self) -> Option<String> {
        let (stage, away_m) = (self.awaited_stage()?, self.distance_from_depot_m());
        if self.lacks_odometry() {
            Some(self.why_odometry_lacks())
        } else if away_m > PAD_RADIUS_M {
            Some(format!("the aircraft is {away_m:.0} m from the pad of {}", stage.place))
        } else if !self.odometry.is_still() || self.says_it_flies() {
            Some("the aircraft is not standing still on the ground".into())
        } else {
            None
        }
    }

    /// False if it is awaited at a pad, and is not there.
    pub(super) fn try_to_arrive(&mut self) -> bool {
        if self.why_not_arrived().is_some() {
            return false;
        }
        if let Some(stage) = self.progress.stage.as_mut().filter(|stage| !stage.has_arrived) {
            stage.has_arrived = true;
            // A pad's height in the odometry's frame is known only once the aircraft stands on it.
            self.progress.ground_m += std::mem::take(&mut self.odometry.position.z);
            self.has_progressed = true;
        }
        true
    }

    /// Goes on from the next pad with the same battery and storage. False unless it is awaited there, and is there.
    pub fn confirm_site(&mut self) -> bool {
        let has_arrived = self.awaited_stage().is_some() && self.try_to_arrive();
        if has_arrived {
            self.enter(Phase::OnGround { since_s: self.now_s, waits_for: String::new() });
        }
        has_arrived
    }
}
