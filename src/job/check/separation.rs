//! Two sorties that may be in the air together keep apart everywhere, whatever their heights.
//!
//! A sortie may be anywhere on its legs, on its ways home, or on a straight line from any of those to its
//! pad. That is a fan of triangles round the pad.

use geo::{ConvexHull, Coord, Distance, Euclidean, Line, LineString};

use super::flights::{name_of, sortie_of, stop_by_part};
use crate::job::scenario::JobScenario;
use crate::model::{Job, JobFlight};

/// A sortie may take this many times as long as planned, and so many seconds more.
const DELAY_FACTOR: f64 = 1.1;
const DELAY_S: f64 = 30.0;
const MOST_FAULTS: usize = 100;

struct Fan {
    pad: Coord,
    /// Its outer edge. It begins and ends at the pad, or is a ring that holds the pad.
    rim: LineString,
}

impl Fan {
    fn edges(&self) -> impl Iterator<Item = Line> {
        self.rim.lines().chain(self.rim.coords().map(|&corner| Line::new(self.pad, corner)))
    }

    fn holds(&self, point: Coord) -> bool {
        let side = |from: Coord, to: Coord| Line::new(to - from, point - from).determinant();
        self.rim.lines().any(|leg| {
            let sides =
                [side(self.pad, leg.start), side(leg.start, leg.end), side(leg.end, self.pad)];
            sides.iter().all(|&own| own > 0.0) || sides.iter().all(|&own| own < 0.0)
        })
    }

    /// The first distance to the other that is found to be less than `least_m`.
    fn nearer_than(&self, least_m: f64, other: &Self) -> Option<f64> {
        if self.holds(other.pad) || other.holds(self.pad) {
            return Some(0.0);
        }
        let mut distances_m = self
            .edges()
            .flat_map(|own| other.edges().map(move |edge| Euclidean.distance(&own, &edge)));
        distances_m.find(|&distance_m| distance_m < least_m)
    }
}

/// A sortie's fan, and the simpler one of its convex hull.
struct Reach {
    fan: Fan,
    hull: Fan,
}

impl Reach {
    fn of(scenario: &JobScenario, job: &Job, flight: &JobFlight) -> Self {
        let position = job.parts[flight.part].position;
        let pad = Coord::from(<[f64; 2]>::from(scenario.plane.point(position)));
        let mut rim = vec![pad];
        for waypoint in sortie_of(job, flight).all_waypoints() {
            rim.push(
                <[f64; 2]>::from(scenario.plane.point_from(position, waypoint.ground())).into(),
            );
        }
        // A sortie that is nowhere is reported by the check of its plan.
        rim.retain(|corner| (corner.x + corner.y).is_finite());
        rim.dedup();
        let rim = LineString::new(rim);
        Self { hull: Fan { pad, rim: rim.convex_hull().into_inner().0 }, fan: Fan { pad, rim } }
    }

    fn nearer_than(&self, least_m: f64, other: &Self) -> Option<f64> {
        self.hull.nearer_than(least_m, &other.hull)?;
        self.fan.nearer_than(least_m, &other.fan)
    }
}

pub fn faults(scenario: &JobScenario, job: &Job) -> Vec<String> {
    let (mut faults, stops, least_m) =
        (Vec::new(), stop_by_part(job), scenario.routine.separation_m);
    let aircraft_of = |index: usize| job.parts[job.flights[index].part].aircraft;
    let down_s = |flight: &JobFlight| {
        flight.start_s + DELAY_FACTOR * sortie_of(job, flight).duration_s + DELAY_S
    };
    let (mut reaches, mut all_down_s) = (Vec::new(), Vec::new());
    for (index, flight) in job.flights.iter().enumerate() {
        if flight.waits_for.iter().any(|&other| other >= index) {
            faults.push(format!(
                "{}: it waits for a flight that is not an earlier one",
                name_of(job, flight)
            ));
            break;
        }
        if job.aircraft_count() == 1 {
            continue;
        }
        reaches.push(Reach::of(scenario, job, flight));
        all_down_s.push(down_s(flight).max(all_down_s.last().copied().unwrap_or(0.0)));
        for (other, earlier) in job.flights[..index].iter().enumerate().rev() {
            // The crew leaves a stop only when every aircraft is down.
            let is_same_stop = stops[earlier.part] == stops[flight.part];
            if faults.len() >= MOST_FAULTS || (!is_same_stop && all_down_s[other] <= flight.start_s)
            {
                break;
            }
            let is_awaited =
                |&awaited: &usize| awaited >= other && aircraft_of(awaited) == aircraft_of(other);
            let cause = if aircraft_of(other) == aircraft_of(index) {
                continue;
            } else if flight.start_s < down_s(earlier) {
                "may be in the air with it"
            } else if is_same_stop && !flight.waits_for.iter().any(is_awaited) {
                "does not wait for it"
            } else {
                continue;
            };
            if let Some(distance_m) = reaches[index].nearer_than(least_m, &reaches[other]) {
                faults.push(format!(
                    "{}: its path or a way home comes within {distance_m:.1} m of {}, and it {cause}; the separation is {least_m} m",
                    name_of(job, flight),
                    name_of(job, earlier)
                ));
            }
        }
    }
    faults
}
