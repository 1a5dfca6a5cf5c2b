//! The first layout: a greedy cover, which takes the site that serves the most targets still left.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rayon::prelude::*;

use super::index::PlaceIndex;
use super::problem::{Layout, SiteProblem, Stand};
use super::tour;
use crate::solver::node::curve_order;

/// A site is credited with no more than its nearest so many targets, which keeps the work linear.
const MOST_COVERED: usize = 150;

/// Each of `targets` must have a site among `sites` that serves it.
pub fn cover(problem: &SiteProblem, sites: &PlaceIndex, targets: &[usize]) -> Layout {
    let served = served_by_each_site(problem, targets);
    let mut is_covered = vec![false; problem.targets.len()];
    let mut queue: BinaryHeap<(usize, Reverse<usize>)> =
        served.iter().enumerate().map(|(site, targets)| (targets.len(), Reverse(site))).collect();
    let mut chosen = Vec::new();
    while let Some((promised, Reverse(site))) = queue.pop() {
        let count = served[site].iter().filter(|&&target| !is_covered[target as usize]).count();
        if count > 0 && count < promised {
            queue.push((count, Reverse(site)));
        } else if count > 0 {
            chosen.push(site);
            for &target in &served[site] {
                is_covered[target as usize] = true;
            }
        }
    }
    let mut layout: Layout =
        chosen.into_iter().map(|site| Stand { site, routes: Vec::new() }).collect();
    assign(problem, sites, &mut layout, targets);
    tour::arrange(problem, &mut layout);
    layout
}

fn served_by_each_site(problem: &SiteProblem, targets: &[usize]) -> Vec<Vec<u32>> {
    let index =
        PlaceIndex::new(targets.iter().map(|&target| (target, problem.targets[target].place.at)));
    let reach_m = targets.iter().map(|&target| problem.targets[target].reach_m).fold(0.0, f64::max);
    let served_by = |site: usize| {
        let near = index.within(problem.sites[site].at, reach_m).take(MOST_COVERED);
        let served = near.filter(|&target| problem.surcharge_s(site, target).is_finite());
        served.map(|target| target as u32).collect()
    };
    (0..problem.sites.len()).into_par_iter().map(served_by).collect()
}

/// Gives targets that lost their place to the nearest stand that serves them, or else to a new one.
/// Returns those that no site serves.
pub fn put_back(
    problem: &SiteProblem,
    sites: &PlaceIndex,
    layout: &mut Layout,
    targets: &[usize],
) -> Vec<usize> {
    let left = assign(problem, sites, layout, targets);
    tour::improve(problem, layout);
    left
}

/// Drops the stands that get no target, and returns the targets that get no stand.
fn assign(
    problem: &SiteProblem,
    sites: &PlaceIndex,
    layout: &mut Layout,
    targets: &[usize],
) -> Vec<usize> {
    let open =
        PlaceIndex::new(layout.iter().map(|stand| (stand.site, problem.sites[stand.site].at)));
    let mut stand_at = vec![None; problem.sites.len()];
    for (index, stand) in layout.iter().enumerate() {
        stand_at[stand.site] = Some(index);
    }
    let (count, mut left) = (layout.len(), Vec::new());
    let points: Vec<[f64; 2]> =
        targets.iter().map(|&target| problem.targets[target].place.at).collect();
    for target in curve_order(&points).into_iter().map(|index| targets[index]) {
        let newest = layout[count..].last().map(|stand| stand.site);
        let newest = newest.filter(|&site| problem.surcharge_s(site, target).is_finite());
        let site = open.serving(problem, target).or(newest);
        let Some(site) = site.or_else(|| sites.serving(problem, target)) else {
            left.push(target);
            continue;
        };
        let index = *stand_at[site].get_or_insert_with(|| {
            layout.push(Stand { site, routes: Vec::new() });
            layout.len() - 1
        });
        append(problem, &mut layout[index], target);
    }
    layout.retain(|stand| !stand.routes.is_empty());
    left
}

fn append(problem: &SiteProblem, stand: &mut Stand, target: usize) {
    if let Some(route) = stand.routes.last_mut().filter(|route| route.len() < MOST_COVERED) {
        route.push(target);
        if problem.route_s(stand.site, route).is_finite() {
            return;
        }
        route.pop();
    }
    stand.routes.push(vec![target]);
}
