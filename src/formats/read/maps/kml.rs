//! KML placemarks. Its positions are longitude, latitude and perhaps altitude.

use roxmltree::Node;

use super::xml::{at, attribute, child, content, is};
use super::{Feature, Geometry, Height};
use crate::error::{Error, Result, quoted};

pub fn features(root: Node) -> Result<Vec<Feature>> {
    if ["Point", "Polygon", "MultiGeometry"].iter().any(|name| is(root, name)) {
        let mut bare = Feature { number: 1, ..Feature::default() };
        return add_geometries(root.document().root(), &mut bare.geometries).map(|()| vec![bare]);
    }
    if !["kml", "Document", "Folder", "Placemark"].iter().any(|name| is(root, name)) {
        return Err(Error::file(format_args!(
            "this XML is neither KML nor GPX: it begins with {}",
            quoted(root.tag_name().name())
        )));
    }
    let mut features = Vec::new();
    for node in root.descendants() {
        let mut feature = Feature { number: features.len() + 1, ..Feature::default() };
        if is(node, "Placemark") {
            feature.name = child(node, "name").map(content);
            feature.properties = child(node, "ExtendedData")
                .iter()
                .flat_map(Node::descendants)
                .filter_map(property)
                .collect();
            add_geometries(node, &mut feature.geometries)?;
        } else if is(node, "NetworkLink") {
            feature.geometries.push(Geometry::Other("network links"));
        } else if ["GroundOverlay", "ScreenOverlay", "PhotoOverlay"]
            .iter()
            .any(|name| is(node, name))
        {
            feature.geometries.push(Geometry::Other("overlays"));
        } else {
            continue;
        }
        features.push(feature);
    }
    Ok(features)
}

fn property(node: Node) -> Option<(String, String)> {
    let value = if is(node, "Data") {
        child(node, "value")?
    } else {
        Some(node).filter(|&node| is(node, "SimpleData"))?
    };
    Some((attribute(node, "name")?.into(), content(value)))
}

fn add_geometries(parent: Node, found: &mut Vec<Geometry>) -> Result<()> {
    for node in parent.children().filter(Node::is_element) {
        match node.tag_name().name().to_lowercase().as_str() {
            "point" => found.push(point(node)?),
            "linearring" => found.push(Geometry::Polygon(vec![ring(node)?])),
            "polygon" => {
                let rings = |name| {
                    node.children()
                        .filter(move |&side| is(side, name))
                        .flat_map(|side| side.children())
                        .filter(|&ring| is(ring, "LinearRing"))
                };
                if rings("outerBoundaryIs").count() != 1 {
                    return Err(at(
                        node,
                        Error::file("a Polygon needs one outerBoundaryIs with a LinearRing"),
                    ));
                }
                found.push(Geometry::Polygon(
                    rings("outerBoundaryIs")
                        .chain(rings("innerBoundaryIs"))
                        .map(ring)
                        .collect::<Result<_>>()?,
                ));
            }
            "multigeometry" => add_geometries(node, found)?,
            "linestring" | "track" | "multitrack" => found.push(Geometry::Other("lines")),
            "model" => found.push(Geometry::Other("models")),
            _ => {}
        }
    }
    Ok(())
}

fn point(node: Node) -> Result<Geometry> {
    let [[latitude, longitude, altitude_m]] = positions(node)?[..] else {
        return Err(at(node, Error::file("a Point needs exactly one position")));
    };
    let height = match child(node, "altitudeMode")
        .map(content)
        .unwrap_or_default()
        .to_lowercase()
        .as_str()
    {
        _ if altitude_m == 0.0 => Height::None,
        "relativetoground" => Height::AboveGround(altitude_m),
        _ => Height::Absolute,
    };
    Ok(Geometry::Point { position: [latitude, longitude], height })
}

fn ring(node: Node) -> Result<Vec<[f64; 2]>> {
    Ok(positions(node)?.iter().map(|&[latitude, longitude, _]| [latitude, longitude]).collect())
}

/// Latitude, longitude, altitude.
fn positions(node: Node) -> Result<Vec<[f64; 3]>> {
    let element = child(node, "coordinates")
        .ok_or_else(|| at(node, Error::file("coordinates are missing")))?;
    // Spaces around commas are forbidden, but common.
    let text = content(element)
        .split(',')
        .map(str::trim)
        .fold(String::new(), |text, part| text + part + ",");
    let position = |tuple: &str| {
        let numbers: Option<Vec<f64>> = tuple
            .trim_end_matches(',')
            .split(',')
            .take(4)
            .map(|number| number.parse().ok())
            .collect();
        let has_decimal_commas =
            |longitude: f64, latitude: f64| longitude.fract() == 0.0 && latitude > 90.0;
        match numbers.as_deref() {
            Some(&[longitude, latitude]) => Ok([latitude, longitude, 0.0]),
            Some(&[longitude, latitude, altitude_m])
                if !has_decimal_commas(longitude, latitude) =>
            {
                Ok([latitude, longitude, altitude_m])
            }
            _ => Err(at(
                element,
                Error::file(format_args!(
                    "{} is not longitude,latitude[,altitude] with decimal points",
                    quoted(tuple.trim_end_matches(','))
                )),
            )),
        }
    };
    text.split_whitespace().map(position).collect()
}
