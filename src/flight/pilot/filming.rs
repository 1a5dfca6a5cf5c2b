//! One shot as the pilot flies it: ways to follow, each with a stay at its end.

use std::collections::VecDeque;

use nalgebra::Point3;

use super::guidance::Track;
use crate::flight::course::Course;
use crate::flight::odometry::Odometry;
use crate::model::shot::{AIMING_S, PHOTO_HOLD_S};
use crate::model::{Shot, Visit};

/// Covers the delay of the recording signal.
const EXTRA_RECORDING_S: f64 = 0.25;
/// A shot from farther off than this is cut.
const MAX_MISS_M: f64 = 2.0;

pub struct Filming {
    pub track: Track,
    shot: Shot,
    /// Where the shot goes, and for how long it films, to tell whether the target has changed.
    asked: (Vec<Point3<f64>>, f64),
    hold_s: f64,
    /// The ways to the photos after this one.
    later: VecDeque<Vec<Point3<f64>>>,
    arrived_s: Option<f64>,
    has_released: bool,
    since_s: f64,
    duration_s: f64,
    pub storage_s: f64,
}

#[derive(PartialEq)]
pub enum Cue {
    GoOn,
    TakePhoto,
    Drifted,
    Done,
}

fn asked(course: &Course, place: usize, visit: &Visit) -> (Vec<Point3<f64>>, f64) {
    (course.framing(place).map_or(vec![visit.position], |it| it.points.clone()), visit.record_s)
}

impl Filming {
    pub fn new(course: &Course, place: usize, visit: &Visit, now_s: f64) -> Self {
        let (framing, spend, shot) = (course.framing(place), course.shot(place), visit.shot());
        let (ring, photos) =
            (framing.filter(|_| shot == Shot::Orbit), framing.filter(|_| shot == Shot::Photo));
        let stay = || Track::new(vec![course.entry(place)]);
        Self {
            track: ring
                .map_or_else(stay, |ring| Track::new(ring.points.clone()).slowed(ring.speed_mps)),
            shot,
            asked: asked(course, place, visit),
            hold_s: match photos {
                Some(_) => AIMING_S + PHOTO_HOLD_S,
                None => ring.map_or(visit.record_s, |ring| ring.hold_s) + EXTRA_RECORDING_S,
            },
            later: photos.iter().flat_map(|it| it.hops()).map(|hop| hop.positions()).collect(),
            arrived_s: ring.is_none().then_some(now_s),
            has_released: false,
            since_s: now_s,
            duration_s: if photos.is_some() { spend.time_s } else { spend.storage_s },
            storage_s: spend.storage_s,
        }
    }

    pub fn is_video(&self) -> bool {
        self.shot != Shot::Photo
    }

    pub fn is_for(&self, course: &Course, place: usize, visit: &Visit) -> bool {
        self.shot == visit.shot() && self.asked == asked(course, place, visit)
    }

    /// As planned.
    pub fn left_s(&self, now_s: f64) -> f64 {
        (self.since_s + self.duration_s - now_s).clamp(0.0, self.duration_s)
    }

    /// Of the storage that was booked, what a cut now would leave free.
    pub fn unused_storage_s(&self, now_s: f64) -> f64 {
        if self.is_video() { self.left_s(now_s) } else { 0.0 }
    }

    pub fn is_moving(&self) -> bool {
        self.arrived_s.is_none()
    }

    pub fn cue(&mut self, now_s: f64, odometry: &Odometry) -> Cue {
        if self.track.off_and_left_m(odometry.position).0 > MAX_MISS_M {
            return Cue::Drifted;
        }
        self.arrived_s = self.arrived_s.or(self.track.has_arrived(odometry).then_some(now_s));
        let Some(stayed_s) = self.arrived_s.map(|arrived_s| now_s - arrived_s) else {
            return Cue::GoOn;
        };
        if !self.is_video()
            && stayed_s >= AIMING_S
            && !std::mem::replace(&mut self.has_released, true)
        {
            return Cue::TakePhoto;
        }
        if stayed_s < self.hold_s || now_s < self.since_s + self.asked.1 {
            return Cue::GoOn;
        }
        let Some(way) = self.later.pop_front() else { return Cue::Done };
        (self.track, self.arrived_s, self.has_released) = (Track::new(way), None, false);
        Cue::GoOn
    }
}
