//! A part of the problem that is small enough for dense tables. It numbers its targets and sites anew.

use super::problem::{Prices, SiteProblem};
use crate::solver::usage::Usage;

/// A move reaches no farther than this many targets from where it begins.
const MOST_NEIGHBOURS: usize = 100;

pub struct Patch<'a> {
    pub problem: &'a SiteProblem,
    pub prices: Prices,
    /// The problem's number for each.
    pub targets: Vec<usize>,
    /// Likewise. `None` is the base.
    pub sites: Vec<Option<usize>>,
    /// The first so many sites stay open and in their place, since other patches rely on them.
    pub fixed_count: usize,
    pub stays: Vec<Usage>,
    /// For each target: itself, and then the others by their distance.
    pub neighbours: Vec<Vec<usize>>,
    /// For each target: the sites that serve it, the nearest first.
    pub serving: Vec<Vec<usize>>,
    /// A row for each target: its legs to the targets, and then to the sites.
    legs_m: Vec<f32>,
    /// A row for each target.
    surcharges_s: Vec<f32>,
    drives_s: Vec<f32>,
}

impl<'a> Patch<'a> {
    pub fn new(
        problem: &'a SiteProblem,
        targets: Vec<usize>,
        sites: Vec<Option<usize>>,
        fixed_count: usize,
    ) -> Self {
        let (mut legs_m, mut surcharges_s, mut drives_s) = (Vec::new(), Vec::new(), Vec::new());
        for &target in &targets {
            let place = &problem.targets[target].place;
            for &other in &targets {
                legs_m.push(place.leg_m(&problem.targets[other].place) as f32);
            }
            for site in &sites {
                legs_m.push(site.map_or(0.0, |site| place.leg_m(&problem.sites[site])) as f32);
                let surcharge_s =
                    site.map_or(f64::INFINITY, |site| problem.surcharge_s(site, target));
                surcharges_s.push(surcharge_s as f32);
            }
        }
        for &from in &sites {
            for &to in &sites {
                drives_s.push((problem.prices.driving_s_per_m * problem.drive_m(from, to)) as f32);
            }
        }
        let mut patch = Self {
            problem,
            prices: problem.prices,
            stays: targets.iter().map(|&target| problem.targets[target].stay).collect(),
            targets,
            sites,
            fixed_count,
            neighbours: Vec::new(),
            serving: Vec::new(),
            legs_m,
            surcharges_s,
            drives_s,
        };
        for target in 0..patch.targets.len() {
            patch.neighbours.push(patch.nearest_targets(target));
            patch.serving.push(patch.nearest_sites(target));
        }
        patch
    }

    fn nearest_targets(&self, target: usize) -> Vec<usize> {
        let legs_m = self.legs_m(target);
        let mut others: Vec<usize> = (0..self.targets.len()).collect();
        others.sort_unstable_by_key(|&other| (other != target, legs_m[other].to_bits(), other));
        others.truncate(MOST_NEIGHBOURS);
        others
    }

    fn nearest_sites(&self, target: usize) -> Vec<usize> {
        let serves = |&site: &usize| self.surcharge_s(site, target).is_finite();
        let mut sites: Vec<usize> = (0..self.sites.len()).filter(serves).collect();
        sites.sort_unstable_by_key(|&site| (self.site_leg_m(site, target).to_bits(), site));
        sites
    }

    /// From a target to each target, and then to each site.
    #[inline]
    pub fn legs_m(&self, target: usize) -> &[f32] {
        let width = self.targets.len() + self.sites.len();
        &self.legs_m[target * width..][..width]
    }

    #[inline]
    pub fn leg_m(&self, from: usize, to: usize) -> f64 {
        self.legs_m(from)[to].into()
    }

    #[inline]
    pub fn site_leg_m(&self, site: usize, target: usize) -> f64 {
        self.leg_m(target, self.targets.len() + site)
    }

    #[inline]
    pub fn surcharge_s(&self, site: usize, target: usize) -> f64 {
        self.surcharges_s[target * self.sites.len() + site].into()
    }

    #[inline]
    pub fn drive_s(&self, from: usize, to: usize) -> f64 {
        self.drives_s[from * self.sites.len() + to].into()
    }

    /// What a stop at `site` adds to the drive between two others.
    #[inline]
    pub fn detour_s(&self, from: usize, site: usize, to: usize) -> f64 {
        self.drive_s(site, from) + self.drive_s(site, to) - self.drive_s(from, to)
    }

    pub fn is_fixed(&self, site: usize) -> bool {
        site < self.fixed_count
    }
}
