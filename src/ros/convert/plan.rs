//! `MissionPlan`.

use r2r::std_msgs::msg::Header;

use super::fields::{given, point};
use super::scenario::{briefing, planned_scenario};
use crate::error::{Error, ErrorKind, Result};
use crate::flight::Assignment;
use crate::mission::items::Mission;
use crate::mission::require_valid;
use crate::model::mavlink::Item;
use crate::model::{
    PLAN_FORMAT_VERSION, Plan, Scenario, Skipped, Sortie, WayHome, Waypoint, WaypointKind,
};
use crate::ros::msg;

const KINDS: [(WaypointKind, u8); 7] = [
    (WaypointKind::Transit, msg::Waypoint::TRANSIT as u8),
    (WaypointKind::Takeoff, msg::Waypoint::TAKEOFF as u8),
    (WaypointKind::Record, msg::Waypoint::RECORD as u8),
    (WaypointKind::Land, msg::Waypoint::LAND as u8),
    (WaypointKind::BatterySwap, msg::Waypoint::BATTERY_SWAP as u8),
    (WaypointKind::Orbit, msg::Waypoint::ORBIT as u8),
    (WaypointKind::Photo, msg::Waypoint::PHOTO as u8),
];

/// Fills a message that holds only the inputs so far.
pub fn plan_message(
    scenario: &Scenario,
    plan: &Plan,
    header: Header,
    inputs: msg::MissionPlan,
) -> msg::MissionPlan {
    let waypoint = |waypoint: &Waypoint| msg::Waypoint {
        kind: KINDS.iter().find(|(kind, _)| *kind == waypoint.kind).map_or(0, |(_, code)| *code),
        target_id: waypoint.target_id.clone().unwrap_or_default(),
        position: point(waypoint.position),
        hold_s: waypoint.hold_s,
        latitude: waypoint.latitude.unwrap_or(f64::NAN),
        longitude: waypoint.longitude.unwrap_or(f64::NAN),
        aimed: waypoint.look_at.is_some(),
        look_at: point(waypoint.look_at.unwrap_or_default()),
        speed_mps: waypoint.speed_mps.unwrap_or(0.0),
    };
    let way_home = |way: &WayHome| msg::WayHome {
        lead_in: way.lead_in.iter().map(waypoint).collect(),
        waypoints: way.waypoints.iter().map(waypoint).collect(),
    };
    let sortie = |sortie: &Sortie| msg::Sortie {
        target_ids: sortie.target_ids.clone(),
        waypoints: sortie.waypoints.iter().map(waypoint).collect(),
        cost_m: sortie.cost_m,
        record_s: sortie.record_s,
        duration_s: sortie.duration_s,
        battery_used: sortie.battery_used,
        storage_used: sortie.storage_used,
        return_height_m: sortie.return_height_m.unwrap_or(0.0),
        farthest_m: sortie.farthest_m,
        ways_home: sortie.ways_home.iter().map(way_home).collect(),
        mavlink_items: Mission::new(scenario, sortie)
            .unwrap_or_default()
            .items
            .iter()
            .enumerate()
            .map(item_message)
            .collect(),
    };
    msg::MissionPlan {
        header,
        plan_id: uuid::Uuid::new_v4().to_string(),
        total_cost_m: plan.total_cost_m,
        sorties: plan.sorties.iter().map(sortie).collect(),
        sorties_lower_bound: plan.sorties_lower_bound as u32,
        cost_lower_bound_m: plan.cost_lower_bound_m,
        skipped: plan.skipped.iter().map(skipped_message).collect(),
        warnings: plan.warnings.clone(),
        deferred: plan.deferred.clone(),
        energy_model: plan.energy_model,
        ..inputs
    }
}

pub fn skipped_message(skipped: &Skipped) -> msg::Skipped {
    msg::Skipped { target_id: skipped.target_id.clone(), reason: skipped.reason.clone() }
}

fn item_message((index, item): (usize, &Item)) -> msg::MissionItem {
    let ([param1, param2, param3, param4], [x_lat, y_long, z_alt]) =
        (item.params.map(|param| param as f32), item.place);
    msg::MissionItem {
        frame: item.frame,
        command: item.command,
        is_current: index == 0,
        autocontinue: true,
        param1,
        param2,
        param3,
        param4,
        x_lat,
        y_long,
        z_alt,
    }
}

/// For a node that will fly the plan, and so must check it.
pub fn assignment(message: &msg::MissionPlan) -> Result<Assignment> {
    let (briefing, plan) = (briefing(message)?, plan_from_message(message)?);
    require_valid(&planned_scenario(message)?, &plan, "the plan does not pass the checker")?;
    let known: std::collections::HashSet<_> =
        briefing.site.targets.iter().map(|target| &target.id).collect();
    let done = message.done_target_ids.iter().filter(|id| known.contains(id)).cloned().collect();
    Ok(Assignment {
        plan_id: message.plan_id.clone(),
        briefing,
        plan,
        done,
        is_background: message.background,
    })
}

pub fn plan_from_message(plan: &msg::MissionPlan) -> Result<Plan> {
    let waypoint = |waypoint: &msg::Waypoint| {
        let unknown = || {
            Error::new(
                ErrorKind::CheckFailed,
                format!("{} is not a kind of waypoint", waypoint.kind),
            )
        };
        let kind = KINDS.iter().find(|(_, code)| *code == waypoint.kind).ok_or_else(unknown)?.0;
        let is_placed =
            !waypoint.latitude.is_nan() && (waypoint.latitude, waypoint.longitude) != (0.0, 0.0);
        Ok(Waypoint {
            target_id: Some(waypoint.target_id.clone()).filter(|id| !id.is_empty()),
            hold_s: waypoint.hold_s,
            latitude: Some(waypoint.latitude).filter(|_| is_placed),
            longitude: Some(waypoint.longitude).filter(|_| is_placed),
            look_at: waypoint.aimed.then_some([
                waypoint.look_at.x,
                waypoint.look_at.y,
                waypoint.look_at.z,
            ]),
            speed_mps: given(waypoint.speed_mps),
            ..Waypoint::new(kind, [waypoint.position.x, waypoint.position.y, waypoint.position.z])
        })
    };
    let way_home = |way: &msg::WayHome| {
        Ok(WayHome {
            lead_in: way.lead_in.iter().map(waypoint).collect::<Result<_>>()?,
            waypoints: way.waypoints.iter().map(waypoint).collect::<Result<_>>()?,
        })
    };
    let sortie = |sortie: &msg::Sortie| {
        Ok(Sortie {
            target_ids: sortie.target_ids.clone(),
            waypoints: sortie.waypoints.iter().map(waypoint).collect::<Result<_>>()?,
            cost_m: sortie.cost_m,
            record_s: sortie.record_s,
            duration_s: sortie.duration_s,
            battery_used: sortie.battery_used,
            storage_used: sortie.storage_used,
            return_height_m: given(sortie.return_height_m),
            farthest_m: sortie.farthest_m,
            ways_home: sortie.ways_home.iter().map(way_home).collect::<Result<_>>()?,
        })
    };
    Ok(Plan {
        format_version: PLAN_FORMAT_VERSION,
        energy_model: plan.energy_model,
        warnings: plan.warnings.clone(),
        deferred: plan.deferred.clone(),
        settings: None,
        total_cost_m: plan.total_cost_m,
        sorties_lower_bound: plan.sorties_lower_bound as usize,
        cost_lower_bound_m: plan.cost_lower_bound_m,
        sorties: plan.sorties.iter().map(sortie).collect::<Result<_>>()?,
        skipped: plan
            .skipped
            .iter()
            .map(|skipped| Skipped {
                target_id: skipped.target_id.clone(),
                reason: skipped.reason.clone(),
            })
            .collect(),
    })
}
