//! The one place where the path between two places is worked out.
//!
//! A path climbs to the transit height, crosses at that height or above with level turns around the
//! zones, and descends. Only close neighbours are joined directly. Over a landscape it also goes
//! round structures, and bends up and down where it must.

use std::sync::{Arc, OnceLock};

use nalgebra::{Point3, Vector2};

use super::area::{Area, Point};
use super::band::{Detail, Span};
use super::heights::{Heights, Slopes};
use super::keep_out::KeepOut;
use super::landscape::Landscape;
use super::obstacles::Obstacles;
use super::path::{Path, PathPoint};
use super::roadmap::{Roadmap, WaysHome};
use super::rules::{NEIGHBOUR_M, PathRules, TRANSIT_TOLERANCE_M};
use super::structures::Structures;
use super::turns;

/// A way out of a margin, and one out of a zone, is sought across this many of the nearest edges.
const GATES_TRIED: usize = 8;
const ESCAPES_TRIED: usize = 64;
/// Where no heights will do, or the climb is costly, a way is tried through a point this far to the
/// side, as a share of its length.
const DOGLEGS: [f64; 10] = [0.1, -0.1, 0.25, -0.25, 0.35, -0.35, 0.5, -0.5, 1.0, -1.0];
/// A way round is sought, and taken, only if it can save both this time and this share of the time.
const LEAST_SAVING_S: f64 = 15.0;
const LEAST_SAVING_SHARE: f64 = 0.15;
const SHORTEST_DOGLEG_BASE_M: f64 = 300.0;

pub struct Airspace {
    rules: PathRules,
    zones: Option<Zones>,
    /// `None` on a plain landscape.
    heights: Option<Heights>,
    bare_subjects: Structures,
}

struct Zones {
    areas: Vec<Area>,
    obstacles: Obstacles,
    /// Over the corners that are within the greatest distance.
    roadmap: Roadmap,
    /// Over all corners, for an aircraft in flight that has no other way.
    whole_roadmap: OnceLock<Option<Roadmap>>,
    /// `None` if the depot itself is forbidden.
    ways_home: Option<WaysHome>,
}

/// A place where paths may start or end.
#[derive(Clone, Copy, Debug)]
pub struct Anchor {
    pub at: Point3<f64>,
    /// Where a path from it begins its crossing: the place itself, or straight above or below it.
    pub aloft: Point3<f64>,
    /// The way out, for a place that keeps the margin but lies within the coarser border.
    gate: Option<Point>,
    /// No border is nearer than this.
    room_m: f64,
    /// The aircraft is there already, and must get away even if that takes it past the greatest distance.
    is_there: bool,
}

impl Anchor {
    fn new(at: Point3<f64>, gate: Option<Point>, room_m: f64) -> Self {
        Self { at, aloft: at, gate, room_m, is_there: false }
    }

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
        let open = Self {
            rules,
            zones: None,
            heights: None,
            bare_subjects: Structures::new(Vec::new(), 0.0),
        };
        if areas.is_empty() {
            return Some(open);
        }
        let obstacles = Obstacles::new(areas, rules.margin_m + rules.tracking_error_m, bounds);
        let roadmap =
            Roadmap::new(&obstacles, |corner| rules.leash.has_room_at(corner), is_cancelled)?;
        let mut zones = Zones {
            areas: areas.to_vec(),
            obstacles,
            roadmap,
            whole_roadmap: OnceLock::new(),
            ways_home: None,
        };
        let home = zones.anchor(depot.coords.push(0.0).into(), rules.margin_m, false).ok();
        zones.ways_home =
            home.map(|home| zones.roadmap.ways_home(&zones.obstacles, home.free_point()));
        Some(Self { zones: Some(zones), ..open })
    }

    /// `bounds` holds the places, and most of the paths between them.
    pub fn over(self, landscape: &Arc<Landscape>, bounds: [Point; 2]) -> Self {
        let heights = || Heights::new(landscape.clone(), self.rules, bounds);
        let subjects = landscape.bare_subjects.iter().enumerate();
        let subjects = subjects.map(|(index, subject)| KeepOut::of_bare_subject(index, subject));
        let bare_subjects = Structures::new(subjects.collect(), self.rules.corner_cut_m);
        Self { heights: (!landscape.is_plain()).then(heights), bare_subjects, ..self }
    }

    /// Says why if the place is forbidden. An aircraft that `is_there` already may leave from within a margin.
    pub fn anchor(&self, at: Point3<f64>, is_there: bool) -> Result<Anchor, String> {
        if !is_there && !self.rules.leash.holds(at.xy()) {
            return Err(self.rules.leash.describe(at.xy()));
        }
        let anchor = match &self.zones {
            Some(zones) => zones.anchor(at, self.rules.margin_m, is_there)?,
            None => Anchor::new(at, None, f64::INFINITY),
        };
        let heights = self.heights.as_ref().filter(|_| !is_there);
        heights
            .and_then(|heights| heights.why_forbidden(at))
            .map_or(Ok(self.raised(Anchor { is_there, ..anchor })), Err)
    }

    /// Says so if a point is within the margin of a structure or of wires.
    pub fn why_structure_bars(&self, at: Point3<f64>) -> Option<String> {
        self.heights.as_ref()?.why_structure_bars(at)
    }

    fn raised(&self, anchor: Anchor) -> Anchor {
        let (at, transit_m) = (anchor.at, self.rules.transit_m);
        let aloft = match &self.heights {
            Some(heights) => heights.aloft(at),
            None if at.z < transit_m - TRANSIT_TOLERANCE_M => Point3::new(at.x, at.y, transit_m),
            None => at,
        };
        Anchor { aloft, ..anchor }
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
        let anchor = |gate| {
            self.raised(Anchor { is_there: true, ..Anchor::new(at, Some(gate), f64::NEG_INFINITY) })
        };
        obstacles.exits(at.xy(), ESCAPES_TRIED).filter(keeps_out).map(anchor).collect()
    }

    /// `None` if no way is found. The way back is the same path, reversed.
    pub fn path(&self, from: &Anchor, to: &Anchor) -> Option<Path> {
        if from.at.coords.as_slice() > to.at.coords.as_slice() {
            return self.path(to, from).map(Path::reversed);
        }
        let is_between = |[enters, leaves]: [f64; 2]| enters > 0.0 && leaves < 1.0;
        if (to.at - from.at).xy().norm() <= NEIGHBOUR_M
            && !self
                .bare_subjects
                .passed(from.at.xy(), to.at.xy())
                .any(|(_, shares)| is_between(shares))
            && self.zones_between(from, to).is_none_or(|zones| zones.sees(from, to, self.rules))
            && self.heights.as_ref().is_none_or(|heights| heights.allows(from.at, to.at))
        {
            return Some(Path::straight(from.at, to.at));
        }
        let turns = self.turns(from, to)?;
        let Some(heights) = &self.heights else { return Some(self.level_path(from, &turns, to)) };
        let direct = self.path_over(heights, from, &turns, to, Slopes::AsLines);
        let (turns, path) = match self.dogleg(heights, from, to, direct.as_ref()) {
            Some(quicker) => quicker,
            None => (turns, direct?),
        };
        let is_level =
            |leg: &[PathPoint]| leg[0].at.z == leg[1].at.z || leg[0].at.xy() == leg[1].at.xy();
        if self.rules.parted_rates.is_none() || path.points().windows(2).all(is_level) {
            return Some(path);
        }
        self.path_over(heights, from, &turns, to, Slopes::AsFlown)
    }

    /// Whether [`path`](Self::path) finds a way, which is much quicker to tell.
    pub fn has_path(&self, from: &Anchor, to: &Anchor) -> bool {
        let is_direct = |(heights, turns): (&Heights, Vec<(Point, bool)>)| {
            self.path_over(heights, from, &turns, to, Slopes::AsLines).is_some()
        };
        if from.at.coords.as_slice() > to.at.coords.as_slice() {
            return self.has_path(to, from);
        }
        let direct =
            self.heights.as_ref().and_then(|heights| Some((heights, self.turns(from, to)?)));
        direct.is_some_and(is_direct) || self.path(from, to).is_some()
    }

    /// The turns and the path of the quickest way through a point to one side, if it is much quicker than `direct`.
    fn dogleg(
        &self,
        heights: &Heights,
        from: &Anchor,
        to: &Anchor,
        direct: Option<&Path>,
    ) -> Option<(Vec<(Point, bool)>, Path)> {
        let pace = &self.rules.pace;
        let direct_s = direct.map_or(f64::INFINITY, |path| pace.path_s(path));
        let mut to_beat_s = (direct_s - LEAST_SAVING_S).min(direct_s * (1.0 - LEAST_SAVING_SHARE));
        let along = (to.at - from.at).xy();
        let left = Vector2::new(-along.y, along.x).try_normalize(1e-9)?;
        let middle = nalgebra::center(&from.at.xy(), &to.at.xy());
        let ends_s = pace.either_way_s(0.0, from.aloft.z - from.at.z)
            + pace.either_way_s(0.0, to.aloft.z - to.at.z);
        let mut best = None;
        for share in DOGLEGS {
            let point = middle + left * share * along.norm().max(SHORTEST_DOGLEG_BASE_M);
            let length_m = 2.0 * (point - from.at.xy()).norm();
            let crossing_s = pace.either_way_s(length_m, to.aloft.z - from.aloft.z);
            if ends_s + crossing_s + 2.0 * pace.stop_s >= to_beat_s {
                break;
            }
            let Some(turns) = self.turns_via(from, point, to) else { continue };
            let Some(path) = self.path_over(heights, from, &turns, to, Slopes::AsLines) else {
                continue;
            };
            if pace.path_s(&path) < to_beat_s {
                to_beat_s = pace.path_s(&path);
                best = Some((turns, path));
            }
        }
        best
    }

    fn turns_via(&self, from: &Anchor, point: Point, to: &Anchor) -> Option<Vec<(Point, bool)>> {
        let via = self.anchor(point.coords.push(0.0).into(), true).ok()?;
        if via.gate.is_some() || !self.rules.leash.has_room_at(point) {
            return None;
        }
        let via = Anchor { is_there: false, ..via };
        let turns = [self.turns(from, &via)?, vec![(point, true)], self.turns(&via, to)?];
        Some(turns.concat())
    }

    /// What stands in the way, where [`path`](Self::path) finds none.
    pub fn why_no_path(&self, from: &Anchor, to: &Anchor) -> String {
        let Some((turns, heights)) = self.turns(from, to).zip(self.heights.as_ref()) else {
            let within = if self.rules.leash.length_m.is_finite() {
                " within the greatest distance"
            } else {
                ""
            };
            return format!("the zones leave no way{within} between it and the depot");
        };
        let way = way_through(from, &turns, to);
        let why = way.windows(2).find_map(|leg| heights.why_closed_between(leg[0].0, leg[1].0));
        let why = why.unwrap_or_else(|| "no height is clear of the structures".into());
        format!("on the way from the depot, {why}, and no way round was found")
    }

    /// `None` if the two are so far from every zone that none can lie between them.
    fn zones_between(&self, from: &Anchor, to: &Anchor) -> Option<&Zones> {
        let apart_m = (to.at - from.at).xy().norm();
        self.zones.as_ref().filter(|_| apart_m >= from.room_m + to.room_m && apart_m > 0.0)
    }

    fn turns(&self, from: &Anchor, to: &Anchor) -> Option<Vec<(Point, bool)>> {
        let is_tethered = |end: &Anchor| end.is_there || self.rules.leash.holds(end.free_point());
        if !(is_tethered(from) && is_tethered(to)) {
            return None;
        }
        let turns = match self.zones_between(from, to) {
            Some(zones) => zones.turns(from, to, self.rules)?,
            None => Vec::new(),
        };
        if self.bare_subjects.is_empty() {
            return Some(turns);
        }
        Some(self.round(&self.bare_subjects, from, &turns, to))
    }

    fn path_over(
        &self,
        heights: &Heights,
        from: &Anchor,
        turns: &[(Point, bool)],
        to: &Anchor,
        slopes: Slopes,
    ) -> Option<Path> {
        let turns = self.round(&heights.structures, from, turns, to);
        let is_clear =
            |path: &Path| path.points().windows(2).all(|leg| heights.allows(leg[0].at, leg[1].at));
        let level = (!heights.landscape.has_terrain()).then(|| self.level_path(from, &turns, to));
        level.filter(is_clear).or_else(|| {
            let way = way_through(from, &turns, to);
            heights.path_along(&way, [from.at, to.at], [from.aloft.z, to.aloft.z], slopes)
        })
    }

    /// These turns, with more that go round some structures.
    fn round(
        &self,
        structures: &Structures,
        from: &Anchor,
        turns: &[(Point, bool)],
        to: &Anchor,
    ) -> Vec<(Point, bool)> {
        if structures.is_empty() {
            return turns.to_vec();
        }
        let height_m = |point: Point| {
            let [back_m, on_m] = [from, to].map(|end| (point - end.at.xy()).norm());
            from.aloft.z + (to.aloft.z - from.aloft.z) * back_m / (back_m + on_m)
        };
        let is_clear = |end, turn| {
            self.rules.leash.has_room_at(turn)
                && self.zones.as_ref().is_none_or(|zones| zones.obstacles.is_clear(end, turn))
        };
        let (mut all, mut at) = (Vec::new(), from.free_point());
        for &turn in turns.iter().chain(&[(to.free_point(), false)]) {
            structures.go_round([at, turn.0], &height_m, &is_clear, &mut all);
            all.push(turn);
            at = turn.0;
        }
        all.pop();
        all
    }

    /// Whether a straight leg keeps the margin, and is clear of the landscape.
    pub fn is_clear(&self, from: Point3<f64>, to: Point3<f64>) -> bool {
        self.zones.as_ref().is_none_or(|zones| zones.keeps(self.rules.margin_m, from.xy(), to.xy()))
            && self.heights.as_ref().is_none_or(|heights| heights.allows(from, to))
    }

    /// The height at which a level leg clears the wires that it passes.
    pub fn over_wires_m(&self, from: Point, to: Point) -> f64 {
        let mut height_m = f64::MIN;
        for (keep_out, shares) in
            self.heights.iter().flat_map(|heights| heights.structures.passed(from, to))
        {
            if keep_out.is_wires() {
                height_m = height_m.max(keep_out.top_between(from, to, shares));
            }
        }
        height_m
    }

    /// The heights at which a level leg may be flown. `None` if it comes too near a zone at any height.
    pub fn level_span(&self, from: Point, to: Point, detail: Detail) -> Option<Span> {
        if !(self.rules.leash.has_room_at(from) && self.rules.leash.has_room_at(to)) {
            return None;
        }
        let is_clear =
            |zones: &Zones| zones.obstacles.is_free(from) && zones.obstacles.is_clear(from, to);
        let anywhere = Span { floor_m: f64::MIN, ceiling_m: f64::INFINITY };
        let span = || {
            self.heights.as_ref().map_or(anywhere, |heights| heights.level_span(from, to, detail))
        };
        self.zones.as_ref().is_none_or(is_clear).then(span)
    }

    /// The least height at which the straight way home from anywhere on a track clears what is known
    /// of the landscape.
    pub fn return_height_m(&self, track: &[Point], depot: Point) -> f64 {
        let over_landscape_m =
            self.heights.as_ref().map(|heights| heights.return_height_m(track, depot));
        over_landscape_m.unwrap_or(f64::MIN).max(self.rules.transit_m)
    }

    /// With every turn at one height.
    fn level_path(&self, from: &Anchor, turns: &[(Point, bool)], to: &Anchor) -> Path {
        let [first, last] = [from.aloft, to.aloft];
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
        if let Some(gate) = from.gate {
            path.push(raised(gate, first.z), true);
        }
        for &(turn, stops) in turns.iter() {
            path.push(raised(turn, turning_m), stops);
        }
        if let Some(gate) = to.gate {
            path.push(raised(gate, last.z), true);
        }
        if last != to.at {
            path.push(last, false);
        }
        path.push(to.at, false);
        path
    }
}

/// Every point of a way over the ground, and whether to stop at it.
fn way_through(from: &Anchor, turns: &[(Point, bool)], to: &Anchor) -> Vec<(Point, bool)> {
    let [first, last] = [from, to].map(|end| end.gate.map(|gate| (gate, true)));
    let between = first.into_iter().chain(turns.iter().copied()).chain(last);
    [(from.at.xy(), false)].into_iter().chain(between).chain([(to.at.xy(), false)]).collect()
}

impl Zones {
    fn anchor(&self, at: Point3<f64>, margin_m: f64, is_there: bool) -> Result<Anchor, String> {
        Ok(if self.obstacles.is_free(at.xy()) {
            Anchor::new(at, None, self.obstacles.distance_m(at.xy()))
        } else {
            Anchor::new(at, Some(self.gate(at.xy(), margin_m, is_there)?), f64::NEG_INFINITY)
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
        let (obstacles, ends) = (&self.obstacles, [from.free_point(), to.free_point()]);
        if obstacles.is_clear(ends[0], ends[1]) {
            return Some(Vec::new());
        }
        let mut corners = self.corners_between(ends);
        if corners.is_none() && (from.is_there || to.is_there) && rules.leash.length_m.is_finite() {
            let whole =
                self.whole_roadmap.get_or_init(|| Roadmap::new(obstacles, |_| true, &|| false));
            corners = whole.as_ref()?.way(obstacles, ends[0], ends[1]);
        }
        let mut way = [vec![ends[0]], corners?, vec![ends[1]]].concat();
        turns::merge(obstacles, &mut way, rules);
        let count = way.len();
        let widened = |index: usize| {
            let has_room = turns::widen(obstacles, &mut way, index, rules.corner_cut_m);
            (way[index], !has_room)
        };
        Some((1..count - 1).map(widened).collect())
    }

    fn corners_between(&self, [from, to]: [Point; 2]) -> Option<Vec<Point>> {
        let Self { obstacles, roadmap, .. } = self;
        match &self.ways_home {
            Some(ways) if ways.home == to => roadmap.way_home(obstacles, ways, from),
            Some(ways) if ways.home == from => {
                Some(roadmap.way_home(obstacles, ways, to)?.into_iter().rev().collect())
            }
            _ => roadmap.way(obstacles, from, to),
        }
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
