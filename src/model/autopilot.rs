//! The autopilots, and how each moves a multirotor. `docs/aircraft.md` says where the figures come from.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// Whose timing, limits and files a plan is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Autopilot {
    /// PX4, with its default settings.
    Px4,
    /// ArduPilot Copter, with its default settings.
    ArduPilot,
    /// A DJI aircraft. Its figures are estimates.
    Dji,
}

impl Autopilot {
    /// The one that is named, or else PX4 and ArduPilot.
    pub(crate) fn planned_for(named: Option<Self>) -> Vec<Self> {
        named.map_or(vec![Self::Px4, Self::ArduPilot], |named| vec![named])
    }
}

impl fmt::Display for Autopilot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Px4 => "px4",
            Self::ArduPilot => "ardupilot",
            Self::Dji => "dji",
        })
    }
}

impl FromStr for Autopilot {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.trim().to_lowercase().as_str() {
            "px4" => Ok(Self::Px4),
            "ardupilot" | "arducopter" => Ok(Self::ArduPilot),
            "dji" => Ok(Self::Dji),
            _ => Err(format!(
                "unknown autopilot {}; use px4, ardupilot or dji",
                crate::error::quoted(text)
            )),
        }
    }
}

/// How an autopilot flies a mission. What takes no time is infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Timing {
    pub acceleration_mps2: f64,
    pub vertical_acceleration_mps2: f64,
    pub jerk_mps3: f64,
    pub climb_speed_mps: f64,
    pub descent_speed_mps: f64,
    /// The fastest cruise that a mission can command.
    pub top_speed_mps: f64,
    /// How far inside a turn it passes. The farther, the less it slows down.
    pub corner_m: f64,
    /// The same in an orbit, whose gentle turns follow one another.
    pub orbit_corner_m: f64,
    /// It comes to rest at the end of a crossing, if a change of height follows.
    pub stops_before_slopes: bool,
    /// Lost at each stop beyond braking and speeding up, the wait before the video included.
    pub settle_s: f64,
    /// It starts its holds this long before it has come to rest. A hold that is over by then makes no full stop.
    pub early_hold_s: f64,
    /// Lost in each sortie: spinning up, and making sure that it has landed.
    pub ground_s: f64,
    /// The last metres of a landing are flown at this speed.
    pub landing_speed_mps: f64,
    pub landing_height_m: f64,
}

/// It brakes more gently than its limits allow, and starts a hold before it has quite arrived.
const PX4: Timing = Timing {
    acceleration_mps2: 2.0,
    vertical_acceleration_mps2: 1.0,
    jerk_mps3: 4.0,
    climb_speed_mps: 3.0,
    descent_speed_mps: 1.5,
    top_speed_mps: 12.0,
    corner_m: 0.2,
    orbit_corner_m: 1.1,
    stops_before_slopes: true,
    settle_s: 0.1,
    early_hold_s: 1.0,
    ground_s: 9.5,
    landing_speed_mps: 0.7,
    landing_height_m: 7.5,
};

const ARDUPILOT: Timing = Timing {
    acceleration_mps2: 2.5,
    vertical_acceleration_mps2: 1.0,
    jerk_mps3: 1.0,
    climb_speed_mps: 2.5,
    descent_speed_mps: 1.5,
    top_speed_mps: 20.0,
    corner_m: 1.7,
    orbit_corner_m: 1.7,
    stops_before_slopes: false,
    settle_s: 1.9,
    early_hold_s: 0.0,
    ground_s: 7.2,
    landing_speed_mps: 0.5,
    landing_height_m: 10.0,
};

/// It stops at every waypoint.
const DJI: Timing = Timing {
    acceleration_mps2: 2.0,
    vertical_acceleration_mps2: 2.0,
    jerk_mps3: 2.0,
    climb_speed_mps: 3.0,
    descent_speed_mps: 2.0,
    top_speed_mps: 15.0,
    corner_m: 0.0,
    orbit_corner_m: 0.0,
    stops_before_slopes: true,
    settle_s: 3.0,
    early_hold_s: 0.0,
    ground_s: 10.0,
    landing_speed_mps: 0.5,
    landing_height_m: 5.0,
};

impl Timing {
    /// With no autopilot named it is ArduPilot's, which is the slower on every leg, within PX4's top speed.
    pub fn of(autopilot: Option<Autopilot>) -> Self {
        match autopilot {
            Some(Autopilot::Px4) => PX4,
            Some(Autopilot::ArduPilot) => ARDUPILOT,
            Some(Autopilot::Dji) => DJI,
            None => Self { top_speed_mps: PX4.top_speed_mps, ..ARDUPILOT },
        }
    }

    /// The time lost in one sortie, beyond a steady climb and descent.
    pub fn takeoff_landing_s(&self) -> f64 {
        let slower_s_per_m = (1.0 / self.landing_speed_mps - 1.0 / self.descent_speed_mps).max(0.0);
        self.ground_s + self.landing_height_m * slower_s_per_m
    }

    /// The time that a hold takes, once the aircraft has settled.
    pub fn stay_s(&self, hold_s: f64) -> f64 {
        let hold_s = hold_s.max(super::mavlink::SHORTEST_HOLD_S);
        hold_s - (2.0 * self.early_hold_s - hold_s).clamp(0.0, self.early_hold_s)
    }

    /// The time lost in one stop from this speed.
    pub fn stop_s(&self, speed_mps: f64) -> f64 {
        if self.jerk_mps3.is_infinite() {
            return self.settle_s;
        }
        let peak_mps2 = self.acceleration_mps2.min((speed_mps * self.jerk_mps3).sqrt());
        speed_mps / peak_mps2 + peak_mps2 / self.jerk_mps3 + self.settle_s
    }
}
