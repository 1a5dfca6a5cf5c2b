//! Capacity cuts: a set of targets that needs k sorties is entered at least k times, and left as often.

use super::effort::{Effort, Spent};
use super::network::Network;

/// A cut that is missed by less is not worth a row.
const LEAST_VIOLATION: f64 = 0.02;
const MOST_NEW_CUTS: usize = 30;
/// Sets are grown by their flow alone, and again with this weight on the share of a sortie that a target takes.
const SHARE_WEIGHTS: [f64; 2] = [0.0, 1.0];
const ROUNDING: f64 = 1e-7;

/// From a target, to another, and an amount.
pub type Flow = (usize, usize, f64);
/// By target: each target that shares a flow with it, and the amount in both directions.
type Links = Vec<Vec<(usize, f64)>>;

#[derive(Clone)]
pub struct CapacityCut {
    /// By target.
    pub holds: Vec<bool>,
    pub sorties: f64,
}

impl CapacityCut {
    /// Half for an arc that enters or leaves the set.
    #[inline]
    pub fn coefficient(&self, from: usize, to: usize) -> f64 {
        if self.holds[from] == self.holds[to] { 0.0 } else { 0.5 }
    }

    pub fn is_broken_by(&self, flows: &[Flow]) -> bool {
        let crossings = flows.iter().map(|&(from, to, amount)| amount * self.coefficient(from, to));
        crossings.sum::<f64>() < self.sorties - LEAST_VIOLATION
    }
}

/// What a set of targets takes at the least.
#[derive(Clone, Copy)]
struct Need {
    /// Shares of one sortie: of its storage, of its items, and of the battery that is left after the round trip.
    shares: [f64; 3],
    /// The cheapest arc into each target.
    entering: f64,
    /// What the way out to the first target adds to that, and the way home from the last.
    way_out: f64,
    way_home: f64,
}

impl Need {
    fn with(self, other: Self) -> Self {
        Self {
            shares: [0, 1, 2].map(|kind| self.shares[kind] + other.shares[kind]),
            entering: self.entering + other.entering,
            way_out: self.way_out.min(other.way_out),
            way_home: self.way_home.min(other.way_home),
        }
    }

    /// Not rounded.
    fn sorties(&self, battery: f64) -> f64 {
        let by_arcs = self.entering / (battery - self.way_out - self.way_home).max(ROUNDING);
        self.shares.into_iter().fold(by_arcs, f64::max)
    }

    fn whole_sorties(&self, battery: f64) -> f64 {
        (self.sorties(battery) - ROUNDING).ceil().max(1.0)
    }
}

pub struct Separator {
    /// By target.
    needs: Vec<Need>,
    battery: f64,
    /// By target: all the targets. Compact sets give the cuts that hold on a site of clusters.
    nearest_first: Vec<Vec<usize>>,
}

impl Separator {
    /// `network` has one vertex for each target.
    pub fn new(network: &Network) -> Self {
        let (count, budget) = (network.node_count, network.budget);
        // Legs may break the triangle inequality, so the cheapest way out may pass other targets.
        let leg = |from: usize, to: usize| {
            let stays = network.stays[from].cost + network.stays[to].cost;
            (network.arc(from, to).cost - stays / 2.0).max(0.0)
        };
        let (out, home) =
            (cheapest_ways(count, leg), cheapest_ways(count, |from, to| leg(to, from)));
        // A little is added, so that no share is too large by a rounding error.
        let battery = (budget.cost - budget.overhead) * (1.0 + ROUNDING) + ROUNDING;
        let mut needs = Vec::new();
        for (target, stay) in network.stays.iter().enumerate() {
            let entering = (0..count).map(|from| leg(from, target)).fold(out[target], f64::min);
            let room = (battery - out[target] - home[target]).max(ROUNDING);
            needs.push(Need {
                shares: [stay.load / budget.load, stay.items / budget.items, stay.cost / room],
                entering: entering + stay.cost,
                way_out: out[target] - entering,
                way_home: home[target],
            });
        }
        let mut nearest_first = Vec::new();
        for seed in 0..count {
            let apart = |target: usize| if target == seed { -1.0 } else { leg(seed, target) };
            let mut order = Vec::from_iter(1..count);
            order.sort_by(|&a, &b| apart(a).total_cmp(&apart(b)));
            nearest_first.push(order);
        }
        Self { needs, battery, nearest_first }
    }

    /// The cut of all the targets, which counts the sorties.
    pub fn whole_cut(&self) -> CapacityCut {
        let need = self.needs[2..].iter().fold(self.needs[1], |sum, &need| sum.with(need));
        let holds = (0..self.needs.len()).map(|target| target != 0).collect();
        CapacityCut { holds, sorties: need.whole_sorties(self.battery) }
    }

    /// The cuts that these flows break most.
    pub fn violated(&self, flows: &[Flow], effort: &mut Effort) -> Result<Vec<CapacityCut>, Spent> {
        let mut links: Links = vec![Vec::new(); self.needs.len()];
        for &(from, to, amount) in flows {
            for (one, other) in [(from, to), (to, from)] {
                match links[one].iter_mut().find(|link| link.0 == other) {
                    Some(link) => link.1 += amount,
                    None => links[one].push((other, amount)),
                }
            }
        }
        let mut found: Vec<(f64, CapacityCut)> = Vec::new();
        for seed in 1..self.needs.len() {
            let mut orders = Vec::new();
            for share_weight in SHARE_WEIGHTS {
                orders.push(self.order_by_links(seed, &links, share_weight, effort)?);
            }
            for order in orders.iter().chain([&self.nearest_first[seed]]) {
                effort.spend(50 * order.len())?;
                if let Some((violation, cut)) = self.best_start_of(order, &links)
                    && found.iter().all(|(_, known)| known.holds != cut.holds)
                {
                    found.push((violation, cut));
                }
            }
        }
        found.sort_by(|a, b| b.0.total_cmp(&a.0));
        Ok(found.into_iter().take(MOST_NEW_CUTS).map(|(_, cut)| cut).collect())
    }

    /// The set among the first targets of `order` whose cut is broken most, and by how much.
    fn best_start_of(&self, order: &[usize], links: &Links) -> Option<(f64, CapacityCut)> {
        let mut holds = vec![false; self.needs.len()];
        let (mut need, mut crossing) = (self.needs[order[0]], 0.0);
        let (mut most, mut best) = (LEAST_VIOLATION, None);
        for (index, &target) in order.iter().enumerate() {
            if index > 0 {
                need = need.with(self.needs[target]);
            }
            holds[target] = true;
            for &(other, amount) in &links[target] {
                crossing += if holds[other] { -amount } else { amount };
            }
            let sorties = need.whole_sorties(self.battery);
            if sorties - crossing / 2.0 > most + ROUNDING {
                (most, best) = (sorties - crossing / 2.0, Some((index + 1, sorties)));
            }
        }
        let (size, sorties) = best?;
        for &target in &order[size..] {
            holds[target] = false;
        }
        Some((most, CapacityCut { holds, sorties }))
    }

    /// From the seed on, always the target that is most strongly linked to those before it.
    fn order_by_links(
        &self,
        seed: usize,
        links: &Links,
        share_weight: f64,
        effort: &mut Effort,
    ) -> Result<Vec<usize>, Spent> {
        let count = self.needs.len();
        let (mut linked, mut is_met) = (vec![0.0_f64; count], vec![false; count]);
        (is_met[0], is_met[seed]) = (true, true);
        // Each target on the frontier has its weighted share beside it.
        let (mut frontier, mut order) = (vec![(seed, 0.0_f64)], Vec::new());
        while !frontier.is_empty() {
            effort.spend(40 + 4 * frontier.len())?;
            let pull = |index: usize| linked[frontier[index].0] + frontier[index].1;
            let strongest = (0..frontier.len()).max_by(|&a, &b| pull(a).total_cmp(&pull(b)));
            let (target, _) = frontier.swap_remove(strongest.unwrap_or(0));
            order.push(target);
            for &(other, amount) in &links[target] {
                linked[other] += amount;
                if !std::mem::replace(&mut is_met[other], true) {
                    frontier.push((other, share_weight * self.needs[other].sorties(self.battery)));
                }
            }
        }
        Ok(order)
    }
}

/// From vertex 0 to each, by Dijkstra's method.
fn cheapest_ways(count: usize, leg: impl Fn(usize, usize) -> f64) -> Vec<f64> {
    let (mut costs, mut open) = (vec![f64::INFINITY; count], Vec::from_iter(0..count));
    costs[0] = 0.0;
    while let Some(nearest) =
        (0..open.len()).min_by(|&a, &b| costs[open[a]].total_cmp(&costs[open[b]]))
    {
        let at = open.swap_remove(nearest);
        for &other in &open {
            costs[other] = costs[other].min(costs[at] + leg(at, other));
        }
    }
    costs
}
