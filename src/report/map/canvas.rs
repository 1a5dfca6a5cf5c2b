//! A map's drawing units: north is up, and both axes have one scale.

use nalgebra::Vector2;
use serde_json::{Value, json};

use crate::world::Point;

pub const WIDTH: f64 = 1000.0;
/// The map shows this many times the size of what is on it.
const SURROUND: f64 = 1.14;

pub struct Canvas {
    pub centre: Point,
    pub units_per_m: f64,
    pub height: f64,
}

impl Canvas {
    /// `[low, high]` are the corners of what it must show.
    pub fn around([low, high]: [Point; 2]) -> Self {
        let size_m = (high - low).sup(&Vector2::repeat(10.0)) * SURROUND;
        let units_per_m = (WIDTH / size_m.x).min(0.85 * WIDTH / size_m.y);
        let height = (size_m.y * units_per_m).max(0.5 * WIDTH).round();
        Self { centre: nalgebra::center(&low, &high), units_per_m, height }
    }

    pub fn at(&self, point: Point) -> [f64; 2] {
        let offset = (point - self.centre) * self.units_per_m;
        [WIDTH / 2.0 + offset.x, self.height / 2.0 - offset.y]
            .map(|units| (units * 100.0).round() / 100.0)
    }

    /// The inverse of `at`.
    pub fn point(&self, [x, y]: [f64; 2]) -> Point {
        self.centre + Vector2::new(x - WIDTH / 2.0, self.height / 2.0 - y) / self.units_per_m
    }

    /// As SVG writes a line.
    pub fn path(&self, points: impl IntoIterator<Item = Point>) -> String {
        let corners =
            points.into_iter().map(|point| self.at(point)).map(|[x, y]| format!("{x} {y}"));
        format!("M{}", corners.collect::<Vec<_>>().join("L"))
    }

    pub fn scale_bar(&self) -> Value {
        let length_m = round_length(0.2 * WIDTH / self.units_per_m);
        json!({"label": format!("{length_m} m"), "width": format!("{:.3}%", 100.0 * length_m * self.units_per_m / WIDTH)})
    }
}

/// The largest of 1, 2 and 5 times a power of ten that is no more than this.
fn round_length(most_m: f64) -> f64 {
    let power = 10f64.powf(most_m.log10().floor());
    [5.0, 2.0]
        .into_iter()
        .map(|digit| digit * power)
        .find(|&length_m| length_m <= most_m)
        .unwrap_or(power)
}
