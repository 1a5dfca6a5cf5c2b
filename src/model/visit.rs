//! Validates one target, and places it over its ground.

use nalgebra::Point3;

use super::aim::{Aim, Setup, Wish};
use super::camera::Camera;
use super::datum::Datum;
use super::locator::{Locator, invalid, is_printable};
use super::range::Range;
use super::shot::{FARTHEST_STANDOFF_M, Shot, WIDEST_SHADOW_DEG};
use super::site::{Site, Target};
use super::structure::{Assumption, DEFAULT_WIDTH_M, structure_at};
use crate::error::{ErrorKind, Remedy, Result};
use crate::limits;
use crate::world::{
    BareSubject, KeepOut, Landscape, Point, Structure, Structures, TRACKING_ERROR_M,
};

/// ArduPilot stores a hold as 16 bits of whole seconds.
const MAX_HOLD_S: f64 = 65_535.0;
/// No aircraft films from nearer the ground than this.
const LOWEST_M: f64 = 0.1;
/// A hover over sloping wires clears them this far on, so that a leg along them begins with no climb.
const LEAVING_M: f64 = 10.0;
const ROUNDING_M: f64 = 1e-7;
const ANY_HEIGHT_M: Range = Range(-limits::ALTITUDE_M, limits::ALTITUDE_M);
pub const DEFAULT_SIDES: u32 = 4;
/// A camera must stand outside the room that is left round its subject.
const MOST_ROOM_PER_STANDOFF: f64 = 0.85;
const MOST_LEVELS: f64 = 20.0;
const MOST_CORNERS: usize = 72;
const CORNER_STEPS_DEG: Range = Range(1.0, WIDEST_SHADOW_DEG + 1.0);
const PRIORITIES: Range = Range(0.0, 1e9);
/// A target of no priority is still worth this share of the least of the others.
const WORTHLESS_SHARE: f64 = 1e-4;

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
    pub priority: f64,
}

impl Visit {
    pub fn shot(&self) -> Shot {
        self.aim.as_ref().map_or(Shot::Hover, |aim| aim.shot)
    }

    /// For a subject whose size is unknown: the room that legs leave it.
    pub fn bare_subject(&self, margin_m: f64) -> Option<BareSubject> {
        let wanted_m = DEFAULT_WIDTH_M / 2.0 + margin_m + TRACKING_ERROR_M;
        let radius_m = wanted_m.min(self.aim.as_ref()?.standoff_m * MOST_ROOM_PER_STANDOFF);
        Some(BareSubject { name: self.id.clone(), centre: self.position.xy(), radius_m })
    }
}

/// What each is worth to a search, which is never nothing.
pub fn worths(visits: &[Visit]) -> Vec<f64> {
    let positive = visits.iter().map(|visit| visit.priority).filter(|&priority| priority > 0.0);
    let least = WORTHLESS_SHARE * positive.reduce(f64::min).unwrap_or(1.0);
    visits.iter().map(|visit| visit.priority.max(least).max(1e-12)).collect()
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
    pub assumptions: Vec<Assumption>,
}

/// What the site gives to each of its targets.
pub struct Placer<'a> {
    pub site: &'a Site,
    pub locator: &'a Locator,
    pub landscape: &'a Landscape,
    pub altitude_m: f64,
    pub margin_m: f64,
    pub camera: Camera,
}

fn check(range: Range, name: &str, value: Option<f64>) -> Result<Option<f64>> {
    range.check_optional(ErrorKind::InvalidSite, name, value)
}

pub fn altitude(altitude_m: Option<f64>) -> Result<Option<f64>> {
    check(Range(LOWEST_M, limits::ALTITUDE_M), "altitude_m", altitude_m)
}

pub fn check_shot_figures(
    standoff_m: Option<f64>,
    sides: Option<u32>,
    levels: Option<u32>,
) -> Result<()> {
    check(Range(1.0, FARTHEST_STANDOFF_M), "standoff_m", standoff_m)?;
    check(Range(1.0, 36.0), "sides", sides.map(f64::from))?;
    check(Range(1.0, MOST_LEVELS), "levels", levels.map(f64::from)).map(drop)
}

fn corners_deg(target: &Target) -> Result<Vec<f64>> {
    let mut last_deg = 0.0;
    for &corner_deg in &target.corners_deg {
        check(CORNER_STEPS_DEG, "each step in corners_deg", Some((corner_deg - last_deg).abs()))?;
        last_deg = corner_deg;
    }
    if target.corners_deg.len() > MOST_CORNERS {
        return Err(invalid(format!("corners_deg may hold at most {MOST_CORNERS} corners")));
    }
    Ok(target.corners_deg.clone())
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
        let over_top_m =
            structure.as_ref().map_or(0.0, |structure| structure.top_m - base_m + self.margin_m);
        let foot = Point3::new(centre.x, centre.y, base_m);
        let wish = self.wish(target, shot, foot, structure.as_ref(), own_m)?;
        let setup = Setup {
            camera: self.camera,
            transit_m: self.altitude_m,
            margin_m: self.margin_m,
            max_height_m: self.landscape.max_height_m,
        };
        let aim = (shot != Shot::Hover).then(|| Box::new(Aim::new(&wish, &setup)));
        let camera_m = match &aim {
            Some(aim) => aim.levels[0].camera_m,
            None => base_m + asked_m.max(over_top_m),
        };
        let has_levels = matches!(shot, Shot::Orbit | Shot::Photo) && self.levels(target) > 1;
        let lacks_levels = has_levels && aim.as_ref().is_some_and(|aim| aim.levels.len() == 1);
        let visit = Visit {
            id: target.id.clone(),
            position: Point3::new(centre.x, centre.y, camera_m),
            record_s: if shot == Shot::Photo { 0.0 } else { self.record_s(target)? },
            service_m: check(Range::NOT_NEGATIVE, "service time", target.service_m)?,
            raised_m: if shot == Shot::Hover { (over_top_m - asked_m).max(0.0) } else { 0.0 },
            priority: check(PRIORITIES, "priority", target.priority)?.unwrap_or(1.0),
            aim,
        };
        let mut assumptions = Vec::from_iter(assumption.flatten());
        assumptions.extend(lacks_levels.then_some(Assumption::OneLevel));
        Ok(Placed { visit, structure, assumptions })
    }

    /// For what is only kept clear of. How it would be filmed does not matter.
    pub fn bystander(&self, thing: &Target) -> Result<Placed> {
        let unfilmed = Target {
            record_s: Some(0.0),
            altitude_m: None,
            altitude_datum: None,
            subject_altitude_m: None,
            levels: Some(1),
            priority: None,
            ..thing.clone()
        };
        self.visit(&unfilmed)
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

    fn levels(&self, target: &Target) -> usize {
        target.levels.or(self.site.levels).unwrap_or(1) as usize
    }

    fn wish<'s>(
        &self,
        target: &Target,
        shot: Shot,
        foot: Point3<f64>,
        structure: Option<&'s Structure>,
        camera_over_ground_m: Option<f64>,
    ) -> Result<Wish<'s>> {
        check_shot_figures(target.standoff_m, target.sides, target.levels)?;
        let subject_m = match check(ANY_HEIGHT_M, "subject_altitude_m", target.subject_altitude_m)?
        {
            Some(height_m) => Some(foot.z + self.over_ground_m(target, foot.xy(), height_m)?),
            None => None,
        };
        Ok(Wish {
            shot,
            foot,
            structure,
            subject_m,
            camera_m: camera_over_ground_m.map(|over_m| foot.z + over_m),
            standoff_m: target.standoff_m.or(self.site.standoff_m),
            bearing_deg: check(Range(-360.0, 360.0), "bearing_deg", target.bearing_deg)?,
            sides: target.sides.or(self.site.sides).unwrap_or(DEFAULT_SIDES) as usize,
            levels: if shot == Shot::Look { 1 } else { self.levels(target) },
            corners_deg: if shot == Shot::Orbit { corners_deg(target)? } else { Vec::new() },
        })
    }
}
