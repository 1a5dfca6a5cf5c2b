//! Elevation under a site, as grids of samples with straight lines between them.

use nalgebra::Vector2;

use super::area::Point;
use super::frame::LocalFrame;

/// A map from the plane to a grid is exact at points this far apart, and at this many at most along a side.
const LATTICE_STEP_M: f64 = 500.0;
const MOST_LATTICE_STEPS: f64 = 128.0;

/// Where each point of the plane lies in a grid, in columns and rows. Samples are at whole numbers.
#[derive(Debug)]
pub struct Lattice {
    low: Point,
    step_m: Vector2<f64>,
    steps: usize,
    nodes: Vec<Vector2<f64>>,
}

impl Lattice {
    /// `None` if `to_cell` fails anywhere within the bounds.
    pub fn new(
        [low, high]: [Point; 2],
        to_cell: impl Fn(Point) -> Option<Vector2<f64>>,
    ) -> Option<Self> {
        let steps = ((high - low).amax() / LATTICE_STEP_M).ceil().clamp(1.0, MOST_LATTICE_STEPS);
        let (step_m, steps) = ((high - low) / steps, steps as usize);
        let node = |index: usize| {
            let place = [index % (steps + 1), index / (steps + 1)].map(|count| count as f64);
            to_cell(low + step_m.component_mul(&Vector2::from(place)))
                .filter(|cell| cell.norm().is_finite())
        };
        let nodes = (0..(steps + 1).pow(2)).map(node).collect::<Option<_>>()?;
        Some(Self { low, step_m, steps, nodes })
    }

    pub fn cell(&self, point: Point) -> Vector2<f64> {
        let place = (point - self.low).component_div(&self.step_m);
        let [column, row] = [place.x, place.y].map(|figure| (figure as usize).min(self.steps - 1));
        let along = |row: usize| {
            let first = row * (self.steps + 1) + column;
            self.nodes[first].lerp(&self.nodes[first + 1], place.x - column as f64)
        };
        along(row).lerp(&along(row + 1), place.y - row as f64)
    }

    /// The box of columns and rows that the bounds cover.
    pub fn extent(&self) -> [Vector2<f64>; 2] {
        self.nodes
            .iter()
            .fold([self.nodes[0]; 2], |[low, high], node| [low.inf(node), high.sup(node)])
    }

    /// The same map for a grid that begins at `first`, and pools `pool` samples each way into one.
    pub fn rebased(mut self, first: Vector2<f64>, pool: f64) -> Self {
        for node in &mut self.nodes {
            *node = (*node - first).add_scalar(0.5 - pool / 2.0) / pool;
        }
        self
    }

    /// The length of a cell's shorter side.
    fn cell_m(&self) -> f64 {
        let cells_per_m = |step: Vector2<f64>| (self.cell(self.low + step) - self.nodes[0]).norm();
        1.0 / cells_per_m(Vector2::x()).max(cells_per_m(Vector2::y()))
    }
}

/// The part of one file that lies under the site. A void is NaN.
#[derive(Debug)]
pub struct Tile {
    pub lattice: Lattice,
    /// Columns and rows.
    pub size: [usize; 2],
    pub highest_m: Vec<f32>,
    /// Empty unless each cell pools several samples.
    pub lowest_m: Vec<f32>,
}

/// The ground within a box, as far as one tile knows it.
struct Patch {
    range_m: [f64; 2],
    has_void: bool,
    is_whole: bool,
}

impl Tile {
    fn holds(&self, cell: Vector2<f64>) -> bool {
        (0..2).all(|axis| (-0.5..=self.size[axis] as f64 - 0.5).contains(&cell[axis]))
    }

    fn lowest(&self) -> &[f32] {
        if self.lowest_m.is_empty() { &self.highest_m } else { &self.lowest_m }
    }

    fn interpolated(&self, samples: &[f32], cell: [f64; 2]) -> f64 {
        let [x, y] = [0, 1].map(|axis| cell[axis].clamp(0.0, self.size[axis] as f64 - 1.0));
        let (column, row) = (x as usize, y as usize);
        let (east, south) = (x - column as f64, y - row as f64);
        let [next_column, next_row] = [east, south].map(|share| usize::from(share > 0.0));
        let along = |row: usize| {
            let first = row * self.size[0] + column;
            f64::from(samples[first]) * (1.0 - east)
                + f64::from(samples[first + next_column]) * east
        };
        along(row) * (1.0 - south) + along(row + next_row) * south
    }

    fn patch(&self, corners: [Point; 4]) -> Option<Patch> {
        let cells = corners.map(|corner| self.lattice.cell(corner));
        let [low, high] =
            cells.iter().fold([cells[0]; 2], |[low, high], cell| [low.inf(cell), high.sup(cell)]);
        let last = self.size.map(|count| count as f64 - 1.0);
        if (0..2).any(|axis| high[axis] < -0.5 || low[axis] > last[axis] + 0.5) {
            return None;
        }
        // The extremes lie at the box's corners, and on the grid's lines within it.
        let stops = |axis: usize| {
            let [from, to] = [low[axis], high[axis]].map(|figure| figure.clamp(0.0, last[axis]));
            (from.ceil() as usize..=to as usize).map(|line| line as f64).chain([from, to])
        };
        let is_whole = self.holds(low) && self.holds(high);
        let mut patch = Patch { range_m: [f64::MAX, f64::MIN], has_void: false, is_whole };
        for (x, y) in stops(1).flat_map(|y| stops(0).map(move |x| (x, y))) {
            let high_m = self.interpolated(&self.highest_m, [x, y]);
            let is_pooled = !self.lowest_m.is_empty();
            let low_m = if is_pooled { self.interpolated(&self.lowest_m, [x, y]) } else { high_m };
            // A sample may stand for its whole cell, as a roof does.
            let nearest_m = self.highest_m[(y + 0.5) as usize * self.size[0] + (x + 0.5) as usize];
            patch.has_void |= high_m.is_nan();
            patch.range_m =
                [patch.range_m[0].min(low_m), patch.range_m[1].max(high_m).max(nearest_m.into())];
        }
        Some(patch)
    }
}

/// Heights above the sea. Where tiles overlap, the highest counts.
#[derive(Debug)]
pub struct Surface {
    pub frame: LocalFrame,
    /// Nothing is known beyond these.
    pub bounds: [Point; 2],
    pub tiles: Vec<Tile>,
}

impl Surface {
    fn is_within(&self, point: Point) -> bool {
        self.bounds[0] <= point && point <= self.bounds[1]
    }

    fn sampled(&self, point: Point, samples: fn(&Tile) -> &[f32]) -> impl Iterator<Item = f64> {
        let of_tile = move |tile: &Tile| {
            let cell = Some(tile.lattice.cell(point)).filter(|&cell| tile.holds(cell))?;
            Some(tile.interpolated(samples(tile), cell.into()))
                .filter(|elevation_m| !elevation_m.is_nan())
        };
        self.tiles.iter().filter(move |_| self.is_within(point)).filter_map(of_tile)
    }

    /// `None` at a void, and outside the files.
    pub fn elevation_m(&self, point: Point) -> Option<f64> {
        self.sampled(point, |tile| &tile.highest_m).reduce(f64::max)
    }

    /// The lowest that each tile which knows the point has there.
    pub fn least_elevations_m(&self, point: Point) -> impl Iterator<Item = f64> {
        self.sampled(point, Tile::lowest)
    }

    /// The lowest and the highest ground in a square that reaches `half_m` each way. `None` if any of it is unknown.
    pub fn range_m(&self, centre: Point, half_m: f64) -> Option<[f64; 2]> {
        let corners = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]]
            .map(|side| centre + Vector2::from(side) * half_m);
        if !(self.is_within(corners[0]) && self.is_within(corners[2])) {
            return None;
        }
        let (mut range_m, mut is_known, mut has_void) = ([f64::MAX, f64::MIN], false, false);
        for patch in self.tiles.iter().filter_map(|tile| tile.patch(corners)) {
            range_m = [range_m[0].min(patch.range_m[0]), range_m[1].max(patch.range_m[1])];
            is_known |= patch.is_whole && !patch.has_void;
            has_void |= patch.has_void;
        }
        let spans_tiles = || corners.iter().all(|&corner| self.elevation_m(corner).is_some());
        (is_known || (!has_void && spans_tiles())).then_some(range_m)
    }

    /// The side of the finest cell.
    pub fn cell_m(&self) -> f64 {
        self.tiles.iter().map(|tile| tile.lattice.cell_m()).fold(f64::INFINITY, f64::min)
    }

    /// A surface from a formula, sampled every `cell_m`.
    #[cfg(test)]
    pub fn of(origin: [f64; 2], half_m: f64, cell_m: f64, height: impl Fn(Point) -> f64) -> Self {
        let bounds = [Point::new(-half_m, -half_m), Point::new(half_m, half_m)];
        let count = (2.0 * half_m / cell_m) as usize + 1;
        let at =
            |i: usize| bounds[0] + Vector2::new((i % count) as f64, (i / count) as f64) * cell_m;
        let tile = Tile {
            lattice: Lattice::new(bounds, |point| Some((point - bounds[0]) / cell_m)).unwrap(),
            size: [count; 2],
            highest_m: (0..count * count).map(|i| height(at(i)) as f32).collect(),
            lowest_m: Vec::new(),
        };
        Self { frame: LocalFrame { origin }, bounds, tiles: vec![tile] }
    }
}
