//! `job.json`.

use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use super::plan::{PlanRecord, SettingsRecord, SkippedRecord};
use super::record::{Record, record};
use super::version::{Versioned, to_line};
use crate::error::{Error, Result};
use crate::model::{
    Crew, JOB_FORMAT_VERSION, Job, JobCharge, JobFlight, JobPart, JobSavings, LaunchPlace,
    LaunchSite, PLAN_FORMAT_VERSION, is_zero,
};

pub fn is_job(text: &str) -> bool {
    #[derive(Deserialize)]
    struct Keys {
        parts: Option<IgnoredAny>,
    }
    // One that is cut short is still told by its first key after the version.
    let begins_as_one = text.chars().take(200).collect::<String>().contains("\"total_time_s\"");
    begins_as_one || serde_json::from_str(text).is_ok_and(|keys: Keys| keys.parts.is_some())
}

pub fn parse(text: &str) -> Result<Job> {
    let file = Versioned::open_large(text, "a job as this program writes it", JOB_FORMAT_VERSION)?;
    let job = file.parse().map(JobRecord::into_model)?;
    match job.parts.iter().map(|part| part.plan.format_version).max() {
        Some(version) if version > PLAN_FORMAT_VERSION => Err(Error::file(format_args!(
            "a part's format_version is {version}, and this release reads none above {PLAN_FORMAT_VERSION}"
        ))),
        _ => Ok(job),
    }
}

pub fn write(job: &Job) -> Result<String> {
    to_line(&JobRecord::from_model(job))
}

record! {
    struct JobRecord for Job {
        format_version: u32,
        total_time_s: f64,
        drive_m: f64,
        skipped: Vec<SkippedRecord>,
        deferred: Vec<String>,
        warnings: Vec<String>,
        parts: Vec<PartRecord>,
        flights: Vec<FlightRecord>,
        #[serde(default)]
        charges: Vec<ChargeRecord>,
        #[serde(default, skip_serializing_if = "is_zero")]
        finish_lower_bound_s: f64,
        #[serde(default)]
        savings: SavingsRecord,
        settings: Box<SettingsRecord>,
        crew: CrewRecord,
    }
}

record! {
    struct PartRecord for JobPart {
        site_id: String,
        aircraft: usize,
        folder: String,
        position: [f64; 2],
        #[serde(skip_serializing_if = "Option::is_none")]
        elevation_m: Option<f64>,
        arrive_s: f64,
        plan: PlanRecord,
    }
}

record! {
    struct FlightRecord for JobFlight {
        part: usize,
        sortie: usize,
        pack: usize,
        start_s: f64,
        battery_fraction: f64,
        follows_swap: bool,
        #[serde(default)]
        waits_for: Vec<usize>,
    }
}

record! {
    struct ChargeRecord for JobCharge {
        pack: usize,
        charger: usize,
        start_s: f64,
        end_s: f64,
    }
}

record! {
    #[derive(Default)]
    struct SavingsRecord for JobSavings {
        pack_s: f64,
        charger_s: f64,
        aircraft_s: f64,
    }
}

/// The crew's figures and its docks. The places that it could have stopped at are not kept.
#[derive(Serialize, Deserialize)]
pub struct CrewRecord {
    pad_slope_deg: Option<f64>,
    setup_min: Option<f64>,
    swap_min: Option<f64>,
    drive_speed_kmh: Option<f64>,
    aircraft: Option<u32>,
    separation_m: Option<f64>,
    packs: Option<u32>,
    chargers: Option<u32>,
    charge_min: Option<f64>,
    /// At its depot or at its docks.
    #[serde(default)]
    stays: bool,
    /// The name and the position of each.
    #[serde(default)]
    docks: Vec<(String, [f64; 2])>,
}

impl Record for CrewRecord {
    type Model = Crew;

    fn from_model(crew: &Crew) -> Self {
        let dock = |dock: &LaunchSite| Some((dock.name.clone(), dock.point()?));
        Self {
            pad_slope_deg: crew.pad_slope_deg,
            setup_min: crew.setup_min,
            swap_min: crew.swap_min,
            drive_speed_kmh: crew.drive_speed_kmh,
            aircraft: crew.aircraft,
            separation_m: crew.separation_m,
            packs: crew.packs,
            chargers: crew.chargers,
            charge_min: crew.charge_min,
            stays: !crew.drives(),
            docks: crew.docks.iter().filter_map(dock).collect(),
        }
    }

    fn into_model(self) -> Crew {
        let dock =
            |(name, position): (String, _)| LaunchSite::new(name, LaunchPlace::Point(position));
        Crew {
            pad_slope_deg: self.pad_slope_deg,
            setup_min: self.setup_min,
            swap_min: self.swap_min,
            drive_speed_kmh: self.drive_speed_kmh,
            aircraft: self.aircraft,
            separation_m: self.separation_m,
            packs: self.packs,
            chargers: self.chargers,
            charge_min: self.charge_min,
            proposes_sites: !self.stays,
            docks: self.docks.into_iter().map(dock).collect(),
            ..Crew::default()
        }
    }
}
