//! Rough prices that hold from any pad, for choosing among many. No plan relies on them.

use std::f64::consts::TAU;

use nalgebra::{Point3, Vector3};

use super::price::{EnergyModel, Spend};
use super::routing::{full_budget, overhead};
use crate::model::shot::PHOTO_STORAGE_S;
use crate::model::{Scenario, Shot, Visit};
use crate::solver::Budget;
use crate::solver::fleet::Pace;
use crate::world::Path;

const USUAL_LEG_M: f64 = 400.0;
const BEARINGS: u32 = 8;
/// About as many mission items as a look, a photo and an orbit take.
const LOOK_ITEMS: u32 = 6;
const PHOTO_ITEMS: u32 = 4;
const ORBIT_ITEMS: u32 = 24;

pub struct Estimates<'a> {
    scenario: &'a Scenario,
    model: EnergyModel,
    pub budget: Budget,
    /// The time of a sortie beside its legs and stays.
    pub overhead_s: f64,
    /// The battery that a metre takes in the wind, on average over all directions.
    pub energy_per_m: f64,
    /// The distance that the aircraft cruises in the time that it takes to change its height by a metre.
    pub cruise_per_climb: f64,
}

impl<'a> Estimates<'a> {
    pub fn new(scenario: &'a Scenario) -> Self {
        let (model, aircraft) = (EnergyModel::new(scenario), &scenario.aircraft);
        let ramps_m = model.least_for_ramps_m(USUAL_LEG_M);
        let mut cruising_m = 0.0;
        for bearing in 0..BEARINGS {
            let (east, north) = (TAU * f64::from(bearing) / f64::from(BEARINGS)).sin_cos();
            let to = Point3::from(Vector3::new(east, north, 0.0) * USUAL_LEG_M);
            cruising_m +=
                model.price_path(&Path::straight(Point3::origin(), to)).energy_m - ramps_m;
        }
        let mut budget = full_budget(scenario, &model);
        budget.overhead += ramps_m;
        let climb = Path::straight(scenario.on_depot(), scenario.above_depot());
        let vertical_s_per_m = (1.0 / aircraft.timing.climb_speed_mps)
            .midpoint(1.0 / aircraft.timing.descent_speed_mps);
        Self {
            scenario,
            budget,
            overhead_s: overhead(scenario, &model, &climb).time_s
                + ramps_m / aircraft.cruise_speed_mps,
            energy_per_m: cruising_m / (USUAL_LEG_M * f64::from(BEARINGS)),
            cruise_per_climb: aircraft.cruise_speed_mps * vertical_s_per_m,
            model,
        }
    }

    pub fn pace(&self) -> Pace {
        let (speed_mps, timed) = (self.scenario.aircraft.cruise_speed_mps, self.model.in_time());
        let ramp_s = |length_m: f64| timed.least_for_ramps_m(length_m) / speed_mps;
        Pace::new(speed_mps, self.energy_per_m, self.model.price_hover(1.0).energy_m, ramp_s)
    }

    /// The budget and the time of a sortie with no legs.
    pub fn bare_sortie(&self) -> (Budget, f64) {
        let climb = Path::straight(self.scenario.on_depot(), self.scenario.above_depot());
        (
            full_budget(self.scenario, &self.model),
            overhead(self.scenario, &self.model, &climb).time_s,
        )
    }

    /// A shot, with the stop at it.
    pub fn stay(&self, visit: &Visit) -> Spend {
        let ramps_m = self.model.least_for_ramps_m(USUAL_LEG_M);
        let time_s = self.model.in_time().least_for_ramps_m(USUAL_LEG_M)
            / self.scenario.aircraft.cruise_speed_mps;
        self.shot(visit) + Spend { energy_m: ramps_m, time_s, ..Spend::default() }
    }

    pub fn shot(&self, visit: &Visit) -> Spend {
        let mut shot = self.shot_by(&self.model, visit);
        if visit.aim.is_some() {
            shot.time_s = self.shot_by(&self.model.in_time(), visit).energy_m
                / self.scenario.aircraft.cruise_speed_mps;
        }
        shot
    }

    /// No shot takes less whose camera stays within a radius, beside the distance that it flies there.
    pub fn least_shot(&self, visit: &Visit, radius_m: f64) -> Spend {
        let Some(aim) = &visit.aim else { return self.model.price_shot(visit, None) };
        let timed_m = self.model.in_time().least_for_shot_m(visit, aim, radius_m);
        Spend {
            energy_m: self.model.least_for_shot_m(visit, aim, radius_m),
            time_s: timed_m / self.scenario.aircraft.cruise_speed_mps,
            storage_s: visit.record_s,
            items: 0,
        }
    }

    fn shot_by(&self, model: &EnergyModel, visit: &Visit) -> Spend {
        let mut stay = model.price_shot(visit, None);
        if let Some(aim) = &visit.aim {
            let (levels, sides) = (aim.levels.len() as f64, aim.sides as f64);
            let (round_m, storage_s, items) = match aim.shot {
                Shot::Orbit => (2.0 * aim.standoff_m, visit.record_s, ORBIT_ITEMS),
                Shot::Photo => {
                    let side_m = 2.0 * aim.standoff_m * (TAU / 2.0 / sides).sin();
                    let hop_m = side_m + model.least_for_ramps_m(side_m);
                    ((sides - 1.0) * hop_m, sides * PHOTO_STORAGE_S, aim.sides as u32 * PHOTO_ITEMS)
                }
                _ => (0.0, visit.record_s, LOOK_ITEMS),
            };
            stay.energy_m = model.least_for_shot_m(visit, aim, aim.standoff_m) + levels * round_m;
            stay.storage_s = levels * storage_s;
            stay.items = aim.levels.len() as u32
                * items
                * if self.scenario.needs_ways_home() { 2 } else { 1 };
        }
        stay
    }
}
