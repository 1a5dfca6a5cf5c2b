//! Reads whole files within the size limit, and writes them whole or not at all.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::error::{Error, Result};
use crate::limits;

pub fn read(path: &Path) -> Result<Vec<u8>> {
    read_at_most(path, limits::FILE_BYTES)
}

pub fn read_at_most(path: &Path, most_bytes: usize) -> Result<Vec<u8>> {
    let file =
        File::open(path).map_err(|error| Error::file(format_args!("cannot open it: {error}")))?;
    read_limited(file, "the file", most_bytes)
}

/// Counts as it reads, since a pipe or an archive need not tell its true size.
pub fn read_limited(source: impl Read, what: &str, most_bytes: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let read = source.take(most_bytes as u64 + 1).read_to_end(&mut bytes);
    if read.map_err(|error| Error::file(format_args!("cannot read {what}: {error}")))? > most_bytes
    {
        return Err(Error::file(format_args!(
            "{what} is larger than the limit of {} MiB",
            most_bytes >> 20
        )));
    }
    Ok(bytes)
}

/// A file's new content, on the disk under a hidden name. Dropping it leaves the file as it was.
pub struct Staged {
    temporary: TempPath,
    path: PathBuf,
}

pub fn stage(path: &Path, content: &[u8]) -> Result<Staged> {
    let write = || {
        // Created as any file is, since a temporary one would be for its owner's eyes only.
        let create = |path: &Path| File::create_new(path);
        let mut file =
            tempfile::Builder::new().prefix(".sortie-").make_in(folder_of(path), create)?;
        file.as_file_mut().write_all(content)?;
        file.as_file().sync_all()?;
        Ok(Staged { temporary: file.into_temp_path(), path: path.into() })
    };
    write().map_err(|error| unwritable(path, &error))
}

impl Staged {
    pub fn commit(self) -> Result<()> {
        self.temporary
            .persist(&self.path)
            .map_err(|failure| unwritable(&self.path, &failure.error))?;
        // The new name must survive a power cut too. Not every system can sync a folder.
        File::open(folder_of(&self.path)).and_then(|folder| folder.sync_all()).ok();
        Ok(())
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn unwritable(path: &Path, error: &io::Error) -> Error {
    Error::file(format_args!("cannot write it: {error}")).in_file(path)
}
