//! Validates positions and puts them in the local plane.

use super::edges::{HIGHEST_LATITUDE_DEG, Redrawer};
use super::{Coordinates, Range, Shape, Site, Zone};
use crate::error::{Error, ErrorKind, Remedy, Result, quoted};
use crate::limits;
use crate::world::{Area, LocalFrame, Outline, Point};

/// Beyond this from the depot, a position that would be far nearer with its numbers swapped is taken to be swapped.
const SUSPICIOUS_M: f64 = 50_000.0;

/// Metres this far from their origin are a national grid's, and no site's own.
const GRID_M: f64 = 200_000.0;
/// A hole may stick out of its outer ring by this much, from rounding.
const HOLE_TOLERANCE_M: f64 = 0.25;

pub struct Locator {
    coordinates: Coordinates,
    /// For a geographic site, its origin is the depot.
    pub frame: Option<LocalFrame>,
    pub depot: Point,
}

pub fn invalid(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::InvalidSite, message)
}

impl Locator {
    pub fn new(site: &Site) -> Result<Self> {
        let depot = site
            .depot
            .ok_or_else(|| invalid("there is no depot").with_remedy(Remedy::GiveDepot))?;
        let (origin, depot) = match (site.coordinates, site.origin) {
            (Coordinates::Wgs84, Some(_)) => {
                return Err(invalid(
                    "an origin is for local coordinates, and these are latitudes and longitudes",
                ));
            }
            (Coordinates::Wgs84, None) => {
                (Some(degrees(depot).map_err(|error| error.at("depot"))?), Point::origin())
            }
            (Coordinates::Local, origin) => (
                origin.map(degrees).transpose().map_err(|error| error.at("origin"))?,
                metres(depot).map_err(|error| error.at("depot"))?,
            ),
        };
        Ok(Self {
            coordinates: site.coordinates,
            frame: origin.map(|origin| LocalFrame { origin }),
            depot,
        })
    }

    /// Refuses projected coordinates that were taken for a site's own metres.
    pub fn check_plausible(&self, mut targets: impl Iterator<Item = Point>) -> Result<()> {
        let is_projected =
            |point: Point| point.coords.norm() > GRID_M && point.coords.amin() > 1000.0;
        let is_in_degrees = self.depot.x.abs() <= 90.0
            && self.depot.y.abs() <= 180.0
            && self.depot.iter().any(|figure| figure.fract() != 0.0);
        let cause = match self.coordinates {
            Coordinates::Local if self.frame.is_some() && is_projected(self.depot) => format!(
                "the depot is {:.0} km from the origin, so x and y look like projected coordinates, which an origin cannot place",
                self.depot.coords.norm() / 1000.0
            ),
            Coordinates::Local if is_in_degrees && targets.next().is_some_and(is_projected) && targets.all(is_projected) => {
                "the targets look like projected coordinates, such as UTM, and the depot like degrees".into()
            }
            _ => return Ok(()),
        };
        Err(invalid(cause).with_remedy(Remedy::GiveCrs))
    }

    pub fn point(&self, position: [f64; 2]) -> Result<Point> {
        let Some(frame) = self.frame.filter(|_| self.coordinates == Coordinates::Wgs84) else {
            return metres(position);
        };
        let point = frame.to_local(degrees(position)?);
        let distance_m = point.coords.norm();
        let swapped = |[a, b]: [f64; 2]| [b, a];
        if distance_m > SUSPICIOUS_M
            && frame.to_local(swapped(position)).coords.norm() < SUSPICIOUS_M.min(distance_m / 10.0)
        {
            let ([latitude, longitude], km) = (position, distance_m / 1000.0);
            return Err(invalid(format!(
                "latitude {latitude}, longitude {longitude} is {km:.0} km from the depot or the other places; latitude and longitude look swapped, here or in the depot"
            )));
        }
        Ok(point)
    }

    pub fn areas(&self, zones: &[Zone]) -> Result<Vec<Area>> {
        let corners = |zone: &Zone| {
            if let Shape::Polygon(rings) = &zone.shape {
                rings.iter().map(Vec::len).sum()
            } else {
                0
            }
        };
        for (count, limit, what) in [
            (zones.len(), limits::ZONES, "zones"),
            (zones.iter().map(corners).sum(), limits::ZONE_VERTICES, "zone vertices"),
        ] {
            if count > limit {
                return Err(invalid(format!(
                    "{count} {what} within reach are more than the limit of {limit}"
                )));
            }
        }
        let area = |(zone, number): (&Zone, usize)| {
            let name: String =
                zone.name.chars().filter(|&c| is_printable(c)).take(limits::ID_BYTES).collect();
            let name = if name.trim().is_empty() { number.to_string() } else { name };
            let outline = self
                .outline(&zone.shape)
                .map_err(|error| error.at(format_args!("zone {}", quoted(&name))))?;
            Ok(Area { name, stay_inside: zone.stay_inside, outline })
        };
        zones.iter().zip(1..).map(area).collect()
    }

    fn has_edges_in_degrees(&self, ring: &[[f64; 2]]) -> bool {
        self.coordinates == Coordinates::Wgs84
            && ring.iter().all(|[latitude, _]| latitude.abs() < HIGHEST_LATITUDE_DEG)
    }

    fn outline(&self, shape: &Shape) -> Result<Outline> {
        let ring = |positions: &Vec<[f64; 2]>| {
            let mut ring = positions
                .iter()
                .map(|&position| self.point(position))
                .collect::<Result<Vec<Point>>>()?;
            if let Some(frame) = self.frame.filter(|_| self.has_edges_in_degrees(positions)) {
                let place = |[from, to]: [[f64; 2]; 2], share| {
                    Ok(frame.to_local(Coordinates::Wgs84.between(from, to, share)).into())
                };
                let followed =
                    Redrawer { place: &place, into: Coordinates::Local }.ring(positions)?;
                ring = followed.into_iter().map(Point::from).collect();
            }
            ring.dedup();
            let spans_area =
                |pair: &[Point]| (pair[0] - ring[0]).perp(&(pair[1] - ring[0])).abs() > 1e-2;
            if ring.windows(2).any(spans_area) {
                Ok(ring)
            } else {
                Err(invalid("a ring needs three corners that are not in line"))
            }
        };
        match shape {
            Shape::Circle(centre, radius_m) => Ok(Outline::Circle {
                centre: self.point(*centre)?,
                radius_m: Range(0.1, 1e6).check(ErrorKind::InvalidSite, "radius_m", *radius_m)?,
            }),
            Shape::Polygon(rings) if rings.is_empty() => {
                Err(invalid("it has neither a ring nor a radius"))
            }
            Shape::Polygon(rings) => {
                let rings: Vec<Vec<Point>> = rings.iter().map(ring).collect::<Result<_>>()?;
                let outer = Area {
                    name: String::new(),
                    stay_inside: false,
                    outline: Outline::polygon(rings[..1].to_vec()),
                };
                let sticks_out = |hole: &Vec<Point>| {
                    hole.iter().any(|&at| outer.clearance_m(at, at) > HOLE_TOLERANCE_M)
                };
                match rings[1..].iter().position(sticks_out) {
                    Some(index) => {
                        Err(invalid(format!("hole {} reaches outside the outer ring", index + 1)))
                    }
                    None => Ok(Outline::polygon(rings)),
                }
            }
        }
    }
}

/// XML cannot hold the others.
pub fn is_printable(c: char) -> bool {
    !c.is_control() && !matches!(c, '\u{FFFE}' | '\u{FFFF}')
}

fn metres([x, y]: [f64; 2]) -> Result<Point> {
    let check = |name, value| {
        Range(-limits::COORDINATE_M, limits::COORDINATE_M).check(
            ErrorKind::InvalidSite,
            name,
            value,
        )
    };
    Ok(Point::new(check("x", x)?, check("y", y)?))
}

pub fn degrees([latitude, longitude]: [f64; 2]) -> Result<[f64; 2]> {
    if (90.0..=180.0).contains(&latitude.abs()) && latitude.abs() != 90.0 && longitude.abs() <= 90.0
    {
        return Err(invalid(format!(
            "latitude {latitude} is past the pole; latitude and longitude look swapped"
        )));
    }
    // Some tools write longitudes past 180 across the antimeridian.
    Ok([
        Range(-90.0, 90.0).check(ErrorKind::InvalidSite, "latitude", latitude)?,
        Range(-360.0, 360.0).check(ErrorKind::InvalidSite, "longitude", longitude)?,
    ])
}
