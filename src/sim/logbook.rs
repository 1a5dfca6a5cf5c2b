//! The flight as the simulator saw it. Its serialised form is the `--log` file.

use nalgebra::Point3;
use serde::Serialize;

#[derive(Serialize)]
pub struct Recording {
    pub target_id: String,
    pub planned_s: f64,
    pub recorded_s: f64,
    /// The farthest from the target while recording.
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
    /// Where the target being recorded is.
    #[serde(skip)]
    recording: Option<Point3<f64>>,
    #[serde(skip)]
    is_airborne: bool,
}

impl Logbook {
    pub fn new() -> Self {
        Self {
            format_version: 1,
            visits: Vec::new(),
            landings: Vec::new(),
            recording: None,
            is_airborne: false,
        }
    }

    pub fn start_recording(&mut self, target_id: &str, planned_s: f64, target: Point3<f64>) {
        self.visits.push(Recording {
            target_id: target_id.into(),
            planned_s,
            recorded_s: 0.0,
            miss_m: 0.0,
        });
        self.recording = Some(target);
    }

    /// Returns whether one was running.
    pub fn stop_recording(&mut self) -> bool {
        self.recording.take().is_some()
    }

    /// Returns whether it has just landed.
    pub fn observe(
        &mut self,
        position: Point3<f64>,
        from_depot_m: f64,
        battery_fraction: f64,
        step_s: f64,
    ) -> bool {
        if let (Some(target), Some(visit)) = (self.recording, self.visits.last_mut()) {
            visit.recorded_s += step_s;
            visit.miss_m = visit.miss_m.max((position - target).norm());
        }
        let lands = self.is_airborne && position.z < 0.2;
        self.landings.extend(lands.then_some(Landing { battery_fraction, from_depot_m }));
        self.is_airborne = (self.is_airborne && !lands) || position.z > 1.0;
        lands
    }
}
