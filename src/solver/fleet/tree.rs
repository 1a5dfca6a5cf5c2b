//! A lower bound on the time of the legs, as Held and Karp's for one tour.
//!
//! The legs of m sorties are a forest of m trees, and 2m legs at the pads. The cheapest such set is
//! easy to find. Prices push it towards two legs at each target, and towards enough legs across each
//! ring round the pads. The result is a bound whatever the prices are.

/// A ring has far more legs than a target, so its price moves by this share of what they ask.
const RING_WEIGHT: f64 = 0.3;
/// Each step keeps this share of the direction of the one before.
const MOMENTUM: f64 = 0.5;

/// The edges of a minimum spanning tree, by Prim's method, each with its cost.
fn spanning_tree(nodes: &[usize], cost: impl Fn(usize, usize) -> f64) -> Vec<(f64, usize, usize)> {
    let Some((&first, others)) = nodes.split_first() else { return Vec::new() };
    let mut open: Vec<_> = others.iter().map(|&node| (f64::INFINITY, first, node)).collect();
    let (mut edges, mut newest) = (Vec::new(), first);
    while !open.is_empty() {
        let (mut nearest, mut least) = (0, f64::INFINITY);
        for (index, link) in open.iter_mut().enumerate() {
            let own = cost(newest, link.2);
            if own < link.0 {
                (link.0, link.1) = (own, newest);
            }
            if link.0 < least {
                (nearest, least) = (index, link.0);
            }
        }
        newest = open[nearest].2;
        edges.push(open.swap_remove(nearest));
    }
    edges.sort_by(|a, b| a.0.total_cmp(&b.0));
    edges
}

pub struct Graph {
    /// A row for each target.
    pub legs_s: Vec<f32>,
    /// By target: the leg from the nearest pad, with half of a take-off and a landing.
    pub from_pad_s: Vec<f64>,
    /// By target: the number of rings that it lies beyond.
    pub rings_passed: Vec<usize>,
}

/// The cheapest legs for some targets at some prices.
struct Forest {
    /// The shortest first.
    tree: Vec<(f64, usize, usize)>,
    /// The cheapest from a pad first.
    nodes: Vec<usize>,
    /// By number of sorties less one, without what the rings add.
    by_sorties_s: Vec<f64>,
}

impl Forest {
    fn cheapest_count(&self, fewest: usize) -> usize {
        let costs_s = &self.by_sorties_s;
        let counts = fewest.clamp(1, costs_s.len())..=costs_s.len();
        counts.min_by(|&a, &b| costs_s[a - 1].total_cmp(&costs_s[b - 1])).unwrap_or(1)
    }

    fn least_s(&self, fewest: usize) -> f64 {
        self.by_sorties_s[self.cheapest_count(fewest) - 1]
    }
}

/// The bounds for one set of prices.
pub struct Relaxation {
    /// For the targets beyond each ring.
    forests: Vec<Forest>,
    ring_prices_s: Vec<f64>,
}

impl Relaxation {
    /// For the sorties that go beyond a ring. `beyond` holds the fewest that go beyond it and beyond each later one.
    pub fn legs_s(&self, ring: usize, beyond: &[usize]) -> f64 {
        let crossings = |other: usize| 2.0 * beyond[other.max(ring)] as f64;
        let rings_s: f64 = self
            .ring_prices_s
            .iter()
            .enumerate()
            .map(|(other, price_s)| price_s * crossings(other))
            .sum();
        rings_s + self.forests[ring].least_s(beyond[ring])
    }
}

impl Graph {
    /// `prices_s` holds those of the targets, and then those of the rings.
    pub fn relax(&self, prices_s: &[f64]) -> Relaxation {
        let ring_prices_s = prices_s[self.from_pad_s.len()..].to_vec();
        let forests = (0..ring_prices_s.len()).map(|ring| self.forest(prices_s, ring)).collect();
        Relaxation { forests, ring_prices_s }
    }

    /// Improves the prices by so many subgradient steps, which shrink from the first share of the way to
    /// `known_s` to the second. That is the time of the legs of some plan.
    pub fn improve(
        &self,
        prices_s: &mut [f64],
        beyond: &[usize],
        known_s: f64,
        steps: usize,
        shares: [f64; 2],
    ) {
        let count = self.from_pad_s.len();
        let (mut tried_s, mut direction) = (prices_s.to_vec(), vec![0.0; prices_s.len()]);
        let mut best_s = f64::NEG_INFINITY;
        for step in 0..steps {
            let forest = self.forest(&tried_s, 0);
            let faults = self.faults(&forest, beyond);
            let bound_s =
                Relaxation { forests: vec![forest], ring_prices_s: tried_s[count..].to_vec() }
                    .legs_s(0, beyond);
            if bound_s > best_s {
                best_s = bound_s;
                prices_s.copy_from_slice(&tried_s);
            }
            for (index, (own, fault)) in direction.iter_mut().zip(faults).enumerate() {
                *own = MOMENTUM * *own + (1.0 - MOMENTUM) * fault;
                if index >= count && tried_s[index] == 0.0 {
                    *own = own.max(0.0);
                }
            }
            let weight = |index: usize| if index < count { 1.0 } else { RING_WEIGHT };
            let squared: f64 =
                direction.iter().enumerate().map(|(index, own)| weight(index) * own * own).sum();
            if squared < 1e-9 || best_s >= known_s {
                break;
            }
            let share = shares[0] * (shares[1] / shares[0]).powf(step as f64 / steps as f64);
            let length_s = share * (known_s - best_s) / squared;
            for (index, (price_s, own)) in tried_s.iter_mut().zip(&direction).enumerate() {
                *price_s += length_s * weight(index) * own;
                if index >= count {
                    *price_s = price_s.max(0.0);
                }
            }
        }
    }

    fn forest(&self, prices_s: &[f64], ring: usize) -> Forest {
        let count = self.from_pad_s.len();
        let (own_s, ring_prices_s) = prices_s.split_at(count);
        let rebates_s: Vec<f64> =
            self.rings_passed.iter().map(|&passed| ring_prices_s[..passed].iter().sum()).collect();
        let cost = |a: usize, b: usize| {
            f64::from(self.legs_s[a * count + b]) + own_s[a] + own_s[b]
                - (rebates_s[a] - rebates_s[b]).abs()
        };
        let mut nodes: Vec<usize> =
            (0..count).filter(|&node| self.rings_passed[node] > ring).collect();
        let tree = spanning_tree(&nodes, cost);
        let from_pad_s = |node: usize| self.from_pad_s[node] + own_s[node] - rebates_s[node];
        nodes.sort_by(|&a, &b| from_pad_s(a).total_cmp(&from_pad_s(b)));

        let mut total_s: f64 = tree.iter().map(|edge| edge.0).sum();
        total_s -= 2.0 * nodes.iter().map(|&node| own_s[node]).sum::<f64>();
        let mut by_sorties_s = Vec::new();
        for (index, &node) in nodes.iter().enumerate() {
            total_s +=
                2.0 * from_pad_s(node) - if index > 0 { tree[tree.len() - index].0 } else { 0.0 };
            by_sorties_s.push(total_s);
        }
        Forest { tree, nodes, by_sorties_s }
    }

    /// How many legs too many each target has, and how many too few cross each ring.
    fn faults(&self, forest: &Forest, beyond: &[usize]) -> Vec<f64> {
        let (count, flown) = (forest.nodes.len(), forest.cheapest_count(beyond[0]));
        let mut faults = vec![-2.0; count];
        faults.extend(beyond.iter().map(|&needed| 2.0 * needed as f64));
        let mut add = |node: usize, other_passed: usize| {
            faults[node] += 1.0;
            for ring in other_passed..self.rings_passed[node] {
                faults[count + ring] -= 1.0;
            }
        };
        for &(_, a, b) in &forest.tree[..count - flown] {
            add(a, self.rings_passed[b]);
            add(b, self.rings_passed[a]);
        }
        for &node in &forest.nodes[..flown] {
            add(node, 0);
            add(node, 0);
        }
        faults
    }
}
