//! A structure or a span of wires with its margin, and where a leg passes over that.

use nalgebra::{Point3, Vector2};

use super::area::Point;
use super::landscape::{BareSubject, Landscape, Structure, WireSpan};

/// A leg this little below a top counts as on it.
const ROUNDING_M: f64 = 1e-6;
const ABOVE_ALL_M: f64 = 1e9;

/// Which of a landscape's things it is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Thing {
    Structure(usize),
    Wires(usize),
}

/// All that lies within `radius_m` of the line between `ends`, up to that line's height.
#[derive(Clone, Copy)]
pub struct KeepOut {
    pub thing: Thing,
    /// Both are the same for a structure.
    pub ends: [Point3<f64>; 2],
    pub radius_m: f64,
}

impl KeepOut {
    /// `margin_m` is kept above a thing, and `corridor_m` beside it.
    pub fn of_structure(
        index: usize,
        structure: &Structure,
        margin_m: f64,
        corridor_m: f64,
    ) -> Self {
        let top = structure.centre.coords.push(structure.top_m + margin_m).into();
        let radius_m = structure.radius_m + corridor_m;
        Self { thing: Thing::Structure(index), ends: [top; 2], radius_m }
    }

    pub fn of_wires(index: usize, span: &WireSpan, margin_m: f64, corridor_m: f64) -> Self {
        let along = span.tops[1] - span.tops[0];
        // The margin from a slope is measured at right angles to it. A wall counts as a slope of 63°.
        let steepness = (along.norm() / along.xy().norm().max(ROUNDING_M)).clamp(1.0, 5f64.sqrt());
        let ends = span.tops.map(|top| Point3::new(top.x, top.y, top.z + margin_m * steepness));
        Self { thing: Thing::Wires(index), ends, radius_m: span.half_width_m + corridor_m }
    }

    /// Its `thing` counts among the bare subjects.
    pub fn of_bare_subject(index: usize, subject: &BareSubject) -> Self {
        let top = subject.centre.coords.push(ABOVE_ALL_M).into();
        Self { thing: Thing::Structure(index), ends: [top; 2], radius_m: subject.radius_m }
    }

    /// Every structure and every span of a landscape.
    pub fn all_of(landscape: &Landscape, margin_m: f64, corridor_m: f64) -> Vec<Self> {
        let mut all = Vec::new();
        for (index, structure) in landscape.structures.iter().enumerate() {
            all.push(Self::of_structure(index, structure, margin_m, corridor_m));
        }
        for (index, span) in landscape.wires.iter().enumerate() {
            all.push(Self::of_wires(index, span, margin_m, corridor_m));
        }
        all
    }

    pub fn is_wires(&self) -> bool {
        matches!(self.thing, Thing::Wires(_))
    }

    pub fn label(&self, landscape: &Landscape) -> String {
        match self.thing {
            Thing::Structure(index) => {
                format!("the structure at {:?}", landscape.structures[index].name)
            }
            Thing::Wires(index) => landscape.wires[index].label.clone(),
        }
    }

    pub fn centre(&self) -> Point {
        nalgebra::center(&self.ends[0].xy(), &self.ends[1].xy())
    }

    pub fn highest_m(&self) -> f64 {
        self.ends[0].z.max(self.ends[1].z)
    }

    fn along(&self) -> Vector2<f64> {
        (self.ends[1] - self.ends[0]).xy()
    }

    /// 0 abreast of the first end, and 1 abreast of the second.
    fn share_at(&self, point: Point) -> f64 {
        (point - self.ends[0].xy()).dot(&self.along()) / self.along().norm_squared()
    }

    pub fn top_at(&self, point: Point) -> f64 {
        if self.along() == Vector2::zeros() {
            return self.highest_m();
        }
        self.ends[0].z + (self.ends[1].z - self.ends[0].z) * self.share_at(point).clamp(0.0, 1.0)
    }

    /// The highest that it is under a part of a leg. Its top only rises or only falls along a line.
    pub fn top_between(&self, from: Point, to: Point, shares: [f64; 2]) -> f64 {
        let [first_m, last_m] = shares.map(|share| self.top_at(from.lerp(&to, share)));
        first_m.max(last_m)
    }

    /// Metres of rise in each metre along it.
    pub fn slope(&self) -> f64 {
        (self.ends[1].z - self.ends[0].z).abs() / self.along().norm().max(1.0)
    }

    /// Whether a leg is below its top anywhere in this passage.
    pub fn bars(&self, from: Point3<f64>, to: Point3<f64>, [enters, leaves]: [f64; 2]) -> bool {
        let is_low = |share: f64| {
            let at = from.lerp(&to, share);
            at.z < self.top_at(at.xy()) - ROUNDING_M
        };
        if is_low(enters) || is_low(leaves) {
            return true;
        }
        // The top bends abreast of each end. For a structure these shares are NaN.
        let [first, last] = [from, to].map(|end| self.share_at(end.xy()));
        let bends = [0.0, 1.0].map(|end| (end - first) / (last - first));
        bends.into_iter().any(|share| (enters..=leaves).contains(&share) && is_low(share))
    }

    /// The shares of a leg between which it is over this.
    pub fn passage(&self, from: Point, to: Point) -> Option<[f64; 2]> {
        if self.is_wires() && self.lies_to_one_side(from, to) {
            return None;
        }
        let mut shares = self.over_end(0, from, to);
        if self.along() != Vector2::zeros() {
            for part in [self.over_end(1, from, to), self.over_middle(from, to)] {
                shares = match (shares, part) {
                    (Some(known), Some(part)) => {
                        Some([known[0].min(part[0]), known[1].max(part[1])])
                    }
                    _ => shares.or(part),
                };
            }
        }
        shares
    }

    /// Whether a leg stays beyond the radius on one side of its line, which is quick to tell.
    fn lies_to_one_side(&self, from: Point, to: Point) -> bool {
        let [first, last] = [from, to].map(|end| self.along().perp(&(end - self.ends[0].xy())));
        let least = first.abs().min(last.abs());
        first * last > 0.0 && least.powi(2) > self.radius_m.powi(2) * self.along().norm_squared()
    }

    fn over_end(&self, end: usize, from: Point, to: Point) -> Option<[f64; 2]> {
        let (along, back) = (to - from, from - self.ends[end].xy());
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

    /// Over the rectangle between the ends.
    fn over_middle(&self, from: Point, to: Point) -> Option<[f64; 2]> {
        let direction = self.along().normalize();
        let aside_m = |point: Point| direction.perp(&(point - self.ends[0].xy()));
        let slabs = [
            (self.share_at(from), self.share_at(to), 0.0, 1.0),
            (aside_m(from), aside_m(to), -self.radius_m, self.radius_m),
        ];
        let (mut enters, mut leaves) = (0.0_f64, 1.0_f64);
        for (first, last, low, high) in slabs {
            if first == last {
                if first <= low || first >= high {
                    return None;
                }
                continue;
            }
            let [at_low, at_high] = [low, high].map(|edge| (edge - first) / (last - first));
            enters = enters.max(at_low.min(at_high));
            leaves = leaves.min(at_low.max(at_high));
        }
        (enters < leaves).then_some([enters, leaves])
    }
}
