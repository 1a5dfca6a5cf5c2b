use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::acceptance::Acceptance;
use super::chain::Chain;
use super::metric::{Bounds, Metric};
use super::neighbours::Neighbours;
use super::penalty::Penalty;
use super::pool::Pool;
use super::recombine::Recombiner;
use super::rounds::Rounds;
use super::route::Route;
use super::worker::{Subproblem, Worker};
use crate::solver::node::distance;
use crate::solver::partition::{Column, Partition};
use crate::solver::random::Random;
use crate::solver::schedule::{Cooling, Schedule};
use crate::solver::tests::{after, assert_feasible, random_problem};
use crate::solver::{
    DEPOT, Incumbent, Legs, Node, Objective, PairPrice, PricedLegs, Problem, Routes, Settings,
    solve,
};

#[test]
fn edits_keep_the_cost_that_a_recount_gives_and_the_scan_finds_the_cheapest_place() {
    for seed in 0..60 {
        let problem = random_problem(seed, 40);
        let (metric, mut random, origin) =
            (Metric::new(&problem), Random::new(seed), problem.origin(0));
        let mut route = Route::new(&metric, origin, &[1]);
        let mut waiting: Vec<Node> = (2..=40).collect();
        // A rounded leg on the edge of a half may fall the other way in single precision.
        let tolerance = if seed % 4 == 1 { 2.0 } else { 1e-2 };
        for _ in 0..200 {
            if route.len() > 3 && (waiting.is_empty() || random.chance(0.25)) {
                let start = 1 + random.below(route.len() - 2);
                route.remove(&metric, start..start + 1 + random.below(3), &mut waiting);
            } else {
                let target = waiting.swap_remove(random.below(waiting.len()));
                let order: Vec<Node> = route.targets().collect();
                let cost_at = |at: usize| {
                    problem.usage(origin, &[&order[..at], &[target], &order[at..]].concat()).cost
                };
                let least = (0..=order.len()).map(cost_at).fold(f64::INFINITY, f64::min);
                let (detour, position) = metric.cheapest_insertion(
                    &route.stops,
                    &metric.stop(target),
                    f32::INFINITY,
                    &mut Bounds::default(),
                );
                let predicted = problem.usage(origin, &order).cost
                    + f64::from(detour)
                    + problem.service[target as usize];
                assert!(
                    (cost_at(position - 1) - least).abs() < tolerance
                        && (predicted - least).abs() < tolerance,
                    "seed {seed}"
                );
                route.insert(&metric, position, target);
            }
            let exact = problem.usage(origin, &route.targets().collect::<Vec<_>>());
            assert_eq!(route.usage.items, exact.items);
            assert!(
                (route.usage.cost - exact.cost).abs() < tolerance
                    && (route.usage.load - exact.load).abs() < 1e-9,
                "seed {seed}"
            );
        }
        route.recost(&metric);
        assert_eq!(route.usage, problem.usage(origin, &route.targets().collect::<Vec<_>>()));
        assert_eq!(route.stops[route.len() + 1].node(), DEPOT);
    }
}

#[test]
fn both_acceptances_suit_one_cooling_but_only_the_threshold_bars_large_steps() {
    let mean_and_greatest = |acceptance: Acceptance| {
        let mut random = Random::new(1);
        let steps: Vec<f64> = (0..5000).map(|_| acceptance.allowance(10.0, &mut random)).collect();
        (steps.iter().sum::<f64>() / 5000.0, steps.into_iter().fold(0.0, f64::max))
    };
    let (mean, greatest) = mean_and_greatest(Acceptance::Metropolis);
    assert!((mean - 10.0).abs() < 1.0 && greatest > 50.0);
    let (mean, greatest) = mean_and_greatest(Acceptance::Threshold);
    assert!((mean - 10.0).abs() < 1.0 && greatest <= 13.0);
}

#[test]
fn a_cooling_leaves_the_budget_beyond_its_end_to_the_next() {
    let (problem, settings) =
        (random_problem(2, 40), Settings { threads: 1, ..Settings::default() });
    let (metrics, penalty) = ([Metric::new(&problem)], Penalty::new(&problem, 1.0).prohibitive());
    let plan: Routes = problem.targets().map(|target| vec![target]).collect();
    for budget in [5000, 5001, 7777] {
        let (stop, mut observer) = (after(budget), |_| {});
        let neighbours = Neighbours::new(&problem, &stop).unwrap();
        let mut best = Incumbent::new(&problem, settings.objective, &stop, &mut observer);
        let schedule = Schedule::new(&stop, 40, &settings);
        let mut rounds =
            Rounds::new(&metrics, &neighbours, &settings, penalty, schedule, &mut best);
        let mut chains = [Chain::new(&metrics[0], &plan, penalty)];
        rounds.anneal(&mut chains, 1, Cooling::polishing(1.0), Acceptance::Threshold, 0.98);
        assert!((0.98..0.99).contains(&rounds.progress()), "{budget}: {}", rounds.progress());
    }
}

/// 300 targets whose legs cost `factor(low, high)` times their length, and a count of the pairs priced.
fn with_dear_legs(seed: u64, factor: fn(Node, Node) -> f64) -> (Problem, Arc<AtomicUsize>) {
    let (mut problem, priced) = (random_problem(seed, 300), Arc::new(AtomicUsize::new(0)));
    let (points, counter) = (problem.points.clone(), priced.clone());
    let pricer = move |low: Node, high: Node| {
        counter.fetch_add(1, Relaxed);
        let cost = factor(low, high) * distance(points[low as usize], points[high as usize]);
        PairPrice { costs: [cost; 2], items: 0 }
    };
    problem.legs = Legs::Priced(PricedLegs::new(problem.points.clone(), true, Box::new(pricer)));
    (problem.budget.cost, problem.budget.load) = (900.0, f64::MAX);
    (problem, priced)
}

#[test]
fn a_long_leg_is_guessed_from_the_known_ones_until_a_route_is_costed_with_it() {
    let factor = |low, high| if (low + high) % 5 == 0 { 3.0 } else { 1.2 };
    let (problem, priced) = with_dear_legs(4, factor);
    let neighbours = Neighbours::new(&problem, &after(0)).unwrap();
    let [own, other] = [0, 1].map(|_| Metric::guessing(&problem, &neighbours));
    let markup = |metric: &Metric, to: Node| {
        let leg = metric.leg(&metric.stop(1), &metric.stop(to)).0;
        (10.0 * f64::from(leg) / problem.least_leg(1, to)).round() / 10.0
    };
    let is_dear = |&to: &Node| factor(1, to) == 3.0;
    let near = neighbours.of(1).iter().copied().find(is_dear).unwrap();
    let is_far = |&to: &Node| problem.least_leg(1, to) > 50.0;
    let far = problem.targets().filter(is_dear).find(is_far).unwrap();
    assert_eq!(markup(&own, near), 3.0);

    let priced_before = priced.load(Relaxed);
    assert_eq!(markup(&own, far), 1.2);
    assert_eq!(priced.load(Relaxed), priced_before);
    Route::new(&own, DEPOT, &[far, 1]);
    assert_eq!([markup(&own, far), markup(&other, far)], [3.0, 1.2]);
}

/// Some pairs are far dearer than they look, and some have no way between them.
fn deceptive_factor(low: Node, high: Node) -> f64 {
    match (low * 7 + high) % 10 {
        _ if low == DEPOT => 1.0,
        0 => f64::INFINITY,
        1..=3 => 6.0,
        _ => 1.0,
    }
}

#[test]
fn a_cold_search_makes_no_move_that_only_a_guess_makes_look_good() {
    let problem = with_dear_legs(4, deceptive_factor).0;
    let neighbours = Neighbours::new(&problem, &after(0)).unwrap();
    let metric = Metric::guessing(&problem, &neighbours);
    let penalty = Penalty::new(&problem, 1.0).prohibitive();
    let mut worker = Worker::new(&metric, &neighbours, &Settings::default(), penalty, 0);
    let cost = |routes: &[Route]| routes.iter().map(|route| route.usage.cost).sum::<f64>();
    let mut routes = laid_out(&problem, &problem.targets().map(|target| vec![target]).collect());
    let first_cost = cost(&routes);
    for _ in 0..3000 {
        let before = cost(&routes);
        let job = Subproblem {
            routes,
            penalty,
            temperature: 0.0,
            acceptance: Acceptance::Threshold,
            iterations: 1,
            until_s: None,
            max_routes: usize::MAX,
        };
        routes = worker.solve(job, &after(u64::MAX)).routes;
        assert!(cost(&routes) < before + 1e-2 && routes.iter().all(Route::is_feasible));
    }
    assert!(cost(&routes) < first_cost / 2.0);
}

#[test]
fn wrong_guesses_never_reach_a_plan_and_threads_repeat_their_search() {
    for (seed, objective) in [(1, Objective::default()), (4, Objective::Batteries)] {
        let settings = Settings { threads: 2, objective, ..Settings::default() };
        let [first, second] = [0, 1].map(|_| {
            let (problem, mut costs) = (with_dear_legs(seed, deceptive_factor).0, Vec::new());
            let solution = solve(&problem, &settings, None, &after(10_000), &mut |better| {
                costs.push(better.cost_m)
            });
            assert_feasible(&problem, &solution.routes);
            assert!(costs[costs.len() - 1] < costs[0], "seed {seed}");
            solution.routes
        });
        assert_eq!(first, second, "seed {seed}");
    }
}

/// The least cost of `count` columns that cover exactly the rows in the mask `open`.
fn cheapest_cover(columns: &[Column], open: u32, count: usize) -> f64 {
    if open == 0 || count == 0 {
        return if open == 0 && count == 0 { 0.0 } else { f64::INFINITY };
    }
    let covers = columns.iter().filter_map(|column| {
        let mask: u32 = column.rows.iter().map(|row| 1 << row).sum();
        (mask & !open == 0 && column.rows.contains(&open.trailing_zeros()))
            .then(|| column.cost + cheapest_cover(columns, open & !mask, count - 1))
    });
    covers.fold(f64::INFINITY, f64::min)
}

#[test]
fn a_partition_is_as_cheap_as_by_brute_force() {
    let mut solvable = 0;
    for seed in 0..300 {
        let mut random = Random::new(seed);
        let (rows, count) = (4 + random.below(9) as u32, 1 + random.below(5));
        let columns: Vec<Column> = (0..random.below(120))
            .map(|_| {
                let first = random.below(rows as usize) as u32;
                let rows = (0..rows).filter(|&row| row == first || random.chance(0.2)).collect();
                // Whole costs make ties.
                Column { rows, cost: (10 + random.below(40)) as f64 }
            })
            .collect();
        let solve = |cost_to_beat, work| {
            Partition { columns: &columns, prices: vec![5.0; rows as usize], count, cost_to_beat }
                .solve(work, &after(0))
        };
        let least = cheapest_cover(&columns, (1 << rows) - 1, count);
        let outcome = solve(300.0, i64::MAX);
        assert!(outcome.work_left > 0);
        let Some(chosen) = outcome.columns else {
            assert_eq!(least, f64::INFINITY, "seed {seed}");
            continue;
        };
        solvable += 1;
        let mut covered: Vec<u32> = chosen.iter().flat_map(|&c| columns[c].rows.clone()).collect();
        covered.sort_unstable();
        assert!(covered.into_iter().eq(0..rows) && chosen.len() == count, "seed {seed}");
        assert_eq!(chosen.iter().map(|&c| columns[c].cost).sum::<f64>(), least, "seed {seed}");
        assert_eq!(solve(least, i64::MAX).columns, None, "seed {seed}");
        let starved = solve(300.0, 1);
        assert!(starved.columns.is_none() && starved.work_left <= 0, "seed {seed}");
    }
    assert!(solvable > 100, "{solvable}");
}

fn laid_out(problem: &Problem, plan: &Routes) -> Vec<Route> {
    Chain::new(&Metric::new(problem), plan, Penalty::new(problem, 1.0)).routes
}

#[test]
fn the_pool_keeps_the_best_order_of_feasible_routes_from_the_best_plans() {
    let mut problem = random_problem(4, 12);
    problem.budget.cost = f64::MAX;
    problem.load = (0..=12).map(|node| f64::from(node.min(1))).collect();
    problem.budget.load = 3.0;
    let orders = [vec![1, 2, 3], vec![2, 1, 3], vec![1, 3, 2]];
    let (mut pool, mut other) = (Pool::new(2), Pool::new(2));
    pool.collect(&laid_out(&problem, &vec![vec![4], vec![5, 6, 7, 8]]), 20.0);
    pool.collect(&laid_out(&problem, &vec![vec![9]]), 30.0);
    for (order, value) in orders.iter().zip([40.0, 10.0, 50.0]) {
        other.collect(&laid_out(&problem, &vec![order.clone()]), value);
    }
    pool.absorb(&mut other);
    let cost = |order: &&Vec<Node>| problem.usage(DEPOT, order).cost.to_bits();
    let kept: Vec<&Vec<Node>> = pool.ranked().iter().map(|route| &route.targets).collect();
    assert_eq!(kept, [orders.iter().min_by_key(cost).unwrap(), &vec![4]]);
    assert!(other.ranked().is_empty());
}

#[test]
fn recombining_rough_plans_often_beats_them_all_and_stays_feasible() {
    let mut beaten = 0;
    for seed in 0..48 {
        let problem = random_problem(seed, 30);
        let rough = |seed| {
            let settings = Settings { seed, threads: 1, ..Settings::default() };
            // Few enough iterations to leave each plan with faults of its own.
            solve(&problem, &settings, None, &after(20), &mut |_| ()).routes
        };
        let mut plans: Vec<Routes> = (0..20).map(rough).collect();
        let mut pool = Pool::new(1000);
        plans.iter().for_each(|plan| pool.collect(&laid_out(&problem, plan), problem.cost(plan)));
        plans.sort_by_key(|plan| problem.cost(plan).to_bits());
        let mut plan = plans[0].clone();
        let mut random = Random::new(seed);
        Recombiner::new(&problem).improve(
            &mut plan,
            pool.ranked(),
            1_000_000,
            &mut random,
            &after(0),
        );
        assert_feasible(&problem, &plan);
        let gain = problem.cost(&plans[0]) - problem.cost(&plan);
        assert!(gain > -1e-6 && plan.len() <= plans[0].len(), "seed {seed}");
        beaten += usize::from(gain > 1e-6);
    }
    assert!(beaten > 16, "{beaten}");
}
