//! How far from its pad an aircraft may go.

use super::area::Point;

/// A place that the planner chooses stays this far within the limit, since an aircraft overshoots.
const ROOM_M: f64 = 2.0;

/// A circle. A straight leg between two points in it stays in it.
#[derive(Clone, Copy, Debug)]
pub struct Leash {
    pub pad: Point,
    /// Infinite if there is no limit.
    pub length_m: f64,
}

impl Leash {
    pub fn holds(&self, point: Point) -> bool {
        (point - self.pad).norm() <= self.length_m
    }

    pub fn has_room_at(&self, point: Point) -> bool {
        (point - self.pad).norm() <= self.length_m - ROOM_M
    }

    /// For a point that is too far out.
    pub fn describe(&self, point: Point) -> String {
        format!(
            "it is {:.0} m from the take-off point, and the greatest distance is {} m",
            (point - self.pad).norm().ceil(),
            self.length_m
        )
    }
}
