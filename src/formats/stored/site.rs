//! The site and the aircraft, as the stored files hold them.

use serde::{Deserialize, Serialize};

use super::record::{Record, record};
use crate::model::{Autopilot, Coordinates, Departure, Shape, Site, Target, Uav, Zone};

record! {
    struct SiteRecord for Site {
        coordinates: CoordinatesRecord,
        origin: Option<[f64; 2]>,
        depot: Option<[f64; 2]>,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        targets: Vec<TargetRecord>,
        altitude_m: Option<f64>,
        zones: Vec<ZoneRecord>,
        margin_m: Option<f64>,
        wind_mps: f64,
        wind_from_deg: f64,
        round_legs: bool,
    }
}

record! { enum CoordinatesRecord for Coordinates { Local = "local", Wgs84 = "wgs84" } }

record! {
    struct TargetRecord for Target {
        id: String,
        position: [f64; 2],
        altitude_m: Option<f64>,
        record_s: Option<f64>,
        service_m: Option<f64>,
    }
}

record! {
    struct ZoneRecord for Zone {
        name: String,
        stay_inside: bool,
        shape: ShapeRecord,
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ShapeRecord {
    Polygon(Vec<Vec<[f64; 2]>>),
    Circle([f64; 2], f64),
}

impl Record for ShapeRecord {
    type Model = Shape;

    fn from_model(shape: &Shape) -> Self {
        match shape.clone() {
            Shape::Polygon(rings) => Self::Polygon(rings),
            Shape::Circle(centre, radius_m) => Self::Circle(centre, radius_m),
        }
    }

    fn into_model(self) -> Shape {
        match self {
            Self::Polygon(rings) => Shape::Polygon(rings),
            Self::Circle(centre, radius_m) => Shape::Circle(centre, radius_m),
        }
    }
}

record! {
    struct UavRecord for Uav {
        name: Option<String>,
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
        max_mission_items: Option<u32>,
        // Version 1 lacks the rest.
        autopilot: Option<AutopilotRecord>,
        acceleration_mps2: Option<f64>,
        jerk_mps3: Option<f64>,
    }
}

record! { enum AutopilotRecord for Autopilot { Px4 = "px4", ArduPilot = "ardupilot", Dji = "dji" } }

record! {
    struct DepartureRecord for Departure {
        position: [f64; 3],
        battery_fraction: f64,
        storage_used_s: f64,
    }
}
