//! The depot, the targets and the airspace, as the user gave them.

use serde::{Deserialize, Serialize};

use super::datum::Datum;
use super::shot::Shot;
use super::terrain::Terrain;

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

/// A place to film from, or a thing to film, in one visit.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Target {
    /// Unique in its site, and not empty.
    pub id: String,
    /// In the site's [`Coordinates`].
    pub position: [f64; 2],
    /// The aircraft's height above the take-off point, or with terrain above the ground at the target,
    /// unless `altitude_datum` says otherwise. The site's altitude if `None`.
    pub altitude_m: Option<f64>,
    /// How long to film. Required, except for photos.
    pub record_s: Option<f64>,
    /// The cost of the stay, where a benchmark fixes it. Otherwise it follows from `record_s`.
    pub service_m: Option<f64>,
    /// How it is filmed. The site's shot if `None`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shot: Option<Shot>,
    /// The height of the structure that stands there; 0 if none does. The site's structure height if `None`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub height_m: Option<f64>,
    /// That structure's width. 10 if `None`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub width_m: Option<f64>,
    /// How far from it an aimed camera is, over the ground. The site's standoff if `None`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub standoff_m: Option<f64>,
    /// The compass bearing from it to the camera. Chosen to suit the route if `None`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub bearing_deg: Option<f64>,
    /// From how many sides photos are taken. The site's number if `None`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sides: Option<u32>,
    /// What `altitude_m` and `subject_altitude_m` are above, whether or not the site has terrain.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub altitude_datum: Option<Datum>,
    /// The height of the point that an aimed camera looks at. If `None`, the middle of the structure,
    /// or the ground.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub subject_altitude_m: Option<f64>,
    /// Targets with the same line are joined by wires.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub line: Option<String>,
    /// Its place along its line. If `None`, the order of the targets holds.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sequence: Option<f64>,
    /// For a wind turbine: the height of its hub. `height_m` is then that of its highest blade tip.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub hub_height_m: Option<f64>,
    /// For a wind turbine, whose rotor may face any way.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rotor_diameter_m: Option<f64>,
    /// At how many heights a photo or orbit shot is taken. The site's number if `None`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub levels: Option<u32>,
    /// What it is worth, where there is not enough for every target. 1 if `None`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub priority: Option<f64>,
    /// For an orbit that is not the usual ring, such as an arc: how far clockwise from `bearing_deg` each
    /// corner after the first lies, in flying order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub corners_deg: Vec<f64>,
}

impl Target {
    /// A target at the site's altitude.
    pub fn new(id: impl Into<String>, position: [f64; 2], record_s: f64) -> Self {
        Self { id: id.into(), position, record_s: Some(record_s), ..Self::default() }
    }

    /// All that decides its pictures, with what it takes from its site. Where two are equal, a video of
    /// the one will do for the other.
    pub(crate) fn take_in(&self, site: &Site) -> Self {
        let shot = self.shot.or(site.shot).unwrap_or_default();
        let has_levels = matches!(shot, Shot::Orbit | Shot::Photo);
        Self {
            shot: Some(shot),
            standoff_m: self.standoff_m.or(site.standoff_m).filter(|_| shot != Shot::Hover),
            sides: self.sides.or(site.sides).filter(|_| shot == Shot::Photo),
            levels: self.levels.or(site.levels).filter(|_| has_levels),
            priority: None,
            line: None,
            sequence: None,
            ..self.clone()
        }
    }

    /// Whether it says anything of the height of what stands there.
    pub(crate) fn has_size(&self) -> bool {
        self.height_m.or(self.hub_height_m).or(self.rotor_diameter_m).is_some()
    }
}

/// An overhead line. Nothing flies through it or under it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Wire {
    /// For messages.
    pub name: String,
    /// Its supports in order, in the site's [`Coordinates`].
    pub positions: Vec<[f64; 2]>,
    /// Their height above the ground. If `None`, that of the structures that it joins.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub height_m: Option<f64>,
}

impl Wire {
    /// A line that is as high as the structures that it joins.
    pub fn new(name: impl Into<String>, positions: Vec<[f64; 2]>) -> Self {
        Self { name: name.into(), positions, height_m: None }
    }
}

/// A no-fly zone or a stay-inside fence.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Zone {
    /// For messages and pictures.
    pub name: String,
    /// True for a fence. The aircraft stays inside every fence.
    pub stay_inside: bool,
    /// In the site's [`Coordinates`].
    pub shape: Shape,
    /// Where it begins. At the ground if `None`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub floor: Option<Altitude>,
    /// Where it ends. It reaches to any height if `None`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ceiling: Option<Altitude>,
}

/// The height of a zone's floor or ceiling, in metres.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Altitude {
    /// Above the ground below.
    AboveGround(f64),
    /// Above mean sea level.
    AboveSea(f64),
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
        Self { name: name.into(), stay_inside: false, shape, floor: None, ceiling: None }
    }

    /// An area to stay inside.
    pub fn fence(name: impl Into<String>, shape: Shape) -> Self {
        Self { stay_inside: true, ..Self::no_fly(name, shape) }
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
    /// The transit height, and that of targets without their own: above the take-off point, or with terrain
    /// above the ground. 30 if `None`.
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
    /// The ground's elevation. Without it the ground is taken to be flat.
    #[serde(skip_serializing_if = "Terrain::is_empty")]
    pub terrain: Terrain,
    /// The least height over terrain between targets. 20 if `None`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub clearance_m: Option<f64>,
    /// The greatest height over the ground. If `None`, 120 with terrain, and no limit without.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_height_m: Option<f64>,
    /// The take-off point's height above the sea. If `None`, the lowest that the terrain has there.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub elevation_m: Option<f64>,
    /// For targets without their own. [`Shot::Hover`] if `None`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shot: Option<Shot>,
    /// Likewise. If `None`, 25, or as far as shows a structure whole.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub standoff_m: Option<f64>,
    /// Likewise. 4 if `None`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sides: Option<u32>,
    /// Likewise. 1 if `None`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub levels: Option<u32>,
    /// The height of the structure at each target that has none of its own.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub structure_height_m: Option<f64>,
    /// Overhead lines, beside those that the targets' `line` declares.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub wires: Vec<Wire>,
    /// The greatest level distance from the take-off point, for every flight and way home. No limit if `None`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_distance_m: Option<f64>,
    /// What stands there and is not filmed: it is only kept clear of. It may share a `line` with targets.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub surroundings: Vec<Target>,
    /// The most sorties. The targets that are worth least are deferred to keep it. No limit if `None`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_sorties: Option<u32>,
    /// Likewise the most time: from the first take-off to the last landing, or a job's whole time.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_time_min: Option<f64>,
}

impl Site {
    /// A site in metres east and north of any point.
    pub fn local(depot: [f64; 2], targets: Vec<Target>) -> Self {
        Self { depot: Some(depot), targets, ..Self::default() }
    }

    /// Whether targets may be deferred.
    pub(crate) fn has_budget(&self) -> bool {
        self.max_sorties.is_some() || self.max_time_min.is_some()
    }

    pub(crate) fn most_sorties(&self) -> usize {
        self.max_sorties.map_or(usize::MAX, |sorties| sorties as usize)
    }

    pub(crate) fn most_time_s(&self) -> f64 {
        self.max_time_min.map_or(f64::INFINITY, |minutes| 60.0 * minutes)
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
