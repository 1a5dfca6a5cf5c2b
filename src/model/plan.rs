//! The plan. Programs may serialise it themselves, so its keys are those of `plan.json`.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::settings::PlanSettings;
use super::shot::Shot;
use crate::error::first_few;
use crate::world::Point;

pub const PLAN_FORMAT_VERSION: u32 = 1;
/// Model 0, of release 0.1.0, had no acceleration, no turns and no transit height between targets.
pub const ENERGY_MODEL: u32 = 1;

/// An ordered list of sorties.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Plan {
    /// The version of the stored format.
    pub format_version: u32,
    /// Metres of still-air cruise, hovering included.
    #[serde(default)]
    pub total_cost_m: f64,
    /// No plan for these targets, the deferred ones included, has fewer sorties.
    #[serde(default)]
    pub sorties_lower_bound: usize,
    /// No plan for these targets costs less, with the planner's own paths between them. 0 if none was proven.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub cost_lower_bound_m: f64,
    /// Targets that no sortie can serve.
    #[serde(default)]
    pub skipped: Vec<Skipped>,
    /// The ids of targets that could be served, and are left out to keep the site's budget.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub deferred: Vec<String>,
    /// In flying order.
    pub sorties: Vec<Sortie>,
    /// What the user should know before flying it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    /// The energy model that its figures were made with.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub(crate) energy_model: u32,
    /// `None` for a plan of release 0.1.0, or one made elsewhere.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) settings: Option<Box<PlanSettings>>,
}

pub fn is_zero<T: Default + PartialEq>(number: &T) -> bool {
    *number == T::default()
}

impl Plan {
    /// Its stated figures held for the wind and the aircraft of `then`. Under others they are dropped,
    /// since what counts is whether it still fits.
    pub(crate) fn for_conditions(self, then: &PlanSettings, now: &PlanSettings) -> Self {
        let wind = |settings: &PlanSettings| (settings.site.wind_mps, settings.site.wind_from_deg);
        if then.uav == now.uav && wind(then) == wind(now) { self } else { self.without_figures() }
    }

    /// Only what is flown, with no stated cost, time or share.
    #[doc(hidden)]
    pub fn without_figures(self) -> Self {
        let bare = |Sortie { target_ids, waypoints, return_height_m, ways_home, .. }| Sortie {
            ways_home,
            target_ids,
            return_height_m,
            waypoints,
            ..Sortie::default()
        };
        Self { total_cost_m: 0.0, sorties: self.sorties.into_iter().map(bare).collect(), ..self }
    }
}

/// One flight on one battery.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Sortie {
    /// In flying order.
    pub target_ids: Vec<String>,
    /// Metres of still-air cruise, hovering included.
    pub cost_m: f64,
    /// Seconds of video.
    pub record_s: f64,
    /// Seconds from take-off to landing.
    pub duration_s: f64,
    /// The fraction of a full battery that it uses.
    pub battery_used: f64,
    /// The fraction of the card that it uses.
    pub storage_used: f64,
    /// Take-off, targets, return and landing; then a battery swap, unless this sortie is the last.
    pub waypoints: Vec<Waypoint>,
    /// The height above the take-off point at which a straight Return from anywhere on it clears the ground,
    /// the structures and the low zones. `None` on a flat site with none of these.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub return_height_m: Option<f64>,
    /// For ArduPilot: what a failsafe flies instead of a straight Return. They cover every leg.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub ways_home: Vec<WayHome>,
    /// The greatest level distance from the take-off point, ways home included. 0 in a plan of an earlier release.
    #[serde(skip_serializing_if = "is_zero")]
    pub farthest_m: f64,
}

/// A way to the depot that follows a part of a sortie. An autopilot joins it at its nearest leg.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct WayHome {
    /// From above the depot to its start. It is never flown, but it keeps the mission clear of
    /// everything for a ground station that takes the items as one line.
    pub lead_in: Vec<Waypoint>,
    /// From its start to the landing.
    pub waypoints: Vec<Waypoint>,
}

impl Sortie {
    /// Where each video starts and each photo is taken, with its target's id.
    pub(crate) fn filmed(&self) -> impl Iterator<Item = (&Waypoint, &str)> {
        let starts = self.waypoints.iter().filter(|waypoint| waypoint.kind != WaypointKind::Orbit);
        starts.filter_map(|waypoint| Some((waypoint, waypoint.target_id.as_deref()?)))
    }

    /// The [`shots`](Self::shots) of each target. It has several if it is filmed at levels, or between wires.
    pub(crate) fn shots_by_target(&self) -> Vec<Vec<&[Waypoint]>> {
        let mut targets: Vec<Vec<&[Waypoint]>> = Vec::new();
        for shot in self.shots() {
            let may_be_part = matches!(Shot::of(shot), Shot::Orbit | Shot::Photo);
            match targets.last_mut() {
                Some(parts) if may_be_part && parts[0][0].target_id == shot[0].target_id => {
                    parts.push(shot)
                }
                _ => targets.push(vec![shot]),
            }
        }
        targets
    }

    /// The waypoints of each shot, from the first at which the camera runs to the last.
    pub(crate) fn shots(&self) -> impl Iterator<Item = &[Waypoint]> {
        let is_same_shot = |a: &Waypoint, b: &Waypoint| {
            let is_other =
                a.target_id.is_some() && b.target_id.is_some() && a.target_id != b.target_id;
            a.look_at.is_some()
                && a.look_at == b.look_at
                && b.kind != WaypointKind::Record
                && !is_other
        };
        self.waypoints.chunk_by(is_same_shot).filter(|shot| shot[0].target_id.is_some())
    }

    /// Its own waypoints, and then those of its ways home, as its mission holds them.
    pub(crate) fn all_waypoints(&self) -> impl Iterator<Item = &Waypoint> {
        let ways = self.ways_home.iter().flat_map(|way| way.lead_in.iter().chain(&way.waypoints));
        self.waypoints.iter().chain(ways)
    }

    /// What `farthest_m` states, from its waypoints.
    pub(crate) fn farthest_from_m(&self, pad: Point) -> f64 {
        self.all_waypoints().map(|waypoint| (waypoint.ground() - pad).norm()).fold(0.0, f64::max)
    }

    /// Above the take-off point.
    pub(crate) fn highest_m(&self) -> f64 {
        self.waypoints.iter().map(|waypoint| waypoint.position[2]).fold(0.0, f64::max)
    }

    /// The waypoints before the landing.
    pub(crate) fn aloft(&self) -> &[Waypoint] {
        let landing =
            self.waypoints.iter().position(|waypoint| waypoint.kind == WaypointKind::Land);
        &self.waypoints[..landing.unwrap_or(self.waypoints.len())]
    }

    /// The positions that it passes, from the ground if it takes off.
    pub(crate) fn track(&self) -> Vec<[f64; 3]> {
        let takeoff = self.waypoints.first().filter(|first| first.kind == WaypointKind::Takeoff);
        let pad = takeoff.map(|takeoff| [takeoff.position[0], takeoff.position[1], 0.0]);
        let mut track: Vec<[f64; 3]> = pad
            .into_iter()
            .chain(self.waypoints.iter().map(|waypoint| waypoint.position))
            .collect();
        track.dedup();
        track
    }
}

impl Shot {
    /// What one of a sortie's [`shots`](Sortie::shots) is.
    pub(crate) fn of(waypoints: &[Waypoint]) -> Self {
        match waypoints {
            [first, ..] if first.kind == WaypointKind::Photo => Self::Photo,
            [only] if only.look_at.is_none() => Self::Hover,
            [_] => Self::Look,
            _ => Self::Orbit,
        }
    }
}

/// One step of a sortie.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Waypoint {
    /// What to do.
    pub kind: WaypointKind,
    /// The target, where the camera runs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub target_id: Option<String>,
    /// Metres east, north, and above the take-off point.
    pub position: [f64; 3],
    /// Seconds to stay.
    #[serde(default)]
    pub hold_s: f64,
    /// WGS 84 degrees, if the site has a place on Earth.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub latitude: Option<f64>,
    /// Likewise.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub longitude: Option<f64>,
    /// The point that the camera is aimed at, in the metres of `position`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub look_at: Option<[f64; 3]>,
    /// The speed on the way here, if it is not the cruise speed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub speed_mps: Option<f64>,
}

impl Waypoint {
    pub(crate) fn new(kind: WaypointKind, position: impl Into<[f64; 3]>) -> Self {
        Self {
            kind,
            target_id: None,
            position: position.into(),
            hold_s: 0.0,
            latitude: None,
            longitude: None,
            look_at: None,
            speed_mps: None,
        }
    }

    /// The camera's compass heading, and its pitch, which is negative downward.
    pub(crate) fn camera_deg(&self) -> Option<[f64; 2]> {
        let sight = nalgebra::Vector3::from(self.look_at?) - nalgebra::Vector3::from(self.position);
        Some([sight.x.atan2(sight.y), sight.z.atan2(sight.xy().norm())].map(f64::to_degrees))
    }

    pub(crate) fn ground(&self) -> Point {
        Point::new(self.position[0], self.position[1])
    }
}

/// What the aircraft does at a [`Waypoint`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum WaypointKind {
    /// Climbs from the depot to the position.
    Takeoff,
    /// Flies through the position.
    Transit,
    /// Stops at the position and films.
    Record,
    /// Descends to the position.
    Land,
    /// Gets a fresh battery and empty storage, on the ground.
    BatterySwap,
    /// Flies on to the position, with the video of the last [`Record`](Self::Record) still running.
    Orbit,
    /// Stops at the position and takes a photo.
    Photo,
}

/// A target that is left out of a plan.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Skipped {
    /// Which target.
    pub target_id: String,
    /// Why no sortie can serve it.
    pub reason: String,
}

impl Skipped {
    /// A line for each, or for a long list a line for each kind of reason.
    pub(crate) fn summed_up(skipped: &[Self]) -> Vec<String> {
        const MOST_LISTED: usize = 12;
        if skipped.len() <= MOST_LISTED {
            return skipped.iter().map(Self::to_string).collect();
        }
        let mut kinds: BTreeMap<String, Vec<&Self>> = BTreeMap::new();
        for target in skipped {
            let words = target.reason.split('"').next().unwrap_or_default();
            kinds.entry(words.replace(|c: char| !c.is_alphabetic(), "")).or_default().push(target);
        }
        let line = |all: &Vec<&Self>| match &all[..] {
            [only] => only.to_string(),
            _ => {
                let others: Vec<String> =
                    all[1..].iter().map(|other| format!("{:?}", other.target_id)).collect();
                format!(
                    "{}; and for a like reason {} more: {}",
                    all[0],
                    others.len(),
                    first_few(&others)
                )
            }
        };
        kinds.values().map(line).collect()
    }
}

impl fmt::Display for Skipped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "target {:?}: {}", self.target_id, self.reason)
    }
}
