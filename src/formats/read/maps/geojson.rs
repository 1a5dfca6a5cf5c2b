//! GeoJSON (RFC 7946). Its positions are longitude, then latitude.

use serde_json::Value;

use super::{Feature, Geometry, Height};
use crate::error::{Error, Result, quoted};
use crate::formats::read::json::{list, list_at, member, pair, required, text};

pub fn features(root: &Value) -> Result<Vec<Feature>> {
    if let Some(name) = member(root, "crs")
        .map(Value::to_string)
        .filter(|crs| !crs.contains("CRS84") && !crs.contains("4326"))
    {
        return Err(Error::file(format_args!(
            "its crs is {}; export it in WGS 84 (EPSG:4326)",
            quoted(&name)
        )));
    }
    let kind = kind(root).map_err(|_| {
        Error::file("this JSON is neither GeoJSON, a QGroundControl plan nor a scenario")
    })?;
    let entries = if kind == "featurecollection" {
        list_at(root, "features")?
    } else {
        std::slice::from_ref(root)
    };
    let read = |(entry, number)| {
        feature(entry, number).map_err(|error| error.at(format_args!("feature {number}")))
    };
    entries.iter().zip(1..).map(read).collect()
}

fn kind(object: &Value) -> Result<String> {
    Ok(text(required(object, "type")?).trim().to_lowercase())
}

fn feature(entry: &Value, number: usize) -> Result<Feature> {
    let mut feature = Feature { number, name: member(entry, "id").map(text), ..Feature::default() };
    let properties = member(entry, "properties").and_then(Value::as_object).into_iter().flatten();
    feature.properties = properties
        .filter(|(_, value)| !value.is_null())
        .map(|(key, value)| (key.clone(), text(value)))
        .collect();
    if let Some(geometry) =
        if kind(entry)? == "feature" { member(entry, "geometry") } else { Some(entry) }
    {
        add_geometries(geometry, &mut feature.geometries)?;
    }
    Ok(feature)
}

fn add_geometries(geometry: &Value, found: &mut Vec<Geometry>) -> Result<()> {
    let coordinates = || required(geometry, "coordinates");
    match kind(geometry)?.as_str() {
        "point" => found.push(point(coordinates()?)?),
        "polygon" => found.push(polygon(coordinates()?)?),
        "multipoint" => {
            found.extend(list(coordinates()?)?.iter().map(point).collect::<Result<Vec<_>>>()?)
        }
        "multipolygon" => {
            found.extend(list(coordinates()?)?.iter().map(polygon).collect::<Result<Vec<_>>>()?)
        }
        "linestring" | "multilinestring" => found.push(Geometry::Other("lines")),
        "geometrycollection" => list_at(geometry, "geometries")?
            .iter()
            .try_for_each(|part| add_geometries(part, found))?,
        other => {
            return Err(Error::file(format_args!("{} is not a kind of geometry", quoted(other))));
        }
    }
    Ok(())
}

fn position(value: &Value) -> Result<[f64; 2]> {
    pair(value).map(|[longitude, latitude]| [latitude, longitude])
}

fn point(value: &Value) -> Result<Geometry> {
    let height = if value[2].as_f64().is_some_and(|elevation_m| elevation_m != 0.0) {
        Height::Absolute
    } else {
        Height::None
    };
    Ok(Geometry::Point { position: position(value)?, height })
}

fn polygon(value: &Value) -> Result<Geometry> {
    list(value)?
        .iter()
        .map(|ring| list(ring)?.iter().map(position).collect())
        .collect::<Result<_>>()
        .map(Geometry::Polygon)
}
