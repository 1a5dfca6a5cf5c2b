//! How far and how high some sorties go.

use crate::mission::home::return_height_m;
use crate::model::{Scenario, Sortie};

pub struct Extent {
    pub reach_m: f64,
    pub highest_m: f64,
    pub return_m: f64,
}

impl Extent {
    pub fn of(scenario: &Scenario, sorties: &[Sortie]) -> Self {
        let mut extent = Self { reach_m: 0.0, highest_m: 0.0, return_m: 0.0 };
        for sortie in sorties {
            extent.return_m = extent.return_m.max(return_height_m(scenario, sortie));
            for waypoint in sortie.all_waypoints() {
                extent.reach_m = extent.reach_m.max((waypoint.ground() - scenario.depot).norm());
                extent.highest_m = extent.highest_m.max(waypoint.position[2]).max(extent.return_m);
            }
        }
        extent
    }
}
