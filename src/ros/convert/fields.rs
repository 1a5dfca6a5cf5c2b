//! Single fields of messages.

use r2r::geometry_msgs::msg::Point;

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
