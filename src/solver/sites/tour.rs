//! The order of the whole drive: greedy edges, and then 2-opt and Or-opt among near stops.

use super::index::PlaceIndex;
use super::problem::{Layout, SiteProblem};
use crate::solver::node::distance;

const NEIGHBOURS: usize = 10;
const LONGEST_MOVED: usize = 3;
const LEAST_GAIN_M: f64 = 1e-6;

/// A closed tour. Stop `i` is stand `i` of the layout, and the last stop is the base.
struct Tour<'a> {
    problem: &'a SiteProblem,
    sites: Vec<Option<usize>>,
    order: Vec<usize>,
    position: Vec<usize>,
}

/// Orders the stands afresh.
pub fn arrange(problem: &SiteProblem, layout: &mut Layout) {
    let points: Vec<[f64; 2]> = layout.iter().map(|stand| problem.sites[stand.site].at).collect();
    reorder(layout, greedy_path(&points));
    improve(problem, layout);
}

/// Shortens the drive from the order that it has.
pub fn improve(problem: &SiteProblem, layout: &mut Layout) {
    let base = layout.len();
    if base < 2 {
        return;
    }
    let mut tour = Tour {
        problem,
        sites: layout.iter().map(|stand| Some(stand.site)).chain([None]).collect(),
        order: (0..=base).collect(),
        position: (0..=base).collect(),
    };
    let at = |stop: usize| problem.sites[layout[stop].site].at;
    let index = PlaceIndex::new((0..base).map(|stop| (stop, at(stop))));
    let mut neighbours: Vec<Vec<usize>> = Vec::new();
    for stop in 0..base {
        let near = index.within(at(stop), f64::INFINITY).filter(|&other| other != stop);
        neighbours.push(near.take(NEIGHBOURS).chain([base]).collect());
    }
    let mut has_gained = true;
    while std::mem::take(&mut has_gained) {
        for (stop, near) in neighbours.iter().enumerate() {
            for &other in near {
                for is_forward in [true, false] {
                    has_gained |= tour.try_two_opt(stop, other, is_forward)
                        || tour.try_or_opt(stop, other, is_forward);
                }
            }
        }
    }
    let first = tour.position[base];
    tour.order.rotate_left(first);
    reorder(layout, tour.order[1..].to_vec());
}

fn reorder(layout: &mut Layout, order: Vec<usize>) {
    let mut stands: Vec<_> = layout.drain(..).map(Some).collect();
    layout.extend(order.into_iter().filter_map(|index| stands[index].take()));
}

/// Joins the nearest ends of paths until one path is left.
fn greedy_path(points: &[[f64; 2]]) -> Vec<usize> {
    let mut links: Vec<Vec<usize>> = vec![Vec::new(); points.len()];
    // For each end of a path, its other end.
    let mut far_end: Vec<usize> = (0..points.len()).collect();
    let mut paths = points.len();
    while paths > 1 {
        let ends: Vec<usize> = (0..points.len()).filter(|&point| links[point].len() < 2).collect();
        let index = PlaceIndex::new(ends.iter().map(|&end| (end, points[end])));
        let mut edges = Vec::new();
        for &end in &ends {
            for other in index.within(points[end], f64::INFINITY).take(NEIGHBOURS) {
                edges.push((distance(points[end], points[other]), end, other));
            }
        }
        edges.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (_, a, b) in edges {
            if a != b && links[a].len() < 2 && links[b].len() < 2 && far_end[a] != b {
                let (beyond_a, beyond_b) = (far_end[a], far_end[b]);
                (far_end[beyond_a], far_end[beyond_b]) = (beyond_b, beyond_a);
                links[a].push(b);
                links[b].push(a);
                paths -= 1;
            }
        }
    }
    let mut order = Vec::new();
    let (mut before, mut at) = (None, (0..points.len()).find(|&point| links[point].len() < 2));
    while let Some(point) = at {
        order.push(point);
        at = links[point].iter().copied().find(|&next| Some(next) != before);
        before = Some(point);
    }
    order
}

impl Tour<'_> {
    fn leg_m(&self, from: usize, to: usize) -> f64 {
        self.problem.drive_m(self.sites[from], self.sites[to])
    }

    fn next(&self, stop: usize, is_forward: bool) -> usize {
        let count = self.order.len();
        let step = if is_forward { 1 } else { count - 1 };
        self.order[(self.position[stop] + step) % count]
    }

    /// Replaces the legs a-b and c-d, which run the same way round, by a-c and b-d.
    fn exchange(&mut self, [a, b]: [usize; 2], [c, d]: [usize; 2]) {
        let count = self.order.len();
        let (from, to) = if self.next(a, true) == b { (b, c) } else { (a, d) };
        let (mut low, mut high) = (self.position[from], self.position[to]);
        let mut length = (high + count - low) % count + 1;
        // Reversing the rest instead gives the same tour.
        if 2 * length > count {
            (low, high, length) = ((high + 1) % count, (low + count - 1) % count, count - length);
        }
        for _ in 0..length / 2 {
            self.order.swap(low, high);
            self.position[self.order[low]] = low;
            self.position[self.order[high]] = high;
            (low, high) = ((low + 1) % count, (high + count - 1) % count);
        }
    }

    fn try_two_opt(&mut self, a: usize, c: usize, is_forward: bool) -> bool {
        let (b, d) = (self.next(a, is_forward), self.next(c, is_forward));
        let gain_m = self.leg_m(a, b) + self.leg_m(c, d) - self.leg_m(a, c) - self.leg_m(b, d);
        if gain_m > LEAST_GAIN_M {
            self.exchange([a, b], [c, d]);
        }
        gain_m > LEAST_GAIN_M
    }

    /// Moves a few stops, beginning with `first`, to a leg at `near`, so that `first` is next to it.
    fn try_or_opt(&mut self, first: usize, near: usize, is_forward: bool) -> bool {
        let before = self.next(first, !is_forward);
        let mut last = first;
        for _ in 0..LONGEST_MOVED {
            let after = self.next(last, is_forward);
            if [before, after].contains(&near) || after == before {
                return false;
            }
            let saved_m =
                self.leg_m(before, first) + self.leg_m(last, after) - self.leg_m(before, after);
            for keeps_direction in [true, false] {
                let other = self.next(near, is_forward == keeps_direction);
                let added_m =
                    self.leg_m(near, first) + self.leg_m(last, other) - self.leg_m(near, other);
                if saved_m - added_m > LEAST_GAIN_M && other != before && other != after {
                    let [c, d] = if keeps_direction { [near, other] } else { [other, near] };
                    self.exchange([before, first], [c, d]);
                    self.exchange([before, c], [after, last]);
                    if keeps_direction && first != last {
                        self.exchange([c, last], [first, d]);
                    }
                    return true;
                }
            }
            last = after;
        }
        false
    }
}
