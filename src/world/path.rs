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
}

impl Path {
    pub fn starting_at(at: Point3<f64>) -> Self {
        let mut points = Vec::with_capacity(6);
        points.push(PathPoint { at, stops: false });
        Self { points }
    }

    pub fn straight(from: Point3<f64>, to: Point3<f64>) -> Self {
        Self::through(from, &[to])
    }

    pub fn through(from: Point3<f64>, points: &[Point3<f64>]) -> Self {
        let mut path = Self::starting_at(from);
        points.iter().for_each(|&at| path.push(at, false));
        path
    }

    pub fn push(&mut self, at: Point3<f64>, stops: bool) {
        self.points.push(PathPoint { at, stops });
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
                (1..parts as usize).map(|it| pair[0].at.lerp(&pair[1].at, it as f64 / parts));
            between.for_each(|at| path.push(at, false));
            path.points.push(pair[1]);
        }
        path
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
