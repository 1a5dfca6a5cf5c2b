//! The checker's own test of a leg against the ground, the structures and the wires.
//!
//! It looks at the terrain's samples themselves, where the planner has a raster of safe bounds.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::clearance::to_segment;
use super::legs::{Legs, TOLERANCE_M, Xyz, between, flat, points_every};
use super::wires::WireCheck;
use crate::model::Scenario;
use crate::world::{Ground, Landscape};

/// This bounds the work that one leg of a made-up plan can cause.
const MOST_STEPS_ASIDE: f64 = 20.0;

pub struct HeightCheck<'a> {
    landscape: &'a Landscape,
    ground: &'a Ground,
    margin_m: f64,
    legs: Legs,
    structures: RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>,
    wires: WireCheck<'a>,
}

impl<'a> HeightCheck<'a> {
    pub fn new(scenario: &'a Scenario, ground: &'a Ground) -> Self {
        let (landscape, margin_m) = (&*scenario.landscape, scenario.margin_m);
        let boxes = landscape.structures.iter().enumerate().map(|(index, structure)| {
            let (at, reach_m) = (structure.centre, structure.radius_m + margin_m);
            let corners = [-reach_m, reach_m].map(|by_m| [at.x + by_m, at.y + by_m]);
            GeomWithData::new(Rectangle::from_corners(corners[0], corners[1]), index)
        });
        let structures = RTree::bulk_load(boxes.collect());
        let wires = WireCheck::new(&landscape.wires, margin_m);
        Self { landscape, ground, margin_m, legs: Legs::new(scenario), structures, wires }
    }

    /// What a leg does wrong, if anything. A climb or a descent on the spot needs no clearance.
    pub fn fault(&self, from: Xyz, to: Xyz) -> Option<String> {
        if !from.iter().chain(&to).all(|figure| figure.is_finite()) {
            return Some("is at no place".into());
        }
        let first = self.legs.first_fault(from, to, |from, to| {
            self.too_low(from, to)
                .or_else(|| self.points(from, to).find_map(|at| self.too_high(at)))
        })?;
        Some(self.lowest_point(from, to).unwrap_or(first))
    }

    /// The worst place of a leg that breaks the clearance. The first may make it look harmless.
    fn lowest_point(&self, from: Xyz, to: Xyz) -> Option<String> {
        let mut tracks = vec![(vec![from, to], "")];
        tracks.extend(self.legs.parted_tracks(from, to));
        let mut lowest = (f64::INFINITY, from, "");
        for (track, how) in tracks.iter().filter(|_| flat(from) != flat(to)) {
            for at in track.windows(2).flat_map(|piece| self.points(piece[0], piece[1])) {
                let over_m = at[2] - self.ground.height_m(flat(at).into())?;
                if over_m < lowest.0 - TOLERANCE_M {
                    lowest = (over_m, at, how);
                }
            }
        }
        let (over_m, at, how) = lowest;
        Some(self.near_ground(at, flat(at)).filter(|_| over_m.is_finite())? + how)
    }

    /// The same for a Return, which need only clear what is below it and known.
    pub fn fault_of_return(&self, from: Xyz, to: Xyz) -> Option<String> {
        let is_known = |at: &Xyz| self.ground.height_m(flat(*at).into()).is_some();
        let mut known = self.points(from, to).filter(is_known);
        known
            .find_map(|at| self.near_ground(at, flat(at)))
            .or_else(|| self.near_structure(from, to))
            .or_else(|| self.wires.fault(from, to))
    }

    fn points(&self, from: Xyz, to: Xyz) -> impl Iterator<Item = Xyz> {
        let varies = self.landscape.has_terrain();
        points_every(if varies { self.legs.step_m } else { f64::INFINITY }, from, to)
    }

    fn too_low(&self, from: Xyz, to: Xyz) -> Option<String> {
        let length_m = (to[0] - from[0]).hypot(to[1] - from[1]);
        let left = [(from[1] - to[1]) / length_m, (to[0] - from[0]) / length_m];
        let steps = (self.margin_m / self.legs.step_m).ceil().clamp(1.0, MOST_STEPS_ASIDE) as i32;
        let across = |at: Xyz| {
            (-steps..=steps).find_map(|step| {
                let aside_m = self.margin_m * f64::from(step) / f64::from(steps);
                self.near_ground(at, [at[0] + left[0] * aside_m, at[1] + left[1] * aside_m])
            })
        };
        let crosses = self.landscape.has_terrain() && length_m > TOLERANCE_M;
        self.points(from, to)
            .filter(|_| crosses)
            .find_map(across)
            .or_else(|| self.near_structure(from, to))
            .or_else(|| self.wires.fault(from, to))
    }

    fn near_ground(&self, at: Xyz, below: [f64; 2]) -> Option<String> {
        let (ground, clearance_m) = (self.ground, self.landscape.clearance_m);
        let place = || ground.describe(below.into());
        match ground.height_m(below.into()).map(|ground_m| at[2] - ground_m) {
            _ if !self.landscape.has_terrain() => None,
            None => Some(format!("crosses ground of unknown height at {}", place())),
            Some(over_m) => (over_m < clearance_m - TOLERANCE_M).then(|| {
                let side = if over_m < 0.0 { "under" } else { "above" };
                format!(
                    "is {:.1} m {side} the ground at {}, under the clearance of {clearance_m} m",
                    over_m.abs(),
                    place()
                )
            }),
        }
    }

    fn too_high(&self, at: Xyz) -> Option<String> {
        let (ground, max_height_m) = (self.ground, self.landscape.max_height_m);
        let over_m = at[2] - ground.height_m(flat(at).into())?;
        (over_m > max_height_m + TOLERANCE_M).then(|| {
            let place = ground.describe(flat(at).into());
            format!("is {over_m:.1} m above the ground at {place}, over the greatest height of {max_height_m} m")
        })
    }

    /// It takes the part of the leg that is too low for each structure, and measures its distance.
    fn near_structure(&self, from: Xyz, to: Xyz) -> Option<String> {
        let (low, high) = if from[2] <= to[2] { (from, to) } else { (to, from) };
        let mut near = self
            .structures
            .locate_in_envelope_intersecting(AABB::from_corners(flat(from), flat(to)));
        near.find_map(|entry| {
            let structure = &self.landscape.structures[entry.data];
            let clear_m = structure.top_m + self.margin_m - TOLERANCE_M;
            let end = if high[2] <= clear_m {
                high
            } else {
                between(low, high, (clear_m - low[2]) / (high[2] - low[2]))
            };
            let off_m =
                to_segment(structure.centre.into(), [flat(low), flat(end)]) - structure.radius_m;
            (low[2] < clear_m && off_m < self.margin_m - TOLERANCE_M).then(|| {
                format!(
                    "comes within the margin of {} m of the structure at {:?}",
                    self.margin_m, structure.name
                )
            })
        })
    }
}
