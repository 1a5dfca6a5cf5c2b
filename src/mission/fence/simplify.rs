//! Takes corners out of a fence's rings, so that the forbidden side only ever grows.
//!
//! Each step adds one triangle to the forbidden side: it fills a notch, or replaces an edge by the
//! point where its two neighbours meet. The smallest triangle that keeps off the track goes first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use geo::{Distance, Euclidean, Intersects, Triangle};
use nalgebra::Vector2;
use rstar::primitives::{GeomWithData, Line};
use rstar::{AABB, RTree};

use crate::world::{Point, coord};

/// The legs of a sortie, over the ground.
pub struct FlownTrack(RTree<Line<[f64; 2]>>);

impl FlownTrack {
    pub fn new(points: &[Point]) -> Self {
        // The tree cannot measure to a leg of no length, and a sortie may consist of nothing else.
        let leg =
            |pair: &[Point]| Line::new(pair[0].into(), (pair[1] + Vector2::x() * 1e-6).into());
        Self(RTree::bulk_load(points.windows(2).map(leg).collect()))
    }

    pub fn distance_m(&self, point: Point) -> f64 {
        let nearest = self.0.nearest_neighbor_with_distance_2(point.into());
        nearest.map_or(f64::INFINITY, |(_, squared)| squared.sqrt())
    }

    fn keeps_off(&self, corners: [Point; 3], keep_m: f64) -> bool {
        let [a, b, c] = corners.map(coord);
        let triangle = Triangle::new(a, b, c).to_polygon();
        let mut near = self.0.locate_in_envelope_intersecting(box_around(corners, keep_m));
        near.all(|leg| Euclidean.distance(&geo::Line::new(leg.from, leg.to), &triangle) > keep_m)
    }
}

fn box_around([a, b, c]: [Point; 3], more_m: f64) -> AABB<[f64; 2]> {
    let more = Vector2::repeat(more_m);
    AABB::from_corners((a.inf(&b).inf(&c) - more).into(), (a.sup(&b).sup(&c) + more).into())
}

/// An edge, with the corner that it starts at.
type Edge = GeomWithData<Line<[f64; 2]>, usize>;

/// A ring as a linked list.
struct Ring {
    corners: Vec<Point>,
    before: Vec<usize>,
    after: Vec<usize>,
    is_gone: Vec<bool>,
    count: usize,
    edges: RTree<Edge>,
}

/// Taking out one corner.
struct Step {
    added: [Point; 3],
    /// Where the next corner moves to, if an edge is replaced.
    apex: Option<Point>,
}

impl Step {
    /// The bits of an area sort as the area does.
    fn area_bits(&self) -> u64 {
        let [a, b, c] = self.added;
        (b - a).perp(&(c - a)).abs().to_bits()
    }
}

impl Ring {
    fn new(corners: Vec<Point>) -> Self {
        let count = corners.len();
        let mut ring = Self {
            corners,
            before: (0..count).map(|i| (i + count - 1) % count).collect(),
            after: (0..count).map(|i| (i + 1) % count).collect(),
            is_gone: vec![false; count],
            count,
            edges: RTree::new(),
        };
        ring.edges = RTree::bulk_load((0..count).map(|i| ring.edge(i)).collect());
        ring
    }

    fn edge(&self, start: usize) -> Edge {
        let [from, to] = [start, self.after[start]].map(|i| self.corners[i].into());
        Edge::new(Line::new(from, to), start)
    }

    fn step(&self, corner: usize) -> Option<Step> {
        if self.is_gone[corner] || self.count <= 3 {
            return None;
        }
        let next = self.after[corner];
        let [a, b, c, d] =
            [self.before[corner], corner, next, self.after[next]].map(|i| self.corners[i]);
        let (inward, across, outward) = (b - a, c - b, d - c);
        if inward.perp(&across) <= 0.0 {
            return Some(Step { added: [a, b, c], apex: None });
        }
        let bend = inward.perp(&outward);
        let apex = b + inward * (across.perp(&outward) / bend);
        let meets = across.perp(&outward) > 0.0 && bend > 1e-3 * inward.norm() * outward.norm();
        meets.then_some(Step { added: [b, apex, c], apex: Some(apex) })
    }

    /// Whether the step's new edges cross none of the ring's others.
    fn stays_simple(&self, corner: usize, step: &Step) -> bool {
        let [a, b, c] = step.added.map(coord);
        let (before, next) = (self.before[corner], self.after[corner]);
        let (new, first_touched) = match step.apex {
            Some(_) => ([geo::Line::new(a, b), geo::Line::new(b, c)], before),
            None => ([geo::Line::new(a, c); 2], self.before[before]),
        };
        let near = self.edges.locate_in_envelope_intersecting(box_around(step.added, 0.0));
        near.filter(|edge| ![first_touched, before, corner, next].contains(&edge.data))
            .map(|edge| geo::Line::new(edge.geom().from, edge.geom().to))
            .all(|edge| !new.iter().any(|line| line.intersects(&edge)))
    }

    /// Returns the corners whose steps have changed.
    fn take(&mut self, corner: usize, step: &Step) -> [usize; 4] {
        let (before, next) = (self.before[corner], self.after[corner]);
        for start in [before, corner, next] {
            let edge = self.edge(start);
            self.edges.remove(&edge);
        }
        self.corners[next] = step.apex.unwrap_or(self.corners[next]);
        (self.after[before], self.before[next]) = (next, before);
        (self.is_gone[corner], self.count) = (true, self.count - 1);
        for start in [before, next] {
            let edge = self.edge(start);
            self.edges.insert(edge);
        }
        [self.before[before], before, next, self.after[next]]
    }
}

/// Takes out up to `count` corners. The rings are not closed, and have the forbidden side on the left.
pub fn simplify(outlines: Vec<&mut Vec<Point>>, mut count: usize, track: &FlownTrack, keep_m: f64) {
    if count == 0 {
        return;
    }
    let mut rings: Vec<Ring> =
        outlines.iter().map(|outline| Ring::new((*outline).clone())).collect();
    let entry = |rings: &[Ring], ring: usize, corner: usize| {
        rings[ring].step(corner).map(|step| Reverse((step.area_bits(), ring, corner)))
    };
    let corners = (0..rings.len()).flat_map(|i| (0..rings[i].count).map(move |corner| (i, corner)));
    let mut queue: BinaryHeap<_> = corners.filter_map(|(i, at)| entry(&rings, i, at)).collect();
    while let Some(Reverse((area_bits, index, corner))) = queue.pop().filter(|_| count > 0) {
        let ring = &mut rings[index];
        let is_allowed = |step: &Step| {
            step.area_bits() == area_bits
                && track.keeps_off(step.added, keep_m)
                && ring.stays_simple(corner, step)
        };
        if let Some(step) = ring.step(corner).filter(is_allowed) {
            let changed = ring.take(corner, &step);
            queue.extend(changed.into_iter().filter_map(|corner| entry(&rings, index, corner)));
            count -= 1;
        }
    }
    for (outline, ring) in outlines.into_iter().zip(rings) {
        let kept = ring.corners.into_iter().zip(ring.is_gone).filter(|(_, is_gone)| !is_gone);
        *outline = kept.map(|(corner, _)| corner).collect();
    }
}
