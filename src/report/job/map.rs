//! The map of a job: the drive, the pads, and the sorties from each.

use serde_json::{Value, json};

use crate::job::JobScenario;
use crate::model::{Coordinates, Job, Shape, Waypoint, geodesy};
use crate::report::canvas::{Canvas, WIDTH};
use crate::report::outlines;
use crate::world::Point;

/// With more parts, their numbers would hide the map.
const MOST_NUMBERED: usize = 80;
const CIRCLE_SIDES: u32 = 36;

pub fn values(scenario: &JobScenario, job: &Job) -> Value {
    let (plane, visits) = (&scenario.plane, &scenario.overview.visits);
    let ground = |waypoint: &Waypoint| match (
        plane.coordinates,
        waypoint.latitude.zip(waypoint.longitude),
    ) {
        (Coordinates::Wgs84, Some(degrees)) => plane.point(degrees.into()),
        _ => waypoint.ground(),
    };
    let target_at = |id: &String| scenario.index_of(id).map(|index| visits[index].position.xy());
    let base = scenario.base().map(|base| plane.point(base));
    let pads: Vec<Point> = job.parts.iter().map(|part| plane.point(part.position)).collect();
    let filmed = job.parts.iter().flat_map(|part| part.target_ids()).filter_map(target_at);
    let mut shown: Vec<Point> = pads.iter().copied().chain(base).chain(filmed).collect();
    if job.parts.is_empty() || !job.deferred.is_empty() {
        shown.extend(visits.iter().map(|visit| visit.position.xy()));
    }
    let first = shown.first().copied().unwrap_or_default();
    let canvas = Canvas::around(
        shown.iter().fold([first; 2], |[low, high], point| [low.inf(point), high.sup(point)]),
    );

    let mut parts = Vec::new();
    for (part, &pad) in job.parts.iter().zip(&pads) {
        let routes =
            part.plan.sorties.iter().map(|sortie| canvas.path(sortie.waypoints.iter().map(ground)));
        let targets = part
            .target_ids()
            .filter_map(|id| Some(json!({"id": id, "at": canvas.at(target_at(id)?)})));
        parts.push(json!({"pad": canvas.at(pad), "path": routes.collect::<String>(), "targets": targets.collect::<Value>()}));
    }
    let mut zones = Vec::new();
    for zone in &job.settings.site.zones {
        let rings = outlines_of(&zone.shape, plane.coordinates);
        let path: String = rings
            .into_iter()
            .map(|ring| canvas.path(ring.into_iter().map(|corner| plane.point(corner))) + "Z")
            .collect();
        let kind = if zone.stay_inside {
            "fence"
        } else if zone.floor.or(zone.ceiling).is_some() {
            "layer"
        } else {
            "zone"
        };
        zones.push(json!({"name": zone.name, "kind": kind, "path": path}));
    }
    let stops = job.stops().map(|parts| plane.point(parts[0].position));
    let wires = outlines::of_wires(&scenario.overview.landscape);
    let left_out = job.skipped.iter().map(|skipped| &skipped.target_id).chain(&job.deferred);
    json!({
        "width": WIDTH,
        "height": canvas.height,
        "units_per_m": canvas.units_per_m,
        "bar": canvas.scale_bar(),
        "dot_px": if visits.len() > 60 { 4 } else { 7 },
        "is_numbered": parts.len() <= MOST_NUMBERED,
        "base": base.map(|base| canvas.at(base)),
        "drive": (!pads.is_empty()).then(|| canvas.path(base.into_iter().chain(stops).chain(base))),
        "parts": parts,
        "zones": zones,
        "wires": wires.iter().map(|line| canvas.path(line.iter().map(|top| top.xy()))).collect::<String>(),
        "left_out": left_out.filter_map(|id| Some(json!({"id": id, "at": canvas.at(target_at(id)?)}))).collect::<Value>(),
    })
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
