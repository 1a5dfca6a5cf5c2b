//! The routes that good drafts have had, and the cheapest choice among them for a draft's sites.

use std::collections::BTreeMap;

use super::draft::{Draft, Route};
use super::patch::Patch;
use crate::solver::partition::{Column, Partition};
use crate::solver::random::Random;
use crate::solver::stop::StopRule;

const MOST_ROUTES: usize = 20_000;
/// More would make each bound too slow.
const COLUMNS_PER_ROW: usize = 15;
/// The routes that are chosen anew at a time.
const REGION_SIZES: [usize; 2] = [4, 12];
/// No region takes more than its share of the work.
const FEWEST_REGIONS: i64 = 8;
/// The work of seeing whether a pooled route lies in a region.
const WORK_PER_POOLED: i64 = 20;

/// Its routes are numbered as in one patch.
#[derive(Default)]
pub struct Pool {
    /// By a hash of the site and the set of targets: a route, and the cost of the best draft that had it.
    routes: BTreeMap<u64, (Route, f64)>,
}

/// SplitMix64's finaliser.
fn scrambled(number: usize) -> u64 {
    let mut bits = (number as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    bits = (bits ^ bits >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    bits ^ bits >> 31
}

impl Pool {
    pub fn offer(&mut self, patch: &Patch, route: &Route, draft_s: f64) {
        if route.targets.is_empty() || route.excess > 0.0 {
            return;
        }
        let mut key = scrambled(patch.targets.len() + route.site);
        for &target in &route.targets {
            key ^= scrambled(target);
        }
        let (known, known_draft_s) =
            self.routes.entry(key).or_insert_with(|| (route.clone(), draft_s));
        *known_draft_s = known_draft_s.min(draft_s);
        if route.cost_s < known.cost_s {
            known.clone_from(route);
        }
        if self.routes.len() > 2 * MOST_ROUTES {
            let worst_s = self.ranked()[MOST_ROUTES].1;
            self.routes.retain(|_, (_, draft_s)| *draft_s < worst_s);
        }
    }

    pub fn absorb(&mut self, patch: &Patch, other: Self) {
        for (route, draft_s) in other.routes.into_values() {
            self.offer(patch, &route, draft_s);
        }
    }

    /// Those of the best drafts first.
    fn ranked(&self) -> Vec<&(Route, f64)> {
        let mut ranked: Vec<_> = self.routes.values().collect();
        ranked.sort_by(|a, b| a.1.total_cmp(&b.1));
        ranked
    }

    /// Replaces neighbouring routes of a draft by pooled ones that visit the same targets for less.
    pub fn improve(
        &self,
        patch: &Patch,
        draft: &mut Draft,
        mut work: i64,
        random: &mut Random,
        stop: &StopRule,
    ) {
        let usable = self.flown_from_open_sites(patch, draft);
        let share = work / FEWEST_REGIONS;
        while work > 0 && stop.interrupted().is_none() {
            let size = REGION_SIZES[0] + random.below(REGION_SIZES[1] - REGION_SIZES[0] + 1);
            let region =
                region_around(draft, &patch.neighbours[random.below(patch.targets.len())], size);
            let (mut row_of, mut prices, mut cost_s) =
                (vec![None; patch.targets.len()], Vec::new(), 0.0);
            for route in region.iter().map(|&index| &draft.routes[index]) {
                cost_s += route.cost_s;
                for &target in &route.targets {
                    row_of[target] = Some(prices.len() as u32);
                    prices.push(route.cost_s / route.targets.len() as f64);
                }
            }
            let (mut inside, mut columns) = (Vec::new(), Vec::new());
            for route in &usable {
                if columns.len() < COLUMNS_PER_ROW * prices.len()
                    && route.targets.iter().all(|&target| row_of[target].is_some())
                {
                    let rows = route.targets.iter().filter_map(|&target| row_of[target]).collect();
                    columns.push(Column { rows, cost: route.cost_s });
                    inside.push(route);
                }
            }
            // Mostly as many routes as now, and sometimes one more or one fewer.
            let count = region.len() + [0, 1, 1, 1, 1, 2][random.below(6)] - 1;
            let outcome = Partition { columns: &columns, prices, count, cost_to_beat: cost_s }
                .solve(share, stop);
            work -= share - outcome.work_left + WORK_PER_POOLED * (1 + usable.len() as i64);
            if let Some(chosen) = outcome.columns {
                replace(patch, draft, &region, chosen.iter().map(|&column| inside[column]));
            }
        }
    }

    fn flown_from_open_sites(&self, patch: &Patch, draft: &Draft) -> Vec<Route> {
        let open: Vec<usize> =
            (0..patch.sites.len()).filter(|&site| draft.drive().is_open[site]).collect();
        let mut usable = Vec::new();
        for (route, _) in self.ranked() {
            let offers =
                open.iter().filter_map(|&site| Some((route.cost_from(patch, site)?, site)));
            if let Some(((_, start), site)) = offers.min_by(|a, b| a.0.0.total_cmp(&b.0.0)) {
                let mut moved = Route { site, ..route.clone() };
                moved.targets.rotate_left(start);
                moved.price(patch);
                usable.push(moved);
            }
        }
        usable
    }
}

/// The first routes that these targets are in.
fn region_around(draft: &Draft, targets: &[usize], size: usize) -> Vec<usize> {
    let mut region = Vec::new();
    for &target in targets {
        if region.len() < size && !region.contains(&draft.route_of[target]) {
            region.push(draft.route_of[target]);
        }
    }
    region
}

fn replace<'a>(
    patch: &Patch,
    draft: &mut Draft,
    old: &[usize],
    new: impl Iterator<Item = &'a Route>,
) {
    let kept = draft.clone();
    for &index in old {
        *draft.change_route(index) = Route::default();
    }
    for route in new {
        let index = draft.new_route(route.site);
        draft.routes[index] = route.clone();
        for &target in &route.targets {
            draft.route_of[target] = index;
        }
    }
    draft.close_idle_sites(patch, &kept);
    draft.touched.clear();
    draft.is_drive_touched = false;
}
