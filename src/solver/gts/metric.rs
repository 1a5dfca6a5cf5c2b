//! Single-precision leg costs, and the scan for a target's cheapest place in a route.
//!
//! The scan takes four stops at a time, and measures straight lines. Those are the legs of a
//! benchmark. On a real site they bound the legs from below, so only the few places that could
//! beat the best so far need their price.

use bytemuck::{Pod, Zeroable, cast};
use wide::{f32x4, u32x4};

use super::guesses::Guesses;
use super::neighbours::Neighbours;
use crate::solver::priced::NODE_BITS;
use crate::solver::{Legs, Node, PricedLegs, Problem};

/// Adding and subtracting 2^23 rounds an `f32` below that to an integer.
const ROUNDER: f32 = 8_388_608.0;

/// Stands where nothing can be inserted: replacing it would cost more than any plan.
pub const NO_LEG: f32 = -1e30;
/// Above any true detour, and below that of a place marked [`NO_LEG`].
pub const LONGEST_DETOUR: f32 = 1e29;

/// A node of a route, with the leg that ends there.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct Stop {
    pub x: f32,
    pub y: f32,
    /// The leg's cost, or [`NO_LEG`].
    pub leg: f32,
    /// The node in the low bits and the leg's mission items above, so that a stop fills one vector.
    label: u32,
}

impl Stop {
    /// Fills the last group of four stops in a scan.
    pub const PADDING: Self = Self { x: 0.0, y: 0.0, leg: NO_LEG, label: 0 };

    #[inline(always)]
    pub fn node(&self) -> Node {
        self.label & ((1 << NODE_BITS) - 1)
    }

    #[inline(always)]
    pub fn leg_items(&self) -> u32 {
        self.label >> NODE_BITS
    }

    #[inline(always)]
    pub fn set_leg(&mut self, (cost, items): (f32, u32)) {
        (self.leg, self.label) = (cost, self.node() | items << NODE_BITS);
    }
}

/// A buffer for the scan, so that it allocates nothing.
#[derive(Default)]
pub struct Bounds(Vec<f32x4>);

pub struct Metric<'a> {
    pub problem: &'a Problem,
    stops: Vec<Stop>,
    /// `ROUNDER`, or 0 to leave straight lines as they are.
    rounder: f32,
    priced: Option<&'a PricedLegs>,
    /// `None` if every leg is given at its true price.
    guesses: Option<Guesses>,
}

impl<'a> Metric<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        // Relative to one of the targets, so that large coordinates lose no precision.
        let [east, north] = problem.points[1];
        let stop = |(node, point): (usize, &[f64; 2])| Stop {
            x: (point[0] - east) as f32,
            y: (point[1] - north) as f32,
            leg: NO_LEG,
            label: node as Node,
        };
        Self {
            problem,
            stops: problem.points.iter().enumerate().map(stop).collect(),
            rounder: if matches!(problem.legs, Legs::Rounded) { ROUNDER } else { 0.0 },
            priced: if let Legs::Priced(legs) = &problem.legs { Some(legs) } else { None },
            guesses: None,
        }
    }

    /// One for a single thread, which guesses a long leg until [`learn`](Self::learn) is given it.
    pub fn guessing(problem: &'a Problem, neighbours: &Neighbours) -> Self {
        let exact = Self::new(problem);
        Self { guesses: exact.priced.map(|legs| Guesses::new(problem, legs, neighbours)), ..exact }
    }

    /// From now on, the legs between these stops are given at their true price.
    #[inline]
    pub fn learn(&self, stops: &[Stop]) {
        if let Some(guesses) = &self.guesses {
            for leg in stops.windows(2) {
                guesses.learn(leg[0].node(), leg[1].node());
            }
        }
    }

    #[inline]
    pub fn stop(&self, node: Node) -> Stop {
        self.stops[node as usize]
    }

    /// No leg costs less.
    #[inline(always)]
    pub fn least_leg(&self, from: &Stop, to: &Stop) -> f32 {
        let (dx, dy) = (from.x - to.x, from.y - to.y);
        ((dx * dx + dy * dy).sqrt() + self.rounder) - self.rounder
    }

    /// The leg's cost and its mission items.
    #[inline(always)]
    pub fn leg(&self, from: &Stop, to: &Stop) -> (f32, u32) {
        match self.priced {
            None => (self.least_leg(from, to), 0),
            Some(legs) => self.priced_leg(legs, from, to),
        }
    }

    #[inline(always)]
    fn priced_leg(&self, legs: &PricedLegs, from: &Stop, to: &Stop) -> (f32, u32) {
        if let Some(guesses) = &self.guesses
            && !guesses.knows(from.node(), to.node())
        {
            let [east, north] = legs.uphill().map(|part| part as f32);
            let rise = east * (to.x - from.x) + north * (to.y - from.y);
            return (guesses.markup * (self.least_leg(from, to) + rise.max(0.0)), 0);
        }
        let (cost, items) = legs.get(from.node(), to.node());
        (cost as f32, items)
    }

    #[inline(always)]
    pub fn is_priced(&self) -> bool {
        self.priced.is_some()
    }

    /// The mean of the leg's costs in both directions.
    #[inline]
    pub fn mean_leg(&self, one: &Stop, other: &Stop) -> f32 {
        (self.leg(one, other).0 + self.leg(other, one).0) / 2.0
    }

    /// The least detour that visits `target`, and the position at which to insert it.
    /// If no detour is below `ceiling`, it may give an infinite one.
    #[inline(always)]
    pub fn cheapest_insertion(
        &self,
        stops: &[Stop],
        target: &Stop,
        ceiling: f32,
        bounds: &mut Bounds,
    ) -> (f32, usize) {
        match self.priced {
            None => {
                let rounder = f32x4::splat(self.rounder);
                let straight = |dx, dy| [(length(dx, dy) + rounder) - rounder; 2];
                scan(stops, target, straight, |_, _| ())
            }
            Some(legs) => priced_insertion(self, legs, stops, target, ceiling, bounds),
        }
    }
}

#[inline(never)]
fn priced_insertion(
    metric: &Metric,
    legs: &PricedLegs,
    stops: &[Stop],
    target: &Stop,
    ceiling: f32,
    Bounds(bounds): &mut Bounds,
) -> (f32, usize) {
    let groups = stops.len() / 4;
    if bounds.len() < groups {
        bounds.resize(groups, f32x4::ZERO);
    }
    let bounds = &mut bounds[..groups];
    let [east, north] = legs.uphill().map(|part| f32x4::splat(part as f32));
    let least_legs = |dx: f32x4, dy: f32x4| {
        let (length, rise) = (length(dx, dy), dx * east + dy * north);
        let uphill = rise.fast_max(f32x4::ZERO);
        [length + uphill, length + (uphill - rise)]
    };
    let (least_bound, likeliest) =
        scan(stops, target, least_legs, |group, four| bounds[group] = four);
    let mut ceiling = if ceiling < LONGEST_DETOUR { ceiling } else { LONGEST_DETOUR };
    if least_bound >= ceiling {
        return (f32::INFINITY, 1);
    }
    let priced_detour = |position: usize| {
        let (before, after) = (&stops[position - 1], &stops[position]);
        let via =
            metric.priced_leg(legs, before, target).0 + metric.priced_leg(legs, target, after).0;
        via - after.leg
    };
    let mut best = (priced_detour(likeliest), likeliest);
    ceiling = smaller(ceiling, best.0);
    bytemuck::cast_slice_mut(bounds)[likeliest] = f32::INFINITY;
    // One bit for each position whose bound leaves it a chance, 64 positions at a time.
    for (block, groups) in bounds.chunks(16).enumerate() {
        let below = |four: &f32x4| u64::from(four.simd_lt(f32x4::splat(ceiling)).to_bitmask());
        let mut rivals = groups.iter().rev().fold(0, |mask, four| mask << 4 | below(four));
        while rivals != 0 {
            let position = 64 * block + rivals.trailing_zeros() as usize;
            rivals &= rivals - 1;
            // A true price is likely to be a cache miss, which costs more than this branch.
            if bytemuck::cast_slice::<_, f32>(bounds)[position] < ceiling {
                let detour = priced_detour(position);
                best = std::hint::select_unpredictable(detour < best.0, (detour, position), best);
                ceiling = smaller(ceiling, detour);
            }
        }
    }
    best
}

/// One instruction, unlike `f32::min`, which also looks for NaN.
#[inline(always)]
fn smaller(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

#[inline(always)]
fn length(dx: f32x4, dy: f32x4) -> f32x4 {
    (dx * dx + dy * dy).sqrt()
}

/// The least detour, and its position. `legs` measures from the target to four stops and back, and
/// `visit` is shown each group of four detours.
///
/// Each detour carries its position in its lowest bits, so that one minimum finds both without a
/// branch. That blurs the detour slightly; the insertion itself is costed afresh.
#[inline(always)]
fn scan(
    stops: &[Stop],
    target: &Stop,
    legs: impl Fn(f32x4, f32x4) -> [f32x4; 2],
    mut visit: impl FnMut(usize, f32x4),
) -> (f32, usize) {
    let (x, y) = (f32x4::splat(target.x), f32x4::splat(target.y));
    let position_bits = u32::MAX >> (stops.len() as u32).leading_zeros();
    let detour_bits: f32x4 = cast(u32x4::splat(!position_bits));
    let mut least = f32x4::splat(f32::MAX);
    let mut positions = u32x4::from([0, 1, 2, 3]);
    let mut carried = 0.0;
    for (group, four) in stops.as_chunks::<4>().0.iter().enumerate() {
        let [xs, ys, replaced, _] = f32x4::transpose(cast(*four));
        let [to_stop, from_stop] = legs(xs - x, ys - y);
        let [a, b, c, d] = from_stop.to_array();
        let detours = f32x4::from([carried, a, b, c]) + (to_stop - replaced);
        visit(group, detours);
        least = least.fast_min(detours & detour_bits | cast::<_, f32x4>(positions));
        positions += u32x4::splat(4);
        carried = d;
    }
    let [a, b, c, d] = least.to_array();
    let bits = smaller(smaller(a, b), smaller(c, d)).to_bits();
    (f32::from_bits(bits & !position_bits), (bits & position_bits) as usize)
}
