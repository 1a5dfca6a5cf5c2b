//! The ways to fly at a site, and what they cost as fractions of a full battery.

use std::collections::HashMap;

use nalgebra::Point3;

pub use crate::energy::HOME;
use crate::energy::{Navigator, Spend};
use crate::error::Result;
use crate::model::{LEAST_REAL_HOVER_FACTOR, Scenario, Site, Uav, Visit};
use crate::solver::Cancel;
use crate::world::Path;

pub struct Course {
    pub site: Site,
    pub uav: Uav,
    pub scenario: Scenario,
    navigator: Navigator,
    place_of: HashMap<String, usize>,
}

impl Course {
    /// Whatever the plan left uncounted gets a real aircraft's default here, since it will really be flown.
    pub fn new(site: Site, uav: Uav) -> Result<Self> {
        let counted = |figure: Option<f64>| figure.filter(|&figure| figure != 0.0);
        let real = Uav {
            hover_factor: uav.hover_factor.filter(|&factor| factor >= LEAST_REAL_HOVER_FACTOR),
            climb_speed_mps: counted(uav.climb_speed_mps),
            descent_speed_mps: counted(uav.descent_speed_mps),
            stop_s: counted(uav.stop_s),
            takeoff_landing_s: counted(uav.takeoff_landing_s),
            ..uav.clone()
        };
        let scenario = Scenario::new(&site, &real)?;
        let navigator = Navigator::new(&scenario, &Cancel::default())?;
        let place_of = scenario
            .visits
            .iter()
            .zip(1..)
            .map(|(visit, place)| (visit.id.clone(), place))
            .collect();
        Ok(Self { site, uav, scenario, navigator, place_of })
    }

    pub fn target(&self, id: &str) -> Option<(usize, &Visit)> {
        self.place_of.get(id).map(|&place| (place, &self.scenario.visits[place - 1]))
    }

    /// From one point to the place, both included. `None` if the zones leave no way.
    pub fn way(&self, from: Point3<f64>, place: usize) -> Option<Vec<Point3<f64>>> {
        self.navigator.path_from(from, place).map(|path| path.positions())
    }

    /// Whether a way that was found earlier still ends at the place, and keeps clear.
    pub fn allows(&self, way: &[Point3<f64>], place: usize) -> bool {
        let is_clear = |leg: &[Point3<f64>]| self.navigator.airspace.is_clear(leg[0], leg[1]);
        way.last() == Some(&self.navigator.places[place]) && way.windows(2).all(is_clear)
    }

    fn share(&self, spend: Spend) -> f64 {
        spend.energy_m / self.scenario.aircraft.endurance_m
    }

    pub fn flying(&self, from: Point3<f64>, through: &[Point3<f64>]) -> f64 {
        self.share(self.navigator.model.price_path(&Path::through(from, through)))
    }

    /// Infinite if there is no way.
    fn flying_to(&self, from: Point3<f64>, place: usize) -> f64 {
        let path = self.navigator.path_from(from, place);
        path.map_or(f64::INFINITY, |path| self.share(self.navigator.model.price_path(&path)))
    }

    pub fn hovering(&self, duration_s: f64) -> f64 {
        self.share(self.navigator.model.price_hover(duration_s))
    }

    /// Straight down from this height.
    pub fn landing(&self, height_m: f64) -> f64 {
        self.share(self.navigator.model.price_landing(height_m.max(0.0)))
    }

    /// From a point to the ground at the depot. Infinite if there is no way.
    pub fn going_home(&self, from: Point3<f64>) -> f64 {
        self.flying_to(from, HOME) + self.landing(self.scenario.altitude_m)
    }

    /// From a point through the targets to the ground at the depot.
    pub fn touring<'a>(
        &self,
        mut at: Point3<f64>,
        ids: impl IntoIterator<Item = &'a String>,
    ) -> f64 {
        let mut total = 0.0;
        for (place, visit) in ids.into_iter().filter_map(|id| self.target(id)) {
            total += self.flying_to(at, place) + self.share(self.navigator.model.price_shot(visit));
            at = visit.position;
        }
        total + self.going_home(at)
    }
}
