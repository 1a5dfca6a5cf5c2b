//! Tells a file's format from its content, and from its name where the content leaves doubt.

use std::path::Path;

use super::text::fields;
use crate::error::{Error, Result};

pub enum Format {
    Csv,
    Json,
    Xml,
    Waypoints,
    Yaml,
    Thesis,
    Vrplib,
    OpenAir,
    Polygon,
    Fence,
}

/// What a file is, if it is of a well-known format that is not read, and what to do.
pub fn unread_format(bytes: &[u8], path: &Path) -> Option<Error> {
    const AS_MAP: &str = "export it as GeoJSON or KML";
    const FOR_TERRAIN: &str = "an elevation file goes to --terrain";
    const UNPACK: &str = "unpack it first";
    let by_start: [(&[u8], &str, &str); 14] = [
        (
            b"\xD0\xCF\x11\xE0",
            "an old Excel or other Office file, or one with a password",
            "save it as .xlsx or CSV",
        ),
        (b"%PDF", "a PDF", "put its positions in a spreadsheet"),
        (b"AC10", "an AutoCAD drawing", AS_MAP),
        (b"fgb\x03", "a FlatGeobuf file", AS_MAP),
        (b"PAR1", "a Parquet file", AS_MAP),
        (b"LASF", "a point cloud", "make a GeoTIFF of it for --terrain"),
        (b"II*\0", "a TIFF", FOR_TERRAIN),
        (b"II+\0", "a TIFF", FOR_TERRAIN),
        (b"MM\0*", "a TIFF", FOR_TERRAIN),
        (b"\xFF\xD8\xFF", "a JPEG picture", "list the positions in a table"),
        (b"\x89PNG", "a PNG picture", "list the positions in a table"),
        (b"\x1F\x8B", "compressed with gzip", UNPACK),
        (b"7z\xBC\xAF", "a 7-Zip archive", UNPACK),
        (b"Rar!", "a RAR archive", UNPACK),
    ];
    let by_name = match extension(path).as_str() {
        "dxf" => Some(("a DXF drawing", AS_MAP)),
        "pbf" => Some(("an OpenStreetMap PBF file", AS_MAP)),
        "tab" | "mif" if !bytes.contains(&b'\t') => Some(("a MapInfo file", AS_MAP)),
        "hgt" | "asc" => Some(("a grid of heights", FOR_TERRAIN)),
        "dbf" | "shx" | "prj" => Some(("a part of a shapefile", "give its .shp file")),
        _ => None,
    };
    let is_binary = bytes.iter().take(4096).any(|&byte| byte == 0 || byte > 127);
    let known = by_start
        .iter()
        .find(|kind| bytes.starts_with(kind.0) && (is_binary || kind.0 == b"%PDF"))
        .map(|kind| (kind.1, kind.2));
    known.or(by_name).map(|(what, advice)| {
        Error::file(format_args!("this is {what}, which is not read here; {advice}"))
    })
}

fn extension(path: &Path) -> String {
    path.extension().map(|extension| extension.to_string_lossy().to_lowercase()).unwrap_or_default()
}

pub fn format(text: &str, path: &Path) -> Result<Format> {
    let head = || {
        text.lines()
            .map(str::trim)
            .filter(|line| !line.is_empty() && !line.starts_with(['#', '*']))
            .take(50)
    };
    let has_line = |start: &str| {
        head().any(|line| {
            line.get(..start.len()).is_some_and(|line| line.eq_ignore_ascii_case(start))
        })
    };
    let is_count = |line: &str| {
        fields(line).take(2).count() == 1 && fields(line).all(|field| field.parse::<u64>().is_ok())
    };
    let Some(first) = head().next() else { return Err(Error::file("the file is empty")) };
    let is_corner = |line: &str| {
        fields(line).count() == 2
            && fields(line).all(|field| field.contains('.') && field.parse::<f64>().is_ok())
    };
    Ok(match extension(path).as_str() {
        "yaml" | "yml" => Format::Yaml,
        "csv" | "tsv" => Format::Csv,
        "vrp" => Format::Vrplib,
        "json" | "geojson" | "plan" => Format::Json,
        "kml" | "kmz" | "gpx" => Format::Xml,
        "poly" => Format::Polygon,
        "fen" => Format::Fence,
        _ if first.starts_with('{') || first.starts_with("[{") || first == "[" => Format::Json,
        _ if first.starts_with('<') => Format::Xml,
        _ if has_line("QGC") => Format::Waypoints,
        "waypoints" => Format::Waypoints,
        _ if has_line("NODE_COORD_SECTION") => Format::Vrplib,
        _ if has_line("targets:") || has_line("format_version:") => Format::Yaml,
        _ if head().take(5).filter(|line| is_count(line)).count() > 1 => Format::Thesis,
        _ if has_line("AC ") && has_line("AN ") => Format::OpenAir,
        _ if head().all(is_corner) => Format::Polygon,
        _ => Format::Csv,
    })
}
