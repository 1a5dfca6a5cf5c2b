//! DJI's aircraft, as its mission files name them, and the limits of those files.

use crate::error::{Error, ErrorKind, Result, quoted, suggestion};

/// The most waypoints in one route.
pub const WPML_WAYPOINTS: u32 = 65_535;
pub const LITCHI_WAYPOINTS: u32 = 99;
/// Litchi refuses neighbours that are 2 km or more apart.
pub const LITCHI_LONGEST_LEG_M: f64 = 1990.0;
/// Of a waypoint's 15 actions, start and stop leave 13 stays of 32 s, and two more turn the camera.
pub const LITCHI_LONGEST_VIDEO_S: f64 = 11.0 * 32.0;

/// What the aircraft does on arrival at a waypoint.
#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    /// A compass heading, within 180° of north.
    Turn(f64),
    /// Degrees, negative downward.
    Tilt(f64),
    /// With the target's id.
    StartVideo(String),
    StopVideo,
    Photo(String),
    Hover(f64),
}

/// The numbers by which WPML names an aircraft and its camera.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WpmlCodes {
    pub drone: u32,
    pub variant: u32,
    pub payload: u32,
}

pub const M30T: WpmlCodes = WpmlCodes { drone: 67, variant: 1, payload: 53 };

/// The M300 and the M350 are taken to carry an H20T. The M200 flies no WPML.
const MODELS: [(&str, Option<WpmlCodes>); 9] = [
    ("m30", Some(WpmlCodes { drone: 67, variant: 0, payload: 52 })),
    ("m30t", Some(M30T)),
    ("m300", Some(WpmlCodes { drone: 60, variant: 0, payload: 43 })),
    ("m350", Some(WpmlCodes { drone: 89, variant: 0, payload: 43 })),
    ("m3e", Some(WpmlCodes { drone: 77, variant: 0, payload: 66 })),
    ("m3t", Some(WpmlCodes { drone: 77, variant: 1, payload: 67 })),
    ("m3d", Some(WpmlCodes { drone: 91, variant: 0, payload: 80 })),
    ("m3td", Some(WpmlCodes { drone: 91, variant: 1, payload: 81 })),
    ("m200", None),
];

pub fn wpml_codes(model: &str) -> Result<Option<WpmlCodes>> {
    let known = MODELS.iter().find(|(name, _)| name.eq_ignore_ascii_case(model.trim()));
    known.map(|(_, codes)| *codes).ok_or_else(|| {
        let hint = suggestion(model, MODELS.map(|(name, _)| name));
        Error::new(
            ErrorKind::InvalidUav,
            format!("there is no dji_model {} ({hint})", quoted(model)),
        )
    })
}
