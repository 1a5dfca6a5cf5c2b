//! The `gazebo_classic_adapter` node: gives Gazebo Classic's quadrotor the topics of gz-sim's.
//!
//! Its ArduCopter plugin takes four motor commands over UDP, steps 1 ms, and answers with the true state.

use std::process::ExitCode;
use std::time::Duration;

use nalgebra::{Quaternion, UnitQuaternion, Vector3};
use tokio::net::UdpSocket;

use super::drive::Drive;
use super::quadrotor::motor_commands;
use crate::model::Range;
use crate::ros::node::{self, Fallible};
use crate::ros::parameters::{Parameter, Parameters};

const PLUGIN: &str = "127.0.0.1:9002";
const ADAPTER: &str = "127.0.0.1:9003";
const ODOMETRY_EVERY_S: f64 = 0.04;

/// Runs the node.
pub fn main() -> ExitCode {
    node::run("gazebo_classic_adapter", |node| {
        let speed = Parameter::number(
            "speed_factor",
            20.0,
            Range(0.1, 1000.0),
            "Simulated seconds in a second, at the most",
        );
        let parameters = Parameters::declare(node, vec![speed])?;
        Ok(node.shutdown.clone().ends(adapt(Drive::new(node, "base_link".into())?, parameters)))
    })
}

async fn adapt(mut drive: Drive, parameters: Parameters) -> Fallible {
    let socket = UdpSocket::bind(ADAPTER)
        .await
        .map_err(|error| format!("cannot listen on {ADAPTER}: {error}"))?;
    // The plugin takes Gazebo's x as north and its -y as east: half a turn about x, for the world and the body alike.
    let flip = UnitQuaternion::from_euler_angles(std::f64::consts::PI, 0.0, 0.0);
    let (mut motors, mut wanted, mut published_s) = ([0.0_f32; 4], None, 0.0);
    let mut state = [0.0_f64; 17];
    loop {
        socket.send_to(bytemuck::cast_slice(&motors), PLUGIN).await?;
        let answer = tokio::time::timeout(
            Duration::from_millis(200),
            socket.recv(bytemuck::cast_slice_mut(&mut state)),
        )
        .await;
        if !matches!(answer, Ok(Ok(136)))
            || !state.iter().all(|value| value.is_finite())
            || state[0] < 0.0
        {
            continue;
        }
        let three = |first: usize| Vector3::from_column_slice(&state[first..first + 3]);
        let (now_s, rates, velocity, position) = (state[0], three(1), three(11), three(14));
        let attitude = UnitQuaternion::from_quaternion(Quaternion::new(
            state[7], state[8], state[9], state[10],
        ));
        if (now_s - published_s).abs() >= ODOMETRY_EVERY_S {
            published_s = now_s;
            let upright = flip * attitude * flip;
            drive.publish(now_s, (flip * position).into(), flip * velocity, upright);
            drive.pace(ODOMETRY_EVERY_S, parameters.number("speed_factor")).await;
            wanted = drive.command(upright).map(|wanted| flip * wanted);
        }
        motors =
            wanted.map_or([0.0; 4], |wanted| motor_commands(wanted, velocity, attitude, rates));
    }
}
