use std::time::Instant;

use super::*;
use crate::solver::random::Random;
use crate::solver::{Budget, Settings, StopRule, Usage};

fn place(random: &mut Random, side_m: f64) -> Place {
    Place { at: [side_m * random.unit(), side_m * random.unit()], climb_m: 100.0 * random.unit() }
}

/// Each target has a site beside it, so that all can be served.
fn random_problem(seed: u64, count: usize, more_sites: usize) -> SiteProblem {
    let mut random = Random::new(seed);
    let side_m = 300.0 * (count as f64).sqrt();
    let (mut targets, mut sites) = (Vec::new(), Vec::new());
    for _ in 0..count {
        let stay = Usage { cost: 300.0 * random.unit(), load: 60.0 * random.unit(), items: 0.0 };
        let place = place(&mut random, side_m);
        targets.push(SiteTarget { place, reach_m: 500.0, stay, surcharges_s: Vec::new() });
        sites.push(Place { at: [place.at[0] + 40.0, place.at[1]], ..place });
    }
    for site in count..count + more_sites {
        sites.push(place(&mut random, side_m));
        targets[random.below(count)].bar(site);
    }
    SiteProblem {
        targets,
        is_barred: vec![false; sites.len()],
        sites,
        base: seed.is_multiple_of(2).then_some([0.0, 0.0]),
        budget: Budget::new(2500.0, 150.0, 200.0),
        prices: Prices {
            flying_s_per_m: 0.1,
            driving_s_per_m: 0.09,
            site_s: 200.0 * random.unit(),
            sortie_s: 30.0,
            energy_per_m: 1.1,
        },
    }
}

fn first_layout(problem: &SiteProblem) -> Layout {
    let sites = PlaceIndex::new(problem.sites.iter().map(|site| site.at).enumerate());
    cover(problem, &sites, &Vec::from_iter(0..problem.targets.len()))
}

fn searched(problem: &SiteProblem, iterations: u64, threads: usize) -> Layout {
    let stop = StopRule {
        started: Instant::now(),
        time_limit_s: None,
        iterations: Some(iterations),
        cancel: Default::default(),
        optimum_found: Default::default(),
        progress_meter: Default::default(),
    };
    let settings = Settings { threads, ..Settings::default() };
    let mut search = SiteSearch::new(problem, first_layout(problem), &settings, &stop);
    while search.stop_reason().is_none() {
        search.advance(problem);
    }
    search.best().clone()
}

fn assert_whole(problem: &SiteProblem, layout: &Layout) {
    let mut targets: Vec<usize> = layout.iter().flat_map(|stand| stand.routes.concat()).collect();
    targets.sort_unstable();
    assert_eq!(targets, Vec::from_iter(0..problem.targets.len()));
    let sites: std::collections::HashSet<usize> = layout.iter().map(|stand| stand.site).collect();
    assert_eq!(sites.len(), layout.len());
    assert!(layout.iter().all(|stand| !stand.routes.is_empty()));
    assert!(problem.layout_s(layout).is_finite());
}

fn permutations(items: &[usize]) -> Vec<Vec<usize>> {
    let mut all = vec![Vec::new()];
    for &item in items {
        let with_item =
            |order: &Vec<usize>, at: usize| [&order[..at], &[item], &order[at..]].concat();
        all = all
            .iter()
            .flat_map(|order| (0..=order.len()).map(move |at| with_item(order, at)))
            .collect();
    }
    all
}

fn members(set: usize) -> Vec<usize> {
    (0..16).filter(|bit| set >> bit & 1 == 1).collect()
}

/// Over every set of sites, every order of them, and every way to make routes of the targets.
fn least_cost_s(problem: &SiteProblem) -> f64 {
    let (all, mut least_s) = ((1 << problem.targets.len()) - 1, f64::INFINITY);
    let route_s = |site: usize, set: usize| {
        let orders = permutations(&members(set));
        orders.iter().map(|order| problem.route_s(site, order)).fold(f64::INFINITY, f64::min)
    };
    let routes_s: Vec<Vec<f64>> = (0..problem.sites.len())
        .map(|site| (0..=all).map(|set| route_s(site, set)).collect())
        .collect();
    for sites in (1..1 << problem.sites.len()).map(members) {
        let mut flying_s = vec![0.0; all + 1];
        for set in 1..=all {
            flying_s[set] = f64::INFINITY;
            for route in (1..=set).filter(|route| route & set == *route) {
                for &site in &sites {
                    flying_s[set] =
                        flying_s[set].min(routes_s[site][route] + flying_s[set ^ route]);
                }
            }
        }
        for order in permutations(&sites) {
            let drive = order.into_iter().map(|site| Stand { site, routes: Vec::new() }).collect();
            least_s = least_s.min(problem.layout_s(&drive) + flying_s[all]);
        }
    }
    least_s
}

#[test]
fn small_problems_are_solved_as_well_as_by_trying_everything() {
    for seed in 0..40 {
        let problem = random_problem(seed, 1 + seed as usize % 5, 1);
        let layout = searched(&problem, 4000, 1);
        assert_whole(&problem, &layout);
        assert!((problem.layout_s(&layout) - least_cost_s(&problem)).abs() < 0.01, "seed {seed}");
    }
}

#[test]
fn whole_and_divided_searches_keep_every_target_and_beat_the_greedy_cover() {
    for (seed, count, threads) in [(1, 60, 1), (2, 100, 2), (3, 500, 1), (4, 900, 3)] {
        let problem = random_problem(seed, count, count);
        let (first, best) = (first_layout(&problem), searched(&problem, 20_000, threads));
        assert_whole(&problem, &first);
        assert_whole(&problem, &best);
        assert!(problem.layout_s(&best) < 0.97 * problem.layout_s(&first), "seed {seed}");
        assert_eq!(best, searched(&problem, 20_000, threads));
    }
}

#[test]
fn the_drive_along_a_winding_line_goes_from_one_end_to_the_other() {
    let mut problem = random_problem(1, 300, 0);
    for (index, site) in problem.sites.iter_mut().enumerate() {
        let along = (index * 7 % 300) as f64;
        site.at = [900.0 * along, 5000.0 * (along / 9.0).sin()];
    }
    let mut layout: Layout = (0..300).map(|site| Stand { site, routes: Vec::new() }).collect();
    tour::arrange(&problem, &mut layout);
    let along: Vec<usize> = layout.iter().map(|stand| stand.site * 7 % 300).collect();
    assert!(along.windows(2).all(|pair| pair[0].abs_diff(pair[1]) == 1), "{along:?}");
}
