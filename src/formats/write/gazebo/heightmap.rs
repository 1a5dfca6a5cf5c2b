//! The terrain as the picture that Gazebo takes for a heightmap.

use nalgebra::Vector2;
use png::{BitDepth, ColorType};

use crate::error::Result;
use crate::model::Scenario;
use crate::report::picture::png;
use crate::world::{Point, bounding_box};

/// Gazebo wants a square with a power of two, plus one, along each side.
const SIDE: usize = 257;
const ROOM_M: f64 = 100.0;
/// Near the depot the ground stays this far below the pad, so that the aircraft stands level.
const BELOW_PAD_M: f64 = 0.3;

pub struct Heightmap {
    pub png: Vec<u8>,
    pub centre: Point,
    pub side_m: f64,
    /// The heights of black and of white.
    pub range_m: [f64; 2],
}

impl Heightmap {
    /// `None` without terrain. Unknown ground is as low as the lowest.
    pub fn new(scenario: &Scenario) -> Result<Option<Self>> {
        if !scenario.landscape.has_terrain() {
            return Ok(None);
        }
        let places = scenario.visits.iter().map(|visit| visit.position.xy());
        let [low, high] = bounding_box(scenario.depot, places);
        let (centre, side_m) = (nalgebra::center(&low, &high), (high - low).amax() + 2.0 * ROOM_M);
        let step_m = side_m / (SIDE - 1) as f64;
        let height_m = |index: usize| {
            let [east_m, south_m] =
                [index % SIDE, index / SIDE].map(|count| count as f64 * step_m - side_m / 2.0);
            let at = centre + Vector2::new(east_m, -south_m);
            let is_at_pad = (at - scenario.depot).amax() <= step_m + 2.0;
            let height_m = scenario.landscape.ground.height_m(at)?;
            Some(if is_at_pad { height_m.min(-BELOW_PAD_M) } else { height_m })
        };
        let heights_m: Vec<Option<f64>> = (0..SIDE * SIDE).map(height_m).collect();
        let known = heights_m.iter().flatten();
        let range_m @ [lowest_m, highest_m] = known
            .fold([-BELOW_PAD_M, f64::MIN], |[low, high], &height_m| {
                [height_m.min(low), height_m.max(high)]
            });
        let grey = |height_m: &Option<f64>| {
            let share = (height_m.unwrap_or(lowest_m) - lowest_m) / (highest_m - lowest_m);
            ((share * f64::from(u16::MAX)).round() as u16).to_be_bytes()
        };
        let pixels: Vec<u8> = heights_m.iter().flat_map(grey).collect();
        let png = png([SIDE; 2], ColorType::Grayscale, BitDepth::Sixteen, &pixels)?;
        Ok(Some(Self { png, centre, side_m, range_m }))
    }
}
