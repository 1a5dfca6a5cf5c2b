//! KMZ: a ZIP archive that holds a KML file.

use std::io::Cursor;

use zip::ZipArchive;

use crate::error::{Error, Result, quoted};
use crate::formats::storage::read_limited;

/// The main KML file: `doc.kml`, or else the first. `None` if this is no archive.
pub fn unpack(bytes: &[u8], notes: &mut Vec<String>) -> Result<Option<Vec<u8>>> {
    if !bytes.starts_with(b"PK\x03\x04") && !bytes.starts_with(b"PK\x05\x06") {
        return Ok(None);
    }
    let damaged = |error| Error::file(format_args!("the archive cannot be read: {error}"));
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let names: Vec<String> = archive.file_names().flatten().map(|name| name.to_string()).collect();
    let maps: Vec<&String> = names
        .iter()
        .filter(|name| name.to_lowercase().ends_with(".kml") && !name.starts_with("__MACOSX"))
        .collect();
    let Some(main) = maps.iter().find(|name| name.eq_ignore_ascii_case("doc.kml")).or(maps.first())
    else {
        return Err(Error::file(
            "the archive holds no KML file; if it is a spreadsheet, save it as CSV",
        ));
    };
    if maps.len() > 1 {
        notes.push(format!(
            "read {}, and ignored the archive's {} other KML files",
            quoted(main),
            maps.len() - 1
        ));
    }
    read_limited(archive.by_name(main).map_err(damaged)?, "the unpacked KML").map(Some)
}
