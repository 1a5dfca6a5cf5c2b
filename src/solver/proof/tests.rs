//! The bound against brute force, on seeded random problems.

use super::*;
use crate::solver::tests::{TableGraph, after, brute_force, random_problem};
use crate::solver::{Problem, Settings, solve};

/// The bound, from a plan that had so many iterations.
fn bound(problem: &Problem, graph: &TableGraph, iterations: u64, effort_s: f64) -> f64 {
    let settings = Settings { threads: 1, ..Settings::default() };
    let routes = solve(problem, &settings, None, &after(iterations), &mut |_| {}).routes;
    let vertices = |route: &Vec<_>| route.iter().map(|&node| graph.sides_of(node).start).collect();
    let known: Vec<Vec<usize>> = routes.iter().map(vertices).collect();
    least_cost(graph, &known, problem.cost(&routes), effort_s, &after(0))
}

/// Seeds whose first sortie is not under way.
fn seeds(count: usize) -> impl Iterator<Item = u64> {
    (0..).filter(|seed| seed % 3 != 0).take(count)
}

#[test]
fn no_plan_of_a_small_problem_costs_less_than_the_bound() {
    let mut met = 0;
    for seed in seeds(3000) {
        let problem = random_problem(seed, 1 + seed as usize / 3 % 6);
        let optimum = brute_force(&problem).into_iter().fold(f64::INFINITY, f64::min);
        let bound = bound(&problem, &TableGraph::new(&problem, 1, seed), 0, 0.05);
        assert!(bound <= optimum, "seed {seed}: {bound} for {optimum}");
        met += usize::from(is_optimal(optimum, bound));
    }
    assert!(met > 2800, "{met}");
}

#[test]
fn the_bound_holds_for_every_side_and_however_little_effort_it_gets() {
    let (mut met, mut cut_short) = (0, 0);
    for seed in seeds(600) {
        let mut problem = random_problem(seed, 7 + seed as usize / 3 % 6);
        problem.budget.items = f64::INFINITY;
        if seed % 11 == 0 {
            // Free stays at coincident points let a route loop for nothing.
            problem.service.fill(0.0);
            problem.load.fill(0.0);
        }
        let graph = TableGraph::new(&problem, 1 + seed as usize % 3, seed);
        let optimum = graph.optimum();
        let bounds = [0.0003, 0.001, 0.05].map(|effort_s| bound(&problem, &graph, 300, effort_s));
        assert!(
            bounds.iter().all(|&bound| bound <= optimum),
            "seed {seed}: {bounds:?} for {optimum}"
        );
        met += usize::from(is_optimal(optimum, bounds[2]));
        cut_short += usize::from(0.0 < bounds[0] && bounds[0] < bounds[2]);
    }
    assert!(met > 500 && cut_short > 100, "{met} were met, and {cut_short} cut short");
}

#[test]
fn a_larger_problem_gets_a_close_bound_that_repeats() {
    for seed in seeds(8) {
        let problem = random_problem(seed, 40);
        let settings = Settings { threads: 1, ..Settings::default() };
        let best =
            problem.cost(&solve(&problem, &settings, None, &after(60_000), &mut |_| {}).routes);
        let graph = TableGraph::new(&problem, 1, seed);
        let [one, other] = [0, 1].map(|_| bound(&problem, &graph, 0, 0.1));
        assert!(
            one == other && (0.97 * best..=best).contains(&one),
            "seed {seed}: {one} for {best}"
        );
    }
}
