//! `nav_msgs/Odometry`, whose twist is in the body frame, and an aircraft's other telemetry.

use nalgebra::{Isometry3, Point3, Quaternion, UnitQuaternion, Vector3};
use r2r::geometry_msgs::msg as geometry;
use r2r::nav_msgs::msg as nav;
use r2r::sensor_msgs::msg::BatteryState;
use r2r::std_msgs::msg::Header;

use crate::flight::Odometry;

pub fn vector(vector: Vector3<f64>) -> geometry::Vector3 {
    geometry::Vector3 { x: vector.x, y: vector.y, z: vector.z }
}

/// `None` if it is not finite.
pub fn linear(twist: &geometry::Twist) -> Option<Vector3<f64>> {
    Some(Vector3::new(twist.linear.x, twist.linear.y, twist.linear.z))
        .filter(|linear| linear.norm().is_finite())
}

pub fn attitude(q: &geometry::Quaternion) -> Option<UnitQuaternion<f64>> {
    UnitQuaternion::try_new(Quaternion::new(q.w, q.x, q.y, q.z), 1e-6)
}

pub fn pose(isometry: Isometry3<f64>) -> geometry::Pose {
    let turn = isometry.rotation;
    geometry::Pose {
        position: super::fields::point(isometry.translation.vector.into()),
        orientation: geometry::Quaternion { x: turn.i, y: turn.j, z: turn.k, w: turn.w },
    }
}

/// `None` if it is not finite.
pub fn isometry(pose: &geometry::Pose) -> Option<Isometry3<f64>> {
    let shift = Vector3::new(pose.position.x, pose.position.y, pose.position.z);
    let turn =
        attitude(&pose.orientation).filter(|turn| (shift.norm() + turn.norm()).is_finite())?;
    Some(Isometry3::from_parts(shift.into(), turn))
}

pub fn battery_message(header: Header, fraction: f64) -> BatteryState {
    let unknown = f32::NAN;
    BatteryState {
        header,
        percentage: fraction as f32,
        present: true,
        voltage: unknown,
        temperature: unknown,
        current: unknown,
        charge: unknown,
        capacity: unknown,
        design_capacity: unknown,
        ..Default::default()
    }
}

/// With the attitude. `None` if it is not finite.
pub fn odometry(message: &nav::Odometry, at_s: f64) -> Option<(Odometry, UnitQuaternion<f64>)> {
    let (at, attitude) = (&message.pose.pose.position, attitude(&message.pose.pose.orientation)?);
    let odometry = Odometry {
        at_s,
        position: Point3::new(at.x, at.y, at.z),
        velocity: attitude * linear(&message.twist.twist)?,
        yaw_rad: attitude.euler_angles().2,
        ..Odometry::default()
    };
    (odometry.position.coords.norm() + odometry.velocity.norm())
        .is_finite()
        .then_some((odometry, attitude))
}

pub fn odometry_message(
    header: Header,
    base_frame: &str,
    position: Point3<f64>,
    velocity: Vector3<f64>,
    attitude: UnitQuaternion<f64>,
) -> nav::Odometry {
    let mut message =
        nav::Odometry { header, child_frame_id: base_frame.into(), ..Default::default() };
    message.pose.pose = pose(Isometry3::from_parts(position.into(), attitude));
    message.twist.twist.linear = vector(attitude.inverse() * velocity);
    message
}
