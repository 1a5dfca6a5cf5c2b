//! Flies a straight Return from all along a sortie: up to the Return height unless it is higher
//! already, level to the depot, and down.

use std::collections::HashMap;

use nalgebra::Point3;

use super::findings::{self, Finding, Trouble};
use super::outlay::Outlay;
use super::shadows::Shadows;
use crate::model::{Autopilot, Scenario, Sortie};
use crate::world::{KeepOut, Layer, Path, Point};

/// Returns are tried this far apart, and the ground under each is looked at as often. On a large
/// site that grows to this share of its reach.
const LEAST_STEP_M: f64 = 10.0;
const STEP_SHARE: f64 = 0.01;
/// A Return this near a zone's floor counts as in it.
const NEAR_ZONE_M: f64 = 1.0;
/// Less than this over the greatest height is rounding.
const LEAST_EXCESS_M: f64 = 1.0;
/// The steepest cone within ArduPilot's range: it climbs no higher than this many times its distance from home.
const CONE_SLOPE: f64 = 10.0;
/// ArduPilot waits this long above home.
pub const WAIT_S: f64 = 5.0;

/// The height above the take-off point at which a straight Return from this sortie is flown.
pub fn return_height_m(scenario: &Scenario, sortie: &Sortie) -> f64 {
    sortie.return_height_m.unwrap_or(scenario.altitude_m).ceil()
}

/// ArduPilot's cone, which saves the climb near the depot. `None` if a structure or a wire reaches into it.
pub fn cone_slope(scenario: &Scenario, height_m: f64) -> Option<f64> {
    let (depot, margin_m) = (scenario.depot, scenario.margin_m);
    for mut keep_out in KeepOut::all_of(&scenario.landscape, margin_m, margin_m) {
        keep_out.radius_m += height_m.min(keep_out.highest_m()).max(0.0) / CONE_SLOPE;
        if keep_out.passage(depot, depot).is_some() {
            return None;
        }
    }
    Some(CONE_SLOPE)
}

pub struct StraightReturns<'a> {
    scenario: &'a Scenario,
    shadows: Shadows<'a>,
}

impl<'a> StraightReturns<'a> {
    pub fn new(scenario: &'a Scenario) -> Self {
        Self { scenario, shadows: Shadows::new(scenario) }
    }

    /// At the sortie's own Return height.
    pub fn findings(&self, sortie: &Sortie) -> Vec<Finding> {
        self.findings_at(sortie, return_height_m(self.scenario, sortie))
    }

    pub fn findings_at(&self, sortie: &Sortie, height_m: f64) -> Vec<Finding> {
        let (scenario, aloft) = (self.scenario, sortie.aloft());
        if scenario.frame.is_none() || scenario.is_open() {
            return Vec::new();
        }
        let reach_m = aloft
            .iter()
            .map(|waypoint| (waypoint.ground() - scenario.depot).norm())
            .fold(0.0, f64::max);
        let is_ardupilot = scenario.aircraft.autopilot == Some(Autopilot::ArduPilot);
        let mut trial = Trial {
            scenario,
            height_m,
            cone_slope: cone_slope(scenario, height_m).filter(|_| is_ardupilot),
            outlay: Outlay::new(scenario, sortie),
            step_m: LEAST_STEP_M.max(STEP_SHARE * reach_m),
            reach_m,
            rays: HashMap::new(),
        };
        findings::along(sortie, |index| {
            let ends = [index - 1, index].map(|end| Point3::from(aloft[end].position));
            let mut troubles = trial.leg(index, ends);
            for (shares, area) in self.shadows.on_leg(ends.map(|end| end.xy())) {
                troubles.push((shares, Trouble::Crosses(vec![area.label()])));
            }
            troubles
        })
    }
}

/// The Returns from one sortie.
struct Trial<'a> {
    scenario: &'a Scenario,
    height_m: f64,
    cone_slope: Option<f64>,
    outlay: Outlay,
    step_m: f64,
    reach_m: f64,
    /// By bearing: what lies between the depot and each step outward.
    rays: HashMap<i64, Vec<Below>>,
}

#[derive(Clone, Copy)]
struct Below {
    lowest_m: f64,
    has_void: bool,
}

impl Trial<'_> {
    /// The leg that ends at this waypoint.
    fn leg(&mut self, index: usize, [from, to]: [Point3<f64>; 2]) -> Vec<([f64; 2], Trouble)> {
        let steps = ((to - from).norm() / self.step_m).ceil().max(1.0);
        // It may leave at the very end of a hold.
        let spent_m = [self.outlay.leaving_m[index - 1], self.outlay.arriving_m[index]];
        let mut troubles = Vec::new();
        for step in 0..=steps as usize {
            let share = step as f64 / steps;
            let shares = [(share - 0.5 / steps).max(0.0), (share + 0.5 / steps).min(1.0)];
            let found = self
                .troubles(from.lerp(&to, share), spent_m[0] + (spent_m[1] - spent_m[0]) * share);
            troubles.extend(found.into_iter().map(|trouble| (shares, trouble)));
        }
        troubles
    }

    fn troubles(&mut self, at: Point3<f64>, spent_m: f64) -> Vec<Trouble> {
        let (scenario, below) = (self.scenario, self.below(at.xy()));
        let cone_m = self
            .cone_slope
            .map_or(f64::INFINITY, |slope| slope * (at.xy() - scenario.depot).norm());
        let height_m = self.height_m.min(cone_m).max(at.z);
        let mut troubles = Vec::new();
        for layer in scenario.landscape.layers.iter().filter(|layer| !layer.is_overflown) {
            if let Some(by_m) = self.too_high_m(layer, at.xy(), height_m, below) {
                troubles.push(Trouble::TooHighFor(vec![layer.area.label()], by_m));
            }
        }
        let excess_m = height_m - below.lowest_m - scenario.landscape.max_height_m;
        if excess_m >= LEAST_EXCESS_M {
            troubles.push(Trouble::OverGreatestHeight(excess_m));
        }
        if below.has_void {
            troubles.push(Trouble::UnknownGround);
        }
        let model = &self.outlay.model;
        let mut way = Path::starting_at(at);
        for corner in [at.xy(), scenario.depot] {
            way.push_if_new(corner.coords.push(height_m).into(), false);
        }
        let cost = model.price_path(&way)
            + model.price_hover(WAIT_S)
            + model.price_landing(height_m.max(0.0));
        let lacking_m = spent_m + cost.energy_m - self.outlay.limit_m;
        if lacking_m > 0.0 {
            troubles.push(Trouble::Unaffordable(lacking_m / scenario.aircraft.endurance_m));
        }
        troubles
    }

    /// The ground under the way home from a point.
    fn below(&mut self, from: Point) -> Below {
        let (ground, depot) = (&self.scenario.landscape.ground, self.scenario.depot);
        let level = Below { lowest_m: 0.0, has_void: false };
        if ground.surface.is_none() {
            return level;
        }
        let (out, per_radian) = (from - depot, (self.reach_m / self.step_m).max(1.0));
        let bearing = (out.x.atan2(out.y) * per_radian).round();
        let (east, north) = (bearing / per_radian).sin_cos();
        let ray = self.rays.entry(bearing as i64).or_default();
        let steps = (out.norm() / self.step_m) as usize;
        let lowered = |below: Below, point: Point| match ground.height_m(point) {
            Some(ground_m) => Below { lowest_m: below.lowest_m.min(ground_m), ..below },
            None => Below { has_void: true, ..below },
        };
        while ray.len() <= steps {
            let point =
                depot + nalgebra::Vector2::new(east, north) * self.step_m * ray.len() as f64;
            let nearer = ray.last().copied().unwrap_or(Below { lowest_m: f64::INFINITY, ..level });
            ray.push(lowered(nearer, point));
        }
        lowered(ray[steps], from)
    }

    /// How far a level way home is above a zone's floor, or a fence's ceiling, if it is.
    fn too_high_m(&self, layer: &Layer, from: Point, height_m: f64, below: Below) -> Option<f64> {
        let (ground, depot) = (&self.scenario.landscape.ground, self.scenario.depot);
        let over_m = |ground_m: f64| height_m - layer.level.over_ground_at(ground_m);
        let is_under = |from, to| {
            layer.area.stay_inside || layer.area.clearance_m(from, to) <= self.step_m / 2.0
        };
        if over_m(below.lowest_m) <= -NEAR_ZONE_M || !is_under(from, depot) {
            return None;
        }
        let mut worst_m = over_m(below.lowest_m);
        if ground.surface.is_some() && layer.level.follows_ground && !layer.area.stay_inside {
            worst_m = f64::MIN;
            let steps = ((from - depot).norm() / self.step_m).ceil().max(1.0);
            for step in 0..steps as usize {
                let ends = [step, step + 1].map(|end| from.lerp(&depot, end as f64 / steps));
                let lower_m =
                    ends.iter().filter_map(|&end| ground.height_m(end)).fold(f64::MAX, f64::min);
                if over_m(lower_m) > worst_m && is_under(ends[0], ends[1]) {
                    worst_m = over_m(lower_m);
                }
            }
        }
        (worst_m > -NEAR_ZONE_M).then_some(worst_m.max(NEAR_ZONE_M))
    }
}
