//! The JSON that ArcGIS servers answer with.

use serde_json::Value;

use super::geojson::{positions, require_whole};
use super::rings::polygons;
use crate::error::Result;
use crate::formats::read::crs::Crs;
use crate::formats::read::features::{Axes, Collector, Feature, Geometry, Height};
use crate::formats::read::json::{list_at, member, text};

pub fn read(root: &Value, collector: &mut Collector) -> Result<()> {
    let reference = &root["spatialReference"];
    let code = member(reference, "latestWkid").or(member(reference, "wkid")).map(text);
    let crs = code
        .map(|code| Crs::from_name(&code))
        .or(member(reference, "wkt").map(|wkt| Crs::from_wkt(&text(wkt))));
    if let Some(crs) = crs.transpose()?.or(collector.request.crs.clone()) {
        collector.use_axes(Axes::Of(crs.into()))?;
    }
    require_whole(root)?;
    for (entry, number) in list_at(root, "features")?.iter().zip(1..) {
        let attributes = entry["attributes"]
            .as_object()
            .into_iter()
            .flatten()
            .filter(|(_, value)| !value.is_null());
        let properties =
            attributes.filter_map(|(key, value)| collector.property(key, || text(value))).collect();
        let place = || format!("feature {number}");
        let geometries = geometries(&entry["geometry"]).map_err(|error| error.at(place()))?;
        collector.add(&Feature { properties, geometries, ..Feature::default() }, &place)?;
    }
    Ok(())
}

fn geometries(geometry: &Value) -> Result<Vec<Geometry>> {
    let lines = |key| list_at(geometry, key)?.iter().map(positions).collect::<Result<Vec<_>>>();
    let single = geometry["x"].as_f64().zip(geometry["y"].as_f64()).map(<[f64; 2]>::from);
    let points =
        member(geometry, "points").map(positions).transpose()?.into_iter().flatten().chain(single);
    let points = points.map(|position| Geometry::Point(position, Height::None));
    Ok(points
        .chain(lines("paths")?.into_iter().map(Geometry::Line))
        .chain(polygons(lines("rings")?))
        .collect())
}
