//! The executor's progress file. Version 2 added keys, each with a default.

use super::itinerary::StageRecord;
use super::ledger::LedgerRecord;
use super::record::{Record, record};
use super::site::{SiteRecord, UavRecord};
use super::version::{Versioned, to_versioned_line};
use crate::error::Result;
use crate::flight::pilot::{Progress, Status};
use crate::formats::read::text;

const FORMAT_VERSION: u32 = 2;

pub fn parse(bytes: &[u8]) -> Result<Progress> {
    let text = text::decode(bytes, &mut Vec::new())?;
    let file = Versioned::open(&text, "a progress file", FORMAT_VERSION)?;
    file.parse().map(ProgressRecord::into_model)
}

pub fn write(progress: &Progress) -> Result<String> {
    to_versioned_line(FORMAT_VERSION, &ProgressRecord::from_model(progress))
}

record! {
    struct ProgressRecord for Progress {
        status: StatusRecord,
        is_airborne: bool,
        site: SiteRecord,
        uav: UavRecord,
        #[serde(flatten)]
        ledger: LedgerRecord,
        #[serde(default)]
        ground_m: f64,
        #[serde(default)]
        seen_sets: Vec<String>,
        #[serde(default)]
        frame_id: String,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        stage: Option<StageRecord>,
    }
}

record! {
    enum StatusRecord for Status {
        Flying = "flying",
        Returning = "returning",
        Paused = "paused",
        Finished = "finished",
    }
}
