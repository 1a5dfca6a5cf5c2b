//! ZIP archives: KMZ, DJI's routes, workbooks and zipped shapefiles.

use std::io::{self, Cursor, Read};

use zip::ZipArchive;

use crate::error::{Error, Result};
use crate::formats::storage::read_limited;
use crate::limits;

pub struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    pub names: Vec<String>,
    most_bytes: usize,
    unpacked_bytes: usize,
}

fn damaged(error: impl std::fmt::Display) -> Error {
    Error::file(format_args!("the archive cannot be read: {error}"))
}

fn too_large() -> Error {
    Error::file(format_args!(
        "unpacked, it is larger than the limit of {} MiB",
        limits::ARCHIVE_BYTES >> 20
    ))
}

impl<'a> Archive<'a> {
    /// `None` if this is no archive. `most_bytes` limits each file in it.
    pub fn open(bytes: &'a [u8], most_bytes: usize) -> Result<Option<Self>> {
        if !bytes.starts_with(b"PK\x03\x04") && !bytes.starts_with(b"PK\x05\x06") {
            return Ok(None);
        }
        let zip = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let names = zip
            .file_names()
            .flatten()
            .map(|name| name.to_string())
            .filter(|name| !name.starts_with("__MACOSX"));
        let names: Vec<String> = names.collect();
        if names.len() > limits::ARCHIVE_FILES {
            return Err(Error::file(format_args!(
                "it holds more than the limit of {} files",
                limits::ARCHIVE_FILES
            )));
        }
        Ok(Some(Self { zip, names, most_bytes, unpacked_bytes: 0 }))
    }

    /// In any letter case.
    pub fn ending_in(&self, end: &str) -> Vec<String> {
        self.names.iter().filter(|name| name.to_lowercase().ends_with(end)).cloned().collect()
    }

    /// The file of this name in any letter case, if there is one. `what` is for messages.
    pub fn read(&mut self, name: &str, what: &str) -> Result<Option<Vec<u8>>> {
        let Some(name) = self.names.iter().find(|own| own.eq_ignore_ascii_case(name)) else {
            return Ok(None);
        };
        // A shapefile's table is mostly padding.
        let is_padded = name.to_lowercase().ends_with(".dbf");
        let most_bytes = if is_padded { limits::ARCHIVE_BYTES } else { self.most_bytes };
        let bytes = read_limited(self.zip.by_name(name).map_err(damaged)?, what, most_bytes)?;
        self.unpacked_bytes += bytes.len();
        if self.unpacked_bytes > limits::ARCHIVE_BYTES { Err(too_large()) } else { Ok(Some(bytes)) }
    }

    /// For an archive that another reader will unpack. The sizes that it states need not be true.
    pub fn check_size(&mut self) -> Result<()> {
        let mut left = limits::ARCHIVE_BYTES as u64;
        for index in 0..self.zip.len() {
            let mut file = self.zip.by_index(index).map_err(damaged)?.take(left + 1);
            left = left
                .checked_sub(io::copy(&mut file, &mut io::sink()).map_err(damaged)?)
                .ok_or_else(too_large)?;
        }
        Ok(())
    }
}
