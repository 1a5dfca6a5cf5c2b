//! Shapefiles: shapes in `.shp`, their attributes in `.dbf`, and the coordinate system in `.prj`.
//!
//! They are read here, and not by a crate, so that no count in a damaged file decides how much memory is taken.

use encoding_rs::{Encoding, WINDOWS_1252};

use super::rings::polygons;
use super::wkb::Bytes;
use crate::error::{Error, Result};
use crate::formats::read::crs::Crs;
use crate::formats::read::features::{Axes, Collector, Feature, Geometry, Height};
use crate::formats::read::text;

pub const MAGIC: &[u8] = &[0, 0, 0x27, 0x0A];
const HEADER_BYTES: usize = 100;
const BOX_BYTES: usize = 32;
const FIELD_BYTES: usize = 32;

/// `beside` gives the file of the same name with another extension, if there is one.
pub fn read(
    shapes: &[u8],
    mut beside: impl FnMut(&str) -> Result<Option<Vec<u8>>>,
    collector: &mut Collector,
) -> Result<()> {
    let mut file = Bytes { rest: shapes, is_big_endian: true };
    let corner = Bytes::little_endian(&file.take(HEADER_BYTES)?[36..]).positions(1, 0)?[0];
    let own = beside("prj")?.map(|prj| Crs::from_wkt(&text::decode(&prj, &mut Vec::new())?));
    // The user's word helps out where the file's own is unknown.
    let asked = collector.request.crs.clone();
    match own.transpose().or_else(|error| asked.clone().map(Some).ok_or(error))?.or(asked) {
        Some(crs) => collector.use_axes(Axes::Of(crs.into()))?,
        None if corner[0].abs() <= 360.0 && corner[1].abs() <= 90.0 => {
            collector.input.notes.push("it has no .prj file, and was taken to be in WGS 84".into())
        }
        None => {
            return Err(Error::file(
                "it is not in degrees, and has no .prj file; name its coordinate system with --crs",
            ));
        }
    }
    let (attributes, code_page) = (beside("dbf")?, beside("cpg")?);
    let table =
        attributes.as_deref().map(|table| Table::new(table, code_page.as_deref())).transpose();
    let mut table = table.map_err(|error| error.at("its .dbf file"))?;
    collector.input.notes.extend(
        table
            .is_none()
            .then(|| "it has no .dbf file, so its shapes have no names or figures".into()),
    );
    for number in 1.. {
        if file.rest.is_empty() {
            break;
        }
        let place = || format!("shape {number}");
        let record = file.take(4).and_then(|_| file.count()).and_then(|words| file.take(2 * words));
        let geometries = record.and_then(geometries).map_err(|error| error.at(place()))?;
        let row = table
            .as_mut()
            .map(Table::next_row)
            .transpose()
            .map_err(|error| error.at("its .dbf file"))?;
        let mut feature = Feature { geometries, ..Feature::default() };
        match table.as_ref().zip(row) {
            Some((_, [b'*', ..])) => continue,
            Some((table, row)) => table.fill(row, &mut feature, collector),
            None => {}
        }
        collector.add(&feature, &place)?;
    }
    Ok(())
}

/// Heights and measures come after the positions, and are left unread.
fn geometries(record: &[u8]) -> Result<Vec<Geometry>> {
    let mut bytes = Bytes::little_endian(record);
    let points = |positions: Vec<[f64; 2]>| {
        positions.into_iter().map(|position| Geometry::Point(position, Height::None)).collect()
    };
    let kind = bytes.count()?;
    Ok(match kind {
        0 => Vec::new(),
        1 | 11 | 21 => points(bytes.positions(1, 0)?),
        8 | 18 | 28 => points(
            bytes
                .take(BOX_BYTES)
                .and_then(|_| bytes.count())
                .and_then(|count| bytes.positions(count, 0))?,
        ),
        3 | 13 | 23 | 5 | 15 | 25 => {
            let (_, parts, count) = (bytes.take(BOX_BYTES)?, bytes.count()?, bytes.count()?);
            let mut starts = (0..parts).map(|_| bytes.count()).collect::<Result<Vec<_>>>()?;
            starts.push(count);
            let part = |ends: &[usize]| bytes.positions(ends[1].wrapping_sub(ends[0]), 0);
            let parts = starts.windows(2).map(part).collect::<Result<Vec<_>>>()?;
            if kind % 10 == 5 {
                polygons(parts)
            } else {
                parts.into_iter().map(Geometry::Line).collect()
            }
        }
        _ => vec![Geometry::Unreadable("multipatches")],
    })
}

/// A dBASE table.
struct Table<'a> {
    /// Each one's name, and its width in bytes.
    fields: Vec<(String, usize)>,
    rows: Bytes<'a>,
    row_bytes: usize,
    encoding: Option<&'static Encoding>,
}

impl<'a> Table<'a> {
    fn new(bytes: &'a [u8], code_page: Option<&[u8]>) -> Result<Self> {
        let mut rows = Bytes::little_endian(bytes);
        let head = rows.take(FIELD_BYTES)?;
        let [header_bytes, row_bytes] =
            [8, 10].map(|at| usize::from(u16::from_le_bytes([head[at], head[at + 1]])));
        let descriptions =
            rows.take(header_bytes.saturating_sub(FIELD_BYTES))?.chunks_exact(FIELD_BYTES);
        let label = code_page.map(|page| {
            String::from_utf8_lossy(page).trim().trim_start_matches("ANSI ").to_string()
        });
        let known = |label: String| {
            [label.clone(), format!("windows-{label}")]
                .iter()
                .find_map(|label| Encoding::for_label(label.as_bytes()))
        };
        let mut table =
            Self { fields: Vec::new(), rows, row_bytes, encoding: label.and_then(known) };
        for field in descriptions.take_while(|field| field[0] != b'\r') {
            let name = field[..11].split(|&byte| byte == 0).next().unwrap_or_default();
            table.fields.push((table.text(name), field[16].into()));
        }
        Ok(table)
    }

    fn text(&self, bytes: &[u8]) -> String {
        let guess = if str::from_utf8(bytes).is_ok() { encoding_rs::UTF_8 } else { WINDOWS_1252 };
        // An empty number is filled with stars.
        self.encoding.unwrap_or(guess).decode(bytes).0.trim_matches([' ', '\0', '*']).into()
    }

    fn next_row(&mut self) -> Result<&'a [u8]> {
        self.rows.take(self.row_bytes)
    }

    fn fill(&self, row: &[u8], feature: &mut Feature, collector: &mut Collector) {
        let mut cells = row.get(1..).unwrap_or_default();
        for (name, width) in &self.fields {
            let Some(cell) = cells.split_off(..*width) else { return };
            feature.properties.extend(collector.property(name, || self.text(cell)));
        }
    }
}
