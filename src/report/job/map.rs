//! The map of a job: the drive, the pads, and the sorties from each.

use super::day::pad_name;
use crate::error::Result;
use crate::job::JobScenario;
use crate::model::{Coordinates, Job, Shape, Waypoint, geodesy};
use crate::report::map::{Canvas, Group, Map, Track};
use crate::world::{Point, bounding_box};

const CIRCLE_SIDES: u32 = 36;

/// As HTML.
pub fn of_job(scenario: &JobScenario, job: &Job) -> Result<String> {
    let plane = &scenario.plane;
    let mut map = Map::new(&scenario.overview, plane.frame, canvas(scenario, job));
    let base = scenario.base().map(|base| plane.point(base));
    if let Some(base) = base {
        map.set_depot("Base", base);
    }
    if scenario.crew.drives() && !job.parts.is_empty() {
        let stops = job.stops().map(|parts| plane.point(parts[0].position));
        map.set_drive(base.into_iter().chain(stops).chain(base));
    }
    for zone in &job.settings.site.zones {
        let kind = if zone.stay_inside {
            "fence"
        } else if zone.floor.or(zone.ceiling).is_some() {
            "layer"
        } else {
            "zone"
        };
        let mut rings = Vec::new();
        for ring in outlines_of(&zone.shape, plane.coordinates) {
            rings.push(ring.into_iter().map(|corner| plane.point(corner)).collect());
        }
        map.add_zone(kind, &zone.name, &zone.name, rings);
    }
    let skipped = job.skipped.iter().map(|skipped| ("skipped", &skipped.target_id));
    for (kind, id) in skipped.chain(job.deferred.iter().map(|id| ("deferred", id))) {
        if let Some(at) = target_at(scenario, id) {
            map.add_left_out(kind, id, at);
        }
    }
    for group in groups(&map, scenario, job) {
        map.add_group(group);
    }
    map.to_html(job.total_time_s)
}

/// One for each part.
fn groups(map: &Map, scenario: &JobScenario, job: &Job) -> Vec<Group> {
    let (plane, mut groups) = (&scenario.plane, Vec::new());
    for (part, number) in job.parts.iter().zip(1..) {
        let (mut group, title) =
            (Group::default(), format!("{}: {}", part.folder, pad_name(scenario, part)));
        map.set_pad(&mut group, &format!("{number}"), &title, plane.point(part.position));
        for id in part.target_ids() {
            if let Some(at) = target_at(scenario, id) {
                map.add_target(&mut group, id, id, at, &[]);
            }
        }
        groups.push(group);
    }
    // Each part's positions are in a plane of its own.
    let ground = |waypoint: &Waypoint| match (
        plane.coordinates,
        waypoint.latitude.zip(waypoint.longitude),
    ) {
        (Coordinates::Wgs84, Some(degrees)) => plane.point(degrees.into()),
        _ => waypoint.ground(),
    };
    for flight in &job.flights {
        let (part, Some(sortie)) = (&job.parts[flight.part], job.sortie_of(flight)) else {
            continue;
        };
        let track = Track {
            sortie,
            points: sortie.waypoints.iter().map(ground).collect(),
            name: format!("sortie {} of {}", flight.sortie + 1, part.folder),
            aircraft: part.aircraft,
            arrive_s: part.arrive_s,
            start_s: flight.start_s,
        };
        map.add_track(&mut groups[flight.part], &track);
    }
    groups
}

fn target_at(scenario: &JobScenario, id: &str) -> Option<Point> {
    Some(scenario.overview.visits[scenario.index_of(id)?].position.xy())
}

fn canvas(scenario: &JobScenario, job: &Job) -> Canvas {
    let pads = job.parts.iter().map(|part| part.position).chain(scenario.base());
    let mut shown: Vec<Point> = pads.map(|position| scenario.plane.point(position)).collect();
    let filmed = job.parts.iter().flat_map(|part| part.target_ids());
    shown.extend(filmed.filter_map(|id| target_at(scenario, id)));
    if job.parts.is_empty() || !job.deferred.is_empty() {
        shown.extend(scenario.overview.visits.iter().map(|visit| visit.position.xy()));
    }
    let first = shown.first().copied().unwrap_or_default();
    Canvas::around(bounding_box(first, shown))
}

fn outlines_of(shape: &Shape, coordinates: Coordinates) -> Vec<Vec<[f64; 2]>> {
    match shape {
        Shape::Polygon(rings) => rings.clone(),
        &Shape::Circle(centre, radius_m) => {
            let corner = |side: u32| {
                let bearing_deg = 360.0 * f64::from(side) / f64::from(CIRCLE_SIDES);
                let (east, north) = bearing_deg.to_radians().sin_cos();
                match coordinates {
                    Coordinates::Wgs84 => geodesy::moved(centre, radius_m, bearing_deg),
                    Coordinates::Local => {
                        [centre[0] + radius_m * east, centre[1] + radius_m * north]
                    }
                }
            };
            vec![(0..CIRCLE_SIDES).map(corner).collect()]
        }
    }
}
