//! Single fields of messages.

use r2r::geometry_msgs::msg::Point;
use r2r::std_msgs::msg::Header;

use crate::model::Coordinates;

/// In a message, 0 stands for a figure that was left out.
pub fn given(value: f64) -> Option<f64> {
    (value != 0.0).then_some(value)
}

pub fn named(text: &str) -> Option<&str> {
    Some(text.trim()).filter(|text| !text.is_empty())
}

pub fn point([x, y, z]: [f64; 3]) -> Point {
    Point { x, y, z }
}

/// A message has east first. The model has latitude first.
pub fn reordered([first, second]: [f64; 2], coordinates: Coordinates) -> [f64; 2] {
    if coordinates == Coordinates::Wgs84 { [second, first] } else { [first, second] }
}

/// For a figure whose 0 in a message would mean its default.
pub fn not_zero(value: f64) -> f64 {
    if value == 0.0 { f64::MIN_POSITIVE } else { value }
}

pub fn stamp_s(header: &Header) -> f64 {
    f64::from(header.stamp.sec) + 1e-9 * f64::from(header.stamp.nanosec)
}
