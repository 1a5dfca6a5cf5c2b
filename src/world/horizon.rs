//! What the ground hides from a pilot who stands at the pad.

use std::collections::HashMap;

use nalgebra::{Point3, Vector2};

use super::area::Point;
use super::landscape::Ground;

const EYE_HEIGHT_M: f64 = 1.7;
/// Ground that rises less above the line of sight is within the error of an elevation file.
const GROUND_ERROR_M: f64 = 1.0;
/// The ground is looked at twice in each of its cells, within these steps.
const STEP_M: [f64; 2] = [5.0, 15.0];
const RAYS_PER_RADIAN: f64 = 120.0;

pub struct Horizon<'a> {
    ground: &'a Ground,
    eye: Point3<f64>,
    step_m: f64,
    /// By bearing: the steepest that the ground is seen to rise, up to each step outward.
    rays: HashMap<i32, Vec<f32>>,
}

impl<'a> Horizon<'a> {
    /// `None` if there is no terrain at the pad.
    pub fn new(ground: &'a Ground, pad: Point) -> Option<Self> {
        let step_m = (ground.surface.as_ref()?.cell_m() / 2.0).clamp(STEP_M[0], STEP_M[1]);
        let eye = Point3::new(pad.x, pad.y, ground.height_m(pad)? + EYE_HEIGHT_M);
        Some(Self { ground, eye, step_m, rays: HashMap::new() })
    }

    pub fn hides(&mut self, aircraft: Point3<f64>) -> bool {
        let out = aircraft - self.eye;
        let bearing = (out.x.atan2(out.y) * RAYS_PER_RADIAN).round();
        let (east, north) = (bearing / RAYS_PER_RADIAN).sin_cos();
        let steps = (out.xy().norm() / self.step_m) as usize;
        let ray = self.rays.entry(bearing as i32).or_insert_with(|| vec![f32::MIN]);
        while ray.len() <= steps {
            let distance_m = self.step_m * ray.len() as f64;
            let ground_m =
                self.ground.height_m(self.eye.xy() + Vector2::new(east, north) * distance_m);
            let rise = ground_m
                .map_or(f64::MIN, |ground_m| (ground_m - GROUND_ERROR_M - self.eye.z) / distance_m);
            ray.push(ray[ray.len() - 1].max(rise as f32));
        }
        steps > 0 && f64::from(ray[steps]) > out.z / out.xy().norm()
    }
}
