//! What happens in a mission, for people and for other nodes.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum EventKind {
    Started,
    Takeoff,
    Recording,
    Filmed,
    RecordingCut,
    Skipped,
    Replanned,
    TurnedBack,
    Landed,
    SwapNeeded,
    Swapped,
    Finished,
    Warning,
    MoveNeeded,
}

#[derive(Clone, Debug)]
pub struct Event {
    pub kind: EventKind,
    pub target_id: String,
    pub message: String,
}

impl Event {
    pub fn new(kind: EventKind, target_id: &str, message: impl Into<String>) -> Self {
        Self { kind, target_id: target_id.into(), message: message.into() }
    }
}
