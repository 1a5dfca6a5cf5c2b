//! The choice of launch sites as bare numbers. Its costs are seconds of the crew's day.

use crate::solver::node::distance;
use crate::solver::usage::{Budget, Usage};

#[derive(Clone, Copy, Debug, Default)]
pub struct Place {
    pub at: [f64; 2],
    /// Its elevation, as the distance that the aircraft cruises in the time of that climb.
    pub climb_m: f64,
}

impl Place {
    /// An aircraft climbs as it goes, so the slower of the two counts.
    pub fn leg_m(&self, other: &Self) -> f64 {
        distance(self.at, other.at).max((self.climb_m - other.climb_m).abs())
    }
}

#[derive(Clone, Debug, Default)]
pub struct SiteTarget {
    pub place: Place,
    /// No site that is farther than this serves it.
    pub reach_m: f64,
    pub stay: Usage,
    /// What it costs more from some sites, sorted by site. Infinity bars one.
    pub surcharges_s: Vec<(u32, f32)>,
}

impl SiteTarget {
    pub fn bar(&mut self, site: usize) {
        match self.surcharges_s.binary_search_by_key(&(site as u32), |entry| entry.0) {
            Ok(index) => self.surcharges_s[index].1 = f32::INFINITY,
            Err(index) => self.surcharges_s.insert(index, (site as u32, f32::INFINITY)),
        }
    }

    pub fn surcharge_s(&self, site: usize) -> f64 {
        let found = self.surcharges_s.binary_search_by_key(&(site as u32), |entry| entry.0);
        found.map_or(0.0, |index| self.surcharges_s[index].1.into())
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Prices {
    pub flying_s_per_m: f64,
    pub driving_s_per_m: f64,
    pub site_s: f64,
    pub sortie_s: f64,
    /// The battery that a metre of a leg takes.
    pub energy_per_m: f64,
}

#[derive(Clone)]
pub struct SiteProblem {
    pub targets: Vec<SiteTarget>,
    pub sites: Vec<Place>,
    /// The sites that turned out to be of no use.
    pub is_barred: Vec<bool>,
    /// Where the drive begins and ends. Without it, it runs from the first site to the last.
    pub base: Option<[f64; 2]>,
    pub budget: Budget,
    pub prices: Prices,
}

/// A site that is used, and the targets of each sortie from it.
#[derive(Clone, Debug, PartialEq)]
pub struct Stand {
    pub site: usize,
    pub routes: Vec<Vec<usize>>,
}

/// In driving order. No route and no stand is empty.
pub type Layout = Vec<Stand>;

impl SiteProblem {
    /// What a target costs more from this site. Infinite if no sortie from there serves it.
    pub fn surcharge_s(&self, site: usize, target: usize) -> f64 {
        let (pad, target) = (&self.sites[site], &self.targets[target]);
        let is_served = !self.is_barred[site]
            && distance(pad.at, target.place.at) <= target.reach_m
            && self.fits(2.0 * pad.leg_m(&target.place), target.stay);
        if is_served { target.surcharge_s(site) } else { f64::INFINITY }
    }

    #[inline]
    pub fn fits(&self, length_m: f64, stays: Usage) -> bool {
        let cost = self.budget.overhead + self.prices.energy_per_m * length_m + stays.cost;
        self.budget.allows(Usage { cost, ..stays })
    }

    /// How far a sortie is over its limits, in shares of them. 0 if it fits.
    #[inline]
    pub fn excess(&self, length_m: f64, stays: Usage) -> f64 {
        let budget = &self.budget;
        let flying_m = self.prices.energy_per_m * length_m * (1.0 - TABLE_ROUNDING);
        let over = |used: f64, limit: f64| {
            if used > limit { LEAST_EXCESS + (used - limit) / limit } else { 0.0 }
        };
        over(budget.overhead + flying_m + stays.cost, budget.cost)
            + over(stays.load, budget.load)
            + over(stays.items, budget.items)
    }

    /// `None` stands for the base.
    pub fn drive_m(&self, from: Option<usize>, to: Option<usize>) -> f64 {
        let place = |stop: Option<usize>| stop.map(|site| self.sites[site].at).or(self.base);
        match (place(from), place(to)) {
            (Some(from), Some(to)) => distance(from, to),
            _ => 0.0,
        }
    }

    /// Infinite if the sortie cannot be flown.
    pub fn route_s(&self, site: usize, route: &[usize]) -> f64 {
        let (mut length_m, mut stays, mut surcharges_s) = (0.0, Usage::default(), 0.0);
        let mut at = &self.sites[site];
        for &target in route {
            length_m += at.leg_m(&self.targets[target].place);
            stays = stays + self.targets[target].stay;
            surcharges_s += self.surcharge_s(site, target);
            at = &self.targets[target].place;
        }
        length_m += at.leg_m(&self.sites[site]);
        if !self.fits(length_m * (1.0 - TABLE_ROUNDING), stays) {
            return f64::INFINITY;
        }
        self.prices.sortie_s + self.prices.flying_s_per_m * length_m + surcharges_s
    }

    /// Without the stays, which every layout has.
    pub fn layout_s(&self, layout: &Layout) -> f64 {
        let (mut total_s, mut at) = (0.0, None);
        for stand in layout {
            total_s += self.prices.driving_s_per_m * self.drive_m(at, Some(stand.site));
            total_s += self.prices.site_s;
            for route in &stand.routes {
                total_s += self.route_s(stand.site, route);
            }
            at = Some(stand.site);
        }
        total_s + self.prices.driving_s_per_m * self.drive_m(at, None)
    }
}

/// The search keeps its legs in single precision, so a route that it found to fit may be this much over.
const TABLE_ROUNDING: f64 = 1e-6;
/// Without this, a tiny excess would cost too little for the search to remove it.
const LEAST_EXCESS: f64 = 0.002;
