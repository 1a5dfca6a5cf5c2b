//! A plane of metres east and north around a point on the WGS 84 ellipsoid.

use geographiclib_rs::{DirectGeodesic, Geodesic, InverseGeodesic};

use super::Point;

/// An azimuthal equidistant projection. Distances from the origin are exact; others are at most
/// (r / 6371 km)² / 6 too long at a distance r, and never too short. It has no seam at the
/// antimeridian or the poles.
#[derive(Clone, Copy, Debug)]
pub struct LocalFrame {
    /// Latitude and longitude, in degrees.
    pub origin: [f64; 2],
}

impl LocalFrame {
    pub fn to_local(self, [latitude, longitude]: [f64; 2]) -> Point {
        let (distance_m, azimuth_deg, _, _): (f64, f64, f64, f64) =
            Geodesic::wgs84().inverse(self.origin[0], self.origin[1], latitude, longitude);
        let (east, north) = azimuth_deg.to_radians().sin_cos();
        // Adding 0 turns -0 into 0.
        Point::new(distance_m * east + 0.0, distance_m * north + 0.0)
    }

    /// Latitude and longitude, to 9 decimals: a tenth of a millimetre.
    pub fn to_geographic(self, point: Point) -> [f64; 2] {
        let azimuth_deg = point.x.atan2(point.y).to_degrees();
        let (latitude, longitude): (f64, f64) = Geodesic::wgs84().direct(
            self.origin[0],
            self.origin[1],
            azimuth_deg,
            point.coords.norm(),
        );
        [latitude, longitude].map(|degrees| (degrees * 1e9).round() / 1e9 + 0.0)
    }
}
