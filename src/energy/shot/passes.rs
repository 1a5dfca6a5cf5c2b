//! Lays out one level of a shot from one side: a viewpoint, a ring, or the parts of a ring between wires.

use std::f64::consts::{PI, TAU};

use nalgebra::{Point3, Rotation2, Vector2};

use super::framing::Pass;
use crate::model::shot::{
    LEAST_ARCS_DEG, MOST_PHOTO_SHIFT_DEG, ORBIT_CORNERS, SIGHT_LIFTS, WIDEST_SHADOW_DEG,
};
use crate::model::{Aim, AimLevel, Scenario, Shot};
use crate::world::{Airspace, Detail, Point, Sight, Span};

/// Arcs are cut from a finer ring, so that they reach nearer the wires.
const ARC_CORNERS: usize = 24;
const LEAST_ARC_SIDES: usize = 2;
/// A ring that wires lift by no more than this stays whole.
const SMALL_RISE_M: f64 = 5.0;
/// The raster of free heights is seldom more cautious than this.
const RASTER_CAUTION_M: f64 = 60.0;
/// A waypoint is moved out of a shadow in steps of this.
const SHADOW_STEP_DEG: f64 = 2.5;
/// The nose follows the subject at no more than this, well within what autopilots turn at.
const MOST_TURN_RATE_RPS: f64 = 0.3;
/// An orbit that would be slower ends with a hover.
const SLOWEST_ORBIT_MPS: f64 = 0.5;

/// The passes of one level, and what is wrong with them.
#[derive(Default)]
pub struct Layout {
    pub passes: Vec<Pass>,
    pub arcs_deg: Option<f64>,
    /// The share of the places where the camera runs from which the subject is hidden.
    pub hidden_share: f64,
    /// It is hidden from a waypoint, where the aircraft lingers, and not only in passing.
    pub is_hidden_at_waypoint: bool,
    /// A height was changed for the gimbal, or to see over something.
    pub is_moved_for_view: bool,
}

pub struct Surveyor<'a> {
    pub scenario: &'a Scenario,
    pub airspace: &'a Airspace,
    pub sight: &'a Sight,
    pub aim: &'a Aim,
    pub level: &'a AimLevel,
    pub record_s: f64,
    pub bearing_deg: f64,
    pub standoff_m: f64,
    /// Within the standoff of the subject.
    pub highest_ground_m: f64,
}

impl Surveyor<'_> {
    pub fn layout(&self) -> Result<Layout, String> {
        if !self.aim.corners_deg.is_empty() {
            let mut way = vec![self.viewpoint(0.0)];
            for corner_deg in &self.aim.corners_deg {
                way.push(self.viewpoint((corner_deg % 360.0).to_radians()));
            }
            return self.laid_out(&[way], 1);
        }
        let (corners, count, stride) = self.corners();
        let ring = self.ring(corners, count);
        let sides = ring.iter().zip(ring.iter().skip(1));
        let over_wires_m = sides.map(|(&from, &to)| self.airspace.over_wires_m(from, to));
        let rise_m = over_wires_m.fold(f64::MIN, f64::max) - self.level.camera_m;
        let whole = || self.whole(&ring, stride);
        if rise_m <= 0.0 {
            return whole();
        }
        let is_height_fixed = self.aim.above_top_m.is_none() || self.aim.levels.len() > 1;
        if is_height_fixed && rise_m > SMALL_RISE_M {
            self.between_wires(&ring, stride).map_or_else(whole, Ok)
        } else {
            whole().or_else(|why| self.between_wires(&ring, stride).ok_or(why))
        }
    }

    fn whole(&self, ring: &[Point], stride: usize) -> Result<Layout, String> {
        let finest = ORBIT_CORNERS.div_ceil(self.aim.sides);
        let layout = match self.laid_out(&[ring.to_vec()], stride) {
            // The straight way between two photos may cross what the ring itself passes by.
            Err(why) if self.aim.shot == Shot::Photo && ring.len() > 1 && stride < finest => {
                let ring = self.ring(self.aim.sides * finest, (self.aim.sides - 1) * finest + 1);
                return self.whole(&ring, finest).or(Err(why));
            }
            layout => layout?,
        };
        if !layout.is_hidden_at_waypoint || ring.len() == 1 {
            return Ok(layout);
        }
        let moved = self.out_of_shadows(ring, stride, layout.passes[0].points[0].z);
        let other = moved.and_then(|ring| self.laid_out(&[ring], stride).ok());
        Ok(other.filter(|other| !other.is_hidden_at_waypoint).unwrap_or(layout))
    }

    fn is_hidden(&self, at: Point, height_m: f64) -> bool {
        self.sight.is_hidden(
            Point3::new(at.x, at.y, height_m),
            self.level.subject,
            self.highest_ground_m,
        )
    }

    /// With each viewpoint but the first moved round to the edge of the shadow that it is in. An orbit then
    /// crosses the shadow by the shortest way.
    fn out_of_shadows(&self, ring: &[Point], stride: usize, height_m: f64) -> Option<Vec<Point>> {
        let widest_deg = match self.aim.shot {
            Shot::Orbit => WIDEST_SHADOW_DEG / 2.0 - SHADOW_STEP_DEG,
            _ => MOST_PHOTO_SHIFT_DEG.min(120.0 / self.aim.sides as f64),
        };
        let (centre, mut moved) = (self.aim.centre(), ring.to_vec());
        for (index, corner) in moved.iter_mut().enumerate().step_by(stride) {
            let steps = if index == 0 { 0 } else { (widest_deg / SHADOW_STEP_DEG) as i32 };
            let turned = |step: i32| match step {
                0 => *corner,
                _ => {
                    centre
                        + Rotation2::new((SHADOW_STEP_DEG * f64::from(step)).to_radians())
                            * (*corner - centre)
                }
            };
            let mut near = (0..=steps).flat_map(|step| [step, -step]).map(turned);
            *corner = near.find(|&at| !self.is_hidden(at, height_m))?;
        }
        if self.aim.shot == Shot::Orbit {
            let least_m = self.standoff_m * SHADOW_STEP_DEG.to_radians() / 2.0;
            moved.dedup_by(|a, b| (*a - *b).norm() < least_m);
            *moved.last_mut()? = ring[0];
        }
        let turn_deg = |side: &[Point]| {
            Rotation2::rotation_between(&(side[1] - centre), &(side[0] - centre))
                .angle()
                .to_degrees()
        };
        let is_in_order = self.aim.shot != Shot::Orbit
            || moved.windows(2).all(|side| (0.0..=WIDEST_SHADOW_DEG).contains(&turn_deg(side)));
        is_in_order.then_some(moved)
    }

    /// How many corners its ring has, how many of them are flown to, and the stride of its photos.
    fn corners(&self) -> (usize, usize, usize) {
        let Aim { shot, sides, .. } = *self.aim;
        // A chord must pass the subject at a distance, or the camera would swing round under it.
        let least_m = self.aim.least_standoff_m.max(self.standoff_m / 2.0);
        let passes =
            |stride: &usize| self.standoff_m * (PI / (sides * stride) as f64).cos() >= least_m;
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

    fn ring(&self, corners: usize, count: usize) -> Vec<Point> {
        let corner = |index: usize| self.viewpoint(TAU * (index % corners) as f64 / corners as f64);
        (0..count).map(corner).collect()
    }

    /// So far clockwise from the first.
    fn viewpoint(&self, round_rad: f64) -> Point {
        let angle = self.bearing_deg.to_radians() + round_rad;
        self.aim.centre() + Vector2::new(angle.sin(), angle.cos()) * self.standoff_m
    }

    fn is_beside_wires(&self, way: &[Point]) -> bool {
        let is_clear =
            |side: &[Point]| self.airspace.over_wires_m(side[0], side[1]) <= self.level.camera_m;
        way.windows(2).all(is_clear)
    }

    fn between_wires(&self, ring: &[Point], stride: usize) -> Option<Layout> {
        if self.aim.shot == Shot::Photo {
            let mut runs = vec![vec![ring[0]]];
            for first in (0..ring.len() - 1).step_by(stride) {
                let hop = &ring[first..=first + stride];
                match runs.last_mut() {
                    Some(run) if self.is_beside_wires(hop) => run.extend(&hop[1..]),
                    _ => runs.push(vec![hop[stride]]),
                }
            }
            return self.laid_out(&runs, stride).ok();
        }
        let arcs = self.arcs()?;
        let sides: usize = arcs.iter().map(|arc| arc.len() - 1).sum();
        let arcs_deg = 360.0 * sides as f64 / ARC_CORNERS as f64;
        let layout = self.laid_out(&arcs, 1).ok().filter(|_| arcs_deg >= LEAST_ARCS_DEG)?;
        Some(Layout { arcs_deg: Some(arcs_deg), ..layout })
    }

    /// `None` if no wires cut the finer ring.
    fn arcs(&self) -> Option<Vec<Vec<Point>>> {
        let twice_round = self.ring(ARC_CORNERS, 2 * ARC_CORNERS + 1);
        let is_free: Vec<bool> =
            twice_round.windows(2).map(|side| self.is_beside_wires(side)).collect();
        // They begin after the last cut before the bearing, so that the first lies on that side.
        let start = (0..ARC_CORNERS).rev().find(|&side| !is_free[side])? + 1;
        let mut arcs = vec![Vec::new()];
        for side in start..start + ARC_CORNERS {
            match arcs.last_mut() {
                Some(arc) if is_free[side] && arc.is_empty() => {
                    arc.extend(&twice_round[side..=side + 1])
                }
                Some(arc) if is_free[side] => arc.push(twice_round[side + 1]),
                _ => arcs.push(Vec::new()),
            }
        }
        arcs.retain(|arc| arc.len() > LEAST_ARC_SIDES);
        Some(arcs)
    }

    /// A pass along each of these ways, at the height that suits it.
    fn laid_out(&self, ways: &[Vec<Point>], stride: usize) -> Result<Layout, String> {
        let length_m =
            |way: &[Point]| -> f64 { way.windows(2).map(|side| (side[1] - side[0]).norm()).sum() };
        let whole_m: f64 = ways.iter().map(|way| length_m(way)).sum();
        let fastest_mps =
            self.scenario.aircraft.cruise_speed_mps.min(MOST_TURN_RATE_RPS * self.standoff_m);
        let speed_mps = (whole_m / self.record_s.max(1e-9)).max(SLOWEST_ORBIT_MPS).min(fastest_mps);
        let (mut layout, mut viewpoints, mut hidden) = (Layout::default(), 0, 0);
        for way in ways {
            let free = self.free_span(way)?;
            let mut stands: Vec<Point> = way.iter().step_by(stride).copied().collect();
            let waypoints = stands.len();
            if self.aim.shot == Shot::Orbit {
                stands.extend(way.windows(2).map(|side| nalgebra::center(&side[0], &side[1])));
            }
            let (height_m, hidden_here) = self.height_m(&stands, free);
            layout.is_hidden_at_waypoint |= hidden_here > 0
                && stands[..waypoints].iter().any(|&at| self.is_hidden(at, height_m));
            layout.is_moved_for_view |=
                height_m != self.level.camera_m.clamp(free.floor_m, free.ceiling_m);
            (viewpoints, hidden) = (viewpoints + stands.len(), hidden + hidden_here);
            let left_s = (self.record_s - whole_m / speed_mps) / ways.len() as f64;
            layout.passes.push(Pass {
                subject: self.level.subject,
                points: way.iter().map(|at| at.coords.push(height_m).into()).collect(),
                stride,
                speed_mps,
                hold_s: match self.aim.shot {
                    Shot::Orbit => (left_s - 1e-6).ceil().max(1.0),
                    _ => self.record_s,
                },
            });
        }
        layout.hidden_share = hidden as f64 / viewpoints.max(1) as f64;
        Ok(layout)
    }

    /// The heights at which all of a way is clear.
    fn free_span(&self, way: &[Point]) -> Result<Span, String> {
        let mut free = self.span_along(way, Detail::Raster)?;
        // On a steep slope, the raster's caution may leave no height where there is one.
        let lacking_m = free.floor_m - free.ceiling_m;
        if !free.is_open() && lacking_m < RASTER_CAUTION_M && self.scenario.landscape.has_terrain()
        {
            free = self.span_along(way, Detail::Fine)?;
        }
        if free.is_open() {
            Ok(free)
        } else {
            Err("no one height is clear all the way round".into())
        }
    }

    /// An error if some side has no free height at all.
    fn span_along(&self, way: &[Point], detail: Detail) -> Result<Span, String> {
        let mut free = Span { floor_m: f64::MIN, ceiling_m: f64::INFINITY };
        let sides = way.iter().zip(way.iter().skip(usize::from(way.len() > 1)));
        for (&from, &to) in sides {
            let forbidden = |at: Point| {
                self.airspace.anchor(at.coords.push(self.level.camera_m).into(), false).err()
            };
            let why = || forbidden(from).or_else(|| forbidden(to));
            let span = self.airspace.level_span(from, to, detail).filter(Span::is_open);
            let span =
                span.ok_or_else(|| why().unwrap_or("it is too near a zone or a structure".into()))?;
            free.floor_m = free.floor_m.max(span.floor_m);
            free.ceiling_m = free.ceiling_m.min(span.ceiling_m);
        }
        Ok(free)
    }

    /// The free height nearest the one asked for from which the gimbal reaches the subject and nothing hides
    /// it, as far as there is one. Also from how many of the viewpoints it is hidden there.
    fn height_m(&self, stands: &[Point], free: Span) -> (f64, usize) {
        let (camera, subject) = (&self.scenario.aircraft.camera, self.level.subject);
        let [lowest_m, highest_m] = camera.heights_in_range_m(self.standoff_m, subject.z);
        let nearest_m = |wanted_m: f64| {
            wanted_m.max(lowest_m).min(highest_m).clamp(free.floor_m, free.ceiling_m)
        };
        let hidden_from =
            |height_m: f64| stands.iter().filter(|&&at| self.is_hidden(at, height_m)).count();
        let first_m = nearest_m(self.level.camera_m);
        let (mut best, mut tried_m) = ((first_m, hidden_from(first_m)), first_m);
        for lift in SIGHT_LIFTS {
            let height_m = nearest_m(first_m + lift * self.standoff_m);
            if best.1 == 0 || height_m == tried_m {
                break;
            }
            tried_m = height_m;
            let hidden = hidden_from(height_m);
            if hidden < best.1 {
                best = (height_m, hidden);
            }
        }
        best
    }
}
