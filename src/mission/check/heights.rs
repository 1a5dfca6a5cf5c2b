//! The checker's own test of a leg against the ground, the structures and the zones with heights.
//!
//! It looks at the terrain's samples themselves, where the planner has a raster of safe bounds.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::clearance::{Border, to_segment};
use super::parted;
use crate::model::Scenario;
use crate::world::{Landscape, Layer, Point, Rates};

const TOLERANCE_M: f64 = 0.01;
/// Terrain is looked at this many times in each of its cells, within these steps.
const LOOKS_PER_CELL: f64 = 3.0;
const STEP_M: [f64; 2] = [0.5, 8.0];
/// These bound the work that one leg of a made-up plan can cause.
const MOST_STEPS: f64 = 1e5;
const MOST_STEPS_ASIDE: f64 = 20.0;

type Xyz = [f64; 3];

pub struct HeightCheck<'a> {
    landscape: &'a Landscape,
    margin_m: f64,
    step_m: f64,
    parted_rates: Option<Rates>,
    structures: RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>,
    layers: Vec<(Border<'a>, &'a Layer)>,
}

fn between(from: Xyz, to: Xyz, share: f64) -> Xyz {
    [0, 1, 2].map(|axis| from[axis] + (to[axis] - from[axis]) * share)
}

fn flat([x, y, _]: Xyz) -> [f64; 2] {
    [x, y]
}

impl<'a> HeightCheck<'a> {
    pub fn new(scenario: &'a Scenario) -> Self {
        let (landscape, margin_m) = (&*scenario.landscape, scenario.margin_m);
        let cell_m = landscape.ground.surface.as_ref().map_or(0.0, |surface| surface.cell_m());
        let boxes = landscape.structures.iter().enumerate().map(|(index, structure)| {
            let (at, reach_m) = (structure.centre, structure.radius_m + margin_m);
            let corners = [-reach_m, reach_m].map(|by_m| [at.x + by_m, at.y + by_m]);
            GeomWithData::new(Rectangle::from_corners(corners[0], corners[1]), index)
        });
        Self {
            landscape,
            margin_m,
            step_m: (cell_m / LOOKS_PER_CELL).clamp(STEP_M[0], STEP_M[1]),
            parted_rates: scenario.aircraft.parted_rates(),
            structures: RTree::bulk_load(boxes.collect()),
            layers: landscape
                .layers
                .iter()
                .map(|layer| (Border::new(&layer.area), layer))
                .collect(),
        }
    }

    /// What a leg does wrong, if anything. A climb or a descent on the spot needs no clearance.
    pub fn fault(&self, from: Xyz, to: Xyz) -> Option<String> {
        if !from.iter().chain(&to).all(|it| it.is_finite()) {
            return Some("is at no place".into());
        }
        self.fault_of_line(from, to).or_else(|| self.fault_if_parted(from, to))
    }

    /// Both ways, since an autopilot may come home back along its mission.
    fn fault_if_parted(&self, from: Xyz, to: Xyz) -> Option<String> {
        let rates = self.parted_rates.as_ref()?;
        if from[2] == to[2] || (to[0] - from[0]).hypot(to[1] - from[1]) <= TOLERANCE_M {
            return None;
        }
        for (start, end, way) in [(from, to, "flown"), (to, from, "flown back")] {
            for track in parted::tracks(rates, start, end) {
                let fault =
                    track.windows(2).find_map(|piece| self.fault_of_line(piece[0], piece[1]));
                if let Some(fault) = fault {
                    return Some(format!(
                        "{fault}, if it is {way} with its level and vertical parts apart"
                    ));
                }
            }
        }
        None
    }

    fn fault_of_line(&self, from: Xyz, to: Xyz) -> Option<String> {
        let too_high = || self.points(from, to).find_map(|at| self.too_high(at));
        self.too_low(from, to).or_else(too_high).or_else(|| self.in_layer(from, to))
    }

    /// The same for a Return, which need only clear what is below it and known.
    pub fn fault_of_return(&self, from: Xyz, to: Xyz) -> Option<String> {
        let is_known = |at: &Xyz| self.landscape.ground.height_m(flat(*at).into()).is_some();
        let mut known = self.points(from, to).filter(is_known);
        known
            .find_map(|at| self.near_ground(at, flat(at)))
            .or_else(|| self.near_structure(from, to))
    }

    fn points(&self, from: Xyz, to: Xyz) -> impl Iterator<Item = Xyz> {
        let varies = self.landscape.has_terrain();
        self.points_every(if varies { self.step_m } else { f64::INFINITY }, from, to)
    }

    fn points_every(&self, step_m: f64, from: Xyz, to: Xyz) -> impl Iterator<Item = Xyz> {
        let steps =
            ((to[0] - from[0]).hypot(to[1] - from[1]) / step_m).ceil().clamp(1.0, MOST_STEPS);
        (0..=steps as usize).map(move |step| between(from, to, step as f64 / steps))
    }

    fn too_low(&self, from: Xyz, to: Xyz) -> Option<String> {
        let length_m = (to[0] - from[0]).hypot(to[1] - from[1]);
        let left = [(from[1] - to[1]) / length_m, (to[0] - from[0]) / length_m];
        let steps = (self.margin_m / self.step_m).ceil().clamp(1.0, MOST_STEPS_ASIDE) as i32;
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
    }

    fn near_ground(&self, at: Xyz, below: [f64; 2]) -> Option<String> {
        let Landscape { ground, clearance_m, .. } = self.landscape;
        let place = || ground.describe(below.into());
        match ground.height_m(below.into()).map(|ground_m| at[2] - ground_m) {
            _ if !self.landscape.has_terrain() => None,
            None => Some(format!("crosses ground of unknown height at {}", place())),
            Some(over_m) => (over_m < clearance_m - TOLERANCE_M).then(|| {
                format!("is {over_m:.1} m above the ground at {}, under the clearance of {clearance_m} m", place())
            }),
        }
    }

    fn too_high(&self, at: Xyz) -> Option<String> {
        let Landscape { ground, max_height_m, .. } = self.landscape;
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

    fn in_layer(&self, from: Xyz, to: Xyz) -> Option<String> {
        let (margin_m, ground) = (self.margin_m, &self.landscape.ground);
        self.layers.iter().find_map(|(border, layer)| {
            let is_near = |from: Xyz, to: Xyz| {
                let clearance_m = || border.clearance_m(flat(from), flat(to), margin_m + 1.0);
                layer.area.stay_inside || clearance_m() <= (margin_m - TOLERANCE_M).max(0.0)
            };
            let is_at_its_height = |at: Xyz| {
                let ground_m = ground.height_m(Point::from(flat(at))).unwrap_or(0.0);
                let above_m = at[2]
                    - layer.level.height_m
                    - if layer.level.follows_ground { ground_m } else { 0.0 };
                (if layer.is_overflown { above_m } else { -above_m }) < margin_m - TOLERANCE_M
            };
            let is_entered = is_near(from, to)
                && self
                    .points_every(self.step_m, from, to)
                    .any(|at| is_at_its_height(at) && is_near(at, at));
            let side = if layer.is_overflown { "above" } else { "below" };
            is_entered.then(|| {
                format!("does not keep the margin of {margin_m} m {side} {}", layer.area.label())
            })
        })
    }
}
