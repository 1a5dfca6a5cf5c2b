//! The ways to film a target.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

pub const DEFAULT_STANDOFF_M: f64 = 25.0;
pub const FARTHEST_STANDOFF_M: f64 = 1000.0;
pub const ORBIT_CORNERS: usize = 12;
/// The time that an aimed camera gets to turn and settle, beyond that of any stop.
pub const AIMING_S: f64 = 2.0;
/// The aircraft stays this long after it has released the shutter.
pub const PHOTO_HOLD_S: f64 = 1.0;
/// A photo takes as much of the card as this much video: 20 MB at 80 Mbit/s.
pub const PHOTO_STORAGE_S: f64 = 2.0;
/// A shot that has no room is moved nearer or farther by these factors, or round by up to this angle.
pub const STANDOFF_SHIFTS: [f64; 10] = [1.0, 1.1, 0.9, 1.2, 0.8, 1.3, 0.7, 1.45, 0.6, 1.6];
pub const MOST_BEARING_SHIFT_DEG: f64 = 45.0;
/// To see over something, a camera climbs by these multiples of its standoff.
pub const SIGHT_LIFTS: [f64; 6] = [0.1, 0.25, 0.45, 0.7, 1.0, 1.5];
/// Where something hides the subject, an orbit cuts across up to this much of its ring, and one photo
/// moves round by up to this.
pub const WIDEST_SHADOW_DEG: f64 = 130.0;
pub const MOST_PHOTO_SHIFT_DEG: f64 = 30.0;
/// The arcs that stand in for an orbit between wires go at least this far round in all.
pub const LEAST_ARCS_DEG: f64 = 120.0;

/// How a target is filmed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Shot {
    /// From the target's own position, with the camera as it is.
    #[default]
    Hover,
    /// From the standoff, with the camera aimed at the target.
    Look,
    /// While circling the target once, at the standoff.
    Orbit,
    /// In stills, from several sides.
    Photo,
}

impl fmt::Display for Shot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Hover => "hover",
            Self::Look => "look",
            Self::Orbit => "orbit",
            Self::Photo => "photo",
        })
    }
}

impl FromStr for Shot {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let all = [Self::Hover, Self::Look, Self::Orbit, Self::Photo];
        all.into_iter().find(|shot| text.trim().eq_ignore_ascii_case(&shot.to_string())).ok_or_else(
            || {
                format!(
                    "unknown shot {}; use hover, look, orbit or photo",
                    crate::error::quoted(text)
                )
            },
        )
    }
}
