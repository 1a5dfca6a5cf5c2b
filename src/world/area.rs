//! The exact shape of a no-fly zone or a fence, in the local plane.

use geo::{Contains, Coord, Distance, Euclidean, Intersects, Line, LineString, Polygon};

/// Metres east and north.
pub type Point = nalgebra::Point2<f64>;

/// A circle is drawn with this many sides.
const CIRCLE_SIDES: usize = 72;

#[derive(Clone, Debug)]
pub enum Outline {
    Polygon(Polygon),
    Circle { centre: Point, radius_m: f64 },
}

#[derive(Clone, Debug)]
pub struct Area {
    pub name: String,
    /// True for a fence, false for a no-fly zone.
    pub stay_inside: bool,
    pub outline: Outline,
}

/// The low and the high corner of the box that holds `first` and all of `others`.
pub fn bounding_box(first: Point, others: impl IntoIterator<Item = Point>) -> [Point; 2] {
    others.into_iter().fold([first; 2], |[low, high], point| [low.inf(&point), high.sup(&point)])
}

pub fn coord(point: Point) -> Coord {
    Coord { x: point.x, y: point.y }
}

impl Outline {
    /// The first ring is the outside, and the others are holes.
    pub fn polygon(rings: Vec<Vec<Point>>) -> Self {
        let mut rings =
            rings.into_iter().map(|ring| ring.into_iter().map(coord).collect::<LineString>());
        Self::Polygon(Polygon::new(rings.next().unwrap_or_else(LineString::empty), rings.collect()))
    }

    pub fn contains(&self, point: Point) -> bool {
        match self {
            Self::Polygon(polygon) => polygon.contains(&coord(point)),
            Self::Circle { centre, radius_m } => (point - centre).norm() < *radius_m,
        }
    }

    /// Closed rings, the outside first.
    pub fn rings(&self) -> Vec<Vec<Point>> {
        match self {
            Self::Polygon(polygon) => polygon
                .rings()
                .map(|ring| ring.coords().map(|at| Point::new(at.x, at.y)).collect())
                .collect(),
            Self::Circle { centre, radius_m } => {
                vec![regular_polygon(*centre, *radius_m, CIRCLE_SIDES)]
            }
        }
    }
}

/// Of a closed ring.
pub fn is_anticlockwise(ring: &[Point]) -> bool {
    ring.windows(2).map(|edge| edge[0].coords.perp(&edge[1].coords)).sum::<f64>() > 0.0
}

/// Closed and anticlockwise, with its corners on the circle.
pub fn regular_polygon(centre: Point, radius_m: f64, sides: usize) -> Vec<Point> {
    let corner = |i: usize| {
        let (sin, cos) = (std::f64::consts::TAU * (i % sides) as f64 / sides as f64).sin_cos();
        Point::new(centre.x + radius_m * cos, centre.y + radius_m * sin)
    };
    (0..=sides).map(corner).collect()
}

impl Area {
    /// How far a straight leg stays from the forbidden side. 0 if it touches or enters it.
    pub fn clearance_m(&self, from: Point, to: Point) -> f64 {
        let leg = Line::new(coord(from), coord(to));
        match &self.outline {
            Outline::Circle { centre, radius_m } if self.stay_inside => {
                (radius_m - (from - centre).norm().max((to - centre).norm())).max(0.0)
            }
            Outline::Circle { centre, radius_m } => {
                (Euclidean.distance(coord(*centre), &leg) - radius_m).max(0.0)
            }
            Outline::Polygon(_) if self.outline.contains(from) != self.stay_inside => 0.0,
            Outline::Polygon(polygon) => {
                let to_edge = |edge: Line| {
                    if edge.intersects(&leg) { 0.0 } else { Euclidean.distance(&edge, &leg) }
                };
                polygon
                    .rings()
                    .flat_map(LineString::lines)
                    .map(to_edge)
                    .fold(f64::INFINITY, f64::min)
            }
        }
    }

    /// Closed rings that forbid no less than the area does: a no-fly circle's lie outside it.
    pub fn safe_rings(&self) -> Vec<Vec<Point>> {
        match self.outline {
            Outline::Circle { centre, radius_m } if !self.stay_inside => {
                let stretch = 1.0 / (std::f64::consts::PI / CIRCLE_SIDES as f64).cos();
                vec![regular_polygon(centre, radius_m * stretch, CIRCLE_SIDES)]
            }
            _ => self.outline.rings(),
        }
    }

    pub fn label(&self) -> String {
        format!("{} {:?}", if self.stay_inside { "fence" } else { "no-fly zone" }, self.name)
    }
}

trait Rings {
    fn rings(&self) -> impl Iterator<Item = &LineString>;
}

impl Rings for Polygon {
    fn rings(&self) -> impl Iterator<Item = &LineString> {
        [self.exterior()].into_iter().chain(self.interiors())
    }
}
