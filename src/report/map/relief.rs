//! Shaded relief, as a picture under the map.

use base64::prelude::{BASE64_STANDARD, Engine};
use nalgebra::{Vector2, Vector3};
use png::{BitDepth, ColorType};

use crate::error::Result;
use crate::report::picture::png;
use crate::world::{Ground, Point};

const WIDTH_PX: usize = 500;
/// Pale tints from the lowest ground to the highest, so that the routes stand out.
const TINTS: [[f64; 3]; 3] = [[208.0, 226.0, 196.0], [240.0, 236.0, 204.0], [226.0, 204.0, 184.0]];
const UNKNOWN: [u8; 3] = [250, 251, 252];
/// From the north-west, as on printed maps.
const SUN: Vector3<f64> = Vector3::new(-0.5, 0.5, std::f64::consts::FRAC_1_SQRT_2);
const SHADING: f64 = 0.55;

pub struct Relief {
    /// A `data:` address.
    pub picture: String,
    /// The lowest and the highest ground shown, above the sea.
    pub range_m: [f64; 2],
}

/// For the box with this north-west corner and size. `None` without terrain.
pub fn relief(ground: &Ground, corner: Point, size_m: Vector2<f64>) -> Result<Option<Relief>> {
    let Some(surface) = &ground.surface else { return Ok(None) };
    let pixel_m = size_m.x / WIDTH_PX as f64;
    let size = [WIDTH_PX, (size_m.y / pixel_m).round() as usize];
    let points = || {
        let place = |index: usize| {
            [index % WIDTH_PX, index / WIDTH_PX].map(|count| (count as f64 + 0.5) * pixel_m)
        };
        (0..size[0] * size[1])
            .map(place)
            .map(|[east_m, south_m]| corner + Vector2::new(east_m, -south_m))
    };
    let known = points().filter_map(|at| surface.elevation_m(at));
    let range_m @ [low_m, high_m] = known.fold([f64::MAX, f64::MIN], |[low, high], elevation_m| {
        [elevation_m.min(low), elevation_m.max(high)]
    });
    // A slope taken over a whole cell hides the creases between cells.
    let reach_m = pixel_m.max(surface.cell_m() / 2.0);
    let colour = |at: Point| {
        let elevation_m = surface.elevation_m(at)?;
        let slope = |towards: Vector2<f64>| {
            let [ahead_m, behind_m] =
                [reach_m, -reach_m].map(|by_m| surface.elevation_m(at + towards * by_m));
            (ahead_m.unwrap_or(elevation_m) - behind_m.unwrap_or(elevation_m)) / (2.0 * reach_m)
        };
        let normal = Vector3::new(-slope(Vector2::x()), -slope(Vector2::y()), 1.0).normalize();
        let light = 1.0 + SHADING * (normal.dot(&SUN) - SUN.z);
        let level = (2.0 * (elevation_m - low_m) / (high_m - low_m).max(1.0)).min(1.999);
        let [below, above] = [0, 1].map(|step| Vector3::from(TINTS[level as usize + step]));
        Some((below.lerp(&above, level.fract()) * light).map(|channel| channel as u8).into())
    };
    let pixels: Vec<u8> = points().flat_map(|at| colour(at).unwrap_or(UNKNOWN)).collect();
    let bytes = png(size, ColorType::Rgb, BitDepth::Eight, &pixels)?;
    Ok(Some(Relief {
        picture: format!("data:image/png;base64,{}", BASE64_STANDARD.encode(bytes)),
        range_m,
    }))
}
