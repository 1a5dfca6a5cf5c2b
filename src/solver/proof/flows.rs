//! The first bound: the cheapest flow that enters and leaves each target once, and keeps the capacity cuts.
//!
//! It is quick, and it is close where sorties are few and long. Its prices are the start for the second bound.

use super::capacity::{CapacityCut, Flow, Separator};
use super::effort::{Effort, Spent};
use super::floor::Floor;
use super::network::Network;
use super::simplex::{Column, Row, Simplex};

/// Each target begins with this many of its cheapest arcs.
const FIRST_ARCS: usize = 5;
/// It ends when this many rounds of cuts have closed less than this share of the gap.
const STALLED_ROUNDS: usize = 10;
const STALLED_SHARE: f64 = 0.02;
/// Cuts are sought in a running mean of the flows, in which the earlier rounds keep this weight. A flow can
/// slip past a cut of its own by a small change, and less easily past one of the mean.
const EARLIER_WEIGHT: f64 = 0.7;
/// If the mean gives fewer cuts than this, the latest flow is searched too.
const FEW_CUTS: usize = 5;

/// Row `2t - 2` leaves target t, and row `2t - 1` enters it. The cuts follow.
pub struct Flows<'a> {
    /// With one vertex for each target.
    network: &'a Network,
    /// The first is that of all the targets.
    pub cuts: Vec<CapacityCut>,
    /// By column.
    arcs: Vec<(usize, usize)>,
    simplex: Simplex,
    mean_flows: Vec<Flow>,
}

impl<'a> Flows<'a> {
    pub fn solve(
        network: &'a Network,
        separator: &Separator,
        steps_for_cuts: f64,
        floor: &mut Floor,
        effort: &mut Effort,
    ) -> Result<Self, Spent> {
        let left_at_end = effort.left() - steps_for_cuts;
        let empty =
            Simplex::new(vec![exactly_once(floor)], Vec::new(), &[], Vec::new(), 0.0, effort)?;
        let cuts = vec![separator.whole_cut()];
        let mut flows = Self {
            network,
            cuts,
            arcs: first_arcs(network),
            simplex: empty,
            mean_flows: Vec::new(),
        };
        flows.rebuild(&[], Vec::new(), floor, effort)?;
        let mut bounds = Vec::new();
        loop {
            flows.simplex.solve(effort)?;
            if flows.add_arcs(floor, effort)? {
                continue;
            }
            bounds.push(floor.cost);
            let earlier = bounds.iter().rev().nth(STALLED_ROUNDS);
            let has_stalled = earlier.is_some_and(|earlier| {
                floor.cost - earlier < STALLED_SHARE * (floor.cost_to_beat - earlier)
            });
            let is_over = floor.is_reached() || has_stalled || effort.left() < left_at_end;
            if is_over || !flows.add_cuts(separator, floor, effort)? {
                return Ok(flows);
            }
        }
    }

    /// By target, what it adds to the bound. The depot adds nothing.
    pub fn target_prices(&self) -> Vec<f64> {
        let pairs = self.simplex.prices[..self.first_cut_row()].chunks(2);
        [0.0].into_iter().chain(pairs.map(|pair| pair[0] + pair[1])).collect()
    }

    pub fn cut_prices(&self) -> Vec<f64> {
        self.simplex.prices[self.first_cut_row()..].iter().map(|price| price.max(0.0)).collect()
    }

    fn first_cut_row(&self) -> usize {
        2 * (self.network.node_count - 1)
    }

    fn column(&self, (from, to): (usize, usize)) -> Column {
        let mut entries = Vec::new();
        if from != 0 {
            entries.push((2 * from as u32 - 2, 1.0));
        }
        if to != 0 {
            entries.push((2 * to as u32 - 1, 1.0));
        }
        for (cut, row) in self.cuts.iter().zip(self.first_cut_row() as u32..) {
            if cut.coefficient(from, to) > 0.0 {
                entries.push((row, cut.coefficient(from, to) as f32));
            }
        }
        Column { cost: self.network.arc(from, to).cost, entries }
    }

    fn rebuild(
        &mut self,
        basic: &[usize],
        is_tight: Vec<bool>,
        floor: &Floor,
        effort: &mut Effort,
    ) -> Result<(), Spent> {
        effort.spend(self.arcs.len() * (100 + 5 * self.cuts.len()))?;
        let mut rows = vec![exactly_once(floor); self.first_cut_row()];
        for cut in &self.cuts {
            rows.push(Row { demand: cut.sorties, surplus_cost: 0.0, ..exactly_once(floor) });
        }
        let columns = self.arcs.iter().map(|&arc| self.column(arc)).collect();
        self.simplex = Simplex::new(rows, columns, basic, is_tight, floor.tolerance(), effort)?;
        Ok(())
    }

    /// Prices every arc, which gives a bound. Returns whether any was worth adding.
    fn add_arcs(&mut self, floor: &mut Floor, effort: &mut Effort) -> Result<bool, Spent> {
        let (count, cut_prices) = (self.network.node_count, self.cut_prices());
        let crossing = crossing_prices(&self.cuts, &cut_prices, count, effort)?;
        let prices = &self.simplex.prices;
        let reduced_cost = |from: usize, to: usize| {
            let leaving = if from == 0 { 0.0 } else { prices[2 * from - 2] };
            let entering = if to == 0 { 0.0 } else { prices[2 * to - 1] };
            self.network.arc(from, to).cost - leaving - entering - crossing[from * count + to]
        };
        let mut bound: f64 = self.target_prices().iter().sum();
        bound +=
            self.cuts.iter().zip(&cut_prices).map(|(cut, price)| cut.sorties * price).sum::<f64>();
        let mut new_arcs = Vec::new();
        for target in 1..count {
            // A plan has one arc into each target, and at most one from there to the depot.
            let into = |from: usize| reduced_cost(from, target);
            let best = (0..count).min_by(|&a, &b| into(a).total_cmp(&into(b))).unwrap_or(0);
            bound += into(best) + reduced_cost(target, 0).min(0.0);
            for (from, to) in [(best, target), (target, 0)] {
                if reduced_cost(from, to) < -2.0 * floor.tolerance()
                    && !self.arcs.contains(&(from, to))
                {
                    new_arcs.push((from, to));
                }
            }
        }
        effort.spend(12 * count * count)?;
        floor.raise(bound);
        for &arc in &new_arcs {
            self.arcs.push(arc);
            self.simplex.columns.push(self.column(arc));
        }
        Ok(!new_arcs.is_empty())
    }

    /// Cuts that `flows` breaks.
    fn deepest_cuts(
        &mut self,
        separator: &Separator,
        flows: &[Flow],
        effort: &mut Effort,
    ) -> Result<Vec<CapacityCut>, Spent> {
        let weight = if self.mean_flows.is_empty() { 1.0 } else { 1.0 - EARLIER_WEIGHT };
        for (_, _, amount) in &mut self.mean_flows {
            *amount *= EARLIER_WEIGHT;
        }
        self.mean_flows.retain(|&(_, _, amount)| amount > 2.0 * LEAST_FLOW);
        self.mean_flows.extend(flows.iter().map(|&(from, to, amount)| (from, to, weight * amount)));
        let mut cuts = separator.violated(&self.mean_flows, effort)?;
        cuts.retain(|cut| cut.is_broken_by(flows));
        if cuts.len() < FEW_CUTS {
            for cut in separator.violated(flows, effort)? {
                if cuts.iter().all(|known| known.holds != cut.holds) {
                    cuts.push(cut);
                }
            }
        }
        Ok(cuts)
    }

    /// Drops the cuts that are slack. Returns whether any is new.
    fn add_cuts(
        &mut self,
        separator: &Separator,
        floor: &Floor,
        effort: &mut Effort,
    ) -> Result<bool, Spent> {
        let (mut basic, mut flows) = (Vec::new(), Vec::new());
        for (column, amount) in self.simplex.basic_columns() {
            basic.push(column);
            if amount > LEAST_FLOW {
                flows.push((self.arcs[column].0, self.arcs[column].1, amount));
            }
        }
        let new_cuts = self.deepest_cuts(separator, &flows, effort)?;
        let needs_more_sorties = floor.fewest_sorties() > self.cuts[0].sorties;
        if new_cuts.is_empty() && !needs_more_sorties {
            return Ok(false);
        }
        let slacks = self.simplex.slacks();
        let (of_targets, of_cuts) = slacks.split_at(self.first_cut_row());
        let mut is_tight: Vec<bool> = of_targets.iter().map(Option::is_none).collect();
        for (index, (cut, slack)) in
            std::mem::take(&mut self.cuts).into_iter().zip(of_cuts).enumerate()
        {
            if index == 0 || slack.is_none_or(|slack| slack < LEAST_FLOW) {
                self.cuts.push(cut);
                is_tight.push(slack.is_none());
            }
        }
        if needs_more_sorties {
            // As a new row, since the basis would not be feasible with a higher demand in the old one.
            let whole = CapacityCut { sorties: floor.fewest_sorties(), ..self.cuts[0].clone() };
            self.cuts.insert(0, whole);
            is_tight.insert(self.first_cut_row(), false);
        }
        self.cuts.extend(new_cuts);
        self.rebuild(&basic, is_tight, floor, effort)?;
        self.simplex.meet_new_rows(effort)?;
        Ok(true)
    }
}

/// A smaller value comes from the perturbation alone.
pub const LEAST_FLOW: f64 = 1e-3;

fn exactly_once(floor: &Floor) -> Row {
    Row { demand: 1.0, shortfall_cost: floor.highest_price(), surplus_cost: floor.highest_price() }
}

fn first_arcs(network: &Network) -> Vec<(usize, usize)> {
    let (count, mut arcs) = (network.node_count, Vec::new());
    for from in 1..count {
        let mut others = Vec::from_iter(1..count);
        others.sort_by(|&a, &b| network.arc(from, a).cost.total_cmp(&network.arc(from, b).cost));
        arcs.extend(others.into_iter().take(FIRST_ARCS).map(|to| (from, to)));
        arcs.extend([(0, from), (from, 0)]);
    }
    arcs.retain(|&(from, to)| network.arc(from, to).cost.is_finite());
    arcs
}

/// For each pair of so many targets, what the cuts pay an arc between them.
pub fn crossing_prices(
    cuts: &[CapacityCut],
    prices: &[f64],
    count: usize,
    effort: &mut Effort,
) -> Result<Vec<f64>, Spent> {
    let mut crossing = vec![0.0; count * count];
    for (cut, &price) in cuts.iter().zip(prices).filter(|(_, price)| **price > 0.0) {
        effort.spend(count * count)?;
        // What an arc into each target gets, if it starts outside the set, and if it starts inside.
        let paid = [false, true].map(|starts_inside| {
            let of = |&holds: &bool| if holds == starts_inside { 0.0 } else { price / 2.0 };
            cut.holds.iter().map(of).collect::<Vec<f64>>()
        });
        for (sums, &holds) in crossing.chunks_exact_mut(count).zip(&cut.holds) {
            for (sum, paid) in sums.iter_mut().zip(&paid[usize::from(holds)]) {
                *sum += paid;
            }
        }
    }
    Ok(crossing)
}
