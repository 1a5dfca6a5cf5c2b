//! A point mass under a velocity controller, with limited acceleration.

use nalgebra::{Point3, Vector3};

const RESPONSE_S: f64 = 0.35;
const MAX_ACCELERATION_MPS2: f64 = 3.0;
/// Push for each m/s of wind. The controller has no integral term, so some of it shows as drift.
const WIND_PUSH_PER_S: f64 = 0.04;
/// Meeting the ground faster than this is a crash.
const CRASH_MPS: f64 = 2.5;

pub struct PointMass {
    pub position: Point3<f64>,
    pub velocity: Vector3<f64>,
    /// The height of the ground below it, which its owner keeps up to date.
    pub ground_m: f64,
    pub has_crashed: bool,
}

impl PointMass {
    pub fn at_rest(position: Point3<f64>) -> Self {
        Self { position, velocity: Vector3::zeros(), ground_m: 0.0, has_crashed: false }
    }

    pub fn is_in_air(&self) -> bool {
        self.position.z > self.ground_m
    }

    /// Without a command the motors are off, and it falls.
    pub fn step(&mut self, command: Option<Vector3<f64>>, wind_mps: Vector3<f64>, step_s: f64) {
        let thrust = |wanted: Vector3<f64>| {
            ((wanted - self.velocity) / RESPONSE_S + WIND_PUSH_PER_S * wind_mps)
                .cap_magnitude(MAX_ACCELERATION_MPS2)
        };
        self.velocity += command.map_or(Vector3::z() * -9.81, thrust) * step_s;
        self.position += self.velocity * step_s;
        if !self.is_in_air() {
            self.has_crashed |= self.velocity.norm() > CRASH_MPS;
            self.position -= self.velocity * step_s;
            (self.position.z, self.velocity) = (self.ground_m, Vector3::zeros());
        }
    }
}
