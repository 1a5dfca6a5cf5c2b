//! The ground that a sortie may be over, as a convex polygon.

use nalgebra::{Point2, Vector2};

/// Its corners, in order. It may be a line or a point.
#[derive(Clone, Debug, Default)]
pub struct Outline(Vec<Point2<f64>>);

impl Outline {
    /// The convex hull, by Andrew's monotone chain.
    pub fn around(points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        let mut points: Vec<Point2<f64>> = points.into_iter().map(Point2::from).collect();
        points.sort_unstable_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
        points.dedup();
        if points.len() < 3 {
            return Self(points);
        }
        let mut corners: Vec<Point2<f64>> = Vec::new();
        for _half in 0..2 {
            let first = corners.len();
            for &point in &points {
                while let [.., a, b] = corners[first..]
                    && (b - a).perp(&(point - b)) <= 0.0
                {
                    corners.pop();
                }
                corners.push(point);
            }
            corners.pop();
            points.reverse();
        }
        Self(corners)
    }

    pub fn corners(&self) -> impl Iterator<Item = [f64; 2]> {
        self.0.iter().map(|&corner| corner.into())
    }

    /// From the nearest point of its edges.
    pub fn offset_of(&self, point: [f64; 2]) -> Vector2<f64> {
        let (point, mut shortest) = (Point2::from(point), Vector2::repeat(f64::MAX.sqrt() / 2.0));
        let Some(mut from) = self.0.last() else { return shortest };
        for to in &self.0 {
            let (edge, from_start) = (to - from, point - from);
            let share = (from_start.dot(&edge) / edge.norm_squared().max(1e-18)).clamp(0.0, 1.0);
            let offset = from_start - edge * share;
            if offset.norm_squared() < shortest.norm_squared() {
                shortest = offset;
            }
            from = to;
        }
        shortest
    }

    pub fn is_within(&self, distance_m: f64, other: &Self) -> bool {
        let outward = other.corners().map(|corner| self.offset_of(corner));
        let inward = self.corners().map(|corner| -other.offset_of(corner));
        let by_length =
            |a: &Vector2<f64>, b: &Vector2<f64>| a.norm_squared().total_cmp(&b.norm_squared());
        let Some(across) = outward.chain(inward).min_by(by_length) else { return false };
        if across.norm() < distance_m {
            return true;
        }
        // Unless the two overlap, each lies wholly on its own side of the shortest way across.
        let along = |corner: &Point2<f64>| corner.coords.dot(&across);
        let own_end = self.0.iter().map(along).fold(f64::NEG_INFINITY, f64::max);
        other.0.iter().any(|corner| along(corner) <= own_end)
    }
}
