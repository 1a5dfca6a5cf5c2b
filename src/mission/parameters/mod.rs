//! The autopilot's parameters that a plan depends on. The parameter files, the pre-flight page and
//! the bridge's warnings all come from this list. Every job sets the same ones, so that nothing of an
//! earlier job survives.

mod ardupilot;
mod extent;
mod parameter;
mod px4;

pub use ardupilot::Failsafe;
pub use parameter::Parameter;

use crate::model::{Autopilot, Scenario, Sortie};
use extent::Extent;

pub fn parameters(scenario: &Scenario, sorties: &[Sortie], autopilot: Autopilot) -> Vec<Parameter> {
    let extent = Extent::of(scenario, sorties);
    match autopilot {
        Autopilot::Px4 => px4::list(scenario, &extent),
        Autopilot::ArduPilot => ardupilot::list(scenario, &extent, Failsafe::of(scenario, sorties)),
        Autopilot::Dji => Vec::new(),
    }
}

/// Whether each sortie gets a parameter file of its own, beside the job's.
pub fn differ_by_sortie(sorties: &[Sortie]) -> bool {
    let needs = |sortie: &Sortie| (sortie.return_height_m, sortie.ways_home.is_empty());
    sorties.windows(2).any(|pair| needs(&pair[0]) != needs(&pair[1]))
}
