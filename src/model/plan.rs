//! The plan. Programs may serialise it themselves, so its keys are those of `plan.json`.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::settings::PlanSettings;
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
    /// No plan for these targets has fewer sorties.
    #[serde(default)]
    pub sorties_lower_bound: usize,
    /// Targets that no sortie can serve.
    #[serde(default)]
    pub skipped: Vec<Skipped>,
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

fn is_zero(number: &u32) -> bool {
    *number == 0
}

impl Plan {
    /// Only what is flown, with no stated cost, time or share.
    #[doc(hidden)]
    pub fn without_figures(self) -> Self {
        let bare = |Sortie { target_ids, waypoints, .. }| Sortie {
            target_ids,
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
}

impl Sortie {
    /// Each recording, with its target's id.
    pub(crate) fn filmed(&self) -> impl Iterator<Item = (&Waypoint, &str)> {
        self.waypoints
            .iter()
            .filter_map(|waypoint| Some((waypoint, waypoint.target_id.as_deref()?)))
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

/// One step of a sortie.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Waypoint {
    /// What to do.
    pub kind: WaypointKind,
    /// The target filmed, for [`WaypointKind::Record`].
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
        }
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

impl fmt::Display for Skipped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "target {:?}: {}", self.target_id, self.reason)
    }
}
