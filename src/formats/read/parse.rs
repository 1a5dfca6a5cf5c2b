//! Hands a file to the reader of its format.

use std::path::Path;

use super::airspace::{corners, ed269, openair};
use super::archive::Archive;
use super::detect::{self, Format};
use super::features::{Collector, leave_towers_standing};
use super::input::Input;
use super::maps::{dji, esri_json, geojson, geopackage, gpx, kml, kmz, overpass, shapefile};
use super::register_words::tells_of_turbines;
use super::request::{Purpose, Request};
use super::tables::{csv, ods, xlsx};
use super::{json, missions, terrain, text, thesis, vrplib, xml, yaml};
use crate::error::{Error, Result, first_few, listed, quoted};
use crate::formats::storage;
use crate::limits;
use crate::model::{LaunchPlace, LaunchSite, Target, Uav};

/// `path` is a hint at the format, and where the files that belong to this one are.
pub fn parse_input(bytes: Vec<u8>, path: &Path, request: &Request) -> Result<Input> {
    let mut input = match parse_binary(&bytes, path, request)? {
        Some(input) => input,
        None => {
            let mut notes = Vec::new();
            let text = text::decode(&bytes, &mut notes)?;
            drop(bytes);
            let mut input = parse_text(&text, path, request)?;
            input.notes.append(&mut notes);
            input
        }
    };
    // A scenario names its terrain from its own folder.
    for file in &mut input.site.terrain.files {
        *file = terrain::absolute(&path.parent().unwrap_or(path).join(&file));
    }
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    input.lacks_turbine_sizes |= request.is_for_targets()
        && tells_of_turbines(&name)
        && input.uav == Uav::default()
        && !input.site.targets.iter().any(Target::has_size);
    if request.purpose == Purpose::Wires {
        leave_towers_standing(&mut input);
    }
    if request.purpose == Purpose::LaunchSites && input.crew.launch_sites.is_empty() {
        // A mission or a scenario without launch sites of its own is a list of points.
        let points = input
            .site
            .targets
            .drain(..)
            .map(|point| LaunchSite::new(point.id, LaunchPlace::Point(point.position)));
        input.crew.launch_sites.extend(points);
    }
    input.warnings.extend(overriding_warning(&input, request.purpose));
    let (site, has_doubts) = (&input.site, !input.doubts.is_empty());
    let lacks = match request.purpose {
        // An empty list in a scenario is meant. An empty map or mission is most likely the wrong file.
        Purpose::Targets
            if site.targets.is_empty()
                && (site.depot.is_none() || input.uav == Uav::default())
                && !has_doubts =>
        {
            "points to take as targets"
        }
        Purpose::NoFlyZones if input.holds_harmless_zones => return Ok(input),
        Purpose::NoFlyZones | Purpose::Fence if site.zones.is_empty() => {
            "polygons or circles to take as zones"
        }
        Purpose::Wires
            if site.wires.is_empty()
                && site.surroundings.iter().all(|tower| tower.line.is_none()) =>
        {
            "lines to take as wires, and no towers that share a line"
        }
        Purpose::LaunchSites if input.crew.launch_sites.is_empty() => {
            "points, roads or areas to take as launch sites"
        }
        _ => return Ok(input),
    };
    let remarks: Vec<&String> =
        input.notes.iter().chain(input.doubts.iter().take(3).map(|doubt| &doubt.message)).collect();
    Err(Error::file(format_args!("it holds no {lacks}{}", listed(remarks.iter()))))
}

fn overriding_warning(input: &Input, purpose: Purpose) -> Option<String> {
    let (given_as, marked_as) = match purpose {
        Purpose::Targets | Purpose::Wires | Purpose::LaunchSites => return None,
        Purpose::Fence => ("a fence", "no-fly zones"),
        Purpose::NoFlyZones => ("no-fly zones", "fences to stay inside"),
    };
    let others =
        input.site.zones.iter().filter(|zone| zone.stay_inside != (purpose == Purpose::Fence));
    let names: Vec<String> = others.map(|zone| quoted(&zone.name)).collect();
    (!names.is_empty()).then(|| {
        format!(
            "it was given as {given_as}, but marks these as {marked_as}, and that holds: {}",
            first_few(&names)
        )
    })
}

fn collected(request: &Request, read: impl FnOnce(&mut Collector) -> Result<()>) -> Result<Input> {
    let mut collector = Collector::new(request);
    read(&mut collector)?;
    collector.finish()
}

/// `None` for text.
fn parse_binary(bytes: &[u8], path: &Path, request: &Request) -> Result<Option<Input>> {
    let beside = |extension: &str| {
        let found = [extension.into(), extension.to_uppercase()]
            .map(|extension| path.with_extension(extension))
            .into_iter()
            .find(|sibling| sibling.is_file());
        found
            .map(|path| {
                storage::read_at_most(&path, limits::ZONE_FILE_BYTES)
                    .map_err(|error| error.in_file(&path))
            })
            .transpose()
    };
    let input = match Archive::open(bytes, request.most_bytes())? {
        Some(mut archive) => match only_register(&archive) {
            Some(name) => {
                let unpacked = archive.read(&name, "the unpacked file")?.unwrap_or_default();
                parse_unpacked(&unpacked, &name, request).map_err(|error| error.at(quoted(&name)))
            }
            None => collected(request, |collector| read_archive(&mut archive, bytes, collector)),
        },
        None if bytes.starts_with(shapefile::MAGIC) => {
            collected(request, |collector| shapefile::read(bytes, beside, collector))
        }
        None if bytes.starts_with(geopackage::MAGIC) => {
            collected(request, |collector| geopackage::read(bytes, collector))
        }
        None => return detect::unread_format(bytes, path).map_or(Ok(None), Err),
    };
    input.map(Some)
}

/// The name of an archive's one table or map, if it holds nothing else that is read.
fn only_register(archive: &Archive) -> Option<String> {
    let all_ending_in = |ends: &[&str]| -> Vec<String> {
        ends.iter().flat_map(|end| archive.ending_in(end)).collect()
    };
    let others =
        all_ending_in(&[".shp", ".kml", ".wpml", ".xml", ".json", ".xlsx", ".ods", ".kmz", ".gpx"]);
    match &all_ending_in(&[".csv", ".tsv", ".geojson", ".gpkg"])[..] {
        [only] if others.is_empty() => Some(only.clone()),
        _ => None,
    }
}

fn parse_unpacked(bytes: &[u8], name: &str, request: &Request) -> Result<Input> {
    if bytes.starts_with(geopackage::MAGIC) {
        return collected(request, |collector| geopackage::read(bytes, collector));
    }
    parse_text(&text::decode(bytes, &mut Vec::new())?, Path::new(name), request)
}

fn read_archive(archive: &mut Archive, bytes: &[u8], collector: &mut Collector) -> Result<()> {
    let has = |end: &str| !archive.ending_in(end).is_empty();
    if has("xl/workbook.xml") {
        archive.check_size().and_then(|()| xlsx::read(bytes, collector))
    } else if has("mimetype") && has("content.xml") {
        let content = archive.read("content.xml", "the unpacked spreadsheet")?.unwrap_or_default();
        ods::read(&text::decode(&content, &mut Vec::new())?, collector)
    } else if has(".shp") {
        archive.ending_in(".shp").iter().try_for_each(|name| {
            let mut beside = |extension: &str| {
                archive.read(
                    &format!("{}{extension}", &name[..name.len() - 3]),
                    "the unpacked shapefile",
                )
            };
            let shapes = beside("shp")?.unwrap_or_default();
            shapefile::read(&shapes, beside, collector).map_err(|error| error.at(quoted(name)))
        })
    } else if has(".kml") || has(".wpml") {
        kmz::read(archive, collector)
    } else {
        let known = [
            ("word/document.xml", "a Word document"),
            (".gdbtable", "a file geodatabase"),
            ("workbook.bin", "a binary Excel workbook"),
            (".iwa", "a Numbers document"),
        ];
        let names: Vec<String> = archive.names.iter().map(|name| quoted(name)).collect();
        Err(Error::file(match known.iter().find(|(end, _)| has(end)) {
            Some((_, what)) => {
                format!("this is {what}, which is not read here; export it as CSV or GeoJSON")
            }
            None => format!(
                "the archive holds no KML file, shapefile or workbook, but {}; unpack it first",
                first_few(&names)
            ),
        }))
    }
}

fn parse_text(text: &str, path: &Path, request: &Request) -> Result<Input> {
    match detect::format(text, path)? {
        Format::Csv => collected(request, |collector| csv::read(text, collector)),
        Format::Json => parse_json(text, request),
        Format::Xml => collected(request, |collector| {
            let text = xml::with_prefixes_declared(text)?;
            let document = xml::parse(&text)?;
            match document.root_element() {
                root if xml::is(root, "gpx") => gpx::read(root, collector),
                root => dji::read_takeoff(root, collector)
                    .and_then(|()| kml::read(root, collector, |_| false)),
            }
        }),
        Format::OpenAir => collected(request, |collector| openair::read(text, collector)),
        Format::Polygon => collected(request, |collector| corners::read(text, false, collector)),
        Format::Fence => collected(request, |collector| corners::read(text, true, collector)),
        Format::Waypoints => missions::wpl::parse(text),
        Format::Yaml => yaml::parse_scenario(text, request),
        Format::Thesis => thesis::parse(text),
        Format::Vrplib => vrplib::parse(text),
    }
}

fn parse_json(text: &str, request: &Request) -> Result<Input> {
    let root = json::parse(
        text,
        if request.is_for_targets() { limits::NODES } else { limits::ZONE_FILE_NODES },
    )?;
    let has = |key| json::member(&root, key).is_some();
    let is_scenario = has("targets") || has("zones") || has("wires");
    match ed269::zones(&root) {
        Some(zones) => collected(request, |collector| ed269::read(zones, collector)),
        None if geojson::is_geojson(&root) => {
            collected(request, |collector| geojson::read(&root, collector))
        }
        None if missions::qgc::is_plan(&root) => missions::qgc::parse(&root),
        // YAML takes most JSON as it is, which keeps the line numbers of its faults.
        None if is_scenario && !text.contains("null") && !text.contains("\\u") => {
            yaml::parse_scenario(text, request)
        }
        None if is_scenario => {
            yaml::parse_scenario(&format!("{:#}", json::without_nulls(root)), request)
        }
        None if has("elements") => collected(request, |collector| overpass::read(&root, collector)),
        None if has("features") && (has("spatialReference") || has("geometryType")) => {
            collected(request, |collector| esri_json::read(&root, collector))
        }
        None if root["type"] == "Topology" => {
            Err(Error::file("this is TopoJSON, which is not read here; export it as GeoJSON"))
        }
        None if has("sorties") => {
            Err(Error::file("this is a plan, and not the targets that it is for"))
        }
        None => Err(Error::file(
            "this JSON is neither GeoJSON, a list of official zones, a QGroundControl plan nor a scenario",
        )),
    }
}
