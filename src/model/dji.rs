//! DJI's aircraft, as its mission files name them, and the limits of those files.

use crate::error::{Error, ErrorKind, Result, quoted, suggestion};

/// The most waypoints in one route.
pub const WPML_WAYPOINTS: u32 = 65_535;
pub const LITCHI_WAYPOINTS: u32 = 99;
/// Litchi refuses neighbours that are 2 km or more apart.
pub const LITCHI_LONGEST_LEG_M: f64 = 1990.0;
/// Of a waypoint's 15 actions, start and stop leave 13 stays of 32 s, and two more turn the camera.
pub const LITCHI_LONGEST_VIDEO_S: f64 = 11.0 * 32.0;

/// Litchi's users report this as the longest mission.
pub const LITCHI_LONGEST_ROUTE_M: f64 = 30_000.0;
/// DJI's SDK gives up a waypoint's actions after this long, unless the app says otherwise.
pub const SDK_ACTION_TIMEOUT_S: f64 = 60.0;
/// A Dock refuses a route whose take-off is lower.
pub const LOWEST_TAKEOFF_M: f64 = 8.0;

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
    /// Each lens that a route can choose: its name here, and in WPML. Empty if there is no choice.
    lenses: &'static [(&'static str, &'static str)],
}

pub const DEFAULT_LENS: &str = "wide";
const WIDE_AND_ZOOM: &[(&str, &str)] = &[("wide", "wide"), ("zoom", "zoom")];
const ALL_LENSES: &[(&str, &str)] = &[("wide", "wide"), ("zoom", "zoom"), ("thermal", "ir")];
/// These cameras have one picture in visible light. The spelling is DJI's.
const VISIBLE: &[(&str, &str)] = &[("wide", "visable")];
const VISIBLE_AND_THERMAL: &[(&str, &str)] = &[("wide", "visable"), ("thermal", "ir")];

const fn codes(
    [drone, variant, payload]: [u32; 3],
    lenses: &'static [(&'static str, &'static str)],
) -> WpmlCodes {
    WpmlCodes { drone, variant, payload, lenses }
}

pub const M30T: WpmlCodes = codes([67, 1, 53], ALL_LENSES);

/// The M300 and the M350 are taken to carry an H20T, and the M400 an H30T. The M200 flies no WPML.
const MODELS: [(&str, Option<WpmlCodes>); 14] = [
    ("m30", Some(codes([67, 0, 52], WIDE_AND_ZOOM))),
    ("m30t", Some(M30T)),
    ("m300", Some(codes([60, 0, 43], ALL_LENSES))),
    ("m350", Some(codes([89, 0, 43], ALL_LENSES))),
    ("m400", Some(codes([103, 0, 83], ALL_LENSES))),
    ("m3e", Some(codes([77, 0, 66], &[]))),
    ("m3t", Some(codes([77, 1, 67], VISIBLE_AND_THERMAL))),
    ("m3d", Some(codes([91, 0, 80], VISIBLE))),
    ("m3td", Some(codes([91, 1, 81], VISIBLE_AND_THERMAL))),
    ("m4e", Some(codes([99, 0, 88], VISIBLE))),
    ("m4t", Some(codes([99, 1, 89], VISIBLE_AND_THERMAL))),
    ("m4d", Some(codes([100, 0, 98], VISIBLE))),
    ("m4td", Some(codes([100, 1, 99], VISIBLE_AND_THERMAL))),
    ("m200", None),
];

impl WpmlCodes {
    /// What WPML calls a lens. `None` if a route cannot choose it.
    pub fn lens_name(&self, lens: &str) -> Option<&'static str> {
        self.lenses.iter().find(|(own, _)| *own == lens).map(|(_, name)| *name)
    }
}

/// The lens in lower case. `codes` is `None` for an aircraft that gets no WPML file.
pub fn checked_lens(lens: &str, codes: Option<WpmlCodes>) -> Result<String> {
    let lens = lens.trim().to_lowercase();
    let message = if ALL_LENSES.iter().all(|(known, _)| *known != lens) {
        format!("there is no lens {}; give wide, zoom or thermal", quoted(&lens))
    } else if lens == DEFAULT_LENS || codes.is_some_and(|codes| codes.lens_name(&lens).is_some()) {
        return Ok(lens);
    } else if codes.is_some() {
        format!("a route for this dji_model cannot choose a {lens} lens")
    } else {
        format!(
            "only a route for DJI Pilot 2 can choose the {lens} lens, and this aircraft gets none"
        )
    };
    Err(Error::new(ErrorKind::InvalidUav, message))
}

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
