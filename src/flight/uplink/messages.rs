//! What passes between a session and its caller. Item numbers leave out ArduPilot's home item.

use nalgebra::Vector3;

use crate::model::Autopilot;
use crate::model::mavlink::Item;

/// Something that the autopilot said.
#[derive(Clone, Debug)]
pub enum Report {
    Heartbeat(Heartbeat),
    InAir(bool),
    Position(Fix),
    /// It has a receiver, whether or not that knows the position yet.
    HasReceiver,
    Battery {
        pack: String,
        level: f64,
    },
    /// Whether its pre-arm checks pass.
    WouldArm(bool),
    Mission(MissionState),
    Reached(usize),
    /// ArduPilot's word that someone has uploaded a mission.
    MissionReceived,
    Parameter {
        name: String,
        value: f64,
    },
    /// It has taken an [`Order::FlyTo`] or an [`Order::Land`].
    Obeyed,
}

#[derive(Clone, Copy, Debug)]
pub struct Heartbeat {
    pub autopilot: Option<Autopilot>,
    pub is_armed: bool,
    pub is_booting: bool,
    pub mode: Mode,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mode {
    Mission,
    /// It flies where it is told: PX4's Hold, ArduPilot's Guided.
    Guided,
    Returning,
    Landing,
    Other,
}

#[derive(Clone, Copy, Debug)]
pub struct Fix {
    /// By the autopilot's clock.
    pub at_s: f64,
    /// Latitude and longitude.
    pub place: [f64; 2],
    pub above_home_m: f64,
    pub above_sea_m: f64,
    /// East, north and up.
    pub velocity: Vector3<f64>,
    pub yaw_rad: f64,
}

/// What is `None` the autopilot does not report.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct MissionState {
    pub item: usize,
    pub count: Option<usize>,
    pub is_valid: Option<bool>,
    /// PX4's checksums of the mission and of the fence.
    pub checksums: Option<[u32; 2]>,
}

/// Telemetry that can be asked for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stream {
    Position,
    Battery,
    Mission,
    LandedState,
}

/// Something to send to the autopilot. None arms it or starts a mission.
#[derive(Clone, Debug, PartialEq)]
pub enum Order {
    Stream(Stream),
    ReadParameter(&'static str),
    /// Answered by `Session::installed`.
    Install {
        home: Item,
        fence: Option<Vec<Item>>,
        mission: Vec<Item>,
    },
    /// Reads the mission back. Answered by `Session::verified`.
    Verify {
        home: Item,
        mission: Vec<Item>,
    },
    ClearMission,
    StopCamera,
    FlyTo {
        place: [f64; 2],
        above_sea_m: f64,
        speed_mps: f64,
    },
    Land,
}

/// Why a transfer failed.
#[derive(Debug)]
pub enum Fault {
    /// Worth another try.
    Lost(String),
    Refused(String),
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum State {
    #[default]
    Waiting,
    Uploading,
    Ready,
    Flying,
    SwapNeeded,
    Finished,
    Failed,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Status {
    pub state: State,
    pub message: String,
    pub plan_id: String,
    pub sortie: u32,
    /// Of this sortie.
    pub filmed: Vec<String>,
    /// In the whole job.
    pub filmed_count: usize,
    pub remaining_count: usize,
    /// In an itinerary, counted from 1.
    pub site: usize,
    pub site_id: String,
    pub warnings: Vec<String>,
}
