//! The ground side of the MAVLink mission protocol: upload a list of items, and read it back.

use std::time::{Duration, Instant};

use mavlink::dialects::common::{
    MISSION_ACK_DATA, MISSION_COUNT_DATA, MISSION_ITEM_INT_DATA, MISSION_REQUEST_INT_DATA,
    MISSION_REQUEST_LIST_DATA, MavMessage, MavMissionResult, MavMissionType,
};
use num_traits::FromPrimitive;

use super::link::{Link, Peer};
use crate::flight::uplink::Fault;
use crate::model::mavlink::{Item, command, frame};

// As the protocol recommends.
const TIMEOUT: Duration = Duration::from_millis(1500);
const ITEM_TIMEOUT: Duration = Duration::from_millis(250);
const RETRIES: u32 = 5;

pub struct Transfer<'a> {
    pub link: &'a mut Link,
    pub autopilot: Peer,
    pub kind: MavMissionType,
    pub is_stopping: &'a dyn Fn() -> bool,
}

enum Reply {
    Request(u16),
    Count(u16),
    Item(MISSION_ITEM_INT_DATA),
    Accepted,
    Current(u16),
}

impl Transfer<'_> {
    /// Leaves `items` on the autopilot, and proves it.
    pub fn install(&mut self, items: &[Item]) -> Result<(), Fault> {
        let wire = self.wire_items(items)?;
        self.upload(&wire)?;
        match self.first_difference(&wire)? {
            Some(index) => {
                Err(Fault::Refused(format!("item {index} reads back otherwise than it was sent")))
            }
            None if self.kind == MavMissionType::MAV_MISSION_TYPE_MISSION => self.rewind(),
            None => Ok(()),
        }
    }

    pub fn holds(&mut self, items: &[Item]) -> Result<bool, Fault> {
        Ok(self.first_difference(&self.wire_items(items)?)?.is_none())
    }

    fn first_difference(&mut self, wire: &[MISSION_ITEM_INT_DATA]) -> Result<Option<usize>, Fault> {
        let stored = self.download()?;
        // ArduPilot replaces item 0 of a mission with its true home.
        let is_mission = self.kind == MavMissionType::MAV_MISSION_TYPE_MISSION;
        let skipped = usize::from(self.autopilot.has_home_item() && is_mission);
        let agrees = |i: usize| {
            wire.get(i).zip(stored.get(i)).is_some_and(|(sent, stored)| agree(sent, stored))
        };
        Ok((skipped..wire.len().max(stored.len())).find(|&i| !agrees(i)))
    }

    fn wire_items(&self, items: &[Item]) -> Result<Vec<MISSION_ITEM_INT_DATA>, Fault> {
        let wire = items.iter().zip(0..).map(|(item, seq)| self.wire_item(item, seq));
        wire.collect::<Option<_>>()
            .ok_or_else(|| Fault::Refused("an item has an unknown command or frame".into()))
    }

    /// PX4 keeps its place in a mission that it has had before, and would fly straight to that item.
    #[expect(deprecated, reason = "its successor is a command, which older firmware lacks")]
    fn rewind(&mut self) -> Result<(), Fault> {
        let (target_system, target_component) = (self.autopilot.system, self.autopilot.component);
        let message =
            MavMessage::MISSION_SET_CURRENT(mavlink::dialects::common::MISSION_SET_CURRENT_DATA {
                seq: 0,
                target_system,
                target_component,
            });
        let first = u16::from(self.autopilot.has_home_item());
        self.exchange(
            &message,
            TIMEOUT,
            |reply| matches!(reply, Reply::Current(seq) if *seq <= first),
        )
        .map(drop)
    }

    fn wire_item(&self, item: &Item, seq: u16) -> Option<MISSION_ITEM_INT_DATA> {
        let ([param1, param2, param3, param4], [latitude, longitude, altitude_m]) =
            (item.params.map(|param| param as f32), item.place);
        Some(MISSION_ITEM_INT_DATA {
            param1,
            param2,
            param3,
            param4,
            x: (latitude * 1e7).round() as i32,
            y: (longitude * 1e7).round() as i32,
            z: altitude_m as f32,
            seq,
            command: FromPrimitive::from_u16(item.command)?,
            target_system: self.autopilot.system,
            target_component: self.autopilot.component,
            frame: FromPrimitive::from_u8(item.frame)?,
            current: u8::from(seq == 0),
            autocontinue: 1,
            mission_type: self.kind,
        })
    }

    /// The autopilot leads: it asks for each item, again if need be, and acknowledges the last.
    fn upload(&mut self, items: &[MISSION_ITEM_INT_DATA]) -> Result<(), Fault> {
        let (target_system, target_component, mission_type) =
            (self.autopilot.system, self.autopilot.component, self.kind);
        let mut message = MavMessage::MISSION_COUNT(MISSION_COUNT_DATA {
            count: items.len() as u16,
            target_system,
            target_component,
            mission_type,
            ..Default::default()
        });
        let mut has_sent_all = items.is_empty();
        // Bounded, against an autopilot that asks for ever.
        for _ in 0..20 * (items.len() + 1) {
            let wanted = |reply: &Reply| {
                matches!(reply, Reply::Request(seq) if usize::from(*seq) < items.len())
                    || (has_sent_all && matches!(reply, Reply::Accepted))
            };
            match self.exchange(&message, TIMEOUT, wanted) {
                Ok(Reply::Request(seq)) => {
                    message = MavMessage::MISSION_ITEM_INT(items[usize::from(seq)].clone());
                    has_sent_all |= usize::from(seq) + 1 == items.len();
                }
                // If only the last acknowledgement was lost, reading back will tell.
                Err(Fault::Lost(_)) if has_sent_all => return Ok(()),
                other => return other.map(drop),
            }
        }
        Err(Fault::Lost("the autopilot keeps asking for items".into()))
    }

    fn download(&mut self) -> Result<Vec<MISSION_ITEM_INT_DATA>, Fault> {
        let (target_system, target_component, mission_type) =
            (self.autopilot.system, self.autopilot.component, self.kind);
        let list = MavMessage::MISSION_REQUEST_LIST(MISSION_REQUEST_LIST_DATA {
            target_system,
            target_component,
            mission_type,
        });
        let Reply::Count(count) =
            self.exchange(&list, TIMEOUT, |reply| matches!(reply, Reply::Count(_)))?
        else {
            return Ok(Vec::new());
        };
        let mut items = Vec::new();
        for seq in 0..count {
            let request = MavMessage::MISSION_REQUEST_INT(MISSION_REQUEST_INT_DATA {
                seq,
                target_system,
                target_component,
                mission_type,
            });
            if let Reply::Item(item) = self.exchange(
                &request,
                ITEM_TIMEOUT,
                |reply| matches!(reply, Reply::Item(item) if item.seq == seq),
            )? {
                items.push(item);
            }
        }
        self.acknowledge(MavMissionResult::MAV_MISSION_ACCEPTED);
        Ok(items)
    }

    fn acknowledge(&mut self, mavtype: MavMissionResult) {
        let (target_system, target_component, mission_type) =
            (self.autopilot.system, self.autopilot.component, self.kind);
        self.link.send(&MavMessage::MISSION_ACK(MISSION_ACK_DATA {
            target_system,
            target_component,
            mavtype,
            mission_type,
            ..Default::default()
        }));
    }

    /// Sends the message, and again after each timeout, until a wanted reply comes.
    fn exchange(
        &mut self,
        message: &MavMessage,
        timeout: Duration,
        is_wanted: impl Fn(&Reply) -> bool,
    ) -> Result<Reply, Fault> {
        for _ in 0..=RETRIES {
            if self.link.is_flying() != Some(false) || (self.is_stopping)() {
                break;
            }
            self.link.send(message);
            let deadline = Instant::now() + timeout;
            while let Some(incoming) = self.link.receive(deadline) {
                if let Some(reply) = self.reply(incoming)?.filter(&is_wanted) {
                    return Ok(reply);
                }
            }
        }
        self.acknowledge(MavMissionResult::MAV_MISSION_OPERATION_CANCELLED);
        Err(Fault::Lost(
            if self.link.is_flying() == Some(true) {
                "the aircraft was armed during the transfer"
            } else {
                "the autopilot stopped answering"
            }
            .into(),
        ))
    }

    #[expect(deprecated, reason = "ArduPilot still asks with MISSION_REQUEST")]
    fn reply(&self, message: MavMessage) -> Result<Option<Reply>, Fault> {
        let (to, kind, reply) = match message {
            MavMessage::MISSION_REQUEST_INT(data) => (
                (data.target_system, data.target_component),
                data.mission_type,
                Ok(Reply::Request(data.seq)),
            ),
            MavMessage::MISSION_REQUEST(data) => (
                (data.target_system, data.target_component),
                data.mission_type,
                Ok(Reply::Request(data.seq)),
            ),
            MavMessage::MISSION_COUNT(data) => (
                (data.target_system, data.target_component),
                data.mission_type,
                Ok(Reply::Count(data.count)),
            ),
            MavMessage::MISSION_ITEM_INT(data) => (
                (data.target_system, data.target_component),
                data.mission_type,
                Ok(Reply::Item(data)),
            ),
            MavMessage::MISSION_CURRENT(data) => return Ok(Some(Reply::Current(data.seq))),
            MavMessage::MISSION_ACK(data) => {
                let reply = match data.mavtype {
                    MavMissionResult::MAV_MISSION_ACCEPTED => Ok(Reply::Accepted),
                    // ArduPilot says this of an item that came twice, and goes on.
                    MavMissionResult::MAV_MISSION_INVALID_SEQUENCE => return Ok(None),
                    reason @ (MavMissionResult::MAV_MISSION_OPERATION_CANCELLED
                    | MavMissionResult::MAV_MISSION_ERROR) => {
                        Err(Fault::Lost(format!("the autopilot broke off: {reason:?}")))
                    }
                    reason => Err(Fault::Refused(format!("the autopilot rejected it: {reason:?}"))),
                };
                ((data.target_system, data.target_component), data.mission_type, reply)
            }
            _ => return Ok(None),
        };
        (Link::is_for_us(to.0, to.1) && kind == self.kind).then_some(reply).transpose()
    }
}

/// Autopilots round what they store, and drop the parameters that they do not use.
fn agree(sent: &MISSION_ITEM_INT_DATA, stored: &MISSION_ITEM_INT_DATA) -> bool {
    let is_above_home = |item: &MISSION_ITEM_INT_DATA| {
        [frame::ABOVE_HOME, frame::ABOVE_HOME_INT].contains(&(item.frame as u8))
    };
    let is_placed_alike = sent.x.abs_diff(stored.x) <= 10
        && sent.y.abs_diff(stored.y) <= 10
        && (sent.param1 - stored.param1).abs() < 1.0;
    let is_as_high =
        !is_above_home(sent) || (is_above_home(stored) && (sent.z - stored.z).abs() < 0.1);
    let is_as_fast =
        sent.command as u16 != command::CHANGE_SPEED || (sent.param2 - stored.param2).abs() < 0.1;
    sent.command == stored.command
        && is_as_fast
        && (sent.frame as u8 == frame::NO_POSITION || (is_placed_alike && is_as_high))
}
