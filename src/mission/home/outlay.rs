//! How much of the battery is gone at each waypoint of a sortie, and what a way from there costs.

use nalgebra::Point3;

use crate::energy::EnergyModel;
use crate::model::{Scenario, Sortie, Waypoint};
use crate::world::Path;

pub struct Outlay {
    pub model: EnergyModel,
    /// For each waypoint before the landing.
    pub arriving_m: Vec<f64>,
    pub leaving_m: Vec<f64>,
    /// From above the depot to the ground.
    pub landing_m: f64,
    /// What the sortie and its way home may take together.
    pub limit_m: f64,
}

impl Outlay {
    pub fn new(scenario: &Scenario, sortie: &Sortie) -> Self {
        let model = EnergyModel::new(scenario);
        let (mut arriving_m, mut leaving_m) = (Vec::new(), Vec::new());
        let (mut at, mut spent_m) = (scenario.on_depot(), 0.0);
        for waypoint in sortie.aloft() {
            let to = Point3::from(waypoint.position);
            spent_m += match waypoint.speed_mps {
                Some(speed_mps) => model.price_hover((to - at).norm() / speed_mps).energy_m,
                None => model.price_path(&Path::straight(at, to)).energy_m,
            };
            arriving_m.push(spent_m);
            spent_m += model.price_hover(waypoint.hold_s).energy_m;
            leaving_m.push(spent_m);
            at = to;
        }
        // That stops at each turn and leaves out the settling, so it is brought to the sortie's own cost.
        let landing_m = model.price_landing(scenario.above_depot().z).energy_m;
        if sortie.cost_m > landing_m && spent_m > 0.0 {
            for part_m in arriving_m.iter_mut().chain(&mut leaving_m) {
                *part_m *= (sortie.cost_m - landing_m) / spent_m;
            }
        }
        Self {
            model,
            arriving_m,
            leaving_m,
            landing_m,
            limit_m: scenario.aircraft.usable_in_need_m(),
        }
    }

    /// Through these waypoints at the cruise speed, without their holds.
    pub fn through_m<'a>(&self, waypoints: impl IntoIterator<Item = &'a Waypoint>) -> f64 {
        let mut points: Vec<Point3<f64>> =
            waypoints.into_iter().map(|waypoint| waypoint.position.into()).collect();
        points.dedup();
        match points.split_first() {
            Some((&first, rest)) => self.model.price_path(&Path::through(first, rest)).energy_m,
            None => 0.0,
        }
    }
}
