//! All that a restart must know.

use crate::flight::assignment::Assignment;
use crate::flight::itinerary::{Leg, Stage};
use crate::flight::ledger::Ledger;
use crate::model::{Site, Uav};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Status {
    Flying,
    /// Cancelled, and not yet down.
    Returning,
    /// Cancelled, forced down or out of reach. Only a new goal goes on with it.
    Paused,
    Finished,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Progress {
    pub status: Status,
    /// From the take-off to the touch-down.
    pub is_airborne: bool,
    pub site: Site,
    pub uav: Uav,
    /// It counts the sorties that were begun.
    pub ledger: Ledger,
    /// The height that the odometry gave on the ground, before the last take-off.
    pub ground_m: f64,
    /// The fingerprints of the target sets that the mission has seen, and so is not older than.
    pub seen_sets: Vec<String>,
    /// The name of the plan's frame. Empty if it is not known.
    pub frame_id: String,
    /// Set if the mission is one stop of a job.
    pub stage: Option<Stage>,
}

impl Progress {
    pub fn new(Assignment { briefing, plan, done, .. }: Assignment) -> Self {
        Self {
            status: Status::Flying,
            is_airborne: false,
            site: briefing.site,
            uav: briefing.uav,
            ledger: Ledger { filmed: done, ..Ledger::new(&plan) },
            ground_m: 0.0,
            seen_sets: Vec::new(),
            frame_id: String::new(),
            stage: None,
        }
    }

    pub fn of_leg(Leg { assignment, ledger, stage }: Leg, frame_id: &str) -> Self {
        Self { ledger, stage: Some(stage), frame_id: frame_id.into(), ..Self::new(assignment) }
    }

    /// Takes over what an unfinished mission from the same depot has filmed.
    pub fn carry_over(&mut self, earlier: &Self) {
        if earlier.status != Status::Finished && self.site.has_depot_of(&earlier.site) {
            self.ledger.carry_over(&self.site, &earlier.ledger, &earlier.site);
            self.ground_m = earlier.ground_m;
        }
    }
}
