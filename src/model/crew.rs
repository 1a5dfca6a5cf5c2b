//! Where a crew may launch from, and how long its work on the ground takes.

use super::range::Range;
use crate::error::{ErrorKind, Result};

const DEFAULT_SETUP_MIN: f64 = 10.0;
pub const DEFAULT_SWAP_MIN: f64 = 3.0;
const DEFAULT_DRIVE_SPEED_KMH: f64 = 40.0;
const DEFAULT_PAD_SLOPE_DEG: f64 = 10.0;
const A_DAY_MIN: Range = Range(0.0, 1440.0);

/// A place where a crew may stop and launch.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LaunchSite {
    /// For the crew. It may be empty.
    pub name: String,
    /// In the site's [`Coordinates`](super::Coordinates).
    pub place: LaunchPlace,
}

/// The extent of a [`LaunchSite`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum LaunchPlace {
    /// Just there.
    Point([f64; 2]),
    /// Anywhere along it.
    Road(Vec<[f64; 2]>),
    /// Anywhere in it: the outer ring, then any holes.
    Area(Vec<Vec<[f64; 2]>>),
}

impl LaunchSite {
    /// A named place.
    pub fn new(name: impl Into<String>, place: LaunchPlace) -> Self {
        Self { name: name.into(), place }
    }

    pub(crate) fn positions_mut(&mut self) -> Vec<&mut [f64; 2]> {
        match &mut self.place {
            LaunchPlace::Point(position) => vec![position],
            LaunchPlace::Road(positions) => positions.iter_mut().collect(),
            LaunchPlace::Area(rings) => rings.iter_mut().flatten().collect(),
        }
    }
}

/// How a job is worked. With launch sites, the site's depot is the base where the drive begins and
/// ends, and may be left out.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Crew {
    /// Where it may stop.
    pub launch_sites: Vec<LaunchSite>,
    /// Lets the planner propose places near the targets too. Nobody has checked their access.
    pub proposes_sites: bool,
    /// No pad is placed within 100 m of these, since the crew could not park there.
    pub avoided: Vec<[f64; 2]>,
    /// The steepest ground for a pad. 10 if `None`.
    pub pad_slope_deg: Option<f64>,
    /// Unpacking and packing at each site. 10 if `None`.
    pub setup_min: Option<f64>,
    /// Changing a pack or a card. 3 if `None`.
    pub swap_min: Option<f64>,
    /// Along straight lines. 40 if `None`.
    pub drive_speed_kmh: Option<f64>,
}

/// A crew's figures, validated and with their defaults filled in.
#[derive(Clone, Copy, Debug)]
pub struct Routine {
    pub setup_s: f64,
    pub swap_s: f64,
    pub drive_speed_mps: f64,
    pub pad_slope_deg: f64,
}

impl Crew {
    /// Whether it asks for a job, and not for a plan from one depot.
    pub fn needs_job(&self) -> bool {
        self.drives()
    }

    pub(crate) fn drives(&self) -> bool {
        self.proposes_sites || !self.launch_sites.is_empty()
    }

    /// These figures, and `base`'s for those left out.
    pub(crate) fn with_figures_of(self, base: &Self) -> Self {
        Self {
            pad_slope_deg: self.pad_slope_deg.or(base.pad_slope_deg),
            setup_min: self.setup_min.or(base.setup_min),
            swap_min: self.swap_min.or(base.swap_min),
            drive_speed_kmh: self.drive_speed_kmh.or(base.drive_speed_kmh),
            ..self
        }
    }

    pub(crate) fn routine(&self) -> Result<Routine> {
        let check = |range: Range, name, value: Option<f64>, default| {
            range.check(ErrorKind::InvalidOptions, name, value.unwrap_or(default))
        };
        let speed_kmh = check(
            Range(0.1, 1000.0),
            "drive_speed_kmh",
            self.drive_speed_kmh,
            DEFAULT_DRIVE_SPEED_KMH,
        )?;
        Ok(Routine {
            setup_s: 60.0 * check(A_DAY_MIN, "setup_min", self.setup_min, DEFAULT_SETUP_MIN)?,
            swap_s: 60.0 * check(A_DAY_MIN, "swap_min", self.swap_min, DEFAULT_SWAP_MIN)?,
            drive_speed_mps: speed_kmh / 3.6,
            pad_slope_deg: check(
                Range(0.0, 90.0),
                "pad_slope_deg",
                self.pad_slope_deg,
                DEFAULT_PAD_SLOPE_DEG,
            )?,
        })
    }
}
