//! All that a restart of the MAVLink bridge must know.

use crate::error::Result;
use crate::model::{Departure, Plan, Scenario, Site, Uav};

#[derive(Clone, Debug, PartialEq)]
pub struct BridgeProgress {
    pub plan_id: String,
    /// Kept so that the plan is checked again before it goes up.
    pub briefing: Briefing,
    pub plan: Plan,
    pub mark: Mark,
}

/// How far the plan has got.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mark {
    /// Of the plan's sorties, how many are behind it.
    pub sorties_done: usize,
    /// While the next one is in the air: the targets of it that are filmed.
    pub filmed_in_flight: Option<Vec<String>>,
}

/// What a plan was made for.
#[derive(Clone, Debug, PartialEq)]
pub struct Briefing {
    pub site: Site,
    pub uav: Uav,
    pub start: Option<Departure>,
}

impl Briefing {
    pub fn scenario(&self) -> Result<Scenario> {
        Scenario::new(&self.site, &self.uav)?.departing(self.start)
    }
}
