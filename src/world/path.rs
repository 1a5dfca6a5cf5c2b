//! The way between two places, in three dimensions.

use nalgebra::Point3;

/// Straight segments from one standstill to the next.
#[derive(Clone, Debug, PartialEq)]
pub struct Path {
    /// Both ends included, so never empty.
    points: Vec<PathPoint>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PathPoint {
    /// Metres east, north, and above the take-off point.
    pub at: Point3<f64>,
    /// There is no room to cut this corner, so the aircraft comes to rest at it.
    pub stops: bool,
    /// It is at the end of a slope, where the aircraft comes to rest for just an instant.
    pub pauses: bool,
}

/// Whether the middle point is reached over the ground and left at a slope, in either direction.
pub fn slope_meets_crossing([before, at, after]: [Point3<f64>; 3]) -> bool {
    (before.xy() != at.xy() && after.z != at.z) || (after.xy() != at.xy() && before.z != at.z)
}

impl Path {
    pub fn starting_at(at: Point3<f64>) -> Self {
        let mut points = Vec::with_capacity(6);
        points.push(PathPoint { at, stops: false, pauses: false });
        Self { points }
    }

    pub fn straight(from: Point3<f64>, to: Point3<f64>) -> Self {
        Self::through(from, &[to])
    }

    pub fn through(from: Point3<f64>, points: &[Point3<f64>]) -> Self {
        let mut path = Self::starting_at(from);
        for &at in points.iter() {
            path.push(at, false);
        }
        path
    }

    pub fn push(&mut self, at: Point3<f64>, stops: bool) {
        self.points.push(PathPoint { at, stops, pauses: false });
    }

    pub fn push_if_new(&mut self, at: Point3<f64>, stops: bool) {
        if self.points.last().is_none_or(|last| last.at != at) {
            self.push(at, stops);
        }
    }

    /// This path, and then one that begins where it ends.
    pub fn then(mut self, onward: &Self) -> Self {
        self.points.extend(&onward.points[1..]);
        self
    }

    /// With points put in, so that no segment is longer than this.
    pub fn split(self, longest_m: f64) -> Self {
        let mut path = Self::starting_at(self.points[0].at);
        for pair in self.points.windows(2) {
            let parts = ((pair[1].at - pair[0].at).norm() / longest_m).ceil();
            let between =
                (1..parts as usize).map(|part| pair[0].at.lerp(&pair[1].at, part as f64 / parts));
            for at in between {
                path.push(at, false);
            }
            path.points.push(pair[1]);
        }
        path
    }

    /// With a pause at each turn where a slope meets a crossing.
    pub fn pausing_at_slopes(mut self) -> Self {
        for index in 1..self.points.len().saturating_sub(1) {
            let corner = [index - 1, index, index + 1].map(|index| self.points[index].at);
            self.points[index].pauses = slope_meets_crossing(corner);
        }
        self
    }

    pub fn reversed(mut self) -> Self {
        self.points.reverse();
        self
    }

    pub fn points(&self) -> &[PathPoint] {
        &self.points
    }

    /// The points between its ends.
    pub fn turns(&self) -> &[PathPoint] {
        self.points.get(1..self.points.len() - 1).unwrap_or_default()
    }

    pub fn positions(&self) -> Vec<Point3<f64>> {
        self.points.iter().map(|point| point.at).collect()
    }
}
