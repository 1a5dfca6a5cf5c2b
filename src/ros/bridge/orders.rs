//! Carries out a session's orders on the link.

use mavlink::MessageData;
use mavlink::dialects::common::{
    COMMAND_INT_DATA, COMMAND_LONG_DATA, EXTENDED_SYS_STATE_DATA, GLOBAL_POSITION_INT_DATA,
    MISSION_CLEAR_ALL_DATA, MISSION_CURRENT_DATA, MavCmd, MavFrame, MavMessage, MavMissionType,
    PARAM_REQUEST_READ_DATA, SYS_STATUS_DATA,
};

use super::link::{Link, Peer};
use super::transfer::Transfer;
use crate::flight::uplink::{Fault, Order, Stream};
use crate::model::Autopilot;
use crate::model::mavlink::Item;

const CAMERA_COMPONENT: u8 = 100;
/// MAV_DO_REPOSITION_FLAGS_CHANGE_MODE.
const CHANGE_MODE: f32 = 1.0;
const MISSION: MavMissionType = MavMissionType::MAV_MISSION_TYPE_MISSION;

/// What the session must be told.
pub enum Answer {
    Installed(Result<(), Fault>),
    Verified(bool),
}

pub fn carry_out(order: Order, link: &mut Link, is_stopping: &dyn Fn() -> bool) -> Option<Answer> {
    let Some(autopilot) = link.autopilot() else {
        let silent = Fault::Lost("the autopilot is silent".into());
        return matches!(order, Order::Install { .. }).then_some(Answer::Installed(Err(silent)));
    };
    let with_home = |home: Item, mission: Vec<Item>| -> Vec<Item> {
        autopilot.has_home_item().then_some(home).into_iter().chain(mission).collect()
    };
    match order {
        Order::Install { home, fence, mission } => {
            let fence = fence.map(|items| ("fence", MavMissionType::MAV_MISSION_TYPE_FENCE, items));
            let mut lists =
                fence.into_iter().chain([("mission", MISSION, with_home(home, mission))]);
            Some(Answer::Installed(lists.try_for_each(|(what, kind, items)| {
                let named = |cause| format!("the {what} is not on the autopilot: {cause}");
                Transfer { link, autopilot, kind, is_stopping }.install(&items).map_err(|fault| {
                    match fault {
                        Fault::Lost(cause) => Fault::Lost(named(cause)),
                        Fault::Refused(cause) => Fault::Refused(named(cause)),
                    }
                })
            })))
        }
        Order::Verify { home, mission } => {
            let mut transfer = Transfer { link, autopilot, kind: MISSION, is_stopping };
            transfer.holds(&with_home(home, mission)).ok().map(Answer::Verified)
        }
        order => {
            for message in message(order, autopilot).iter() {
                link.send(message);
            }
            None
        }
    }
}

/// For the orders that are a single message.
fn message(order: Order, autopilot: Peer) -> Option<MavMessage> {
    let (target_system, target_component) = (autopilot.system, autopilot.component);
    let command = |command| COMMAND_LONG_DATA {
        command,
        target_system,
        target_component,
        ..Default::default()
    };
    let is_px4 = autopilot.kind == Some(Autopilot::Px4);
    // What leaves a value to the autopilot.
    let unset = if is_px4 { f32::NAN } else { 0.0 };
    Some(match order {
        Order::Stream(stream) => {
            let (id, rate_hz) = match stream {
                Stream::Position => (GLOBAL_POSITION_INT_DATA::ID, 5.0),
                Stream::Mission => (MISSION_CURRENT_DATA::ID, 4.0),
                Stream::Battery => (SYS_STATUS_DATA::ID, 2.0),
                Stream::LandedState => (EXTENDED_SYS_STATE_DATA::ID, 1.0),
            };
            let interval = command(MavCmd::MAV_CMD_SET_MESSAGE_INTERVAL);
            MavMessage::COMMAND_LONG(COMMAND_LONG_DATA {
                param1: id as f32,
                param2: 1e6 / rate_hz,
                ..interval
            })
        }
        Order::ReadParameter(name) => MavMessage::PARAM_REQUEST_READ(PARAM_REQUEST_READ_DATA {
            param_index: -1,
            target_system,
            target_component,
            param_id: name.into(),
        }),
        Order::ClearMission => MavMessage::MISSION_CLEAR_ALL(MISSION_CLEAR_ALL_DATA {
            target_system,
            target_component,
            mission_type: MISSION,
        }),
        // ArduPilot drives its camera itself. PX4 passes the command on.
        Order::StopCamera => MavMessage::COMMAND_LONG(COMMAND_LONG_DATA {
            target_component: if is_px4 { CAMERA_COMPONENT } else { target_component },
            ..command(MavCmd::MAV_CMD_VIDEO_STOP_CAPTURE)
        }),
        Order::FlyTo { place, above_sea_m, speed_mps } => {
            MavMessage::COMMAND_INT(COMMAND_INT_DATA {
                command: MavCmd::MAV_CMD_DO_REPOSITION,
                frame: MavFrame::MAV_FRAME_GLOBAL,
                param1: speed_mps as f32,
                param2: CHANGE_MODE,
                param4: f32::NAN,
                x: (place[0] * 1e7).round() as i32,
                y: (place[1] * 1e7).round() as i32,
                z: above_sea_m as f32,
                target_system,
                target_component,
                ..Default::default()
            })
        }
        Order::Land => MavMessage::COMMAND_LONG(COMMAND_LONG_DATA {
            param4: unset,
            param5: unset,
            param6: unset,
            param7: unset,
            ..command(MavCmd::MAV_CMD_NAV_LAND)
        }),
        Order::Install { .. } | Order::Verify { .. } => return None,
    })
}
