//! Keeping clear of structures and wires: which a leg passes, and a turn that takes it round.

use nalgebra::{Point3, Vector2};
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::area::Point;
use super::keep_out::KeepOut;
use super::obstacles::Crossing;

/// A turn is tried at these multiples of the distance that must be kept.
const SIDESTEPS: [f64; 4] = [1.1, 1.35, 1.8, 2.6];
/// A sidestep may need sidesteps of its own, to this depth. Beyond that the leg goes over the top.
const DEEPEST_SIDESTEP: u32 = 4;

pub struct Structures {
    tree: RTree<GeomWithData<Rectangle<[f64; 2]>, KeepOut>>,
    corner_cut_m: f64,
}

impl Structures {
    pub fn new(keep_outs: Vec<KeepOut>, corner_cut_m: f64) -> Self {
        let entry = |keep_out: KeepOut| {
            let [first, last] = keep_out.ends.map(|end| end.xy());
            let reach = Vector2::repeat(keep_out.radius_m);
            let (low, high) = (first.inf(&last) - reach, first.sup(&last) + reach);
            GeomWithData::new(Rectangle::from_corners(low.into(), high.into()), keep_out)
        };
        Self { tree: RTree::bulk_load(keep_outs.into_iter().map(entry).collect()), corner_cut_m }
    }

    pub fn is_empty(&self) -> bool {
        self.tree.size() == 0
    }

    /// Each one that a leg passes, with the shares of the leg between which it does.
    pub fn passed(&self, from: Point, to: Point) -> impl Iterator<Item = (&KeepOut, [f64; 2])> {
        let near = self.tree.locate_with_selection_function(Crossing::new(from, to));
        near.filter_map(move |entry| Some((&entry.data, entry.data.passage(from, to)?)))
    }

    /// The highest top under a leg.
    pub fn highest_along(&self, from: Point, to: Point) -> f64 {
        let mut highest_m = f64::MIN;
        for (keep_out, shares) in self.passed(from, to) {
            highest_m = highest_m.max(keep_out.top_between(from, to, shares));
        }
        highest_m
    }

    /// The highest top that reaches into a triangle.
    pub fn highest_within(&self, corners: [Point; 3]) -> f64 {
        let [a, b, c] = corners;
        let sides = [(a, b), (b, c), (c, a)];
        let holds = |point: Point| {
            let turns = sides.map(|(from, to)| (to - from).perp(&(point - from)));
            turns.iter().all(|&turn| turn > 0.0) || turns.iter().all(|&turn| turn < 0.0)
        };
        let near = AABB::from_points(&corners.map(<[f64; 2]>::from));
        let mut highest_m = f64::MIN;
        for entry in self.tree.locate_in_envelope_intersecting(near) {
            let keep_out = &entry.data;
            if keep_out.highest_m() <= highest_m {
                continue;
            }
            for end in keep_out.ends.iter().filter(|end| holds(end.xy())) {
                highest_m = highest_m.max(end.z);
            }
            for (from, to) in sides {
                if let Some(shares) = keep_out.passage(from, to) {
                    highest_m = highest_m.max(keep_out.top_between(from, to, shares));
                }
            }
        }
        highest_m
    }

    /// Those that a leg is too low for.
    pub fn in_the_way(&self, from: Point3<f64>, to: Point3<f64>) -> impl Iterator<Item = &KeepOut> {
        let passed = self.passed(from.xy(), to.xy());
        passed.filter(move |(keep_out, shares)| keep_out.bars(from, to, *shares)).map(|pair| pair.0)
    }

    /// Adds the turns that take a leg round the structures that are higher than `height_m` says it flies.
    pub fn go_round(
        &self,
        leg: [Point; 2],
        height_m: &impl Fn(Point) -> f64,
        is_clear: &impl Fn(Point, Point) -> bool,
        turns: &mut Vec<(Point, bool)>,
    ) {
        self.go_round_to(DEEPEST_SIDESTEP, leg, height_m, is_clear, turns);
    }

    fn go_round_to(
        &self,
        depth: u32,
        [from, to]: [Point; 2],
        height_m: &impl Fn(Point) -> f64,
        is_clear: &impl Fn(Point, Point) -> bool,
        turns: &mut Vec<(Point, bool)>,
    ) {
        let aloft = |point: Point| Point3::new(point.x, point.y, height_m(point));
        let meets_wires =
            |from: Point, to: Point| self.in_the_way(aloft(from), aloft(to)).any(KeepOut::is_wires);
        // One that holds an end of the leg can only be left over its top. So can a line of wires.
        let blocking = self.passed(from, to).filter(|(keep_out, [first, last])| {
            let is_high = keep_out.highest_m() > height_m(keep_out.centre());
            depth > 0 && *first > 0.0 && *last < 1.0 && is_high && !keep_out.is_wires()
        });
        let from_middle = |shares: &[f64; 2]| (shares[0] + shares[1] - 1.0).abs();
        let Some((keep_out, _)) =
            blocking.min_by(|a, b| from_middle(&a.1).total_cmp(&from_middle(&b.1)))
        else {
            return;
        };
        let left = Vector2::new(from.y - to.y, to.x - from.x).normalize();
        let nearer_side = if left.dot(&(from - keep_out.centre())) < 0.0 { -left } else { left };
        let wide_m = keep_out.radius_m + self.corner_cut_m / 2.0;
        let tried = [nearer_side, -nearer_side].into_iter().flat_map(|side| {
            SIDESTEPS.map(|times| keep_out.centre() + side * (times * wide_m + self.corner_cut_m))
        });
        let serves = |&turn: &Point| {
            let is_free = |end: Point| {
                keep_out.passage(end, turn).is_none()
                    && is_clear(end, turn)
                    && !meets_wires(end, turn)
            };
            is_free(from) && is_free(to) && self.passed(turn, turn).next().is_none()
        };
        if let Some(turn) = tried.into_iter().find(serves) {
            self.go_round_to(depth - 1, [from, turn], height_m, is_clear, turns);
            turns.push((turn, false));
            self.go_round_to(depth - 1, [turn, to], height_m, is_clear, turns);
        }
    }
}
