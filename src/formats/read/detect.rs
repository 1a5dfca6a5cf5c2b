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
}

pub fn format(text: &str, path: &Path) -> Result<Format> {
    let extension = path
        .extension()
        .map(|extension| extension.to_string_lossy().to_lowercase())
        .unwrap_or_default();
    let head = || {
        text.lines()
            .map(str::trim)
            .filter(|line| !line.is_empty() && !line.starts_with('#'))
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
    Ok(match extension.as_str() {
        "yaml" | "yml" => Format::Yaml,
        "csv" | "tsv" => Format::Csv,
        "vrp" => Format::Vrplib,
        "json" | "geojson" | "plan" => Format::Json,
        "kml" | "kmz" | "gpx" => Format::Xml,
        _ if first.starts_with('{') => Format::Json,
        _ if first.starts_with('<') => Format::Xml,
        _ if has_line("QGC") => Format::Waypoints,
        "waypoints" => Format::Waypoints,
        _ if has_line("NODE_COORD_SECTION") => Format::Vrplib,
        _ if has_line("targets:") || has_line("format_version:") => Format::Yaml,
        _ if head().take(5).filter(|line| is_count(line)).count() > 1 => Format::Thesis,
        _ => Format::Csv,
    })
}
