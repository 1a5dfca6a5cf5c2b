//! The ground and the zones in one square of a job, and whether a pad may be there.

use std::fmt;

use nalgebra::{Matrix2, Point3, Vector2};

use crate::error::Result;
use crate::job::scenario::JobScenario;
use crate::model::{Altitude, Locator, Reach, Site, Zone};
use crate::solver::sites::PlaceIndex;
use crate::world::{Area, Ground, Horizon, KeepOut, Point, Structures};

/// A pad needs this much room beyond the margin, since an aircraft does not land on a point.
const PAD_RADIUS_M: f64 = 3.0;
/// No pad is this near a place that the crew could not park at.
const AVOIDED_M: f64 = 100.0;
/// The slope is measured over half a cell of the terrain, within these lengths.
const SLOPE_BASE_M: [f64; 2] = [3.0, 15.0];
/// Whether the ground hides a target is asked up to this distance, and of so many for each pad.
pub const SIGHT_RANGE_M: f64 = 1000.0;
const MOST_LOOKED_AT: usize = 100;

/// Why a place is no pad.
#[derive(Clone, Debug, PartialEq)]
pub enum Unfit {
    Avoided,
    /// With what it is too near.
    Crowded(String),
    UnknownGround,
    /// With its slope in degrees.
    Steep(f64),
    /// Its exact plan found this.
    Refused(String),
}

impl fmt::Display for Unfit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Avoided => f.write_str("it is to be avoided"),
            Self::Crowded(what) => write!(f, "it is not clear of {what}"),
            Self::UnknownGround => f.write_str("the terrain has no height there"),
            Self::Steep(slope_deg) => write!(f, "its ground slopes by {slope_deg:.0}°"),
            Self::Refused(cause) => f.write_str(cause),
        }
    }
}

/// The steepest from a point to any side. `None` if the ground there is unknown.
pub fn slope_deg(ground: &Ground, point: Point) -> Option<f64> {
    let Some(surface) = &ground.surface else { return Some(0.0) };
    let base_m = (surface.cell_m() / 2.0).clamp(SLOPE_BASE_M[0], SLOPE_BASE_M[1]);
    let (here_m, mut rise_m) = (ground.height_m(point)?, Vector2::<f64>::zeros());
    for (axis, side) in [(0, -1.0), (0, 1.0), (1, -1.0), (1, 1.0)] {
        let there_m = ground.height_m(point + Vector2::ith(axis, side * base_m))?;
        rise_m[axis] = rise_m[axis].max((there_m - here_m).abs());
    }
    Some((rise_m.norm() / base_m).atan().to_degrees())
}

/// What holds all over a job, in its plane.
pub struct Surveyed<'a> {
    pub job: &'a JobScenario,
    pub targets: PlaceIndex,
    /// With the room that a pad needs.
    pub structures: Structures,
    avoided: PlaceIndex,
}

impl<'a> Surveyed<'a> {
    pub fn new(job: &'a JobScenario) -> Result<Self> {
        let (landscape, margin_m) = (&job.overview.landscape, job.overview.margin_m);
        let avoided = job.crew.avoided.iter().map(|&position| job.plane.checked_point(position));
        let avoided =
            avoided.collect::<Result<Vec<Point>>>().map_err(|error| error.at("a site to avoid"))?;
        let places = job.overview.visits.iter().map(|visit| visit.position.xy().into());
        Ok(Self {
            job,
            targets: PlaceIndex::new(places.enumerate()),
            structures: Structures::new(
                KeepOut::all_of(landscape, margin_m, margin_m + PAD_RADIUS_M),
                0.0,
            ),
            avoided: PlaceIndex::new(avoided.into_iter().map(Into::into).enumerate()),
        })
    }
}

pub struct Region<'a> {
    pub whole: &'a Surveyed<'a>,
    /// Takes a point of the job's plane to the region's own: a point in both, and the map of offsets from it.
    centres: [Point; 2],
    turn: Matrix2<f64>,
    /// Its heights are above the sea.
    ground: Ground,
    /// The zones that reach down to the ground, and the fences.
    areas: Vec<Area>,
}

fn reaches_ground(zone: &Zone) -> bool {
    let is_raised = !matches!(
        zone.floor,
        None | Some(Altitude::AboveGround(..=0.0) | Altitude::AboveSea(..=0.0))
    );
    zone.stay_inside || !is_raised
}

impl<'a> Region<'a> {
    /// It reaches `half_m` each way from a point of the job's plane.
    pub fn new(whole: &'a Surveyed<'a>, centre: Point, half_m: f64) -> Result<Self> {
        /// The offsets that the map between the planes is measured with.
        const PROBE_M: f64 = 1000.0;
        let (job, position) = (whole.job, whole.job.plane.position(centre));
        let own = Site {
            coordinates: job.site.coordinates,
            origin: job.site.origin,
            depot: Some(position),
            margin_m: job.site.margin_m,
            ..Site::default()
        };
        let locator = Locator::new(&own)?;
        let mut turn = Matrix2::identity();
        for axis in 0..2 {
            let probe = locator.point(job.plane.position(centre + Vector2::ith(axis, PROBE_M)))?;
            turn.set_column(axis, &((probe - locator.depot) / PROBE_M));
        }
        let mut ground = Ground { surface: None, takeoff_elevation_m: Some(0.0) };
        if let Some((terrain, frame)) = job.terrain.as_ref().zip(locator.frame) {
            let half = Vector2::repeat(half_m);
            ground.surface = terrain.within(frame, [locator.depot - half, locator.depot + half])?;
        }
        let (reach, mut areas) = (Reach::within(&own, half_m), Vec::new());
        for index in job.vicinity.zones_near(&job.site, position, half_m) {
            let zone = &job.site.zones[index];
            let near =
                reach.as_ref().map_or_else(|| Some(zone.clone()), |reach| reach.trimmed(zone));
            // A faulty zone is reported by the plan that comes near it.
            areas.extend(locator.areas(near.filter(reaches_ground).as_slice()).unwrap_or_default());
        }
        Ok(Self { whole, centres: [centre, locator.depot], turn, ground, areas })
    }

    fn own(&self, point: Point) -> Point {
        self.centres[1] + self.turn * (point - self.centres[0])
    }

    /// 0 without terrain.
    pub fn elevation_m(&self, point: Point) -> Option<f64> {
        let is_beyond_files = self.whole.job.terrain.is_some() && self.ground.surface.is_none();
        self.ground.height_m(self.own(point)).filter(|_| !is_beyond_files)
    }

    /// The pad's elevation, if one may be there.
    pub fn judge(&self, point: Point) -> std::result::Result<f64, Unfit> {
        let (job, own) = (self.whole.job, self.own(point));
        if self.whole.avoided.within(point.into(), AVOIDED_M).next().is_some() {
            return Err(Unfit::Avoided);
        }
        if let Some((keep_out, _)) = self.whole.structures.passed(point, point).next() {
            return Err(Unfit::Crowded(keep_out.label(&job.overview.landscape)));
        }
        let (elevation_m, slope_deg) = self
            .elevation_m(point)
            .zip(slope_deg(&self.ground, own))
            .ok_or(Unfit::UnknownGround)?;
        if slope_deg > job.routine.pad_slope_deg {
            return Err(Unfit::Steep(slope_deg));
        }
        match self
            .areas
            .iter()
            .find(|area| area.clearance_m(own, own) < job.overview.margin_m + PAD_RADIUS_M)
        {
            Some(area) if area.stay_inside => {
                Err(Unfit::Crowded(format!("the outside of {}", area.label())))
            }
            Some(area) => Err(Unfit::Crowded(area.label())),
            None => Ok(elevation_m),
        }
    }

    /// Those of these targets at which the ground hides the aircraft from a pad.
    pub fn hidden_among(&self, pad: Point, targets: impl Iterator<Item = usize>) -> Vec<usize> {
        let Some(mut horizon) = Horizon::new(&self.ground, self.own(pad)) else {
            return Vec::new();
        };
        let is_hidden = |&target: &usize| {
            let over_flat = self.whole.job.overview.visits[target].position;
            let at = self.own(over_flat.xy());
            self.ground.height_m(at).is_some_and(|ground_m| {
                horizon.hides(Point3::new(at.x, at.y, ground_m + over_flat.z))
            })
        };
        targets.filter(is_hidden).collect()
    }

    pub fn hidden_from(&self, pad: Point, range_m: f64) -> Vec<usize> {
        self.hidden_among(pad, self.whole.targets.within(pad.into(), range_m).take(MOST_LOOKED_AT))
    }
}
