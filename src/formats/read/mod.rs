//! The files that users bring, one module a format. They know only the model.

mod airspace;
mod archive;
pub mod crs;
mod degrees;
mod detect;
pub(crate) mod done;
mod features;
mod input;
pub mod json;
mod maps;
mod missions;
mod number;
mod parse;
mod prj;
mod register_words;
mod request;
pub mod sol;
mod tables;
pub mod terrain;
pub mod text;
mod thesis;
mod vocabulary;
mod vrplib;
mod xml;
mod yaml;
pub mod zones;

use std::path::Path;

use super::storage;
use crate::error::Result;
use crate::model::{Coordinates, LaunchSite, Uav, Wire, Zone};
pub use degrees::parse_degrees;
pub use done::read_done;
pub use features::{UNMARKED_LINES, UNMARKED_POLYGONS};
pub use input::Input;
pub use parse::parse_input;
pub use request::{Purpose, ReadOptions, Request};
pub use terrain::read_terrain;
pub use vrplib::best_known_travel;
pub use yaml::preset;

/// Reads targets from a file in any supported format, which is told from its content.
///
/// # Errors
/// If the file cannot be read or understood. The message names the file, the place and the cause.
pub fn read_input(path: impl AsRef<Path>) -> Result<Input> {
    read_input_with(path, &ReadOptions::default())
}

/// The same, for a file whose coordinate system or columns must be named.
///
/// # Errors
/// As for [`read_input`].
pub fn read_input_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Input> {
    read_without_doubts(path.as_ref(), &Request::new(Purpose::Targets, options)?)
}

/// Reads the areas of a map, mission or scenario file. Those that it does not mark as fences are no-fly zones.
///
/// # Errors
/// As for [`read_input`], if the file holds no area, and if it holds what may be a zone but cannot be made one.
pub fn read_zones(path: impl AsRef<Path>) -> Result<(Coordinates, Vec<Zone>)> {
    let request = Request { purpose: Purpose::NoFlyZones, ..Request::default() };
    read_without_doubts(path.as_ref(), &request)
        .map(|input| (input.site.coordinates, input.site.zones))
}

/// Reads the lines of a map or a scenario as wires. So are towers that share a `line`.
///
/// # Errors
/// As for [`read_input`], and if the file holds neither.
pub fn read_wires(path: impl AsRef<Path>) -> Result<(Coordinates, Vec<Wire>)> {
    let request = Request { purpose: Purpose::Wires, ..Request::default() };
    let mut site = read_for(path.as_ref(), &request)?.site;
    site.wires.extend(
        features::wires_of_towers(&site.surroundings)
            .map_err(|error| error.in_file(path.as_ref()))?,
    );
    Ok((site.coordinates, site.wires))
}

/// Reads the points, lines and polygons of a map or a table as places, roads and areas to launch from.
///
/// # Errors
/// As for [`read_input`], and if the file holds none.
pub fn read_launch_sites(path: impl AsRef<Path>) -> Result<(Coordinates, Vec<LaunchSite>)> {
    let request = Request { purpose: Purpose::LaunchSites, ..Request::default() };
    read_for(path.as_ref(), &request).map(|input| (input.site.coordinates, input.crew.launch_sites))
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

fn read_without_doubts(path: &Path, request: &Request) -> Result<Input> {
    let input = read_for(path, request)?;
    zones::require_none(&zones::open_doubts(&input, &input.site, None))
        .map_err(|error| error.in_file(path))?;
    Ok(input)
}

/// The caller must settle its doubts.
pub fn read_for(path: &Path, request: &Request) -> Result<Input> {
    let bytes = storage::read_at_most(path, request.most_bytes());
    bytes.and_then(|bytes| parse_input(bytes, path, request)).map_err(|error| error.in_file(path))
}

pub fn parse_uav(bytes: &[u8]) -> Result<Uav> {
    let uav = yaml::parse_uav(&text::decode(bytes, &mut Vec::new())?)?;
    // A file may leave the range to a flag or to the scenario.
    let complete = uav.clone().over(Uav::ideal(1.0, 1.0));
    crate::model::Aircraft::new(&complete).map(|_| uav)
}
