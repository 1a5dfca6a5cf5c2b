//! The whole of a job, validated, and the site of any one pad in it.

use std::collections::HashMap;
use std::sync::Arc;

use super::plane::Plane;
use super::vicinity::{Near, Vicinity, thing};
use crate::error::{Error, ErrorKind, Remedy, Result, quoted};
use crate::model::{
    Aircraft, Coordinates, Crew, DEFAULT_MAX_HEIGHT_M, Datum, Locator, PlanSettings, Routine,
    Scenario, Site, Target, Terrain, Uav,
};
use crate::solver::fleet::Equipment;
use crate::world::{LocalFrame, Point, Surface};

/// The planner keeps 100 m from such a site, by a measure of its own.
const AT_AVOIDED_M: f64 = 95.0;

/// What lies this far beyond the greatest distance is known to a pad's plan, for an aircraft that strays.
const STRAYING_M: f64 = 100.0;

/// The ground, wherever it is asked for.
pub trait TerrainSource: Send + Sync {
    /// Under a site's depot and targets, as `read_terrain` gives it, with only the files that reach there.
    fn under(&self, site: &Site) -> Result<Terrain>;

    /// Coarse, if the files are very fine. `None` if none of them reaches there.
    fn within(&self, frame: LocalFrame, bounds: [Point; 2]) -> Result<Option<Arc<Surface>>>;
}

/// A valid job to plan. [`Input::job_scenario`](crate::Input::job_scenario) makes one.
pub struct JobScenario {
    /// What its pages call it. It may be empty.
    pub(crate) name: String,
    /// For a crew that drives, its depot is the base. With docks it has none.
    pub(crate) site: Site,
    pub(crate) uav: Uav,
    pub(crate) crew: Crew,
    pub(crate) routine: Routine,
    pub(crate) plane: Plane,
    /// Every target and structure in the plane, on flat ground and with no zones.
    pub(crate) overview: Scenario,
    pub(crate) terrain: Option<Box<dyn TerrainSource>>,
    pub(super) vicinity: Vicinity,
    /// How the input was read, for every plan to carry.
    pub(crate) settings: PlanSettings,
    pub(crate) notes: Vec<String>,
    pub(crate) input_warnings: Vec<String>,
    index_by_id: HashMap<String, usize>,
}

impl std::fmt::Debug for JobScenario {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("JobScenario")
            .field("site", &self.site)
            .field("crew", &self.crew)
            .finish_non_exhaustive()
    }
}

impl JobScenario {
    pub(crate) fn new(
        mut site: Site,
        uav: &Uav,
        crew: &Crew,
        terrain: Option<Box<dyn TerrainSource>>,
    ) -> Result<Self> {
        let (routine, plane) = (crew.routine()?, Plane::of(&site)?);
        if !crew.docks.is_empty() {
            site.depot = None;
        } else if site.depot.is_none() && !crew.drives() {
            return Err(Error::new(ErrorKind::InvalidSite, "there is no depot")
                .with_remedy(Remedy::GiveDepot));
        }
        let settings = PlanSettings { swap_min: crew.swap_min, ..PlanSettings::new(&site, uav) };
        if site.depot.is_some() {
            // This finds a base whose latitude and longitude are swapped.
            let (locator, first) = (Locator::new(&site)?, site.targets.first());
            first
                .map(|first| locator.point(first.position).map_err(|error| at_target(error, first)))
                .transpose()?;
        }
        if let Some(terrain) = &terrain {
            if plane.frame.is_none() {
                return Err(Error::new(
                    ErrorKind::InvalidSite,
                    "terrain needs latitudes and longitudes, or an origin",
                ));
            }
            put_above_sea(&mut site, terrain.as_ref())?;
        }
        let mut points = Vec::new();
        for target in site.targets.iter().chain(&site.surroundings) {
            points.push(
                plane.checked_point(target.position).map_err(|error| at_target(error, target))?,
            );
        }
        let vicinity = Vicinity::new(&site, &plane, &points)?;
        Ok(Self {
            overview: overview(&site, uav, &plane, &points)?,
            index_by_id: site
                .targets
                .iter()
                .enumerate()
                .map(|(index, target)| (target.id.clone(), index))
                .collect(),
            uav: uav.clone(),
            crew: crew.clone(),
            notes: Vec::new(),
            input_warnings: Vec::new(),
            name: String::new(),
            site,
            routine,
            plane,
            terrain,
            vicinity,
            settings,
        })
    }

    /// The number of targets.
    pub fn target_count(&self) -> usize {
        self.site.targets.len()
    }

    /// Whether a pad here would be too near a site that the crew wants to avoid.
    pub(crate) fn is_avoided(&self, pad: [f64; 2]) -> bool {
        let is_near = |&site: &[f64; 2]| self.site.coordinates.distance_m(site, pad) < AT_AVOIDED_M;
        self.crew.avoided.iter().any(is_near)
    }

    /// Where the drive begins and ends.
    pub(crate) fn base(&self) -> Option<[f64; 2]> {
        self.site.depot.filter(|_| self.crew.drives())
    }

    pub(crate) fn equipment(&self) -> Equipment {
        let Routine { aircraft, packs, chargers, charge_s, swap_s, .. } = self.routine;
        Equipment {
            aircraft,
            packs,
            chargers,
            charge_s,
            swap_s,
            is_docked: !self.crew.docks.is_empty(),
        }
    }

    pub(crate) fn index_of(&self, id: &str) -> Option<usize> {
        self.index_by_id.get(id).copied()
    }

    /// Those of these ids that are targets, in the order of the input.
    pub(crate) fn indexes_of<'a>(&self, ids: impl IntoIterator<Item = &'a String>) -> Vec<usize> {
        let mut indexes: Vec<usize> = ids.into_iter().filter_map(|id| self.index_of(id)).collect();
        indexes.sort_unstable();
        indexes.dedup();
        indexes
    }

    pub(super) fn near(&self, pad: [f64; 2]) -> Near {
        let reach_m = self.overview.farthest_m() + self.overview.margin_m + STRAYING_M;
        self.vicinity.near(&self.site, &self.plane, pad, reach_m)
    }

    /// An ordinary site, with its terrain read. `own` holds the indexes of its targets, in order.
    pub(crate) fn site_at(&self, pad: [f64; 2], own: &[usize]) -> Result<Site> {
        let near = self.near(pad);
        let stands = |&index: &usize| {
            let thing = thing(&self.site, index);
            thing.has_size()
                || thing.line.is_some()
                || thing.shot.or(self.site.shot).is_some()
                || self.site.structure_height_m.is_some()
        };
        let others = near
            .things
            .iter()
            .copied()
            .filter(|index| own.binary_search(index).is_err())
            .filter(stands);
        let things: Vec<usize> = own.iter().copied().chain(others).collect();
        let mut targets = self.vicinity.copies(&self.site, &things);
        let mut site = Site {
            depot: Some(pad),
            surroundings: targets.split_off(own.len()),
            targets,
            zones: near.zones.iter().map(|&index| self.site.zones[index].clone()).collect(),
            wires: near.wires(&self.site),
            terrain: Terrain::default(),
            // The budget is the whole job's.
            max_sorties: None,
            max_time_min: None,
            ..self.site
        };
        if let Some(terrain) = &self.terrain {
            if Some(pad) != self.site.depot {
                site.elevation_m = None;
            }
            site.terrain = terrain.under(&site)?;
        }
        Ok(site)
    }

    pub(crate) fn scenario_at(&self, pad: [f64; 2], own: &[usize]) -> Result<Scenario> {
        let mut scenario = Scenario::new(&self.site_at(pad, own)?, &self.uav)?;
        let mut site = std::mem::take(&mut scenario.settings.site);
        // Whoever checks the plan has the other targets, in the input.
        site.surroundings.retain(|thing| {
            let is_same = |index: usize| self.site.targets[index].position == thing.position;
            !self.index_of(&thing.id).is_some_and(is_same)
        });
        scenario.settings = PlanSettings {
            site,
            part_targets: own.iter().map(|&index| self.site.targets[index].id.clone()).collect(),
            done: Vec::new(),
            ..self.settings.clone()
        };
        Ok(scenario)
    }
}

fn at_target(error: Error, target: &Target) -> Error {
    error.at(format_args!("target {}", quoted(&target.id)))
}

/// A mission's heights are above its own home, which is the base. Each pad has another.
fn put_above_sea(site: &mut Site, terrain: &dyn TerrainSource) -> Result<()> {
    let is_above_home = |target: &Target| target.altitude_datum == Some(Datum::Takeoff);
    let Some(first) = site.targets.iter().find(|target| is_above_home(target)) else {
        return Ok(());
    };
    let mut home_m = site.elevation_m;
    if home_m.is_none() && site.depot.is_some() {
        let base = Site {
            coordinates: site.coordinates,
            origin: site.origin,
            depot: site.depot,
            ..Site::default()
        };
        let (surface, depot) = (terrain.under(&base)?.surface, Locator::new(&base)?.depot);
        home_m = surface.and_then(|surface| surface.least_elevations_m(depot).reduce(f64::min));
    }
    let Some(home_m) = home_m else {
        let cause =
            "its height is above a take-off point whose elevation is unknown, and a job has many";
        return Err(at_target(Error::new(ErrorKind::InvalidSite, cause), first)
            .with_remedy(Remedy::GiveElevation));
    };
    for target in site.targets.iter_mut().filter(|target| is_above_home(target)) {
        target.altitude_datum = Some(Datum::Sea);
        target.altitude_m = target.altitude_m.map(|height_m| height_m + home_m);
        target.subject_altitude_m = target.subject_altitude_m.map(|height_m| height_m + home_m);
    }
    Ok(())
}

fn overview(site: &Site, uav: &Uav, plane: &Plane, points: &[Point]) -> Result<Scenario> {
    let has_terrain = !site.terrain.is_empty();
    let mut flat = Site {
        coordinates: Coordinates::Local,
        origin: plane.frame.map(|frame| frame.origin),
        depot: Some([0.0; 2]),
        targets: site.targets.clone(),
        surroundings: site.surroundings.clone(),
        wires: site.wires.clone(),
        zones: Vec::new(),
        terrain: Terrain::default(),
        max_height_m: site.max_height_m.or(has_terrain.then_some(DEFAULT_MAX_HEIGHT_M)),
        ..*site
    };
    for (target, &point) in flat.targets.iter_mut().chain(&mut flat.surroundings).zip(points) {
        target.position = point.into();
        if has_terrain && target.altitude_datum.take() == Some(Datum::Sea) {
            (target.altitude_m, target.subject_altitude_m) = (None, None);
        }
    }
    for position in flat.wires.iter_mut().flat_map(|wire| &mut wire.positions) {
        *position = plane.point(*position).into();
    }
    // Nothing is left out for being far from the middle.
    let aircraft = Aircraft::new(uav)?;
    let tireless = Uav { endurance_m: Some(f64::INFINITY), flight_time_min: None, ..uav.clone() };
    Ok(Scenario { aircraft, ..Scenario::new(&flat, &tireless)? })
}
