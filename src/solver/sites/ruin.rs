//! The first half of a move: takes targets out of a draft, and may open or close a site for them.

use super::draft::{Draft, NO_ROUTE};
use super::patch::Patch;
use crate::solver::random::Random;

/// String removal, after Christiaens and Vanden Berghe (2020).
const MEAN_REMOVED: f64 = 10.0;
const LONGEST_STRING: f64 = 10.0;
/// The chance that a string keeps some targets in its middle.
const SPLIT_CHANCE: f64 = 0.5;
/// The chances that a move opens a site, closes one, or does both.
const OPEN_CHANCE: f64 = 0.04;
const CLOSE_CHANCE: f64 = 0.04;
const SWAP_CHANCE: f64 = 0.06;
/// The chance that it only takes a site out of the drive and puts it back elsewhere.
const REORDER_CHANCE: f64 = 0.01;
/// The chance that the routes of a closed site are taken apart, even if they could go elsewhere whole.
const DISSOLVE_CHANCE: f64 = 0.3;
/// The chance that sites which the strings leave idle are closed before anything is put back.
const CLOSE_EARLY_CHANCE: f64 = 0.5;
/// A route is offered to the open sites among this many that are nearest to its middle target.
const SITES_OFFERED: usize = 3;

pub struct Ruin<'a> {
    pub patch: &'a Patch<'a>,
    pub draft: &'a mut Draft,
    pub random: &'a mut Random,
    pub removed: &'a mut Vec<usize>,
}

impl Ruin<'_> {
    pub fn run(&mut self, kept: &Draft) {
        let seed = self.random.below(self.patch.targets.len());
        let own_site = self.draft.routes[self.draft.route_of[seed]].site;
        let kind = self.random.unit();
        if kind < OPEN_CHANCE {
            self.open_near(seed);
        } else if kind < OPEN_CHANCE + CLOSE_CHANCE {
            self.close(own_site);
        } else if kind < OPEN_CHANCE + CLOSE_CHANCE + SWAP_CHANCE {
            self.open_near(seed);
            self.close(own_site);
        } else if kind < OPEN_CHANCE + CLOSE_CHANCE + SWAP_CHANCE + REORDER_CHANCE {
            return self.reorder(own_site);
        }
        let has_changed_sites = self.draft.is_drive_touched;
        self.remove_strings(seed);
        if !has_changed_sites && self.random.chance(CLOSE_EARLY_CHANCE) {
            self.draft.close_idle_sites(self.patch, kept);
        }
    }

    /// Opens a site that serves the target, a near one more often, and hands it the routes that gain.
    fn open_near(&mut self, target: usize) {
        let (patch, drive) = (self.patch, self.draft.drive());
        let closed = || patch.serving[target].iter().filter(|&&site| !drive.is_open[site]);
        let rank = self.random.unit().powi(2) * closed().count() as f64;
        let Some(&site) = closed().nth(rank as usize) else { return };
        let Some(opening) = drive.opening(patch, site) else { return };
        self.draft.change_drive().open(site, opening);
        for index in 0..self.draft.routes.len() {
            let route = &self.draft.routes[index];
            if let Some((cost_s, start)) = route.cost_from(patch, site)
                && cost_s < route.cost_s
            {
                self.draft.hand_over(patch, index, site, start);
            }
        }
    }

    fn close(&mut self, site: usize) {
        if self.patch.is_fixed(site) {
            return;
        }
        self.draft.change_drive().close(self.patch, site);
        let dissolves = self.random.chance(DISSOLVE_CHANCE);
        for index in 0..self.draft.routes.len() {
            let route = &self.draft.routes[index];
            if route.site != site || route.targets.is_empty() {
                continue;
            }
            let length = route.targets.len();
            match best_other_site(self.patch, self.draft, index).filter(|_| !dissolves) {
                Some((_, other, start)) => self.draft.hand_over(self.patch, index, other, start),
                None => self.remove(index, 0..length, 0..0),
            }
        }
    }

    fn reorder(&mut self, site: usize) {
        if self.patch.is_fixed(site) {
            return;
        }
        let drive = self.draft.change_drive();
        drive.close(self.patch, site);
        drive.untangle(self.patch);
        if let Some(opening) = drive.opening(self.patch, site) {
            drive.open(site, opening);
        }
    }

    fn remove_strings(&mut self, seed: usize) {
        let mean_length =
            self.patch.targets.len() as f64 / self.draft.flown().count().max(1) as f64;
        let longest = LONGEST_STRING.min(mean_length);
        let most_strings = 4.0 * MEAN_REMOVED / (1.0 + longest) - 1.0;
        let strings = (1.0 + self.random.unit() * most_strings.min(MEAN_REMOVED / 2.0)) as usize;
        let mut ruined = [NO_ROUTE; MEAN_REMOVED as usize];
        let mut count = 0;
        for &target in &self.patch.neighbours[seed] {
            let index = self.draft.route_of[target];
            if index == NO_ROUTE || ruined[..count].contains(&index) {
                continue;
            }
            self.remove_string(index, target, longest);
            ruined[count] = index;
            count += 1;
            if count == strings {
                break;
            }
        }
    }

    fn remove_string(&mut self, index: usize, through: usize, longest: f64) {
        let targets = &self.draft.routes[index].targets;
        let (size, random) = (targets.len(), &mut *self.random);
        let position = targets.iter().position(|&target| target == through).unwrap_or(0);
        let length = ((1.0 + random.unit() * longest.min(size as f64)) as usize).min(size);
        let is_split = length > 1 && length < size && random.chance(SPLIT_CHANCE);
        let spared = if is_split { 1 + random.below(size - length) } else { 0 };
        let span = length + spared;
        let (earliest, latest) = ((position + 1).saturating_sub(span), position.min(size - span));
        let first = earliest + random.below(latest - earliest + 1);
        let gap = first + if is_split { 1 + random.below(length - 1) } else { 0 };
        self.remove(index, first..first + span, gap..gap + spared);
    }

    /// Takes out the targets at these positions of a route, but for the spared ones.
    fn remove(
        &mut self,
        index: usize,
        taken: std::ops::Range<usize>,
        spared: std::ops::Range<usize>,
    ) {
        let (already, route) = (self.removed.len(), self.draft.change_route(index));
        let mut positions = 0..;
        route.targets.retain(|&target| {
            let position = positions.next().unwrap_or(0);
            let is_taken = taken.contains(&position) && !spared.contains(&position);
            if is_taken {
                self.removed.push(target);
            }
            !is_taken
        });
        route.price(self.patch);
        for &target in &self.removed[already..] {
            self.draft.route_of[target] = NO_ROUTE;
        }
    }
}

/// The open site from which a route costs least: that cost, the site, and where the route then starts.
pub fn best_other_site(patch: &Patch, draft: &Draft, index: usize) -> Option<(f64, usize, usize)> {
    let route = &draft.routes[index];
    let middle = *route.targets.get(route.targets.len() / 2)?;
    let open = patch.serving[middle].iter().filter(|&&site| draft.drive().is_open[site]);
    let mut best: Option<(f64, usize, usize)> = None;
    for &site in open.take(SITES_OFFERED) {
        if let Some((cost_s, start)) = route.cost_from(patch, site)
            && best.is_none_or(|best| cost_s < best.0)
        {
            best = Some((cost_s, site, start));
        }
    }
    best
}
