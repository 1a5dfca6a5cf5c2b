//! The site and the aircraft, as the stored files hold them.

use serde::{Deserialize, Serialize};

use super::record::{Record, record};
use crate::model::{
    Altitude, Autopilot, Coordinates, Datum, Departure, Shape, Shot, Site, Target, Terrain, Uav,
    Wire, Zone,
};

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
        #[serde(default, skip_serializing_if = "TerrainRecord::is_empty")]
        terrain: TerrainRecord,
        #[serde(skip_serializing_if = "Option::is_none")]
        clearance_m: Option<f64>,
        #[serde(skip_serializing_if = "Option::is_none")]
        max_height_m: Option<f64>,
        #[serde(skip_serializing_if = "Option::is_none")]
        elevation_m: Option<f64>,
        #[serde(skip_serializing_if = "Option::is_none")]
        shot: Option<ShotRecord>,
        #[serde(skip_serializing_if = "Option::is_none")]
        standoff_m: Option<f64>,
        #[serde(skip_serializing_if = "Option::is_none")]
        sides: Option<u32>,
        #[serde(skip_serializing_if = "Option::is_none")]
        levels: Option<u32>,
        #[serde(skip_serializing_if = "Option::is_none")]
        structure_height_m: Option<f64>,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        wires: Vec<WireRecord>,
        #[serde(skip_serializing_if = "Option::is_none")]
        max_distance_m: Option<f64>,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        surroundings: Vec<TargetRecord>,
        #[serde(skip_serializing_if = "Option::is_none")]
        max_sorties: Option<u32>,
        #[serde(skip_serializing_if = "Option::is_none")]
        max_time_min: Option<f64>,
    }
}

record! {
    struct WireRecord for Wire {
        name: String,
        positions: Vec<[f64; 2]>,
        #[serde(skip_serializing_if = "Option::is_none")]
        height_m: Option<f64>,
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
        #[serde(skip_serializing_if = "Option::is_none")]
        shot: Option<ShotRecord>,
        #[serde(skip_serializing_if = "Option::is_none")]
        height_m: Option<f64>,
        #[serde(skip_serializing_if = "Option::is_none")]
        width_m: Option<f64>,
        #[serde(skip_serializing_if = "Option::is_none")]
        standoff_m: Option<f64>,
        #[serde(skip_serializing_if = "Option::is_none")]
        bearing_deg: Option<f64>,
        #[serde(skip_serializing_if = "Option::is_none")]
        sides: Option<u32>,
        #[serde(skip_serializing_if = "Option::is_none")]
        levels: Option<u32>,
        #[serde(skip_serializing_if = "Option::is_none")]
        altitude_datum: Option<DatumRecord>,
        #[serde(skip_serializing_if = "Option::is_none")]
        subject_altitude_m: Option<f64>,
        #[serde(skip_serializing_if = "Option::is_none")]
        line: Option<String>,
        #[serde(skip_serializing_if = "Option::is_none")]
        sequence: Option<f64>,
        #[serde(skip_serializing_if = "Option::is_none")]
        hub_height_m: Option<f64>,
        #[serde(skip_serializing_if = "Option::is_none")]
        rotor_diameter_m: Option<f64>,
        #[serde(skip_serializing_if = "Option::is_none")]
        priority: Option<f64>,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        corners_deg: Vec<f64>,
    }
}

record! { enum DatumRecord for Datum { Takeoff = "takeoff", Ground = "ground", Sea = "sea" } }

record! {
    struct ZoneRecord for Zone {
        name: String,
        stay_inside: bool,
        shape: ShapeRecord,
        #[serde(skip_serializing_if = "Option::is_none")]
        floor: Option<AltitudeRecord>,
        #[serde(skip_serializing_if = "Option::is_none")]
        ceiling: Option<AltitudeRecord>,
    }
}

record! { enum ShotRecord for Shot { Hover = "hover", Look = "look", Orbit = "orbit", Photo = "photo" } }

/// The files' names. Whoever opens the record reads them again.
#[derive(Default, Serialize, Deserialize)]
pub struct TerrainRecord(Vec<String>);

impl TerrainRecord {
    fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl Record for TerrainRecord {
    type Model = Terrain;

    fn from_model(terrain: &Terrain) -> Self {
        Self(terrain.files.clone())
    }

    fn into_model(self) -> Terrain {
        Terrain::unread(self.0)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum AltitudeRecord {
    AboveGround(f64),
    AboveSea(f64),
}

impl Record for AltitudeRecord {
    type Model = Altitude;

    fn from_model(altitude: &Altitude) -> Self {
        match *altitude {
            Altitude::AboveGround(height_m) => Self::AboveGround(height_m),
            Altitude::AboveSea(height_m) => Self::AboveSea(height_m),
        }
    }

    fn into_model(self) -> Altitude {
        match self {
            Self::AboveGround(height_m) => Altitude::AboveGround(height_m),
            Self::AboveSea(height_m) => Altitude::AboveSea(height_m),
        }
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
        #[serde(skip_serializing_if = "Option::is_none")]
        dji_model: Option<String>,
        #[serde(skip_serializing_if = "Option::is_none")]
        follows_slopes: Option<bool>,
        #[serde(skip_serializing_if = "Option::is_none")]
        camera_hfov_deg: Option<f64>,
        #[serde(skip_serializing_if = "Option::is_none")]
        camera_vfov_deg: Option<f64>,
        #[serde(skip_serializing_if = "Option::is_none")]
        gimbal_down_deg: Option<f64>,
        #[serde(skip_serializing_if = "Option::is_none")]
        gimbal_up_deg: Option<f64>,
        #[serde(skip_serializing_if = "Option::is_none")]
        video_width_px: Option<u32>,
        #[serde(skip_serializing_if = "Option::is_none")]
        photo_width_px: Option<u32>,
        #[serde(skip_serializing_if = "Option::is_none")]
        sight_m: Option<f64>,
        #[serde(skip_serializing_if = "Option::is_none")]
        lens: Option<String>,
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
