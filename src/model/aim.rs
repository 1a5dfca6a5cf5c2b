//! What is asked of a shot with an aimed camera, with what the user left open chosen to frame its subject.

use nalgebra::Point3;

use super::camera::{Camera, Figure, View};
use super::shot::{DEFAULT_STANDOFF_M, FARTHEST_STANDOFF_M, STANDOFF_SHIFTS, Shot};
use crate::world::{HEIGHT_ERROR_M, Point, Structure};

/// A structure reaches this far towards the edge of its picture, which leaves room for straying.
const FILL: f64 = 0.94;
/// The usual legal limit. A camera that stands well back has no need to pass it.
const USUAL_LIMIT_M: f64 = 120.0;
/// Trees, poles and wires reach this high almost anywhere.
const LOWEST_LEVEL_M: f64 = 15.0;
/// From a steeper angle, a picture shows a structure's top and little of its sides.
const STEEPEST_DEG: f64 = 55.0;
/// Kept beyond the margin of a subject's own sides, for the chords of a ring and for straying.
const RING_ALLOWANCE: f64 = 1.04;
const RING_ALLOWANCE_M: f64 = 1.0;
/// Standoffs are tried in steps of this factor.
const STANDOFF_STEP: f64 = 1.02;
/// Between the standoff that frames a structure and the default one, they are tried in steps of this.
const FALLBACK_STEP: f64 = 1.3;

#[derive(Clone, Debug)]
pub struct Aim {
    pub shot: Shot,
    /// From the top down. Never empty.
    pub levels: Vec<AimLevel>,
    /// As it was given, or else as it frames the subject.
    pub standoff_m: f64,
    pub is_standoff_open: bool,
    /// No nearer than this, the camera keeps the margin from the subject's own sides.
    pub least_standoff_m: f64,
    /// From this far, the gimbal reaches the subject from the height that is asked for.
    tilting_standoff_m: f64,
    /// If the height is open: the one above the subject's top, which suits a camera that is close by.
    pub above_top_m: Option<f64>,
    pub bearing_deg: Option<f64>,
    /// How many photos are taken at each level.
    pub sides: usize,
    /// As [`Target::corners_deg`](super::Target::corners_deg). Empty unless the shot is an orbit.
    pub corners_deg: Vec<f64>,
}

#[derive(Clone, Copy, Debug)]
pub struct AimLevel {
    /// The point that the camera looks at.
    pub subject: Point3<f64>,
    pub camera_m: f64,
    /// `None` if the subject's size is unknown, or the user has chosen the point.
    pub figure: Option<Figure>,
}

impl AimLevel {
    pub fn view(&self, standoff_m: f64, camera_m: f64) -> View {
        View { standoff_m, camera_m, subject_m: self.subject.z }
    }

    /// The least standoff, from that of this view on, that frames it from the view's height.
    pub fn framing_standoff_m(&self, camera: &Camera, mut view: View) -> f64 {
        while view.standoff_m < FARTHEST_STANDOFF_M && !frames(camera, self, view) {
            view.standoff_m = (view.standoff_m * STANDOFF_STEP).ceil();
        }
        view.standoff_m
    }
}

/// One target's wishes, checked. Heights are above the take-off point.
pub struct Wish<'a> {
    pub shot: Shot,
    pub foot: Point3<f64>,
    pub structure: Option<&'a Structure>,
    pub subject_m: Option<f64>,
    pub camera_m: Option<f64>,
    pub standoff_m: Option<f64>,
    pub bearing_deg: Option<f64>,
    pub sides: usize,
    pub levels: usize,
    pub corners_deg: Vec<f64>,
}

/// What the site and the aircraft give to each shot.
pub struct Setup {
    pub camera: Camera,
    pub transit_m: f64,
    pub margin_m: f64,
    pub max_height_m: f64,
}

impl Aim {
    pub fn new(wish: &Wish, setup: &Setup) -> Self {
        let over_top_m =
            wish.structure.map_or(0.0, |tower| tower.top_m - tower.base_m + setup.margin_m);
        // Above the top, since wires may reach out beyond a structure's width.
        let above_top_m = |limit_m: f64| {
            wish.foot.z + setup.transit_m.max(over_top_m.min(limit_m - HEIGHT_ERROR_M))
        };
        let limit_m = match wish.standoff_m {
            Some(_) => setup.max_height_m,
            None => setup.max_height_m.min(USUAL_LIMIT_M),
        };
        let keeps_m = |tower: &Structure| {
            (tower.radius_m + setup.margin_m + RING_ALLOWANCE_M) * RING_ALLOWANCE
        };
        let mut aim = Self {
            shot: wish.shot,
            levels: levels(wish, setup, wish.camera_m.unwrap_or(above_top_m(limit_m))),
            standoff_m: wish.standoff_m.unwrap_or(DEFAULT_STANDOFF_M),
            is_standoff_open: wish.standoff_m.is_none(),
            least_standoff_m: wish.structure.map_or(0.0, keeps_m),
            tilting_standoff_m: 0.0,
            above_top_m: wish.camera_m.is_none().then(|| above_top_m(setup.max_height_m)),
            bearing_deg: wish.bearing_deg,
            sides: wish.sides,
            corners_deg: wish.corners_deg.clone(),
        };
        let tilts = |level: &AimLevel, at_m: f64| {
            setup.camera.can_tilt_to(level.view(at_m, level.camera_m))
        };
        aim.tilting_standoff_m = aim.nearest_m(aim.standoff_m, tilts).unwrap_or(aim.standoff_m);
        if aim.is_standoff_open {
            aim.stand_back(wish, setup);
        } else if aim.above_top_m.is_some() && aim.levels.len() == 1 {
            aim.climb_to_frame(wish.foot.z + setup.max_height_m.min(USUAL_LIMIT_M), &setup.camera);
        }
        aim
    }

    /// The least standoff from this one on that suits every level, in whole metres if it is another.
    fn nearest_m(&self, first_m: f64, suits: impl Fn(&AimLevel, f64) -> bool) -> Option<f64> {
        let mut standoff_m = first_m;
        while standoff_m <= FARTHEST_STANDOFF_M {
            if self.levels.iter().all(|level| suits(level, standoff_m)) {
                return Some(standoff_m);
            }
            standoff_m = (standoff_m * STANDOFF_STEP).ceil();
        }
        None
    }

    fn stand_back(&mut self, wish: &Wish, setup: &Setup) {
        let is_beside = |tower: &Structure| {
            self.levels.iter().any(|level| level.camera_m < tower.top_m + setup.margin_m)
        };
        let least_m =
            if wish.structure.is_some_and(is_beside) { self.least_standoff_m } else { 0.0 };
        let first_m = self.tilting_standoff_m.max(least_m.ceil());
        let frames = |level: &AimLevel, at_m: f64| {
            frames(&setup.camera, level, level.view(at_m, level.camera_m))
        };
        self.standoff_m = self.nearest_m(first_m, frames).unwrap_or(first_m);
    }

    /// From higher up, a structure takes less of the picture.
    fn climb_to_frame(&mut self, limit_m: f64, camera: &Camera) {
        let level = &mut self.levels[0];
        let steepest_m = level.subject.z + self.standoff_m * STEEPEST_DEG.to_radians().tan();
        let mut camera_m = level.camera_m;
        while camera_m <= steepest_m.min(limit_m - HEIGHT_ERROR_M) {
            if frames(camera, level, level.view(self.standoff_m, camera_m)) {
                level.camera_m = camera_m;
                return;
            }
            camera_m += 1.0;
        }
    }

    /// Where it stands over the ground.
    pub fn centre(&self) -> Point {
        self.levels[0].subject.xy()
    }

    /// Every standoff that the shot may be shifted to, its own first.
    pub fn standoffs_m(&self) -> Vec<f64> {
        let mut bases_m = vec![self.standoff_m];
        for needed_m in [self.least_standoff_m, self.tilting_standoff_m] {
            if needed_m > self.standoff_m {
                bases_m.push(needed_m);
            }
        }
        let mut all_m = Vec::new();
        if self.is_standoff_open && self.standoff_m > DEFAULT_STANDOFF_M {
            bases_m.push(DEFAULT_STANDOFF_M);
        }
        for base_m in bases_m {
            all_m.extend(STANDOFF_SHIFTS.map(|factor| factor * base_m));
        }
        let mut between_m = self.standoff_m / 2.0;
        while self.is_standoff_open && between_m > DEFAULT_STANDOFF_M * FALLBACK_STEP {
            all_m.push(between_m);
            between_m /= FALLBACK_STEP;
        }
        all_m
    }
}

fn frames(camera: &Camera, level: &AimLevel, view: View) -> bool {
    camera.can_tilt_to(view) && level.figure.is_none_or(|figure| camera.fill(view, &figure) <= FILL)
}

/// `camera_m` is the height of a shot that has only one level.
fn levels(wish: &Wish, setup: &Setup, camera_m: f64) -> Vec<AimLevel> {
    let at = |height_m: f64| Point3::new(wish.foot.x, wish.foot.y, height_m);
    let (Some(tower), None) = (wish.structure, wish.subject_m) else {
        let subject = at(wish.subject_m.unwrap_or(wish.foot.z));
        return vec![AimLevel { subject, camera_m, figure: None }];
    };
    let whole = Figure {
        low_m: tower.base_m,
        high_m: tower.top_m,
        radius_m: tower.solid_m().0,
        ball_m: tower.rotor.map(|rotor| (rotor.hub_m, rotor.radius_m)),
    };
    if wish.levels == 1 {
        let subject = at(tower.base_m.midpoint(tower.top_m));
        return vec![AimLevel { subject, camera_m, figure: Some(whole) }];
    }
    let part_m = (tower.top_m - tower.base_m) / wish.levels as f64;
    let highest_m = tower.base_m + setup.max_height_m - HEIGHT_ERROR_M;
    let level = |number: usize| {
        let high_m = tower.top_m - part_m * number as f64;
        let middle_m = high_m - part_m / 2.0;
        AimLevel {
            subject: at(middle_m),
            camera_m: middle_m.max(tower.base_m + LOWEST_LEVEL_M).min(highest_m),
            figure: Some(Figure { low_m: high_m - part_m, high_m, ball_m: None, ..whole }),
        }
    };
    (0..wish.levels).map(level).collect()
}
