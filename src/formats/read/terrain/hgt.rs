//! SRTM's `.hgt`: a square of big-endian heights, named after its south-west corner.

use std::io::Read;

use nalgebra::Vector2;

use super::window::{Chooser, Grid};
use crate::error::{Error, Result};
use crate::formats::read::crs::Crs;
use crate::world::Tile;

/// The latitude and longitude in a name such as `N37W006.hgt`.
fn corner(name: &str) -> Option<[f64; 2]> {
    let part = |text: &str, [positive, negative]: [&str; 2]| {
        let (side, digits) = text.split_at_checked(1)?;
        let degrees = f64::from(digits.parse::<u8>().ok()?);
        (side == positive || side == negative)
            .then(|| if side == positive { degrees } else { -degrees })
    };
    let name = name.to_uppercase();
    let at = |start: usize| {
        Some([
            part(name.get(start..start + 3)?, ["N", "S"])?,
            part(name.get(start + 3..start + 7)?, ["E", "W"])?,
        ])
    };
    (0..name.len()).find_map(at)
}

pub fn read(
    mut source: impl Read,
    bytes: u64,
    name: &str,
    choose: Chooser,
) -> Result<Option<Tile>> {
    let [south, west] = corner(name).ok_or_else(|| {
        Error::file("an .hgt file is placed by its name, which must be like N37W006.hgt")
    })?;
    let side = (bytes / 2).isqrt() as usize;
    if side < 2 || 2 * (side * side) as u64 != bytes {
        return Err(Error::file(format_args!(
            "its {bytes} bytes are not a square of heights; it may be cut short"
        )));
    }
    let step = 1.0 / (side - 1) as f64;
    let grid = Grid {
        crs: Crs::wgs84()?,
        size: [side; 2],
        first: Vector2::new(west, south + 1.0),
        steps: [Vector2::x() * step, -Vector2::y() * step],
    };
    let Some(mut window) = choose(&grid)? else { return Ok(None) };
    let mut line = vec![0; 2 * side];
    for row in 0..window.rows.end {
        source
            .read_exact(&mut line)
            .map_err(|error| Error::file(format_args!("cannot read row {}: {error}", row + 1)))?;
        window.put(row, 0, line.as_chunks().0.iter().map(|&pair| i16::from_be_bytes(pair).into()));
    }
    Ok(Some(window.finish()))
}
