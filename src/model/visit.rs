//! Validates one target, and places it over its ground.

use nalgebra::Point3;

use super::datum::Datum;
use super::locator::{Locator, invalid, is_printable};
use super::range::Range;
use super::shot::{Aim, DEFAULT_STANDOFF_M, Shot};
use super::site::{Site, Target};
use super::structure::{Assumption, structure_at};
use crate::error::{ErrorKind, Remedy, Result};
use crate::limits;
use crate::world::{
    HEIGHT_ERROR_M, KeepOut, Landscape, Point, Structure, Structures, TRACKING_ERROR_M,
};

/// ArduPilot stores a hold as 16 bits of whole seconds.
const MAX_HOLD_S: f64 = 65_535.0;
/// No aircraft films from nearer the ground than this.
const LOWEST_M: f64 = 0.1;
/// A hover over sloping wires clears them this far on, so that a leg along them begins with no climb.
const LEAVING_M: f64 = 10.0;
const ROUNDING_M: f64 = 1e-7;
const ANY_HEIGHT_M: Range = Range(-limits::ALTITUDE_M, limits::ALTITUDE_M);
const DEFAULT_SIDES: u32 = 4;
/// Kept beyond the margin of a subject's own sides, for the chords of a ring and for straying.
const RING_ALLOWANCE: f64 = 1.04;
const RING_ALLOWANCE_M: f64 = 1.0;

/// A validated [`Target`].
#[derive(Clone, Debug)]
pub struct Visit {
    pub id: String,
    /// Metres east, north, and above the take-off point. For an aimed shot: over the subject, at the camera's height.
    pub position: Point3<f64>,
    pub record_s: f64,
    pub service_m: Option<f64>,
    /// `None` for a hover.
    pub aim: Option<Box<Aim>>,
    /// How much higher than asked a hover is, to clear the structures and wires there.
    pub raised_m: f64,
}

impl Visit {
    pub fn shot(&self) -> Shot {
        self.aim.as_ref().map_or(Shot::Hover, |aim| aim.shot)
    }
}

/// Lifts each hover that is within the margin of wires or of another structure, where there is room above.
pub fn raise_hovers(visits: &mut [Visit], landscape: &Landscape, margin_m: f64) {
    if landscape.structures.len() + landscape.wires.len() == 0 {
        return;
    }
    let keep_outs = KeepOut::all_of(landscape, margin_m, margin_m + TRACKING_ERROR_M);
    let structures = Structures::new(keep_outs, 0.0);
    for visit in visits.iter_mut().filter(|visit| visit.aim.is_none()) {
        let at = visit.position.xy();
        let mut rise_m = 0.0_f64;
        for (keep_out, _) in structures.passed(at, at) {
            let needed_m = keep_out.top_at(at) + keep_out.slope().min(1.0) * LEAVING_M;
            rise_m = rise_m.max(needed_m - visit.position.z);
        }
        let over_ground_m = landscape.ground.height_over_m(visit.position) + rise_m;
        if rise_m > ROUNDING_M && over_ground_m <= landscape.max_height_m {
            visit.position.z += rise_m;
            visit.raised_m += rise_m;
        }
    }
}

pub struct Placed {
    pub visit: Visit,
    pub structure: Option<Structure>,
    pub assumption: Option<Assumption>,
}

/// What the site gives to each of its targets.
pub struct Placer<'a> {
    pub site: &'a Site,
    pub locator: &'a Locator,
    pub landscape: &'a Landscape,
    pub altitude_m: f64,
    pub margin_m: f64,
}

fn check(range: Range, name: &str, value: Option<f64>) -> Result<Option<f64>> {
    range.check_optional(ErrorKind::InvalidSite, name, value)
}

pub fn altitude(altitude_m: Option<f64>) -> Result<Option<f64>> {
    check(Range(LOWEST_M, limits::ALTITUDE_M), "altitude_m", altitude_m)
}

pub fn standoff_and_sides(standoff_m: Option<f64>, sides: Option<u32>) -> Result<()> {
    check(Range(1.0, 1000.0), "standoff_m", standoff_m)?;
    check(Range(1.0, 36.0), "sides", sides.map(f64::from)).map(drop)
}

impl Placer<'_> {
    /// Over unknown ground a target is placed as if that were flat. No path leads there.
    pub fn visit(&self, target: &Target) -> Result<Placed> {
        if target.id.trim().is_empty()
            || target.id.len() > limits::ID_BYTES
            || !target.id.chars().all(is_printable)
        {
            return Err(invalid(format!(
                "an id must be 1 to {} bytes of printable text",
                limits::ID_BYTES
            )));
        }
        let centre = self.locator.point(target.position)?;
        let shot = target.shot.or(self.site.shot).unwrap_or_default();
        let base_m = self.landscape.ground.height_m(centre).unwrap_or(0.0);
        let (structure, assumption) = structure_at(self.site, target, centre, base_m)?.unzip();

        let own_m = self.camera_over_ground_m(target, centre)?;
        let asked_m = own_m.unwrap_or(self.altitude_m);
        let over_top_m = structure.as_ref().map_or(0.0, |it| it.top_m - base_m + self.margin_m);
        let camera_m = match (shot, own_m) {
            (Shot::Hover, _) => asked_m.max(over_top_m),
            (_, Some(own_m)) => own_m,
            // Above the top, since wires and blades reach out beyond a structure's width.
            (_, None) => asked_m.max(over_top_m.min(self.landscape.max_height_m - HEIGHT_ERROR_M)),
        };
        let aim = self.aim(target, shot, centre.coords.push(base_m).into(), structure.as_ref())?;
        let visit = Visit {
            id: target.id.clone(),
            position: Point3::new(centre.x, centre.y, base_m + camera_m),
            record_s: if shot == Shot::Photo { 0.0 } else { self.record_s(target)? },
            service_m: check(Range::NOT_NEGATIVE, "service time", target.service_m)?,
            raised_m: if shot == Shot::Hover { camera_m - asked_m } else { 0.0 },
            aim,
        };
        Ok(Placed { visit, structure, assumption: assumption.flatten() })
    }

    /// One of a target's heights, as a height above the ground there.
    fn over_ground_m(&self, target: &Target, centre: Point, height_m: f64) -> Result<f64> {
        let ground = &self.landscape.ground;
        let base_m = ground.height_m(centre).unwrap_or(0.0);
        match target.altitude_datum {
            Some(Datum::Ground) if !self.landscape.has_terrain() => {
                let cause = "its height is above the ground, and there is no terrain";
                Err(invalid(cause).with_remedy(Remedy::GiveTerrain))
            }
            None | Some(Datum::Ground) => Ok(height_m),
            Some(Datum::Takeoff) => Ok(height_m - base_m),
            Some(Datum::Sea) => match ground.takeoff_elevation_m {
                Some(takeoff_m) => Ok(height_m - takeoff_m - base_m),
                None => {
                    let cause =
                        "its height is above the sea, and that of the take-off point is unknown";
                    Err(invalid(cause).with_remedy(Remedy::GiveElevation))
                }
            },
        }
    }

    fn camera_over_ground_m(&self, target: &Target, centre: Point) -> Result<Option<f64>> {
        if target.altitude_datum.is_none() {
            return altitude(target.altitude_m);
        }
        let Some(height_m) = check(ANY_HEIGHT_M, "altitude_m", target.altitude_m)? else {
            return Ok(None);
        };
        let over_m = self.over_ground_m(target, centre, height_m)?;
        // An aimed camera stands beside its subject, perhaps on a slope below it.
        let is_aimed = target.shot.or(self.site.shot).unwrap_or_default() != Shot::Hover;
        let has_terrain = self.landscape.has_terrain();
        let is_unknown = self.landscape.ground.height_m(centre).is_none();
        if over_m >= LOWEST_M || (has_terrain && is_aimed) || is_unknown {
            Ok(Some(over_m))
        } else if has_terrain {
            Err(invalid(format!(
                "its altitude of {height_m} m is {:.1} m under the ground",
                over_m.abs()
            )))
        } else {
            let cause =
                "its height is not above the take-off point, and the ground is taken to be flat";
            Err(invalid(cause).with_remedy(Remedy::GiveTerrain))
        }
    }

    fn record_s(&self, target: &Target) -> Result<f64> {
        let missing = || invalid("no recording time is given").with_remedy(Remedy::GiveRecordTime);
        let record_s = target.record_s.ok_or_else(missing)?;
        let check = |range: Range| range.check(ErrorKind::InvalidSite, "record_s", record_s);
        match self.locator.frame {
            // Autopilots hold for whole seconds, and what they will fly is what must be counted.
            Some(_) => check(Range(0.0, MAX_HOLD_S)).map(f64::ceil),
            None => check(Range::NOT_NEGATIVE),
        }
    }

    fn aim(
        &self,
        target: &Target,
        shot: Shot,
        foot: Point3<f64>,
        structure: Option<&Structure>,
    ) -> Result<Option<Box<Aim>>> {
        standoff_and_sides(target.standoff_m, target.sides)?;
        let bearing_deg = check(Range(-360.0, 360.0), "bearing_deg", target.bearing_deg)?;
        let subject_m = match check(ANY_HEIGHT_M, "subject_altitude_m", target.subject_altitude_m)?
        {
            Some(height_m) => foot.z + self.over_ground_m(target, foot.xy(), height_m)?,
            None => structure.map_or(foot.z, |standing| standing.base_m.midpoint(standing.top_m)),
        };
        let keeps_m =
            |it: &Structure| (it.radius_m + self.margin_m + RING_ALLOWANCE_M) * RING_ALLOWANCE;
        let aim = || Aim {
            shot,
            subject: Point3::new(foot.x, foot.y, subject_m),
            standoff_m: target.standoff_m.or(self.site.standoff_m).unwrap_or(DEFAULT_STANDOFF_M),
            least_standoff_m: structure.map_or(0.0, keeps_m),
            bearing_deg,
            sides: target.sides.or(self.site.sides).unwrap_or(DEFAULT_SIDES) as usize,
        };
        Ok((shot != Shot::Hover).then(|| aim().into()))
    }
}
