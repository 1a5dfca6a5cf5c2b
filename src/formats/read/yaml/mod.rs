//! YAML scenarios.

mod aircraft;
mod schema;

use serde::Deserialize;

use super::{Input, Purpose};
use crate::error::{Error, Result};
use crate::model::{Coordinates, Shape, Site, Target, Uav, Zone};
use aircraft::{UAV, UavEntry, autopilot, check_version};
pub use aircraft::{parse_uav, preset};
use schema::Schema::{self, Count, Degrees, Flag, List, Map, Number, Text};

const PLACE: Schema = Map(&[("lat", Degrees), ("lon", Degrees), ("x", Number), ("y", Number)]);
const TARGET: Schema = Map(&[
    ("id", Text),
    ("lat", Degrees),
    ("lon", Degrees),
    ("x", Number),
    ("y", Number),
    ("altitude_m", Number),
    ("record_s", Number),
]);
const ZONE: Schema = Map(&[
    ("name", Text),
    ("stay_inside", Flag),
    ("polygon", List(&PLACE)),
    ("holes", List(&List(&PLACE))),
    ("center", PLACE),
    ("radius_m", Number),
]);
const SCENARIO: Schema = Map(&[
    ("targets", List(&TARGET)),
    ("format_version", Count),
    ("depot", PLACE),
    ("origin", PLACE),
    ("altitude_m", Number),
    ("record_s", Number),
    ("zones", List(&ZONE)),
    ("margin_m", Number),
    ("wind", Map(&[("speed_mps", Number), ("from_deg", Number)])),
    ("round_legs", Flag),
    ("uav", UAV),
    ("autopilot", Text),
]);

#[derive(Default, Deserialize)]
#[serde(default)]
struct ScenarioFile {
    format_version: Option<u32>,
    depot: Option<Place>,
    origin: Option<Place>,
    altitude_m: Option<f64>,
    record_s: Option<f64>,
    targets: Vec<TargetEntry>,
    zones: Vec<ZoneEntry>,
    margin_m: Option<f64>,
    wind: Option<Wind>,
    round_legs: bool,
    uav: Option<UavEntry>,
    autopilot: Option<String>,
}

#[derive(Deserialize)]
struct Wind {
    speed_mps: f64,
    from_deg: f64,
}

#[derive(Deserialize)]
struct Place {
    lat: Option<f64>,
    lon: Option<f64>,
    x: Option<f64>,
    y: Option<f64>,
}

#[derive(Deserialize)]
struct TargetEntry {
    id: Option<String>,
    #[serde(flatten)]
    place: Place,
    altitude_m: Option<f64>,
    record_s: Option<f64>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct ZoneEntry {
    name: String,
    stay_inside: Option<bool>,
    polygon: Option<Vec<Place>>,
    holes: Vec<Vec<Place>>,
    center: Option<Place>,
    radius_m: Option<f64>,
}

/// Reads places, and holds them all to the coordinates of the first.
#[derive(Default)]
struct Places(Option<Coordinates>);

impl Places {
    fn position(&mut self, place: &Place) -> Result<[f64; 2]> {
        let (coordinates, position) = match *place {
            Place { lat: Some(lat), lon: Some(lon), x: None, y: None } => {
                (Coordinates::Wgs84, [lat, lon])
            }
            Place { lat: None, lon: None, x: Some(x), y: Some(y) } => (Coordinates::Local, [x, y]),
            _ => return Err(Error::file("it needs either lat and lon, or x and y")),
        };
        if *self.0.get_or_insert(coordinates) == coordinates {
            Ok(position)
        } else {
            Err(Error::file("a file cannot mix lat and lon with x and y"))
        }
    }

    fn zone(&mut self, entry: ZoneEntry, purpose: Purpose) -> Result<Zone> {
        let shape = match (&entry.polygon, &entry.center, entry.radius_m) {
            (Some(outside), None, None) => {
                let rings = [outside]
                    .into_iter()
                    .chain(&entry.holes)
                    .map(|ring| ring.iter().map(|place| self.position(place)).collect());
                Shape::Polygon(rings.collect::<Result<_>>()?)
            }
            (None, Some(centre), Some(radius_m)) if entry.holes.is_empty() => {
                Shape::Circle(self.position(centre)?, radius_m)
            }
            _ => {
                return Err(Error::file(
                    "it needs either a polygon, perhaps with holes, or a center and a radius_m",
                ));
            }
        };
        Ok(Zone {
            name: entry.name,
            stay_inside: entry.stay_inside.unwrap_or(purpose == Purpose::Fence),
            shape,
        })
    }
}

pub fn parse_scenario(text: &str, purpose: Purpose) -> Result<Input> {
    let file: ScenarioFile = schema::read(text, &SCENARIO)?;
    check_version(file.format_version)?;
    let mut places = Places::default();
    let mut site = Site {
        altitude_m: file.altitude_m,
        margin_m: file.margin_m,
        round_legs: file.round_legs,
        ..Site::default()
    };
    site.depot = file
        .depot
        .map(|depot| places.position(&depot).map_err(|error| error.at("depot")))
        .transpose()?;
    let origin = |origin| {
        Places(Some(Coordinates::Wgs84))
            .position(&origin)
            .map_err(|_| Error::file("origin needs lat and lon"))
    };
    site.origin = file.origin.map(origin).transpose()?;
    for (entry, number) in file.targets.into_iter().zip(1..) {
        let position = places
            .position(&entry.place)
            .map_err(|error| error.at(format_args!("target number {number}")))?;
        let id = entry.id.unwrap_or_else(|| format!("{number}"));
        site.targets.push(Target {
            id,
            position,
            altitude_m: entry.altitude_m,
            record_s: entry.record_s.or(file.record_s),
            service_m: None,
        });
    }
    for (entry, number) in file.zones.into_iter().zip(1..) {
        site.zones.push(
            places
                .zone(entry, purpose)
                .map_err(|error| error.at(format_args!("zone number {number}")))?,
        );
    }
    site.coordinates = places.0.unwrap_or_default();
    (site.wind_mps, site.wind_from_deg) =
        file.wind.map_or((0.0, 0.0), |wind| (wind.speed_mps, wind.from_deg));
    let uav = file.uav.map(UavEntry::resolved).transpose()?.unwrap_or_default();
    let uav = Uav { autopilot: autopilot(file.autopilot)?.or(uav.autopilot), ..uav };
    Ok(Input { site, uav, notes: Vec::new() })
}
