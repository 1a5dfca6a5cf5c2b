//! Makes a zone's shape of a line.

use geo::algorithm::buffer::{BufferStyle, LineCap, LineJoin};
use geo::{Buffer, LineString};
use nalgebra::Vector2;

use crate::model::{Coordinates, Shape};

/// Half the width of the barrier that an open line becomes. The margin comes on top.
const BARRIER_M: f64 = 0.25;
/// A line with a radius is that wide to each side, up to this.
const WIDEST_M: f64 = 1e6;
const ARC_STEP_RAD: f64 = 0.3;
/// A line whose ends are this near is closed.
const CLOSED_WITHIN_M: f64 = 2.0;
/// A triangle of less than half this area has none.
const FLAT_M2: f64 = 1.0;
const METRES_PER_DEGREE: f64 = 111_200.0;

/// For both numbers of a position near this one.
fn metres_per_unit(position: [f64; 2], coordinates: Coordinates) -> [f64; 2] {
    match coordinates {
        Coordinates::Wgs84 => {
            [METRES_PER_DEGREE, METRES_PER_DEGREE * position[0].to_radians().cos().max(1e-3)]
        }
        Coordinates::Local => [1.0; 2],
    }
}

pub fn is_closed(line: &[[f64; 2]], coordinates: Coordinates) -> bool {
    let [first, _, _, .., last] = line else { return false };
    let scale = metres_per_unit(*first, coordinates);
    ((first[0] - last[0]) * scale[0]).hypot((first[1] - last[1]) * scale[1]) <= CLOSED_WITHIN_M
}

/// Whether all of a ring's corners lie on one line, as a cable's do.
pub fn is_flat(ring: &[[f64; 2]], coordinates: Coordinates) -> bool {
    let Some(&first) = ring.first() else { return false };
    let scale = metres_per_unit(first, coordinates);
    let offset_m =
        |at: [f64; 2]| Vector2::from([0, 1].map(|axis| (at[axis] - first[axis]) * scale[axis]));
    ring.windows(2).all(|edge| offset_m(edge[0]).perp(&offset_m(edge[1])).abs() < FLAT_M2)
        && ring.iter().any(|&at| at != first)
}

/// Empty if the line is no line.
pub fn barrier(line: &[[f64; 2]], radius_m: Option<f64>, coordinates: Coordinates) -> Vec<Shape> {
    let Some(&first) =
        line.first().filter(|_| line.iter().flatten().all(|figure| figure.abs() < 1e9))
    else {
        return Vec::new();
    };
    let scale = metres_per_unit(first, coordinates);
    let in_metres: LineString =
        line.iter().map(|at| [0, 1].map(|axis| (at[axis] - first[axis]) * scale[axis])).collect();
    let style = match radius_m.filter(|radius_m| (BARRIER_M..WIDEST_M).contains(radius_m)) {
        // Widened, so that the chords of a rounded corner stay outside its arc.
        Some(radius_m) => BufferStyle::new(radius_m / (ARC_STEP_RAD / 2.0).cos())
            .line_join(LineJoin::Round(ARC_STEP_RAD)),
        None => BufferStyle::new(BARRIER_M).line_join(LineJoin::Bevel),
    };
    let style = style.line_cap(LineCap::Square);
    let ring = |ring: &LineString| {
        ring.coords().map(|at| [first[0] + at.x / scale[0], first[1] + at.y / scale[1]]).collect()
    };
    let polygons = in_metres.buffer_with_style(style).into_iter();
    polygons
        .map(|polygon| {
            Shape::Polygon(
                [polygon.exterior()].into_iter().chain(polygon.interiors()).map(ring).collect(),
            )
        })
        .collect()
}
