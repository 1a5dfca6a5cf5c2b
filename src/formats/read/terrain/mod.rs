//! Elevation files. Only the part that lies under the site is kept.

mod ascii;
mod geotiff;
mod hgt;
mod mask;
mod window;

use std::fs::File;
use std::io::{BufReader, Read, Seek};
use std::path::Path;
use std::sync::Arc;

use nalgebra::Vector2;

use super::crs::Crs;
use super::text;
use crate::error::{Error, ErrorKind, Result};
use crate::formats::storage;
use crate::limits;
use crate::model::{Locator, Site, Terrain};
use crate::world::{Point, Surface, Tile};
pub use window::Wanted;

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
    let [low, high] = points
        .filter(is_in_reach)
        .fold([locator.depot; 2], |[low, high], it| [low.inf(&it), high.sup(&it)]);
    let room = Vector2::repeat(ROOM_M + ROOM_SHARE * (high - low).amax());
    let bounds = [
        (low - room).map(|it| (it / SNAP_M).floor() * SNAP_M),
        (high + room).map(|it| (it / SNAP_M).ceil() * SNAP_M),
    ];
    Ok(Wanted { frame, bounds, samples: limits::TERRAIN_SAMPLES })
}

pub fn surface(files: &[String], wanted: &Wanted) -> Result<Arc<Surface>> {
    let (mut tiles, mut samples) = (Vec::new(), wanted.samples);
    for path in files.iter().map(Path::new) {
        let wanted =
            Wanted { samples: samples.max(wanted.samples / limits::TERRAIN_FILES), ..*wanted };
        let tile = read_file(path, &wanted).map_err(|error| error.in_file(path))?;
        samples = samples
            .saturating_sub(tile.iter().map(|it| it.highest_m.len() + it.lowest_m.len()).sum());
        tiles.extend(tile);
    }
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

fn read_file(path: &Path, wanted: &Wanted) -> Result<Option<Tile>> {
    let unreadable = |error| Error::file(format_args!("cannot open this terrain: {error}"));
    // A pipe or a device may never end.
    if !path.metadata().map_err(unreadable)?.is_file() {
        return Err(Error::file("terrain must be a plain file"));
    }
    parse(BufReader::new(File::open(path).map_err(unreadable)?), path, wanted)
}

/// `path` names an `.hgt` file's place, and where an ASCII grid's `.prj` file or a GeoTIFF's mask is.
pub fn parse(mut source: impl Read + Seek, path: &Path, wanted: &Wanted) -> Result<Option<Tile>> {
    let unreadable = |error| Error::file(format_args!("cannot read it: {error}"));
    let mut head = Vec::new();
    source.by_ref().take(64).read_to_end(&mut head).map_err(unreadable)?;
    let bytes = source.seek(std::io::SeekFrom::End(0)).map_err(unreadable)?;
    source.rewind().map_err(unreadable)?;
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    match &head[..] {
        _ if name.ends_with(".hgt") => hgt::read(source, bytes, &name, wanted),
        [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => {
            geotiff::read(source, path, wanted)
        }
        [b'P', b'K', ..] => zipped_hgt(source, wanted),
        _ if name.ends_with(".asc")
            || String::from_utf8_lossy(&head).to_lowercase().contains("ncols") =>
        {
            ascii::read(source, projection_beside(path)?, wanted)
        }
        [0x1F, 0x8B, ..] => Err(Error::file("it is compressed with gzip; unpack it first")),
        _ => Err(Error::file("this is no GeoTIFF, SRTM .hgt file or Esri ASCII grid")),
    }
}

fn zipped_hgt(source: impl Read + Seek, wanted: &Wanted) -> Result<Option<Tile>> {
    let damaged = |error| Error::file(format_args!("the archive cannot be read: {error}"));
    let mut archive = zip::ZipArchive::new(source).map_err(damaged)?;
    let names = archive.file_names().flatten().map(|name| name.to_string());
    let names: Vec<String> = names
        .filter(|it| it.to_lowercase().ends_with(".hgt") && !it.starts_with("__MACOSX"))
        .collect();
    let [name] = &names[..] else {
        return Err(Error::file(format_args!(
            "an archive of terrain must hold one .hgt file, and this holds {}; unpack it",
            names.len()
        )));
    };
    let entry = archive.by_name(name).map_err(damaged)?;
    let bytes = entry.size();
    hgt::read(entry, bytes, name.rsplit('/').next().unwrap_or(name), wanted)
}

/// From the `.prj` file of the same name, if there is one.
pub fn projection_beside(path: &Path) -> Result<Option<Crs>> {
    let beside =
        ["prj", "PRJ"].into_iter().map(|it| path.with_extension(it)).find(|it| it.is_file());
    let read = |path: &Path| Crs::from_wkt(&text::decode(&storage::read(path)?, &mut Vec::new())?);
    beside.map(|path| read(&path).map_err(|error| error.in_file(&path))).transpose()
}
