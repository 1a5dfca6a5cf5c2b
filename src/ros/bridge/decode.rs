//! MAVLink messages as the reports that a session understands.

use mavlink::dialects::common::{
    self as wire, MavAutopilot, MavCmd, MavLandedState, MavMessage, MavModeFlag, MavParamType,
    MavResult, MavState,
};
use nalgebra::Vector3;

use crate::flight::uplink::{Fix, Heartbeat, MissionState, Mode, Report};
use crate::model::Autopilot;

pub fn kind(autopilot: MavAutopilot) -> Option<Autopilot> {
    match autopilot {
        MavAutopilot::MAV_AUTOPILOT_PX4 => Some(Autopilot::Px4),
        MavAutopilot::MAV_AUTOPILOT_ARDUPILOTMEGA => Some(Autopilot::ArduPilot),
        _ => None,
    }
}

pub fn report(message: &MavMessage, autopilot: Option<Autopilot>) -> Option<Report> {
    let home_items = usize::from(autopilot == Some(Autopilot::ArduPilot));
    let battery = |pack: String, per_cent: i8| {
        (0..=100)
            .contains(&per_cent)
            .then(|| Report::Battery { pack, level: f64::from(per_cent) / 100.0 })
    };
    Some(match message {
        MavMessage::HEARTBEAT(beat) => Report::Heartbeat(heartbeat(beat, autopilot)),
        MavMessage::EXTENDED_SYS_STATE(state) => Report::InAir(!matches!(
            state.landed_state,
            MavLandedState::MAV_LANDED_STATE_ON_GROUND | MavLandedState::MAV_LANDED_STATE_UNDEFINED
        )),
        // ArduPilot sends zeros until it has a position.
        MavMessage::GLOBAL_POSITION_INT(at) if (at.lat, at.lon) != (0, 0) => {
            Report::Position(fix(at))
        }
        MavMessage::GLOBAL_POSITION_INT(_) | MavMessage::GPS_RAW_INT(_) => Report::HasReceiver,
        MavMessage::SYS_STATUS(status) => battery(String::new(), status.battery_remaining)?,
        MavMessage::BATTERY_STATUS(pack) => battery(pack.id.to_string(), pack.battery_remaining)?,
        MavMessage::MISSION_CURRENT(current) => Report::Mission(mission_state(current, home_items)),
        MavMessage::MISSION_ITEM_REACHED(data) => {
            Report::Reached(usize::from(data.seq).checked_sub(home_items)?)
        }
        MavMessage::STATUSTEXT(data) if data.text.to_str() == Ok("Flight plan received") => {
            Report::MissionReceived
        }
        MavMessage::PARAM_VALUE(data) => {
            // PX4 puts the bytes of an integer where the float belongs.
            let is_bytewise = autopilot == Some(Autopilot::Px4)
                && data.param_type != MavParamType::MAV_PARAM_TYPE_REAL32;
            let value = if is_bytewise {
                f64::from(data.param_value.to_bits() as i32)
            } else {
                data.param_value.to_string().parse().ok()?
            };
            Report::Parameter { name: data.param_id.to_str().ok()?.into(), value }
        }
        MavMessage::COMMAND_ACK(ack)
            if ack.result == MavResult::MAV_RESULT_ACCEPTED
                && [MavCmd::MAV_CMD_DO_REPOSITION, MavCmd::MAV_CMD_NAV_LAND]
                    .contains(&ack.command) =>
        {
            Report::Obeyed
        }
        _ => return None,
    })
}

/// PX4 fails its checks in a mode that needs sticks, though it would arm for the mission, so it is not asked.
pub fn arming(message: &MavMessage, autopilot: Option<Autopilot>) -> Option<Report> {
    let MavMessage::SYS_STATUS(status) = message else { return None };
    let checks = wire::MavSysStatusSensor::MAV_SYS_STATUS_PREARM_CHECK;
    let is_told = autopilot == Some(Autopilot::ArduPilot)
        && status.onboard_control_sensors_enabled.contains(checks);
    is_told.then(|| Report::WouldArm(status.onboard_control_sensors_health.contains(checks)))
}

fn heartbeat(beat: &wire::HEARTBEAT_DATA, autopilot: Option<Autopilot>) -> Heartbeat {
    // PX4's main mode and its sub-mode are the two high bytes. Main mode 4 is Auto.
    // ArduPilot returns in RTL, SmartRTL and Auto RTL.
    let mode = match (autopilot, beat.custom_mode.to_le_bytes()) {
        (Some(Autopilot::Px4), [_, _, 4, 4]) | (Some(Autopilot::ArduPilot), [3, ..]) => {
            Mode::Mission
        }
        (Some(Autopilot::Px4), [_, _, 4, 3]) | (Some(Autopilot::ArduPilot), [4, ..]) => {
            Mode::Guided
        }
        (Some(Autopilot::Px4), [_, _, 4, 5]) | (Some(Autopilot::ArduPilot), [6 | 21 | 27, ..]) => {
            Mode::Returning
        }
        (Some(Autopilot::Px4), [_, _, 4, 6]) | (Some(Autopilot::ArduPilot), [9, ..]) => {
            Mode::Landing
        }
        _ => Mode::Other,
    };
    let is_booting = match beat.system_status {
        MavState::MAV_STATE_BOOT | MavState::MAV_STATE_CALIBRATING => true,
        // PX4 says this for as long as any check fails, and one of its checks is for a mission.
        MavState::MAV_STATE_UNINIT => autopilot != Some(Autopilot::Px4),
        _ => false,
    };
    let is_armed = beat.base_mode.contains(MavModeFlag::MAV_MODE_FLAG_SAFETY_ARMED);
    Heartbeat { autopilot, is_armed, is_booting, mode }
}

fn fix(at: &wire::GLOBAL_POSITION_INT_DATA) -> Fix {
    Fix {
        at_s: f64::from(at.time_boot_ms) / 1e3,
        place: [at.lat, at.lon].map(|degrees| f64::from(degrees) / 1e7),
        above_home_m: f64::from(at.relative_alt) / 1e3,
        above_sea_m: f64::from(at.alt) / 1e3,
        velocity: Vector3::new(f64::from(at.vy), f64::from(at.vx), -f64::from(at.vz)) / 100.0,
        yaw_rad: (90.0 - f64::from(at.hdg) / 100.0).to_radians(),
    }
}

fn mission_state(current: &wire::MISSION_CURRENT_DATA, home_items: usize) -> MissionState {
    let is_valid = match current.mission_state {
        wire::MissionState::MISSION_STATE_UNKNOWN => None,
        state => Some(state != wire::MissionState::MISSION_STATE_NO_MISSION),
    };
    MissionState {
        item: usize::from(current.seq).saturating_sub(home_items),
        count: match current.total {
            0 => is_valid.map(|_| 0),
            u16::MAX => Some(0),
            total => Some(total.into()),
        },
        is_valid,
        checksums: (current.mission_id != 0).then_some([current.mission_id, current.fence_id]),
    }
}
