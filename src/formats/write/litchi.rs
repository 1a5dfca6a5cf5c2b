//! One sortie as the CSV that Litchi's Mission Hub imports.

use crate::mission::dji::{LITCHI_ACTIONS, RoutePoint, litchi_actions};
use crate::model::dji::Action;

const FOCUS_ON_SUBJECT: u8 = 1;
const ABOVE_TAKEOFF: u8 = 0;

/// Every cell is a number.
pub fn write(route: &[RoutePoint]) -> String {
    let actions: String =
        (1..=LITCHI_ACTIONS).map(|n| format!("actiontype{n},actionparam{n},")).collect();
    let mut text = format!(
        "latitude,longitude,altitude(m),heading(deg),curvesize(m),rotationdir,gimbalmode,gimbalpitchangle,{actions}\
         altitudemode,speed(m/s),poi_latitude,poi_longitude,poi_altitude(m),poi_altitudemode,photo_timeinterval,photo_distinterval\n"
    );
    let mut heading_deg = 0.0;
    for (index, point) in route.iter().enumerate() {
        let onward = route.get(index + 1).map(|next| (next.position - point.position).xy());
        let track_deg =
            onward.filter(|step| step.norm() > 0.0).map(|step| step.x.atan2(step.y).to_degrees());
        heading_deg = point.camera_deg.map(|angles| angles[0]).or(track_deg).unwrap_or(heading_deg);
        let mut actions: Vec<String> = litchi_actions(point).iter().map(action).collect();
        actions.resize(LITCHI_ACTIONS, "-1,0".into());
        let ([latitude, longitude], [poi_latitude, poi_longitude, poi_m]) =
            (point.place, point.follows.unwrap_or_default());
        text += &format!(
            "{latitude},{longitude},{:.2},{},0,0,{},{:.0},{},{ABOVE_TAKEOFF},{:.2},{poi_latitude},{poi_longitude},{poi_m:.2},{ABOVE_TAKEOFF},-1,-1\n",
            point.position.z,
            compass(heading_deg),
            point.follows.map_or(0, |_| FOCUS_ON_SUBJECT),
            point.camera_deg.map_or(0.0, |angles| angles[1]),
            actions.join(","),
            point.speed_mps,
        );
    }
    text
}

fn compass(heading_deg: f64) -> i32 {
    (heading_deg.round() as i32).rem_euclid(360)
}

fn action(action: &Action) -> String {
    match *action {
        Action::Hover(time_s) => format!("0,{:.0}", 1000.0 * time_s),
        Action::Photo(_) => "1,0".into(),
        Action::StartVideo(_) => "2,0".into(),
        Action::StopVideo => "3,0".into(),
        Action::Turn(heading_deg) => format!("4,{}", compass(heading_deg)),
        Action::Tilt(pitch_deg) => format!("5,{pitch_deg:.0}"),
    }
}
