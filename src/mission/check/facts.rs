//! What the user said of the ground and the zones, read afresh.
//!
//! The planner trims the zones, and sorts them into those that it flies round, over and under. The
//! checker must not inherit a mistake in that.

use crate::error::Result;
use crate::model::{Altitude, Locator, Scenario, Sortie};
use crate::world::{Area, Ground, Level};

pub struct Facts {
    pub ground: Ground,
    pub zones: Vec<GivenZone>,
}

/// A limit that is missing, or cannot be placed, lets the zone reach on without end.
pub struct GivenZone {
    pub area: Area,
    pub floor: Option<Level>,
    pub ceiling: Option<Level>,
}

impl Facts {
    /// With the zones that these sorties can come near.
    pub fn new(scenario: &Scenario, sorties: &[Sortie]) -> Result<Self> {
        let site = &scenario.settings.site;
        let surface = scenario.landscape.ground.surface.clone();
        let at_pad_m =
            surface.iter().flat_map(|surface| surface.least_elevations_m(scenario.depot));
        let takeoff_elevation_m = site.elevation_m.or(at_pad_m.min_by(f64::total_cmp));

        let mut farthest_m = scenario.farthest_m();
        for waypoint in sorties.iter().flat_map(Sortie::all_waypoints) {
            farthest_m = farthest_m.max((waypoint.ground() - scenario.depot).norm());
        }
        let near = scenario.zones_within(farthest_m);
        let level = |altitude: Option<Altitude>| match altitude? {
            Altitude::AboveGround(height_m) => Some(Level { height_m, follows_ground: true }),
            Altitude::AboveSea(height_m) => {
                Some(Level { height_m: height_m - takeoff_elevation_m?, follows_ground: false })
            }
        };
        let mut zones = Vec::new();
        for (zone, area) in near.iter().zip(Locator::new(site)?.areas(&near)?) {
            let is_raised = !matches!(
                zone.floor,
                Some(Altitude::AboveGround(..=0.0) | Altitude::AboveSea(..=0.0))
            );
            let floor = level(zone.floor).filter(|_| is_raised);
            zones.push(GivenZone { area, floor, ceiling: level(zone.ceiling) });
        }
        Ok(Self { ground: Ground { surface, takeoff_elevation_m }, zones })
    }
}
