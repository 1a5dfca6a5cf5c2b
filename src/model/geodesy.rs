//! Distances and bearings between latitudes and longitudes, for readers that have no site yet.

use nalgebra::Vector2;

use crate::world::LocalFrame;

/// Metres, and the compass bearing at the start in degrees.
pub fn distance_and_bearing(from: [f64; 2], to: [f64; 2]) -> (f64, f64) {
    let offset = LocalFrame { origin: from }.to_local(to);
    (offset.coords.norm(), offset.x.atan2(offset.y).to_degrees())
}

pub fn moved(from: [f64; 2], distance_m: f64, bearing_deg: f64) -> [f64; 2] {
    let (east, north) = bearing_deg.to_radians().sin_cos();
    LocalFrame { origin: from }.to_geographic((Vector2::new(east, north) * distance_m).into())
}
