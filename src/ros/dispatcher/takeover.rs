//! Plans what a round has left, for the aircraft that remain, from the pads that they stand on.

use std::sync::Arc;

use super::rounds::{Pad, Round, rounds};
use crate::error::Result;
use crate::job::plan_job_with_progress;
use crate::options::Options;
use crate::ros::{convert, msg};
use crate::solver::Objective;

pub struct Takeover {
    pub target_ids: Vec<String>,
    pub pads: Vec<Pad>,
    pub targets: Arc<msg::TargetSet>,
    pub resources: Arc<msg::UavResources>,
    /// The job that is being flown, without its parts.
    pub job: msg::MissionJob,
    pub time_limit_s: f64,
}

/// The pads of those that remain. If none of them has one here, the first takes that of another.
pub fn pads_for(pads: &[Pad], available: &[String]) -> Vec<Pad> {
    let own: Vec<Pad> =
        pads.iter().filter(|pad| available.contains(&pad.aircraft)).cloned().collect();
    match (pads.first(), available.first()) {
        (Some(pad), Some(aircraft)) if own.is_empty() => {
            vec![Pad { aircraft: aircraft.clone(), ..pad.clone() }]
        }
        _ => own,
    }
}

impl Takeover {
    /// With the targets that these aircraft cannot serve.
    pub fn plan(self) -> Result<(Round, Vec<msg::Skipped>)> {
        let set = self.target_set();
        let all_ids = set.targets.iter().map(|target| target.id.clone());
        let done: Vec<String> = all_ids.filter(|id| !self.target_ids.contains(id)).collect();
        let scenario = convert::job_scenario(&set, &self.resources, &done)?;
        let options = Options {
            objective: Objective::Time,
            time_limit_s: Some(self.time_limit_s),
            skip_unreachable: true,
            ..Options::default()
        };
        let planned = plan_job_with_progress(&scenario, &options, |_| {})?.job;
        // The aircraft's odometry stays in the frame of the first job.
        let (header, frame) =
            (self.job.header.clone(), convert::JobFrame::of_message(&scenario, &self.job));
        let (job, _) = convert::job_message(&scenario, &planned, &self.resources, header, frame)?;
        let names: Vec<String> = self.pads.iter().map(|pad| pad.aircraft.clone()).collect();
        let mut round = rounds(&job, &names)?.pop().unwrap_or_default();
        for task in &mut round.tasks {
            task.follows_swap = true;
        }
        Ok((round, job.skipped))
    }

    /// Each pad is a dock. The crew confirms every swap, so packs and budgets are theirs to judge.
    fn target_set(&self) -> msg::TargetSet {
        let dock = |pad: &Pad| msg::LaunchSite {
            name: pad.site_id.clone(),
            points: vec![pad.position.clone()],
            rings: Vec::new(),
        };
        let crew = msg::Crew {
            docks: self.pads.iter().map(dock).collect(),
            separation_m: self.job.separation_m,
            pad_slope_deg: self.targets.crew.pad_slope_deg,
            ..Default::default()
        };
        msg::TargetSet { crew, max_sorties: 0, max_time_min: 0.0, ..(*self.targets).clone() }
    }
}
