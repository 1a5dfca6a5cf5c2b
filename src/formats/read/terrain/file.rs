//! Hands an elevation file to the reader of its format.

use std::fs::File;
use std::io::{BufReader, Read, Seek};
use std::path::Path;

use super::window::Chooser;
use super::{ascii, geotiff, hgt};
use crate::error::{Error, Result};
use crate::formats::read::crs::Crs;
use crate::formats::read::text;
use crate::formats::storage;
use crate::world::Tile;

pub fn read_file(path: &Path, choose: Chooser) -> Result<Option<Tile>> {
    let unreadable = |error| Error::file(format_args!("cannot open this terrain: {error}"));
    // A pipe or a device may never end.
    if !path.metadata().map_err(unreadable)?.is_file() {
        return Err(Error::file("terrain must be a plain file"));
    }
    parse(BufReader::new(File::open(path).map_err(unreadable)?), path, choose)
}

/// `path` names an `.hgt` file's place, and where an ASCII grid's `.prj` file or a GeoTIFF's mask is.
pub fn parse(mut source: impl Read + Seek, path: &Path, choose: Chooser) -> Result<Option<Tile>> {
    let unreadable = |error| Error::file(format_args!("cannot read it: {error}"));
    let mut head = Vec::new();
    source.by_ref().take(64).read_to_end(&mut head).map_err(unreadable)?;
    let bytes = source.seek(std::io::SeekFrom::End(0)).map_err(unreadable)?;
    source.rewind().map_err(unreadable)?;
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    match &head[..] {
        _ if name.ends_with(".hgt") => hgt::read(source, bytes, &name, choose),
        [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => {
            geotiff::read(source, path, choose)
        }
        [b'P', b'K', ..] => zipped_hgt(source, choose),
        _ if name.ends_with(".asc")
            || String::from_utf8_lossy(&head).to_lowercase().contains("ncols") =>
        {
            ascii::read(source, projection_beside(path)?, choose)
        }
        [0x1F, 0x8B, ..] => Err(Error::file("it is compressed with gzip; unpack it first")),
        _ => Err(Error::file("this is no GeoTIFF, SRTM .hgt file or Esri ASCII grid")),
    }
}

fn zipped_hgt(source: impl Read + Seek, choose: Chooser) -> Result<Option<Tile>> {
    let damaged = |error| Error::file(format_args!("the archive cannot be read: {error}"));
    let mut archive = zip::ZipArchive::new(source).map_err(damaged)?;
    let names = archive.file_names().flatten().map(|name| name.to_string());
    let names: Vec<String> = names
        .filter(|name| name.to_lowercase().ends_with(".hgt") && !name.starts_with("__MACOSX"))
        .collect();
    let [name] = &names[..] else {
        return Err(Error::file(format_args!(
            "an archive of terrain must hold one .hgt file, and this holds {}; unpack it",
            names.len()
        )));
    };
    let entry = archive.by_name(name).map_err(damaged)?;
    let bytes = entry.size();
    hgt::read(entry, bytes, name.rsplit('/').next().unwrap_or(name), choose)
}

/// From the `.prj` file of the same name, if there is one.
pub fn projection_beside(path: &Path) -> Result<Option<Crs>> {
    let beside = ["prj", "PRJ"]
        .into_iter()
        .map(|extension| path.with_extension(extension))
        .find(|beside| beside.is_file());
    let read = |path: &Path| Crs::from_wkt(&text::decode(&storage::read(path)?, &mut Vec::new())?);
    beside.map(|path| read(&path).map_err(|error| error.in_file(&path))).transpose()
}
