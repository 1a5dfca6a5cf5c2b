//! Map files. Each reader gives its features to a collector.

pub mod dji;
pub mod esri_json;
pub mod geojson;
pub mod geopackage;
pub mod gpx;
pub mod kml;
pub mod kmz;
pub mod overpass;
mod rings;
pub mod shapefile;
mod wkb;
