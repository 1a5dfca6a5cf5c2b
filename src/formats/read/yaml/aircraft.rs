//! Aircraft in YAML: a file's, a scenario's, and the presets of `config/uavs`, which are built in.

use serde::Deserialize;

use super::schema::Schema::{self, Count, Flag, Fraction, Map, Number, Text};
use crate::error::{Error, ErrorKind, Result, quoted, suggestion};
use crate::model::{Autopilot, Uav};

/// Of aircraft and scenarios. A key may be added under it, since an unknown one is refused.
const FORMAT_VERSION: u32 = 1;

pub const UAV: Schema = Map(&[
    ("preset", Text),
    ("format_version", Count),
    ("name", Text),
    ("endurance_m", Number),
    ("flight_time_min", Number),
    ("reserve", Fraction),
    ("storage_s", Number),
    ("card_gb", Number),
    ("video_mbps", Number),
    ("cruise_speed_mps", Number),
    ("hover_factor", Number),
    ("climb_speed_mps", Number),
    ("climb_factor", Number),
    ("descent_speed_mps", Number),
    ("stop_s", Number),
    ("takeoff_landing_s", Number),
    ("max_airspeed_mps", Number),
    ("max_wind_mps", Number),
    ("drag_speed_mps", Number),
    ("max_mission_items", Count),
    ("autopilot", Text),
    ("acceleration_mps2", Number),
    ("jerk_mps3", Number),
    ("dji_model", Text),
    ("follows_slopes", Flag),
    ("camera_hfov_deg", Number),
    ("camera_vfov_deg", Number),
    ("gimbal_down_deg", Number),
    ("gimbal_up_deg", Number),
    ("video_width_px", Count),
    ("photo_width_px", Count),
    ("sight_m", Number),
    ("lens", Text),
]);

macro_rules! presets {
    ($($name:literal),+) => {
        [$(($name, include_str!(concat!("../../../../config/uavs/", $name, ".yaml")))),+]
    };
}

const PRESETS: [(&str, &str); 9] = presets!(
    "m200-tb50",
    "m200-tb50-loaded",
    "m200-tb55",
    "m200-tb55-loaded",
    "m30t",
    "m350",
    "m3e",
    "x500",
    "thesis"
);

pub fn preset(name: &str) -> Result<Uav> {
    match PRESETS.iter().find(|(known, _)| known.eq_ignore_ascii_case(name.trim())) {
        Some((_, text)) => parse_uav(text),
        None => {
            let hint = suggestion(name, PRESETS.map(|(known, _)| known));
            Err(Error::new(
                ErrorKind::InvalidUav,
                format!("there is no aircraft preset {} ({hint})", quoted(name)),
            ))
        }
    }
}

#[derive(Deserialize)]
pub struct UavEntry {
    format_version: Option<u32>,
    preset: Option<String>,
    name: Option<String>,
    autopilot: Option<String>,
    max_mission_items: Option<u32>,
    endurance_m: Option<f64>,
    flight_time_min: Option<f64>,
    reserve: Option<f64>,
    storage_s: Option<f64>,
    card_gb: Option<f64>,
    video_mbps: Option<f64>,
    cruise_speed_mps: Option<f64>,
    hover_factor: Option<f64>,
    climb_speed_mps: Option<f64>,
    climb_factor: Option<f64>,
    descent_speed_mps: Option<f64>,
    stop_s: Option<f64>,
    takeoff_landing_s: Option<f64>,
    max_airspeed_mps: Option<f64>,
    max_wind_mps: Option<f64>,
    drag_speed_mps: Option<f64>,
    acceleration_mps2: Option<f64>,
    jerk_mps3: Option<f64>,
    dji_model: Option<String>,
    lens: Option<String>,
    follows_slopes: Option<bool>,
    camera_hfov_deg: Option<f64>,
    camera_vfov_deg: Option<f64>,
    gimbal_down_deg: Option<f64>,
    gimbal_up_deg: Option<f64>,
    video_width_px: Option<u32>,
    photo_width_px: Option<u32>,
    sight_m: Option<f64>,
}

pub fn check_version(version: Option<u32>) -> Result<()> {
    match version {
        None | Some(FORMAT_VERSION) => Ok(()),
        Some(other) => Err(Error::file(format_args!(
            "format_version is {other}, and this release reads {FORMAT_VERSION}"
        ))),
    }
}

impl UavEntry {
    pub fn resolved(self) -> Result<Uav> {
        check_version(self.format_version)?;
        let base = self.preset.as_deref().map(preset).transpose()?;
        let figures = Uav {
            name: self.name,
            autopilot: autopilot(self.autopilot)?,
            max_mission_items: self.max_mission_items,
            endurance_m: self.endurance_m,
            flight_time_min: self.flight_time_min,
            reserve: self.reserve,
            storage_s: self.storage_s,
            card_gb: self.card_gb,
            video_mbps: self.video_mbps,
            cruise_speed_mps: self.cruise_speed_mps,
            hover_factor: self.hover_factor,
            climb_speed_mps: self.climb_speed_mps,
            climb_factor: self.climb_factor,
            descent_speed_mps: self.descent_speed_mps,
            stop_s: self.stop_s,
            takeoff_landing_s: self.takeoff_landing_s,
            max_airspeed_mps: self.max_airspeed_mps,
            max_wind_mps: self.max_wind_mps,
            drag_speed_mps: self.drag_speed_mps,
            acceleration_mps2: self.acceleration_mps2,
            jerk_mps3: self.jerk_mps3,
            dji_model: self.dji_model,
            lens: self.lens,
            follows_slopes: self.follows_slopes,
            camera_hfov_deg: self.camera_hfov_deg,
            camera_vfov_deg: self.camera_vfov_deg,
            gimbal_down_deg: self.gimbal_down_deg,
            gimbal_up_deg: self.gimbal_up_deg,
            video_width_px: self.video_width_px,
            photo_width_px: self.photo_width_px,
            sight_m: self.sight_m,
        };
        Ok(figures.over(base.unwrap_or_default()))
    }
}

pub fn parse_uav(text: &str) -> Result<Uav> {
    super::schema::read::<UavEntry>(text, &UAV)?.resolved()
}

pub fn autopilot(name: Option<String>) -> Result<Option<Autopilot>> {
    name.map(|name| name.parse().map_err(|cause| Error::file(cause).at("autopilot"))).transpose()
}
