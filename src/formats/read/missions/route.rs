//! Reads back a route that this program wrote for DJI's apps, by way of the same flight's mission items.

use super::own;
use crate::formats::read::Input;
use crate::model::dji::Action;
use crate::model::geodesy::{distance_and_bearing, moved};
use crate::model::mavlink::{Item, command, frame};
use crate::model::shot::DEFAULT_STANDOFF_M;

/// A waypoint of a route. One shot may end at it, and the next begin.
pub struct RouteStop {
    /// Latitude, longitude, and height above the take-off point.
    pub place: [f64; 3],
    /// On the way to the next.
    pub speed_mps: f64,
    /// What the camera follows on the way to the next.
    pub follows: Option<[f64; 3]>,
    /// What is done on arrival, in order. A clip or a photo may have an empty name.
    pub actions: Vec<Action>,
}

/// `None` unless it ends where it begins, and holds shots as this program writes them.
pub fn read(stops: &[RouteStop]) -> Option<Input> {
    let [first, .., last] = stops else { return None };
    if first.place[..2] != last.place[..2] {
        return None;
    }
    let mut mission = Transcript::default();
    mission.add(command::TAKEOFF, [0.0; 2], first.place);
    for (stop, number) in stops.iter().zip(1..) {
        mission.add_stop(stop, number);
    }
    mission.add(command::LAND, [0.0; 2], last.place);
    own::read(&mission.items)
}

/// The mission items so far, each with the id of its shot.
#[derive(Default)]
struct Transcript {
    items: Vec<(String, Item)>,
    id: String,
    subject: Option<[f64; 3]>,
}

impl Transcript {
    fn add(&mut self, command: u16, params: [f64; 2], place: [f64; 3]) {
        let params = [params[0], params[1], 0.0, 0.0];
        let item = Item { frame: frame::ABOVE_HOME, command, params, place };
        self.items.push((self.id.clone(), item));
    }

    fn aim_at(&mut self, subject: Option<[f64; 3]>) {
        if self.subject == subject {
            return;
        }
        if self.subject.is_some() {
            self.add(command::LOOK_AHEAD, [0.0; 2], [0.0; 3]);
        }
        if let Some(subject) = subject {
            self.add(command::LOOK_AT, [0.0; 2], subject);
        }
        self.subject = subject;
    }

    fn add_stop(&mut self, stop: &RouteStop, number: usize) {
        let is_shutter =
            |action: &Action| matches!(action, Action::StartVideo(_) | Action::Photo(_));
        let last_shutter = stop.actions.iter().rposition(is_shutter);
        let (mut heading_deg, mut pitch_deg, mut hover_s) = (None, None, 0.0);
        // A photo on arrival belongs to the subject that was followed here.
        let mut followed = self.subject;
        if stop.actions.is_empty() {
            self.add(command::WAYPOINT, [0.0; 2], stop.place);
        }
        for (index, action) in stop.actions.iter().enumerate() {
            match action {
                Action::Turn(to_deg) => heading_deg = Some(*to_deg),
                Action::Tilt(to_deg) => pitch_deg = Some(*to_deg),
                Action::Hover(time_s) => hover_s += time_s,
                Action::StopVideo => {
                    self.add(command::WAYPOINT, [hover_s, 0.0], stop.place);
                    self.add(command::VIDEO_STOP, [0.0; 2], [0.0; 3]);
                    followed = None;
                }
                Action::StartVideo(name) | Action::Photo(name) => {
                    let onward = stop.follows.filter(|_| Some(index) == last_shutter);
                    let onward =
                        onward.map(|subject| at_true_height(subject, stop.place, pitch_deg));
                    let seen = subject_seen(stop.place, heading_deg.take(), pitch_deg.take());
                    self.aim_at(followed.take().or(onward).or(seen));
                    self.id = if name.is_empty() { number.to_string() } else { name.clone() };
                    self.add_shutter(stop, matches!(action, Action::Photo(_)));
                    hover_s = 0.0;
                }
            }
        }
        if stop.follows.is_none() {
            self.aim_at(None);
        }
    }

    fn add_shutter(&mut self, stop: &RouteStop, is_photo: bool) {
        self.add(command::WAYPOINT, [0.0; 2], stop.place);
        if is_photo {
            self.add(command::PHOTO, [0.0; 2], [0.0; 3]);
            self.add(command::WAYPOINT, [0.0; 2], stop.place);
        } else {
            self.add(command::VIDEO_START, [0.0; 2], [0.0; 3]);
            self.add(command::CHANGE_SPEED, [1.0, stop.speed_mps], [0.0; 3]);
        }
    }
}

/// WPML holds a subject below the take-off point as if it were at 0 m. The gimbal's pitch tells where it is.
fn at_true_height(subject: [f64; 3], from: [f64; 3], pitch_deg: Option<f64>) -> [f64; 3] {
    /// What the rounding of a pitch can make of a height of 0.
    const ROUNDING_M: f64 = 0.3;
    let Some(pitch_deg) = pitch_deg.filter(|_| subject[2] == 0.0) else { return subject };
    let (distance_m, _) = distance_and_bearing([from[0], from[1]], [subject[0], subject[1]]);
    let height_m = from[2] + distance_m * pitch_deg.to_radians().tan();
    if height_m < -ROUNDING_M { [subject[0], subject[1], height_m] } else { subject }
}

/// A single view has only a direction. Any subject along it gives the same view.
fn subject_seen(
    from: [f64; 3],
    heading_deg: Option<f64>,
    pitch_deg: Option<f64>,
) -> Option<[f64; 3]> {
    let [latitude, longitude] = moved([from[0], from[1]], DEFAULT_STANDOFF_M, heading_deg?);
    Some([latitude, longitude, from[2] + DEFAULT_STANDOFF_M * pitch_deg?.to_radians().tan()])
}
