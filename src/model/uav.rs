//! The aircraft's figures, as the user gave them.

use serde::{Deserialize, Serialize};

use super::{Autopilot, Range};

/// What is known of an aircraft. A figure left out gets a default that suits a real multirotor;
/// `docs/aircraft.md` lists them.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Uav {
    /// For reports.
    pub name: Option<String>,
    /// Range in still air on a full battery, before the reserve. Infinity means no limit.
    pub endurance_m: Option<f64>,
    /// Instead of `endurance_m`: flight time at cruise speed on a full battery.
    pub flight_time_min: Option<f64>,
    /// The fraction of the battery to land with.
    pub reserve: Option<f64>,
    /// Video that an empty card holds. No limit if neither this nor `card_gb` is given.
    pub storage_s: Option<f64>,
    /// Instead of `storage_s`: the card's size, in 10⁹ bytes.
    pub card_gb: Option<f64>,
    /// With `card_gb`: the video's rate, in 10⁶ bits a second.
    pub video_mbps: Option<f64>,
    /// Speed over the ground between targets. Required.
    pub cruise_speed_mps: Option<f64>,
    /// Hover power over cruise power.
    pub hover_factor: Option<f64>,
    /// 0 leaves climbs uncounted.
    pub climb_speed_mps: Option<f64>,
    /// Climb power over hover power.
    pub climb_factor: Option<f64>,
    /// 0 leaves descents uncounted.
    pub descent_speed_mps: Option<f64>,
    /// The least time lost in a stop from cruise speed; the autopilot's timing may make it more.
    /// 0 leaves stops and turns uncounted.
    pub stop_s: Option<f64>,
    /// The least time lost in each sortie in spinning up and in the slow last metres; the autopilot's
    /// timing may make it more. 0 leaves that uncounted.
    pub takeoff_landing_s: Option<f64>,
    /// The most that it can fly through the air, which limits the headwind.
    pub max_airspeed_mps: Option<f64>,
    /// The strongest wind that it may fly in.
    pub max_wind_mps: Option<f64>,
    /// The airspeed at which drag has doubled the power.
    pub drag_speed_mps: Option<f64>,
    /// The most items that the autopilot holds in one mission, home included.
    pub max_mission_items: Option<u32>,
    /// Whose timing, limits and files apply. If `None`, the plan is safe for PX4 and ArduPilot both.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub autopilot: Option<Autopilot>,
    /// Horizontal, if the autopilot is not set to its default.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub acceleration_mps2: Option<f64>,
    /// Likewise.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub jerk_mps3: Option<f64>,
    /// Which DJI aircraft it is, such as `m30t`, for DJI's mission files.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dji_model: Option<String>,
    /// Whether it flies a sloping leg as a straight line. If `None`, only ArduPilot is trusted to.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub follows_slopes: Option<bool>,
    /// The camera's horizontal field of view.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub camera_hfov_deg: Option<f64>,
    /// Its vertical one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub camera_vfov_deg: Option<f64>,
    /// How far the gimbal tilts below the horizon.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gimbal_down_deg: Option<f64>,
    /// How far it tilts above it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gimbal_up_deg: Option<f64>,
    /// The width of its video.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub video_width_px: Option<u32>,
    /// The width of its stills.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub photo_width_px: Option<u32>,
    /// How far away its pilot can still see it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sight_m: Option<f64>,
    /// `wide`, `zoom` or `thermal`, where a DJI route has the choice. If `None`, it is `wide`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lens: Option<String>,
}

impl Uav {
    /// An aircraft with this range and cruise speed.
    pub fn new(endurance_m: f64, cruise_speed_mps: f64) -> Self {
        Self {
            endurance_m: Some(endurance_m),
            cruise_speed_mps: Some(cruise_speed_mps),
            ..Self::default()
        }
    }

    /// The benchmarks' aircraft: it keeps no reserve, and only legs and hovering cost anything.
    pub(crate) fn ideal(endurance_m: f64, cruise_speed_mps: f64) -> Self {
        let none = Some(0.0);
        let real = Self::new(endurance_m, cruise_speed_mps);
        Self {
            reserve: none,
            climb_speed_mps: none,
            descent_speed_mps: none,
            stop_s: none,
            takeoff_landing_s: none,
            ..real
        }
    }

    /// The factors on the flight time and on the speed, when these figures replace `base`'s speed but
    /// keep its range. Flying faster shortens the time, and flying slower does not lengthen it.
    /// A benchmark's range does not depend on the speed.
    fn change_of_speed(&self, base: &Self) -> (f64, f64) {
        let is_benchmark = base.reserve == Some(0.0) && base.stop_s == Some(0.0);
        let keeps_range = self.endurance_m.or(self.flight_time_min).is_none();
        let is_valid = |speed_mps: &f64| (SPEED.0..=SPEED.1).contains(speed_mps);
        match (self.cruise_speed_mps.filter(is_valid), base.cruise_speed_mps.filter(is_valid)) {
            (Some(new_mps), Some(old_mps)) if keeps_range && !is_benchmark => {
                let drag_mps =
                    self.drag_speed_mps.or(base.drag_speed_mps).unwrap_or(DRAG_SPEED_MPS);
                ((power(old_mps, drag_mps) / power(new_mps, drag_mps)).min(1.0), new_mps / old_mps)
            }
            _ => (1.0, 1.0),
        }
    }

    /// These figures, and `base`'s for those left out. A figure given one way replaces the other way too.
    pub(crate) fn over(self, base: Self) -> Self {
        let range = if self.endurance_m.or(self.flight_time_min).is_some() { &self } else { &base };
        let card = if self.storage_s.or(self.card_gb).is_some() { &self } else { &base };
        let lens =
            if self.camera_hfov_deg.or(self.camera_vfov_deg).is_some() { &self } else { &base };
        let (time_factor, speed_factor) = self.change_of_speed(&base);
        Self {
            name: self.name.clone().or(base.name.clone()),
            endurance_m: range.endurance_m.map(|range_m| range_m * time_factor * speed_factor),
            flight_time_min: range.flight_time_min.map(|minutes| minutes * time_factor),
            reserve: self.reserve.or(base.reserve),
            storage_s: card.storage_s,
            card_gb: card.card_gb,
            video_mbps: self.video_mbps.or(base.video_mbps),
            cruise_speed_mps: self.cruise_speed_mps.or(base.cruise_speed_mps),
            hover_factor: self.hover_factor.or(base.hover_factor),
            climb_speed_mps: self.climb_speed_mps.or(base.climb_speed_mps),
            climb_factor: self.climb_factor.or(base.climb_factor),
            descent_speed_mps: self.descent_speed_mps.or(base.descent_speed_mps),
            stop_s: self.stop_s.or(base.stop_s),
            takeoff_landing_s: self.takeoff_landing_s.or(base.takeoff_landing_s),
            max_airspeed_mps: self.max_airspeed_mps.or(base.max_airspeed_mps),
            max_wind_mps: self.max_wind_mps.or(base.max_wind_mps),
            drag_speed_mps: self.drag_speed_mps.or(base.drag_speed_mps),
            max_mission_items: self.max_mission_items.or(base.max_mission_items),
            autopilot: self.autopilot.or(base.autopilot),
            acceleration_mps2: self.acceleration_mps2.or(base.acceleration_mps2),
            jerk_mps3: self.jerk_mps3.or(base.jerk_mps3),
            dji_model: self.dji_model.clone().or(base.dji_model.clone()),
            lens: self.lens.clone().or(base.lens.clone()),
            follows_slopes: self.follows_slopes.or(base.follows_slopes),
            camera_hfov_deg: lens.camera_hfov_deg,
            camera_vfov_deg: lens.camera_vfov_deg,
            gimbal_down_deg: self.gimbal_down_deg.or(base.gimbal_down_deg),
            gimbal_up_deg: self.gimbal_up_deg.or(base.gimbal_up_deg),
            video_width_px: self.video_width_px.or(base.video_width_px),
            photo_width_px: self.photo_width_px.or(base.photo_width_px),
            sight_m: self.sight_m.or(base.sight_m),
        }
    }
}

/// For an aircraft that states none, where a front end allows that.
pub const DEFAULT_CRUISE_SPEED_MPS: f64 = 10.0;
pub const DRAG_SPEED_MPS: f64 = 20.0;
pub const SPEED: Range = Range(0.01, 1000.0);

/// Power at an airspeed, relative to that without drag.
pub fn power(airspeed_mps: f64, drag_speed_mps: f64) -> f64 {
    1.0 + (airspeed_mps / drag_speed_mps).powi(3)
}
