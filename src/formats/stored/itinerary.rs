//! The job that the executor or the bridge is flying, which each keeps beside its progress file.

use super::plan::{PlanRecord, SkippedRecord};
use super::record::{Record, record};
use super::site::{DepartureRecord, SiteRecord, UavRecord};
use super::version::{Versioned, to_versioned_line};
use crate::error::Result;
use crate::flight::{Briefing, Itinerary, Stage, Stop};
use crate::formats::read::text;

const FORMAT_VERSION: u32 = 1;

pub fn parse(bytes: &[u8]) -> Result<Itinerary> {
    let text = text::decode(bytes, &mut Vec::new())?;
    let file = Versioned::open_large(&text, "an itinerary", FORMAT_VERSION)?;
    file.parse().map(ItineraryRecord::into_model)
}

pub fn write(itinerary: &Itinerary) -> Result<String> {
    to_versioned_line(FORMAT_VERSION, &ItineraryRecord::from_model(itinerary))
}

record! {
    struct ItineraryRecord for Itinerary {
        job_id: String,
        frame_id: String,
        planned_s: f64,
        stops: Vec<StopRecord>,
        skipped: Vec<SkippedRecord>,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        deferred: Vec<String>,
    }
}

record! {
    struct StopRecord for Stop {
        site_id: String,
        plan_id: String,
        briefing: BriefingRecord,
        plan: PlanRecord,
        origin: [f64; 3],
        turn_rad: f64,
        begins_with_swap: bool,
    }
}

record! {
    struct BriefingRecord for Briefing {
        site: SiteRecord,
        uav: UavRecord,
        start: Option<DepartureRecord>,
    }
}

record! {
    struct StageRecord for Stage {
        job_id: String,
        stop: usize,
        place: String,
        begins_with_swap: bool,
        has_arrived: bool,
        skipped: Vec<SkippedRecord>,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        deferred: Vec<String>,
    }
}
