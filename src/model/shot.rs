//! The ways to film a target.

use std::fmt;
use std::str::FromStr;

use nalgebra::Point3;
use serde::{Deserialize, Serialize};

pub const DEFAULT_STANDOFF_M: f64 = 25.0;
/// The time that an aimed camera gets to turn and settle, beyond that of any stop.
pub const AIMING_S: f64 = 2.0;
/// The aircraft stays this long after it has released the shutter.
pub const PHOTO_HOLD_S: f64 = 1.0;
/// A photo takes as much of the card as this much video: 20 MB at 80 Mbit/s.
pub const PHOTO_STORAGE_S: f64 = 2.0;
/// A shot that has no room is moved nearer or farther by these factors, or round by up to this angle.
pub const STANDOFF_SHIFTS: [f64; 5] = [1.0, 0.8, 1.25, 0.6, 1.6];
pub const MOST_BEARING_SHIFT_DEG: f64 = 45.0;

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

/// What is asked of a shot with an aimed camera.
#[derive(Clone, Debug)]
pub struct Aim {
    pub shot: Shot,
    /// The point that the camera looks at.
    pub subject: Point3<f64>,
    pub standoff_m: f64,
    /// No nearer than this, the camera keeps the margin from the subject's own sides.
    pub least_standoff_m: f64,
    pub bearing_deg: Option<f64>,
    /// How many photos are taken.
    pub sides: usize,
}
