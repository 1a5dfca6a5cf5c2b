//! The second bound: column generation over ng-routes, tightened by rounds of cuts.

use super::capacity::{CapacityCut, Separator};
use super::effort::{Effort, Spent};
use super::floor::Floor;
use super::flows::Flows;
use super::master::Master;
use super::neighbourhoods::Neighbourhoods;
use super::network::{Network, arcs_of};
use super::pricing::{Care, Pricing};
use super::triples;

/// Prices are held within this share of the travel for each target. The box grows by the factor while it binds.
const BOX_SHARE: f64 = 0.1;
const BOX_GROWTH: f64 = 1.5;
/// Pricing takes more care once its routes promise less than this share of the gap.
const SETTLED_SHARE: f64 = 0.03;
/// The box moves on sooner, at this share.
const HELD_SHARE: f64 = 0.5;
/// Triples slow the pricing, so they wait until a round of the other cuts closes less than this share of the gap.
const TAILING_SHARE: f64 = 0.1;
/// It ends when this many rounds have closed less than this share of the gap.
const STALLED_ROUNDS: usize = 6;
const STALLED_SHARE: f64 = 0.01;

pub struct Generation<'a> {
    network: &'a Network,
    master: Master<'a>,
    pricing: Pricing<'a>,
    neighbourhoods: Neighbourhoods,
    first_width: f64,
    known_sorties: f64,
    /// No plan that beats the known one has more.
    most_sorties: f64,
}

impl<'a> Generation<'a> {
    pub fn new(
        network: &'a Network,
        merged: &Network,
        flows: &Flows,
        known: &[Vec<usize>],
        floor: &Floor,
        effort: &mut Effort,
    ) -> Result<Self, Spent> {
        let priced = flows.cuts.iter().zip(flows.cut_prices()).enumerate();
        let kept = priced.filter(|(index, (_, price))| *index == 0 || *price > 0.0);
        let mut master =
            Master::new(network, kept.map(|(_, (cut, _))| cut.clone()).collect(), floor, effort)?;
        let stays: f64 = merged.stays[1..].iter().map(|stay| stay.cost).sum();
        let travel = (floor.cost_to_beat - stays).max(0.0) + floor.tolerance();
        let first_width = BOX_SHARE * travel / (network.node_count - 1) as f64;
        master.hold_prices(&flows.target_prices(), first_width);
        master.add_routes(known, effort)?;
        Ok(Self {
            network,
            master,
            pricing: Pricing::new(network, known),
            neighbourhoods: Neighbourhoods::new(merged),
            first_width,
            known_sorties: known.len() as f64,
            most_sorties: most_sorties(merged, floor.cost_to_beat),
        })
    }

    pub fn run(
        &mut self,
        separator: &Separator,
        floor: &mut Floor,
        effort: &mut Effort,
    ) -> Result<(), Spent> {
        let (mut bounds, mut wants_triples) = (vec![floor.cost], false);
        loop {
            self.converge(SETTLED_SHARE, floor, effort)?;
            let closed_since =
                |earlier: f64| (floor.cost - earlier) / (floor.cost_to_beat - earlier);
            let has_stalled = bounds
                .iter()
                .rev()
                .nth(STALLED_ROUNDS)
                .is_some_and(|&earlier| closed_since(earlier) < STALLED_SHARE);
            wants_triples |= closed_since(bounds[bounds.len() - 1]) < TAILING_SHARE;
            bounds.push(floor.cost);
            if floor.is_reached()
                || has_stalled
                || !self.tighten(separator, wants_triples, floor, effort)?
            {
                return self.converge(0.0, floor, effort);
            }
        }
    }

    /// Adds routes until the bound is within a share of the gap of all that these rows can give.
    fn converge(
        &mut self,
        share: f64,
        floor: &mut Floor,
        effort: &mut Effort,
    ) -> Result<(), Spent> {
        let (mut care, mut width) = (Care::Quick, self.first_width);
        while !floor.is_reached() {
            self.master.solve(floor, effort)?;
            let (prices, sum) = self.master.prices(&self.neighbourhoods, effort)?;
            let tolerance = 2.0 * floor.tolerance();
            let found = self.pricing.search(&prices, care, tolerance, effort)?;
            if care == Care::Exact {
                floor.raise(sum + self.most_sorties * found.least);
            }
            let sorties = if care == Care::Exact { self.most_sorties } else { self.known_sorties };
            let is_held = self.master.is_held() && width < floor.highest_price();
            let share = if is_held { HELD_SHARE } else { share };
            let is_settled = found.routes.is_empty()
                || -found.least * sorties < share * (floor.cost_to_beat - sum);
            self.master.add_routes(&found.routes, effort)?;
            if !is_settled {
                care = if care == Care::Exact { Care::Near } else { care };
            } else if is_held {
                width *= BOX_GROWTH;
                self.master.hold_prices(&self.master.target_prices(), width);
                care = Care::Quick;
            } else if care == Care::Exact {
                break;
            } else {
                care = if care == Care::Quick { Care::Near } else { Care::Exact };
            }
        }
        Ok(())
    }

    /// Rules out the present blend. Returns whether it found a way to.
    fn tighten(
        &mut self,
        separator: &Separator,
        wants_triples: bool,
        floor: &Floor,
        effort: &mut Effort,
    ) -> Result<bool, Spent> {
        let (blend, mut flows, mut has_grown) = (self.master.blend(), Vec::new(), false);
        for &(route, amount) in &blend {
            flows.extend(arcs_of(route).map(|(from, to)| (from, to, amount)));
            if self.neighbourhoods.allows(route) {
                has_grown |= self.neighbourhoods.forbid_loop(route);
            }
        }
        let mut cuts = separator.violated(&flows, effort)?;
        let sorties: f64 = blend.iter().map(|(_, amount)| amount).sum();
        if sorties < floor.fewest_sorties() - 0.01 {
            cuts.push(CapacityCut {
                sorties: floor.fewest_sorties(),
                ..self.master.cuts[0].clone()
            });
        }
        let mut triples = Vec::new();
        if wants_triples || (cuts.is_empty() && !has_grown) {
            triples = triples::violated(&blend, self.network.node_count, effort)?;
        }
        if cuts.is_empty() && triples.is_empty() && !has_grown {
            return Ok(false);
        }
        self.master.hold_prices(&self.master.target_prices(), self.first_width);
        self.master.forbid_routes(&self.neighbourhoods, floor);
        self.master.change_rows(cuts, triples, floor, effort)?;
        Ok(true)
    }
}

/// Each target is entered by an arc, and each sortie adds one from the depot and one back.
fn most_sorties(merged: &Network, cost_to_beat: f64) -> f64 {
    let (count, mut least) = (merged.node_count, 0.0);
    let (mut ways_out, mut ways_home) = (Vec::new(), Vec::new());
    for target in 1..count {
        let entering =
            (0..count).map(|from| merged.arc(from, target).cost).fold(f64::INFINITY, f64::min);
        least += entering;
        ways_out.push(merged.arc(0, target).cost - entering);
        ways_home.push(merged.arc(target, 0).cost);
    }
    ways_out.sort_by(f64::total_cmp);
    ways_home.sort_by(f64::total_cmp);
    let mut sorties = 0.0;
    for (out, home) in ways_out.into_iter().zip(ways_home) {
        least += out + home;
        if least > cost_to_beat * (1.0 + 1e-9) + 1e-9 {
            break;
        }
        sorties += 1.0;
    }
    sorties
}
