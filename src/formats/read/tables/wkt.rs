//! Well-known text, as GIS tools put it in a table's cell.

use wkt::Wkt;
use wkt::types::{LineString, Point, Polygon};

use crate::error::{Error, Result, quoted};
use crate::formats::read::features::{Geometry, Height};
use crate::limits;

/// Without the `SRID=4326;` that PostGIS puts in front.
fn bare(text: &str) -> &str {
    text.split_once(';').map_or(text, |(_, rest)| rest).trim()
}

/// Refuses that prefix if it names another system than the one that the table is read in.
pub fn require_system(text: &str, code: u16) -> Result<()> {
    let named = text
        .split_once(';')
        .and_then(|(prefix, _)| prefix.split_once('=')?.1.trim().parse::<u32>().ok());
    match named.filter(|&named| named != 0 && named != u32::from(code)) {
        Some(named) => Err(Error::file(format_args!(
            "it is in EPSG:{named}; read the file with --crs {named}"
        ))),
        None => Ok(()),
    }
}

fn begins(text: &str, word: &str) -> bool {
    bare(text).get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word))
}

pub fn is_wkt(text: &str) -> bool {
    let kinds = [
        "point",
        "linestring",
        "polygon",
        "multi",
        "geometrycollection",
        "curve",
        "circular",
        "compound",
    ];
    text.contains('(') && kinds.iter().any(|kind| begins(text, kind))
}

pub fn is_point(text: &str) -> bool {
    begins(text, "point")
}

pub fn parse(text: &str) -> Result<Vec<Geometry>> {
    let malformed = |cause| {
        Error::file(format_args!(
            "{} is not well-known text that is read here: {cause}",
            quoted(text)
        ))
    };
    // The parser calls itself for each collection.
    if text.to_lowercase().matches("collection").nth(limits::NESTING).is_some() {
        return Err(malformed("it nests too deep"));
    }
    let mut found = Vec::new();
    add(&bare(text).parse().map_err(malformed)?, &mut found);
    Ok(found)
}

fn add(shape: &Wkt<f64>, found: &mut Vec<Geometry>) {
    let point = |point: &Point<f64>| {
        let height = |z: Option<f64>| {
            if z.is_some_and(|z| z != 0.0) { Height::Absolute } else { Height::None }
        };
        point.coord().map(|at| Geometry::Point([at.x, at.y], height(at.z)))
    };
    let line = |line: &LineString<f64>| line.coords().iter().map(|at| [at.x, at.y]).collect();
    let polygon =
        |polygon: &Polygon<f64>| Geometry::Polygon(polygon.rings().iter().map(line).collect());
    match shape {
        Wkt::Point(own) => found.extend(point(own)),
        Wkt::LineString(own) => found.push(Geometry::Line(line(own))),
        Wkt::Polygon(own) => found.push(polygon(own)),
        Wkt::MultiPoint(all) => found.extend(all.points().iter().filter_map(point)),
        Wkt::MultiLineString(all) => {
            found.extend(all.line_strings().iter().map(line).map(Geometry::Line))
        }
        Wkt::MultiPolygon(all) => found.extend(all.polygons().iter().map(polygon)),
        Wkt::GeometryCollection(all) => {
            for part in all.geometries().iter() {
                add(part, found);
            }
        }
    }
}
