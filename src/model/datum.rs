//! What a target's height is measured from.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::error::quoted;

/// What a height is measured from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Datum {
    /// The take-off point. A height may be negative.
    Takeoff,
    /// The ground below. It needs terrain.
    Ground,
    /// Mean sea level. It needs terrain, or the take-off point's elevation.
    Sea,
}

impl fmt::Display for Datum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Takeoff => "takeoff",
            Self::Ground => "ground",
            Self::Sea => "sea",
        })
    }
}

impl FromStr for Datum {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.trim().to_lowercase().as_str() {
            "takeoff" | "take-off" | "home" => Ok(Self::Takeoff),
            "ground" | "terrain" | "agl" => Ok(Self::Ground),
            "sea" | "amsl" | "msl" => Ok(Self::Sea),
            _ => {
                Err(format!("unknown altitude_datum {}; use takeoff, ground or sea", quoted(text)))
            }
        }
    }
}
