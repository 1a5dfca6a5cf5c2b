//! The one place where the path between two places is worked out.
//!
//! A path climbs to the transit height, crosses at that height or above with level turns around the
//! zones, and descends. Only close neighbours are joined directly.

use nalgebra::Point3;

use super::area::{Area, Point};
use super::obstacles::Obstacles;
use super::path::Path;
use super::roadmap::{Roadmap, WaysHome};
use super::turns;

/// Places this close over the ground are joined directly, however low they are.
pub const NEIGHBOUR_M: f64 = 30.0;
/// A place this little below the transit height counts as at it.
pub const TRANSIT_TOLERANCE_M: f64 = 0.5;

/// A way out of a margin, and one out of a zone, is sought across this many of the nearest edges.
const GATES_TRIED: usize = 8;
const ESCAPES_TRIED: usize = 64;

#[derive(Clone, Copy, Debug)]
pub struct PathRules {
    pub transit_m: f64,
    /// The distance to keep from the edges of zones.
    pub margin_m: f64,
    /// Kept beyond the margin, since an aircraft strays from its line.
    pub tracking_error_m: f64,
    /// How far inside a turn the aircraft may pass.
    pub corner_cut_m: f64,
    /// The extra distance that it pays to fly for a turn fewer.
    pub turn_worth_m: f64,
}

pub struct Airspace {
    rules: PathRules,
    zones: Option<Zones>,
}

struct Zones {
    areas: Vec<Area>,
    obstacles: Obstacles,
    roadmap: Roadmap,
    /// `None` if the depot itself is forbidden.
    ways_home: Option<WaysHome>,
}

/// A place where paths may start or end.
#[derive(Clone, Copy, Debug)]
pub struct Anchor {
    at: Point3<f64>,
    /// The way out, for a place that keeps the margin but lies within the coarser border.
    gate: Option<Point>,
    /// No border is nearer than this.
    room_m: f64,
}

impl Anchor {
    /// The nearest place from which paths may go anywhere.
    pub fn outside(&self) -> Point3<f64> {
        self.free_point().coords.push(self.at.z).into()
    }

    fn free_point(&self) -> Point {
        self.gate.unwrap_or(self.at.xy())
    }
}

impl Airspace {
    /// `bounds` holds every place that will be anchored. `None` if `is_cancelled` said so meanwhile.
    pub fn new(
        areas: &[Area],
        rules: PathRules,
        depot: Point,
        bounds: [Point; 2],
        is_cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Option<Self> {
        if areas.is_empty() {
            return Some(Self { rules, zones: None });
        }
        let obstacles = Obstacles::new(areas, rules.margin_m + rules.tracking_error_m, bounds);
        let roadmap = Roadmap::new(&obstacles, is_cancelled)?;
        let mut zones = Zones { areas: areas.to_vec(), obstacles, roadmap, ways_home: None };
        let home = zones.anchor(depot.coords.push(0.0).into(), rules.margin_m, false).ok();
        zones.ways_home =
            home.map(|home| zones.roadmap.ways_home(&zones.obstacles, home.free_point()));
        Some(Self { rules, zones: Some(zones) })
    }

    /// Says why if the place is forbidden. An aircraft that `is_there` already may leave from within a margin.
    pub fn anchor(&self, at: Point3<f64>, is_there: bool) -> Result<Anchor, String> {
        match &self.zones {
            Some(zones) => zones.anchor(at, self.rules.margin_m, is_there),
            None => Ok(Anchor { at, gate: None, room_m: f64::INFINITY }),
        }
    }

    /// For an aircraft that a new zone has covered: its ways out that enter no other zone, shortest first.
    pub fn ways_out(&self, at: Point3<f64>) -> Vec<Anchor> {
        let Some(Zones { areas, obstacles, .. }) = &self.zones else { return Vec::new() };
        let keeps_out = |&exit: &Point| {
            areas.iter().all(|area| {
                let here_m = area.clearance_m(at.xy(), at.xy());
                area.clearance_m(at.xy(), exit) >= here_m.min(self.rules.margin_m) / 2.0
            })
        };
        let anchor = |gate| Anchor { at, gate: Some(gate), room_m: f64::NEG_INFINITY };
        obstacles.exits(at.xy(), ESCAPES_TRIED).filter(keeps_out).map(anchor).collect()
    }

    /// `None` if the zones part the two places. The way back is the same path, reversed.
    pub fn path(&self, from: &Anchor, to: &Anchor) -> Option<Path> {
        if from.at.coords.as_slice() > to.at.coords.as_slice() {
            return self.path(to, from).map(Path::reversed);
        }
        let apart_m = (to.at - from.at).xy().norm();
        let is_open = apart_m < from.room_m + to.room_m || apart_m == 0.0;
        let zones = self.zones.as_ref().filter(|_| !is_open);
        if apart_m <= NEIGHBOUR_M && zones.is_none_or(|zones| zones.sees(from, to, self.rules)) {
            return Some(Path::straight(from.at, to.at));
        }
        let turns = zones.map_or(Some(Vec::new()), |zones| zones.turns(from, to, self.rules))?;
        Some(self.with_heights(from, &turns, to))
    }

    /// Whether a straight leg keeps the margin.
    pub fn is_clear(&self, from: Point3<f64>, to: Point3<f64>) -> bool {
        self.zones.as_ref().is_none_or(|zones| zones.keeps(self.rules.margin_m, from.xy(), to.xy()))
    }

    /// Where a path from this place begins its crossing: the place itself, or straight above it.
    pub fn at_transit(&self, at: Point3<f64>) -> Point3<f64> {
        let is_low = at.z < self.rules.transit_m - TRANSIT_TOLERANCE_M;
        if is_low { Point3::new(at.x, at.y, self.rules.transit_m) } else { at }
    }

    fn with_heights(&self, from: &Anchor, turns: &[(Point, bool)], to: &Anchor) -> Path {
        let [first, last] = [from, to].map(|end| self.at_transit(end.at));
        // PX4 misses turns that differ in height, so the longer end segment takes the whole slope.
        let length_m = |end: Point3<f64>, turn: Option<&(Point, bool)>| {
            turn.map_or(0.0, |turn| (turn.0 - end.xy()).norm())
        };
        let slopes_first = length_m(first, turns.first()) > length_m(last, turns.last());
        let turning_m = if slopes_first { last.z } else { first.z };
        let raised = |point: Point, height_m: f64| Point3::new(point.x, point.y, height_m);

        let mut path = Path::starting_at(from.at);
        if first != from.at {
            path.push(first, false);
        }
        from.gate.into_iter().for_each(|gate| path.push(raised(gate, first.z), true));
        turns.iter().for_each(|&(turn, stops)| path.push(raised(turn, turning_m), stops));
        to.gate.into_iter().for_each(|gate| path.push(raised(gate, last.z), true));
        if last != to.at {
            path.push(last, false);
        }
        path.push(to.at, false);
        path
    }
}

impl Zones {
    fn anchor(&self, at: Point3<f64>, margin_m: f64, is_there: bool) -> Result<Anchor, String> {
        Ok(if self.obstacles.is_free(at.xy()) {
            Anchor { at, gate: None, room_m: self.obstacles.distance_m(at.xy()) }
        } else {
            Anchor {
                at,
                gate: Some(self.gate(at.xy(), margin_m, is_there)?),
                room_m: f64::NEG_INFINITY,
            }
        })
    }

    /// Whether the straight line between two places may be flown.
    fn sees(&self, from: &Anchor, to: &Anchor, rules: PathRules) -> bool {
        match (from.gate, to.gate) {
            (None, None) => self.obstacles.is_clear(from.at.xy(), to.at.xy()),
            _ => self.keeps(rules.margin_m, from.at.xy(), to.at.xy()),
        }
    }

    /// By the zones' exact shapes, which is slow.
    fn keeps(&self, distance_m: f64, from: Point, to: Point) -> bool {
        let is_enough = |clearance_m: f64| clearance_m > 0.0 && clearance_m >= distance_m;
        self.areas.iter().all(|area| is_enough(area.clearance_m(from, to)))
    }

    /// Each turn between two places' free points, and whether the aircraft must stop at it.
    fn turns(&self, from: &Anchor, to: &Anchor, rules: PathRules) -> Option<Vec<(Point, bool)>> {
        let (Self { obstacles, roadmap, .. }, from, to) =
            (self, from.free_point(), to.free_point());
        if obstacles.is_clear(from, to) {
            return Some(Vec::new());
        }
        let mut way = match &self.ways_home {
            Some(ways) if ways.home == to => roadmap.way_home(obstacles, ways, from)?,
            Some(ways) if ways.home == from => {
                roadmap.way_home(obstacles, ways, to)?.into_iter().rev().collect()
            }
            _ => roadmap.way(obstacles, from, to)?,
        };
        way.insert(0, from);
        way.push(to);
        turns::merge(obstacles, &mut way, rules.turn_worth_m);
        let count = way.len();
        let widened = |index: usize| {
            let has_room = turns::widen(obstacles, &mut way, index, rules.corner_cut_m);
            (way[index], !has_room)
        };
        Some((1..count - 1).map(widened).collect())
    }

    fn gate(&self, point: Point, margin_m: f64, is_there: bool) -> Result<Point, String> {
        let clearances = self.areas.iter().map(|area| (area, area.clearance_m(point, point)));
        let (area, clearance_m) =
            clearances.min_by(|a, b| a.1.total_cmp(&b.1)).ok_or("it is not in free space")?;
        if clearance_m == 0.0 {
            let side = if area.stay_inside { "outside" } else { "inside" };
            return Err(format!("it is {side} {}", area.label()));
        }
        if clearance_m < margin_m && !is_there {
            return Err(format!(
                "it is {clearance_m:.1} m from the edge of {}, within the margin of {margin_m} m",
                area.label()
            ));
        }
        let needed_m = if clearance_m < margin_m { clearance_m / 2.0 } else { margin_m };
        self.obstacles
            .exits(point, GATES_TRIED)
            .find(|&exit| self.keeps(needed_m, point, exit))
            .ok_or_else(|| format!("it is hemmed in beside {}", area.label()))
    }
}
