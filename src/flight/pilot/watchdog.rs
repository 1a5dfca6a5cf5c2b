//! Notices an aircraft that does not follow its commands, and tells a pilot's hand from a wrong frame.

use super::guidance::Track;
use crate::flight::odometry::Odometry;

const OFF_TRACK_M: f64 = 3.0;
/// It must come this much nearer its goal in this time.
const HEADWAY_M: f64 = 0.5;
const HEADWAY_S: f64 = 8.0;
/// After following for this far, earlier departures are forgiven.
const TRUSTED_AFTER_M: f64 = 20.0;
/// An aircraft that moves on for this long when told to stop is being flown by someone else.
const TAKEN_OVER_AFTER_S: f64 = 4.0;
const MOST_DEPARTURES: u32 = 2;

#[derive(Clone, Copy, PartialEq)]
pub enum Lapse {
    LeftTrack,
    NoHeadway,
}

#[derive(Default)]
pub struct Watchdog {
    /// When it last made headway, and how far it then had to go.
    best: Option<(f64, f64)>,
    followed_m: f64,
    departures: u32,
    /// From a lapse until the aircraft follows again.
    is_alert: bool,
}

impl Watchdog {
    pub fn begin_track(&mut self) {
        self.best = None;
    }

    /// `late_s` is how long it takes to see what a command has done.
    pub fn watch(
        &mut self,
        now_s: f64,
        track: &Track,
        odometry: &Odometry,
        late_s: f64,
    ) -> Option<Lapse> {
        let (off_m, left_m) = track.off_and_left_m(odometry.position);
        let (since_s, least_m) = *self.best.get_or_insert((now_s, left_m));
        if off_m > OFF_TRACK_M {
            (self.departures, self.followed_m) = (self.departures + 1, 0.0);
            return Some(Lapse::LeftTrack);
        }
        if left_m < least_m - HEADWAY_M {
            self.best = Some((now_s, left_m));
            self.followed_m += least_m - left_m;
            if self.followed_m > TRUSTED_AFTER_M {
                self.trust();
            }
        }
        (left_m >= least_m - HEADWAY_M && (now_s - since_s).abs() > HEADWAY_S + late_s)
            .then_some(Lapse::NoHeadway)
    }

    /// Returns whether this lapse is news.
    pub fn raise_alert(&mut self) -> bool {
        self.followed_m = 0.0;
        !std::mem::replace(&mut self.is_alert, true)
    }

    pub fn is_alert(&self) -> bool {
        self.is_alert
    }

    pub fn note_braking_time(&mut self, braking_s: f64) {
        if braking_s > TAKEN_OVER_AFTER_S {
            self.departures = 0;
        }
    }

    /// It stops when told to, and goes astray whenever it is told to move.
    pub fn is_misdirected(&self) -> bool {
        self.departures >= MOST_DEPARTURES
    }

    pub fn trust(&mut self) {
        (self.departures, self.is_alert) = (0, false);
    }
}
