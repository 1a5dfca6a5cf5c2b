//! The `sim_uav` node: a point-mass aircraft with a battery, or only the battery for an aircraft in Gazebo.

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use clap::Parser;
use nalgebra::{UnitQuaternion, Vector3};
use r2r::QosProfile;
use r2r::nav_msgs::msg::Odometry;
use tokio::sync::mpsc;

use super::drive::Drive;
use super::onboard::Onboard;
use crate::model::Range;
use crate::ros::node::{self, Fallible};
use crate::ros::parameters::{Parameter, Parameters};
use crate::ros::{convert, terrain};
use crate::sim::{PointMass, Quirks};

const STEP_S: f64 = 0.1;
/// Gazebo's aircraft rests lower than this.
const RESTING_M: f64 = 0.5;
const SUBSTEPS: u32 = 4;
/// Not along an axis, so that a controller that mistakes the body frame shows it.
const YAW_RAD: f64 = 0.5;

/// Simulates the aircraft of the plan on `mission_plan`, of the job on `mission_job`, or of the orders on `sortie_order`.
#[derive(Parser)]
#[command(name = "sim_uav", version)]
struct Args {
    /// Write the flight as the simulator saw it to this file
    #[arg(long, value_name = "FILE")]
    log: Option<PathBuf>,
}

/// Runs the node.
pub fn main() -> ExitCode {
    let args = Args::parse_from(node::own_arguments());
    node::run("sim_uav", |node| {
        let parameters = Parameters::declare(
            node,
            vec![
                Parameter::number(
                    "speed_factor",
                    20.0,
                    Range(0.1, 1000.0),
                    "Simulated seconds in a second, at the most",
                ),
                Parameter::number("drain_factor", 1.0, Range(0.1, 10.0), "Scales the power drawn"),
                Parameter::number(
                    "ground_reads_m",
                    0.0,
                    Range(-100.0, 100.0),
                    "The height reported on the ground",
                ),
                Parameter::number(
                    "height_drift_m",
                    0.0,
                    Range(-100.0, 100.0),
                    "How far that drifts in a flight",
                ),
                Parameter::number(
                    "gauge_sag",
                    0.0,
                    Range::FRACTION,
                    "How much lower the gauge reads under load",
                ),
                Parameter::number(
                    "fresh_shortfall",
                    0.0,
                    Range::FRACTION,
                    "A fresh battery settles to this much below full",
                ),
                Parameter::number(
                    "gauge_stale_s",
                    0.0,
                    Range(0.0, 3600.0),
                    "How long the gauge shows the old battery",
                ),
                Parameter::number(
                    "frame_error_deg",
                    0.0,
                    Range(-360.0, 360.0),
                    "Turns every command, as a wrong frame does",
                ),
                Parameter::count(
                    "site",
                    0,
                    Range(0.0, 1e6),
                    "The launch site of a job to which it is carried; 0 = wherever it is asked for",
                ),
                Parameter::flag("armed", true, "If not, it ignores commands"),
                Parameter::flag(
                    "pilot",
                    false,
                    "A pilot has taken over, and flies at the next three velocities",
                ),
                Parameter::number("pilot_east_mps", 0.0, Range(-50.0, 50.0), "See pilot"),
                Parameter::number("pilot_north_mps", 0.0, Range(-50.0, 50.0), "See pilot"),
                Parameter::number("pilot_up_mps", 0.0, Range(-50.0, 50.0), "See pilot"),
                Parameter::flag(
                    "battery_only",
                    false,
                    "Take the motion from odom, as Gazebo publishes it",
                )
                .read_only(),
                Parameter::text("base_frame", "base_link", "The aircraft's frame").read_only(),
                terrain::parameter(),
            ],
        )?;
        terrain::set_up(&parameters);
        let onboard = Onboard::new(node, args.log)?;
        let (sender, odometry) = mpsc::unbounded_channel();
        let drive = if parameters.flag("battery_only") {
            node.subscribe("odom", QosProfile::sensor_data().keep_last(100), move |message| {
                _ = sender.send(message)
            })?;
            None
        } else {
            Some(Drive::new(node, parameters.text("base_frame"))?)
        };
        Ok(node.shutdown.clone().ends(async move {
            match drive {
                Some(drive) => simulate(drive, onboard, parameters).await,
                None => follow(odometry, onboard, parameters).await,
            }
        }))
    })
}

fn quirks(parameters: &Parameters) -> Quirks {
    let number = |name| parameters.number(name);
    let pilot_mps = || ["pilot_east_mps", "pilot_north_mps", "pilot_up_mps"].map(number).into();
    Quirks {
        ground_reads_m: number("ground_reads_m"),
        height_drift_m: number("height_drift_m"),
        gauge_sag: number("gauge_sag"),
        fresh_shortfall: number("fresh_shortfall"),
        gauge_stale_s: number("gauge_stale_s"),
        frame_error_deg: number("frame_error_deg"),
        is_disarmed: !parameters.flag("armed"),
        pilot_mps: parameters.flag("pilot").then(pilot_mps),
    }
}

async fn simulate(mut drive: Drive, mut onboard: Onboard, parameters: Parameters) -> Fallible {
    let mut aircraft = loop {
        onboard.carry_to(parameters.count("site") as usize);
        match onboard.scenario() {
            Some(scenario) => break PointMass::at_rest(scenario.on_depot()),
            None => tokio::time::sleep(Duration::from_millis(50)).await,
        }
    };
    let mut attitude = UnitQuaternion::from_euler_angles(0.0, 0.0, YAW_RAD);
    for step in 1_u64.. {
        onboard.quirks = quirks(&parameters);
        if !aircraft.is_in_air()
            && let Some(pad) = onboard.carry_to(parameters.count("site") as usize)
        {
            aircraft = PointMass::at_rest(pad);
        }
        let wind_mps =
            onboard.scenario().map_or(Vector3::zeros(), |scenario| scenario.wind_mps.push(0.0));
        let command = onboard
            .quirks
            .obeyed(drive.command(attitude))
            .filter(|_| !onboard.is_flat() && !aircraft.has_crashed);
        let ground_m = onboard
            .scenario()
            .and_then(|scenario| scenario.landscape.ground.height_m(aircraft.position.xy()));
        aircraft.ground_m = ground_m.unwrap_or(aircraft.ground_m);
        attitude *= UnitQuaternion::from_euler_angles(0.0, 0.0, STEP_S * drive.yaw_rate_rps());
        for _ in 0..SUBSTEPS {
            aircraft.step(command, wind_mps, STEP_S / f64::from(SUBSTEPS));
        }
        if aircraft.has_crashed {
            onboard.note_crash(aircraft.position);
        }
        let drain_s =
            if aircraft.is_in_air() { STEP_S * parameters.number("drain_factor") } else { 0.0 };
        onboard.observe(
            aircraft.position,
            aircraft.velocity,
            STEP_S,
            drain_s,
            drive.is_controlled(),
        );
        let reported = aircraft.position + Vector3::z() * onboard.height_error_m();
        let placement = onboard.placement;
        drive.publish(
            step as f64 * STEP_S,
            placement * reported,
            placement * aircraft.velocity,
            placement.rotation * attitude,
        );
        drive.pace(STEP_S, parameters.number("speed_factor")).await;
    }
    Ok(())
}

async fn follow(
    mut messages: mpsc::UnboundedReceiver<Odometry>,
    mut onboard: Onboard,
    parameters: Parameters,
) -> Fallible {
    let mut last_s = None;
    while let Some(message) = messages.recv().await {
        let stamp_s = convert::stamp_s(&message.header);
        let Some((mut odometry, _)) = convert::odometry(&message, stamp_s) else { continue };
        onboard.carry_to(0);
        odometry.position = onboard.placement.inverse() * odometry.position;
        let step_s = last_s.replace(stamp_s).map_or(0.0, |last_s| f64::max(stamp_s - last_s, 0.0));
        let ground_m = onboard
            .scenario()
            .and_then(|scenario| scenario.landscape.ground.height_m(odometry.position.xy()));
        let drain_s = if odometry.is_on_ground(ground_m.unwrap_or(0.0) + RESTING_M) {
            0.0
        } else {
            step_s * parameters.number("drain_factor")
        };
        onboard.quirks = quirks(&parameters);
        onboard.observe(odometry.position, odometry.velocity, step_s, drain_s, true);
    }
    Ok(())
}
