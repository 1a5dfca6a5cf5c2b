//! KML placemarks, and DJI's waypoints among them. Its positions are longitude, latitude and perhaps altitude.

use roxmltree::Node;

use super::dji::DjiRoute;
use crate::error::{Error, Result, quoted};
use crate::formats::read::features::{Collector, Feature, Geometry, Height};
use crate::formats::read::register_words::may_be_size;
use crate::formats::read::xml::{at, attribute, child, content, is};

/// `follow` is given the address of each linked layer, and says whether it will be read.
pub fn read(
    root: Node,
    collector: &mut Collector,
    mut follow: impl FnMut(&str) -> bool,
) -> Result<()> {
    if ["Point", "Polygon", "MultiGeometry", "LineString"].iter().any(|name| is(root, name)) {
        let mut bare = Feature::default();
        add_geometries(root.document().root(), &mut bare.geometries)?;
        return collector.add(&bare, &|| "feature 1".into());
    }
    if !["kml", "Document", "Folder", "Placemark"].iter().any(|name| is(root, name)) {
        let name = root.tag_name().name();
        let what = match name {
            "osm" => "OpenStreetMap's XML; export it as GeoJSON, or ask Overpass for JSON",
            "FeatureCollection" => "GML; export it as GeoJSON",
            "AIXMBasicMessage" | "AIXM-Snapshot" => "AIXM; export it as GeoJSON or OpenAIR",
            _ => "XML, but neither KML nor GPX",
        };
        return Err(Error::file(format_args!("this is {what}: it begins with {}", quoted(name))));
    }
    let (route, mut number) = (DjiRoute::of(root), 0);
    if let Some(sortie) = route.as_ref().and_then(|route| route.own_sortie(root))
        && collector.request.is_for_targets()
    {
        collector.take_sortie(sortie);
        return Ok(());
    }
    for node in root.descendants().filter(Node::is_element) {
        let mut feature = Feature::default();
        match node.tag_name().name().to_lowercase().as_str() {
            "placemark" => {
                let data = child(node, "ExtendedData")
                    .into_iter()
                    .flat_map(|element| element.descendants())
                    .filter_map(property);
                feature.properties = data
                    .filter_map(|(key, value)| collector.property(key, || content(value)))
                    .collect();
                let description =
                    child(node, "description").filter(|_| feature.properties.is_empty());
                for [key, value] in sizes_in(&description.map(content).unwrap_or_default()) {
                    feature.properties.extend(collector.property(&key, || value));
                }
                add_geometries(node, &mut feature.geometries)?;
                if let Some(route) = &route {
                    route.complete(node, &mut feature);
                }
            }
            "networklink"
                if node.descendants().any(|link| is(link, "href") && follow(&content(link))) =>
            {
                continue;
            }
            "networklink" => {
                feature.geometries.push(Geometry::Unreadable("links to layers outside the file"))
            }
            "groundoverlay" => {
                feature.geometries.push(Geometry::Unreadable("pictures laid over the ground"))
            }
            "screenoverlay" | "photooverlay" => {
                feature.geometries.push(Geometry::Harmless("overlays"))
            }
            _ => continue,
        }
        (feature.name, number) = (child(node, "name").map(content), number + 1);
        collector.add(&feature, &|| format!("feature {number}"))?;
    }
    Ok(())
}

/// ArcGIS writes a feature's fields as an HTML table in its description. Only sizes are taken from that.
fn sizes_in(description: &str) -> Vec<[String; 2]> {
    let mut sizes = Vec::new();
    for row in description.split("<tr").flat_map(|row| row.split("<TR")).skip(1) {
        let texts = row.split('<').filter_map(|piece| Some(piece.split_once('>')?.1.trim()));
        if let [key, value] = texts.filter(|text| !text.is_empty()).collect::<Vec<_>>()[..]
            && may_be_size(key)
            && value.starts_with(|first: char| first.is_ascii_digit())
        {
            sizes.push([key, value].map(String::from));
        }
    }
    sizes
}

/// Its key, and the element that holds its value.
fn property<'a, 'b>(node: Node<'a, 'b>) -> Option<(&'a str, Node<'a, 'b>)> {
    let value = if is(node, "Data") {
        child(node, "value")?
    } else {
        Some(node).filter(|&node| is(node, "SimpleData"))?
    };
    Some((attribute(node, "name")?, value))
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
            "linestring" => found.push(
                ring(node)
                    .map_or(Geometry::Unreadable("lines with faulty coordinates"), Geometry::Line),
            ),
            "track" | "multitrack" => found.push(Geometry::Unreadable("recorded tracks")),
            "model" => found.push(Geometry::Unreadable("models")),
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
        "relativetoground" => Height::Raised(altitude_m),
        _ => Height::Absolute,
    };
    Ok(Geometry::Point([longitude, latitude], height))
}

fn ring(node: Node) -> Result<Vec<[f64; 2]>> {
    Ok(positions(node)?.iter().map(|&[latitude, longitude, _]| [longitude, latitude]).collect())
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
