//! One sortie as a WPML archive for DJI Pilot 2 and FlightHub.

use std::io::{Cursor, Write};

use serde_json::{Value, json};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::error::{Error, ErrorKind, Result};
use crate::mission::dji::{RoutePoint, length_m};
use crate::mission::home::return_height_m;
use crate::model::dji::{Action, LOWEST_TAKEOFF_M, M30T};
use crate::model::geodesy::distance_and_bearing;
use crate::model::{Autopilot, Scenario, Sortie, Timing};
use crate::report::date::start_of_today;
use crate::report::template::render;

const LOWEST_RETURN_M: f64 = 2.0;
/// Of the heights for take-off and for Return.
const HIGHEST_M: f64 = 1500.0;
/// Every model's gimbal reaches this far.
const PITCH_DEG: [f64; 2] = [-90.0, 30.0];
const LONGEST_SUFFIX: usize = 32;
/// The aircraft from this code on are newer than version 1.0.2 of WPML.
const FIRST_NEWER_DRONE: u32 = 99;
/// A shorter level step does not turn the nose.
const SHORTEST_STEP_M: f64 = 0.5;

pub fn write(scenario: &Scenario, sortie: &Sortie, route: &[RoutePoint]) -> Result<Vec<u8>> {
    let codes = scenario.aircraft.wpml.unwrap_or(M30T);
    let return_m = return_height_m(scenario, sortie).clamp(LOWEST_RETURN_M, HIGHEST_M);
    let mut values = json!({
        "version": if codes.drone >= FIRST_NEWER_DRONE { "1.0.6" } else { "1.0.2" },
        "written_ms": start_of_today().as_millis().to_string(),
        "drone": codes.drone,
        "variant": codes.variant,
        "payload": codes.payload,
        "lens": codes.lens_name(&scenario.aircraft.lens),
        "speed": speed(scenario.aircraft.cruise_speed_mps),
        "takeoff_m": format!("{:.1}", scenario.above_depot().z.clamp(LOWEST_TAKEOFF_M, HIGHEST_M)),
        "return_m": format!("{return_m:.1}"),
        "distance_m": format!("{:.1}", length_m(route)),
        "duration_s": format!("{:.1}", sortie.duration_s),
        "points": points(route),
    });
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    let failed = |error: &dyn std::fmt::Display| {
        Error::new(ErrorKind::System, format!("a KMZ could not be packed: {error}"))
    };
    for (name, is_template) in [("wpmz/template.kml", true), ("wpmz/waylines.wpml", false)] {
        values["is_template"] = is_template.into();
        let text = render(include_str!("route.xml.jinja"), &values)?;
        archive.start_file(name, SimpleFileOptions::default()).map_err(|error| failed(&error))?;
        archive.write_all(text.as_bytes()).map_err(|error| failed(&error))?;
    }
    Ok(archive.finish().map_err(|error| failed(&error))?.into_inner())
}

/// The end of the file's name on the card. DJI's apps refuse most punctuation there.
pub fn file_suffix(id: &str) -> String {
    id.chars()
        .take(LONGEST_SUFFIX)
        .map(|c| if c.is_ascii_alphanumeric() { c } else { '-' })
        .collect()
}

fn speed(speed_mps: f64) -> String {
    format!("{:.2}", speed_mps.min(Timing::of(Some(Autopilot::Dji)).top_speed_mps))
}

fn points(route: &[RoutePoint]) -> Vec<Value> {
    let (mut points, mut heading_deg) = (Vec::new(), 0.0);
    for (index, point) in route.iter().enumerate() {
        if let Some(last) = route[..index].last() {
            heading_deg = heading_on_arrival_deg(last, point).unwrap_or(heading_deg);
        }
        let mut actions = Vec::new();
        for each in &point.actions {
            let mut values = action(each);
            if let Action::Turn(to_deg) = *each {
                values["is_clockwise"] = ((to_deg - heading_deg).rem_euclid(360.0) <= 180.0).into();
                heading_deg = to_deg;
            }
            actions.push(values);
        }
        // The subject sets only the heading, and Pilot 2 refuses one below the take-off point.
        let subject = point.follows.map(|[latitude, longitude, height_m]| {
            format!("{latitude},{longitude},{:.2}", height_m.max(0.0))
        });
        points.push(json!({
            "coordinates": format!("{},{}", point.place[1], point.place[0]),
            "height": format!("{:.2}", point.position.z),
            "speed": speed(point.speed_mps),
            "follows": subject,
            "is_passed": point.is_passed,
            "actions": actions,
        }));
    }
    points
}

/// `None` if the leg leaves the heading as it was.
fn heading_on_arrival_deg(last: &RoutePoint, point: &RoutePoint) -> Option<f64> {
    let (distance_m, bearing_deg) = match last.follows {
        Some([latitude, longitude, _]) => distance_and_bearing(point.place, [latitude, longitude]),
        None => distance_and_bearing(last.place, point.place),
    };
    (distance_m >= SHORTEST_STEP_M).then_some(bearing_deg)
}

fn action(action: &Action) -> Value {
    let (function, value) = match action {
        Action::Turn(heading_deg) => ("rotateYaw", format!("{heading_deg:.1}")),
        Action::Tilt(pitch_deg) => {
            ("gimbalRotate", format!("{:.1}", pitch_deg.clamp(PITCH_DEG[0], PITCH_DEG[1])))
        }
        Action::StartVideo(id) => ("startRecord", file_suffix(id)),
        Action::StopVideo => ("stopRecord", String::new()),
        Action::Photo(id) => ("takePhoto", file_suffix(id)),
        Action::Hover(time_s) => ("hover", time_s.to_string()),
    };
    json!({"function": function, "value": value})
}
