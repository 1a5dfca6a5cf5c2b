//! What an aircraft's mission format asks of every path.

use crate::model::Scenario;
use crate::model::dji::LITCHI_LONGEST_LEG_M;
use crate::world::Path;

#[derive(Clone, Copy)]
pub enum PathStyle {
    Plain,
    PausingAtSlopes,
    InShortLegs,
}

impl PathStyle {
    pub fn of(scenario: &Scenario) -> Self {
        // With no autopilot named the timing is ArduPilot's, which is slower than PX4 with its stops.
        if scenario.doubles_slope_ends() && scenario.aircraft.autopilot.is_some() {
            Self::PausingAtSlopes
        } else if scenario.aircraft.needs_litchi() {
            Self::InShortLegs
        } else {
            Self::Plain
        }
    }

    pub fn applied_to(self, path: Path) -> Path {
        match self {
            Self::Plain => path,
            Self::PausingAtSlopes => path.pausing_at_slopes(),
            Self::InShortLegs => path.split(LITCHI_LONGEST_LEG_M),
        }
    }
}
