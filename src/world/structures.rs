//! Keeping clear of structures: where a leg passes one, and a turn that takes it round.

use nalgebra::{Point3, Vector2};
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::area::Point;
use super::landscape::Structure;
use super::obstacles::Crossing;

/// A turn is tried at these multiples of the distance that must be kept.
const SIDESTEPS: [f64; 4] = [1.1, 1.35, 1.8, 2.6];
/// A sidestep may need sidesteps of its own, to this depth. Beyond that the leg goes over the top.
const DEEPEST_SIDESTEP: u32 = 4;

/// A structure with its margin.
#[derive(Clone, Copy)]
pub struct KeepOut {
    /// Which structure.
    pub index: usize,
    pub centre: Point,
    pub radius_m: f64,
    pub top_m: f64,
}

impl KeepOut {
    /// The shares of a leg between which it is over this circle.
    fn passage(&self, from: Point, to: Point) -> Option<[f64; 2]> {
        let (along, back) = (to - from, from - self.centre);
        let (squared, outside) =
            (along.norm_squared(), back.norm_squared() - self.radius_m.powi(2));
        if squared == 0.0 {
            return (outside < 0.0).then_some([0.0, 1.0]);
        }
        let middle = -back.dot(&along) / squared;
        let half = (middle.powi(2) - outside / squared).sqrt();
        (half > 0.0 && middle + half > 0.0 && middle - half < 1.0)
            .then(|| [(middle - half).max(0.0), (middle + half).min(1.0)])
    }
}

pub struct Structures {
    tree: RTree<GeomWithData<Rectangle<[f64; 2]>, KeepOut>>,
    corner_cut_m: f64,
}

impl Structures {
    pub fn new(
        structures: &[Structure],
        margin_m: f64,
        corridor_m: f64,
        corner_cut_m: f64,
    ) -> Self {
        let entry = |(index, structure): (usize, &Structure)| {
            let (centre, radius_m) = (structure.centre, structure.radius_m + corridor_m);
            let [low, high] = [-radius_m, radius_m].map(|it| (centre + Vector2::repeat(it)).into());
            let keep_out = KeepOut { index, centre, radius_m, top_m: structure.top_m + margin_m };
            GeomWithData::new(Rectangle::from_aabb(AABB::from_corners(low, high)), keep_out)
        };
        let tree = RTree::bulk_load(structures.iter().enumerate().map(entry).collect());
        Self { tree, corner_cut_m }
    }

    /// Each one that a leg passes, with the shares of the leg between which it does.
    pub fn passed(&self, from: Point, to: Point) -> impl Iterator<Item = (&KeepOut, [f64; 2])> {
        let near = self.tree.locate_with_selection_function(Crossing::new(from, to));
        near.filter_map(move |entry| Some((&entry.data, entry.data.passage(from, to)?)))
    }

    /// The highest top that reaches into a triangle.
    pub fn highest_within(&self, corners: [Point; 3]) -> f64 {
        let [a, b, c] = corners;
        let near = AABB::from_points(&corners.map(<[f64; 2]>::from));
        let mut highest_m = f64::MIN;
        for entry in self.tree.locate_in_envelope_intersecting(near) {
            let (keep_out, sides) = (&entry.data, [(a, b), (b, c), (c, a)]);
            let turns = sides.map(|(from, to)| (to - from).perp(&(keep_out.centre - from)));
            let is_inside =
                turns.iter().all(|&turn| turn > 0.0) || turns.iter().all(|&turn| turn < 0.0);
            if is_inside || sides.iter().any(|&(from, to)| keep_out.passage(from, to).is_some()) {
                highest_m = highest_m.max(keep_out.top_m);
            }
        }
        highest_m
    }

    pub fn in_the_way(&self, from: Point3<f64>, to: Point3<f64>) -> Option<&KeepOut> {
        let is_low = |(keep_out, shares): &(&KeepOut, [f64; 2])| {
            shares.iter().any(|share| from.z + (to.z - from.z) * share < keep_out.top_m - 1e-6)
        };
        self.passed(from.xy(), to.xy()).find(is_low).map(|(keep_out, _)| keep_out)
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
        // One that holds an end of the leg can only be left over its top.
        let blocking = self.passed(from, to).filter(|(keep_out, [first, last])| {
            depth > 0 && *first > 0.0 && *last < 1.0 && keep_out.top_m > height_m(keep_out.centre)
        });
        let from_middle = |shares: &[f64; 2]| (shares[0] + shares[1] - 1.0).abs();
        let Some((keep_out, _)) =
            blocking.min_by(|a, b| from_middle(&a.1).total_cmp(&from_middle(&b.1)))
        else {
            return;
        };
        let left = Vector2::new(from.y - to.y, to.x - from.x).normalize();
        let nearer_side = if left.dot(&(from - keep_out.centre)) < 0.0 { -left } else { left };
        let wide = KeepOut { radius_m: keep_out.radius_m + self.corner_cut_m / 2.0, ..*keep_out };
        let tried = [nearer_side, -nearer_side].into_iter().flat_map(|side| {
            SIDESTEPS.map(|times| wide.centre + side * (times * wide.radius_m + self.corner_cut_m))
        });
        let serves = |&turn: &Point| {
            [from, to]
                .iter()
                .all(|&end| keep_out.passage(end, turn).is_none() && is_clear(end, turn))
                && self.passed(turn, turn).next().is_none()
        };
        if let Some(turn) = tried.into_iter().find(serves) {
            self.go_round_to(depth - 1, [from, turn], height_m, is_clear, turns);
            turns.push((turn, false));
            self.go_round_to(depth - 1, [turn, to], height_m, is_clear, turns);
        }
    }
}
