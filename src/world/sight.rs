//! Whether the ground or a structure stands between a camera and its subject.

use std::sync::Arc;

use nalgebra::Point3;

use super::keep_out::{KeepOut, Thing};
use super::landscape::{Ground, Landscape};
use super::structures::Structures;

/// The ground this near a subject is a part of it, and ground that rises less above the line is within its error.
const OWN_GROUND_M: f64 = 4.0;
const GROUND_ERROR_M: f64 = 0.5;
/// The ground is looked at this many times in each of its cells, within these steps.
const LOOKS_PER_CELL: f64 = 8.0;
const STEP_M: [f64; 2] = [1.0, 5.0];
/// A line of sight that passes a structure more closely than this is too close to count on.
const GRAZING_M: f64 = 0.3;

impl Ground {
    /// Whether it rises above the line between two points, leaving out so much at the line's end.
    pub fn hides(&self, from: Point3<f64>, to: Point3<f64>, left_out_m: f64) -> bool {
        let Some(surface) = &self.surface else { return false };
        let step_m = (surface.cell_m() / LOOKS_PER_CELL).clamp(STEP_M[0], STEP_M[1]);
        let length_m = (to - from).xy().norm();
        let steps = ((length_m - left_out_m) / step_m).ceil();
        (1..=steps as usize).any(|step| {
            let share = step as f64 / steps * (length_m - left_out_m) / length_m;
            let at = from.lerp(&to, share);
            self.height_m(at.xy()).is_some_and(|ground_m| ground_m > at.z + GROUND_ERROR_M)
        })
    }
}

pub struct Sight {
    landscape: Arc<Landscape>,
    solids: Structures,
}

impl Sight {
    pub fn new(landscape: &Arc<Landscape>) -> Self {
        let mut solids = Vec::new();
        for (index, structure) in landscape.structures.iter().enumerate() {
            let (radius_m, top_m) = structure.solid_m();
            let top = structure.centre.coords.push(top_m + GRAZING_M).into();
            let radius_m = radius_m + GRAZING_M;
            solids.push(KeepOut { thing: Thing::Structure(index), ends: [top; 2], radius_m });
        }
        Self { landscape: landscape.clone(), solids: Structures::new(solids, 0.0) }
    }

    /// Names what hides a subject, if anything does. What stands over the subject's own place does not.
    pub fn blocker(&self, camera: Point3<f64>, subject: Point3<f64>) -> Option<String> {
        match self.solid_between(camera, subject) {
            Some(solid) => Some(solid.label(&self.landscape)),
            None if self.landscape.ground.hides(camera, subject, OWN_GROUND_M) => {
                Some("the ground".into())
            }
            None => None,
        }
    }

    /// The same without a name, and quicker for a caller that knows how high the ground gets between them.
    pub fn is_hidden(
        &self,
        camera: Point3<f64>,
        subject: Point3<f64>,
        highest_ground_m: f64,
    ) -> bool {
        let may_be_ground = highest_ground_m > camera.z.min(subject.z) + GROUND_ERROR_M;
        self.solid_between(camera, subject).is_some()
            || (may_be_ground && self.landscape.ground.hides(camera, subject, OWN_GROUND_M))
    }

    fn solid_between(&self, camera: Point3<f64>, subject: Point3<f64>) -> Option<&KeepOut> {
        let is_other = |solid: &&KeepOut| (solid.centre() - subject.xy()).norm() > solid.radius_m;
        self.solids.in_the_way(camera, subject).find(is_other)
    }
}
