//! Reads the terrain that a message or a progress file names, on this node's own machine.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::SystemTime;

use super::node::lock;
use super::parameters::{Parameter, Parameters};
use crate::error::Result;
use crate::formats::read::terrain::{surface, wanted};
use crate::model::Site;
use crate::world::{Point, Surface};

/// What a surface was read from: the files and when they were last changed, the origin, and the window.
type Source = (Vec<String>, Vec<Option<SystemTime>>, [f64; 2], [Point; 2]);

/// A process runs one node.
static FOLDER: OnceLock<PathBuf> = OnceLock::new();
/// The same site comes again with every plan and replan.
static LAST: Mutex<Option<(Source, Arc<Surface>)>> = Mutex::new(None);

pub fn parameter() -> Parameter {
    Parameter::text(
        "terrain_dir",
        "",
        "A folder in which terrain files are looked for first, by their names",
    )
    .read_only()
}

pub fn set_up(parameters: &Parameters) {
    FOLDER.get_or_init(|| parameters.text("terrain_dir").into());
}

pub fn located(file: &String) -> String {
    let folder = FOLDER.get().filter(|folder| !folder.as_os_str().is_empty());
    let own = folder.zip(Path::new(file).file_name()).map(|(folder, name)| folder.join(name));
    own.filter(|path| path.is_file())
        .map_or_else(|| file.clone(), |path| path.to_string_lossy().into())
}

pub fn load(site: &mut Site) -> Result<()> {
    if site.terrain.is_empty() {
        return Ok(());
    }
    let (wanted, files) =
        (wanted(site)?, site.terrain.files.iter().map(located).collect::<Vec<_>>());
    let changed = files
        .iter()
        .map(|file| Path::new(file).metadata().and_then(|metadata| metadata.modified()).ok())
        .collect();
    let source: Source = (files, changed, wanted.frame.origin, wanted.bounds);
    let known = lock(&LAST).as_ref().filter(|last| last.0 == source).map(|last| last.1.clone());
    let read = known.map_or_else(|| surface(&source.0, &wanted), Ok)?;
    site.terrain.surface = Some(read.clone());
    *lock(&LAST) = Some((source, read));
    Ok(())
}
