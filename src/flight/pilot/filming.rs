//! One shot as the pilot flies it: ways to follow, each with a stay at its end.

use std::collections::VecDeque;

use nalgebra::Point3;

use super::guidance::Track;
use crate::energy::Pass;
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
    step: Step,
    later: VecDeque<Step>,
    arrived_s: Option<f64>,
    has_released: bool,
    since_s: f64,
    duration_s: f64,
    pub storage_s: f64,
}

/// A way to follow, and a stay at its end.
struct Step {
    way: Vec<Point3<f64>>,
    /// If it is not the cruise speed.
    speed_mps: Option<f64>,
    hold_s: f64,
    work: Work,
    subject: Option<Point3<f64>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Work {
    Video,
    Photo,
    /// It only goes on to the next part of the shot.
    None,
}

impl Step {
    fn track(&self) -> Track {
        let track = Track::new(self.way.clone());
        match self.speed_mps {
            Some(speed_mps) => track.slowed(speed_mps),
            None => track,
        }
    }
}

fn first_step(visit: &Visit, pass: &Pass) -> Step {
    let (stay, subject) = (vec![pass.points[0]], Some(pass.subject));
    let video = Step {
        way: stay,
        speed_mps: None,
        hold_s: pass.hold_s + EXTRA_RECORDING_S,
        work: Work::Video,
        subject,
    };
    match visit.shot() {
        Shot::Orbit => Step { way: pass.points.clone(), speed_mps: Some(pass.speed_mps), ..video },
        Shot::Photo => Step { hold_s: AIMING_S + PHOTO_HOLD_S, work: Work::Photo, ..video },
        _ => video,
    }
}

/// The first step, and the others.
fn steps(course: &Course, place: usize, visit: &Visit) -> (Step, VecDeque<Step>) {
    let Some(framing) = course.framing(place) else {
        let (way, hold_s) = (vec![course.entry(place)], visit.record_s + EXTRA_RECORDING_S);
        let hover = Step { way, speed_mps: None, hold_s, work: Work::Video, subject: None };
        return (hover, VecDeque::new());
    };
    let mut later = VecDeque::new();
    for (index, pass) in framing.passes.iter().enumerate() {
        if index > 0 {
            let (way, subject) = (framing.links[index - 1].positions(), Some(pass.subject));
            // A photo has its own time to aim.
            let hold_s = if visit.shot() == Shot::Photo { 0.0 } else { AIMING_S };
            later.push_back(Step { way, speed_mps: None, hold_s, work: Work::None, subject });
            later.push_back(first_step(visit, pass));
        }
        for hop in pass.hops().filter(|_| visit.shot() == Shot::Photo) {
            later.push_back(Step { way: hop.positions(), ..first_step(visit, pass) });
        }
    }
    (first_step(visit, &framing.passes[0]), later)
}

#[derive(PartialEq)]
pub enum Cue {
    GoOn,
    TakePhoto,
    Drifted,
    Done,
}

fn asked(course: &Course, place: usize, visit: &Visit) -> (Vec<Point3<f64>>, f64) {
    let points = match course.framing(place) {
        Some(framing) => framing.passes.iter().flat_map(|pass| pass.points.clone()).collect(),
        None => vec![visit.position],
    };
    (points, visit.record_s)
}

impl Filming {
    pub fn new(course: &Course, place: usize, visit: &Visit, now_s: f64) -> Self {
        let (spend, (step, later)) = (course.shot(place), steps(course, place, visit));
        let is_one_video = step.work == Work::Video && later.is_empty();
        Self {
            track: step.track(),
            shot: visit.shot(),
            asked: asked(course, place, visit),
            arrived_s: (step.way.len() == 1).then_some(now_s),
            step,
            later,
            has_released: false,
            since_s: now_s,
            duration_s: if is_one_video { spend.storage_s } else { spend.time_s },
            storage_s: spend.storage_s,
        }
    }

    pub fn is_camera_running(&self) -> bool {
        self.step.work == Work::Video
    }

    pub fn subject(&self) -> Option<Point3<f64>> {
        self.step.subject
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
        if self.is_video() {
            self.left_s(now_s) * self.storage_s / self.duration_s.max(1e-9)
        } else {
            0.0
        }
    }

    pub fn is_moving(&self) -> bool {
        self.arrived_s.is_none()
    }

    pub fn cue(&mut self, now_s: f64, odometry: &Odometry, has_caught_up: bool) -> Cue {
        let is_off = self.track.off_and_left_m(odometry.position).0 > MAX_MISS_M;
        if is_off && self.step.work != Work::None {
            return Cue::Drifted;
        }
        if has_caught_up && self.track.has_arrived(odometry) {
            self.arrived_s.get_or_insert(now_s);
        }
        let Some(stayed_s) = self.arrived_s.map(|arrived_s| now_s - arrived_s) else {
            return Cue::GoOn;
        };
        if self.step.work == Work::Photo
            && stayed_s >= AIMING_S
            && !std::mem::replace(&mut self.has_released, true)
        {
            return Cue::TakePhoto;
        }
        let is_too_short = self.later.is_empty() && now_s < self.since_s + self.asked.1;
        if stayed_s < self.step.hold_s || is_too_short {
            return Cue::GoOn;
        }
        let Some(step) = self.later.pop_front() else { return Cue::Done };
        (self.track, self.arrived_s, self.has_released) = (step.track(), None, false);
        self.step = step;
        Cue::GoOn
    }
}
