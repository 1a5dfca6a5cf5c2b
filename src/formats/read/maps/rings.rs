//! Sorts Esri's rings into polygons. Outer rings run clockwise, and holes the other way.

use geo::{Intersects, LineString, Polygon, Winding};

use crate::formats::read::features::Geometry;

/// A hole is looked for only in this many of the outer rings before it, so that the time stays linear.
const OUTER_RINGS_TRIED: usize = 8;

/// A hole that lies in no outer ring is an area of its own, so that it is not lost.
pub fn polygons(rings: Vec<Vec<[f64; 2]>>) -> Vec<Geometry> {
    let mut polygons: Vec<(Polygon, Vec<Vec<[f64; 2]>>)> = Vec::new();
    for ring in rings {
        let line = LineString::from(ring.clone());
        let holds = |(outer, _): &&mut (Polygon, _)| {
            line.0.iter().take(3).all(|corner| outer.intersects(corner))
        };
        match polygons
            .iter_mut()
            .rev()
            .take(if line.is_ccw() { OUTER_RINGS_TRIED } else { 0 })
            .find(holds)
        {
            Some((_, rings)) => rings.push(ring),
            None => polygons.push((Polygon::new(line, Vec::new()), vec![ring])),
        }
    }
    polygons.into_iter().map(|(_, rings)| Geometry::Polygon(rings)).collect()
}
