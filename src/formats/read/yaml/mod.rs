//! YAML scenarios.

mod aircraft;
mod schema;

use std::str::FromStr;

use serde::Deserialize;

use super::crs::Crs;
use super::input::Input;
use super::request::{Purpose, Request};
use crate::error::{Error, Result, quoted};
use crate::model::{
    Altitude, Coordinates, Crew, LaunchPlace, LaunchSite, Redrawer, Shape, Site, Target, Terrain,
    Uav, Wire, Zone,
};
use aircraft::{UAV, UavEntry, autopilot, check_version};
pub use aircraft::{parse_uav, preset};
use schema::Schema::{self, Count, Degrees, Flag, List, ListOr, Map, Number, Text};

const PLACE: Schema = Map(&[("lat", Degrees), ("lon", Degrees), ("x", Number), ("y", Number)]);
const TARGET: Schema = Map(&[
    ("id", Text),
    ("lat", Degrees),
    ("lon", Degrees),
    ("x", Number),
    ("y", Number),
    ("altitude_m", Number),
    ("record_s", Number),
    ("shot", Text),
    ("height_m", Number),
    ("width_m", Number),
    ("standoff_m", Number),
    ("bearing_deg", Number),
    ("sides", Count),
    ("levels", Count),
    ("altitude_datum", Text),
    ("subject_altitude_m", Number),
    ("line", Text),
    ("sequence", Number),
    ("hub_height_m", Number),
    ("rotor_diameter_m", Number),
    ("priority", Number),
]);
const WIRE: Schema = Map(&[("name", Text), ("points", List(&PLACE)), ("height_m", Number)]);
const ZONE: Schema = Map(&[
    ("name", Text),
    ("stay_inside", Flag),
    ("polygon", List(&PLACE)),
    ("holes", List(&List(&PLACE))),
    ("center", PLACE),
    ("radius_m", Number),
    ("floor_m", Number),
    ("ceiling_m", Number),
    ("floor_amsl_m", Number),
    ("ceiling_amsl_m", Number),
]);
const LAUNCH_SITE: Schema = Map(&[
    ("name", Text),
    ("lat", Degrees),
    ("lon", Degrees),
    ("x", Number),
    ("y", Number),
    ("road", List(&PLACE)),
    ("area", List(&PLACE)),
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
    ("terrain", List(&Text)),
    ("clearance_m", Number),
    ("max_height_m", Number),
    ("elevation_m", Number),
    ("shot", Text),
    ("standoff_m", Number),
    ("sides", Count),
    ("levels", Count),
    ("crs", Text),
    ("structure_height_m", Number),
    ("wires", List(&WIRE)),
    ("max_distance_m", Number),
    ("launch_sites", ListOr(&LAUNCH_SITE, "auto")),
    ("avoid_sites", List(&PLACE)),
    ("pad_slope_deg", Number),
    ("setup_min", Number),
    ("swap_min", Number),
    ("drive_speed_kmh", Number),
    ("done", List(&Text)),
    ("max_sorties", Count),
    ("max_time_min", Number),
    ("aircraft", Count),
    ("docks", List(&LAUNCH_SITE)),
    ("separation_m", Number),
    ("packs", Count),
    ("chargers", Count),
    ("charge_min", Number),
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
    terrain: Vec<String>,
    clearance_m: Option<f64>,
    max_height_m: Option<f64>,
    elevation_m: Option<f64>,
    shot: Option<String>,
    standoff_m: Option<f64>,
    sides: Option<u32>,
    levels: Option<u32>,
    crs: Option<String>,
    structure_height_m: Option<f64>,
    wires: Vec<WireEntry>,
    max_distance_m: Option<f64>,
    launch_sites: Option<LaunchSitesEntry>,
    avoid_sites: Vec<Place>,
    pad_slope_deg: Option<f64>,
    setup_min: Option<f64>,
    swap_min: Option<f64>,
    drive_speed_kmh: Option<f64>,
    done: Vec<String>,
    max_sorties: Option<u32>,
    max_time_min: Option<f64>,
    aircraft: Option<u32>,
    docks: Vec<LaunchSiteEntry>,
    separation_m: Option<f64>,
    packs: Option<u32>,
    chargers: Option<u32>,
    charge_min: Option<f64>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum LaunchSitesEntry {
    Listed(Vec<LaunchSiteEntry>),
    Proposed(bool),
}

#[derive(Deserialize)]
struct LaunchSiteEntry {
    #[serde(default)]
    name: String,
    #[serde(flatten)]
    place: Place,
    road: Option<Vec<Place>>,
    area: Option<Vec<Place>>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct WireEntry {
    name: String,
    points: Vec<Place>,
    height_m: Option<f64>,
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
    shot: Option<String>,
    height_m: Option<f64>,
    width_m: Option<f64>,
    standoff_m: Option<f64>,
    bearing_deg: Option<f64>,
    sides: Option<u32>,
    levels: Option<u32>,
    altitude_datum: Option<String>,
    subject_altitude_m: Option<f64>,
    line: Option<String>,
    sequence: Option<f64>,
    hub_height_m: Option<f64>,
    rotor_diameter_m: Option<f64>,
    priority: Option<f64>,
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
    floor_m: Option<f64>,
    ceiling_m: Option<f64>,
    floor_amsl_m: Option<f64>,
    ceiling_amsl_m: Option<f64>,
}

fn named<T: FromStr<Err = String>>(name: Option<String>) -> Result<Option<T>> {
    name.map(|name| name.parse().map_err(Error::file)).transpose()
}

fn altitude(
    name: &str,
    above_ground_m: Option<f64>,
    above_sea_m: Option<f64>,
) -> Result<Option<Altitude>> {
    if above_ground_m.is_some() && above_sea_m.is_some() {
        return Err(Error::file(format_args!("give {name}_m or {name}_amsl_m, not both")));
    }
    Ok(above_ground_m.map(Altitude::AboveGround).or(above_sea_m.map(Altitude::AboveSea)))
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

    fn positions(&mut self, places: &[Place]) -> Result<Vec<[f64; 2]>> {
        places.iter().map(|place| self.position(place)).collect()
    }

    fn launch_site(&mut self, entry: LaunchSiteEntry) -> Result<LaunchSite> {
        let place = match (entry.road, entry.area) {
            (None, None) => LaunchPlace::Point(self.position(&entry.place)?),
            (Some(road), None) => LaunchPlace::Road(self.positions(&road)?),
            (None, Some(area)) => LaunchPlace::Area(vec![self.positions(&area)?]),
            _ => return Err(Error::file("it is either a road or an area")),
        };
        Ok(LaunchSite::new(entry.name, place))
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
            floor: altitude("floor", entry.floor_m, entry.floor_amsl_m)?,
            ceiling: altitude("ceiling", entry.ceiling_m, entry.ceiling_amsl_m)?,
        })
    }
}

pub fn parse_scenario(text: &str, request: &Request) -> Result<Input> {
    let file: ScenarioFile = schema::read(text, &SCENARIO)?;
    check_version(file.format_version)?;
    let mut places = Places::default();
    let mut site = Site {
        altitude_m: file.altitude_m,
        margin_m: file.margin_m,
        round_legs: file.round_legs,
        terrain: Terrain::unread(file.terrain),
        clearance_m: file.clearance_m,
        max_height_m: file.max_height_m,
        elevation_m: file.elevation_m,
        shot: named(file.shot)?,
        standoff_m: file.standoff_m,
        sides: file.sides,
        levels: file.levels,
        structure_height_m: file.structure_height_m,
        max_distance_m: file.max_distance_m,
        max_sorties: file.max_sorties,
        max_time_min: file.max_time_min,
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
        let at_target = |error: Error| error.at(format_args!("target number {number}"));
        let position = places.position(&entry.place).map_err(at_target)?;
        let id = entry.id.unwrap_or_else(|| format!("{number}"));
        site.targets.push(Target {
            id,
            position,
            altitude_m: entry.altitude_m,
            record_s: entry.record_s.or(file.record_s),
            service_m: None,
            shot: named(entry.shot).map_err(at_target)?,
            height_m: entry.height_m,
            width_m: entry.width_m,
            standoff_m: entry.standoff_m,
            bearing_deg: entry.bearing_deg,
            sides: entry.sides,
            levels: entry.levels,
            altitude_datum: named(entry.altitude_datum).map_err(at_target)?,
            subject_altitude_m: entry.subject_altitude_m,
            line: entry.line,
            sequence: entry.sequence,
            hub_height_m: entry.hub_height_m,
            rotor_diameter_m: entry.rotor_diameter_m,
            priority: entry.priority,
            corners_deg: Vec::new(),
        });
    }
    for (entry, number) in file.zones.into_iter().zip(1..) {
        site.zones.push(
            places
                .zone(entry, request.purpose)
                .map_err(|error| error.at(format_args!("zone number {number}")))?,
        );
    }
    for (entry, number) in file.wires.into_iter().zip(1..) {
        let positions = entry.points.iter().map(|place| places.position(place));
        let positions = positions
            .collect::<Result<_>>()
            .map_err(|error| error.at(format_args!("wire number {number}")))?;
        site.wires.push(Wire { name: entry.name, positions, height_m: entry.height_m });
    }
    let mut crew = Crew {
        avoided: places.positions(&file.avoid_sites).map_err(|error| error.at("avoid_sites"))?,
        pad_slope_deg: file.pad_slope_deg,
        setup_min: file.setup_min,
        swap_min: file.swap_min,
        drive_speed_kmh: file.drive_speed_kmh,
        aircraft: file.aircraft,
        separation_m: file.separation_m,
        packs: file.packs,
        chargers: file.chargers,
        charge_min: file.charge_min,
        ..Crew::default()
    };
    for (entry, number) in file.docks.into_iter().zip(1..) {
        let at_entry = |error: Error| error.at(format_args!("dock number {number}"));
        crew.docks.push(places.launch_site(entry).map_err(at_entry)?);
    }
    match file.launch_sites {
        None => {}
        Some(LaunchSitesEntry::Proposed(proposes)) => crew.proposes_sites = proposes,
        Some(LaunchSitesEntry::Listed(entries)) => {
            for (entry, number) in entries.into_iter().zip(1..) {
                let at_entry = |error: Error| error.at(format_args!("launch site number {number}"));
                crew.launch_sites.push(places.launch_site(entry).map_err(at_entry)?);
            }
        }
    }
    site.coordinates = places.0.unwrap_or_default();
    (site.wind_mps, site.wind_from_deg) =
        file.wind.map_or((0.0, 0.0), |wind| (wind.speed_mps, wind.from_deg));
    let uav = file.uav.map(UavEntry::resolved).transpose()?.unwrap_or_default();
    let uav = Uav { autopilot: autopilot(file.autopilot)?.or(uav.autopilot), ..uav };
    let mut input = Input { site, uav, crew, ..Input::default() };
    let crs = request.crs.clone().filter(|_| input.site.origin.is_none()).map(Ok);
    if let Some(crs) = file.crs.as_deref().map(Crs::from_name).or(crs).transpose()?
        && input.site.coordinates == Coordinates::Local
    {
        input.note_crs(&crs);
        let site = &mut input.site;
        let targets = site.targets.iter_mut().map(|target| &mut target.position);
        let supports = site.wires.iter_mut().flat_map(|wire| &mut wire.positions);
        let pads = input
            .crew
            .launch_sites
            .iter_mut()
            .chain(&mut input.crew.docks)
            .flat_map(LaunchSite::positions_mut)
            .chain(&mut input.crew.avoided);
        for position in site.depot.iter_mut().chain(targets).chain(supports).chain(pads) {
            *position = crs.placed(*position)?;
        }
        let place = |[from, to]: [[f64; 2]; 2], share| {
            crs.placed(Coordinates::Local.between(from, to, share))
        };
        for zone in &mut site.zones {
            zone.shape = Redrawer { place: &place, into: Coordinates::Wgs84 }.shape(&zone.shape)?;
        }
        site.coordinates = Coordinates::Wgs84;
    }
    if let Some(id) = input.site.mark_done(&file.done).first() {
        return Err(Error::file(format_args!("done: there is no target {}", quoted(id))));
    }
    Ok(input)
}
