//! Puts one plan's files in place of another's, so that the folder never holds sorties of both.

use std::fs;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::formats::storage;

pub const PLAN: &str = "plan.json";
pub const KML: &str = "plan.kml";
pub const GEOJSON: &str = "plan.geojson";
pub const SCHEDULE: &str = "schedule.csv";
pub const CLIPS: &str = "clips.csv";
pub const REPORT: &str = "report.html";
pub const PREFLIGHT: &str = "preflight.html";
pub const JOB: &str = "job.json";
pub const STOPS_GPX: &str = "stops.gpx";
pub const STOPS_KML: &str = "stops.kml";
const PX4_PARAMETERS: &str = "px4.params";
const ARDUPILOT_PARAMETERS: &str = "ardupilot.param";

/// Whether a file of this name is one that a plan or a job writes, and so one that the next removes.
fn is_output(name: &str) -> bool {
    let number = name.strip_prefix("sortie-").and_then(|rest| {
        [".plan", ".waypoints", ".params", ".param", ".kmz", ".csv"]
            .iter()
            .find_map(|end| rest.strip_suffix(end))
    });
    [
        PLAN,
        KML,
        GEOJSON,
        SCHEDULE,
        CLIPS,
        REPORT,
        PREFLIGHT,
        PX4_PARAMETERS,
        ARDUPILOT_PARAMETERS,
        JOB,
        STOPS_GPX,
        STOPS_KML,
    ]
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

    clear(folder)?;
    staged.into_iter().try_for_each(storage::Staged::commit)
}

/// Like site-07, or site-07-a2 for one of several aircraft.
pub fn is_part_folder(name: &str) -> bool {
    let is_number =
        |digits: &str| !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    name.strip_prefix("site-").is_some_and(|rest| rest.splitn(2, "-a").all(is_number))
}

fn entries(folder: &Path) -> Result<Vec<fs::DirEntry>> {
    let unlisted = |error| Error::file(format_args!("cannot list it: {error}")).in_file(folder);
    Ok(folder.read_dir().map_err(unlisted)?.flatten().collect())
}

/// The files of an earlier plan or job in a folder. The one that shows each to be complete comes first.
pub fn earlier_outputs(folder: &Path) -> Result<Vec<PathBuf>> {
    let (mut own, mut of_parts) = (Vec::new(), Vec::new());
    for entry in entries(folder)? {
        let name = entry.file_name().to_string_lossy().into_owned();
        if is_output(&name) {
            own.push(entry.path());
        } else if is_part_folder(&name) && entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            let files = entries(&entry.path())?
                .into_iter()
                .filter(|file| is_output(&file.file_name().to_string_lossy()));
            of_parts.extend(files.map(|file| file.path()));
        }
    }
    own.append(&mut of_parts);
    own.sort_by_key(|path| (!path.ends_with(JOB), !path.ends_with(PLAN)));
    Ok(own)
}

/// Removes them. A part's folder stays if the user has put anything else in it.
pub fn clear(folder: &Path) -> Result<()> {
    let earlier = earlier_outputs(folder)?;
    if let Some(path) =
        earlier.iter().find(|path| path.symlink_metadata().is_ok_and(|found| found.is_dir()))
    {
        return Err(Error::file("a folder is in the way of this file").in_file(path));
    }
    for path in &earlier {
        fs::remove_file(path).map_err(|error| {
            Error::file(format_args!("cannot remove this file of an earlier plan: {error}"))
                .in_file(path)
        })?;
    }
    for entry in
        entries(folder)?.iter().filter(|entry| is_part_folder(&entry.file_name().to_string_lossy()))
    {
        fs::remove_dir(entry.path()).ok();
    }
    Ok(())
}
