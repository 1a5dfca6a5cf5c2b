//! Which targets of a sortie are filmed, by what the autopilot reports.
//!
//! An item's number proves nothing by itself: a pilot can skip ahead, someone can replace the
//! mission, and PX4's Return jumps to the landing. A clip counts when its video was started and the
//! aircraft then stayed at its place for its time.

use nalgebra::Point3;

use crate::flight::event::{Event, EventKind};
use crate::mission::items::Take;

/// Farther from its place than this, the aircraft is not filming the target.
const AT_PLACE_M: f64 = 3.5;
/// A clip may seem this much too short, plus the time between two positions, up to a limit.
const TIMING_ERROR_S: f64 = 0.4;
const LONGEST_PERIOD_S: f64 = 1.0;

struct Rolling {
    take: usize,
    since_s: f64,
    /// How many points of its track the aircraft has passed.
    passed: usize,
}

pub struct Tally {
    takes: Vec<Take>,
    is_whole: Vec<bool>,
    /// PX4 repeats its word that an item was reached, so nothing less is taken from it.
    is_px4: bool,
    item: Option<usize>,
    /// When, by the autopilot's clock, and where. Without any, only the items can be counted.
    fix: Option<(f64, Point3<f64>)>,
    period_s: f64,
    rolling: Option<Rolling>,
    /// The take whose video may be running.
    camera: Option<usize>,
    /// The take that was interrupted. A repeated word of its start does not begin it again.
    spoilt: Option<usize>,
    pub events: Vec<Event>,
}

fn distance_m(at: Point3<f64>, from: Point3<f64>, to: Point3<f64>) -> f64 {
    let share = (at - from).dot(&(to - from)) / (to - from).norm_squared().max(1e-9);
    (at - from.lerp(&to, share.clamp(0.0, 1.0))).norm()
}

impl Tally {
    pub fn new(takes: Vec<Take>, is_px4: bool) -> Self {
        Self {
            is_whole: vec![false; takes.len()],
            takes,
            is_px4,
            item: None,
            fix: None,
            period_s: 0.0,
            rolling: None,
            camera: None,
            spoilt: None,
            events: Vec::new(),
        }
    }

    /// How long the clip that is being filmed has run.
    pub fn rolled_s(&self) -> Option<f64> {
        Some(self.fix?.0 - self.rolling.as_ref()?.since_s)
    }

    /// Whether a video was started and not stopped.
    pub fn is_camera_on(&self) -> bool {
        self.camera.is_some()
    }

    /// Nothing that was begun counts any longer.
    pub fn interrupt(&mut self, why: &str) {
        self.spoilt = self.camera.or(self.spoilt);
        self.end(why);
        (self.item, self.camera) = (None, None);
    }

    pub fn reached(&mut self, item: usize, has_positions: bool) {
        if !has_positions {
            return self.count_items(|take| take.stop_item == item + 1);
        }
        // Items that take no time pass together, and only the last of them may be reported.
        let last = |take: &Take| match take.track.len() {
            _ if take.duration_s == 0.0 => take.stop_item + 1,
            1 => take.start_item,
            // An orbit sets its speed next.
            _ => take.start_item + 1,
        };
        self.begin(|take| (take.start_item - 1..=last(take)).contains(&item));
        if self.camera.is_some_and(|take| self.takes[take].stop_item == item) {
            self.camera = None;
            self.end("the video was stopped early");
        }
    }

    pub fn moved_to(&mut self, item: usize, has_positions: bool) {
        let before = self.item.replace(item);
        self.spoilt.take_if(|take| item < self.takes[*take].start_item - 1);
        let is_just_past = |take: &Take| (take.stop_item..=take.onward_item).contains(&item);
        if !has_positions {
            return self
                .count_items(|take| before == Some(take.stop_item - 1) && is_just_past(take));
        }
        // This stands in for a lost word that the stop before the video was reached.
        if !self.is_px4 {
            let was_there = |take: &Take| before == Some(take.start_item - 1);
            self.begin(|take| {
                was_there(take) && (take.start_item..=take.onward_item).contains(&item)
            });
        }
        if let Some(take) = self.rolling.as_ref().map(|rolling| &self.takes[rolling.take])
            && !(take.start_item - 1..take.stop_item).contains(&item)
        {
            self.end("the autopilot went on to another item");
        }
        // A later jump may have passed over the item that stops it.
        let has_run = |take: &mut usize| {
            (self.takes[*take].stop_item + 1..=self.takes[*take].onward_item).contains(&item)
        };
        self.camera.take_if(has_run);
    }

    pub fn moved(&mut self, at_s: f64, position: Point3<f64>) {
        if let Some((before_s, _)) = self.fix.replace((at_s, position)) {
            self.period_s = (at_s - before_s).clamp(0.0, LONGEST_PERIOD_S);
        }
        let Some(rolling) = &mut self.rolling else { return };
        let (take, passed) = (&self.takes[rolling.take], rolling.passed);
        let (last, next) = (take.track[passed - 1], take.track.get(passed).copied());
        let before_last = take.track[passed.saturating_sub(2)];
        let off_m = distance_m(position, last, next.unwrap_or(last)).min(distance_m(
            position,
            before_last,
            last,
        ));
        rolling.passed +=
            usize::from(next.is_some_and(|next| (position - next).norm() <= AT_PLACE_M));
        if off_m > AT_PLACE_M {
            self.end("the aircraft left its place");
        } else if next.is_none() && at_s - rolling.since_s >= take.duration_s {
            self.end("");
        }
    }

    fn begin(&mut self, is_started: impl Fn(&Take) -> bool) {
        let Some((since_s, position)) = self.fix else { return };
        let is_new = |index: &usize| {
            !self.is_whole[*index]
                && self.spoilt != Some(*index)
                && self.rolling.as_ref().is_none_or(|rolling| rolling.take != *index)
        };
        let Some(index) = self.takes.iter().rposition(is_started).filter(is_new) else { return };
        if (position - self.takes[index].track[0]).norm() > AT_PLACE_M {
            return;
        }
        self.end("the next video was started");
        let take = &self.takes[index];
        let message = format!("for {} s", take.duration_s);
        self.events.push(Event::new(EventKind::Recording, &take.target_id, message));
        self.camera = Some(index).filter(|_| take.duration_s > 0.0);
        self.rolling = Some(Rolling { take: index, since_s, passed: 1 });
        if take.duration_s == 0.0 {
            self.end("");
        }
    }

    /// `why` is told if the clip is too short.
    fn end(&mut self, why: &str) {
        let rolled_s = self.rolled_s().unwrap_or(0.0);
        let Some(Rolling { take: index, passed, .. }) = self.rolling.take() else { return };
        let take = &self.takes[index];
        if passed == take.track.len()
            && rolled_s + TIMING_ERROR_S + self.period_s >= take.duration_s
        {
            self.count(index);
        } else {
            let message = format!("{why}, after {rolled_s:.0} s of {} s", take.duration_s);
            self.events.push(Event::new(EventKind::RecordingCut, &take.target_id, message));
        }
    }

    fn count_items(&mut self, is_over: impl Fn(&Take) -> bool) {
        if let Some(index) =
            self.takes.iter().position(is_over).filter(|&index| !self.is_whole[index])
        {
            self.count(index);
        }
    }

    fn count(&mut self, index: usize) {
        self.is_whole[index] = true;
        let id = &self.takes[index].target_id;
        if self
            .takes
            .iter()
            .zip(&self.is_whole)
            .all(|(take, &whole)| whole || take.target_id != *id)
        {
            self.events.push(Event::new(EventKind::Filmed, id, ""));
        }
    }
}
