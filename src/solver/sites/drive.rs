//! The parts of the drive that a patch may change.

use super::patch::Patch;

const LEAST_GAIN_S: f64 = 1e-4;

#[derive(Clone, Default)]
pub struct Drive {
    /// Each begins and ends with a fixed site.
    pub stretches: Vec<Vec<usize>>,
    /// By site.
    pub is_open: Vec<bool>,
    /// Driving, and setting up at the sites that are not fixed.
    pub cost_s: f64,
}

/// Where a site would go into the drive.
#[derive(Clone, Copy)]
pub struct Opening {
    pub cost_s: f64,
    stretch: usize,
    position: usize,
}

impl Drive {
    pub fn new(patch: &Patch, stretches: Vec<Vec<usize>>) -> Self {
        let mut is_open: Vec<bool> =
            (0..patch.sites.len()).map(|site| patch.is_fixed(site)).collect();
        let mut cost_s = 0.0;
        for stretch in &stretches {
            cost_s += patch.prices.site_s * (stretch.len() - 2) as f64;
            for leg in stretch.windows(2) {
                cost_s += patch.drive_s(leg[0], leg[1]);
                is_open[leg[0]] = true;
            }
        }
        Self { stretches, is_open, cost_s }
    }

    /// Like `clone_from`, which a derived `Clone` does not pass on to the fields.
    pub fn copy_from(&mut self, other: &Self) {
        self.stretches.clone_from(&other.stretches);
        self.is_open.clone_from(&other.is_open);
        self.cost_s = other.cost_s;
    }

    /// The open sites that may be closed.
    pub fn movable(&self) -> impl Iterator<Item = usize> {
        self.stretches.iter().flat_map(|stretch| &stretch[1..stretch.len() - 1]).copied()
    }

    /// The cheapest. `None` if the patch has no part of the drive.
    pub fn opening(&self, patch: &Patch, site: usize) -> Option<Opening> {
        let mut best: Option<Opening> = None;
        for (stretch, sites) in self.stretches.iter().enumerate() {
            for position in 1..sites.len() {
                let detour_s = patch.detour_s(sites[position - 1], site, sites[position]);
                let cost_s = patch.prices.site_s + detour_s;
                if best.is_none_or(|best| cost_s < best.cost_s) {
                    best = Some(Opening { cost_s, stretch, position });
                }
            }
        }
        best
    }

    pub fn open(&mut self, site: usize, opening: Opening) {
        self.stretches[opening.stretch].insert(opening.position, site);
        self.is_open[site] = true;
        self.cost_s += opening.cost_s;
    }

    /// Does nothing to a fixed site.
    pub fn close(&mut self, patch: &Patch, site: usize) {
        for sites in &mut self.stretches {
            if let Some(position) = (1..sites.len() - 1).find(|&position| sites[position] == site) {
                let detour_s = patch.detour_s(sites[position - 1], site, sites[position + 1]);
                self.cost_s -= patch.prices.site_s + detour_s;
                sites.remove(position);
                self.is_open[site] = false;
                return;
            }
        }
    }

    /// 2-opt within each stretch.
    pub fn untangle(&mut self, patch: &Patch) {
        for sites in &mut self.stretches {
            let mut has_gained = true;
            while std::mem::take(&mut has_gained) {
                for first in 1..sites.len() - 1 {
                    for last in first + 1..sites.len() - 1 {
                        let (before, after) = (sites[first - 1], sites[last + 1]);
                        let old_s =
                            patch.drive_s(before, sites[first]) + patch.drive_s(sites[last], after);
                        let new_s =
                            patch.drive_s(before, sites[last]) + patch.drive_s(sites[first], after);
                        if new_s < old_s - LEAST_GAIN_S {
                            sites[first..=last].reverse();
                            self.cost_s += new_s - old_s;
                            has_gained = true;
                        }
                    }
                }
            }
        }
    }
}
