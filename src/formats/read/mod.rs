//! The files that users bring, one module a format. They know only the model.

mod crs;
mod csv;
mod detect;
mod input;
pub mod json;
mod maps;
mod missions;
mod number;
pub mod sol;
pub mod terrain;
pub mod text;
mod thesis;
mod vocabulary;
mod vrplib;
mod yaml;

use std::path::Path;

use super::storage;
use crate::error::{Error, Result};
use crate::model::{Coordinates, Uav, Zone};
use detect::Format;
pub use input::{Input, Purpose};
pub use terrain::read_terrain;
pub use vocabulary::parse_degrees;
pub use vrplib::best_known_travel;
pub use yaml::preset;

/// Reads targets from a file in any supported format, which is told from its content.
///
/// # Errors
/// If the file cannot be read or understood. The message names the file, the place and the cause.
pub fn read_input(path: impl AsRef<Path>) -> Result<Input> {
    read_for(path.as_ref(), Purpose::Targets)
}

/// Reads the areas of a map, mission or scenario file. Those that it does not mark as fences are no-fly zones.
///
/// # Errors
/// As for [`read_input`], and if the file holds no area.
pub fn read_zones(path: impl AsRef<Path>) -> Result<(Coordinates, Vec<Zone>)> {
    read_for(path.as_ref(), Purpose::NoFlyZones)
        .map(|input| (input.site.coordinates, input.site.zones))
}

/// Reads an aircraft: a built-in preset by its name, or a YAML file.
///
/// # Errors
/// As for [`read_input`].
pub fn read_uav(preset_or_path: impl AsRef<Path>) -> Result<Uav> {
    let path = preset_or_path.as_ref();
    match preset(&path.to_string_lossy()) {
        Err(_) if path.exists() || path.extension().is_some() => storage::read(path)
            .and_then(|bytes| parse_uav(&bytes))
            .map_err(|error| error.in_file(path)),
        preset => preset,
    }
}

pub fn read_for(path: &Path, purpose: Purpose) -> Result<Input> {
    storage::read(path)
        .and_then(|bytes| parse_input(&bytes, path, purpose))
        .map_err(|error| error.in_file(path))
}

/// `path` is only a hint at the format.
pub fn parse_input(bytes: &[u8], path: &Path, purpose: Purpose) -> Result<Input> {
    let mut notes = Vec::new();
    let unpacked = bytes
        .starts_with(b"PK")
        .then(|| maps::kmz::unpack(bytes, &mut notes))
        .transpose()?
        .flatten();
    let text = text::decode(unpacked.as_deref().unwrap_or(bytes), &mut notes)?;
    let mut input = match detect::format(&text, path)? {
        Format::Csv => csv::parse(&text, purpose)?,
        Format::Json => match json::parse(&text)? {
            root if missions::qgc::is_plan(&root) => missions::qgc::parse(&root)?,
            root if json::member(&root, "targets").is_some() => {
                yaml::parse_scenario(&text, purpose)?
            }
            root => maps::collect(maps::geojson::features(&root)?, purpose)?,
        },
        Format::Xml => maps::collect(maps::xml_features(&text)?, purpose)?,
        Format::Waypoints => missions::wpl::parse(&text)?,
        Format::Yaml => yaml::parse_scenario(&text, purpose)?,
        Format::Thesis => thesis::parse(&text)?,
        Format::Vrplib => vrplib::parse(&text)?,
    };
    input.notes.append(&mut notes);
    // A scenario names its terrain from its own folder.
    for file in &mut input.site.terrain.files {
        *file = terrain::absolute(&path.parent().unwrap_or(path).join(&file));
    }
    let (has_zones, has_depot) = (!input.site.zones.is_empty(), input.site.depot.is_some());
    let lacks = match purpose {
        // An empty list in a scenario is meant. An empty map or mission is most likely the wrong file.
        Purpose::Targets
            if input.site.targets.is_empty() && (!has_depot || input.uav == Uav::default()) =>
        {
            "points to take as targets"
        }
        Purpose::NoFlyZones | Purpose::Fence if !has_zones => {
            "polygons or circles to take as zones"
        }
        _ => return Ok(input),
    };
    Err(Error::file(format_args!(
        "it holds no {lacks}{}",
        crate::error::listed(input.notes.iter())
    )))
}

pub fn parse_uav(bytes: &[u8]) -> Result<Uav> {
    let uav = yaml::parse_uav(&text::decode(bytes, &mut Vec::new())?)?;
    // A file may leave the range to a flag or to the scenario.
    let complete = uav.clone().over(Uav::ideal(1.0, 1.0));
    crate::model::Aircraft::new(&complete).map(|_| uav)
}
