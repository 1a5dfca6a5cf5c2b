//! `plan.json`.
//!
//! A plan of release 0.1.0 lacks `warnings`, `energy_model` and `settings`. It opens with energy
//! model 0, which tells the checker that its stated figures were made otherwise.

use super::record::{Record, record};
use super::site::{DepartureRecord, SiteRecord, UavRecord};
use super::version::{Versioned, to_line};
use crate::error::Result;
use crate::model::{
    PLAN_FORMAT_VERSION, Plan, PlanSettings, Setting, Skipped, Sortie, WayHome, Waypoint,
    WaypointKind, is_zero,
};

pub fn parse(text: &str) -> Result<Plan> {
    let file = Versioned::open(text, "a plan as this program writes it", PLAN_FORMAT_VERSION)?;
    file.parse().map(PlanRecord::into_model)
}

pub fn write(plan: &Plan) -> Result<String> {
    to_line(&PlanRecord::from_model(plan))
}

record! {
    struct PlanRecord for Plan {
        format_version: u32,
        #[serde(default)]
        total_cost_m: f64,
        #[serde(default)]
        sorties_lower_bound: usize,
        #[serde(default, skip_serializing_if = "is_zero")]
        cost_lower_bound_m: f64,
        #[serde(default)]
        skipped: Vec<SkippedRecord>,
        #[serde(default)]
        deferred: Vec<String>,
        sorties: Vec<SortieRecord>,
        #[serde(default)]
        warnings: Vec<String>,
        #[serde(default)]
        energy_model: u32,
        #[serde(skip_serializing_if = "Option::is_none")]
        settings: Option<Box<SettingsRecord>>,
    }
}

record! {
    #[derive(Default)]
    #[serde(default)]
    struct SortieRecord for Sortie {
        target_ids: Vec<String>,
        cost_m: f64,
        record_s: f64,
        duration_s: f64,
        battery_used: f64,
        storage_used: f64,
        waypoints: Vec<WaypointRecord>,
        #[serde(skip_serializing_if = "Option::is_none")]
        return_height_m: Option<f64>,
        #[serde(skip_serializing_if = "Vec::is_empty")]
        ways_home: Vec<WayHomeRecord>,
        #[serde(skip_serializing_if = "is_zero")]
        farthest_m: f64,
    }
}

record! {
    #[derive(Default)]
    #[serde(default)]
    struct WayHomeRecord for WayHome {
        lead_in: Vec<WaypointRecord>,
        waypoints: Vec<WaypointRecord>,
    }
}

record! {
    struct WaypointRecord for Waypoint {
        kind: KindRecord,
        #[serde(skip_serializing_if = "Option::is_none")]
        target_id: Option<String>,
        position: [f64; 3],
        #[serde(default)]
        hold_s: f64,
        #[serde(skip_serializing_if = "Option::is_none")]
        latitude: Option<f64>,
        #[serde(skip_serializing_if = "Option::is_none")]
        longitude: Option<f64>,
        #[serde(skip_serializing_if = "Option::is_none")]
        look_at: Option<[f64; 3]>,
        #[serde(skip_serializing_if = "Option::is_none")]
        speed_mps: Option<f64>,
    }
}

record! {
    enum KindRecord for WaypointKind {
        Takeoff = "takeoff",
        Transit = "transit",
        Record = "record",
        Land = "land",
        BatterySwap = "battery_swap",
        Orbit = "orbit",
        Photo = "photo",
    }
}

record! {
    struct SkippedRecord for Skipped {
        target_id: String,
        reason: String,
    }
}

record! {
    struct SettingsRecord for PlanSettings {
        site: SiteRecord,
        uav: UavRecord,
        start: Option<DepartureRecord>,
        record_s: Option<f64>,
        depot_target: Option<String>,
        #[serde(skip_serializing_if = "Option::is_none")]
        crs: Option<String>,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        columns: Vec<String>,
        #[serde(default)]
        skips_unreadable_zones: bool,
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        skips_unreadable_targets: bool,
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        has_targets_at_vertices: bool,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        done: Vec<String>,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        part_targets: Vec<String>,
        #[serde(skip_serializing_if = "Option::is_none")]
        swap_min: Option<f64>,
        overrides: Vec<SettingRecord>,
    }
}

record! {
    enum SettingRecord for Setting {
        Depot = "depot",
        Origin = "origin",
        Altitude = "altitude",
        Zones = "zones",
        Margin = "margin",
        Wind = "wind",
        RoundLegs = "round_legs",
        Uav = "uav",
        ServiceTimes = "service_times",
        Terrain = "terrain",
        Clearance = "clearance",
        MaxHeight = "max_height",
        Elevation = "elevation",
        Shot = "shot",
        Standoff = "standoff",
        Sides = "sides",
        StructureHeight = "structure_height",
        Wires = "wires",
        Levels = "levels",
        MaxDistance = "max_distance",
        MaxSorties = "max_sorties",
        MaxTime = "max_time",
    }
}
