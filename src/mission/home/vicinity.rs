//! Where a failsafe may catch the aircraft with a shot under way: its video running, its camera aimed,
//! or its speed lowered for an orbit.

use nalgebra::Point3;

use crate::model::{Shot, Sortie};

/// An aircraft this near a leg may take it for its nearest.
const NEAR_M: f64 = 8.0;
const STEP_M: f64 = 2.0;

pub struct Vicinity {
    pub shot: Shot,
    points: Vec<Point3<f64>>,
    /// No point of the shot is farther than this from its first.
    spread_m: f64,
}

/// How far along a leg its nearest point to `at` is, and how far from `at`.
fn along_and_off_m(at: Point3<f64>, from: Point3<f64>, to: Point3<f64>) -> (f64, f64) {
    let direction = (to - from).try_normalize(1e-9).unwrap_or_default();
    let along_m = (at - from).dot(&direction).max(0.0).min((to - from).norm());
    (along_m, (from + direction * along_m - at).norm())
}

impl Vicinity {
    pub fn of_each_shot(sortie: &Sortie) -> Vec<Self> {
        let mut vicinities = Vec::new();
        for shot in sortie.shots() {
            let points: Vec<Point3<f64>> =
                shot.iter().map(|waypoint| waypoint.position.into()).collect();
            let spread_m =
                points.iter().map(|point| (point - points[0]).norm()).fold(0.0, f64::max);
            vicinities.push(Self { shot: Shot::of(shot), points, spread_m });
        }
        vicinities
    }

    pub fn holds(&self, at: Point3<f64>) -> bool {
        (at - self.points[0]).norm() <= NEAR_M
            || self.points.windows(2).any(|leg| along_and_off_m(at, leg[0], leg[1]).1 <= NEAR_M)
    }

    /// How far along a leg it is last in here. `None` if it never is.
    pub fn left_after_m(&self, from: Point3<f64>, to: Point3<f64>) -> Option<f64> {
        let (nearest_m, off_m) = along_and_off_m(self.points[0], from, to);
        let (reach_m, length_m) = (self.spread_m + NEAR_M, (to - from).norm());
        if off_m > reach_m {
            return None;
        }
        let last_m = (nearest_m + reach_m).min(length_m);
        let steps = 0..=(2.0 * reach_m / STEP_M).ceil() as u32;
        let mut alongs_m = steps.map(|step| (last_m - STEP_M * f64::from(step)).max(0.0));
        alongs_m.find(|along_m| self.holds(from.lerp(&to, along_m / length_m.max(1e-9))))
    }
}
