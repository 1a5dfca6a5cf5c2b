//! GPX: its waypoints, or else the points of its routes. A track is a log, not a list of places.

use roxmltree::Node;

use super::xml::{at, attribute, child, content, is};
use super::{Feature, Geometry, Height};
use crate::error::{Error, Result};
use crate::formats::read::vocabulary::parse_degrees;

pub fn features(root: Node) -> Result<Vec<Feature>> {
    let has_waypoints = child(root, "wpt").is_some();
    let feature = |(node, number): (Node, usize)| {
        let geometry = match node {
            _ if is(node, "trkpt") => {
                Geometry::Other("track points (only waypoints and routes give targets)")
            }
            _ if is(node, "rtept") && has_waypoints => {
                Geometry::Other("route points, since there are waypoints")
            }
            _ => point(node).map_err(|error| at(node, error))?,
        };
        let extensions = child(node, "extensions")
            .into_iter()
            .flat_map(|extensions| extensions.children())
            .filter(Node::is_element);
        let properties = extensions
            .map(|extension| (extension.tag_name().name().into(), content(extension)))
            .collect();
        Ok(Feature {
            number,
            name: child(node, "name").map(content),
            properties,
            geometries: vec![geometry],
        })
    };
    root.descendants()
        .filter(|&node| ["wpt", "rtept", "trkpt"].iter().any(|name| is(node, name)))
        .zip(1..)
        .map(feature)
        .collect()
}

fn point(node: Node) -> Result<Geometry> {
    let degrees = |name| {
        parse_degrees(
            attribute(node, name).ok_or_else(|| Error::file(format_args!("{name} is missing")))?,
            name == "lat",
        )
    };
    Ok(Geometry::Point {
        position: [degrees("lat")?, degrees("lon")?],
        height: child(node, "ele").map_or(Height::None, |_| Height::Absolute),
    })
}
