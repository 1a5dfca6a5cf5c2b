//! A patch's routes and drive while they are changed. It remembers what a move touched, so that
//! the move is quick to keep or to undo.

use super::drive::Drive;
use super::patch::Patch;
use crate::solver::usage::Usage;

/// For a target that is in no route.
pub const NO_ROUTE: usize = usize::MAX;

/// An empty route is a free slot.
#[derive(Clone, Default)]
pub struct Route {
    pub site: usize,
    pub targets: Vec<usize>,
    pub length_m: f64,
    pub stays: Usage,
    pub cost_s: f64,
    /// See [`SiteProblem::excess`](super::SiteProblem::excess).
    pub excess: f64,
}

impl Route {
    pub fn price(&mut self, patch: &Patch) {
        (self.length_m, self.stays, self.cost_s) = (0.0, Usage::default(), 0.0);
        self.excess = 0.0;
        let Some(&last) = self.targets.last() else { return };
        let mut at = patch.targets.len() + self.site;
        for &target in &self.targets {
            self.length_m += patch.leg_m(target, at);
            self.stays = self.stays + patch.stays[target];
            self.cost_s += patch.surcharge_s(self.site, target);
            at = target;
        }
        self.length_m += patch.site_leg_m(self.site, last);
        self.cost_s += patch.prices.sortie_s + patch.prices.flying_s_per_m * self.length_m;
        self.excess = patch.problem.excess(self.length_m, self.stays);
    }

    /// Its cost from another site, and the index of the target that then comes first.
    pub fn cost_from(&self, patch: &Patch, site: usize) -> Option<(f64, usize)> {
        let (first, last) = (*self.targets.first()?, *self.targets.last()?);
        let ring_m = self.length_m + patch.leg_m(first, last)
            - patch.site_leg_m(self.site, first)
            - patch.site_leg_m(self.site, last);
        let (mut least_m, mut start, mut surcharges_s) = (f64::INFINITY, 0, 0.0);
        let mut before = last;
        for (index, &target) in self.targets.iter().enumerate() {
            surcharges_s += patch.surcharge_s(site, target);
            if surcharges_s.is_infinite() {
                return None;
            }
            let added_m = patch.site_leg_m(site, before) + patch.site_leg_m(site, target)
                - patch.leg_m(before, target);
            if added_m < least_m {
                (least_m, start) = (added_m, index);
            }
            before = target;
        }
        let (length_m, prices) = (ring_m + least_m, &patch.prices);
        let cost_s = prices.sortie_s + prices.flying_s_per_m * length_m + surcharges_s;
        (patch.problem.excess(length_m, self.stays) <= self.excess).then_some((cost_s, start))
    }
}

#[derive(Clone)]
pub struct Draft {
    pub routes: Vec<Route>,
    /// By target.
    pub route_of: Vec<usize>,
    drive: Drive,
    /// The routes that differ from the last draft that was kept, and whether the drive does.
    pub touched: Vec<usize>,
    pub is_drive_touched: bool,
}

impl Draft {
    /// `routes` holds each one's site and targets.
    pub fn new(patch: &Patch, drive: Drive, routes: Vec<(usize, Vec<usize>)>) -> Self {
        let mut draft = Self {
            routes: Vec::new(),
            route_of: vec![NO_ROUTE; patch.targets.len()],
            drive,
            touched: Vec::new(),
            is_drive_touched: false,
        };
        for (site, targets) in routes {
            for &target in &targets {
                draft.route_of[target] = draft.routes.len();
            }
            let mut route = Route { site, targets, ..Route::default() };
            route.price(patch);
            draft.routes.push(route);
        }
        draft
    }

    pub fn cost_s(&self) -> f64 {
        self.drive.cost_s + self.routes.iter().map(|route| route.cost_s).sum::<f64>()
    }

    pub fn excess(&self) -> f64 {
        self.routes.iter().map(|route| route.excess).sum()
    }

    pub fn drive(&self) -> &Drive {
        &self.drive
    }

    pub fn change_drive(&mut self) -> &mut Drive {
        self.is_drive_touched = true;
        &mut self.drive
    }

    pub fn change_route(&mut self, index: usize) -> &mut Route {
        if !self.touched.contains(&index) {
            self.touched.push(index);
        }
        &mut self.routes[index]
    }

    pub fn flown(&self) -> impl Iterator<Item = &Route> {
        self.routes.iter().filter(|route| !route.targets.is_empty())
    }

    /// The index of an empty route from this site.
    pub fn new_route(&mut self, site: usize) -> usize {
        let free = self.routes.iter().position(|route| route.targets.is_empty());
        let index = free.unwrap_or(self.routes.len());
        if free.is_none() {
            self.routes.push(Route::default());
        }
        self.change_route(index).site = site;
        index
    }

    /// Hands a whole route to another site. `start` comes from [`Route::cost_from`].
    pub fn hand_over(&mut self, patch: &Patch, index: usize, site: usize, start: usize) {
        let route = self.change_route(index);
        route.site = site;
        route.targets.rotate_left(start);
        route.price(patch);
    }

    /// Closes the sites that have lost their last route since `kept`, or that were opened for nothing.
    pub fn close_idle_sites(&mut self, patch: &Patch, kept: &Self) {
        let mut doubtful: Vec<usize> = Vec::new();
        if self.is_drive_touched {
            doubtful.extend(self.drive.movable().filter(|&site| !kept.drive.is_open[site]));
        }
        for &index in &self.touched {
            let route = &self.routes[index];
            if let Some(old) = kept.routes.get(index).filter(|old| !old.targets.is_empty())
                && (route.targets.is_empty() || route.site != old.site)
            {
                doubtful.push(old.site);
            }
        }
        for site in doubtful {
            let is_idle = self.flown().all(|route| route.site != site);
            if is_idle && self.drive.is_open[site] && !patch.is_fixed(site) {
                self.change_drive().close(patch, site);
            }
        }
    }

    /// Makes `kept` the same as this draft.
    pub fn keep(&mut self, kept: &mut Self) {
        kept.routes.resize_with(self.routes.len(), Route::default);
        while let Some(index) = self.touched.pop() {
            kept.copy_route(self, index);
        }
        if std::mem::take(&mut self.is_drive_touched) {
            kept.drive.copy_from(&self.drive);
        }
    }

    /// Makes this draft the same as `kept` again.
    pub fn undo(&mut self, kept: &Self) {
        self.routes.truncate(kept.routes.len());
        while let Some(index) = self.touched.pop() {
            if index < kept.routes.len() {
                self.copy_route(kept, index);
            }
        }
        if std::mem::take(&mut self.is_drive_touched) {
            self.drive.copy_from(&kept.drive);
        }
    }

    fn copy_route(&mut self, source: &Self, index: usize) {
        let (to, from) = (&mut self.routes[index], &source.routes[index]);
        to.targets.clone_from(&from.targets);
        (to.site, to.length_m, to.stays, to.cost_s) =
            (from.site, from.length_m, from.stays, from.cost_s);
        to.excess = from.excess;
        for &target in &from.targets {
            self.route_of[target] = index;
        }
    }
}
