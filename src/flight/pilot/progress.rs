//! All that a restart must know.

use crate::flight::assignment::Assignment;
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
        }
    }

    /// Takes over what an unfinished mission from the same depot has filmed.
    pub fn carry_over(&mut self, earlier: &Self) {
        if earlier.status != Status::Finished && self.site.has_depot_of(&earlier.site) {
            self.ledger.carry_over(&self.site, &earlier.ledger, &earlier.site);
            self.ground_m = earlier.ground_m;
        }
    }
}
