//! The second half of a move: puts each target back where it costs least, at a new site if need be.

use super::draft::{Draft, NO_ROUTE};
use super::drive::Opening;
use super::patch::Patch;
use super::ruin::best_other_site;
use crate::solver::random::Random;

/// The chance that a route is overlooked, which varies the result.
const BLINK_CHANCE: f64 = 0.01;
/// The chance that new sites are considered though an open one serves the target.
const NEW_SITE_CHANCE: f64 = 0.05;
/// The chance that a move's first target starts a sortie of its own.
const NEW_SORTIE_CHANCE: f64 = 0.03;
/// A target is offered to the routes of this many neighbours, and by this chance to those of all.
const NEIGHBOURS_TRIED: usize = 12;
const FAR_CHANCE: f64 = 0.1;
const NEW_SITES_TRIED: usize = 12;
/// A new sortie is tried from this many of the nearest open sites.
const OPEN_SITES_TRIED: usize = 3;
const LEAST_GAIN_S: f64 = 1e-6;

pub struct Recreate<'a> {
    pub patch: &'a Patch<'a>,
    pub draft: &'a mut Draft,
    pub random: &'a mut Random,
    /// The price of a route's excess.
    pub excess_s: f64,
}

#[derive(Clone, Copy)]
enum Spot {
    InRoute { index: usize, position: usize, added_m: f64 },
    NewSortie { site: usize },
    NewSite { site: usize, opening: Opening },
}

impl Recreate<'_> {
    /// False if some target found no place.
    pub fn run(&mut self, removed: &mut Vec<usize>) -> bool {
        self.sort(removed);
        let mut may_join = !self.random.chance(NEW_SORTIE_CHANCE);
        let considers_new_sites = self.random.chance(NEW_SITE_CHANCE);
        let neighbour_count =
            if self.random.chance(FAR_CHANCE) { usize::MAX } else { NEIGHBOURS_TRIED };
        while let Some(target) = removed.pop() {
            let mut best = self.new_sortie(target);
            let is_stranded = best.is_none();
            if may_join {
                best = self.in_route(target, neighbour_count, best);
            }
            if best.is_none() || (considers_new_sites && !is_stranded) {
                best = self.new_site(target, removed, best);
            }
            let Some((_, spot)) = best else {
                removed.clear();
                return false;
            };
            self.place(target, spot);
            may_join = true;
        }
        self.choose_sites_again();
        true
    }

    /// The last is put back first: at random, the heaviest, the farthest from any site, or the nearest.
    fn sort(&mut self, removed: &mut [usize]) {
        let patch = self.patch;
        let remoteness = |target: usize| {
            let nearest = patch.serving[target].first();
            nearest.map_or(0.0, |&site| patch.site_leg_m(site, target))
        };
        let weight = |target: usize| {
            let (stay, budget) = (patch.stays[target], &patch.problem.budget);
            stay.load / budget.load + stay.cost / budget.cost
        };
        match self.random.below(11) {
            0..4 => {
                for index in 1..removed.len() {
                    removed.swap(index, self.random.below(index + 1));
                }
            }
            4..8 => removed.sort_unstable_by_key(|&target| weight(target).to_bits()),
            8..10 => removed.sort_unstable_by_key(|&target| remoteness(target).to_bits()),
            _ => removed.sort_unstable_by_key(|&target| !remoteness(target).to_bits()),
        }
    }

    fn alone_s(&self, site: usize, target: usize) -> f64 {
        let patch = self.patch;
        let flying_s = 2.0 * patch.prices.flying_s_per_m * patch.site_leg_m(site, target);
        patch.prices.sortie_s + flying_s + patch.surcharge_s(site, target)
    }

    fn new_sortie(&self, target: usize) -> Option<(f64, Spot)> {
        let is_open = &self.draft.drive().is_open;
        let open = self.patch.serving[target].iter().filter(|&&site| is_open[site]);
        let mut best: Option<(f64, Spot)> = None;
        for &site in open.take(OPEN_SITES_TRIED) {
            let cost_s = self.alone_s(site, target);
            if best.is_none_or(|best| cost_s < best.0) {
                best = Some((cost_s, Spot::NewSortie { site }));
            }
            if self.patch.surcharge_s(site, target) == 0.0 {
                break;
            }
        }
        best
    }

    fn in_route(
        &mut self,
        target: usize,
        neighbour_count: usize,
        mut best: Option<(f64, Spot)>,
    ) -> Option<(f64, Spot)> {
        // A bit for each route that was tried. Routes that share one are seldom both near.
        let (mut tried, mut seen) = (0_u64, 0);
        for &other in &self.patch.neighbours[target] {
            let index = self.draft.route_of[other];
            if index == NO_ROUTE {
                continue;
            }
            if tried & 1 << (index % 64) == 0 {
                tried |= 1 << (index % 64);
                self.try_route(target, index, &mut best);
            }
            seen += 1;
            if seen >= neighbour_count {
                break;
            }
        }
        best
    }

    #[inline]
    fn try_route(&mut self, target: usize, index: usize, best: &mut Option<(f64, Spot)>) {
        let (patch, route) = (self.patch, &self.draft.routes[index]);
        let (surcharge_s, stays) =
            (patch.surcharge_s(route.site, target), route.stays + patch.stays[target]);
        let extra_s = |added_m: f64| {
            let excess = patch.problem.excess(route.length_m + added_m, stays);
            surcharge_s + self.excess_s * (excess - route.excess)
        };
        let best_s = best.map_or(f64::INFINITY, |best| best.0);
        if extra_s(0.0) >= best_s || route.targets.is_empty() {
            return;
        }
        let (legs_m, pad) = (patch.legs_m(target), patch.targets.len() + route.site);
        let (mut least_m, mut position, mut before) = (f32::INFINITY, 0, pad);
        for (here, &next) in route.targets.iter().enumerate() {
            let added_m = legs_m[before] + legs_m[next] - patch.legs_m(next)[before];
            if added_m < least_m {
                (least_m, position) = (added_m, here);
            }
            before = next;
        }
        let at_end_m = legs_m[before] + legs_m[pad] - patch.legs_m(before)[pad];
        if at_end_m < least_m {
            (least_m, position) = (at_end_m, route.targets.len());
        }
        let added_m = f64::from(least_m);
        let cost_s = patch.prices.flying_s_per_m * added_m + extra_s(added_m);
        if cost_s < best_s && !self.random.chance(BLINK_CHANCE) {
            *best = Some((cost_s, Spot::InRoute { index, position, added_m }));
        }
    }

    /// A new site's cost is shared among the targets that only a new site can serve.
    fn new_site(
        &mut self,
        target: usize,
        waiting: &[usize],
        mut best: Option<(f64, Spot)>,
    ) -> Option<(f64, Spot)> {
        let (patch, drive) = (self.patch, self.draft.drive());
        let serving = &patch.serving[target];
        let is_stranded =
            |&other: &usize| patch.serving[other].iter().all(|&site| !drive.is_open[site]);
        let stranded: Vec<usize> = waiting.iter().copied().filter(is_stranded).collect();
        for tried in 0..NEW_SITES_TRIED.min(serving.len()) {
            let is_sampled = serving.len() > NEW_SITES_TRIED;
            let site = serving[if is_sampled { self.random.below(serving.len()) } else { tried }];
            if drive.is_open[site] {
                continue;
            }
            let opening = drive.opening(patch, site)?;
            let shares = |&&other: &&usize| patch.surcharge_s(site, other).is_finite();
            let sharers = 1 + stranded.iter().filter(shares).count();
            let cost_s = (opening.cost_s + self.alone_s(site, target)) / sharers as f64;
            if best.is_none_or(|best| cost_s < best.0) {
                best = Some((cost_s, Spot::NewSite { site, opening }));
            }
        }
        best
    }

    fn place(&mut self, target: usize, spot: Spot) {
        let (patch, draft) = (self.patch, &mut *self.draft);
        let site = match spot {
            Spot::InRoute { index, position, added_m } => {
                let route = draft.change_route(index);
                route.targets.insert(position, target);
                route.length_m += added_m;
                route.stays = route.stays + patch.stays[target];
                route.excess = patch.problem.excess(route.length_m, route.stays);
                draft.route_of[target] = index;
                return;
            }
            Spot::NewSortie { site } => site,
            Spot::NewSite { site, opening } => {
                draft.change_drive().open(site, opening);
                site
            }
        };
        let index = draft.new_route(site);
        draft.routes[index].targets.push(target);
        draft.routes[index].price(patch);
        draft.route_of[target] = index;
    }

    /// Prices each route that has changed, and flies it from the open site that now suits it best.
    fn choose_sites_again(&mut self) {
        for touched in 0..self.draft.touched.len() {
            let index = self.draft.touched[touched];
            self.draft.routes[index].price(self.patch);
            if let Some((cost_s, site, start)) = best_other_site(self.patch, self.draft, index)
                && cost_s < self.draft.routes[index].cost_s - LEAST_GAIN_S
            {
                self.draft.hand_over(self.patch, index, site, start);
            }
        }
    }
}
