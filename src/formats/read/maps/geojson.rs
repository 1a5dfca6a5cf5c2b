//! GeoJSON (RFC 7946), with what ED-318 and DJI's flight areas add to it.

use serde_json::Value;

use crate::error::{Error, Result, quoted};
use crate::formats::read::airspace::volume::{is_free, limits_of};
use crate::formats::read::crs::Crs;
use crate::formats::read::features::{Axes, Collector, Feature, Geometry, Height, Marking};
use crate::formats::read::json::{list, list_at, member, number, pair, required, text, words};

pub fn is_geojson(root: &Value) -> bool {
    kind(root).is_ok()
        && ["features", "geometry", "coordinates", "geometries"]
            .iter()
            .any(|key| member(root, key).is_some())
}

pub fn read(root: &Value, collector: &mut Collector) -> Result<()> {
    require_whole(root).and(require_whole(&root["properties"]))?;
    let entries = if kind(root)? == "featurecollection" {
        list_at(root, "features")?
    } else {
        std::slice::from_ref(root)
    };
    let named = member(root, "crs").map(|crs| {
        let about = member(crs, "properties").unwrap_or(crs);
        Crs::from_name(&text(member(about, "name").or(member(about, "code")).unwrap_or(about)))
    });
    let asked = collector.request.crs.clone().filter(|_| !is_in_degrees(entries));
    if let Some(crs) = named.transpose()?.or(asked) {
        collector.use_axes(Axes::Of(crs.into()))?;
    }
    for (entry, number) in entries.iter().zip(1..) {
        let place = || format!("feature {number}");
        let geometry = if kind(entry).map_err(|error| error.at(place()))? == "feature" {
            member(entry, "geometry")
        } else {
            Some(entry)
        };
        let mut feature = feature(entry, collector);
        let about = &entry["properties"];
        let is_dji_area = about["geofence_type"].is_string() || entry["geofence_type"].is_string();
        if is_free(&about["type"]) || (is_dji_area && about["enable"] == false) {
            collector.ignore("zones that restrict nothing or are switched off");
        } else {
            add_parts(geometry, &mut feature, collector, &place)?;
        }
    }
    Ok(())
}

/// ArcGIS servers mark an answer that they have cut short.
pub fn require_whole(answer: &Value) -> Result<()> {
    if answer["exceededTransferLimit"] == true {
        return Err(Error::file(
            "the server cut this answer short (exceededTransferLimit), so features are missing",
        ));
    }
    Ok(())
}

/// By the first position.
fn is_in_degrees(entries: &[Value]) -> bool {
    let first = entries
        .first()
        .map_or(&Value::Null, |entry| &member(entry, "geometry").unwrap_or(entry)["coordinates"]);
    let innermost =
        std::iter::successors(Some(first), |list| list.get(0).filter(|inner| inner.is_array()))
            .last();
    innermost
        .and_then(|position| pair(position).ok())
        .is_none_or(|[x, y]| x.abs() <= 360.0 && y.abs() <= 90.0)
}

fn kind(object: &Value) -> Result<String> {
    Ok(text(required(object, "type")?).trim().to_lowercase())
}

fn feature(entry: &Value, collector: &mut Collector) -> Feature {
    let properties = member(entry, "properties").and_then(Value::as_object).into_iter().flatten();
    let known = properties
        .filter(|(_, value)| !value.is_null())
        .filter_map(|(key, value)| collector.property(key, || words(value)));
    Feature {
        name: member(entry, "id").or(member(&entry["properties"], "identifier")).map(text),
        properties: known.collect(),
        marking: match entry["geofence_type"].as_str() {
            Some("dfence") => Some(Marking::Fence),
            Some("nfz") => Some(Marking::NoFly),
            // Only ED-318's zones have a layer.
            _ => member(&entry["geometry"], "layer").map(|_| Marking::NoFly),
        },
        ..Feature::default()
    }
}

/// Each part with heights of its own is a zone of its own.
fn add_parts(
    geometry: Option<&Value>,
    feature: &mut Feature,
    collector: &mut Collector,
    place: &dyn Fn() -> String,
) -> Result<()> {
    let parts = geometry
        .and_then(|geometry| geometry["geometries"].as_array())
        .filter(|parts| parts.iter().any(|part| member(part, "layer").is_some()));
    if let Some(parts) = parts {
        feature.marking = Some(Marking::NoFly);
        return parts.iter().try_for_each(|part| add_parts(Some(part), feature, collector, place));
    }
    feature.geometries.clear();
    let mut fill = |geometry: &Value| {
        let keys = ["lower", "lowerReference", "upper", "upperReference", "uom"];
        [feature.floor, feature.ceiling] = limits_of(&geometry["layer"], keys)?;
        add_geometries(geometry, &mut feature.geometries)
    };
    geometry.map(&mut fill).transpose().map_err(|error| error.at(place()))?;
    collector.add(feature, place)
}

pub fn add_geometries(geometry: &Value, found: &mut Vec<Geometry>) -> Result<()> {
    let coordinates = || required(geometry, "coordinates");
    let each = |make: fn(&Value) -> Result<Geometry>| {
        list(coordinates()?)?.iter().map(make).collect::<Result<Vec<_>>>()
    };
    let radius = member(geometry, "radius").or(member(&geometry["extent"], "radius"));
    match (kind(geometry)?.as_str(), radius) {
        ("point" | "circle", Some(radius)) => found.push(Geometry::Circle(
            pair(member(geometry, "center").map_or_else(coordinates, Ok)?)?,
            number(radius)?,
        )),
        ("point" | "circle", None) => found.push(point(coordinates()?)?),
        ("linestring", _) => found.push(Geometry::Line(positions(coordinates()?)?)),
        ("polygon", _) => found.push(polygon(coordinates()?)?),
        ("multipoint", _) => found.extend(each(point)?),
        ("multilinestring", _) => found.extend(each(|line| positions(line).map(Geometry::Line))?),
        ("multipolygon", _) => found.extend(each(polygon)?),
        ("geometrycollection", _) => list_at(geometry, "geometries")?
            .iter()
            .try_for_each(|part| add_geometries(part, found))?,
        (other, _) => {
            return Err(Error::file(format_args!("{} is not a kind of geometry", quoted(other))));
        }
    }
    Ok(())
}

pub fn positions(value: &Value) -> Result<Vec<[f64; 2]>> {
    list(value)?.iter().map(pair).collect()
}

fn point(value: &Value) -> Result<Geometry> {
    let is_raised = value[2].as_f64().is_some_and(|elevation_m| elevation_m != 0.0);
    Ok(Geometry::Point(pair(value)?, if is_raised { Height::Absolute } else { Height::None }))
}

fn polygon(value: &Value) -> Result<Geometry> {
    list(value)?.iter().map(positions).collect::<Result<_>>().map(Geometry::Polygon)
}
