//! Where a crew may launch from, what it brings, and how long its work on the ground takes.

use super::range::Range;
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::limits;

const DEFAULT_SETUP_MIN: f64 = 10.0;
pub const DEFAULT_SWAP_MIN: f64 = 3.0;
const DEFAULT_DRIVE_SPEED_KMH: f64 = 40.0;
const DEFAULT_PAD_SLOPE_DEG: f64 = 10.0;
const DEFAULT_CHARGE_MIN: f64 = 60.0;
const DEFAULT_SEPARATION_M: f64 = 15.0;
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

    pub(crate) fn point(&self) -> Option<[f64; 2]> {
        if let LaunchPlace::Point(position) = self.place { Some(position) } else { None }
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
    /// Unpacking and packing at each site. If `None`, 10 at a launch site, and none at a depot or at docks.
    pub setup_min: Option<f64>,
    /// Changing a pack or a card. 3 if `None`.
    pub swap_min: Option<f64>,
    /// Along straight lines. 40 if `None`.
    pub drive_speed_kmh: Option<f64>,
    /// How many it flies, all of one type. If `None`, 1, or one for each dock.
    pub aircraft: Option<u32>,
    /// Points at which the aircraft are based, one at each. There is then no depot and no drive.
    pub docks: Vec<LaunchSite>,
    /// The least level distance between two aircraft. 15 if `None`.
    pub separation_m: Option<f64>,
    /// All are full at the start. As many as are needed if `None`.
    pub packs: Option<u32>,
    /// Each charges one pack at a time. If `None`, none, or with `charge_min` one, or one for each dock.
    pub chargers: Option<u32>,
    /// From empty to full. 60 if `None`.
    pub charge_min: Option<f64>,
}

/// A crew's figures, validated and with their defaults filled in.
#[derive(Clone, Copy, Debug)]
pub struct Routine {
    pub setup_s: f64,
    pub swap_s: f64,
    pub drive_speed_mps: f64,
    pub pad_slope_deg: f64,
    pub aircraft: usize,
    pub separation_m: f64,
    /// `None` for as many as are needed.
    pub packs: Option<usize>,
    pub chargers: usize,
    pub charge_s: f64,
}

impl Crew {
    /// Whether it asks for a job, and not for a plan from one depot.
    pub fn needs_job(&self) -> bool {
        self.drives() || self.states_equipment()
    }

    pub(crate) fn states_equipment(&self) -> bool {
        self.aircraft.or(self.packs).is_some() || !self.docks.is_empty()
    }

    /// Whether its pads may be far from any depot.
    pub(crate) fn has_own_pads(&self) -> bool {
        self.drives() || !self.docks.is_empty()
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
            aircraft: self.aircraft.or(base.aircraft),
            separation_m: self.separation_m.or(base.separation_m),
            packs: self.packs.or(base.packs),
            chargers: self.chargers.or(base.chargers),
            charge_min: self.charge_min.or(base.charge_min),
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
        let usual_setup_min = if self.drives() { DEFAULT_SETUP_MIN } else { 0.0 };
        let aircraft = self.checked_aircraft()?;
        let (packs, chargers) = self.checked_packs_and_chargers(aircraft)?;
        Ok(Routine {
            aircraft,
            packs,
            chargers,
            charge_s: 60.0 * check(A_DAY_MIN, "charge_min", self.charge_min, DEFAULT_CHARGE_MIN)?,
            separation_m: check(
                Range(1.0, 1000.0),
                "separation_m",
                self.separation_m,
                DEFAULT_SEPARATION_M,
            )?,
            setup_s: 60.0 * check(A_DAY_MIN, "setup_min", self.setup_min, usual_setup_min)?,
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

    fn checked_aircraft(&self) -> Result<usize> {
        let docks = self.docks.len();
        if docks > 0 && self.drives() {
            return Err(invalid(
                "give docks or launch sites, not both: aircraft at docks do not drive",
            ));
        }
        if let Some(dock) =
            self.docks.iter().find(|dock| !matches!(dock.place, LaunchPlace::Point(_)))
        {
            return Err(invalid(format!(
                "dock {} is a line or an area, and must be a point",
                quoted(&dock.name)
            )));
        }
        if docks > limits::AIRCRAFT {
            return Err(invalid(format!(
                "{docks} docks are more than the limit of {}",
                limits::AIRCRAFT
            )));
        }
        let aircraft =
            counted("aircraft", self.aircraft, 1, limits::AIRCRAFT)?.unwrap_or(docks.max(1));
        if docks > 0 && aircraft != docks {
            return Err(invalid(format!(
                "aircraft is {aircraft}, but there are {docks} docks, and each has one"
            )));
        }
        Ok(aircraft)
    }

    fn checked_packs_and_chargers(&self, aircraft: usize) -> Result<(Option<usize>, usize)> {
        let packs = counted("packs", self.packs, 1, limits::PACKS)?;
        let usual = if self.charge_min.is_some() { self.docks.len().max(1) } else { 0 };
        let chargers = counted("chargers", self.chargers, 0, limits::PACKS)?.unwrap_or(usual);
        match packs {
            Some(packs) if packs < aircraft => Err(invalid(format!(
                "packs is {packs}, but each of the {aircraft} aircraft needs one"
            ))),
            None if self.chargers.is_some() || self.charge_min.is_some() => Err(invalid(
                "chargers or charge_min is given, but packs is not; say how many packs there are",
            )),
            _ => Ok((packs, chargers)),
        }
    }
}

fn invalid(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::InvalidOptions, message.into())
}

fn counted(name: &str, count: Option<u32>, least: usize, most: usize) -> Result<Option<usize>> {
    Range(least as f64, most as f64).check_optional(
        ErrorKind::InvalidOptions,
        name,
        count.map(f64::from),
    )?;
    Ok(count.map(|count| count as usize))
}
