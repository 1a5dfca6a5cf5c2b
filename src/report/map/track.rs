//! One sortie on a map: its line, its arrows, and where the aircraft is at each time.

use serde_json::{Value, json};

use super::canvas::Canvas;
use crate::model::{Aircraft, Sortie, WaypointKind};
use crate::world::Point;

/// A sortie's longest legs get an arrow.
const MOST_ARROWS: usize = 12;
/// Short of the middle, so that those of a leg out and a leg back do not meet.
const ARROW_SHARE: f64 = 0.4;
/// About what a leg loses to speeding up and braking.
const RAMPS_S: f64 = 3.0;

pub struct Track<'a> {
    pub sortie: &'a Sortie,
    /// Of its waypoints, in the map's plane.
    pub points: Vec<Point>,
    pub name: String,
    /// Counted from 1.
    pub aircraft: usize,
    /// When the aircraft gets to this pad, and when it takes off.
    pub arrive_s: f64,
    pub start_s: f64,
}

impl Track<'_> {
    pub(super) fn values(&self, canvas: &Canvas, aircraft: &Aircraft) -> Value {
        let flight = json!({
            "name": self.name,
            "aircraft": self.aircraft,
            "arriveS": self.arrive_s.round(),
            "moments": self.moments(canvas, aircraft),
        });
        json!({
            "name": self.name,
            "path": canvas.path(self.points.iter().copied()),
            "arrows": self.arrows(canvas),
            "flight": flight.to_string(),
        })
    }

    fn arrows(&self, canvas: &Canvas) -> Vec<Value> {
        let length_m = |leg: &[Point]| (leg[1] - leg[0]).norm();
        let mut legs: Vec<&[Point]> =
            self.points.windows(2).filter(|leg| length_m(leg) > 0.0).collect();
        legs.sort_by(|a, b| length_m(b).total_cmp(&length_m(a)));
        let mut arrows = Vec::new();
        for leg in legs.into_iter().take(MOST_ARROWS) {
            let step = leg[1] - leg[0];
            arrows.push(json!({
                "at": canvas.at(leg[0] + step * ARROW_SHARE),
                "turn_deg": (-step.y).atan2(step.x).to_degrees().round(),
                "leg": (length_m(leg) * canvas.units_per_m * 10.0).round() / 10.0,
            }));
        }
        arrows
    }

    /// Each is a time, a place on the canvas and a height. A plan has no time for each waypoint, so the
    /// sortie's time in motion is shared among its legs.
    fn moments(&self, canvas: &Canvas, aircraft: &Aircraft) -> Vec<[f64; 4]> {
        let (waypoints, pace) = (&self.sortie.waypoints, aircraft.pace());
        let Some(first) = waypoints.first() else { return Vec::new() };
        let first_m = if first.kind == WaypointKind::Takeoff { 0.0 } else { first.position[2] };
        let (mut last, mut last_m, mut legs_s) = (first.ground(), first_m, Vec::new());
        for waypoint in waypoints {
            let (level_m, rise_m) =
                ((waypoint.ground() - last).norm(), waypoint.position[2] - last_m);
            let level_s = level_m / waypoint.speed_mps.unwrap_or(pace.level_mps);
            let leg_s = level_s.max(rise_m / pace.climb_mps).max(-rise_m / pace.descent_mps);
            let brakes = leg_s > 0.0 && waypoint.kind != WaypointKind::Orbit;
            legs_s.push(if brakes { leg_s + RAMPS_S } else { leg_s });
            (last, last_m) = (waypoint.ground(), waypoint.position[2]);
        }
        let holding_s: f64 = waypoints.iter().map(|waypoint| waypoint.hold_s).sum();
        let stretch =
            (self.sortie.duration_s - holding_s).max(0.0) / legs_s.iter().sum::<f64>().max(1.0);
        let moment = |time_s: f64, point: Point, height_m: f64| {
            let [x, y] = canvas.at(point);
            [(10.0 * time_s).round() / 10.0, x, y, height_m.round()]
        };
        let (mut time_s, mut moments) =
            (self.start_s, vec![moment(self.start_s, self.points[0], first_m)]);
        for ((waypoint, &point), leg_s) in waypoints.iter().zip(&self.points).zip(legs_s) {
            for step_s in [leg_s * stretch, waypoint.hold_s] {
                time_s += step_s;
                moments.push(moment(time_s, point, waypoint.position[2]));
            }
        }
        moments.dedup();
        moments
    }
}
