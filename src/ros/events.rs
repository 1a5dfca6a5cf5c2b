//! `flight_events`, which the executor and the bridge both publish.

use super::msg::FlightEvent as Message;
use super::node::{Clock, Fallible, LATCHED, Node, Publisher};
use crate::flight::{Event, EventKind, Stage};

pub struct Events {
    publisher: Publisher<Message>,
    clock: Clock,
}

impl Events {
    pub fn new(node: &mut Node) -> Fallible<Self> {
        Ok(Self {
            publisher: node.publisher("flight_events", LATCHED.keep_last(100))?,
            clock: node.clock(),
        })
    }

    pub fn announce(
        &self,
        event: Event,
        stage: Option<&Stage>,
        sortie: u32,
        battery_fraction: f64,
    ) {
        let Event { kind, target_id, message } = event;
        let line = format!("{}: {message}", format!("{kind:?} {target_id}").trim_end());
        match kind {
            EventKind::Warning
            | EventKind::Skipped
            | EventKind::TurnedBack
            | EventKind::RecordingCut => tracing::warn!("{line}"),
            EventKind::Recording | EventKind::Filmed => {
                tracing::debug!("{line}")
            }
            _ => tracing::info!("{line}"),
        }
        let kind = match kind {
            EventKind::Started => Message::STARTED as u8,
            EventKind::Takeoff => Message::TAKEOFF as u8,
            EventKind::Recording => Message::RECORDING as u8,
            EventKind::Filmed => Message::FILMED as u8,
            EventKind::RecordingCut => Message::RECORDING_CUT as u8,
            EventKind::Skipped => Message::SKIPPED as u8,
            EventKind::Replanned => Message::REPLANNED as u8,
            EventKind::TurnedBack => Message::TURNED_BACK as u8,
            EventKind::Landed => Message::LANDED as u8,
            EventKind::SwapNeeded => Message::SWAP_NEEDED as u8,
            EventKind::Swapped => Message::SWAPPED as u8,
            EventKind::Finished => Message::FINISHED as u8,
            EventKind::Warning => Message::WARNING as u8,
            EventKind::MoveNeeded => Message::MOVE_NEEDED as u8,
        };
        self.publisher.publish(&Message {
            header: self.clock.header(""),
            kind,
            sortie,
            target_id,
            message,
            battery_fraction,
            site: stage.map_or(0, |stage| stage.stop as u32 + 1),
        });
    }
}

/// Begins a sentence: "1 target is" or "2 targets are".
pub fn targets_are(count: usize) -> String {
    if count == 1 { "1 target is".into() } else { format!("{count} targets are") }
}
