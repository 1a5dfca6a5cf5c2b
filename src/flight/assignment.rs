//! A plan to fly, with what it was made for.

use crate::error::Result;
use crate::model::{Departure, Plan, Scenario, Site, Uav};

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

/// A plan that has passed the checker.
#[derive(Clone, Debug)]
pub struct Assignment {
    pub plan_id: String,
    /// With every target, the done ones too, and with the aircraft as it is on a healthy battery.
    pub briefing: Briefing,
    pub plan: Plan,
    pub done: Vec<String>,
    /// Another node asked for it, to go on with its own mission.
    pub is_background: bool,
}
