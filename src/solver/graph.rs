//! The routing problem with a vertex for each side from which a target can be filmed.

use std::ops::Range;

use super::node::Node;
use super::usage::{Budget, Usage};

/// Vertex 0 is the depot. A plan visits one vertex of each target. If the first sortie is under way,
/// its start is the last vertex.
pub trait Graph {
    fn vertex_count(&self) -> usize;
    fn node_of(&self, vertex: usize) -> Node;
    /// The first is the side from which the [`Problem`](super::Problem) prices it.
    fn sides_of(&self, node: Node) -> Range<usize>;
    fn stay_at(&self, vertex: usize) -> Usage;
    /// Its cost is infinite if there is no way.
    fn between(&self, from: usize, to: usize) -> Usage;
    /// No more than the cost of `between`, and quick to work out.
    fn least_between(&self, from: usize, to: usize) -> f64;
    /// About how many nanoseconds `between` takes.
    fn steps_per_price(&self) -> usize;
    fn budget(&self) -> Budget;
    /// What is left to a sortie that is already under way.
    fn underway(&self) -> Option<Budget>;
}
