//! What a reader gives.

use super::crs::Crs;
use crate::error::{Error, Result, first_few};
use crate::model::geodesy::distance_and_bearing;
use crate::model::{Coordinates, Crew, Datum, Scenario, Site, Target, Uav};

/// What a file says of the site and the aircraft. Fill in what it lacks, then make a [`Scenario`].
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Input {
    /// The depot, the targets and the zones.
    pub site: Site,
    /// Empty unless the format describes an aircraft.
    pub uav: Uav,
    /// Empty unless the file is a scenario that describes one.
    pub crew: Crew,
    /// What was ignored or assumed, to show to the user.
    pub notes: Vec<String>,
    /// What the plan must carry as warnings.
    pub(crate) warnings: Vec<String>,
    pub(crate) doubts: Vec<Doubt>,
    /// The targets that were left out as done after the reading.
    pub(crate) done: Vec<String>,
    /// The code of the coordinate system that its positions were converted from.
    pub(crate) crs: Option<u16>,
    /// It says that its targets' heights are above the ground.
    pub(crate) has_heights_above_ground: bool,
    /// The targets that have no height though others do, and the tallest of those, which the site now has for them.
    pub(crate) height_gaps: Vec<String>,
    pub(crate) tallest: Option<(String, f64)>,
    /// It lists wind turbines, and gives no size of any.
    pub(crate) lacks_turbine_sizes: bool,
    /// It holds zones that were understood, and restrict nothing.
    pub(crate) holds_harmless_zones: bool,
    /// Set if the site's elevation is that of a mission's home.
    pub(crate) home: Option<Home>,
}

/// How far a mission's word on the height of its home can be trusted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Home {
    /// This program planned the mission from there.
    Planned,
    /// A ground station looked it up, so the user's own terrain is better.
    Estimated,
}

/// Something in a file of zones that could not be made one.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Doubt {
    /// Its place in the file, its name and the cause.
    pub message: String,
    /// In the site's coordinates. `None` if it could be anywhere.
    pub position: Option<[f64; 2]>,
    /// An unmarked point, which may be a target or the label of a zone.
    pub may_be_label: bool,
}

impl Input {
    /// Reads the terrain that the site names, if it has not been read, and validates the site and the aircraft.
    ///
    /// # Errors
    /// As for [`Scenario::new`].
    pub fn scenario(&self) -> Result<Scenario> {
        let mut site = std::borrow::Cow::Borrowed(&self.site);
        if !site.terrain.is_empty() && site.terrain.surface.is_none() {
            super::terrain::load(site.to_mut())?;
        }
        let mut scenario = Scenario::new(&site, &self.uav)?;
        (scenario.notes, scenario.input_warnings) = (self.notes.clone(), self.all_warnings());
        self.crew.routine()?;
        (scenario.settings.swap_min, scenario.settings.done) =
            (self.crew.swap_min, self.done.clone());
        Ok(scenario)
    }

    /// With those that depend on what was filled in after the reading.
    pub(crate) fn all_warnings(&self) -> Vec<String> {
        let (site, mut warnings) = (&self.site, self.warnings.clone());
        if self.has_heights_above_ground && site.terrain.is_empty() {
            warnings.push(
                "the targets' heights are above the ground, but there is no terrain, so the ground is taken to be level with the take-off point".into(),
            );
        }
        if let Some((tallest, tallest_m)) = &self.tallest
            && Some(*tallest_m) == site.structure_height_m
        {
            warnings.push(format!(
                "these targets have no height, and are taken to be as tall as {tallest}, the tallest, {tallest_m:.0} m; give --structure-height-m, or a height of 0 where nothing stands: {}",
                first_few(&self.height_gaps)
            ));
        }
        if self.lacks_turbine_sizes && site.structure_height_m.is_none() {
            warnings.push(
                "the targets look like wind turbines, but have no sizes, so the plan may fly into their rotors; give hub_height_m and rotor_diameter_m".into(),
            );
        }
        warnings
    }

    /// Call it when the depot and the terrain are settled. `own_depot` is the one that the file named.
    pub(crate) fn settle_home(&mut self, own_depot: Option<[f64; 2]>) {
        /// A depot this near the file's own is the same place.
        const SAME_PLACE_M: f64 = 30.0;
        let site = &mut self.site;
        let moved_m = match own_depot.zip(site.depot) {
            Some((own, given)) if site.coordinates == Coordinates::Wgs84 => {
                distance_and_bearing(own, given).0
            }
            _ => 0.0,
        };
        let has_better = self.home == Some(Home::Estimated) && !site.terrain.is_empty();
        if self.home.is_some() && (moved_m > SAME_PLACE_M || has_better) {
            site.elevation_m = None;
        }
        let is_relative = |target: &Target| target.altitude_datum == Some(Datum::Takeoff);
        if moved_m > SAME_PLACE_M && site.targets.iter().any(is_relative) {
            self.warnings.push(format!(
                "the file's heights are above its own home, and the depot is {moved_m:.0} m from there; they are now above the depot"
            ));
        }
    }

    pub(super) fn take_as_depot(&mut self, position: [f64; 2], id: Option<&str>) -> Result<()> {
        let id = crate::error::quoted(id.unwrap_or("depot"));
        self.notes.push(format!("took {id} as the depot, not as a target"));
        self.site
            .depot
            .replace(position)
            .map_or(Ok(()), |_| Err(Error::file("this is a second depot")))
    }

    pub(super) fn note_crs(&mut self, crs: &Crs) {
        if self.crs.replace(crs.code) != Some(crs.code) && crs.code != Crs::WGS84 {
            self.notes.push(format!("converted its positions from EPSG:{}", crs.code));
            self.warnings.extend(crs.has_coarse_datum().then(|| {
                format!("the shift from the datum of EPSG:{} to WGS 84 is approximate, so positions may be off by metres, or by tens of metres", crs.code)
            }));
        }
    }

    pub(super) fn geographic() -> Self {
        Self {
            site: Site { coordinates: Coordinates::Wgs84, ..Site::default() },
            ..Self::default()
        }
    }
}
