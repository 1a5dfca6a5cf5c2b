//! Whether a sortie's waypoints make a flight, and a mission that an autopilot holds.

use super::checker::{Checker, POSITION_TOLERANCE_M};
use super::shots::is_near;
use crate::error::quoted;
use crate::model::{Sortie, Start, Waypoint, WaypointKind};

impl Checker<'_> {
    pub fn check_shape(&mut self, sortie: &Sortie, start: Option<Start>, is_last: bool) {
        use WaypointKind::{BatterySwap, Land, Orbit, Photo, Record, Takeoff, Transit};
        let (above, pad) = (self.scenario.above_depot().into(), self.scenario.on_depot().into());
        let mut rest = sortie.waypoints.as_slice();
        let is = |waypoint: &Waypoint, kind, place| {
            waypoint.kind == kind && is_near(waypoint.position, place)
        };
        let (kind, place) = start.map_or((Takeoff, above), |start| {
            (if start.takes_off() { Takeoff } else { Transit }, start.aloft.into())
        });
        let begins = rest.split_off_first().is_some_and(|first| is(first, kind, place));
        self.require(begins, || {
            if start.is_some() {
                "it does not begin where the aircraft is"
            } else {
                "it does not begin with a take-off from the depot"
            }
            .into()
        });
        if !is_last {
            let swaps = rest.last().is_some_and(|last| is(last, BatterySwap, pad))
                && rest.split_off_last().is_some();
            self.require(swaps, || "no battery swap at the depot follows it".into());
        }
        let lands = rest.split_off_last().is_some_and(|last| is(last, Land, pad));
        let returns = rest.last().is_some_and(|last| is(last, Transit, above));
        self.require(lands && returns, || {
            "it does not end by returning to the depot and landing there".into()
        });
        let stays_aloft = rest.iter().all(|waypoint| {
            matches!(waypoint.kind, Transit | Record | Orbit | Photo)
                && self.facts.ground.height_over_m(waypoint.position.into()) > 0.0
        });
        self.require(stays_aloft, || "it takes off, lands or touches the ground on the way".into());

        let in_shots = sortie.shots().flatten().filter(|waypoint| waypoint.kind != Transit).count();
        let filming = sortie
            .waypoints
            .iter()
            .filter(|waypoint| matches!(waypoint.kind, Record | Orbit | Photo))
            .count();
        let filmed =
            sortie.shots_by_target().into_iter().map(|shots| shots[0][0].target_id.as_ref());
        let agree = in_shots == filming && filmed.eq(sortie.target_ids.iter().map(Some));
        match sortie.target_ids.iter().find(|id| !self.index_by_id.contains_key(id.as_str())) {
            Some(id) => self.faults.push(format!("target {} is not in the scenario", quoted(id))),
            None => self.require(agree, || {
                "its target_ids are not the targets that its waypoints film".into()
            }),
        }
    }

    /// An autopilot flies the latitudes and longitudes, and holds only so many items.
    pub fn check_as_mission(&mut self, sortie: &Sortie) {
        let Some(frame) = self.scenario.frame else { return };
        let agrees = |waypoint: &Waypoint| {
            let (latitude, longitude) = (waypoint.latitude, waypoint.longitude);
            latitude.zip(longitude).map_or(latitude.or(longitude).is_none(), |degrees| {
                (frame.to_local(degrees.into()) - waypoint.ground()).norm() <= POSITION_TOLERANCE_M
            })
        };
        self.require(sortie.all_waypoints().all(agrees), || {
            "a waypoint's latitude and longitude are not at its position".into()
        });
        let items = mission_items(sortie, self.scenario.aircraft.is_dji());
        let limit = self.scenario.aircraft.max_mission_items as usize;
        self.require(items <= limit, || {
            format!("it has {items} mission items, and the autopilot holds {limit}")
        });
    }
}

/// For DJI: the waypoints in the air.
fn mission_items(sortie: &Sortie, is_dji: bool) -> usize {
    let items_of = |waypoint: &Waypoint| match waypoint.kind {
        WaypointKind::BatterySwap => 0,
        kind if is_dji => usize::from(kind != WaypointKind::Land),
        WaypointKind::Record => 4,
        WaypointKind::Photo => 3,
        _ => 1,
    };
    // Aiming and releasing the camera. An orbit changes the speed twice, and its last corner is its hold.
    let added_by = |shot: &[Waypoint]| {
        2 * usize::from(shot[0].look_at.is_some())
            + usize::from(shot.iter().any(|waypoint| waypoint.kind == WaypointKind::Orbit))
    };
    let home_and_speed = 2;
    let added =
        if is_dji { 0 } else { home_and_speed + sortie.shots().map(added_by).sum::<usize>() };
    // Each way home has an item that marks its start.
    added + sortie.all_waypoints().map(items_of).sum::<usize>() + sortie.ways_home.len()
}
