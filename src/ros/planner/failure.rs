//! Why a goal did not succeed, as a code of `PlanMission` and a message.

use r2r::sortie_planner::action::PlanMission::Result as Codes;

use crate::error::{Error, ErrorKind};

pub struct Failure {
    pub code: u16,
    pub message: String,
}

impl Failure {
    fn new(code: u16, message: impl Into<String>) -> Self {
        Self { code, message: message.into() }
    }

    pub fn missing(topics: &str) -> Self {
        Self::new(Codes::MISSING_INPUT as u16, format!("nothing has arrived on {topics}"))
    }

    pub fn unknown_algorithm(message: String) -> Self {
        Self::new(Codes::UNKNOWN_ALGORITHM as u16, message)
    }

    pub fn invalid_goal(message: String) -> Self {
        Self::new(Codes::INVALID_GOAL as u16, message)
    }

    pub fn canceled() -> Self {
        Self::new(Codes::CANCELED as u16, "the goal was canceled")
    }

    pub fn preempted() -> Self {
        Self::new(Codes::PREEMPTED as u16, "a newer goal preempted this one")
    }

    pub fn shutdown() -> Self {
        Self::new(Codes::SHUTDOWN as u16, "the planner is shutting down")
    }

    pub fn not_active() -> Self {
        Self::new(Codes::NOT_ACTIVE as u16, "the planner is not active; configure and activate it")
    }

    pub fn internal(cause: impl std::fmt::Display) -> Self {
        Self::new(Codes::INTERNAL_ERROR as u16, format!("the planner failed: {cause}"))
    }

    /// Someone asked for the goal to end; nothing is wrong.
    pub fn is_interruption(&self) -> bool {
        [
            Codes::CANCELED as u16,
            Codes::PREEMPTED as u16,
            Codes::SHUTDOWN as u16,
            Codes::NOT_ACTIVE as u16,
        ]
        .contains(&self.code)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let (code, source) = match error.kind() {
            // The only files that a goal reads are the target set's terrain.
            ErrorKind::InvalidSite | ErrorKind::File => {
                (Codes::INVALID_TARGETS as u16, "targets: ")
            }
            ErrorKind::DuplicateId => (Codes::DUPLICATE_ID as u16, "targets: "),
            ErrorKind::InvalidUav => (Codes::INVALID_RESOURCES as u16, "uav_resources: "),
            ErrorKind::InvalidOptions => (Codes::INVALID_GOAL as u16, "goal: "),
            ErrorKind::Unreachable => (Codes::UNREACHABLE_TARGET as u16, ""),
            ErrorKind::TooWindy => (Codes::TOO_WINDY as u16, ""),
            ErrorKind::Cancelled => (Codes::CANCELED as u16, ""),
            ErrorKind::CannotReturn => (Codes::CANNOT_RETURN as u16, ""),
            ErrorKind::CheckFailed => (Codes::CHECK_FAILED as u16, ""),
            ErrorKind::System => (Codes::INTERNAL_ERROR as u16, ""),
        };
        Self::new(code, format!("{source}{error}"))
    }
}
