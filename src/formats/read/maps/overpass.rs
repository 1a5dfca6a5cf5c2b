//! OpenStreetMap data as the Overpass API gives it in JSON.

use std::collections::{HashMap, HashSet};

use serde_json::Value;

use crate::error::{Error, Result, quoted};
use crate::formats::read::features::{Collector, Feature, Geometry, Height};
use crate::formats::read::json::{list_at, text};

type Line = Vec<[f64; 2]>;

fn position(node: &Value) -> Option<[f64; 2]> {
    Some([node["lon"].as_f64()?, node["lat"].as_f64()?])
}

pub fn read(root: &Value, collector: &mut Collector) -> Result<()> {
    if let Some(remark) = root["remark"].as_str().filter(|remark| remark.contains("error")) {
        return Err(Error::file(format_args!(
            "the server cut this answer short: {}",
            quoted(remark)
        )));
    }
    let elements = list_at(root, "elements")?;
    let of_type = |wanted: &str| -> HashMap<u64, &Value> {
        elements
            .iter()
            .filter(|element| element["type"] == wanted)
            .filter_map(|element| Some((element["id"].as_u64()?, element)))
            .collect()
    };
    let (nodes, ways) = (of_type("node"), of_type("way"));
    let corners: HashSet<u64> = ways
        .values()
        .flat_map(|way| way["nodes"].as_array())
        .flatten()
        .filter_map(Value::as_u64)
        .collect();
    let line = |way: &Value| -> Option<Line> {
        match way["geometry"].as_array() {
            Some(points) => points.iter().map(position).collect(),
            None => way["nodes"]
                .as_array()?
                .iter()
                .map(|id| position(nodes.get(&id.as_u64()?)?))
                .collect(),
        }
    };
    for element in elements {
        let tags = element["tags"].as_object().into_iter().flatten();
        let is_corner = element["type"] == "node"
            && element["id"].as_u64().is_some_and(|id| corners.contains(&id));
        if is_corner && tags.clone().next().is_none() {
            continue;
        }
        let lines = match element["members"].as_array() {
            Some(members) => {
                let outer =
                    members.iter().filter(|part| part["type"] == "way" && part["role"] != "inner");
                outer.map(line).collect::<Option<Vec<Line>>>().map(joined)
            }
            None => line(element).map(|line| vec![line]),
        };
        let centre = position(&element["center"]).filter(|_| collector.request.is_for_targets());
        let geometries = match (position(element).or(centre), lines) {
            (Some(position), _) => vec![Geometry::Point(position, Height::None)],
            (None, Some(lines)) => lines.into_iter().map(Geometry::Line).collect(),
            (None, None) => vec![Geometry::Unreadable(
                "ways and relations without positions (ask Overpass for \"out geom\")",
            )],
        };
        let name = element["tags"].get("ref").or(element.get("id")).map(text);
        // In OpenStreetMap these tags are not about filming or flying.
        let wanted = tags
            .filter(|(key, _)| !["type", "location", "role", "duration"].contains(&key.as_str()));
        let properties =
            wanted.filter_map(|(key, value)| collector.property(key, || text(value))).collect();
        let place = || format!("{} {}", text(&element["type"]).escape_debug(), element["id"]);
        collector.add(&Feature { name, properties, geometries, ..Feature::default() }, &place)?;
    }
    Ok(())
}

/// A relation's outline comes in pieces, in any order and direction.
fn joined(mut pieces: Vec<Line>) -> Vec<Line> {
    let key = |at: &[f64; 2]| at.map(f64::to_bits);
    let mut by_end: HashMap<[u64; 2], Vec<usize>> = HashMap::new();
    for (index, piece) in pieces.iter().enumerate() {
        for end in piece.first().into_iter().chain(piece.last()) {
            by_end.entry(key(end)).or_default().push(index);
        }
    }
    let mut lines = Vec::new();
    for first in 0..pieces.len() {
        let mut line = std::mem::take(&mut pieces[first]);
        while let Some(&end) = line.last().filter(|&end| Some(end) != line.first())
            && let Some(next) = by_end.get_mut(&key(&end)).and_then(Vec::pop)
        {
            let mut piece = std::mem::take(&mut pieces[next]);
            if piece.first() != Some(&end) {
                piece.reverse();
            }
            line.extend(piece.into_iter().skip(1));
        }
        lines.extend((!line.is_empty()).then_some(line));
    }
    lines
}
