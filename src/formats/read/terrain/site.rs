//! The ground under one site.

use std::path::Path;
use std::sync::Arc;

use nalgebra::Vector2;

use super::file::read_file;
use super::window::{Wanted, Window};
use crate::error::{Error, ErrorKind, Result};
use crate::limits;
use crate::model::{Locator, Site, Terrain};
use crate::world::{Point, Surface, Tile, bounding_box};

/// The ground is read this far beyond the depot and the targets, plus this share of their spread.
const ROOM_M: f64 = 500.0;
const ROOM_SHARE: f64 = 0.2;
/// The window's edges lie on multiples of this, so that a small change of the targets seldom moves them.
const SNAP_M: f64 = 250.0;

/// Reads the ground under a site from elevation files: GeoTIFF, SRTM `.hgt` or Esri ASCII. From then
/// on the site's heights are above the ground. Call it again after moving the depot or adding targets.
///
/// # Errors
/// If a file cannot be read or understood, if none covers the site, or if the site has no place on Earth.
pub fn read_terrain(site: &mut Site, files: &[impl AsRef<Path>]) -> Result<()> {
    site.terrain = Terrain::unread(files.iter().map(|file| absolute(file.as_ref())).collect());
    load(site)
}

/// So that a plan can be checked from another folder.
pub fn absolute(path: &Path) -> String {
    std::path::absolute(path).unwrap_or(path.into()).to_string_lossy().into()
}

/// Reads the files that the site names.
pub fn load(site: &mut Site) -> Result<()> {
    if !site.terrain.is_empty() {
        site.terrain.surface = Some(surface(&site.terrain.files, &wanted(site)?)?);
    }
    Ok(())
}

pub fn wanted(site: &Site) -> Result<Wanted> {
    let invalid = |message: String| Error::new(ErrorKind::InvalidSite, message);
    let (locator, count) = (Locator::new(site)?, site.terrain.files.len());
    if count > limits::TERRAIN_FILES {
        return Err(invalid(format!(
            "{count} terrain files are more than the limit of {}",
            limits::TERRAIN_FILES
        )));
    }
    let frame = locator
        .frame
        .ok_or_else(|| invalid("terrain needs latitudes and longitudes, or an origin".into()))?;
    let points = site.targets.iter().filter_map(|target| locator.point(target.position).ok());
    let is_in_reach = |point: &Point| (point - locator.depot).amax() <= limits::TERRAIN_REACH_M;
    let [low, high] = bounding_box(locator.depot, points.filter(is_in_reach));
    let room = Vector2::repeat(ROOM_M + ROOM_SHARE * (high - low).amax());
    let bounds = [
        (low - room).map(|figure| (figure / SNAP_M).floor() * SNAP_M),
        (high + room).map(|figure| (figure / SNAP_M).ceil() * SNAP_M),
    ];
    Ok(Wanted { frame, bounds, samples: limits::TERRAIN_SAMPLES })
}

/// The tile of each of `count` files that reaches into the window, with that file's number.
pub fn tiles_of(
    count: usize,
    wanted: &Wanted,
    read: impl Fn(usize, &Wanted) -> Result<Option<Tile>>,
) -> Result<Vec<(usize, Tile)>> {
    let (mut tiles, mut samples) = (Vec::new(), wanted.samples);
    for file in 0..count {
        let wanted =
            Wanted { samples: samples.max(wanted.samples / limits::TERRAIN_FILES), ..*wanted };
        if let Some(tile) = read(file, &wanted)? {
            samples = samples.saturating_sub(tile.highest_m.len() + tile.lowest_m.len());
            tiles.push((file, tile));
        }
    }
    Ok(tiles)
}

pub fn surface(files: &[String], wanted: &Wanted) -> Result<Arc<Surface>> {
    let read = |file: usize, wanted: &Wanted| {
        let path = Path::new(&files[file]);
        read_file(path, &|grid| Window::new(grid, wanted)).map_err(|error| error.in_file(path))
    };
    let tiles: Vec<Tile> =
        tiles_of(files.len(), wanted, read)?.into_iter().map(|(_, tile)| tile).collect();
    if tiles.is_empty() {
        let [latitude, longitude] =
            wanted.frame.to_geographic(nalgebra::center(&wanted.bounds[0], &wanted.bounds[1]));
        let message = format!(
            "the terrain does not cover the site, which lies around latitude {latitude:.3}, longitude {longitude:.3}"
        );
        return Err(
            Error::new(ErrorKind::InvalidSite, message).in_file(Path::new(&files.join(", ")))
        );
    }
    Ok(Surface { frame: wanted.frame, bounds: wanted.bounds, tiles }.into())
}
