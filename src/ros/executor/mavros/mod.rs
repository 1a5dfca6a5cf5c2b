//! The adapter for MAVROS: the autopilot's state, its streams, its origin, and its commands.

#[cfg_attr(not(feature = "mavros"), path = "unbuilt.rs")]
mod link;

use std::sync::{Arc, Mutex};

use nalgebra::Vector2;
use r2r::sensor_msgs::msg::NavSatFix;
use tokio::sync::{mpsc, watch};

use super::sensors::Motion;
use crate::flight::Odometry;
use crate::flight::offboard::{LongCommand, Offboard, Request, TAKEOFF_HEIGHT_M};
use crate::flight::pilot::Intent;
use crate::ros::convert;
use crate::ros::node::{Fallible, Node, TELEMETRY, lock};
use crate::world::LocalFrame;

/// MAV_CMD.
const NAV_TAKEOFF: u16 = 22;
const ARM_DISARM: u16 = 400;
const SET_MESSAGE_INTERVAL: u16 = 511;
/// The id of each message that the executor needs, and its rate in Hz.
const STREAMS: [(u16, f32); 6] = [
    (245, 5.0), // EXTENDED_SYS_STATE
    (32, 20.0), // LOCAL_POSITION_NED
    (30, 20.0), // ATTITUDE
    (33, 10.0), // GLOBAL_POSITION_INT
    (1, 2.0),   // SYS_STATUS
    (147, 2.0), // BATTERY_STATUS
];
/// Longer than a swap's silence takes to be noticed, and short enough not to keep the crew waiting.
const ASK_AGAIN_S: f64 = 5.0;
/// A fix and a pose are of the same moment if their stamps are this near.
const PAIRED_S: f64 = 0.15;
/// A pose can be placed on Earth for this long after the last fix.
const FIX_HOLDS_S: f64 = 2.0;

/// One point, both on Earth and in the autopilot's local frame.
#[derive(Clone, Copy)]
struct Anchor {
    at_s: f64,
    place: [f64; 2],
    local: Vector2<f64>,
}

pub struct Mavros {
    namespace: String,
    offboard: Arc<Mutex<Offboard>>,
    /// Its stamp, and its latitude and longitude.
    fix: watch::Receiver<Option<(f64, [f64; 2])>>,
    anchor: Option<Anchor>,
    commands: mpsc::Sender<LongCommand>,
    streams_asked_s: Option<f64>,
}

impl Mavros {
    pub fn new(node: &mut Node, namespace: &str) -> Fallible<Self> {
        let namespace = namespace.trim_end_matches('/').to_string();
        let offboard = Arc::default();
        let (commands, queue) = mpsc::channel(STREAMS.len());
        link::connect(node, &namespace, &offboard, queue)?;
        let (sender, fix) = watch::channel(None);
        let topic = format!("{namespace}/global_position/global");
        node.subscribe(&topic, TELEMETRY, move |fix: NavSatFix| {
            let place = [fix.latitude, fix.longitude];
            // ArduPilot sends zeros until it has a fix.
            if place != [0.0; 2] && place[0].abs() <= 90.0 && place[1].abs() <= 180.0 {
                sender.send_replace(Some((convert::stamp_s(&fix.header), place)));
            }
        })?;
        Ok(Self { namespace, offboard, fix, anchor: None, commands, streams_asked_s: None })
    }

    /// Call it for each pose, and now and then without one.
    pub fn tend(&mut self, now_s: f64, motion: Option<&Motion>, has_telemetry: bool) {
        if let (Some(motion), Some((stamp_s, place))) = (motion, *self.fix.borrow())
            && (stamp_s - motion.stamp_s).abs() <= PAIRED_S
        {
            let Odometry { at_s, position, velocity, .. } = motion.odometry;
            let local = (position + velocity * (stamp_s - motion.stamp_s)).xy().coords;
            self.anchor = Some(Anchor { at_s, place, local });
        }
        self.ask_for_streams(now_s, has_telemetry);
    }

    /// ArduCopter streams nothing until it is asked, and forgets that with each battery.
    fn ask_for_streams(&mut self, now_s: f64, has_telemetry: bool) {
        if lock(&self.offboard).heartbeat.is_none() {
            self.streams_asked_s = None;
            return;
        }
        let is_whole = has_telemetry && self.missing_topic(now_s, true).is_none();
        let is_due = match self.streams_asked_s {
            Some(asked_s) => !is_whole && (now_s - asked_s).abs() >= ASK_AGAIN_S,
            None => true,
        };
        if is_due && self.is_idle() {
            self.streams_asked_s = Some(now_s);
            for (id, rate_hz) in STREAMS {
                let parameters = [id.into(), 1e6 / rate_hz, 0.0, 0.0, 0.0, 0.0, 0.0];
                self.commands.try_send((SET_MESSAGE_INTERVAL, parameters)).ok();
            }
        }
    }

    fn is_idle(&self) -> bool {
        self.commands.capacity() == self.commands.max_capacity()
    }

    /// The first of its own topics that has nothing to say.
    pub fn missing_topic(&self, now_s: f64, needs_fix: bool) -> Option<String> {
        let offboard = lock(&self.offboard);
        let has_fix = self.anchor.is_some_and(|anchor| (now_s - anchor.at_s).abs() <= FIX_HOLDS_S);
        let name = if offboard.heartbeat.is_none() {
            "state"
        } else if offboard.landed_state(now_s).is_none() {
            "extended_state"
        } else if needs_fix && !has_fix {
            "global_position/global"
        } else {
            return None;
        };
        Some(format!("{}/{name}", self.namespace))
    }

    /// Where the autopilot's local origin is in a plan's frame. It moves a little as the aircraft
    /// does, since each autopilot takes the Earth for a sphere.
    pub fn origin_in(&self, frame: LocalFrame) -> Option<Vector2<f64>> {
        self.anchor.map(|anchor| frame.to_local(anchor.place).coords - anchor.local)
    }

    /// Adds the autopilot's state. A pose that needs a fix goes stale without one.
    pub fn describe(&self, now_s: f64, mut odometry: Odometry, needs_fix: bool) -> Odometry {
        if let Some(anchor) = self.anchor.filter(|_| needs_fix) {
            odometry.at_s = odometry.at_s.min(anchor.at_s + FIX_HOLDS_S);
        }
        lock(&self.offboard).describe(now_s, odometry)
    }

    pub fn takes_velocity(&self, now_s: f64) -> bool {
        lock(&self.offboard).takes_velocity(now_s)
    }

    /// A command that had to queue could arrive when it is no longer wanted, so none is queued.
    pub fn carry_out(&self, now_s: f64, intent: Intent) {
        if !self.is_idle() {
            return;
        }
        let command = match lock(&self.offboard).request(now_s, intent) {
            Some(Request::TakeOff) => {
                (NAV_TAKEOFF, [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, TAKEOFF_HEIGHT_M as f32])
            }
            // Not forced, so an autopilot that is in the air after all refuses it.
            Some(Request::Disarm) => (ARM_DISARM, [0.0; 7]),
            None => return,
        };
        self.commands.try_send(command).ok();
    }
}
