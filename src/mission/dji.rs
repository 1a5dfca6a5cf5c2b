//! A sortie as DJI's apps hold it: waypoints, each with the actions that run on arrival.

use nalgebra::Point3;

use crate::model::dji::{Action, LITCHI_LONGEST_ROUTE_M, LITCHI_WAYPOINTS};
use crate::model::shot::PHOTO_HOLD_S;
use crate::model::{Scenario, Sortie, WaypointKind};

/// Neighbours that are nearer than this are refused, so they become one waypoint.
const LEAST_SPACING_M: f64 = 0.7;
pub const LITCHI_ACTIONS: usize = 15;
pub const LITCHI_LONGEST_STAY_S: f64 = 32.0;
const LITCHI_HEIGHTS_M: std::ops::RangeInclusive<f64> = -200.0..=500.0;
const LITCHI_FARTHEST_M: f64 = 1999.0;

#[derive(Clone, Debug)]
pub struct RoutePoint {
    pub position: Point3<f64>,
    /// Latitude and longitude.
    pub place: [f64; 2],
    /// On the way to the next.
    pub speed_mps: f64,
    /// The latitude, longitude and height of what the camera follows on the way to the next.
    pub follows: Option<[f64; 3]>,
    /// The camera's heading and pitch here, if it is aimed.
    pub camera_deg: Option<[f64; 2]>,
    /// It flies through, as a corner of an orbit.
    pub is_passed: bool,
    pub actions: Vec<Action>,
}

/// From above the depot to above the depot. `None` if the plan has no place on Earth.
pub fn route(scenario: &Scenario, sortie: &Sortie) -> Option<Vec<RoutePoint>> {
    let (frame, mut route) = (scenario.frame?, Vec::<RoutePoint>::new());
    let aloft = sortie.waypoints.windows(2).filter(|pair| pair[0].kind != WaypointKind::Land);
    for pair in aloft {
        let [waypoint, next] = [&pair[0], &pair[1]];
        let (id, camera_deg) =
            (waypoint.target_id.clone().unwrap_or_default(), waypoint.camera_deg());
        let aim = camera_deg
            .iter()
            .flat_map(|&[heading, pitch]| [Action::Turn(heading), Action::Tilt(pitch)]);
        let (hover, goes_on) =
            (Action::Hover(waypoint.hold_s.max(1.0)), next.kind == WaypointKind::Orbit);
        let actions: Vec<Action> = match waypoint.kind {
            WaypointKind::Record if goes_on => aim.chain([Action::StartVideo(id)]).collect(),
            WaypointKind::Record => {
                aim.chain([Action::StartVideo(id), hover, Action::StopVideo]).collect()
            }
            WaypointKind::Orbit if !goes_on => vec![hover, Action::StopVideo],
            WaypointKind::Photo => {
                aim.chain([Action::Photo(id), Action::Hover(PHOTO_HOLD_S)]).collect()
            }
            _ => Vec::new(),
        };
        let on_earth = |[x, y, z]: [f64; 3]| {
            let [latitude, longitude] = frame.to_geographic([x, y].into());
            [latitude, longitude, z]
        };
        let mut point = RoutePoint {
            position: waypoint.position.into(),
            place: [waypoint.latitude?, waypoint.longitude?],
            speed_mps: next.speed_mps.unwrap_or(scenario.aircraft.cruise_speed_mps),
            follows: waypoint.look_at.filter(|_| waypoint.look_at == next.look_at).map(on_earth),
            is_passed: waypoint.kind == WaypointKind::Orbit && goes_on,
            camera_deg,
            actions,
        };
        if let Some(same) =
            route.pop_if(|last| (last.position - point.position).norm() < LEAST_SPACING_M)
        {
            point = RoutePoint {
                position: same.position,
                place: same.place,
                actions: [same.actions, point.actions].concat(),
                ..point
            };
        }
        route.push(point);
    }
    // A route needs two waypoints, so one that films from over the depot ends a little higher.
    if let [only] = route.as_slice() {
        let position = only.position + nalgebra::Vector3::z() * LEAST_SPACING_M;
        route.push(RoutePoint { position, actions: Vec::new(), ..only.clone() });
    }
    Some(route)
}

/// With each long hover split into stays that Litchi takes.
pub fn litchi_actions(point: &RoutePoint) -> Vec<Action> {
    let split = |action: &Action| match *action {
        Action::Hover(time_s) => {
            let stays = (0..(time_s / LITCHI_LONGEST_STAY_S).ceil() as u32).map(f64::from);
            stays
                .map(|done| {
                    Action::Hover(
                        (time_s - done * LITCHI_LONGEST_STAY_S).min(LITCHI_LONGEST_STAY_S),
                    )
                })
                .collect()
        }
        _ => vec![action.clone()],
    };
    point.actions.iter().flat_map(split).collect()
}

fn leg_lengths_m(route: &[RoutePoint]) -> impl Iterator<Item = f64> {
    route.windows(2).map(|leg| (leg[1].position - leg[0].position).norm())
}

pub fn length_m(route: &[RoutePoint]) -> f64 {
    leg_lengths_m(route).sum()
}

/// Litchi's files are written only if it can fly every sortie, so that none is missed in the field.
pub fn fits_litchi(scenario: &Scenario, sorties: &[Sortie]) -> bool {
    let mut routes = sorties.iter().filter_map(|sortie| route(scenario, sortie));
    routes.all(|route| why_not_litchi(&route).is_none())
}

pub fn why_not_litchi(route: &[RoutePoint]) -> Option<&'static str> {
    if route.len() > LITCHI_WAYPOINTS as usize {
        Some("it has more than 99 waypoints")
    } else if route.iter().any(|point| litchi_actions(point).len() > LITCHI_ACTIONS) {
        Some("a waypoint needs more than 15 actions")
    } else if route.iter().any(|point| !LITCHI_HEIGHTS_M.contains(&point.position.z)) {
        Some("it leaves the heights from -200 to 500 m")
    } else if leg_lengths_m(route).any(|leg_m| leg_m > LITCHI_FARTHEST_M) {
        Some("a leg is 2 km or longer")
    } else if length_m(route) > LITCHI_LONGEST_ROUTE_M {
        Some("it is longer than 30 km")
    } else {
        None
    }
}
