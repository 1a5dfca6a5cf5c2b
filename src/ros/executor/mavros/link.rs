//! MAVROS's own topics and its command service, which need mavros_msgs at build time.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use r2r::mavros_msgs::msg::{ExtendedState, State};
use r2r::mavros_msgs::srv::CommandLong;
use tokio::sync::mpsc;
use tokio::time::timeout;

use crate::flight::offboard::{Heartbeat, LandedState, LongCommand, Mode, Offboard};
use crate::ros::node::{Fallible, LATCHED, Node, SERVICE, lock};

/// MAV_LANDED_STATE.
const ON_GROUND: u8 = 1;
const IN_AIR: u8 = 2;
const TAKEOFF: u8 = 3;
const LANDING: u8 = 4;
/// MAVROS itself waits 5 s for the autopilot's answer.
const PATIENCE: Duration = Duration::from_secs(6);

/// Keeps `offboard` up to date, and sends the commands one at a time, as MAVROS wants them.
pub fn connect(
    node: &mut Node,
    namespace: &str,
    offboard: &Arc<Mutex<Offboard>>,
    commands: mpsc::Receiver<LongCommand>,
) -> Fallible {
    follow_state(node, namespace, offboard)?;
    let service = format!("{namespace}/cmd/command");
    let client = node.r2r.create_client(&service, SERVICE)?;
    tokio::spawn(send_each(client, commands));
    Ok(())
}

fn follow_state(node: &mut Node, namespace: &str, offboard: &Arc<Mutex<Offboard>>) -> Fallible {
    let shared = offboard.clone();
    node.subscribe(&format!("{namespace}/state"), LATCHED, move |state: State| {
        let mode = match state.mode.as_str() {
            "OFFBOARD" => Mode::Offboard,
            "GUIDED" => Mode::Guided,
            _ => Mode::Other,
        };
        let heartbeat = Heartbeat { is_armed: state.armed, mode };
        lock(&shared).heartbeat = state.connected.then_some(heartbeat);
    })?;
    let (shared, clock) = (offboard.clone(), node.clock());
    let topic = format!("{namespace}/extended_state");
    node.subscribe(&topic, LATCHED, move |state: ExtendedState| {
        let landed = match state.landed_state {
            ON_GROUND => LandedState::OnGround,
            TAKEOFF => LandedState::TakingOff,
            IN_AIR | LANDING => LandedState::InAir,
            _ => return,
        };
        lock(&shared).landed = Some((clock.now().as_secs_f64(), landed));
    })
}

async fn send_each(
    client: r2r::Client<CommandLong::Service>,
    mut commands: mpsc::Receiver<LongCommand>,
) {
    while let Some((command, parameters)) = commands.recv().await {
        let [param1, param2, param3, param4, param5, param6, param7] = parameters;
        let request = CommandLong::Request {
            command,
            param1,
            param2,
            param3,
            param4,
            param5,
            param6,
            param7,
            ..Default::default()
        };
        let call = async {
            r2r::Node::is_available(&client)?.await?;
            client.request(&request)?.await
        };
        match timeout(PATIENCE, call).await {
            Ok(Ok(answer)) if answer.success => {}
            Ok(Ok(answer)) => tracing::warn!(
                "the autopilot did not accept command {command}; its result is {}",
                answer.result
            ),
            _ => tracing::warn!("MAVROS did not answer command {command}"),
        }
    }
}
