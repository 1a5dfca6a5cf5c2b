//! A site and an aircraft that have been validated.

use std::collections::HashMap;

use nalgebra::{Point3, Vector2};

use super::locator::{Locator, invalid, is_printable};
use super::{Aircraft, Departure, PlanSettings, Range, Site, Target, Uav};
use crate::error::{Error, ErrorKind, Remedy, Result, listed, quoted};
use crate::limits;
use crate::world::{Area, LocalFrame, Point};

const DEFAULT_ALTITUDE_M: f64 = 30.0;
const DEFAULT_MARGIN_M: f64 = 10.0;
/// ArduPilot stores a hold as 16 bits of whole seconds.
const MAX_HOLD_S: f64 = 65_535.0;
/// Below this height the aircraft must first take off.
const AIRBORNE_M: f64 = 1.0;
const WIDEST_MARGIN_M: f64 = 10_000.0;

/// A valid planning problem.
#[derive(Clone, Debug)]
pub struct Scenario {
    pub(crate) depot: Point,
    pub(crate) altitude_m: f64,
    pub(crate) visits: Vec<Visit>,
    pub(crate) aircraft: Aircraft,
    /// Where on Earth the plane lies, if that is known.
    pub(crate) frame: Option<LocalFrame>,
    pub(crate) areas: Vec<Area>,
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

/// A validated [`Target`].
#[derive(Clone, Debug)]
pub struct Visit {
    pub id: String,
    /// Metres east, north, and above the take-off point.
    pub position: Point3<f64>,
    pub record_s: f64,
    pub service_m: Option<f64>,
}

impl Scenario {
    /// Validates a site and an aircraft.
    ///
    /// # Errors
    /// If a figure is missing, not finite, negative or past a limit, if two targets share an id, or
    /// if the aircraft cannot fly in the wind.
    pub fn new(site: &Site, uav: &Uav) -> Result<Self> {
        if site.targets.len() > limits::TARGETS {
            return Err(invalid(format!(
                "{} targets are more than the limit of {}",
                site.targets.len(),
                limits::TARGETS
            )));
        }
        let check = |range: Range, name, value| range.check(ErrorKind::InvalidSite, name, value);
        let locator = Locator::new(site)?;
        let altitude_m = altitude(site.altitude_m)?.unwrap_or(DEFAULT_ALTITUDE_M);
        let visits = visits(&site.targets, |target| visit(target, &locator, altitude_m))?;
        let aircraft = Aircraft::new(uav)?;
        let wind_mps = check(Range::NOT_NEGATIVE, "the wind's speed", site.wind_mps)?;
        let (from_east, from_north) =
            check(Range(0.0, 360.0), "the wind's bearing", site.wind_from_deg)?
                .to_radians()
                .sin_cos();
        aircraft.check_wind(wind_mps)?;
        Ok(Self {
            depot: locator.depot,
            altitude_m,
            visits,
            aircraft,
            frame: locator.frame,
            areas: locator.areas(&site.zones)?,
            margin_m: check(
                Range(0.0, WIDEST_MARGIN_M),
                "margin_m",
                site.margin_m.unwrap_or(DEFAULT_MARGIN_M),
            )?,
            wind_mps: -wind_mps * Vector2::new(from_east, from_north),
            round_legs: site.round_legs,
            start: None,
            settings: PlanSettings::new(site, uav),
        })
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
        let position = Point3::new(
            check(anywhere, "the start's x", x)?,
            check(anywhere, "the start's y", y)?,
            check(heights, "the start's z", z)?.max(0.0),
        );
        self.start = Some(Start {
            position,
            aloft: if z < AIRBORNE_M { Point3::new(x, y, self.altitude_m) } else { position },
            battery_fraction: check(Range::FRACTION, "battery_fraction", battery_fraction)?,
            storage_used_s: check(Range::NOT_NEGATIVE, "storage_used_s", storage_used_s)?,
        });
        self.settings.start =
            Some(Departure { position: [x, y, z], battery_fraction, storage_used_s });
        Ok(self)
    }

    /// The same, if there is a departure.
    pub(crate) fn departing(self, departure: Option<Departure>) -> Result<Self> {
        match departure {
            Some(it) => self.starting_from(it.position, it.battery_fraction, it.storage_used_s),
            None => Ok(self),
        }
    }

    /// False for a benchmark: an ideal aircraft with no place on Earth.
    pub(crate) fn is_real(&self) -> bool {
        self.frame.is_some() || !self.aircraft.is_ideal()
    }

    /// The least time that the aircraft stays at a target, as far as its stops are counted.
    pub(crate) fn shortest_hold_s(&self) -> f64 {
        let is_counted = self.frame.is_some() && self.aircraft.timing.jerk_mps3.is_finite();
        if is_counted { super::mavlink::SHORTEST_HOLD_S } else { 0.0 }
    }

    /// Where take-off ends and landing begins.
    pub(crate) fn above_depot(&self) -> Point3<f64> {
        Point3::new(self.depot.x, self.depot.y, self.altitude_m)
    }

    pub(crate) fn on_depot(&self) -> Point3<f64> {
        Point3::new(self.depot.x, self.depot.y, 0.0)
    }

    pub(crate) fn index_by_id(&self) -> HashMap<&str, usize> {
        self.visits.iter().enumerate().map(|(index, visit)| (visit.id.as_str(), index)).collect()
    }
}

fn altitude(altitude_m: Option<f64>) -> Result<Option<f64>> {
    Range(0.1, limits::ALTITUDE_M).check_optional(ErrorKind::InvalidSite, "altitude_m", altitude_m)
}

/// Names every faulty target, not just the first.
fn visits(targets: &[Target], validate: impl Fn(&Target) -> Result<Visit>) -> Result<Vec<Visit>> {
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
        )),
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

fn visit(target: &Target, locator: &Locator, default_altitude_m: f64) -> Result<Visit> {
    if target.id.trim().is_empty()
        || target.id.len() > limits::ID_BYTES
        || !target.id.chars().all(is_printable)
    {
        return Err(invalid(format!(
            "an id must be 1 to {} bytes of printable text",
            limits::ID_BYTES
        )));
    }
    let ground = locator.point(target.position)?;
    let record_s = target
        .record_s
        .ok_or_else(|| invalid("no recording time is given").with_remedy(Remedy::GiveRecordTime))?;
    let record_s = match locator.frame {
        // Autopilots hold for whole seconds, and what they will fly is what must be counted.
        Some(_) => {
            Range(0.0, MAX_HOLD_S).check(ErrorKind::InvalidSite, "record_s", record_s)?.ceil()
        }
        None => Range::NOT_NEGATIVE.check(ErrorKind::InvalidSite, "record_s", record_s)?,
    };
    Ok(Visit {
        id: target.id.clone(),
        position: Point3::new(
            ground.x,
            ground.y,
            altitude(target.altitude_m)?.unwrap_or(default_altitude_m),
        ),
        record_s,
        service_m: Range::NOT_NEGATIVE.check_optional(
            ErrorKind::InvalidSite,
            "service time",
            target.service_m,
        )?,
    })
}
