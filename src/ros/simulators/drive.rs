//! A simulator's side of `cmd_vel`, `enable`, `odom` and `/clock`, and its pace.

use std::time::Duration;

use nalgebra::{Point3, UnitQuaternion, Vector3};
use r2r::QosProfile;
use r2r::geometry_msgs::msg::Twist;
use r2r::nav_msgs::msg::Odometry;
use r2r::rosgraph_msgs::msg::Clock;
use r2r::std_msgs::msg::{Bool, Header};
use tokio::sync::watch;
use tokio::time::{Instant, sleep_until, timeout};

use crate::ros::convert;
use crate::ros::node::{Fallible, Node, Publisher};

/// A controller that is silent for this long, by the wall clock, is taken to be gone.
const SILENCE: Duration = Duration::from_millis(500);

pub struct Drive {
    /// With the yaw rate.
    twist: watch::Receiver<Option<(Vector3<f64>, f64)>>,
    enabled: watch::Receiver<bool>,
    odometry: Publisher<Odometry>,
    clock: Publisher<Clock>,
    base_frame: String,
    is_controlled: bool,
    due: Instant,
}

impl Drive {
    pub fn new(node: &mut Node, base_frame: String) -> Fallible<Self> {
        let (sender, twist) = watch::channel(None);
        node.subscribe("cmd_vel", QosProfile::default(), move |twist: Twist| {
            let yaw_rate_rps = Some(twist.angular.z).filter(|rate| rate.is_finite()).unwrap_or(0.0);
            _ = sender
                .send_replace(Some((convert::linear(&twist).unwrap_or_default(), yaw_rate_rps)))
        })?;
        let (sender, enabled) = watch::channel(true);
        node.subscribe("enable", QosProfile::default(), move |enable: Bool| {
            _ = sender.send_replace(enable.data)
        })?;
        let (odometry, clock) = (
            node.publisher("odom", QosProfile::default())?,
            node.publisher("/clock", QosProfile::default())?,
        );
        Ok(Self {
            twist,
            enabled,
            odometry,
            clock,
            base_frame,
            is_controlled: false,
            due: Instant::now(),
        })
    }

    /// The velocity wanted, in the world's frame; `None` with the motors off. It hovers if the controller is gone.
    pub fn command(&self, attitude: UnitQuaternion<f64>) -> Option<Vector3<f64>> {
        let (twist, _) = self.twist.borrow().filter(|_| *self.enabled.borrow())?;
        Some(if self.is_controlled { attitude * twist } else { Vector3::zeros() })
    }

    pub fn yaw_rate_rps(&self) -> f64 {
        self.twist.borrow().filter(|_| self.is_controlled).map_or(0.0, |(_, rate_rps)| rate_rps)
    }

    pub fn is_controlled(&self) -> bool {
        self.is_controlled
    }

    pub fn publish(
        &mut self,
        now_s: f64,
        position: Point3<f64>,
        velocity: Vector3<f64>,
        attitude: UnitQuaternion<f64>,
    ) {
        let stamp = r2r::Clock::to_builtin_time(&Duration::from_secs_f64(now_s));
        self.clock.publish(&Clock { clock: stamp.clone() });
        self.is_controlled |= self.twist.has_changed().unwrap_or(false);
        self.twist.mark_unchanged();
        self.odometry.publish(&convert::odometry_message(
            Header { stamp, frame_id: "map".into() },
            &self.base_frame,
            position,
            velocity,
            attitude,
        ));
    }

    /// Waits for the controller's answer, so that a busy machine slows the simulation and does not spoil it.
    /// With no controller, time runs no faster than the wall clock.
    pub async fn pace(&mut self, step_s: f64, speed: f64) {
        self.due = (self.due
            + Duration::from_secs_f64(
                step_s / if self.is_controlled { speed } else { speed.min(1.0) },
            ))
        .max(Instant::now() - SILENCE / 10);
        if self.is_controlled {
            self.is_controlled = timeout(SILENCE, self.twist.changed()).await.is_ok();
        }
        if self.due > Instant::now() {
            sleep_until(self.due).await;
        }
    }
}
