//! The aircraft, validated and with its defaults filled in.

use super::autopilot::{Autopilot, Timing};
use super::camera::Camera;
use super::dji::{
    DEFAULT_LENS, LITCHI_WAYPOINTS, M30T, WPML_WAYPOINTS, WpmlCodes, checked_lens, wpml_codes,
};
use super::range::Range;
use super::uav::{DRAG_SPEED_MPS, SPEED, Uav};
use crate::error::{Error, ErrorKind, Remedy, Result};
use crate::world::{Pace, Rates};

const DEFAULT_RESERVE: f64 = 0.25;
const DEFAULT_CLIMB_FACTOR: f64 = 1.3;
const DEFAULT_MAX_WIND_MPS: f64 = 10.0;
/// EASA's guideline of 327 times its size plus 20 m, for an aircraft that spans about 1.5 m.
const DEFAULT_SIGHT_M: f64 = 500.0;
/// PX4's usual limit.
const DEFAULT_MISSION_ITEMS: u32 = 500;
/// In a headwind, an aircraft may make no more than this share of its cruise speed.
const SLOWEST_SHARE: f64 = 0.85;
/// The level at which PX4 takes a battery to be critical, by default.
pub const CRITICAL_FRACTION: f64 = 0.07;
const LOST_TIME_S: Range = Range(0.0, 3600.0);

/// A validated [`Uav`] with its defaults filled in. What has no limit, or takes no time, is infinite.
#[derive(Clone, Debug, PartialEq)]
pub struct Aircraft {
    pub name: String,
    pub endurance_m: f64,
    pub reserve: f64,
    pub storage_s: f64,
    pub cruise_speed_mps: f64,
    pub hover_factor: f64,
    pub climb_factor: f64,
    pub autopilot: Option<Autopilot>,
    /// The autopilot's, with the aircraft's own figures in place of its defaults.
    pub timing: Timing,
    pub max_airspeed_mps: f64,
    pub max_wind_mps: f64,
    pub drag_speed_mps: f64,
    /// For DJI, the most waypoints.
    pub max_mission_items: u32,
    pub dji_model: Option<String>,
    pub wpml: Option<WpmlCodes>,
    pub lens: String,
    /// It flies a sloping leg as a straight line.
    pub follows_slopes: bool,
    pub camera: Camera,
    pub sight_m: f64,
}

fn invalid(message: &str) -> Error {
    Error::new(ErrorKind::InvalidUav, message)
}

fn check(range: Range, name: &str, value: Option<f64>) -> Result<Option<f64>> {
    range.check_optional(ErrorKind::InvalidUav, name, value)
}

fn limit(name: &str, value: Option<f64>) -> Result<Option<f64>> {
    if value == Some(f64::INFINITY) { Ok(value) } else { check(Range::POSITIVE, name, value) }
}

impl Aircraft {
    pub fn new(uav: &Uav) -> Result<Self> {
        if uav.endurance_m.or(uav.flight_time_min).is_none() {
            return Err(invalid(
                "there is no aircraft range: neither endurance_m nor flight_time_min is given",
            )
            .with_remedy(Remedy::GiveAircraft));
        }
        let speed_mps = check(SPEED, "cruise_speed_mps", uav.cruise_speed_mps)?
            .ok_or_else(|| invalid("the aircraft has no cruise_speed_mps"))?;
        let endurance_m = match (
            limit("endurance_m", uav.endurance_m)?,
            check(Range::POSITIVE, "flight_time_min", uav.flight_time_min)?,
        ) {
            (Some(endurance_m), None) => endurance_m,
            (None, Some(minutes)) => 60.0 * minutes * speed_mps,
            _ => return Err(invalid("give endurance_m or flight_time_min, not both")),
        };
        let card = (
            check(Range::POSITIVE, "card_gb", uav.card_gb)?,
            check(Range::POSITIVE, "video_mbps", uav.video_mbps)?,
        );
        let storage_s = match (limit("storage_s", uav.storage_s)?, card) {
            (Some(storage_s), (None, _)) => storage_s,
            (None, (Some(card_gb), Some(video_mbps))) => 8000.0 * card_gb / video_mbps,
            (None, (None, None)) => f64::INFINITY,
            _ => return Err(invalid("give either storage_s, or both card_gb and video_mbps")),
        };
        check(Range(9.0, 65_535.0), "max_mission_items", uav.max_mission_items.map(f64::from))?;
        let wpml = uav.dji_model.as_deref().map(wpml_codes).transpose()?.flatten();
        let usual_items = match (uav.autopilot, wpml) {
            (Some(Autopilot::Dji), Some(_)) => WPML_WAYPOINTS,
            (Some(Autopilot::Dji), None) => LITCHI_WAYPOINTS,
            _ => DEFAULT_MISSION_ITEMS,
        };
        let is_unnamed_dji = uav.autopilot == Some(Autopilot::Dji) && uav.dji_model.is_none();
        let written_for = if is_unnamed_dji { Some(M30T) } else { wpml };
        Ok(Self {
            name: uav.name.clone().unwrap_or_else(|| "aircraft".into()),
            endurance_m,
            reserve: check(Range(0.0, 0.9), "reserve, a fraction of the battery,", uav.reserve)?
                .unwrap_or(DEFAULT_RESERVE),
            storage_s,
            cruise_speed_mps: speed_mps,
            hover_factor: check(Range(0.0, 100.0), "hover_factor", uav.hover_factor)?
                .unwrap_or(1.0),
            climb_factor: check(Range(1.0, 100.0), "climb_factor", uav.climb_factor)?
                .unwrap_or(DEFAULT_CLIMB_FACTOR),
            autopilot: uav.autopilot,
            timing: timing(uav, speed_mps)?,
            max_airspeed_mps: check(Range(0.01, 2000.0), "max_airspeed_mps", uav.max_airspeed_mps)?
                .unwrap_or(2.0 * speed_mps),
            max_wind_mps: check(Range(0.0, 1000.0), "max_wind_mps", uav.max_wind_mps)?
                .unwrap_or(DEFAULT_MAX_WIND_MPS),
            drag_speed_mps: check(Range(1.0, 1000.0), "drag_speed_mps", uav.drag_speed_mps)?
                .unwrap_or(DRAG_SPEED_MPS),
            max_mission_items: uav.max_mission_items.unwrap_or(usual_items),
            dji_model: uav.dji_model.clone(),
            wpml,
            lens: checked_lens(uav.lens.as_deref().unwrap_or(DEFAULT_LENS), written_for)?,
            follows_slopes: uav
                .follows_slopes
                .unwrap_or(uav.autopilot == Some(Autopilot::ArduPilot)),
            camera: Camera::new(uav)?,
            sight_m: check(Range::POSITIVE, "sight_m", uav.sight_m)?.unwrap_or(DEFAULT_SIGHT_M),
        })
    }

    pub fn is_dji(&self) -> bool {
        self.autopilot == Some(Autopilot::Dji)
    }

    /// Whether the plan must keep within Litchi's limits.
    pub fn needs_litchi(&self) -> bool {
        self.is_dji() && self.wpml.is_none()
    }

    pub fn pace(&self) -> Pace {
        Pace {
            level_mps: self.cruise_speed_mps,
            climb_mps: self.timing.climb_speed_mps,
            descent_mps: self.timing.descent_speed_mps,
            climb_factor: self.climb_factor,
            stop_s: self.timing.stop_s(self.cruise_speed_mps),
        }
    }

    /// The speeds at which it may fly the level and the vertical part of a leg: its own, or PX4's
    /// defaults if nobody has set those. `None` if it follows the line.
    pub fn parted_rates(&self) -> Option<Rates> {
        if self.follows_slopes {
            return None;
        }
        let (own, px4) = (&self.timing, Timing::of(Some(Autopilot::Px4)));
        let range = |a: f64, b: f64| [a.min(b), a.max(b)];
        let commanded_mps = self.cruise_speed_mps.min(own.top_speed_mps);
        Some(Rates {
            level_mps: [SLOWEST_SHARE * commanded_mps, self.cruise_speed_mps],
            climb_mps: range(own.climb_speed_mps, px4.climb_speed_mps),
            descent_mps: range(own.descent_speed_mps, px4.descent_speed_mps),
            acceleration_mps2: own.acceleration_mps2.min(px4.acceleration_mps2),
        })
    }

    /// Whether each of climbs, descents, stops and time on the ground is counted.
    fn counted(&self) -> [bool; 4] {
        let Timing { climb_speed_mps, descent_speed_mps, jerk_mps3, landing_speed_mps, .. } =
            self.timing;
        [climb_speed_mps, descent_speed_mps, jerk_mps3, landing_speed_mps].map(f64::is_finite)
    }

    /// Only legs and hovering cost it anything, as in a benchmark.
    pub fn is_ideal(&self) -> bool {
        self.counted() == [false; 4]
    }

    pub fn counts_everything(&self) -> bool {
        self.counted() == [true; 4]
    }

    /// What one sortie may spend.
    pub fn usable_m(&self) -> f64 {
        self.endurance_m * (1.0 - self.reserve)
    }

    /// What a sortie may spend if it has to come home early. The reserve is there for that.
    pub fn usable_in_need_m(&self) -> f64 {
        self.endurance_m * (1.0 - self.reserve.min(CRITICAL_FRACTION))
    }

    /// An autopilot holds ground speed, so flying upwind takes the cruise speed plus the wind.
    pub fn check_wind(&self, wind_mps: f64) -> Result<()> {
        let (speed_mps, most_mps) = (self.cruise_speed_mps, self.max_airspeed_mps);
        if speed_mps > most_mps {
            let message = format!(
                "a cruise speed of {speed_mps} m/s is more than the aircraft's max_airspeed_mps of {most_mps}"
            );
            return Err(Error::new(ErrorKind::TooWindy, message));
        }
        let cause = if wind_mps > self.max_wind_mps {
            format!("the aircraft's max_wind_mps is {}", self.max_wind_mps)
        } else if speed_mps + wind_mps > most_mps {
            format!(
                "holding {speed_mps} m/s against it takes more than the max_airspeed_mps of {most_mps}; a lower cruise speed may do"
            )
        } else {
            return Ok(());
        };
        Err(Error::new(
            ErrorKind::TooWindy,
            format!("a wind of {wind_mps} m/s cannot be flown: {cause}"),
        ))
    }
}

impl Uav {
    /// The same aircraft with a battery that drains `drain` times as fast, and at least this reserve.
    #[doc(hidden)]
    pub fn weakened(self, drain: f64, least_reserve: f64) -> Result<Self> {
        let reserve = Aircraft::new(&self)?.reserve.max(least_reserve);
        Ok(Self {
            endurance_m: self.endurance_m.map(|range_m| range_m / drain),
            flight_time_min: self.flight_time_min.map(|minutes| minutes / drain),
            reserve: Some(reserve),
            ..self
        })
    }
}

fn timing(uav: &Uav, speed_mps: f64) -> Result<Timing> {
    let mut timing = Timing::of(uav.autopilot);
    for (name, given, figure) in [
        ("climb_speed_mps", uav.climb_speed_mps, &mut timing.climb_speed_mps),
        ("descent_speed_mps", uav.descent_speed_mps, &mut timing.descent_speed_mps),
    ] {
        *figure = match given {
            Some(0.0) => f64::INFINITY,
            _ => check(SPEED, name, given)?.unwrap_or(*figure),
        };
    }
    for (name, given, figure) in [
        ("acceleration_mps2", uav.acceleration_mps2, &mut timing.acceleration_mps2),
        ("jerk_mps3", uav.jerk_mps3, &mut timing.jerk_mps3),
    ] {
        *figure = check(Range(0.1, 100.0), name, given)?.unwrap_or(*figure);
    }
    // A stated loss can only add to the autopilot's, so that no figure makes a plan too hopeful.
    match check(LOST_TIME_S, "stop_s", uav.stop_s)? {
        Some(0.0) => (timing.jerk_mps3, timing.settle_s) = (f64::INFINITY, 0.0),
        Some(stop_s) => timing.settle_s += (stop_s - timing.stop_s(speed_mps)).max(0.0),
        None => {}
    }
    match check(LOST_TIME_S, "takeoff_landing_s", uav.takeoff_landing_s)? {
        Some(0.0) => (timing.landing_speed_mps, timing.ground_s) = (f64::INFINITY, 0.0),
        Some(lost_s) => timing.ground_s += (lost_s - timing.takeoff_landing_s()).max(0.0),
        None => {}
    }
    Ok(timing)
}
