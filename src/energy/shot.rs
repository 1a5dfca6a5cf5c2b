//! Where the camera goes for an aimed shot: viewpoints and rings that keep clear, shifted if they must be.

use std::f64::consts::{PI, TAU};

use nalgebra::{Point3, Vector2};

use crate::model::shot::{MOST_BEARING_SHIFT_DEG, STANDOFF_SHIFTS};
use crate::model::{Aim, Scenario, Shot, Visit};
use crate::world::{Airspace, Anchor, Path, Point, Span};

const ORBIT_CORNERS: usize = 12;
/// A side that is left open is chosen among this many.
const OPEN_BEARINGS: usize = 12;
/// A given side that has no room is shifted in steps of this.
const BEARING_STEP_DEG: f64 = 15.0;
/// The nose follows the subject at no more than this, well within what autopilots turn at.
const MOST_TURN_RATE_RPS: f64 = 0.3;
/// An orbit that would be slower ends with a hover.
const SLOWEST_ORBIT_MPS: f64 = 0.5;
/// A camera this little above its height counts as at it.
const SAME_HEIGHT_M: f64 = 0.5;

/// An aimed shot, laid out.
#[derive(Clone, Debug)]
pub struct Framing {
    pub shot: Shot,
    pub subject: Point3<f64>,
    /// In flying order, all at one height. An orbit ends where it began.
    pub points: Vec<Point3<f64>>,
    /// A photo is taken at the first point, and at each one this many further on.
    pub stride: usize,
    /// Of an orbit.
    pub speed_mps: f64,
    /// How long the video goes on at the last point.
    pub hold_s: f64,
    /// The compass bearing from the subject to the first point.
    pub bearing_deg: f64,
    pub standoff_m: f64,
    /// It is not where it was asked for.
    pub is_shifted: bool,
    pub entry: Anchor,
    pub exit: Anchor,
}

impl Framing {
    /// The ways from each photo to the next.
    pub fn hops(&self) -> impl Iterator<Item = Path> {
        let hop = |first: usize| {
            Path::through(self.points[first], &self.points[first + 1..=first + self.stride])
        };
        (0..self.points.len() - 1).step_by(self.stride).map(hop)
    }

    pub fn ring(&self) -> Path {
        Path::through(self.points[0], &self.points[1..])
    }
}

/// Lays out the shots of one target.
pub struct Framer<'a> {
    pub scenario: &'a Scenario,
    pub airspace: &'a Airspace,
    pub visit: &'a Visit,
    pub aim: &'a Aim,
}

impl Framer<'_> {
    /// The shot that is nearest to what was asked for, among those that are clear and that `serves` accepts.
    pub fn first(&self, serves: impl Fn(&Framing) -> bool) -> Result<Framing, String> {
        let (aim, mut why) = (self.aim, None);
        let towards_depot = self.scenario.depot - aim.subject.xy();
        let wanted_deg =
            aim.bearing_deg.unwrap_or(towards_depot.x.atan2(towards_depot.y).to_degrees());
        let (step_deg, steps) = match aim.bearing_deg {
            Some(_) => (BEARING_STEP_DEG, (MOST_BEARING_SHIFT_DEG / BEARING_STEP_DEG) as usize),
            None => (360.0 / OPEN_BEARINGS as f64, OPEN_BEARINGS / 2),
        };
        let nearest_m = self.nearest_m();
        let standoffs_m = STANDOFF_SHIFTS.map(|factor| factor * aim.standoff_m.max(nearest_m));
        for standoff_m in standoffs_m.into_iter().filter(|&standoff_m| standoff_m >= nearest_m) {
            // 0, 1, -1, 2, -2 and so on.
            for step in
                (1..=2 * steps + 1).map(|i| (i / 2) as f64 * if i % 2 == 0 { 1.0 } else { -1.0 })
            {
                match self.at(wanted_deg + step * step_deg, standoff_m) {
                    Ok(framing) if serves(&framing) => return Ok(framing),
                    Ok(framing) => _ = why.get_or_insert(Ok(framing)),
                    Err(cause) => _ = why.get_or_insert(Err(cause)),
                }
            }
        }
        let why = why.unwrap_or_else(|| Err(String::new()));
        why.map_err(|cause| {
            format!("its {} shot has no room, even when shifted: {cause}", aim.shot)
        })
    }

    /// The same shot from the other sides that are clear, if the side is open.
    pub fn others(&self, chosen: &Framing) -> Vec<Framing> {
        let count = if self.aim.bearing_deg.is_some() { 1 } else { OPEN_BEARINGS };
        let bearing_deg = |step: usize| chosen.bearing_deg + 360.0 * step as f64 / count as f64;
        let others =
            (1..count).filter_map(|step| self.at(bearing_deg(step), chosen.standoff_m).ok());
        others.filter(|other| chosen.is_shifted || !other.is_shifted).collect()
    }

    /// The least standoff. Above a structure's top there is none.
    fn nearest_m(&self) -> f64 {
        let over = self.visit.position;
        if self.airspace.anchor(over, false).is_ok() { 0.0 } else { self.aim.least_standoff_m }
    }

    /// How many corners its ring has, how many of them are flown to, and the stride of its photos.
    fn corners(&self, standoff_m: f64) -> (usize, usize, usize) {
        let Aim { shot, sides, .. } = *self.aim;
        // A chord must pass the subject at a distance, or the camera would swing round under it.
        let least_m = self.aim.least_standoff_m.max(standoff_m / 2.0);
        let passes = |stride: &usize| standoff_m * (PI / (sides * stride) as f64).cos() >= least_m;
        let finest = ORBIT_CORNERS.div_ceil(sides);
        match shot {
            Shot::Orbit => (ORBIT_CORNERS, ORBIT_CORNERS + 1, 1),
            Shot::Photo => {
                let stride = (1..finest).find(passes).unwrap_or(finest);
                (sides * stride, (sides - 1) * stride + 1, stride)
            }
            _ => (1, 1, 1),
        }
    }

    pub fn at(&self, bearing_deg: f64, standoff_m: f64) -> Result<Framing, String> {
        let (aim, asked_m) = (self.aim, self.visit.position.z);
        let (corners, count, stride) = self.corners(standoff_m);
        let corner = |index: usize| {
            let angle = bearing_deg.to_radians() + TAU * (index % corners) as f64 / corners as f64;
            aim.subject.xy() + Vector2::new(angle.sin(), angle.cos()) * standoff_m
        };
        let ring: Vec<Point> = (0..count).map(corner).collect();
        let height_m = self.height_m(&ring)?;
        let points: Vec<Point3<f64>> =
            ring.iter().map(|at| at.coords.push(height_m).into()).collect();

        let around_m: f64 = ring.windows(2).map(|side| (side[1] - side[0]).norm()).sum();
        let record_s = self.visit.record_s;
        let fastest_mps =
            self.scenario.aircraft.cruise_speed_mps.min(MOST_TURN_RATE_RPS * standoff_m);
        let speed_mps = (around_m / record_s.max(1e-9)).max(SLOWEST_ORBIT_MPS).min(fastest_mps);
        let is_turned = aim.bearing_deg.is_some_and(|asked_deg| asked_deg != bearing_deg);
        Ok(Framing {
            shot: aim.shot,
            subject: aim.subject,
            entry: self.airspace.anchor(points[0], false)?,
            exit: self.airspace.anchor(points[count - 1], false)?,
            hold_s: match aim.shot {
                Shot::Orbit => (record_s - around_m / speed_mps - 1e-6).ceil().max(1.0),
                _ => record_s,
            },
            is_shifted: is_turned
                || standoff_m != aim.standoff_m
                || (height_m - asked_m).abs() > SAME_HEIGHT_M,
            points,
            stride,
            speed_mps,
            bearing_deg,
            standoff_m,
        })
    }

    /// The height that is nearest to the one asked for, and clear all the way round.
    fn height_m(&self, ring: &[Point]) -> Result<f64, String> {
        let (asked_m, landscape) = (self.visit.position.z, &self.scenario.landscape);
        let over_m = landscape.ground.height_over_m(self.visit.position);
        if over_m > landscape.max_height_m + 1e-6 {
            return Err(format!(
                "it is {over_m:.0} m above the ground, and the greatest height is {} m",
                landscape.max_height_m
            ));
        }
        let mut free = Span { floor_m: f64::MIN, ceiling_m: f64::INFINITY };
        for (&from, &to) in ring.iter().zip(ring.iter().skip(1).chain(ring.last())) {
            let forbidden =
                |at: Point| self.airspace.anchor(at.coords.push(asked_m).into(), false).err();
            let why = || forbidden(from).or_else(|| forbidden(to));
            let span = self.airspace.level_span(from, to).filter(Span::is_open);
            let span =
                span.ok_or_else(|| why().unwrap_or("it is too near a zone or a structure".into()))?;
            free = Span {
                floor_m: free.floor_m.max(span.floor_m),
                ceiling_m: free.ceiling_m.min(span.ceiling_m),
            };
        }
        let too_steep = || "no one height is clear all the way round".to_string();
        free.is_open().then(|| asked_m.clamp(free.floor_m, free.ceiling_m)).ok_or_else(too_steep)
    }
}
