//! One sortie as a QGroundControl `.plan`.

use serde_json::{Value, json};

use crate::mission::fence::Fence;
use crate::model::mavlink::Item;
use crate::model::{Aircraft, Autopilot};

/// MAV_AUTOPILOT.
const PX4: u8 = 12;
const ARDUPILOT: u8 = 3;
const QUADROTOR: u8 = 2;
const ALTITUDES_ABOVE_HOME: u8 = 1;

/// Home is not among the items: a ground station adds it for ArduPilot.
pub fn write(items: &[Item], home: Item, aircraft: &Aircraft, fences: &[Fence]) -> String {
    // NaN becomes null, which is how the format writes it.
    let item = |(item, number): (&Item, usize)| {
        let params = [&item.params[..], &item.place].concat();
        json!({"type": "SimpleItem", "command": item.command, "frame": item.frame, "params": params, "autoContinue": true, "doJumpId": number})
    };
    let (mut polygons, mut circles) = (Vec::new(), Vec::new());
    for fence in fences {
        match fence {
            Fence::Polygon { stay_inside, corners } => {
                polygons.push(json!({"version": 1, "inclusion": stay_inside, "polygon": corners}))
            }
            Fence::Circle { stay_inside, centre, radius_m } => {
                circles.push(json!({"version": 1, "inclusion": stay_inside, "circle": {"center": centre, "radius": radius_m}}));
            }
        }
    }
    // Only for estimates of time, and Mission Planner takes whole numbers. An item sets the real speed.
    let speed_mps = aircraft.cruise_speed_mps.round().max(1.0) as u32;
    let plan = json!({
        "fileType": "Plan",
        "version": 1,
        "groundStation": "Sortie Planner",
        "mission": {
            "version": 2,
            "firmwareType": if aircraft.autopilot == Some(Autopilot::ArduPilot) { ARDUPILOT } else { PX4 },
            "vehicleType": QUADROTOR,
            "cruiseSpeed": speed_mps,
            "hoverSpeed": speed_mps,
            "globalPlanAltitudeMode": ALTITUDES_ABOVE_HOME,
            "plannedHomePosition": home.place,
            "items": items.iter().zip(1..).map(item).collect::<Value>(),
        },
        "geoFence": {"version": 2, "polygons": polygons, "circles": circles},
        "rallyPoints": {"version": 2, "points": []},
    });
    format!("{plan:#}\n")
}
