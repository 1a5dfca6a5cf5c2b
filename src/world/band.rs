//! The heights between which one may fly at each place, for the ground and the zones with heights.
//!
//! They are kept in a raster whose blocks are worked out when they are first needed, so a long thin
//! site costs no more than its corridor.

use std::sync::{Arc, OnceLock};

use nalgebra::Vector2;

use super::area::Point;
use super::landscape::{Landscape, Layer};

/// Kept above the clearance and below the greatest height, since an autopilot rounds a change of slope.
pub const HEIGHT_ERROR_M: f64 = 2.0;
/// The least that is kept above or below a zone, whatever the margin.
const LEAST_VERTICAL_MARGIN_M: f64 = 1.0;
/// A cell is this share of the terrain's, within these sizes.
const SHARE_OF_SAMPLE: f64 = 1.0 / 6.0;
const CELL_M: [f64; 2] = [1.0, 10.0];
const FLAT_CELL_M: f64 = 5.0;
pub const FINE_STEP_M: f64 = 2.0;
const BLOCK_CELLS: usize = 16;
const MOST_BLOCKS_ALONG: f64 = 512.0;

#[derive(Clone, Copy, Debug)]
pub struct Span {
    pub floor_m: f64,
    pub ceiling_m: f64,
}

impl Span {
    /// Over unknown ground.
    const CLOSED: Self = Self { floor_m: f64::INFINITY, ceiling_m: f64::NEG_INFINITY };

    pub fn is_open(&self) -> bool {
        self.floor_m <= self.ceiling_m
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Detail {
    Raster,
    Fine,
}

type Block = Box<[[f32; 2]]>;

pub struct Band {
    landscape: Arc<Landscape>,
    margin_m: f64,
    /// How far to each side of its line an aircraft must be clear.
    corridor_m: f64,
    low: Point,
    cell_m: f64,
    blocks_along: [usize; 2],
    blocks: Vec<OnceLock<Block>>,
}

impl Band {
    /// Beyond `bounds`, nothing is remembered.
    pub fn new(
        landscape: Arc<Landscape>,
        margin_m: f64,
        corridor_m: f64,
        bounds: [Point; 2],
    ) -> Self {
        let surface = landscape.ground.surface.as_ref();
        let [low, high] = surface.map_or(bounds, |surface| surface.bounds);
        let wanted_m = surface.map_or(FLAT_CELL_M, |surface| {
            (surface.cell_m() * SHARE_OF_SAMPLE).clamp(CELL_M[0], CELL_M[1])
        });
        let finest_m = (high - low).amax() / (MOST_BLOCKS_ALONG * BLOCK_CELLS as f64);
        let cell_m = wanted_m.max(margin_m / 2.0).max(finest_m);
        let blocks_along = [high.x - low.x, high.y - low.y]
            .map(|length_m| (length_m / cell_m) as usize / BLOCK_CELLS + 1);
        let blocks = (0..blocks_along[0] * blocks_along[1]).map(|_| OnceLock::new()).collect();
        Self { landscape, margin_m, corridor_m, low, cell_m, blocks_along, blocks }
    }

    /// A straight leg keeps the band if it does so at points no farther apart than this.
    pub fn step_m(&self) -> f64 {
        self.cell_m
    }

    pub fn at(&self, point: Point) -> Span {
        let place = (point - self.low) / self.cell_m;
        let [column, row] = [place.x as usize, place.y as usize];
        let block = [column / BLOCK_CELLS, row / BLOCK_CELLS];
        if place.min() < 0.0 || (0..2).any(|axis| block[axis] >= self.blocks_along[axis]) {
            return self.around(point, self.cell_m, &self.landscape.layers);
        }
        let cells = self.blocks[block[1] * self.blocks_along[0] + block[0]]
            .get_or_init(|| self.block(block));
        let [floor_m, ceiling_m] = cells[row % BLOCK_CELLS * BLOCK_CELLS + column % BLOCK_CELLS];
        Span { floor_m: floor_m.into(), ceiling_m: ceiling_m.into() }
    }

    /// What holds for a [`FINE_STEP_M`] of a leg that passes a point in this direction. It is much slower
    /// to find, and nearer the truth.
    pub fn finely_at(&self, point: Point, direction: Vector2<f64>) -> Span {
        let (left, steps) =
            (Vector2::new(-direction.y, direction.x), (self.corridor_m / FINE_STEP_M).ceil());
        let mut ground_m = [f64::MAX, f64::MIN];
        for step in -steps as i32..=steps as i32 {
            let beside = point + left * self.corridor_m * f64::from(step) / steps.max(1.0);
            let Some([low_m, high_m]) = self.landscape.ground.range_m(beside, FINE_STEP_M) else {
                return Span::CLOSED;
            };
            ground_m = [ground_m[0].min(low_m), ground_m[1].max(high_m)];
        }
        self.over(ground_m, point, FINE_STEP_M, &self.landscape.layers)
    }

    /// The floor, or beside a void the one that the ground at this very point calls for.
    pub fn known_floor_m(&self, point: Point) -> f64 {
        let floor_m = self.at(point).floor_m;
        if floor_m < f64::INFINITY {
            return floor_m;
        }
        let Landscape { ground, clearance_m, .. } = &*self.landscape;
        // The ground between two such points is unseen, and no cliff is taken to rise more than a step.
        let allowance_m = clearance_m + HEIGHT_ERROR_M + self.cell_m;
        ground.height_m(point).map_or(f64::MIN, |ground_m| ground_m + allowance_m)
    }

    fn block(&self, [column, row]: [usize; 2]) -> Block {
        let side_m = self.cell_m * BLOCK_CELLS as f64;
        let corner = self.low + Vector2::new(column as f64, row as f64) * side_m;
        let centre = corner + Vector2::repeat(side_m / 2.0);
        let is_near = |layer: &&Layer| layer.applies(centre, side_m + self.corridor_m);
        let layers: Vec<&Layer> = self.landscape.layers.iter().filter(is_near).collect();
        let cell = |index: usize| {
            let place = [index % BLOCK_CELLS, index / BLOCK_CELLS].map(|count| count as f64 + 0.5);
            let centre = corner + Vector2::from(place) * self.cell_m;
            // From anywhere in the cell, and a step onward.
            let span = self.around(centre, 1.5 * self.cell_m, layers.iter().copied());
            [span.floor_m as f32, span.ceiling_m as f32]
        };
        (0..BLOCK_CELLS.pow(2)).map(cell).collect()
    }

    /// What holds everywhere within `half_m` of a point.
    fn around<'a>(
        &self,
        point: Point,
        half_m: f64,
        layers: impl IntoIterator<Item = &'a Layer>,
    ) -> Span {
        match self.landscape.ground.range_m(point, half_m + self.corridor_m) {
            Some(ground_m) => self.over(ground_m, point, half_m, layers),
            None => Span::CLOSED,
        }
    }

    /// The same, given the lowest and the highest ground there.
    fn over<'a>(
        &self,
        ground_m @ [low_m, high_m]: [f64; 2],
        point: Point,
        half_m: f64,
        layers: impl IntoIterator<Item = &'a Layer>,
    ) -> Span {
        let Landscape { ground, clearance_m, max_height_m, .. } = &*self.landscape;
        let mut span = match ground.surface {
            Some(_) => Span {
                floor_m: high_m + clearance_m + HEIGHT_ERROR_M,
                ceiling_m: low_m + max_height_m - HEIGHT_ERROR_M,
            },
            None => Span { floor_m: f64::NEG_INFINITY, ceiling_m: *max_height_m },
        };
        let reach_m = std::f64::consts::SQRT_2 * half_m + self.corridor_m;
        for layer in layers {
            let narrower = layer.narrowing(span, ground_m, self.margin_m);
            let matters = narrower.floor_m > span.floor_m || narrower.ceiling_m < span.ceiling_m;
            if matters && layer.applies(point, reach_m) {
                span = narrower;
            }
        }
        span
    }

    /// The zone that a point is too near, by its exact shape.
    pub fn layer_at(&self, at: nalgebra::Point3<f64>) -> Option<&Layer> {
        let ground_m = self.landscape.ground.range_m(at.xy(), self.margin_m)?;
        let here = Span { floor_m: at.z + 1e-6, ceiling_m: at.z - 1e-6 };
        self.landscape.layers.iter().find(|layer| {
            let span = layer.narrowing(here, ground_m, self.margin_m);
            (span.floor_m > here.floor_m || span.ceiling_m < here.ceiling_m)
                && layer.applies(at.xy(), self.margin_m)
        })
    }
}

impl Layer {
    fn applies(&self, point: Point, reach_m: f64) -> bool {
        self.area.stay_inside || self.area.clearance_m(point, point) <= reach_m
    }

    fn narrowing(&self, span: Span, [low_m, high_m]: [f64; 2], margin_m: f64) -> Span {
        let margin_m = margin_m.max(LEAST_VERTICAL_MARGIN_M);
        if self.is_overflown {
            Span { floor_m: span.floor_m.max(self.level.over_ground_at(high_m) + margin_m), ..span }
        } else {
            let ceiling_m = span.ceiling_m.min(self.level.over_ground_at(low_m) - margin_m);
            Span { ceiling_m, ..span }
        }
    }
}
