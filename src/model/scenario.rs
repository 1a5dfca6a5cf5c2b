//! A site and an aircraft that have been validated.

use std::collections::HashMap;
use std::sync::Arc;

use nalgebra::{Point3, Vector2};

use super::layers::Sorter;
use super::locator::{Locator, invalid};
use super::reach::SPARE_M;
use super::structure::{Assumption, checked_height_m, line_of};
use super::visit::{Placed, Placer, Visit, altitude, check_shot_figures, raise_hovers};
use super::wires::Stringer;
use super::{
    Aircraft, Autopilot, Camera, Departure, PlanSettings, Range, Reach, Site, Target, Uav,
    Waypoint, WaypointKind, Zone,
};
use crate::error::{Error, ErrorKind, Remedy, Result, listed, quoted};
use crate::limits;
use crate::world::{Area, Ground, HEIGHT_ERROR_M, Landscape, Leash, LocalFrame, Point};

const DEFAULT_ALTITUDE_M: f64 = 30.0;
const DEFAULT_MARGIN_M: f64 = 10.0;
const DEFAULT_CLEARANCE_M: f64 = 20.0;
pub const DEFAULT_MAX_HEIGHT_M: f64 = 120.0;
/// Below this height the aircraft must first take off.
const AIRBORNE_M: f64 = 1.0;
const WIDEST_MARGIN_M: f64 = 10_000.0;
const SHORTEST_LEASH_M: f64 = 1.0;

/// A valid planning problem.
#[derive(Clone, Debug)]
pub struct Scenario {
    /// What its pages call it. It may be empty.
    pub(crate) name: String,
    pub(crate) depot: Point,
    pub(crate) altitude_m: f64,
    pub(crate) visits: Vec<Visit>,
    pub(crate) aircraft: Aircraft,
    /// Where on Earth the plane lies, if that is known.
    pub(crate) frame: Option<LocalFrame>,
    /// Every zone as it was given, which is what the checker goes by.
    pub(crate) given_zones: Arc<[Zone]>,
    /// The zones in reach that are kept out of at every height.
    pub(crate) areas: Vec<Area>,
    pub(crate) landscape: Arc<Landscape>,
    /// Those among `areas` whose heights above the sea could not be used.
    pub(crate) unlevelled_zones: Vec<String>,
    pub(crate) zones_out_of_reach: usize,
    /// What was assumed of structures and wires, each with the name of one.
    pub(crate) assumptions: Vec<(Assumption, String)>,
    /// The towers at which a line doubles back.
    pub(crate) doubling_back: Vec<String>,
    /// What reading the files left to say.
    pub(crate) notes: Vec<String>,
    pub(crate) input_warnings: Vec<String>,
    /// For a part of a job: what its pilot must know of the whole.
    pub(crate) job_warnings: Vec<String>,
    pub(crate) margin_m: f64,
    /// The air's velocity, east and north.
    pub(crate) wind_mps: Vector2<f64>,
    pub(crate) round_legs: bool,
    pub(crate) start: Option<Start>,
    /// The site and the aircraft as they were given, for the plan to carry.
    pub(crate) settings: PlanSettings,
}

/// A sortie that is already under way.
#[derive(Clone, Copy, Debug)]
pub struct Start {
    pub position: Point3<f64>,
    /// Where the route begins: the position itself, or above it after a take-off.
    pub aloft: Point3<f64>,
    pub battery_fraction: f64,
    pub storage_used_s: f64,
}

impl Start {
    pub fn takes_off(&self) -> bool {
        self.position != self.aloft
    }
}

impl Scenario {
    /// Validates a site and an aircraft.
    ///
    /// # Errors
    /// If a figure is missing, not finite, negative or past a limit, if two targets share an id, or
    /// if the aircraft cannot fly in the wind.
    pub fn new(site: &Site, uav: &Uav) -> Result<Self> {
        let count = site.targets.len().max(site.surroundings.len());
        if count > limits::TARGETS {
            return Err(invalid(format!(
                "{count} targets are more than the limit of {}",
                limits::TARGETS
            )));
        }
        let check = |range: Range, name, value| range.check(ErrorKind::InvalidSite, name, value);
        let locator = Locator::new(site)?;
        let altitude_m = altitude(site.altitude_m)?.unwrap_or(DEFAULT_ALTITUDE_M);
        let margin_m = site.margin_m.unwrap_or(DEFAULT_MARGIN_M);
        check(Range(0.0, WIDEST_MARGIN_M), "margin_m", margin_m)?;
        check_shot_figures(site.standoff_m, site.sides, site.levels)?;
        Range(SHORTEST_LEASH_M, limits::COORDINATE_M).check_optional(
            ErrorKind::InvalidSite,
            "max_distance_m",
            site.max_distance_m,
        )?;
        for (range, name, value) in [
            (Range(1.0, f64::from(u32::MAX)), "max_sorties", site.max_sorties.map(f64::from)),
            (Range::POSITIVE, "max_time_min", site.max_time_min),
        ] {
            range.check_optional(ErrorKind::InvalidSite, name, value)?;
        }
        checked_height_m("structure_height_m", site.structure_height_m)?;
        let mut landscape = bare_landscape(site, &locator, altitude_m)?;
        let camera = Camera::new(uav)?;
        let placer =
            Placer { site, locator: &locator, landscape: &landscape, altitude_m, margin_m, camera };
        let placed = placed(&site.targets, |target| placer.visit(target))?;
        locator.check_plausible(placed.iter().map(|placed| placed.visit.position.xy()))?;
        let aircraft = Aircraft::new(uav)?;
        let standing = site.surroundings.iter().map(|thing| {
            placer
                .bystander(thing)
                .map_err(|error| error.at(format_args!("structure {}", quoted(&thing.id))))
        });
        let standing: Vec<Placed> = standing.collect::<Result<_>>()?;
        let (mut visits, mut structures, mut assumptions) = (Vec::new(), Vec::new(), Vec::new());
        let (mut owners, mut is_near) = (Vec::new(), Vec::new());
        let given = site.targets.iter().chain(&site.surroundings);
        let has_heights = site.targets.iter().any(|target| target.height_m > Some(0.0));
        for (placed, target) in placed.into_iter().chain(standing).zip(given) {
            let Placed { visit, structure, .. } = &placed;
            // A register may be a whole country's, and only what is in range is worth a warning.
            is_near.push((visit.position.xy() - locator.depot).norm() <= aircraft.endurance_m);
            if is_near[is_near.len() - 1] {
                assumptions
                    .extend(placed.assumptions.iter().map(|&kind| (kind, quoted(&visit.id))));
            }
            if structure.is_none() && target.height_m.is_none() {
                landscape.bare_subjects.extend(visit.bare_subject(margin_m));
                if has_heights && is_near[is_near.len() - 1] {
                    assumptions.push((Assumption::NothingStands, quoted(&visit.id)));
                }
            }
            owners.extend(structure.as_ref().map(|_| target));
            structures.extend(placed.structure);
            visits.push(placed.visit);
        }
        visits.truncate(site.targets.len());
        let wind_mps = check(Range::NOT_NEGATIVE, "the wind's speed", site.wind_mps)?;
        let (from_east, from_north) =
            check(Range(0.0, 360.0), "the wind's bearing", site.wind_from_deg)?
                .to_radians()
                .sin_cos();
        aircraft.check_wind(wind_mps)?;
        let stringer = Stringer {
            site,
            locator: &locator,
            ground: &landscape.ground,
            structures: &structures,
            owners: &owners,
            // A sortie may begin away from the depot, so this is more than half the range.
            reach_m: aircraft.endurance_m + margin_m + SPARE_M,
        };
        let wiring = stringer.wiring()?;
        for name in wiring.without_height {
            assumptions.push((Assumption::WireHeight, name));
        }
        (landscape.structures, landscape.wires) = (structures, wiring.spans);
        raise_hovers(&mut visits, &landscape, margin_m);
        let mut settings = PlanSettings::new(site, uav);
        settings.site.wires = wiring.near;
        for (thing, &is_near) in site.surroundings.iter().zip(&is_near[site.targets.len()..]) {
            if is_near || line_of(thing).is_some_and(|line| wiring.near_lines.contains(line)) {
                settings.site.surroundings.push(thing.clone());
            }
        }
        let mut scenario = Self {
            depot: locator.depot,
            altitude_m,
            visits,
            frame: locator.frame,
            given_zones: site.zones.as_slice().into(),
            areas: Vec::new(),
            landscape: landscape.into(),
            unlevelled_zones: Vec::new(),
            margin_m,
            wind_mps: -wind_mps * Vector2::new(from_east, from_north),
            round_legs: site.round_legs,
            start: None,
            zones_out_of_reach: 0,
            notes: Vec::new(),
            input_warnings: Vec::new(),
            name: String::new(),
            job_warnings: Vec::new(),
            assumptions,
            doubling_back: wiring.doubling_back,
            settings,
            aircraft,
        };
        scenario.take_zones_within(scenario.farthest_m())?;
        Ok(scenario)
    }

    pub(crate) fn leash(&self) -> Leash {
        Leash {
            pad: self.depot,
            length_m: self.settings.site.max_distance_m.unwrap_or(f64::INFINITY),
        }
    }

    /// No sortie from the depot gets farther from it.
    pub(crate) fn farthest_m(&self) -> f64 {
        self.leash().length_m.min(self.aircraft.endurance_m / 2.0)
    }

    /// The given zones, as far as they matter to a flight that stays this near the depot.
    pub(crate) fn zones_within(&self, farthest_m: f64) -> Vec<Zone> {
        match Reach::within(&self.settings.site, farthest_m) {
            Some(reach) => self.given_zones.iter().filter_map(|zone| reach.trimmed(zone)).collect(),
            None => self.given_zones.to_vec(),
        }
    }

    pub(crate) fn take_zones_within(&mut self, farthest_m: f64) -> Result<()> {
        let near = self.zones_within(farthest_m);
        let sorter = Sorter {
            landscape: &self.landscape,
            visits: &self.visits,
            depot: self.depot,
            altitude_m: self.altitude_m,
            margin_m: self.margin_m,
        };
        let sorted = sorter.sort(&near, Locator::new(&self.settings.site)?.areas(&near)?)?;
        Arc::make_mut(&mut self.landscape).layers = sorted.layers;
        (self.areas, self.unlevelled_zones) = (sorted.walls, sorted.unlevelled);
        self.zones_out_of_reach = self.given_zones.len() - near.len();
        self.settings.site.zones = near;
        Ok(())
    }

    /// The number of targets.
    pub fn target_count(&self) -> usize {
        self.visits.len()
    }

    /// Makes the first sortie start where the aircraft is, with what it has left.
    /// The position is in the plan's metres: east, north, and above the take-off point.
    ///
    /// # Errors
    /// If a figure is not finite or out of range.
    pub fn starting_from(
        mut self,
        [x, y, z]: [f64; 3],
        battery_fraction: f64,
        storage_used_s: f64,
    ) -> Result<Self> {
        let check = |range: Range, name, value| range.check(ErrorKind::InvalidOptions, name, value);
        let (anywhere, heights) = (
            Range(-limits::COORDINATE_M, limits::COORDINATE_M),
            Range(-limits::ALTITUDE_M, limits::ALTITUDE_M),
        );
        let at =
            Point::new(check(anywhere, "the start's x", x)?, check(anywhere, "the start's y", y)?);
        let ground_m = self.landscape.ground.height_m(at).unwrap_or(0.0);
        let position = Point3::new(x, y, check(heights, "the start's z", z)?.max(ground_m));
        let takes_off = z < ground_m + AIRBORNE_M;
        self.start = Some(Start {
            position,
            aloft: if takes_off { Point3::new(x, y, ground_m + self.altitude_m) } else { position },
            battery_fraction: check(Range::FRACTION, "battery_fraction", battery_fraction)?,
            storage_used_s: check(Range::NOT_NEGATIVE, "storage_used_s", storage_used_s)?,
        });
        self.settings.start =
            Some(Departure { position: [x, y, z], battery_fraction, storage_used_s });
        // A flight that begins away from the depot gets farther from it than one that begins there.
        let away_m = (at - self.depot).norm();
        if away_m > SPARE_M {
            self.take_zones_within(away_m.max(away_m.midpoint(self.aircraft.endurance_m)))?;
        }
        Ok(self)
    }

    /// With only some of its targets to film. The structures at the others still stand.
    pub(crate) fn with_only(mut self, is_wanted: impl Fn(&String) -> bool) -> Self {
        self.visits.retain(|visit| is_wanted(&visit.id));
        self
    }

    /// For a depot that is far from every target: the depot that would be near them, if a minus was left out.
    pub(crate) fn likelier_depot(&self) -> Option<[f64; 2]> {
        let frame = self.frame.filter(|_| self.depot == Point::origin())?;
        let nearest = self
            .visits
            .iter()
            .map(|visit| visit.position.xy())
            .min_by(|a, b| a.coords.norm().total_cmp(&b.coords.norm()))?;
        let [latitude, longitude] = frame.origin;
        let others = [[latitude, -longitude], [-latitude, longitude], [-latitude, -longitude]];
        others
            .into_iter()
            .find(|&other| 10.0 * (frame.to_local(other) - nearest).norm() < nearest.coords.norm())
    }

    /// Whether a full battery would not even get there.
    pub(crate) fn is_far_out_of_range(&self, point: Point) -> bool {
        (point - self.depot).norm() > self.aircraft.endurance_m
    }

    /// Every zone, whether or not it has heights.
    pub(crate) fn all_areas(&self) -> impl Iterator<Item = &Area> {
        let layers = self.landscape.layers.iter().map(|layer| &layer.area);
        self.areas.iter().chain(layers.filter(|area| !area.stay_inside))
    }

    /// [`starting_from`](Self::starting_from), if there is a departure.
    pub(crate) fn departing(self, departure: Option<Departure>) -> Result<Self> {
        match departure {
            Some(start) => {
                self.starting_from(start.position, start.battery_fraction, start.storage_used_s)
            }
            None => Ok(self),
        }
    }

    /// Whether nothing can be in the way of a straight Return.
    pub(crate) fn is_open(&self) -> bool {
        self.areas.is_empty() && self.landscape.is_bare()
    }

    /// Whether each sortie's mission needs ways home after its landing.
    pub(crate) fn needs_ways_home(&self) -> bool {
        self.frame.is_some()
            && self.aircraft.autopilot == Some(Autopilot::ArduPilot)
            && !self.is_open()
    }

    /// Whether a waypoint at the end of a slope must be in the mission twice. A PX4 that flies slopes in
    /// parts bobs up and down on its way to a waypoint whose successor is at another height. It may then
    /// miss it and drift away. A hold prevents that, but a Return along the mission skips holds.
    pub(crate) fn doubles_slope_ends(&self) -> bool {
        let may_be_px4 = matches!(self.aircraft.autopilot, None | Some(Autopilot::Px4));
        self.frame.is_some() && may_be_px4 && !self.aircraft.follows_slopes && !self.is_open()
    }

    /// False for a benchmark: an ideal aircraft with no place on Earth.
    pub(crate) fn is_real(&self) -> bool {
        self.frame.is_some() || !self.aircraft.is_ideal()
    }

    /// Whether holds take as long as an autopilot makes them. A benchmark's take as long as they say.
    pub(crate) fn has_real_holds(&self) -> bool {
        self.frame.is_some() && self.aircraft.timing.jerk_mps3.is_finite()
    }

    /// Where take-off ends and landing begins.
    pub(crate) fn above_depot(&self) -> Point3<f64> {
        let ground_m = self.landscape.ground.height_m(self.depot).unwrap_or(0.0);
        let is_under_canopy = ground_m > self.altitude_m / 2.0;
        let height_m = if is_under_canopy { ground_m + self.altitude_m } else { self.altitude_m };
        Point3::new(self.depot.x, self.depot.y, height_m)
    }

    /// With its latitude and longitude, if the site has a place on Earth.
    pub(crate) fn waypoint(&self, kind: WaypointKind, at: Point3<f64>) -> Waypoint {
        let [latitude, longitude] =
            self.frame.map_or([None; 2], |frame| frame.to_geographic(at.xy()).map(Some));
        Waypoint { latitude, longitude, ..Waypoint::new(kind, at) }
    }

    pub(crate) fn on_depot(&self) -> Point3<f64> {
        Point3::new(self.depot.x, self.depot.y, 0.0)
    }

    /// Whether the planner may choose the side of some aimed shot.
    pub(crate) fn has_open_sides(&self) -> bool {
        self.visits
            .iter()
            .any(|visit| visit.aim.as_ref().is_some_and(|aim| aim.bearing_deg.is_none()))
    }

    pub(crate) fn index_by_id(&self) -> HashMap<&str, usize> {
        self.visits.iter().enumerate().map(|(index, visit)| (visit.id.as_str(), index)).collect()
    }
}

/// The ground and the limits on height, with nothing on it yet.
fn bare_landscape(site: &Site, locator: &Locator, altitude_m: f64) -> Result<Landscape> {
    let check =
        |range: Range, name, value| range.check_optional(ErrorKind::InvalidSite, name, value);
    let heights = Range(0.0, limits::ALTITUDE_M);
    let mut ground = Ground {
        surface: site.terrain.surface.clone().filter(|_| !site.terrain.is_empty()),
        takeoff_elevation_m: check(Range(-500.0, 9000.0), "elevation_m", site.elevation_m)?,
    };
    match &ground.surface {
        Some(surface) if Some(surface.frame.origin) == locator.frame.map(|frame| frame.origin) => {
            let unknown = || {
                invalid(format!(
                    "the terrain has no height at the depot, {}",
                    ground.describe(locator.depot)
                ))
            };
            // The aircraft stands on the ground, and not on a canopy that another file may hold.
            let lowest_m = surface.least_elevations_m(locator.depot).reduce(f64::min);
            let lowest_m = lowest_m.ok_or_else(unknown)?;
            ground.takeoff_elevation_m = ground.takeoff_elevation_m.or(Some(lowest_m));
        }
        _ if site.terrain.is_empty() => {}
        _ => {
            return Err(invalid(format!(
                "the terrain {} has not been read for this depot",
                site.terrain.files.join(", ")
            )));
        }
    }
    let has_terrain = ground.surface.is_some();
    let clearance_m =
        check(heights, "clearance_m", site.clearance_m)?.unwrap_or(DEFAULT_CLEARANCE_M);
    let max_height_m = check(heights, "max_height_m", site.max_height_m)?
        .unwrap_or(if has_terrain { DEFAULT_MAX_HEIGHT_M } else { f64::INFINITY });
    if altitude_m > max_height_m {
        return Err(invalid(format!(
            "altitude_m is {altitude_m}, above the max_height_m of {max_height_m}"
        )));
    }
    if has_terrain && clearance_m + 2.0 * HEIGHT_ERROR_M > max_height_m {
        return Err(invalid(format!(
            "a clearance_m of {clearance_m} leaves no room under the max_height_m of {max_height_m}"
        )));
    }
    Ok(Landscape { ground, clearance_m, max_height_m, ..Landscape::default() })
}

/// Names every faulty target, not just the first.
fn placed(
    targets: &[Target],
    mut validate: impl FnMut(&Target) -> Result<Placed>,
) -> Result<Vec<Placed>> {
    let (mut visits, mut faults, mut duplicates) = (Vec::new(), Vec::new(), Vec::new());
    let mut first_with_id = HashMap::new();
    for (number, target) in (1..).zip(targets) {
        match validate(target) {
            Ok(visit) => visits.push(visit),
            Err(error) => {
                faults.push((format!("target {} (number {number})", quoted(&target.id)), error))
            }
        }
        let first = *first_with_id.entry(target.id.as_str()).or_insert(number);
        if first != number {
            duplicates.push(format!(
                "{} is the id of targets number {first} and {number}",
                quoted(&target.id)
            ));
        }
    }
    match faults.as_slice() {
        [] if duplicates.is_empty() => Ok(visits),
        [] => Err(Error::new(
            ErrorKind::DuplicateId,
            format!("duplicate target ids:{}", listed(duplicates.iter())),
        )
        .with_remedy(Remedy::NameIds)),
        [(place, error)] => Err(error.clone().at(place)),
        [(place, error), rest @ ..]
            if rest.len() + 1 == targets.len()
                && rest.len() > 3
                && rest.iter().all(|fault| fault.1 == *error) =>
        {
            Err(error.clone().at(format_args!("{place} and all {} others", rest.len())))
        }
        _ => Err(invalid(format!(
            "{} targets are invalid:{}",
            faults.len(),
            listed(faults.iter().map(|(place, error)| format!("{place}: {error}")))
        ))
        .with_remedy(faults.iter().find_map(|(_, error)| error.remedy()))),
    }
}
