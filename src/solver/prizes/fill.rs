//! Inserts candidates into a draft, the one that is worth most for its cost first, until none fits.

use super::draft::{Draft, Tour};
use super::problem::Prizes;
use crate::solver::node::{DEPOT, Node, distance};
use crate::solver::problem::Legs;
use crate::solver::random::Random;

/// Each candidate's worth is raised at random, by up to this factor of itself.
const MOST_NOISE: f64 = 2.0;
/// The chance that the first candidate goes in before all others, whatever it costs.
const FORCING_CHANCE: f64 = 0.2;

/// The cheapest place for one candidate.
#[derive(Clone, Copy)]
struct Offer {
    node: Node,
    appeal: f64,
    /// What it adds to the cost. Infinite if it fits nowhere.
    cost: f64,
    tour: usize,
    /// The stop that it would follow.
    after: usize,
}

pub struct Fill<'a> {
    prizes: Prizes<'a>,
    offers: Vec<Offer>,
}

impl<'a> Fill<'a> {
    pub fn new(prizes: Prizes<'a>) -> Self {
        Self { prizes, offers: Vec::new() }
    }

    pub fn run(&mut self, draft: &mut Draft, candidates: &[Node], random: &mut Random) {
        let prizes = self.prizes;
        self.keep_one_spare_tour(draft);
        draft.sum_up(&prizes);
        let (noise, is_forcing) = (MOST_NOISE * random.unit(), random.chance(FORCING_CHANCE));
        let favours_worth = random.chance(0.5);
        self.offers.clear();
        for (rank, &node) in candidates.iter().enumerate() {
            let worth = prizes.worth[node as usize];
            let mut appeal = worth * (1.0 + noise * random.unit());
            if favours_worth {
                appeal *= worth;
            }
            if is_forcing && rank == 0 {
                appeal = f64::INFINITY;
            }
            let mut offer = Offer { node, appeal, cost: f64::INFINITY, tour: 0, after: 0 };
            seek(&prizes, draft, &mut offer, None);
            if offer.cost.is_finite() {
                self.offers.push(offer);
            }
        }
        while let Some(taken) = self.take_best() {
            let is_new_sortie = !draft.tours[taken.tour].is_flown();
            insert(&prizes, draft, &taken);
            if is_new_sortie {
                self.keep_one_spare_tour(draft);
            }
            for offer in &mut self.offers {
                renew(&prizes, draft, offer, &taken);
            }
            self.offers.retain(|offer| offer.cost.is_finite());
        }
        draft.shed(&prizes);
    }

    fn keep_one_spare_tour(&self, draft: &mut Draft) {
        let has_spare = draft.tours.iter().any(|tour| !tour.is_flown());
        if !has_spare && draft.tours.len() < self.prizes.allowance.sorties {
            draft.tours.push(Tour::new(self.prizes.problem, DEPOT, &[]));
        }
    }

    fn take_best(&mut self) -> Option<Offer> {
        let (mut best, mut best_ratio) = (None, f64::NEG_INFINITY);
        for (index, offer) in self.offers.iter().enumerate() {
            let ratio = offer.appeal / offer.cost.max(1e-9);
            if ratio > best_ratio {
                (best, best_ratio) = (Some(index), ratio);
            }
        }
        Some(self.offers.swap_remove(best?))
    }
}

fn insert(prizes: &Prizes, draft: &mut Draft, offer: &Offer) {
    let (problem, tour) = (prizes.problem, &mut draft.tours[offer.tour]);
    let (before, after) = (tour.stops[offer.after], tour.stops[offer.after + 1]);
    let (there, on) = (problem.travel(before, offer.node), problem.travel(offer.node, after));
    tour.used = tour.used + there + problem.stay(offer.node) + on - problem.travel(before, after);
    tour.stops.insert(offer.after + 1, offer.node);
    tour.places.insert(offer.after + 1, problem.points[offer.node as usize]);
    tour.legs[offer.after] = there.cost;
    tour.legs.insert(offer.after + 1, on.cost);
    draft.is_taken[offer.node as usize] = true;
    draft.spent += offer.cost;
}

/// Brings an offer up to date after another was taken.
fn renew(prizes: &Prizes, draft: &Draft, offer: &mut Offer, taken: &Offer) {
    if offer.tour == taken.tour {
        if room(prizes, draft, &draft.tours[taken.tour], offer.node) < offer.cost {
            // That was its cheapest place in this tour, so no other of the old ones will do.
            seek(prizes, draft, offer, Some(taken.tour));
        } else if offer.after == taken.after {
            // Its leg is gone, and the two that replace it are likely to be the best.
            offer.cost = f64::INFINITY;
        } else if offer.after > taken.after {
            offer.after += 1;
        }
    } else if draft.spent + offer.cost > prizes.allowance.cost {
        offer.cost = f64::INFINITY;
    }
    seek_among(prizes, draft, offer, taken.tour, taken.after..taken.after + 2);
}

fn seek(prizes: &Prizes, draft: &Draft, offer: &mut Offer, passed_over: Option<usize>) {
    offer.cost = f64::INFINITY;
    for (index, tour) in draft.tours.iter().enumerate() {
        if passed_over != Some(index) {
            seek_among(prizes, draft, offer, index, 0..tour.legs.len());
        }
    }
}

/// The most that a target may add to the cost in this tour. Negative if its video or its items do not fit.
fn room(prizes: &Prizes, draft: &Draft, tour: &Tour, node: Node) -> f64 {
    let (budget, stay) = (prizes.problem.budget_from(tour.stops[0]), prizes.problem.stay(node));
    if tour.used.load + stay.load > budget.load || tour.used.items + stay.items > budget.items {
        return f64::NEG_INFINITY;
    }
    (budget.cost - tour.used.cost + opening(prizes, tour)).min(prizes.allowance.cost - draft.spent)
}

/// What a tour costs as soon as it is flown.
fn opening(prizes: &Prizes, tour: &Tour) -> f64 {
    if tour.is_flown() { 0.0 } else { tour.used.cost + prizes.allowance.cost_per_sortie }
}

#[inline]
fn seek_among(
    prizes: &Prizes,
    draft: &Draft,
    offer: &mut Offer,
    index: usize,
    legs: std::ops::Range<usize>,
) {
    let (problem, tour, node) = (prizes.problem, &draft.tours[index], offer.node);
    let fixed = problem.service[node as usize] + opening(prizes, tour);
    let mut most_detour = room(prizes, draft, tour, node).min(offer.cost) - fixed;
    if most_detour < 0.0 {
        return;
    }
    let slack = if matches!(problem.legs, Legs::Rounded) { 1.0 } else { 0.0 };
    let (at, places) = (problem.points[node as usize], &tour.places[legs.start..=legs.end]);
    let mut from_before = distance(places[0], at);
    for ((leg, &direct), &next) in legs.clone().zip(&tour.legs[legs]).zip(&places[1..]) {
        let to_after = distance(at, next);
        // No leg is shorter than its straight line, and that is quicker to work out.
        if from_before + to_after - direct <= most_detour + slack {
            let detour = problem.leg(tour.stops[leg], node)
                + problem.leg(node, tour.stops[leg + 1])
                - direct;
            if detour <= most_detour {
                most_detour = detour;
                (offer.cost, offer.tour, offer.after) = (fixed + detour, index, leg);
            }
        }
        from_before = to_after;
    }
}
