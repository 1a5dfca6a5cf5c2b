//! The area that an aircraft can fly in at all. Zones beyond it are dropped, and large ones are clipped to it.

use super::aircraft::Aircraft;
use super::edges::HIGHEST_LATITUDE_DEG;
use super::site::{Coordinates, Shape, Site, Zone};

/// Beyond half the range: for a sortie that starts in the air, and for a Return.
pub const SPARE_M: f64 = 1000.0;
/// A degree is nowhere shorter than this, along a meridian.
const METRES_PER_DEGREE: f64 = 110_500.0;
/// Holes are clipped to a smaller box than their outer ring, so that they stay within it.
const OUTER_BOX: f64 = 1.2;
const HOLE_BOX: f64 = 1.1;

type Position = [f64; 2];

/// A box round the depot, in the site's own coordinates.
pub struct Reach {
    depot: Position,
    half: [f64; 2],
    metres_per_unit: [f64; 2],
    is_in_degrees: bool,
}

impl Reach {
    /// `None` if there is no telling how far it gets.
    pub fn new(site: &Site, aircraft: &Aircraft) -> Option<Self> {
        Self::within(
            site,
            site.max_distance_m.unwrap_or(f64::INFINITY).min(aircraft.endurance_m / 2.0),
        )
    }

    /// For a crew that may launch from anywhere near the targets.
    pub fn of_job(site: &Site, aircraft: &Aircraft) -> Option<Self> {
        let first = site.targets.first()?.position;
        let flight_m = site.max_distance_m.unwrap_or(f64::INFINITY).min(aircraft.endurance_m / 2.0);
        let mut spread_m = 0.0_f64;
        for target in &site.targets {
            spread_m = spread_m.max(site.coordinates.distance_m(first, target.position));
        }
        Self::around(site, first, spread_m + 2.0 * flight_m)
    }

    /// Its corners. In degrees, the longitudes may lie beyond 180.
    pub fn bounds(&self) -> [Position; 2] {
        [-1.0, 1.0].map(|side| [0, 1].map(|axis| self.depot[axis] + side * self.half[axis]))
    }

    /// For a flight that goes no farther from the depot than this.
    pub fn within(site: &Site, farthest_m: f64) -> Option<Self> {
        Self::around(site, site.depot?, farthest_m)
    }

    /// The same from another pad.
    pub fn around(site: &Site, depot: Position, farthest_m: f64) -> Option<Self> {
        let is_in_degrees = site.coordinates == Coordinates::Wgs84;
        let reach_m = farthest_m + site.margin_m.unwrap_or(0.0) + SPARE_M;
        let farthest_deg = depot[0].abs() + reach_m / METRES_PER_DEGREE;
        let metres_per_unit = match is_in_degrees {
            true => [METRES_PER_DEGREE, METRES_PER_DEGREE * farthest_deg.to_radians().cos()],
            false => [1.0; 2],
        };
        let half = metres_per_unit.map(|metres| reach_m / metres);
        let is_usable = half.iter().all(|figure| figure.is_finite())
            && (!is_in_degrees || (farthest_deg < HIGHEST_LATITUDE_DEG && half[1] < 45.0));
        is_usable.then_some(Self { depot, half, metres_per_unit, is_in_degrees })
    }

    /// The same place, with its longitude within half a turn of this one.
    fn beside(&self, [first, second]: Position, longitude: f64) -> Position {
        [
            first,
            if self.is_in_degrees {
                second + 360.0 * ((longitude - second) / 360.0).round()
            } else {
                second
            },
        ]
    }

    fn is_within(&self, position: Position, beyond_m: f64) -> bool {
        let position = self.beside(position, self.depot[1]);
        (0..2).all(|axis| {
            (position[axis] - self.depot[axis]).abs()
                <= self.half[axis] + beyond_m / self.metres_per_unit[axis]
        })
    }

    /// A position that makes no sense, or would be in reach with its numbers swapped, is kept for its error.
    fn is_suspect(&self, [first, second]: Position) -> bool {
        let is_degrees = first.abs() <= 90.0 && second.abs() <= 360.0;
        !(first + second).is_finite()
            || (self.is_in_degrees && (!is_degrees || self.is_within([second, first], 0.0)))
    }

    pub fn holds(&self, position: Position) -> bool {
        self.is_within(position, 0.0) || self.is_suspect(position)
    }

    /// What of a zone is in reach. A fence is never dropped.
    pub fn trimmed(&self, zone: &Zone) -> Option<Zone> {
        let rings = match &zone.shape {
            &Shape::Circle(centre, radius_m) => {
                let is_kept = zone.stay_inside
                    || self.is_suspect(centre)
                    || radius_m.is_nan()
                    || self.is_within(centre, radius_m.abs());
                return is_kept.then(|| zone.clone());
            }
            Shape::Polygon(rings) => rings,
        };
        let (corners, count) =
            (|| rings.iter().flatten(), rings.iter().map(Vec::len).sum::<usize>());
        if count < 3
            || corners().any(|&corner| self.is_suspect(corner))
            || corners().all(|&corner| self.is_within(corner, 0.0))
        {
            return Some(zone.clone());
        }
        let clipped = rings
            .iter()
            .enumerate()
            .map(|(index, ring)| self.clipped(ring, if index == 0 { OUTER_BOX } else { HOLE_BOX }));
        let mut clipped: Vec<Vec<Position>> = clipped.collect();
        if clipped[0].is_empty() {
            // A ring outside the first is a fault, which must still be found if it is near.
            let is_kept = zone.stay_inside || clipped.iter().any(|ring| !ring.is_empty());
            return is_kept.then(|| zone.clone());
        }
        clipped.retain(|ring| !ring.is_empty());
        Some(Zone { name: zone.name.clone(), shape: Shape::Polygon(clipped), ..*zone })
    }

    /// By Sutherland and Hodgman's method, to the box made `scale` times as large. Empty if no area is left.
    fn clipped(&self, ring: &[Position], scale: f64) -> Vec<Position> {
        let mut longitude = self.depot[1];
        let unbroken = |&corner: &Position| {
            let corner = self.beside(corner, longitude);
            longitude = corner[1];
            corner
        };
        let mut ring: Vec<Position> = ring.iter().map(unbroken).collect();
        for (axis, side) in [(0, -1.0), (0, 1.0), (1, -1.0), (1, 1.0)] {
            let beyond =
                |at: &Position| side * (at[axis] - self.depot[axis]) - scale * self.half[axis];
            let mut kept = Vec::new();
            for (from, to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
                let share = beyond(from) / (beyond(from) - beyond(to));
                kept.extend((beyond(from) <= 0.0).then_some(*from));
                kept.extend(
                    (share > 0.0 && share < 1.0)
                        .then(|| [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * share)),
                );
            }
            ring = kept;
        }
        let offset_m =
            |at: &Position, axis: usize| (at[axis] - ring[0][axis]) * self.metres_per_unit[axis];
        let area_m2 = ring.windows(2).map(|edge| {
            (offset_m(&edge[0], 0) * offset_m(&edge[1], 1)
                - offset_m(&edge[0], 1) * offset_m(&edge[1], 0))
            .abs()
        });
        let is_near = ring.iter().any(|&corner| self.is_within(corner, 0.0));
        if is_near || area_m2.sum::<f64>() > 1e4 { ring } else { Vec::new() }
    }
}
