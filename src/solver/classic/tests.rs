//! The figures that the thesis prints for its 50-target scenario.

use super::*;
use crate::energy::{Navigator, Routing};
use crate::read_input;
use crate::solver::solve::Solution;
use crate::solver::tests::{after, random_problem};
use crate::solver::{Algorithm, Improvement, Node, Settings, solve};

fn n51() -> Problem {
    let scenario =
        read_input(concat!(env!("CARGO_MANIFEST_DIR"), "/config/examples/thesis-n51.yaml"))
            .unwrap()
            .scenario()
            .unwrap();
    let cancel = crate::Cancel::default();
    Routing::new(&scenario, &Navigator::new(&scenario, &cancel).unwrap().into(), &cancel)
        .unwrap()
        .problem
}

fn routes(text: &str) -> Routes {
    text.split('|')
        .map(|route| route.split_whitespace().map(|node| node.parse::<Node>().unwrap()).collect())
        .collect()
}

/// The first plan as the thesis logs it. Rounding turned two of its routes round, which changes later tail swaps.
fn logged_start() -> Routes {
    routes(
        "46 12 47 4 17 37|27 1 32 11 38 5|6 48 8 26 31|18 25 14|22 28 3 20|2 16 50 9 49|23 7 43 24|15 44 42 19 41|10 30 34 21 29|45 40 13|33 39|36 35",
    )
}

fn run(
    classic: ClassicOptions,
    initial: Option<Routes>,
    stop: &StopRule,
) -> (Solution, Vec<Improvement>) {
    let settings =
        Settings { algorithm: Algorithm::GtsClassic, classic, threads: 1, ..Settings::default() };
    let mut improvements = Vec::new();
    (
        solve(&n51(), &settings, initial, stop, &mut |improvement| improvements.push(improvement)),
        improvements,
    )
}

#[test]
fn the_first_plan_is_the_thesis_s() {
    let (solution, improvements) = run(ClassicOptions::default(), None, &after(0));
    assert_eq!(format!("{:.2}", improvements[0].cost_m), "2094.26");
    let is_same =
        |(ours, logged): (&Vec<Node>, Vec<Node>)| *ours == logged || ours.iter().rev().eq(&logged);
    assert!(solution.routes.len() == 12 && solution.routes.iter().zip(logged_start()).all(is_same));
}

#[test]
fn the_logged_iterations_and_the_seed_are_replayed() {
    let (solution, improvements) = run(ClassicOptions::default(), Some(logged_start()), &after(25));
    let log: Vec<String> =
        improvements[1..].iter().map(|best| format!("{:.2}", best.cost_m)).collect();
    assert_eq!(
        log.join(" "),
        "2075.22 2057.91 2048.96 2043.05 2037.36 2033.38 2023.78 2013.65 2001.25 1996.85 1995.47 1991.13 1987.02 1984.56 1978.82 1977.20"
    );
    assert!(improvements.iter().map(|best| best.iteration).eq(0..=16));

    let mut seeds = Seeds::new(0.5);
    let (seed, weight) = seeds.take_lightest(&n51(), &solution.routes).unwrap();
    assert_eq!((seed, format!("{weight:.4}").as_str()), (&[5, 12][..], "0.4223"));
    assert_ne!(seeds.take_lightest(&n51(), &solution.routes).unwrap().0, seed);
}

#[test]
fn the_published_routes_cost_what_the_thesis_says() {
    let published = routes(
        "20 35 36 3|8 26 31 28 22 1|5 10 39 30 49|37 44 15 45 33|14 25 13|17 42 19 40 41 4|12 47 18|32 11 16 9 38 46|24 43 7 23 48|6 27|2 29 21 34 50",
    );
    crate::solver::tests::assert_feasible(&n51(), &published);
    assert_eq!(format!("{:.2}", n51().cost(&published)), "1936.32");
}

#[test]
fn each_stop_rule_ends_the_search() {
    let effort = Effort {
        iterations_per_subproblem: 25,
        tenure: 12,
        subproblems: 51,
        iterations_without_best: 153,
    };
    assert_eq!(Effort::new(&ClassicOptions::default(), 50), effort);
    let reason = |cte, stop: &StopRule| {
        run(ClassicOptions { cte, ..ClassicOptions::default() }, None, stop).0.stop_reason
    };
    assert_eq!(reason(0.5, &after(u64::MAX)), StopReason::NoImprovement);
    assert_eq!(reason(0.04, &after(u64::MAX)), StopReason::SubproblemLimit);
    assert_eq!(reason(0.5, &after(3)), StopReason::IterationLimit);
    assert_eq!(
        reason(0.5, &StopRule { time_limit_s: Some(0.0), ..after(u64::MAX) }),
        StopReason::TimeLimit
    );
}

#[test]
fn a_move_is_tabu_while_both_its_edges_are_listed() {
    let mut tabu = TabuList::new(2);
    tabu.list((1, 2), 5);
    assert!(!tabu.forbids([(2, 1), (3, 4)], 6));
    tabu.list((4, 3), 6);
    assert!(tabu.forbids([(2, 1), (3, 4)], 7));
    assert!(!tabu.forbids([(2, 1), (3, 4)], 8));
}

#[test]
fn a_tail_swap_changes_the_cost_by_what_it_predicted() {
    for seed in 0..60 {
        let (problem, stop, mut tabu) = (random_problem(seed, 25), after(1), TabuList::new(5));
        let mut routes = construct::nearest_neighbour(&problem, &[], &stop);
        routes.push(Vec::new());
        for iteration in 1..20 {
            let Some(swap) = best_tail_swap(&problem, &routes, &tabu, iteration, &stop) else {
                break;
            };
            let before = problem.cost(&routes);
            swap.apply(&mut routes, &mut tabu, iteration);
            assert!((problem.cost(&routes) - before - swap.delta).abs() < 1e-9, "seed {seed}");
        }
    }
}
