//! The flight as the simulator saw it. Its serialised form is the `--log` file.

use nalgebra::Point3;
use serde::Serialize;

use crate::model::{Scenario, Visit};

#[derive(Serialize)]
pub struct Recording {
    pub target_id: String,
    pub planned_s: f64,
    pub recorded_s: f64,
    /// The farthest from the target, or from its standoff, while recording.
    pub miss_m: f64,
}

#[derive(Serialize)]
pub struct Landing {
    pub battery_fraction: f64,
    pub from_depot_m: f64,
}

#[derive(Serialize)]
pub struct Logbook {
    format_version: u32,
    pub visits: Vec<Recording>,
    pub landings: Vec<Landing>,
    /// Where it hit the ground.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub crash: Option<[f64; 3]>,
    /// Where the target being recorded is, and how far from it the camera should be.
    #[serde(skip)]
    recording: Option<(Point3<f64>, f64)>,
    #[serde(skip)]
    is_airborne: bool,
}

impl Default for Logbook {
    fn default() -> Self {
        Self::new()
    }
}

impl Logbook {
    pub fn new() -> Self {
        Self {
            format_version: 1,
            visits: Vec::new(),
            landings: Vec::new(),
            crash: None,
            recording: None,
            is_airborne: false,
        }
    }

    pub fn start_recording(&mut self, visit: &Visit) {
        self.visits.push(Recording {
            target_id: visit.id.clone(),
            planned_s: visit.record_s,
            recorded_s: 0.0,
            miss_m: 0.0,
        });
        self.recording =
            Some((visit.position, visit.aim.as_ref().map_or(0.0, |aim| aim.standoff_m)));
    }

    /// Returns whether one was running.
    pub fn stop_recording(&mut self) -> bool {
        self.recording.take().is_some()
    }

    /// Returns whether it has just landed.
    pub fn observe(
        &mut self,
        position: Point3<f64>,
        scenario: &Scenario,
        battery_fraction: f64,
        step_s: f64,
    ) -> bool {
        let (over_m, from_depot_m) = (
            scenario.landscape.ground.height_over_m(position),
            (position.xy() - scenario.depot).norm(),
        );
        if let (Some((target, standoff_m)), Some(visit)) = (self.recording, self.visits.last_mut())
        {
            visit.recorded_s += step_s;
            let off = position - target;
            visit.miss_m = visit.miss_m.max((off.xy().norm() - standoff_m).hypot(off.z));
        }
        let lands = self.is_airborne && over_m < 0.2;
        self.landings.extend(lands.then_some(Landing { battery_fraction, from_depot_m }));
        self.is_airborne = (self.is_airborne && !lands) || over_m > 1.0;
        lands
    }
}
