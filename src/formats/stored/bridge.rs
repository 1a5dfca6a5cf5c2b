//! The MAVLink bridge's progress file. Version 2 added keys to the aircraft.

use super::plan::PlanRecord;
use super::record::{Record, record};
use super::site::{DepartureRecord, SiteRecord, UavRecord};
use super::version::{Versioned, to_versioned_line};
use crate::error::Result;
use crate::flight::{BridgeProgress, Briefing, Mark};
use crate::formats::read::text;

const FORMAT_VERSION: u32 = 2;

pub fn parse(bytes: &[u8]) -> Result<BridgeProgress> {
    let text = text::decode(bytes, &mut Vec::new())?;
    let file = Versioned::open(&text, "a progress file of the bridge", FORMAT_VERSION)?;
    file.parse().map(BridgeRecord::into_model)
}

pub fn write(progress: &BridgeProgress) -> Result<String> {
    to_versioned_line(FORMAT_VERSION, &BridgeRecord::from_model(progress))
}

record! {
    struct BridgeRecord for BridgeProgress {
        plan_id: String,
        briefing: BriefingRecord,
        plan: PlanRecord,
        mark: MarkRecord,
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
    struct MarkRecord for Mark {
        sorties_done: usize,
        filmed_in_flight: Option<Vec<String>>,
    }
}
