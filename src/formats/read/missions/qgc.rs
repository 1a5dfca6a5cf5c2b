//! QGroundControl `.plan`: waypoints, home and geofence. Its positions are latitude, then longitude.

use serde_json::Value;

use crate::error::{Error, Result, quoted};
use crate::formats::read::Input;
use crate::formats::read::json::{list, list_at, member, number, pair, required, text};
use crate::model::mavlink::Item;
use crate::model::{Shape, Zone};

pub fn is_plan(root: &Value) -> bool {
    ["fileType", "mission", "geoFence"].iter().any(|key| member(root, key).is_some())
}

pub fn parse(root: &Value) -> Result<Input> {
    let mission = member(root, "mission").unwrap_or(&Value::Null);
    let (mut items, mut notes) = (Vec::new(), Vec::new());
    for (index, entry) in list_at(mission, "items")?.iter().enumerate() {
        let pattern = member(entry, "complexItemType").map(|kind| quoted(&text(kind)));
        let parts = match &pattern {
            Some(_) => {
                list_at(member(entry, "TransectStyleComplexItem").unwrap_or(&Value::Null), "Items")?
            }
            None => std::slice::from_ref(entry),
        };
        notes.extend(pattern.map(|kind| match parts {
            [] => format!("ignored a {kind} pattern, whose waypoints the file does not list"),
            _ => format!("took the waypoints of a {kind} pattern as targets"),
        }));
        for part in parts {
            items.push((
                items.len() + 1,
                item(part).map_err(|error| error.at(format_args!("mission item {}", index + 1)))?,
            ));
        }
    }
    let home = member(mission, "plannedHomePosition").map(|home| {
        pair(home)
            .map(|[latitude, longitude]| [latitude, longitude, home[2].as_f64().unwrap_or(0.0)])
    });
    let mut input = super::targets::collect(
        &items,
        home.transpose().map_err(|error| error.at("plannedHomePosition"))?,
    )?;
    let fence = member(root, "geoFence").map_or(Ok(Vec::new()), zones);
    input.site.zones.extend(fence.map_err(|error| error.at("geoFence"))?);
    notes.dedup();
    notes.truncate(50);
    notes.extend(mission.is_null().then(|| "it has no mission".into()));
    let rally_points = member(root, "rallyPoints")
        .map_or(Ok(0), |rally| list_at(rally, "points").map(<[_]>::len))?;
    notes.extend((rally_points > 0).then(|| format!("ignored rally points: {rally_points}")));
    input.notes.append(&mut notes);
    Ok(input)
}

/// Older files keep the position, or each parameter, under keys of their own.
fn item(entry: &Value) -> Result<Item> {
    let mut values: Vec<&Value> = list_at(entry, "params")?.iter().collect();
    if values.is_empty() {
        values.extend(
            ["param1", "param2", "param3", "param4"]
                .map(|key| member(entry, key).unwrap_or(&Value::Null)),
        );
    }
    values.extend(list_at(entry, "coordinate")?);
    let values = values
        .iter()
        .take(8)
        .map(|value| if value.is_null() { Ok(f64::NAN) } else { number(value) })
        .collect::<Result<Vec<f64>>>()?;
    let [a, b, c, d, latitude, longitude, altitude_m] = values[..] else {
        return Err(Error::file("it needs 7 params"));
    };
    let (frame, command) =
        (number(required(entry, "frame")?)? as u8, number(required(entry, "command")?)? as u16);
    let place =
        [latitude, longitude, altitude_m].map(|value| if value.is_nan() { 0.0 } else { value });
    Ok(Item { frame, command, params: [a, b, c, d], place })
}

fn zones(fence: &Value) -> Result<Vec<Zone>> {
    let polygon = |corners: &Value| {
        Ok::<_, Error>(Shape::Polygon(vec![
            list(corners)?.iter().map(pair).collect::<Result<_>>()?,
        ]))
    };
    let zone = |entry: &Value, name: String, shape| match text(required(entry, "inclusion")?)
        .to_lowercase()
        .as_str()
    {
        "true" => Ok(Zone::fence(name, shape)),
        "false" => Ok(Zone::no_fly(name, shape)),
        other => {
            Err(Error::file(format_args!("inclusion is {}, not true or false", quoted(other))))
        }
    };
    let mut zones = Vec::new();
    // Version 1 has one polygon, to stay inside.
    if !list_at(fence, "polygon")?.is_empty() {
        zones.push(Zone::fence("polygon", polygon(required(fence, "polygon")?)?));
    }
    for (entry, count) in list_at(fence, "polygons")?.iter().zip(1..) {
        zones.push(zone(entry, format!("polygon {count}"), polygon(required(entry, "polygon")?)?)?);
    }
    for (entry, count) in list_at(fence, "circles")?.iter().zip(1..) {
        let circle = required(entry, "circle")?;
        zones.push(zone(
            entry,
            format!("circle {count}"),
            Shape::Circle(pair(required(circle, "center")?)?, number(required(circle, "radius")?)?),
        )?);
    }
    Ok(zones)
}
