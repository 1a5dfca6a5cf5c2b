//! Gives heights to a way over a landscape, and says whether a place or a leg is clear of it.

use std::collections::HashMap;
use std::sync::Arc;

use nalgebra::{Point3, Vector2};

use super::area::Point;
use super::band::{Band, Detail, FINE_STEP_M, Span};
use super::keep_out::KeepOut;
use super::landscape::Landscape;
use super::path::Path;
use super::profile::{self, Bend, Station, TOLERANCE_M};
use super::rules::{PathRules, TRANSIT_TOLERANCE_M};
use super::stairs::Stairs;
use super::structures::Structures;

/// How far beyond its need a bend goes, over terrain and on flat ground.
const SLACK_M: f64 = 10.0;
const FLAT_SLACK_M: f64 = 1.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Slopes {
    AsFlown,
    /// Much quicker to find, and good enough to compare two ways.
    AsLines,
}

pub struct Heights {
    pub landscape: Arc<Landscape>,
    pub structures: Structures,
    band: Band,
    rules: PathRules,
}

impl Heights {
    pub fn new(landscape: Arc<Landscape>, rules: PathRules, bounds: [Point; 2]) -> Self {
        let PathRules { margin_m, corner_cut_m, .. } = rules;
        let corridor_m = margin_m + rules.tracking_error_m;
        Self {
            structures: Structures::new(
                KeepOut::all_of(&landscape, margin_m, corridor_m),
                corner_cut_m,
            ),
            band: Band::new(landscape.clone(), margin_m, corridor_m, bounds),
            landscape,
            rules,
        }
    }

    /// Says why an aircraft may not be at this point, if that is so.
    pub fn why_forbidden(&self, at: Point3<f64>) -> Option<String> {
        let Landscape { ground, max_height_m, .. } = &*self.landscape;
        let over_m = ground.height_over_m(at);
        if let Some(why) = self.why_closed(at.xy()) {
            Some(why)
        } else if over_m > max_height_m + 1e-6 {
            Some(format!(
                "it is {over_m:.0} m above the ground, and the greatest height is {max_height_m} m"
            ))
        } else if let Some(layer) = self.band.layer_at(at) {
            let label = layer.area.label();
            Some(if layer.area.stay_inside {
                format!(
                    "its height of {over_m:.0} m is not the margin below the ceiling of {label}"
                )
            } else {
                format!("it is in {label}, or within the margin of it")
            })
        } else {
            self.why_structure_bars(at)
        }
    }

    pub fn why_structure_bars(&self, at: Point3<f64>) -> Option<String> {
        let keep_out = self.structures.in_the_way(at, at).next()?;
        Some(format!("it is within the margin of {}", keep_out.label(&self.landscape)))
    }

    /// Says why no height will do over this point, if that is so.
    fn why_closed(&self, point: Point) -> Option<String> {
        let span = Some(self.band.at(point)).filter(|span| !span.is_open())?;
        let place = self.landscape.ground.describe(point);
        Some(match span.floor_m.is_finite() {
            true => format!(
                "no height keeps the clearance and stays under the greatest height and the zones at {place}"
            ),
            false => format!("the terrain has no height at or beside {place}"),
        })
    }

    /// The same for the first such point of a straight leg, or for what is too high to fly over.
    pub fn why_closed_between(&self, from: Point, to: Point) -> Option<String> {
        let closed = self.steps(from, to).find_map(|share| self.why_closed(from.lerp(&to, share)));
        if closed.is_some() {
            return closed;
        }
        for (keep_out, shares @ [enters, leaves]) in self.structures.passed(from, to) {
            let (first, last) = (from.lerp(&to, enters), from.lerp(&to, leaves));
            let ceiling_m = self.level_span(first, last, Detail::Raster).ceiling_m;
            let lacking_m = keep_out.top_between(from, to, shares) - ceiling_m;
            if lacking_m > 0.0 {
                return Some(format!(
                    "the margin over {} needs {:.0} m more than the greatest height and the zones leave over the lowest ground beside it",
                    keep_out.label(&self.landscape),
                    lacking_m.ceil()
                ));
            }
        }
        None
    }

    /// Where a path from this place begins its crossing.
    pub fn aloft(&self, at: Point3<f64>) -> Point3<f64> {
        let transit_m =
            self.rules.transit_m + self.landscape.ground.height_m(at.xy()).unwrap_or(0.0);
        let wanted_m = if at.z < transit_m - TRANSIT_TOLERANCE_M { transit_m } else { at.z };
        Point3::new(at.x, at.y, nearest_within(self.band.at(at.xy()), wanted_m))
    }

    /// The shares of a leg at which the band must be looked at, both ends included.
    fn steps(&self, from: Point, to: Point) -> impl Iterator<Item = f64> + use<> {
        self.steps_of(if self.is_uniform() { 0.0 } else { (to - from).norm() })
    }

    fn steps_of(&self, length_m: f64) -> impl Iterator<Item = f64> + use<> {
        let count = (length_m / self.band.step_m()).ceil().max(1.0);
        (0..=count as usize).map(move |step| step as f64 / count)
    }

    /// Whether a straight leg is clear. A climb or a descent on the spot needs no clearance.
    pub fn allows(&self, from: Point3<f64>, to: Point3<f64>) -> bool {
        let is_within = |share: f64| {
            let at = from.lerp(&to, share);
            nearest_within(self.band.at(at.xy()), at.z) == at.z
        };
        from.xy() == to.xy()
            || (self.steps(from.xy(), to.xy()).all(is_within)
                && self.structures.in_the_way(from, to).next().is_none()
                && self.allows_parted(from, to))
    }

    /// Whether a leg is also clear if its level and its vertical part are flown apart.
    fn allows_parted(&self, from: Point3<f64>, to: Point3<f64>) -> bool {
        let Some(rates) = self.rules.parted_rates else { return true };
        let passes_structure = || self.structures.passed(from.xy(), to.xy()).next().is_some();
        if from.z == to.z || (self.is_uniform() && !passes_structure()) {
            return true;
        }
        let way = [(from.xy(), false), (to.xy(), false)];
        let Some((stations, corners)) = self.stations(&way, f64::MIN) else { return false };
        let ends @ [first, last] = [(0, from.z), (stations.len() - 1, to.z)];
        let is_within =
            |(index, height_m): Bend| nearest_within(stations[index].span, height_m) == height_m;
        let stairs =
            Stairs { stations: &stations, corners: &corners, rates, pace: self.rules.pace };
        ends.into_iter().all(is_within) && stairs.obstacle(first, last).is_none()
    }

    fn is_uniform(&self) -> bool {
        !self.landscape.has_terrain() && self.landscape.layers.is_empty()
    }

    /// The heights at which a level leg is clear.
    pub fn level_span(&self, from: Point, to: Point, detail: Detail) -> Span {
        let spans: Vec<Span> = match detail {
            Detail::Raster => {
                self.steps(from, to).map(|share| self.band.at(from.lerp(&to, share))).collect()
            }
            Detail::Fine => {
                let count = ((to - from).norm() / FINE_STEP_M).ceil().max(1.0);
                let places = (0..=count as usize).map(|step| from.lerp(&to, step as f64 / count));
                let direction = (to - from).try_normalize(0.0).unwrap_or_default();
                places.map(|place| self.band.finely_at(place, direction)).collect()
            }
        };
        let over_tops =
            Span { floor_m: self.structures.highest_along(from, to), ceiling_m: f64::INFINITY };
        spans.into_iter().fold(over_tops, |both, span| Span {
            floor_m: both.floor_m.max(span.floor_m),
            ceiling_m: both.ceiling_m.min(span.ceiling_m),
        })
    }

    /// The least height at which every straight way from a track to the depot clears what is known.
    pub fn return_height_m(&self, track: &[Point], depot: Point) -> f64 {
        let mut height_m = f64::MIN;
        for leg in track.windows(2) {
            height_m = height_m.max(self.structures.highest_within([depot, leg[0], leg[1]]));
        }
        if self.is_uniform() {
            return height_m;
        }
        // Ways on nearly one bearing lie within a step of the longest of them.
        let farthest_m = track.iter().map(|point| (point - depot).norm()).fold(0.0, f64::max);
        let bearings_per_radian = 2.0 * farthest_m / self.band.step_m();
        let mut longest: HashMap<i64, Vector2<f64>> = HashMap::new();
        for leg in track.windows(2) {
            for share in self.steps(leg[0], leg[1]) {
                let out = leg[0].lerp(&leg[1], share) - depot;
                let bearing = (out.x.atan2(out.y) * bearings_per_radian).floor() as i64;
                let known = longest.entry(bearing).or_insert(out);
                if out.norm() > known.norm() {
                    *known = out;
                }
            }
        }
        for out in longest.into_values() {
            for share in self.steps_of(out.norm()) {
                height_m = height_m.max(self.band.known_floor_m(depot + out * share));
            }
        }
        height_m
    }

    /// The path along a way, which holds both ends, and whether to stop at each point. `None` if no heights will do.
    pub fn path_along(
        &self,
        way: &[(Point, bool)],
        [from, to]: [Point3<f64>; 2],
        aloft_m: [f64; 2],
        slopes: Slopes,
    ) -> Option<Path> {
        let has_terrain = self.landscape.has_terrain();
        let least_m =
            if has_terrain { f64::MIN } else { self.rules.transit_m - TRANSIT_TOLERANCE_M };
        let (stations, corners) = self.stations(way, least_m)?;
        let ends = [stations.first()?, stations.last()?];
        let ends_m = [0, 1].map(|end| nearest_within(ends[end].span, aloft_m[end]));
        let slack_m = if has_terrain { SLACK_M } else { FLAT_SLACK_M };
        let mut bends = profile::bends(&stations, ends_m, slack_m);
        profile::add_bends_at(&corners, &stations, &mut bends);
        if let Some(rates) = self.rules.parted_rates.filter(|_| slopes == Slopes::AsFlown) {
            let pace = self.rules.pace;
            bends =
                Stairs { stations: &stations, corners: &corners, rates, pace }.instead_of(bends);
        }

        let mut path = Path::starting_at(from);
        for (index, height_m) in bends {
            let leg = corners.partition_point(|&corner| corner <= index) - 1;
            let (point, stops) = if corners[leg] == index {
                way[leg]
            } else {
                let share = profile::share(&stations, [corners[leg], corners[leg + 1]], index);
                (way[leg].0.lerp(&way[leg + 1].0, share), false)
            };
            path.push_if_new(point.coords.push(height_m).into(), stops);
        }
        path.push_if_new(to, false);
        Some(path)
    }

    /// The stations of a way, and the index among them of each of its points. `None` if one is closed.
    /// No floor is below `least_m`.
    fn stations(&self, way: &[(Point, bool)], least_m: f64) -> Option<(Vec<Station>, Vec<usize>)> {
        let station = |along_m: f64, point: Point| {
            let span = self.band.at(point);
            Station { along_m, span: Span { floor_m: span.floor_m.max(least_m), ..span } }
        };
        let (mut stations, mut corners) = (vec![station(0.0, way.first()?.0)], vec![0]);
        for leg in way.windows(2) {
            let (from, to, first) = (leg[0].0, leg[1].0, stations.len() - 1);
            let (start_m, length_m) = (stations[first].along_m, (to - from).norm());
            let shares = self.steps_of(length_m).skip(1);
            stations.extend(
                shares.map(|share| station(start_m + share * length_m, from + (to - from) * share)),
            );
            let count = (stations.len() - 1 - first) as f64;
            for (keep_out, [enters, leaves]) in self.structures.passed(from, to) {
                for step in (enters * count) as usize..=(leaves * count).ceil() as usize {
                    // A station's span holds as far as its neighbours.
                    let beside =
                        [-1.0, 1.0].map(|by| ((step as f64 + by) / count).clamp(enters, leaves));
                    let span = &mut stations[first + step].span;
                    span.floor_m = span.floor_m.max(keep_out.top_between(from, to, beside));
                }
            }
            corners.push(stations.len() - 1);
        }
        stations.iter().all(|station| station.span.is_open()).then_some((stations, corners))
    }
}

fn nearest_within(span: Span, height_m: f64) -> f64 {
    match height_m {
        _ if height_m < span.floor_m - TOLERANCE_M => span.floor_m,
        _ if height_m > span.ceiling_m + TOLERANCE_M => span.ceiling_m,
        _ => height_m,
    }
}
