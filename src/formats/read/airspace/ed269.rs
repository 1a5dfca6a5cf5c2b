//! EUROCAE's ED-269, in which European states publish their UAS geographical zones.

use serde_json::Value;

use super::volume::{is_free, limits_of, unit_m};
use crate::error::Result;
use crate::formats::read::features::{Collector, Feature, Geometry, Marking};
use crate::formats::read::json::{list_at, member, required, words};
use crate::formats::read::maps::geojson::add_geometries;

/// The list of zones, under whichever name it has. `None` if this is another format.
pub fn zones(root: &Value) -> Option<&[Value]> {
    let is_zone = |value: &Value| member(&value["geometry"][0], "horizontalProjection").is_some();
    let lists = root.as_object().into_iter().flat_map(|members| members.values()).chain([root]);
    let list = lists.filter_map(Value::as_array).find(|list| list.iter().any(is_zone));
    list.map(Vec::as_slice).or(is_zone(root).then(|| std::slice::from_ref(root)))
}

pub fn read(zones: &[Value], collector: &mut Collector) -> Result<()> {
    for (zone, number) in zones.iter().zip(1..) {
        let place = || format!("zone {number}");
        if is_free(&zone["restriction"]) {
            collector.ignore("zones that restrict nothing");
            continue;
        }
        let name = member(zone, "name").or(member(zone, "identifier")).map(words);
        let bare =
            || Feature { name: name.clone(), marking: Some(Marking::NoFly), ..Feature::default() };
        let feature = |volume: &Value| {
            let keys = [
                "lowerLimit",
                "lowerVerticalReference",
                "upperLimit",
                "upperVerticalReference",
                "uomDimensions",
            ];
            let ([floor, ceiling], mut geometries) = (limits_of(volume, keys)?, Vec::new());
            add_geometries(required(volume, "horizontalProjection")?, &mut geometries)?;
            for geometry in &mut geometries {
                if let Geometry::Circle(_, radius) = geometry {
                    *radius *= unit_m(volume, "uomDimensions")?;
                }
            }
            Ok(Feature { floor, ceiling, geometries, ..bare() })
        };
        let features = list_at(zone, "geometry")
            .and_then(|volumes| volumes.iter().map(feature).collect::<Result<Vec<_>>>());
        let mut features = features.map_err(|error| error.at(bare().label(&place)))?;
        features.extend(features.is_empty().then(bare));
        features.iter().try_for_each(|feature| collector.add(feature, &place))?;
    }
    Ok(())
}
