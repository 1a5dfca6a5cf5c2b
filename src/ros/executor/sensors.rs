//! What the aircraft reports: its motion, its battery, and whether it has landed.

use nalgebra::{UnitQuaternion, Vector3};
use r2r::geometry_msgs::msg::{PoseStamped, TwistStamped};
use r2r::nav_msgs::msg as nav;
use r2r::sensor_msgs::msg::BatteryState;
use r2r::std_msgs::msg::Bool;
use tokio::sync::watch;

use crate::flight::{Odometry, Packs, Scale};
use crate::ros::node::{Clock, Fallible, Node, TELEMETRY};
use crate::ros::parameters::Parameters;
use crate::ros::{convert, inputs};

/// Several packs may report at once on the one topic.
const BATTERY_DEPTH: usize = 16;
/// No link is this slow, so such a stamp is from another clock.
const OTHER_CLOCK_S: f64 = 30.0;

pub fn scale(name: &str) -> Result<Scale, String> {
    match name {
        "auto" => Ok(Scale::Auto),
        "fraction" => Ok(Scale::Fraction),
        "percent" => Ok(Scale::Percent),
        other => Err(format!("unknown scale {other:?}; use auto, fraction or percent")),
    }
}

/// In the frame that it came in.
#[derive(Clone)]
pub struct Motion {
    pub odometry: Odometry,
    pub attitude: UnitQuaternion<f64>,
    pub frame_id: String,
    pub stamp_s: f64,
}

/// Staleness goes by arrival, and only the link's delay by the stamps.
pub struct Sensors {
    pub motion: watch::Receiver<Option<Motion>>,
    /// When, and the fraction.
    pub battery: watch::Receiver<Option<(f64, f64)>>,
    /// The last word holds, since many sources say it only when it changes.
    pub landed: inputs::Latest<Bool>,
}

impl Sensors {
    pub fn new(node: &mut Node, parameters: &Parameters) -> Fallible<Self> {
        let motion = match parameters.text("pose_topic").is_empty() {
            true => whole_odometry(node, parameters)?,
            false => pose_and_twist(node, parameters)?,
        };
        Ok(Self {
            motion,
            battery: battery(node, parameters)?,
            landed: inputs::latest(node, "landed")?,
        })
    }
}

fn motion(message: nav::Odometry, at_s: f64, uses_stamps: bool) -> Option<Motion> {
    let (mut odometry, attitude) = convert::odometry(&message, at_s)?;
    let stamp_s = convert::stamp_s(&message.header);
    if uses_stamps && stamp_s > 0.0 && (0.0..OTHER_CLOCK_S).contains(&(at_s - stamp_s)) {
        odometry.delay_s = at_s - stamp_s;
    }
    Some(Motion { odometry, attitude, frame_id: message.header.frame_id, stamp_s })
}

fn uses_stamps(parameters: &Parameters) -> bool {
    parameters.number("max_delay_s") > 0.0
}

fn now_s(clock: &Clock) -> f64 {
    clock.now().as_secs_f64()
}

fn whole_odometry(
    node: &mut Node,
    parameters: &Parameters,
) -> Fallible<watch::Receiver<Option<Motion>>> {
    let (clock, (sender, receiver)) = (node.clock(), watch::channel(None));
    let uses_stamps = uses_stamps(parameters);
    node.subscribe(&parameters.text("odom_topic"), TELEMETRY, move |message| {
        if let Some(motion) = motion(message, now_s(&clock), uses_stamps) {
            sender.send_replace(Some(motion));
        }
    })?;
    Ok(receiver)
}

/// Each pose goes with the latest twist, and is as old as that.
fn pose_and_twist(
    node: &mut Node,
    parameters: &Parameters,
) -> Fallible<watch::Receiver<Option<Motion>>> {
    let (clock, (sender, twists)) = (node.clock(), watch::channel(None::<(f64, Vector3<f64>)>));
    node.subscribe(&parameters.text("twist_topic"), TELEMETRY, move |message: TwistStamped| {
        sender.send_replace(convert::linear(&message.twist).map(|linear| (now_s(&clock), linear)));
    })?;
    let uses_stamps = uses_stamps(parameters);
    let is_in_body = parameters.text("twist_frame") == "body";
    let (sender, receiver) = watch::channel(None);
    node.subscribe(&parameters.text("pose_topic"), TELEMETRY, move |message: PoseStamped| {
        let (Some((at_s, linear)), Some(attitude)) =
            (*twists.borrow(), convert::attitude(&message.pose.orientation))
        else {
            return;
        };
        let mut whole = nav::Odometry { header: message.header, ..Default::default() };
        whole.pose.pose = message.pose;
        whole.twist.twist.linear =
            convert::vector(if is_in_body { linear } else { attitude.inverse() * linear });
        if let Some(motion) = motion(whole, at_s, uses_stamps) {
            sender.send_replace(Some(motion));
        }
    })?;
    Ok(receiver)
}

fn battery(
    node: &mut Node,
    parameters: &Parameters,
) -> Fallible<watch::Receiver<Option<(f64, f64)>>> {
    let (mut scale, location) =
        (scale(&parameters.text("battery_scale"))?, parameters.text("battery_location"));
    let (mut packs, timeout_s) = (Packs::default(), parameters.number("battery_timeout_s"));
    let (clock, (sender, receiver)) = (node.clock(), watch::channel(None));
    let qos = TELEMETRY.keep_last(BATTERY_DEPTH);
    node.subscribe(&parameters.text("battery_topic"), qos, move |message: BatteryState| {
        // ArduPilot's own topic names the pack in the header.
        let pack =
            if message.location.is_empty() { &message.header.frame_id } else { &message.location };
        let is_chosen = location.is_empty() || *pack == location;
        if let Some(fraction) =
            is_chosen.then(|| scale.fraction(message.percentage.into())).flatten()
        {
            packs.read(pack, now_s(&clock), fraction);
            sender.send_replace(packs.lowest(timeout_s));
        }
    })?;
    Ok(receiver)
}
