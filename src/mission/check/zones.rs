//! The checker's test of a flight against the zones, each between its own floor and ceiling.

use super::clearance::Border;
use super::facts::{Facts, GivenZone};
use super::legs::{Legs, TOLERANCE_M, Xyz, flat};
use crate::model::{Scenario, Start};
use crate::world::Ground;

pub struct ZoneCheck<'a> {
    zones: Vec<(Border<'a>, &'a GivenZone)>,
    ground: &'a Ground,
    margin_m: f64,
    legs: Legs,
}

impl<'a> ZoneCheck<'a> {
    pub fn new(scenario: &Scenario, facts: &'a Facts) -> Self {
        Self {
            zones: facts.zones.iter().map(|zone| (Border::new(&zone.area), zone)).collect(),
            ground: &facts.ground,
            margin_m: scenario.margin_m,
            legs: Legs::new(scenario),
        }
    }

    fn clearance_m(&self, border: &Border, from: Xyz, to: Xyz) -> f64 {
        border.clearance_m(flat(from), flat(to), self.margin_m + 1.0)
    }

    /// The first fault of a flight through these points with each zone.
    pub fn faults(&self, points: &[Xyz], start: Option<Start>) -> Vec<String> {
        // An aircraft that is within a margin already must be let out of it. It may climb first.
        let moves = |leg: &[Xyz]| flat(leg[0]) != flat(leg[1]);
        let way_out = 1 + points.windows(2).position(moves).unwrap_or(0);
        let is_leaving = start.is_some_and(|start| {
            let at = start.aloft.into();
            self.zones.iter().any(|(border, _)| self.clearance_m(border, at, at) < self.margin_m)
        });
        let mut faults = Vec::new();
        for (border, zone) in &self.zones {
            for (leg, number) in points.windows(2).zip(1..) {
                let may_be_near = is_leaving && number <= way_out;
                let may_change_height = start.is_some() && number < way_out;
                let clearance_m = self.clearance_m(border, leg[0], leg[1]);
                let is_beside =
                    clearance_m > 0.0 && (clearance_m >= self.margin_m - 1e-6 || may_be_near);
                let has_heights = zone.floor.or(zone.ceiling).is_some();
                let fault = if !is_beside && (zone.area.stay_inside || !has_heights) {
                    Some(self.describe(zone, clearance_m))
                } else if has_heights && !may_change_height && is_beside == zone.area.stay_inside {
                    self.legs.first_fault(leg[0], leg[1], |from, to| {
                        self.at_its_height(border, zone, from, to)
                    })
                } else {
                    None
                };
                if let Some(fault) = fault {
                    faults.push(format!("the leg after waypoint {number} {fault}"));
                    break;
                }
            }
        }
        faults
    }

    fn describe(&self, zone: &GivenZone, clearance_m: f64) -> String {
        let label = zone.area.label();
        if clearance_m > 0.0 {
            format!(
                "comes within {clearance_m:.2} m, under the margin of {} m, of the edge of {label}",
                self.margin_m
            )
        } else if zone.area.stay_inside {
            format!("leaves {label}")
        } else {
            format!("enters {label}")
        }
    }

    /// How far a point is below the zone's floor, and above its ceiling.
    fn below_and_above_m(&self, zone: &GivenZone, at: Xyz) -> [f64; 2] {
        let ground_m = self.ground.height_m(flat(at).into()).unwrap_or(0.0);
        [
            zone.floor.map_or(f64::NEG_INFINITY, |floor| floor.over_ground_at(ground_m) - at[2]),
            zone.ceiling
                .map_or(f64::NEG_INFINITY, |ceiling| at[2] - ceiling.over_ground_at(ground_m)),
        ]
    }

    fn at_its_height(
        &self,
        border: &Border,
        zone: &GivenZone,
        from: Xyz,
        to: Xyz,
    ) -> Option<String> {
        let needed_m = self.margin_m - TOLERANCE_M;
        for at in self.legs.points(from, to) {
            let [below_m, above_m] = self.below_and_above_m(zone, at);
            let is_clear = if zone.area.stay_inside {
                -above_m >= needed_m
            } else {
                below_m.max(above_m) >= needed_m
                    || self.clearance_m(border, at, at) > needed_m.max(0.0)
            };
            if !is_clear {
                let side =
                    if zone.area.stay_inside || below_m > above_m { "below" } else { "above" };
                let label = zone.area.label();
                return Some(format!(
                    "does not keep the margin of {} m {side} {label}",
                    self.margin_m
                ));
            }
        }
        None
    }

    /// A Return must clear each zone that its sortie flies over. `returns` are its straight ways.
    pub fn fault_of_returns(&self, track: &[Xyz], returns: &[[Xyz; 2]]) -> Option<String> {
        for (border, zone) in &self.zones {
            let is_low = !zone.area.stay_inside && zone.floor.is_none() && zone.ceiling.is_some();
            let crosses = |leg: &[Xyz]| self.clearance_m(border, leg[0], leg[1]) == 0.0;
            if !is_low || !track.windows(2).any(crosses) {
                continue;
            }
            for way in returns.iter().filter(|way| crosses(&way[..])) {
                let is_in = |at: Xyz| {
                    self.below_and_above_m(zone, at)[1] < 0.0
                        && self.clearance_m(border, at, at) == 0.0
                };
                let is_known = |at: &Xyz| self.ground.height_m(flat(*at).into()).is_some();
                if self.legs.points(way[0], way[1]).filter(is_known).any(is_in) {
                    return Some(format!("enters {}", zone.area.label()));
                }
            }
        }
        None
    }
}
