//! One plane for a whole job. It is good for finding and choosing; each pad's plan has its own.

use crate::error::{ErrorKind, Result};
use crate::limits;
use crate::model::{Coordinates, Range, Site, checked_degrees};
use crate::world::{LocalFrame, Point};

#[derive(Clone, Copy, Debug)]
pub struct Plane {
    pub coordinates: Coordinates,
    /// `None` if the job has no place on Earth.
    pub frame: Option<LocalFrame>,
}

impl Plane {
    pub fn of(site: &Site) -> Result<Self> {
        let origin = match site.coordinates {
            Coordinates::Local => site.origin,
            // A faulty position is reported with its target's name later.
            Coordinates::Wgs84 => {
                let mut positions: Vec<[f64; 2]> =
                    site.targets.iter().map(|target| target.position).collect();
                positions.retain(|&position| checked_degrees(position).is_ok());
                positions.sort_by(|a, b| a[0].total_cmp(&b[0]));
                Some(positions.get(positions.len() / 2).copied().unwrap_or_default())
            }
        };
        let origin = origin.map(checked_degrees).transpose().map_err(|error| error.at("origin"))?;
        Ok(Self {
            coordinates: site.coordinates,
            frame: origin.map(|origin| LocalFrame { origin }),
        })
    }

    /// `None` unless positions are in degrees.
    fn projection(&self) -> Option<LocalFrame> {
        self.frame.filter(|_| self.coordinates == Coordinates::Wgs84)
    }

    pub fn point(&self, position: [f64; 2]) -> Point {
        self.projection().map_or(position.into(), |frame| frame.to_local(position))
    }

    /// A point of the plan from a pad. The job's frame and the plan's are one if they are in metres.
    pub fn point_from(&self, pad: [f64; 2], point: Point) -> Point {
        match self.projection() {
            Some(frame) => frame.to_local(LocalFrame { origin: pad }.to_geographic(point)),
            None => point,
        }
    }

    pub fn checked_point(&self, position: [f64; 2]) -> Result<Point> {
        if self.coordinates == Coordinates::Wgs84 {
            checked_degrees(position)?;
        } else {
            let anywhere = Range(-limits::COORDINATE_M, limits::COORDINATE_M);
            anywhere.check(ErrorKind::InvalidSite, "x", position[0])?;
            anywhere.check(ErrorKind::InvalidSite, "y", position[1])?;
        }
        Ok(self.point(position))
    }

    /// In the site's coordinates.
    pub fn position(&self, point: Point) -> [f64; 2] {
        self.projection().map_or(point.into(), |frame| frame.to_geographic(point))
    }

    /// The latitude and longitude of a position in the site's coordinates.
    pub fn degrees(&self, position: [f64; 2]) -> Option<[f64; 2]> {
        match self.coordinates {
            Coordinates::Wgs84 => Some(position),
            Coordinates::Local => Some(self.frame?.to_geographic(position.into())),
        }
    }
}
