//! Legs that are priced when first asked for, and then remembered.
//!
//! Memory grows with the number of nodes, not with its square. Threads share it without locks: a
//! slot that is read while it is written fails its check, and the leg is priced again.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::node::{Node, distance};

/// Slots for each node in the table that is tried first. It is small, so that it stays in the cache.
const NEAR_SLOTS: usize = 32;
/// Slots for each node in the table behind it, and the limits of that table's size.
const SPARE_SLOTS: usize = 256;
const MOST_SPARE_SLOTS: usize = 1 << 22;
/// A pair may stand in any of this many adjacent slots there.
const SPARE_WAYS: usize = 4;

/// Enough for the most targets that are accepted.
pub const NODE_BITS: u32 = 20;
/// A leg that needs more mission items counts as needing this many.
const MOST_ITEMS: u32 = (1 << (u32::BITS - NODE_BITS)) - 1;

/// The legs between two nodes.
#[derive(Clone, Copy, Debug, Default)]
pub struct PairPrice {
    /// From the first node to the second, and back.
    pub costs: [f64; 2],
    /// The mission items that either leg needs.
    pub items: u32,
}

/// Prices a pair. It is given the lower node first, and must always give the same answer.
type Pricer = Box<dyn Fn(Node, Node) -> PairPrice + Send + Sync>;

/// Two costs, then the pair's key and items mixed with both costs. All zero while it is empty.
type Slot = [AtomicU64; 3];

pub struct PricedLegs {
    pricer: Pricer,
    points: Vec<[f64; 2]>,
    is_symmetric: bool,
    uphill: [f64; 2],
    /// A row for each node, which holds its pairs with lower nodes.
    near: Vec<Slot>,
    spare: Vec<Slot>,
}

impl PricedLegs {
    /// Lookups are quickest if nodes that are near in the plane have near numbers.
    pub fn new(points: Vec<[f64; 2]>, is_symmetric: bool, pricer: Pricer) -> Self {
        let spare_slots = (points.len() * SPARE_SLOTS).next_power_of_two().min(MOST_SPARE_SLOTS);
        Self {
            pricer,
            is_symmetric,
            uphill: [0.0; 2],
            // Zeroed by the system, page by page as it is used.
            near: bytemuck::zeroed_vec(points.len() * NEAR_SLOTS),
            spare: bytemuck::zeroed_vec(spare_slots),
            points,
        }
    }

    /// Promises that a leg costs at least its length, plus its dot product with `uphill` where that
    /// is positive. A headwind is such a slope.
    pub fn with_uphill(self, uphill: [f64; 2]) -> Self {
        Self { uphill, ..self }
    }

    pub fn uphill(&self) -> [f64; 2] {
        self.uphill
    }

    pub fn is_symmetric(&self) -> bool {
        self.is_symmetric
    }

    /// The least that the leg can cost, and the leg back.
    pub fn least_both_ways(&self, from: Node, to: Node) -> [f64; 2] {
        let (from, to) = (self.points[from as usize], self.points[to as usize]);
        let rise = self.uphill[0] * (to[0] - from[0]) + self.uphill[1] * (to[1] - from[1]);
        [rise, -rise].map(|rise| distance(from, to) + rise.max(0.0))
    }

    /// The leg's cost and its mission items.
    #[inline(always)]
    pub fn get(&self, from: Node, to: Node) -> (f64, u32) {
        let (low, high) = (from.min(to), from.max(to));
        let slot = &self.near[high as usize * NEAR_SLOTS + low as usize % NEAR_SLOTS];
        let pair = read(slot, key(low, high)).unwrap_or_else(|| self.fetch(low, high, slot));
        (pair.costs[usize::from(from > to)], pair.items)
    }

    #[cold]
    #[inline(never)]
    fn fetch(&self, low: Node, high: Node, near_slot: &Slot) -> PairPrice {
        let key = key(low, high);
        let hash = (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize;
        let ways = &self.spare[hash & (self.spare.len() - SPARE_WAYS)..][..SPARE_WAYS];
        let pair = ways.iter().find_map(|slot| read(slot, key)).unwrap_or_else(|| {
            let pair = self.price(low, high);
            let empty = ways.iter().find(|slot| slot[2].load(Relaxed) == 0);
            write(empty.unwrap_or(&ways[hash % SPARE_WAYS]), key, pair);
            pair
        });
        write(near_slot, key, pair);
        pair
    }

    /// The search relies on the lower bound, so that is enforced here.
    fn price(&self, low: Node, high: Node) -> PairPrice {
        if low == high {
            return PairPrice::default();
        }
        let PairPrice { costs, items } = (self.pricer)(low, high);
        let [there, back] = self.least_both_ways(low, high);
        PairPrice { costs: [costs[0].max(there), costs[1].max(back)], items: items.min(MOST_ITEMS) }
    }
}

/// Never 0, which marks an empty slot.
#[inline(always)]
fn key(low: Node, high: Node) -> u64 {
    u64::from(low + 1) << NODE_BITS | u64::from(high)
}

const ITEMS_SHIFT: u32 = 2 * NODE_BITS;

#[inline(always)]
fn read(slot: &Slot, key: u64) -> Option<PairPrice> {
    let [there, back, check] = slot.each_ref().map(|word| word.load(Relaxed));
    let label = check ^ there ^ back.rotate_left(32);
    (label & ((1 << ITEMS_SHIFT) - 1) == key).then(|| PairPrice {
        costs: [there, back].map(f64::from_bits),
        items: (label >> ITEMS_SHIFT) as u32,
    })
}

fn write(slot: &Slot, key: u64, pair: PairPrice) {
    let [there, back] = pair.costs.map(f64::to_bits);
    let check = (key | u64::from(pair.items) << ITEMS_SHIFT) ^ there ^ back.rotate_left(32);
    for (word, value) in slot.iter().zip([there, back, check]) {
        word.store(value, Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;

    fn cost(from: Node, to: Node) -> f64 {
        f64::from(from) * 1000.3 + f64::from(to).sqrt()
    }

    fn legs(nodes: usize, asked: Arc<AtomicU64>) -> PricedLegs {
        let pricer = move |low, high| {
            asked.fetch_add(1, Relaxed);
            PairPrice { costs: [cost(low, high), cost(high, low)], items: (low + high) % 7 }
        };
        PricedLegs::new(vec![[0.0; 2]; nodes], false, Box::new(pricer))
    }

    #[test]
    fn a_pair_is_priced_once_for_both_directions() {
        let asked = Arc::new(AtomicU64::new(0));
        let legs = legs(100, asked.clone());
        // These two pairs share a slot of the first table.
        for _ in 0..3 {
            for (from, to) in [(1, 90), (90, 1), (33, 90), (90, 33)] {
                assert_eq!(legs.get(from, to), (cost(from, to), (from + to) % 7));
            }
        }
        assert_eq!(asked.load(Relaxed), 2);
    }

    #[test]
    fn threads_that_overwrite_one_another_still_read_true_prices() {
        let legs = legs(700, Arc::default());
        std::thread::scope(|scope| {
            for stride in [3, 11, 13] {
                let legs = &legs;
                scope.spawn(move || {
                    for step in 0..490_000 {
                        let (from, to) = (step / 700, step * stride % 700);
                        assert!(from == to || legs.get(from, to).0 == cost(from, to));
                    }
                });
            }
        });
    }
}
