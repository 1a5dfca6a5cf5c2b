//! The solver's places, and how they lie in the plane.

pub type Node = u32;
pub const DEPOT: Node = 0;

/// Targets in flying order, for each sortie.
///
/// With a sortie under way, route 0 is that sortie and may be empty. No other route is empty.
pub type Routes = Vec<Vec<Node>>;

#[inline]
pub fn distance(a: [f64; 2], b: [f64; 2]) -> f64 {
    let (dx, dy) = (a[0] - b[0], a[1] - b[1]);
    (dx * dx + dy * dy).sqrt()
}

/// The points' indexes along a Hilbert curve, so that points near in the list are near in the plane.
pub fn curve_order(points: &[[f64; 2]]) -> Vec<usize> {
    const LAST_CELL: u32 = u16::MAX as u32;
    let low = [0, 1].map(|axis| points.iter().map(|at| at[axis]).fold(f64::INFINITY, f64::min));
    let span = points.iter().map(|at| (at[0] - low[0]).max(at[1] - low[1])).fold(1e-9, f64::max);
    let along_curve = |&index: &usize| {
        let [mut x, mut y] = [0, 1]
            .map(|axis| ((points[index][axis] - low[axis]) / span * f64::from(LAST_CELL)) as u32);
        (0..u16::BITS).rev().fold(0, |key, bit| {
            let (east, north) = (x >> bit & 1, y >> bit & 1);
            // The curve in the two southern quadrants is a mirrored copy of the whole.
            match (east, north) {
                (0, 0) => (x, y) = (y, x),
                (1, 0) => (x, y) = (LAST_CELL - y, LAST_CELL - x),
                _ => {}
            }
            key << 2 | ((3 * east) ^ north)
        })
    };
    let mut order: Vec<usize> = (0..points.len()).collect();
    order.sort_by_cached_key(along_curve);
    order
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_curve_steps_from_each_cell_of_a_grid_to_a_neighbour() {
        let grid: Vec<[f64; 2]> = (0..64).map(|i| [f64::from(i % 8), f64::from(i / 8)]).collect();
        let order = curve_order(&grid);
        assert!(order.windows(2).all(|pair| distance(grid[pair[0]], grid[pair[1]]) == 1.0));
    }
}
