//! A MAVLink connection to one autopilot, and what that autopilot last said of itself.

use std::time::{Duration, Instant};

use mavlink::dialects::common::{
    HEARTBEAT_DATA, MavAutopilot, MavLandedState, MavMessage, MavModeFlag, MavState, MavType,
};
use mavlink::error::MessageReadError;
use mavlink::{MavConnection, MavHeader};

use super::decode;
use crate::flight::uplink::Report;
use crate::model::Autopilot;
use crate::ros::node::Fallible;

/// MAV_COMP_ID_MISSIONPLANNER, on a system of its own beside any ground station.
const OWN: (u8, u8) = (245, 190);
const HEARTBEAT_EVERY: Duration = Duration::from_secs(1);
const POLL_EVERY: Duration = Duration::from_millis(5);
const LOST_AFTER: Duration = Duration::from_secs(5);

#[derive(Clone, Copy)]
pub struct Peer {
    pub system: u8,
    pub component: u8,
    pub kind: Option<Autopilot>,
    is_armed: bool,
    heard: Instant,
}

impl Peer {
    /// ArduPilot keeps home in item 0. PX4 flies item 0.
    pub fn has_home_item(&self) -> bool {
        self.kind == Some(Autopilot::ArduPilot)
    }
}

pub struct Link {
    /// What the autopilot has said and when, also during a transfer, until it is taken.
    pub reports: Vec<(Instant, Report)>,
    address: String,
    connection: Option<Connection>,
    /// When it was opened, or last carried a message.
    active_at: Instant,
    /// 0 takes the first autopilot heard.
    wanted_system: u8,
    autopilot: Option<Peer>,
    airborne_at: Option<Instant>,
    sequence: u8,
    next_heartbeat: Instant,
}

type Connection = Box<dyn MavConnection<MavMessage>>;

fn connect(address: &str) -> std::io::Result<Connection> {
    let mut connection = mavlink::connect::<MavMessage>(address)?;
    connection.set_allow_recv_any_version(true);
    Ok(Box::new(connection))
}

impl Link {
    pub fn open(address: &str, wanted_system: u8) -> Fallible<Self> {
        let connection = connect(address)
            .map_err(|error| format!("cannot open the link {address:?}: {error}"))?;
        Ok(Self {
            reports: Vec::new(),
            address: address.into(),
            connection: Some(connection),
            active_at: Instant::now(),
            wanted_system,
            autopilot: None,
            airborne_at: None,
            sequence: 0,
            next_heartbeat: Instant::now(),
        })
    }

    /// A battery swap restarts the autopilot, which closes a TCP connection and renews a USB port.
    fn reopen_if_silent(&mut self) {
        if self.active_at.elapsed() > LOST_AFTER && !self.address.starts_with("udp") {
            // Closed first, since a serial port has one user at a time.
            self.connection = None;
            (self.connection, self.active_at) = (connect(&self.address).ok(), Instant::now());
        }
    }

    /// Polled, since the crate's blocking read never gives up on a serial port that has gone.
    fn poll(&mut self) -> Option<(MavHeader, MavMessage)> {
        self.reopen_if_silent();
        match self.connection.as_ref().map(|connection| connection.try_recv()) {
            Some(Ok(message)) => {
                self.active_at = Instant::now();
                return Some(message);
            }
            Some(Err(MessageReadError::Parse(_))) => {}
            _ => std::thread::sleep(POLL_EVERY),
        }
        None
    }

    pub fn autopilot(&self) -> Option<Peer> {
        self.autopilot.filter(|autopilot| autopilot.heard.elapsed() < LOST_AFTER)
    }

    /// Armed counts as flying. `None` if the autopilot is silent.
    pub fn is_flying(&self) -> Option<bool> {
        Some(
            self.autopilot()?.is_armed
                || self.airborne_at.is_some_and(|at| at.elapsed() < LOST_AFTER),
        )
    }

    /// A failure is as good as a lost packet, which the protocol retries.
    pub fn send(&mut self, message: &MavMessage) {
        self.sequence = self.sequence.wrapping_add(1);
        let header =
            MavHeader { system_id: OWN.0.into(), component_id: OWN.1, sequence: self.sequence };
        if let Some(connection) = &self.connection {
            _ = connection.send(&header, message);
        }
    }

    pub fn is_for_us(system: u8, component: u8) -> bool {
        [0, OWN.0].contains(&system) && [0, OWN.1].contains(&component)
    }

    /// The autopilot's next message, if one comes by the deadline.
    pub fn receive(&mut self, deadline: Instant) -> Option<MavMessage> {
        while Instant::now() < deadline {
            if Instant::now() >= self.next_heartbeat {
                self.next_heartbeat = Instant::now() + HEARTBEAT_EVERY;
                let (mavtype, autopilot, system_status) = (
                    MavType::MAV_TYPE_ONBOARD_CONTROLLER,
                    MavAutopilot::MAV_AUTOPILOT_INVALID,
                    MavState::MAV_STATE_ACTIVE,
                );
                self.send(&MavMessage::HEARTBEAT(HEARTBEAT_DATA {
                    custom_mode: 0,
                    mavtype,
                    autopilot,
                    base_mode: MavModeFlag::empty(),
                    system_status,
                    mavlink_version: 3,
                }));
            }
            let Some((header, message)) = self.poll() else { continue };
            // The mission messages can address only the systems of one byte.
            let Ok(system) = u8::try_from(header.system_id) else { continue };
            let is_ours = self.autopilot.is_some_and(|autopilot| {
                (autopilot.system, autopilot.component) == (system, header.component_id)
            });
            let is_first = self.autopilot.is_none() && [0, system].contains(&self.wanted_system);
            match &message {
                MavMessage::HEARTBEAT(beat)
                    if beat.autopilot != MavAutopilot::MAV_AUTOPILOT_INVALID
                        && (is_ours || is_first) =>
                {
                    self.autopilot = Some(Peer {
                        system,
                        component: header.component_id,
                        kind: decode::kind(beat.autopilot),
                        is_armed: beat.base_mode.contains(MavModeFlag::MAV_MODE_FLAG_SAFETY_ARMED),
                        heard: Instant::now(),
                    });
                }
                MavMessage::EXTENDED_SYS_STATE(state) if is_ours => {
                    let is_down = matches!(
                        state.landed_state,
                        MavLandedState::MAV_LANDED_STATE_ON_GROUND
                            | MavLandedState::MAV_LANDED_STATE_UNDEFINED
                    );
                    self.airborne_at = (!is_down).then(Instant::now);
                }
                _ if !is_ours => continue,
                _ => {}
            }
            if let Some(peer) = self.autopilot {
                let reports =
                    [decode::arming(&message, peer.kind), decode::report(&message, peer.kind)];
                self.reports
                    .extend(reports.into_iter().flatten().map(|report| (Instant::now(), report)));
            }
            return Some(message);
        }
        None
    }

    /// Lets time pass without losing sight of the autopilot.
    pub fn pause(&mut self, duration: Duration) {
        let deadline = Instant::now() + duration;
        while self.receive(deadline).is_some() {}
    }
}
