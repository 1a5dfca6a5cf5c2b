//! All that limits the height of a flight: the ground, structures, wires, and zones with a floor or a ceiling.
//!
//! Heights here are above the take-off point, unless their name says otherwise.

use std::sync::Arc;

use nalgebra::Point3;

use super::area::{Area, Point};
use super::surface::Surface;

/// Flat, and level with the take-off point, unless there is a surface.
#[derive(Clone, Debug, Default)]
pub struct Ground {
    pub surface: Option<Arc<Surface>>,
    /// The take-off point's height above the sea, if that is known.
    pub takeoff_elevation_m: Option<f64>,
}

impl Ground {
    /// `None` where it is unknown.
    pub fn height_m(&self, point: Point) -> Option<f64> {
        let Some(surface) = &self.surface else { return Some(0.0) };
        Some(surface.elevation_m(point)? - self.takeoff_elevation_m?)
    }

    /// The lowest and the highest ground within `half_m` of a point, east to west and north to south.
    pub fn range_m(&self, point: Point, half_m: f64) -> Option<[f64; 2]> {
        let Some(surface) = &self.surface else { return Some([0.0; 2]) };
        let takeoff_m = self.takeoff_elevation_m?;
        Some(surface.range_m(point, half_m)?.map(|elevation_m| elevation_m - takeoff_m))
    }

    /// How high a point is over the ground below it. Unknown ground counts as level with the take-off point.
    pub fn height_over_m(&self, point: Point3<f64>) -> f64 {
        point.z - self.height_m(point.xy()).unwrap_or(0.0)
    }

    /// A point, for people.
    pub fn describe(&self, point: Point) -> String {
        match &self.surface {
            Some(surface) => {
                let [latitude, longitude] = surface.frame.to_geographic(point);
                format!("latitude {latitude:.5}, longitude {longitude:.5}")
            }
            None => format!("{:.0} m east, {:.0} m north", point.x, point.y),
        }
    }
}

/// A thing that stands at a target, taken as an upright cylinder.
#[derive(Clone, Debug)]
pub struct Structure {
    pub name: String,
    pub centre: Point,
    pub radius_m: f64,
    pub base_m: f64,
    pub top_m: f64,
    /// For a wind turbine. The cylinder then holds all that the rotor can sweep, whichever way it faces.
    pub rotor: Option<Rotor>,
}

#[derive(Clone, Copy, Debug)]
pub struct Rotor {
    pub hub_m: f64,
    pub radius_m: f64,
    pub tower_radius_m: f64,
}

impl Structure {
    /// The radius and the top of what cannot be seen through.
    pub fn solid_m(&self) -> (f64, f64) {
        match self.rotor {
            Some(rotor) => (rotor.tower_radius_m, rotor.hub_m),
            None => (self.radius_m, self.top_m),
        }
    }
}

/// The wires between two supports, taken as a wall from the ground up to the line between their tops.
#[derive(Clone, Debug)]
pub struct WireSpan {
    /// For messages, as in `the wires between "A" and "B"`.
    pub label: String,
    pub tops: [Point3<f64>; 2],
    /// Wires hang from cross-arms, this far to each side.
    pub half_width_m: f64,
}

/// The subject of an aimed shot whose height is unknown. No height is sure to clear it, so legs go round it
/// where they can.
#[derive(Clone, Debug)]
pub struct BareSubject {
    pub name: String,
    pub centre: Point,
    /// With the margin.
    pub radius_m: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Level {
    pub height_m: f64,
    /// The height is above the ground below, and not above the take-off point.
    pub follows_ground: bool,
}

impl Level {
    pub fn over_ground_at(self, ground_m: f64) -> f64 {
        self.height_m + if self.follows_ground { ground_m } else { 0.0 }
    }
}

/// A zone that is passed above or below, or the ceiling of a fence.
#[derive(Clone, Debug)]
pub struct Layer {
    pub area: Area,
    /// Its ceiling if it is overflown, and otherwise its floor.
    pub level: Level,
    pub is_overflown: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Landscape {
    pub ground: Ground,
    /// The least height over terrain between places. Without terrain it does not apply.
    pub clearance_m: f64,
    /// The greatest height over the ground. Infinite if there is none.
    pub max_height_m: f64,
    pub structures: Vec<Structure>,
    pub wires: Vec<WireSpan>,
    pub bare_subjects: Vec<BareSubject>,
    pub layers: Vec<Layer>,
}

impl Landscape {
    pub fn has_terrain(&self) -> bool {
        self.ground.surface.is_some()
    }

    /// Whether nothing in it can be in the way.
    pub fn is_plain(&self) -> bool {
        self.is_bare() && self.max_height_m.is_infinite()
    }

    /// Whether it is flat, with nothing on it or over it.
    pub fn is_bare(&self) -> bool {
        !self.has_terrain()
            && self.structures.is_empty()
            && self.wires.is_empty()
            && self.layers.is_empty()
    }
}
