//! Puts one plan's files in place of another's, so that the folder never holds sorties of both.

use std::fs;
use std::path::Path;

use crate::error::{Error, Result};
use crate::formats::storage;

pub const PLAN: &str = "plan.json";
pub const KML: &str = "plan.kml";
pub const GEOJSON: &str = "plan.geojson";
pub const SCHEDULE: &str = "schedule.csv";
pub const CLIPS: &str = "clips.csv";
pub const REPORT: &str = "report.html";
pub const PREFLIGHT: &str = "preflight.html";
const PX4_PARAMETERS: &str = "px4.params";
const ARDUPILOT_PARAMETERS: &str = "ardupilot.param";

/// Whether a file of this name is one that a plan writes, and so one that the next plan removes.
pub fn is_output(name: &str) -> bool {
    let number = name.strip_prefix("sortie-").and_then(|rest| {
        [".plan", ".waypoints", ".params", ".param", ".kmz", ".csv"]
            .iter()
            .find_map(|end| rest.strip_suffix(end))
    });
    [PLAN, KML, GEOJSON, SCHEDULE, CLIPS, REPORT, PREFLIGHT, PX4_PARAMETERS, ARDUPILOT_PARAMETERS]
        .contains(&name)
        || number.is_some_and(|number| {
            number.len() > 1 && number.bytes().all(|byte| byte.is_ascii_digit())
        })
}

/// Creates the folder, and fails now if it could not be written later.
pub fn prepare(folder: &Path) -> Result<()> {
    let tried = fs::create_dir_all(folder).and_then(|()| tempfile::tempfile_in(folder));
    tried.map(drop).map_err(|error| {
        Error::file(format_args!("cannot write to this folder: {error}")).in_file(folder)
    })
}

/// Everything is on the disk before anything old is touched. `plan.json` goes first and comes
/// last, so a folder that has one is complete.
pub fn replace(folder: &Path, files: &[(String, Vec<u8>)]) -> Result<()> {
    prepare(folder)?;
    let staged = files
        .iter()
        .map(|(name, content)| storage::stage(&folder.join(name), content))
        .collect::<Result<Vec<_>>>()?;

    let entries = folder
        .read_dir()
        .map_err(|error| Error::file(format_args!("cannot list it: {error}")).in_file(folder))?;
    let mut earlier: Vec<_> =
        entries.flatten().filter(|entry| is_output(&entry.file_name().to_string_lossy())).collect();
    earlier.sort_by_key(|entry| entry.file_name() != PLAN);
    if let Some(entry) =
        earlier.iter().find(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir()))
    {
        return Err(Error::file("a folder is in the way of this file").in_file(&entry.path()));
    }
    for path in earlier.iter().map(fs::DirEntry::path) {
        fs::remove_file(&path).map_err(|error| {
            Error::file(format_args!("cannot remove this file of an earlier plan: {error}"))
                .in_file(&path)
        })?;
    }
    staged.into_iter().try_for_each(storage::Staged::commit)
}
