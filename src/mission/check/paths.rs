//! Whether a sortie, its ways home and its straight Returns keep clear.

use super::checker::{Checker, POSITION_TOLERANCE_M};
use super::heights::HeightCheck;
use super::{legs, ways};
use crate::model::{Scenario, Sortie, Start, Waypoint};
use crate::world::{NEIGHBOUR_M, TRANSIT_TOLERANCE_M};

impl Checker<'_> {
    /// What a flight through these waypoints comes too near.
    pub fn clearance_faults(&self, waypoints: &[Waypoint], start: Option<Start>) -> Vec<String> {
        let points: Vec<[f64; 3]> = waypoints.iter().map(|waypoint| waypoint.position).collect();
        let mut faults = self.zones.faults(&points, start);
        let Some(heights) = &self.heights else { return faults };
        let legs = points.windows(2).zip(1..);
        // An aircraft that is too low or too high already must be let out of that, on the spot.
        let legs = legs.skip_while(|(leg, _)| start.is_some() && leg[0][..2] == leg[1][..2]);
        faults.extend(legs.filter_map(|(leg, number)| {
            Some(format!("the leg after waypoint {number} {}", heights.fault(leg[0], leg[1])?))
        }));
        faults
    }

    pub fn check_ways_home(&mut self, sortie: &Sortie, spent_m: &[f64]) {
        let count = self.faults.len();
        for (way, number) in sortie.ways_home.iter().zip(1..) {
            if let Some(fault) = ways::misshapen(self.scenario, way) {
                self.faults.push(format!("way home {number} {fault}"));
            }
            for fault in self.clearance_faults(&[&way.lead_in[..], &way.waypoints].concat(), None) {
                self.faults.push(format!("on way home {number}, {fault}"));
            }
        }
        if !sortie.ways_home.is_empty() && self.faults.len() == count {
            self.faults.extend(ways::fault(self.scenario, sortie, spent_m));
        }
    }

    pub fn check_return_height(&mut self, sortie: &Sortie) {
        let Some(height_m) = sortie.return_height_m else { return };
        let (track, depot) = (sortie.track(), self.scenario.depot);
        let returns = legs::straight_returns(&track, [depot.x, depot.y, height_m]);
        let hits = |heights: &HeightCheck| {
            returns.iter().find_map(|&[from, to]| heights.fault_of_return(from, to))
        };
        let is_high_enough = height_m >= self.scenario.altitude_m;
        let fault = (self.heights.as_ref().and_then(hits))
            .or_else(|| self.zones.fault_of_returns(&track, &returns))
            .or_else(|| (!is_high_enough).then(|| "is under the transit height".into()));
        if let Some(fault) = fault {
            self.faults.push(format!("a Return at its return_height_m of {height_m} m {fault}"));
        }
    }
}

/// The first leg that crosses flat ground below the transit height, other than between close neighbours or
/// within a shot.
pub fn low_leg(scenario: &Scenario, sortie: &Sortie) -> Option<String> {
    let is_crossing = |(leg, _): &(&[Waypoint], usize)| {
        !scenario.landscape.has_terrain()
            && (leg[0].look_at.is_none() || leg[0].look_at != leg[1].look_at)
    };
    sortie.waypoints.windows(2).zip(1..).filter(is_crossing).find_map(|(leg, number)| {
        let ([x0, y0, z0], [x1, y1, z1]) = (leg[0].position, leg[1].position);
        let (length_m, lowest_m, transit_m) = ((x1 - x0).hypot(y1 - y0), z0.min(z1), scenario.altitude_m);
        let is_low = lowest_m < transit_m - TRANSIT_TOLERANCE_M - POSITION_TOLERANCE_M;
        (is_low && length_m > NEIGHBOUR_M + POSITION_TOLERANCE_M).then(|| {
            format!(
                "the leg after waypoint {number} crosses {length_m:.0} m from as low as {lowest_m:.1} m, under the transit height of {transit_m} m"
            )
        })
    })
}
