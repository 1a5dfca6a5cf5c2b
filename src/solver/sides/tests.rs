//! The search with sides against brute force, on seeded random problems.

use super::*;
use crate::solver::tests::{TableGraph, after, random_problem};
use crate::solver::{Graph, Settings, solve};

#[test]
fn small_problems_get_their_best_routes_and_sides() {
    let (settings, mut missed) = (Settings { threads: 1, ..Settings::default() }, Vec::new());
    for seed in 0..150 {
        let mut problem = random_problem(seed, 1 + seed as usize % 7);
        if problem.underway.is_none() {
            problem.budget.items = f64::INFINITY;
        }
        let (graph, count) = (TableGraph::new(&problem, 4, seed), problem.target_count());
        let routes = solve(&problem, &settings, None, &after(500), &mut |_| {}).routes;
        let search = SideSearch::new(&graph, count, &settings, 0.0);
        let (plan, _) = search.run(&[&routes], &after(10_000), &mut |_, _| {});

        let mut nodes: Vec<_> =
            plan.routes.concat().iter().map(|&vertex| graph.node_of(vertex)).collect();
        nodes.sort_unstable();
        assert!(nodes.into_iter().eq(problem.targets()), "seed {seed}");
        let mut cost = 0.0;
        for (index, route) in plan.routes.iter().enumerate() {
            let origin = problem.origin(index);
            let budget = problem.budget_from(origin);
            let (mut usage, mut at) = (budget.at_start(), graph.sides_of(origin).start);
            for &vertex in route.iter().chain(&[0]) {
                (usage, at) = (usage + graph.between(at, vertex) + graph.stay_at(vertex), vertex);
            }
            assert!(budget.allows(usage), "seed {seed}");
            cost += usage.cost;
        }
        assert!(
            (cost - plan.cost).abs() < 1e-6 && cost < problem.cost(&routes) + 1e-6,
            "seed {seed}"
        );
        if problem.underway.is_none() && cost > graph.optimum() + 1e-6 {
            missed.push(seed);
        }
    }
    assert!(missed.len() <= 2, "{missed:?}");
}
