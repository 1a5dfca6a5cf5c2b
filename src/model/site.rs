//! The depot, the targets and the airspace, as the user gave them.

use serde::{Deserialize, Serialize};

/// What the two numbers of a position mean.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Coordinates {
    /// Metres east, then north.
    #[default]
    Local,
    /// Latitude, then longitude, in degrees.
    Wgs84,
}

/// A place to film from, in one visit.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Target {
    /// Unique in its site, and not empty.
    pub id: String,
    /// In the site's [`Coordinates`].
    pub position: [f64; 2],
    /// Height above the take-off point. The site's altitude if `None`.
    pub altitude_m: Option<f64>,
    /// How long to film. Required.
    pub record_s: Option<f64>,
    /// The cost of the stay, where a benchmark fixes it. Otherwise it follows from `record_s`.
    pub service_m: Option<f64>,
}

impl Target {
    /// A target at the site's altitude.
    pub fn new(id: impl Into<String>, position: [f64; 2], record_s: f64) -> Self {
        Self { id: id.into(), position, record_s: Some(record_s), ..Self::default() }
    }
}

/// A no-fly zone or a stay-inside fence. It reaches from the ground to any height.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Zone {
    /// For messages and pictures.
    pub name: String,
    /// True for a fence. The aircraft stays inside every fence.
    pub stay_inside: bool,
    /// In the site's [`Coordinates`].
    pub shape: Shape,
}

/// The outline of a [`Zone`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Shape {
    /// The outer ring, then any holes; in either direction, closed or not.
    Polygon(Vec<Vec<[f64; 2]>>),
    /// The centre, and the radius in metres.
    Circle([f64; 2], f64),
}

impl Zone {
    /// An area to keep out of.
    pub fn no_fly(name: impl Into<String>, shape: Shape) -> Self {
        Self { name: name.into(), stay_inside: false, shape }
    }

    /// An area to stay inside.
    pub fn fence(name: impl Into<String>, shape: Shape) -> Self {
        Self { stay_inside: true, ..Self::no_fly(name, shape) }
    }
}

impl Shape {
    pub(crate) fn positions_mut(&mut self) -> Vec<&mut [f64; 2]> {
        match self {
            Self::Polygon(rings) => rings.iter_mut().flatten().collect(),
            Self::Circle(centre, _) => vec![centre],
        }
    }
}

/// Where to fly and what to film.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Site {
    /// Of every position in the site.
    pub coordinates: Coordinates,
    /// For a local site: the latitude and longitude of its point 0, 0. Ground stations' files need it.
    pub origin: Option<[f64; 2]>,
    /// Where every sortie starts and ends. Required.
    pub depot: Option<[f64; 2]>,
    /// In any order.
    pub targets: Vec<Target>,
    /// Height above the take-off point for leaving, for returning, and for targets without their own. 30 if `None`.
    pub altitude_m: Option<f64>,
    /// No-fly zones and fences.
    pub zones: Vec<Zone>,
    /// The distance to keep from their edges. 10 if `None`.
    pub margin_m: Option<f64>,
    /// The wind's speed, the same everywhere.
    pub wind_mps: f64,
    /// The compass bearing that the wind comes from.
    pub wind_from_deg: f64,
    /// Rounds each leg to a whole number, as some benchmarks do.
    pub round_legs: bool,
}

impl Site {
    /// A site in metres east and north of any point.
    pub fn local(depot: [f64; 2], targets: Vec<Target>) -> Self {
        Self { depot: Some(depot), targets, ..Self::default() }
    }

    /// Whether positions mean the same in both, and sorties start from the same place.
    #[doc(hidden)]
    pub fn has_depot_of(&self, other: &Self) -> bool {
        (self.coordinates, self.origin, self.depot)
            == (other.coordinates, other.origin, other.depot)
    }

    /// A site in latitudes and longitudes.
    pub fn geographic(depot: [f64; 2], targets: Vec<Target>) -> Self {
        Self { coordinates: Coordinates::Wgs84, ..Self::local(depot, targets) }
    }
}
