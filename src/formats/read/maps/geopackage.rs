//! GeoPackage: an SQLite database with a table for each layer.

use rusqlite::types::ValueRef;
use rusqlite::{Connection, MAIN_DB};

use super::wkb::{Bytes, add_geometries};
use crate::error::{Error, Result, quoted};
use crate::formats::read::crs::Crs;
use crate::formats::read::features::{Axes, Collector, Feature, Geometry};

pub const MAGIC: &[u8] = b"SQLite format 3\0";
/// Where the header says that a write-ahead log is used, which a database in memory cannot have.
const LOG_VERSIONS: std::ops::Range<usize> = 18..20;

fn damaged(error: rusqlite::Error) -> Error {
    Error::file(format_args!("this SQLite file cannot be read as a GeoPackage: {error}"))
}

/// A table, its geometry column, and its coordinate system: an authority, a code and a description.
type Layer = (String, String, String, i64, String);

/// Every layer is read.
pub fn read(bytes: &[u8], collector: &mut Collector) -> Result<()> {
    let mut plain = bytes.to_vec();
    for version in plain.get_mut(LOG_VERSIONS).into_iter().flatten() {
        *version = 1;
    }
    let mut database = Connection::open_in_memory().map_err(damaged)?;
    database
        .deserialize_read_exact(MAIN_DB, plain.as_slice(), plain.len(), true)
        .map_err(damaged)?;
    require_tables(&database, &["gpkg_geometry_columns", "gpkg_spatial_ref_sys"])?;
    let query = "SELECT table_name, column_name, organization, organization_coordsys_id, definition \
                 FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id) LIMIT 1000";
    let layer =
        |row: &rusqlite::Row| Ok((row.get(0)?, row.get(1)?, row.get(2)?, row.get(3)?, row.get(4)?));
    let layers: rusqlite::Result<Vec<Layer>> =
        database.prepare(query).and_then(|mut statement| statement.query_map([], layer)?.collect());
    for (table, column, authority, code, description) in layers.map_err(damaged)? {
        let own = match authority.eq_ignore_ascii_case("epsg") {
            true => Crs::from_name(&code.to_string()),
            false => Crs::from_wkt(&description),
        };
        let crs = own.or_else(|error| collector.request.crs.clone().ok_or(error));
        let read = crs
            .and_then(|crs| collector.use_axes(Axes::Of(crs.into())))
            .and_then(|()| read_layer(&database, &table, &column, collector));
        read.map_err(|error| error.at(format_args!("layer {}", quoted(&table))))?;
    }
    Ok(())
}

/// A view is a program, and could run for ever.
fn require_tables(database: &Connection, names: &[&str]) -> Result<()> {
    for name in names {
        let query = "SELECT count(*) FROM sqlite_master WHERE type = 'table' AND rootpage > 0 AND name = ?1 COLLATE NOCASE";
        if database.query_row(query, [name], |row| row.get::<_, i64>(0)).map_err(damaged)? == 0 {
            return Err(Error::file(format_args!(
                "this SQLite file has no plain table {}; export the layer as a GeoPackage of its own",
                quoted(name)
            )));
        }
    }
    Ok(())
}

fn read_layer(
    database: &Connection,
    table: &str,
    geometry_column: &str,
    collector: &mut Collector,
) -> Result<()> {
    require_tables(database, &[table])?;
    let mut statement = database
        .prepare(&format!("SELECT * FROM \"{}\"", table.replace('"', "\"\"")))
        .map_err(damaged)?;
    let names: Vec<String> = statement.column_names().map(String::from).collect();
    let (mut rows, mut number) = (statement.query([]).map_err(damaged)?, 0);
    while let Some(row) = rows.next().map_err(damaged)? {
        number += 1;
        let (mut feature, place) = (Feature::default(), || format!("feature {number}"));
        for (index, name) in names.iter().enumerate() {
            let text = match row.get_ref(index).map_err(damaged)? {
                ValueRef::Blob(blob) if name.eq_ignore_ascii_case(geometry_column) => {
                    feature.geometries = geometries(blob).map_err(|error| error.at(place()))?;
                    continue;
                }
                ValueRef::Null | ValueRef::Blob(_) => continue,
                ValueRef::Integer(value) => value.to_string(),
                ValueRef::Real(value) => value.to_string(),
                ValueRef::Text(text) => String::from_utf8_lossy(text).into(),
            };
            feature.properties.extend(collector.property(name, || text));
        }
        collector.add(&feature, &place)?;
    }
    Ok(())
}

/// A short header, perhaps a bounding box, and then well-known binary.
fn geometries(blob: &[u8]) -> Result<Vec<Geometry>> {
    let (mut bytes, mut found) = (Bytes::little_endian(blob), Vec::new());
    let box_kind = usize::from(bytes.take(8)?[3] >> 1 & 0b111);
    bytes.take([0, 32, 48, 48, 64][box_kind.min(4)])?;
    add_geometries(&mut bytes, 0, &mut found).map(|()| found)
}
