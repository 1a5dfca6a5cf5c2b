//! One sortie as a WPML archive for DJI Pilot 2 and FlightHub.

use std::io::{Cursor, Write};

use serde_json::{Value, json};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::error::{Error, ErrorKind, Result};
use crate::mission::dji::RoutePoint;
use crate::model::dji::Action;
use crate::model::dji::M30T;
use crate::model::{Autopilot, Scenario, Timing};
use crate::report::template::render;

/// The range of the heights for take-off and for Return.
const SAFETY_HEIGHT_M: [f64; 2] = [2.0, 1500.0];
/// Every model's gimbal reaches this far.
const PITCH_DEG: [f64; 2] = [-90.0, 30.0];
const LONGEST_SUFFIX: usize = 32;

pub fn write(scenario: &Scenario, route: &[RoutePoint], return_height_m: f64) -> Result<Vec<u8>> {
    let codes = scenario.aircraft.wpml.unwrap_or(M30T);
    let speed = |speed_mps: f64| {
        format!("{:.2}", speed_mps.min(Timing::of(Some(Autopilot::Dji)).top_speed_mps))
    };
    let safety =
        |height_m: f64| format!("{:.1}", height_m.clamp(SAFETY_HEIGHT_M[0], SAFETY_HEIGHT_M[1]));
    let points = route.iter().map(|point| {
        json!({
            "coordinates": format!("{},{}", point.place[1], point.place[0]),
            "height": format!("{:.2}", point.position.z),
            "speed": speed(point.speed_mps),
            "follows": point.follows.map(|[latitude, longitude, height_m]| format!("{latitude},{longitude},{height_m:.2}")),
            "is_passed": point.is_passed,
            "actions": point.actions.iter().map(action).collect::<Value>(),
        })
    });
    let mut values = json!({
        "drone": codes.drone,
        "variant": codes.variant,
        "payload": codes.payload,
        "speed": speed(scenario.aircraft.cruise_speed_mps),
        "takeoff_m": safety(scenario.above_depot().z),
        "return_m": safety(return_height_m),
        "points": points.collect::<Value>(),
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
