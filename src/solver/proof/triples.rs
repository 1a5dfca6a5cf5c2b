//! Subset-row cuts: of any three targets, at most one sortie visits two or more.
//!
//! A route forgets its visit to one of them when it leaves the cut's memory (Pecin et al., 2017). That
//! only lowers its coefficient, and keeps the pricing quick.

use super::effort::{Effort, Spent};

/// A bit for each cut.
pub type TripleBits = u128;
pub const MOST_TRIPLES: usize = TripleBits::BITS as usize;
const LEAST_VIOLATION: f64 = 0.05;
const MOST_NEW_TRIPLES: usize = 24;
/// Of the new cuts, at most this many hold any one target.
const MOST_PER_TARGET: usize = 2;

#[derive(Clone)]
pub struct Triple {
    pub targets: [usize; 3],
    /// By target.
    pub remembers: Vec<bool>,
}

impl Triple {
    /// How many pairs of the three a route visits.
    pub fn coefficient(&self, route: &[usize]) -> usize {
        let (mut pairs, mut is_open) = (0, false);
        for target in route {
            if self.targets.contains(target) {
                pairs += usize::from(is_open);
                is_open = !is_open;
            } else if !self.remembers[*target] {
                is_open = false;
            }
        }
        pairs
    }

    /// With just enough memory for these routes to count in full.
    fn remembering(targets: [usize; 3], routes: &[(&[usize], f64)], count: usize) -> Self {
        let mut remembers = vec![false; count];
        for (route, _) in routes {
            let visits =
                Vec::from_iter((0..route.len()).filter(|&at| targets.contains(&route[at])));
            for pair in visits.chunks_exact(2) {
                for &target in &route[pair[0]..pair[1]] {
                    remembers[target] = true;
                }
            }
        }
        for target in targets {
            remembers[target] = true;
        }
        Self { targets, remembers }
    }
}

/// The cuts that these routes break most. Each route has its targets, and its amount.
pub fn violated(
    routes: &[(&[usize], f64)],
    count: usize,
    effort: &mut Effort,
) -> Result<Vec<Triple>, Spent> {
    let (mut together, mut visits) =
        (vec![0.0; count * count], vec![vec![0_u8; routes.len()]; count]);
    for (index, (route, amount)) in routes.iter().enumerate() {
        for &one in *route {
            visits[one][index] = visits[one][index].saturating_add(1);
            for &other in *route {
                together[one * count + other] += amount;
            }
        }
    }
    let mut found = Vec::new();
    for a in 1..count {
        effort.spend(count * count)?;
        for b in (a + 1..count).filter(|b| together[a * count + b] > 0.0) {
            for c in b + 1..count {
                // No less than the cut's left side, and quick to work out.
                let pairs =
                    together[a * count + b] + together[a * count + c] + together[b * count + c];
                if pairs <= 1.0 + LEAST_VIOLATION {
                    continue;
                }
                effort.spend(3 * routes.len())?;
                let mut sum = 0.0;
                for (index, (_, amount)) in routes.iter().enumerate() {
                    let hits: u32 =
                        [a, b, c].iter().map(|&target| u32::from(visits[target][index])).sum();
                    sum += amount * f64::from(hits / 2);
                }
                if sum > 1.0 + LEAST_VIOLATION {
                    found.push((sum, [a, b, c]));
                }
            }
        }
    }
    found.sort_by(|one, other| other.0.total_cmp(&one.0));
    let (mut uses, mut triples) = (vec![0; count], Vec::new());
    for (_, targets) in found {
        if triples.len() < MOST_NEW_TRIPLES
            && targets.iter().all(|&target| uses[target] < MOST_PER_TARGET)
        {
            for target in targets {
                uses[target] += 1;
            }
            triples.push(Triple::remembering(targets, routes, count));
        }
    }
    Ok(triples)
}

/// The cuts that have a price, as a route meets them.
pub struct TripleTolls {
    prices: Vec<f64>,
    /// By target: the cuts that hold it, and those that remember it.
    holding: Vec<TripleBits>,
    remembering: Vec<TripleBits>,
}

impl TripleTolls {
    pub fn new(triples: &[Triple], prices: &[f64], count: usize) -> Self {
        let mut tolls =
            Self { prices: Vec::new(), holding: vec![0; count], remembering: vec![0; count] };
        for (triple, &price) in triples.iter().zip(prices).filter(|(_, price)| **price > 0.0) {
            let bit = 1 << tolls.prices.len();
            tolls.prices.push(price);
            for target in triple.targets {
                tolls.holding[target] |= bit;
            }
            for target in (0..count).filter(|&target| triple.remembers[target]) {
                tolls.remembering[target] |= bit;
            }
        }
        tolls
    }

    /// `open` has the cuts of which the route has visited one target. Returns them after this visit, and its toll.
    #[inline]
    pub fn visit(&self, open: TripleBits, target: usize) -> (TripleBits, f64) {
        let open = open & self.remembering[target];
        (open ^ self.holding[target], self.sum(open & self.holding[target]))
    }

    #[inline]
    pub fn sum(&self, mut cuts: TripleBits) -> f64 {
        let mut sum = 0.0;
        while cuts != 0 {
            sum += self.prices[cuts.trailing_zeros() as usize];
            cuts &= cuts - 1;
        }
        sum
    }
}
