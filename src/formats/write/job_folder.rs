//! Puts a job's files in place of an earlier job's or plan's, so that the folder never holds parts of both.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use tempfile::TempDir;

use super::folder::{self, JOB, PLAN};
use crate::error::{Error, Result};

const PREFIX: &str = ".sortie-job-";

/// The new files, in a hidden folder. Dropping it leaves everything as it was.
pub struct Staging {
    hidden: TempDir,
    folder: PathBuf,
}

fn unwritable(path: &Path) -> impl Fn(io::Error) -> Error {
    move |error| Error::file(format_args!("cannot write it: {error}")).in_file(path)
}

impl Staging {
    pub fn new(folder: &Path) -> Result<Self> {
        folder::prepare(folder)?;
        // What a run that was killed has left may be what fills the disk.
        for entry in folder.read_dir().into_iter().flatten().flatten() {
            if entry.file_name().to_string_lossy().starts_with(PREFIX) {
                fs::remove_dir_all(entry.path()).ok();
            }
        }
        let hidden = tempfile::Builder::new()
            .prefix(PREFIX)
            .tempdir_in(folder)
            .map_err(unwritable(folder))?;
        Ok(Self { hidden, folder: folder.into() })
    }

    /// `name` may begin with a part's folder.
    pub fn add(&self, name: &str, content: &[u8]) -> Result<()> {
        let path = self.hidden.path().join(name);
        let written = fs::create_dir_all(path.parent().unwrap_or(&path))
            .and_then(|()| fs::write(&path, content));
        written.map_err(unwritable(&self.folder.join(name)))
    }

    /// Everything is on the disk before anything old is touched. `job.json` goes first and comes
    /// last, so a folder that has one is complete.
    pub fn commit(self, names: &[String], part_folders: &[&String]) -> Result<()> {
        let (hidden, folder) = (self.hidden.path(), &self.folder);
        let sync = |name: &String| {
            File::open(hidden.join(name))
                .and_then(|file| file.sync_all())
                .map_err(unwritable(&folder.join(name)))
        };
        names.par_iter().try_for_each(sync)?;
        for path in part_folders.iter().map(|name| folder.join(name)) {
            if path.symlink_metadata().is_ok_and(|found| !found.is_dir()) {
                return Err(
                    Error::file("a file or a link is in the way of this folder").in_file(&path)
                );
            }
        }
        folder::clear(folder)?;
        for path in part_folders.iter().map(|name| folder.join(name)) {
            fs::create_dir_all(&path).map_err(unwritable(&path))?;
        }
        let put = |name: &str| {
            fs::rename(hidden.join(name), folder.join(name)).map_err(unwritable(&folder.join(name)))
        };
        let mut names: Vec<&String> = names.iter().filter(|name| *name != JOB).collect();
        names.sort_by_key(|name| name.ends_with(PLAN));
        names.into_iter().try_for_each(|name| put(name))?;
        // The new names must survive a power cut too. Not every system can sync a folder.
        let sync_folder =
            |path: &Path| File::open(path).and_then(|opened| opened.sync_all()).unwrap_or(());
        part_folders.par_iter().for_each(|name| sync_folder(&folder.join(name)));
        sync_folder(folder);
        put(JOB)?;
        sync_folder(folder);
        Ok(())
    }
}
