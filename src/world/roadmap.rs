//! Shortest ways around the zones, over a graph of their corners (a reduced visibility graph).
//!
//! The graph holds the corners alone. A place is linked to it only when a way is asked for, and only
//! to the corners that the search gets to, so the number of places costs neither time nor memory.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::area::Point;
use super::obstacles::{Corner, Obstacles};

/// Stands for the start of a way, where a corner before this one would be.
const START: u32 = u32::MAX;

pub struct Roadmap {
    corners: Vec<Corner>,
    by_place: RTree<GeomWithData<[f64; 2], u32>>,
    /// For each corner: the corners in reach, and the distance to each.
    links: Vec<Vec<(u32, f64)>>,
}

/// The shortest way from every corner to one place.
pub struct WaysHome {
    pub home: Point,
    /// For each corner: the length of its way, and the next corner on it.
    onward: Vec<(f64, u32)>,
}

/// A corner waiting in a search. The bits of a length sort as the length does.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Open {
    priority_bits: u64,
    corner: u32,
    before: u32,
}

fn open(priority_m: f64, corner: u32, before: u32) -> Reverse<Open> {
    Reverse(Open { priority_bits: priority_m.to_bits(), corner, before })
}

impl Roadmap {
    /// `None` if `is_cancelled` said so meanwhile.
    pub fn new(
        obstacles: &Obstacles,
        is_usable: impl Fn(Point) -> bool,
        is_cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Option<Self> {
        let mut corners = obstacles.corners().to_vec();
        corners.retain(|corner| is_usable(corner.waypoint));
        let later_in_reach = |i: usize| {
            let in_reach = |&j: &usize| {
                corners[i].is_bitangent_to(&corners[j])
                    && obstacles.is_clear(corners[i].waypoint, corners[j].waypoint)
            };
            (!is_cancelled()).then(|| (i + 1..corners.len()).filter(in_reach).collect())
        };
        let later: Vec<Vec<usize>> =
            (0..corners.len()).into_par_iter().map(later_in_reach).collect::<Option<_>>()?;
        let mut links = vec![Vec::new(); corners.len()];
        for (i, j) in (0..).zip(&later).flat_map(|(i, later)| later.iter().map(move |&j| (i, j))) {
            let length_m = (corners[i].waypoint - corners[j].waypoint).norm();
            links[i].push((j as u32, length_m));
            links[j].push((i as u32, length_m));
        }
        let entry =
            |(index, corner): (u32, &Corner)| GeomWithData::new(corner.waypoint.into(), index);
        let by_place = RTree::bulk_load((0..).zip(&corners).map(entry).collect());
        Some(Self { corners, by_place, links })
    }

    fn waypoint(&self, corner: u32) -> Point {
        self.corners[corner as usize].waypoint
    }

    /// The corners between two free points that do not see each other, by A*. `None` if the zones part them.
    pub fn way(&self, obstacles: &Obstacles, from: Point, to: Point) -> Option<Vec<Point>> {
        let to_goal_m = |corner: u32| (to - self.waypoint(corner)).norm();
        // A way through a corner is at least twice as long as the corner is far from the middle. So
        // corners are offered as first turns in that order, and only while they could still win.
        let middle = nalgebra::center(&from, &to).into();
        let mut unoffered = self.by_place.nearest_neighbor_iter_with_distance_2(middle).peekable();
        let mut queue = BinaryHeap::<Reverse<Open>>::with_capacity(32);
        let mut is_settled = vec![0_u64; self.corners.len().div_ceil(64)];
        let bit = |corner: u32| (corner as usize / 64, 1 << (corner % 64));
        // Each settled corner, with the index in this list of the one before it.
        let mut settled: Vec<(u32, u32)> = Vec::new();
        loop {
            let best_m = |queue: &BinaryHeap<Reverse<Open>>| {
                queue.peek().map_or(f64::INFINITY, |best| f64::from_bits(best.0.priority_bits))
            };
            while let Some((entry, _)) =
                unoffered.next_if(|(_, squared)| 4.0 * squared < best_m(&queue).powi(2))
            {
                let corner = entry.data;
                if self.corners[corner as usize].is_tangent_to(from) {
                    let length_m = (self.waypoint(corner) - from).norm() + to_goal_m(corner);
                    queue.push(open(length_m, corner, START));
                }
            }
            let Reverse(Open { priority_bits, corner, before }) = queue.pop()?;
            let ((word, mask), here) = (bit(corner), self.waypoint(corner));
            // Whether the start sees a corner is tested this late, since most never get here.
            if is_settled[word] & mask != 0 || (before == START && !obstacles.is_clear(from, here))
            {
                continue;
            }
            is_settled[word] |= mask;
            settled.push((corner, before));
            if self.corners[corner as usize].is_tangent_to(to) && obstacles.is_clear(here, to) {
                let back =
                    std::iter::successors(settled.last(), |step| settled.get(step.1 as usize));
                let mut way: Vec<Point> = back.map(|step| self.waypoint(step.0)).collect();
                way.reverse();
                return Some(way);
            }
            let flown_m = f64::from_bits(priority_bits) - to_goal_m(corner);
            for &(next, length_m) in &self.links[corner as usize] {
                let (word, mask) = bit(next);
                if is_settled[word] & mask == 0 {
                    let index = settled.len() as u32 - 1;
                    queue.push(open(flown_m + length_m + to_goal_m(next), next, index));
                }
            }
        }
    }

    /// By Dijkstra's method. Every target needs its way home, so this pays for itself at once.
    pub fn ways_home(&self, obstacles: &Obstacles, home: Point) -> WaysHome {
        let mut onward = vec![(f64::INFINITY, START); self.corners.len()];
        let seen = (0..).zip(&self.corners).filter(|(_, corner)| {
            corner.is_tangent_to(home) && obstacles.is_clear(home, corner.waypoint)
        });
        let mut queue: BinaryHeap<_> = seen
            .map(|(index, corner)| open((corner.waypoint - home).norm(), index, START))
            .collect();
        while let Some(Reverse(Open { priority_bits, corner, before })) = queue.pop() {
            if onward[corner as usize].0.is_finite() {
                continue;
            }
            let length_m = f64::from_bits(priority_bits);
            onward[corner as usize] = (length_m, before);
            let links = self.links[corner as usize].iter();
            let unsettled = links.filter(|(next, _)| onward[*next as usize].0.is_infinite());
            queue.extend(unsettled.map(|&(next, link_m)| open(length_m + link_m, next, corner)));
        }
        WaysHome { home, onward }
    }

    /// As [`way`](Self::way), to the home of `ways`.
    pub fn way_home(
        &self,
        obstacles: &Obstacles,
        ways: &WaysHome,
        from: Point,
    ) -> Option<Vec<Point>> {
        let next = |corner: u32| Some(ways.onward[corner as usize].1).filter(|&next| next != START);
        let first_turns = (0..)
            .zip(&self.corners)
            .zip(&ways.onward)
            .filter(|((_, corner), (onward_m, _))| {
                corner.is_tangent_to(from) && onward_m.is_finite()
            })
            .map(|((index, corner), (onward_m, _))| {
                open((corner.waypoint - from).norm() + onward_m, index, START)
            });
        let mut queue: BinaryHeap<_> = first_turns.collect();
        let first = std::iter::from_fn(|| queue.pop())
            .map(|Reverse(entry)| entry.corner)
            .find(|&corner| obstacles.is_clear(from, self.waypoint(corner)))?;
        let way = std::iter::successors(Some(first), |&corner| next(corner));
        Some(way.map(|corner| self.waypoint(corner)).collect())
    }
}
