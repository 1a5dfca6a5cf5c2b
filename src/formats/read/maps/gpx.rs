//! GPX: its waypoints, or else the points of its routes. A track is a log, not a list of places.

use roxmltree::Node;

use crate::error::{Error, Result};
use crate::formats::read::degrees::parse_degrees;
use crate::formats::read::features::{Collector, Feature, Geometry, Height};
use crate::formats::read::xml::{at, attribute, child, content, is};

pub fn read(root: Node, collector: &mut Collector) -> Result<()> {
    let (has_waypoints, request) = (child(root, "wpt").is_some(), collector.request);
    // As zones or wires, routes and tracks are lines: a boundary may have been walked.
    let wants_lines = !request.is_for_targets() || request.has_targets_at_vertices;
    let kinds: &[&str] =
        if wants_lines { &["wpt", "rte", "trkseg"] } else { &["wpt", "rtept", "trkpt"] };
    for (node, number) in
        root.descendants().filter(|&node| kinds.iter().any(|name| is(node, name))).zip(1..)
    {
        let geometry = match node {
            _ if is(node, "trkpt") => {
                Geometry::Harmless("track points (only waypoints and routes give targets)")
            }
            _ if is(node, "rtept") && has_waypoints => {
                Geometry::Harmless("route points, since there are waypoints")
            }
            _ if is(node, "rte") || is(node, "trkseg") => {
                let points = node.children().filter(|&node| is(node, "rtept") || is(node, "trkpt"));
                Geometry::Line(points.map(position).collect::<Result<_>>()?)
            }
            _ => Geometry::Point(
                position(node)?,
                child(node, "ele").map_or(Height::None, |_| Height::Absolute),
            ),
        };
        let extensions = child(node, "extensions")
            .into_iter()
            .flat_map(|element| element.children())
            .filter(Node::is_element);
        let properties = extensions
            .filter_map(|field| collector.property(field.tag_name().name(), || content(field)))
            .collect();
        let named = node.parent().filter(|_| is(node, "trkseg")).unwrap_or(node);
        let name = child(named, "name").map(content);
        let feature =
            Feature { name, properties, geometries: vec![geometry], ..Feature::default() };
        collector.add(&feature, &|| format!("feature {number}"))?;
    }
    Ok(())
}

fn position(node: Node) -> Result<[f64; 2]> {
    let degrees = |name| {
        parse_degrees(
            attribute(node, name).ok_or_else(|| Error::file(format_args!("{name} is missing")))?,
            name == "lat",
        )
    };
    degrees("lat")
        .and_then(|latitude| Ok([degrees("lon")?, latitude]))
        .map_err(|error| at(node, error))
}
