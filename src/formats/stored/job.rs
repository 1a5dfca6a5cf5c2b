//! `job.json`.

use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use super::plan::{PlanRecord, SettingsRecord, SkippedRecord};
use super::record::{Record, record};
use super::version::{Versioned, to_line};
use crate::error::{Error, Result};
use crate::model::{Crew, JOB_FORMAT_VERSION, Job, JobFlight, JobPart, PLAN_FORMAT_VERSION};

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
    }
}

/// The crew's figures. Its candidates are not kept.
#[derive(Serialize, Deserialize)]
pub struct CrewRecord {
    pad_slope_deg: Option<f64>,
    setup_min: Option<f64>,
    swap_min: Option<f64>,
    drive_speed_kmh: Option<f64>,
}

impl Record for CrewRecord {
    type Model = Crew;

    fn from_model(
        &Crew { pad_slope_deg, setup_min, swap_min, drive_speed_kmh, .. }: &Crew,
    ) -> Self {
        Self { pad_slope_deg, setup_min, swap_min, drive_speed_kmh }
    }

    fn into_model(self) -> Crew {
        let Self { pad_slope_deg, setup_min, swap_min, drive_speed_kmh } = self;
        Crew { pad_slope_deg, setup_min, swap_min, drive_speed_kmh, ..Crew::default() }
    }
}
