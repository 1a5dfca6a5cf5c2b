//! `SortieOrder` and `SortieReport`.

use super::plan::assignment;
use super::scenario::{site, target_set_message};
use crate::error::{Error, ErrorKind, Result};
use crate::flight::dispatch::{Progress, Report};
use crate::ros::msg::{self, SortieReport};

const STATES: [(Progress, u8); 5] = [
    (Progress::Lost, SortieReport::LOST as u8),
    (Progress::Pending, SortieReport::PENDING as u8),
    (Progress::Flying, SortieReport::FLYING as u8),
    (Progress::Down, SortieReport::DOWN as u8),
    (Progress::Failed, SortieReport::FAILED as u8),
];

pub fn report_message(report: &Report) -> SortieReport {
    let state = STATES.iter().find(|(progress, _)| *progress == report.progress);
    SortieReport {
        order_id: report.order_id.clone(),
        state: state.map_or(0, |(_, code)| *code),
        filmed_target_ids: report.filmed.clone(),
        message: report.message.clone(),
    }
}

/// A state that it does not know counts as flying.
pub fn report(message: SortieReport) -> Report {
    let state = STATES.iter().find(|(_, code)| *code == message.state);
    Report {
        order_id: message.order_id,
        progress: state.map_or(Progress::Flying, |(progress, _)| *progress),
        filmed: message.filmed_target_ids,
        message: message.message,
    }
}

/// One sortie of a plan as a checked plan of its own. The other targets still stand there.
pub fn single_sortie(plan: &msg::MissionPlan, index: usize) -> Result<msg::MissionPlan> {
    let Some(mut sortie) = plan.sorties.get(index).cloned() else {
        return Err(Error::new(ErrorKind::InvalidSite, format!("a part has no sortie {index}")));
    };
    sortie.waypoints.retain(|waypoint| waypoint.kind != msg::Waypoint::BATTERY_SWAP as u8);
    let mut site = site(&plan.targets, &plan.resources)?;
    let all_ids = site.targets.iter().map(|target| target.id.clone());
    let others: Vec<String> = all_ids.filter(|id| !sortie.target_ids.contains(id)).collect();
    site.mark_done(&others);
    let single = msg::MissionPlan {
        header: plan.header.clone(),
        plan_id: format!("{}/{}", plan.plan_id, index + 1),
        total_cost_m: sortie.cost_m,
        sorties: vec![sortie],
        sorties_lower_bound: 1,
        cost_lower_bound_m: 0.0,
        targets: msg::TargetSet {
            header: plan.targets.header.clone(),
            ..target_set_message(&site)?
        },
        resources: plan.resources.clone(),
        energy_model: plan.energy_model,
        ..Default::default()
    };
    assignment(&single)?;
    Ok(single)
}
