//! The fence that an autopilot gets for one sortie: the zones near it, made to fit.

mod simplify;

#[cfg(test)]
mod tests;

use geo::{ConvexHull, Distance, Euclidean, LineString, Polygon};

use crate::model::mavlink::{Item, command, frame};
use crate::model::{Autopilot, Scenario, Sortie, Waypoint};
use crate::world::{Area, LocalFrame, Outline, Point, bounding_box, coord, is_anticlockwise};
use simplify::{FlownTrack, simplify};

/// A zone matters if it is this near the area that the sortie and its straight Returns cover.
const MATTERS_WITHIN_M: f64 = 200.0;
/// The shares of the margin that a simplified fence leaves free beside the track, tried in turn.
const MARGIN_SHARES: [f64; 2] = [0.8, 0.5];
const PX4_ITEMS: usize = 64;
/// ArduCopter's storage, and what its header and end mark, a polygon, a corner and a circle take of it.
const ARDUPILOT_BYTES: usize = 560;
const ARDUPILOT_SIZES: [usize; 4] = [5, 2, 8, 13];

/// A zone as an autopilot holds it, in latitudes and longitudes.
#[derive(Clone, Debug, PartialEq)]
pub enum Fence {
    /// Clockwise, and not closed.
    Polygon {
        stay_inside: bool,
        corners: Vec<[f64; 2]>,
    },
    Circle {
        stay_inside: bool,
        centre: [f64; 2],
        radius_m: f64,
    },
}

#[derive(Clone, Debug, Default)]
pub struct SortieFence {
    /// Polygons come first, since PX4 misreads a polygon that follows a circle.
    pub shapes: Vec<Fence>,
    /// The zones that matter to the sortie, and do not fit.
    pub left_out: Vec<String>,
}

/// One ring or circle of a zone, in the local plane.
struct Part<'a> {
    area: &'a Area,
    stay_inside: bool,
    /// Not closed, with the forbidden side on the left. Empty for a circle.
    ring: Vec<Point>,
    circle: Option<(Point, f64)>,
}

impl SortieFence {
    pub fn new(scenario: &Scenario, sortie: &Sortie) -> Self {
        let Some(frame) = scenario.frame.filter(|_| !scenario.areas.is_empty()) else {
            return Self::default();
        };
        let track: Vec<Point> = sortie.all_waypoints().map(Waypoint::ground).collect();
        let mut parts = parts_near(scenario, &track);
        let left_out = fit(&mut parts, scenario, &track);
        parts.sort_by_key(|part| part.circle.is_some());
        Self { shapes: parts.iter().map(|part| part.on_earth(frame)).collect(), left_out }
    }

    pub fn items(&self) -> Vec<Item> {
        let item = |command, size: f64, [latitude, longitude]: [f64; 2]| Item {
            frame: frame::ABOVE_SEA,
            command,
            params: [size, 0.0, 0.0, 0.0],
            place: [latitude, longitude, 0.0],
        };
        let items_of = |shape: &Fence| match *shape {
            Fence::Polygon { stay_inside, ref corners } => {
                let command =
                    if stay_inside { command::INCLUSION_VERTEX } else { command::EXCLUSION_VERTEX };
                corners.iter().map(|&corner| item(command, corners.len() as f64, corner)).collect()
            }
            Fence::Circle { stay_inside, centre, radius_m } => {
                let command =
                    if stay_inside { command::INCLUSION_CIRCLE } else { command::EXCLUSION_CIRCLE };
                vec![item(command, radius_m, centre)]
            }
        };
        self.shapes.iter().flat_map(items_of).collect()
    }
}

/// The most important first: fences, then no-fly zones by their distance from the flight.
fn parts_near<'a>(scenario: &'a Scenario, track: &[Point]) -> Vec<Part<'a>> {
    let line: LineString = track.iter().copied().chain([scenario.depot]).map(coord).collect();
    let covered: Polygon = line.convex_hull();
    let distances_m = |area: &Area| match &area.outline {
        _ if area.stay_inside => Some([-1.0; 2]),
        &Outline::Circle { centre, radius_m } => {
            let centre = geo::Point(coord(centre));
            let off_m = (Euclidean.distance(&centre, &covered) - radius_m).max(0.0);
            (off_m <= MATTERS_WITHIN_M)
                .then(|| [off_m, Euclidean.distance(&centre, &line) - radius_m])
        }
        Outline::Polygon(polygon) => {
            let off_m = Euclidean.distance(polygon, &covered);
            (off_m <= MATTERS_WITHIN_M).then(|| [off_m, Euclidean.distance(polygon, &line)])
        }
    };
    let mut near: Vec<([f64; 2], &Area)> =
        scenario.areas.iter().filter_map(|area| Some((distances_m(area)?, area))).collect();
    // A plan of an earlier release may pass over or under a zone that is now flown round.
    near.retain(|([_, from_track_m], area)| area.stay_inside || *from_track_m > 0.0);
    near.sort_by(|(a, _), (b, _)| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
    near.into_iter().flat_map(|(_, area)| parts_of(area, scenario.depot)).collect()
}

/// Autopilots know no holes. A fence's holes become no-fly zones; a no-fly zone whose hole holds the
/// depot becomes a fence around that hole; other holes cannot be reached anyway.
fn parts_of(area: &Area, depot: Point) -> Vec<Part<'_>> {
    if let Outline::Circle { centre, radius_m } = area.outline {
        let circle = Some((centre, radius_m));
        return vec![Part { area, stay_inside: area.stay_inside, ring: Vec::new(), circle }];
    }
    let part = |closed: &Vec<Point>, stay_inside| {
        let mut ring = closed[1..].to_vec();
        if is_anticlockwise(closed) == stay_inside {
            ring.reverse();
        }
        Part { area, stay_inside, ring, circle: None }
    };
    let rings = area.outline.rings();
    let holds_depot = |ring: &&Vec<Point>| Outline::polygon(vec![(*ring).clone()]).contains(depot);
    match rings[1..].iter().find(holds_depot) {
        _ if area.stay_inside => (0..).zip(&rings).map(|(i, ring)| part(ring, i == 0)).collect(),
        Some(hole) => vec![part(hole, true)],
        None => vec![part(&rings[0], false)],
    }
}

/// Simplifies polygons, then wraps them in circles, then leaves out the least important. Returns those.
fn fit(parts: &mut Vec<Part>, scenario: &Scenario, track: &[Point]) -> Vec<String> {
    let excess = |parts: &[Part]| excess_corners(parts, scenario.aircraft.autopilot);
    if excess(parts) == 0 {
        return Vec::new();
    }
    let track = FlownTrack::new(track);
    let keeps_m = MARGIN_SHARES.map(|share| share * scenario.margin_m);
    for keep_m in keeps_m {
        let count = excess(parts);
        let rings = parts.iter_mut().map(|part| &mut part.ring).filter(|ring| !ring.is_empty());
        simplify(rings.collect(), count, &track, keep_m);
    }
    for index in (0..parts.len()).rev() {
        let is_wanted = !parts[index].stay_inside && excess(parts) > 0;
        let circle = enclosing_circle(&parts[index].ring).filter(|_| is_wanted);
        if circle.is_some_and(|(centre, radius_m)| track.distance_m(centre) > radius_m + keeps_m[1])
        {
            (parts[index].ring, parts[index].circle) = (Vec::new(), circle);
        }
    }
    let mut left_out = Vec::new();
    for part in std::mem::take(parts) {
        parts.push(part);
        if excess(parts) > 0 {
            left_out.extend(parts.pop().map(|part| part.area.label()));
        }
    }
    left_out.dedup();
    left_out
}

/// How many corners must go before the fence fits. With no autopilot named it must fit both.
fn excess_corners(parts: &[Part], autopilot: Option<Autopilot>) -> usize {
    let corners: usize = parts.iter().map(|part| part.ring.len()).sum();
    let circles = parts.iter().filter(|part| part.circle.is_some()).count();
    let [fixed, polygon, corner, circle] = ARDUPILOT_SIZES;
    let bytes = fixed + polygon * (parts.len() - circles) + corner * corners + circle * circles;
    let px4 = (corners + circles).saturating_sub(PX4_ITEMS);
    let ardupilot = bytes.saturating_sub(ARDUPILOT_BYTES).div_ceil(corner);
    match autopilot {
        Some(Autopilot::Px4) => px4,
        Some(Autopilot::ArduPilot) => ardupilot,
        _ => px4.max(ardupilot),
    }
}

fn enclosing_circle(ring: &[Point]) -> Option<(Point, f64)> {
    let [low, high] = bounding_box(*ring.first()?, ring.iter().copied());
    let centre = nalgebra::center(&low, &high);
    Some((centre, ring.iter().map(|at| (at - centre).norm()).fold(0.0, f64::max)))
}

impl Part<'_> {
    fn on_earth(&self, frame: LocalFrame) -> Fence {
        let stay_inside = self.stay_inside;
        if let Some((centre, radius_m)) = self.circle {
            return Fence::Circle { stay_inside, centre: frame.to_geographic(centre), radius_m };
        }
        let mut corners: Vec<_> = self.ring.iter().map(|&at| frame.to_geographic(at)).collect();
        if !stay_inside {
            corners.reverse();
        }
        Fence::Polygon { stay_inside, corners }
    }
}
