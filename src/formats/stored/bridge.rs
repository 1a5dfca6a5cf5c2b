//! The MAVLink bridge's progress file. Version 1 counted sorties, and version 2 keeps a ledger of targets.

use serde::Deserialize;

use super::itinerary::{BriefingRecord, StageRecord};
use super::ledger::LedgerRecord;
use super::plan::PlanRecord;
use super::record::{Record, record};
use super::version::{Versioned, to_versioned_line};
use crate::error::Result;
use crate::flight::Ledger;
use crate::flight::uplink::Job;
use crate::formats::read::text;

const FORMAT_VERSION: u32 = 2;

pub fn parse(bytes: &[u8]) -> Result<Job> {
    let text = text::decode(bytes, &mut Vec::new())?;
    let file = Versioned::open(&text, "a progress file of the bridge", FORMAT_VERSION)?;
    match file.version {
        1 => file.parse().map(Version1::migrate),
        _ => file.parse().map(JobRecord::into_model),
    }
}

pub fn write(job: &Job) -> Result<String> {
    to_versioned_line(FORMAT_VERSION, &JobRecord::from_model(job))
}

record! {
    struct JobRecord for Job {
        plan_id: String,
        briefing: BriefingRecord,
        plan: PlanRecord,
        ledger: LedgerRecord,
        in_flight: Option<Vec<String>>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        stage: Option<StageRecord>,
    }
}

#[derive(Deserialize)]
struct Version1 {
    plan_id: String,
    briefing: BriefingRecord,
    plan: PlanRecord,
    mark: Version1Mark,
}

#[derive(Deserialize)]
struct Version1Mark {
    sorties_done: usize,
    /// While the next sortie is in the air: the targets of it that are filmed.
    filmed_in_flight: Option<Vec<String>>,
}

impl Version1 {
    fn migrate(self) -> Job {
        let (plan, briefing) = (self.plan.into_model(), self.briefing.into_model());
        let ledger = Ledger::new(&plan);
        let mut job =
            Job { plan_id: self.plan_id, briefing, plan, ledger, in_flight: None, stage: None };
        job.pass_over(self.mark.sorties_done);
        if let Some(filmed) = self.mark.filmed_in_flight
            && let Some(flown) = job.ledger.later.pop_front()
        {
            (job.in_flight, job.ledger.current) = (Some(flown.clone().into()), flown);
            for id in filmed.iter() {
                job.ledger.film(id);
            }
        }
        job
    }
}
