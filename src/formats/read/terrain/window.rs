//! Collects the part of a grid that lies under a site, pooling its samples if there are too many.

use std::ops::Range;

use nalgebra::Vector2;

use crate::error::{Error, Result};
use crate::formats::read::crs::Crs;
use crate::limits;
use crate::world::{Lattice, LocalFrame, Point, Tile};

/// No ground on Earth lies outside these heights, so a value there marks a void.
const REAL_HEIGHTS_M: Range<f64> = -500.0..9000.0;

/// The part of the plane whose ground is wanted.
#[derive(Clone, Copy)]
pub struct Wanted {
    pub frame: LocalFrame,
    pub bounds: [Point; 2],
    /// How many samples each file may keep.
    pub samples: usize,
}

/// Where a file's samples lie.
#[derive(Clone)]
pub struct Grid {
    pub crs: Crs,
    /// Columns and rows.
    pub size: [usize; 2],
    /// The position of the first sample, and the steps to the next column and to the next row.
    pub first: Vector2<f64>,
    pub steps: [Vector2<f64>; 2],
}

/// Says which part of a file to read, once its grid is known. `None` for none of it.
pub type Chooser<'a> = &'a dyn Fn(&Grid) -> Result<Option<Window>>;

pub struct Window {
    pub columns: Range<usize>,
    pub rows: Range<usize>,
    pool: usize,
    tile: Tile,
}

/// A tile or a strip of a file.
pub struct Chunk {
    pub index: usize,
    /// Its first column and row.
    pub corner: [usize; 2],
    /// What the window needs of it.
    pub columns: Range<usize>,
    pub rows: Range<usize>,
}

impl Grid {
    pub fn check(&self) -> Result<()> {
        if self.size.iter().any(|count| !(1..=limits::GRID_SIDE).contains(count)) {
            let [columns, rows] = self.size;
            return Err(Error::file(format_args!(
                "it has {columns} by {rows} samples, and the limit is {} each way",
                limits::GRID_SIDE
            )));
        } else if !(self.steps[0].perp(&self.steps[1]).is_normal() && self.first.norm().is_finite())
        {
            return Err(Error::file("its samples have no place or no size"));
        }
        Ok(())
    }
}

impl Window {
    /// Just these samples, with no place in any plane.
    pub fn of_samples(columns: Range<usize>, rows: Range<usize>) -> Option<Self> {
        let lattice =
            Lattice::new([Point::origin(), Point::new(1.0, 1.0)], |point| Some(point.coords))?;
        let size = [columns.len(), rows.len()];
        let highest_m = vec![f32::NEG_INFINITY; size[0] * size[1]];
        Some(Self {
            columns,
            rows,
            pool: 1,
            tile: Tile { lattice, size, highest_m, lowest_m: Vec::new() },
        })
    }

    /// `None` if the grid lies elsewhere.
    pub fn new(grid: &Grid, wanted: &Wanted) -> Result<Option<Self>> {
        grid.check()?;
        let [along, down] = grid.steps;
        let area = along.perp(&down);
        let middle_x = grid.first.x + along.x * grid.size[0] as f64 / 2.0;
        let here_x = grid.crs.locate(wanted.frame.origin).map_or(0.0, |[x, _]| x);
        let to_cell = |point: Point| {
            let [mut x, y] = grid.crs.locate(wanted.frame.to_geographic(point))?;
            if grid.crs.is_geographic() {
                // Without a jump at the antimeridian, and in the turn that the file counts in.
                x += 360.0
                    * (((here_x - x) / 360.0).round() + ((middle_x - here_x) / 360.0).round());
            }
            let offset = Vector2::new(x, y) - grid.first;
            Some(Vector2::new(offset.perp(&down), along.perp(&offset)) / area)
        };
        // Of many files, most lie far away, and two points tell that.
        if let [Some(low), Some(high)] = wanted.bounds.map(&to_cell) {
            let (middle, reach) = (low.lerp(&high, 0.5), 2.0 * (high - low).norm() + 4.0);
            if (0..2)
                .any(|axis| middle[axis] < -reach || middle[axis] > grid.size[axis] as f64 + reach)
            {
                return Ok(None);
            }
        }
        let Some(lattice) = Lattice::new(wanted.bounds, to_cell) else { return Ok(None) };
        let [low, high] = lattice.extent();
        let [columns, rows] = [0, 1].map(|axis| {
            (low[axis] - 1.0) as usize..((high[axis] + 3.0) as usize).min(grid.size[axis])
        });
        if columns.is_empty() || rows.is_empty() {
            return Ok(None);
        }
        let count = columns.len() * rows.len();
        // A pooled cell keeps two heights.
        let pool = if count <= wanted.samples {
            1
        } else {
            (2 * count).div_ceil(wanted.samples).isqrt() + 1
        };
        let size = [&columns, &rows].map(|range| range.len().div_ceil(pool));
        let tile = Tile {
            lattice: lattice
                .rebased(Vector2::new(columns.start as f64, rows.start as f64), pool as f64),
            size,
            highest_m: vec![f32::NEG_INFINITY; size[0] * size[1]],
            lowest_m: vec![f32::INFINITY; if pool > 1 { size[0] * size[1] } else { 0 }],
        };
        Ok(Some(Self { columns, rows, pool, tile }))
    }

    /// The chunks that it touches, in a file with this many columns.
    pub fn chunks(
        &self,
        [width, height]: [usize; 2],
        columns: usize,
    ) -> impl Iterator<Item = Chunk> + use<> {
        let (wanted_columns, wanted_rows) = (self.columns.clone(), self.rows.clone());
        let alongs = wanted_columns.start / width..wanted_columns.end.div_ceil(width);
        let downs = wanted_rows.start / height..wanted_rows.end.div_ceil(height);
        let within = |wanted: &Range<usize>, first: usize, count: usize| {
            first.max(wanted.start)..(first + count).min(wanted.end)
        };
        let places = downs.flat_map(move |down| alongs.clone().map(move |along| (along, down)));
        places.map(move |(along, down)| Chunk {
            index: down * columns.div_ceil(width) + along,
            corner: [along * width, down * height],
            columns: within(&wanted_columns, along * width, width),
            rows: within(&wanted_rows, down * height, height),
        })
    }

    /// Takes the heights of a row from `first_column` on. NaN is a void.
    pub fn put(&mut self, row: usize, first_column: usize, heights_m: impl Iterator<Item = f64>) {
        if !self.rows.contains(&row) {
            return;
        }
        let start = (row - self.rows.start) / self.pool * self.tile.size[0];
        let skipped = self.columns.start.saturating_sub(first_column);
        for (column, height_m) in
            (first_column + skipped..self.columns.end).zip(heights_m.skip(skipped))
        {
            let index = start + (column - self.columns.start) / self.pool;
            let highest_m = &mut self.tile.highest_m[index];
            let is_void = highest_m.is_nan() || !REAL_HEIGHTS_M.contains(&height_m);
            *highest_m = if is_void { f32::NAN } else { highest_m.max(height_m as f32) };
            if let Some(lowest_m) = self.tile.lowest_m.get_mut(index) {
                *lowest_m = if is_void { f32::NAN } else { lowest_m.min(height_m as f32) };
            }
        }
    }

    /// What was never put is a void.
    pub fn finish(mut self) -> Tile {
        let heights_m = self.tile.highest_m.iter_mut().chain(&mut self.tile.lowest_m);
        for height_m in heights_m.filter(|height_m| height_m.is_infinite()) {
            *height_m = f32::NAN;
        }
        self.tile
    }
}
