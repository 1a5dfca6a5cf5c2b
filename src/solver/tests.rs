//! Both algorithms against brute force and against the rules, on seeded random problems.

use std::time::Instant;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256Plus;

use super::node::distance;
use super::solve::Solution;
use super::*;

pub fn after(iterations: u64) -> StopRule {
    StopRule {
        started: Instant::now(),
        time_limit_s: None,
        iterations: Some(iterations),
        cancel: Cancel::default(),
        optimum_found: Default::default(),
        progress_meter: ProgressMeter::default(),
    }
}

/// The seed picks the kind of legs, an overhead, a sortie under way, and which resource binds.
pub fn random_problem(seed: u64, targets: usize) -> Problem {
    let legs_need_items = seed % 8 == 2 || seed % 8 == 7;
    let mut random = Xoshiro256Plus::seed_from_u64(seed);
    let is_underway = seed.is_multiple_of(3);
    let nodes = targets + 1 + usize::from(is_underway);
    // A coarse grid makes ties and coincident points.
    let grid = if seed.is_multiple_of(5) { 25.0 } else { 0.01 };
    let points: Vec<[f64; 2]> = (0..nodes)
        .map(|_| [0, 1].map(|_| (random.random_range(0.0..100.0_f64) / grid).round() * grid))
        .collect();
    let legs = match seed % 4 {
        0 => Legs::Euclidean,
        1 => Legs::Rounded,
        kind => {
            let mut price = |low: usize, high: usize| {
                let (straight, eastward) =
                    (distance(points[low], points[high]), points[high][0] - points[low][0]);
                let costs = match kind {
                    // Asymmetric, and far from the triangle inequality.
                    2 => [0, 1].map(|_| straight * random.random_range(1.0..2.0)),
                    _ => [eastward, -eastward].map(|upwind| straight + 0.5 * upwind.max(0.0)),
                };
                PairPrice { costs, items: u32::from(legs_need_items) * random.random_range(0..4) }
            };
            let table: Vec<PairPrice> =
                (0..nodes * nodes).map(|i| price(i / nodes, i % nodes)).collect();
            let pricer = move |low, high| table[low as usize * nodes + high as usize];
            Legs::Priced(PricedLegs::new(points.clone(), false, Box::new(pricer)))
        }
    };
    let mut at_targets =
        |most: f64| {
            (0..nodes)
                .map(|node| {
                    if (1..=targets).contains(&node) { random.random_range(0.0..most) } else { 0.0 }
                })
                .collect()
        };
    let (service, load) = (at_targets(60.0), at_targets(30.0));
    let overhead = if seed % 7 < 3 { 20.0 } else { 0.0 };
    let mut problem = Problem {
        items: (0..points.len())
            .map(|node| if (1..=targets).contains(&node) { 4.0 } else { 0.0 })
            .collect(),
        points,
        legs,
        service,
        load,
        budget: Budget::new(0.0, 0.0, overhead),
        underway: None,
    };
    let mut farthest = 0.0_f64;
    for node in 1..=targets as Node {
        farthest = farthest.max(problem.usage(DEPOT, &[node]).cost);
    }
    problem.budget = Budget::new(
        farthest * random.random_range(1.0..2.5),
        random.random_range(30.0..200.0),
        overhead,
    );
    if legs_need_items {
        problem.budget.items = 18.0;
    }
    if is_underway {
        let home = problem.leg(nodes as Node - 1, DEPOT) + overhead / 2.0;
        problem.underway = Some(Budget::new(
            home.max(problem.budget.cost * random.random::<f64>()),
            problem.budget.load / 2.0,
            overhead / 2.0,
        ));
    }
    problem
}

/// A graph with a table of legs, whose targets may have several sides.
pub struct TableGraph {
    nodes: Vec<Node>,
    stays: Vec<Usage>,
    legs: Vec<Vec<Usage>>,
    budget: Budget,
    underway: Option<Budget>,
}

impl TableGraph {
    /// Each target's first side is as in the problem. The others have stays and legs of their own.
    pub fn new(problem: &Problem, most_sides: usize, seed: u64) -> Self {
        let (mut random, mut vertices) = (Xoshiro256Plus::seed_from_u64(seed), Vec::new());
        for node in 0..problem.points.len() as Node {
            let sides = if problem.targets().contains(&node) {
                random.random_range(1..=most_sides)
            } else {
                1
            };
            vertices.extend((0..sides).map(|side| (node, side > 0)));
        }
        let mut varied = |usage: Usage, is_other: bool| match is_other {
            true => Usage { cost: usage.cost * random.random_range(0.7..1.3), ..usage },
            false => usage,
        };
        let (mut stays, mut legs) = (Vec::new(), Vec::new());
        for &(from, is_other) in &vertices {
            stays.push(varied(problem.stay(from), is_other));
            legs.push(
                vertices
                    .iter()
                    .map(|&(to, too)| varied(problem.travel(from, to), is_other || too))
                    .collect(),
            );
        }
        let nodes = vertices.iter().map(|vertex| vertex.0).collect();
        Self { nodes, stays, legs, budget: problem.budget, underway: problem.underway }
    }

    /// The least cost of any plan from the depot, by trying every set of targets, every order and every side.
    /// Mission items must not bind.
    pub fn optimum(&self) -> f64 {
        let (count, sets) = (self.nodes.len(), 1_usize << self.nodes[self.nodes.len() - 1]);
        let bit = |vertex: usize| 1 << (self.nodes[vertex] - 1);
        let mut ways = vec![vec![None::<Usage>; count]; sets];
        ways[0][0] = Some(self.budget.at_start());
        let mut least = vec![f64::INFINITY; sets];
        for set in 0..sets {
            for at in 0..count {
                let Some(way) = ways[set][at] else { continue };
                if self.budget.allows(way + self.legs[at][0]) {
                    least[set] = least[set].min(way.cost + self.legs[at][0].cost);
                }
                for next in (1..count).filter(|&next| set & bit(next) == 0) {
                    let (longer, known) = (
                        way + self.legs[at][next] + self.stays[next],
                        &mut ways[set | bit(next)][next],
                    );
                    if known.is_none_or(|known| longer.cost < known.cost) {
                        *known = Some(longer);
                    }
                }
            }
            let mut part = set;
            while part > 0 {
                part = (part - 1) & set;
                if part > 0 {
                    least[set] = least[set].min(least[part] + least[set ^ part]);
                }
            }
        }
        least[sets - 1]
    }
}

impl Graph for TableGraph {
    fn vertex_count(&self) -> usize {
        self.nodes.len()
    }

    fn node_of(&self, vertex: usize) -> Node {
        self.nodes[vertex]
    }

    fn sides_of(&self, node: Node) -> std::ops::Range<usize> {
        self.nodes.partition_point(|&own| own < node)
            ..self.nodes.partition_point(|&own| own <= node)
    }

    fn stay_at(&self, vertex: usize) -> Usage {
        self.stays[vertex]
    }

    fn between(&self, from: usize, to: usize) -> Usage {
        self.legs[from][to]
    }

    fn least_between(&self, from: usize, to: usize) -> f64 {
        0.8 * self.legs[from][to].cost
    }

    fn steps_per_price(&self) -> usize {
        100
    }

    fn budget(&self) -> Budget {
        self.budget
    }

    fn underway(&self) -> Option<Budget> {
        self.underway
    }
}

pub fn assert_feasible(problem: &Problem, routes: &Routes) {
    let mut visited: Vec<Node> = routes.concat();
    visited.sort_unstable();
    assert!(visited.into_iter().eq(problem.targets()), "{routes:?}");
    for (index, route) in routes.iter().enumerate() {
        assert!(problem.fits(problem.origin(index), route), "{route:?}");
        assert!(!route.is_empty() || problem.origin(index) != DEPOT);
    }
}

fn run(
    problem: &Problem,
    settings: &Settings,
    initial: Option<Routes>,
    stop: &StopRule,
) -> (Solution, Vec<Improvement>) {
    let mut improvements = Vec::new();
    let solution =
        solve(problem, settings, initial, stop, &mut |improvement| improvements.push(improvement));
    assert_feasible(problem, &solution.routes);
    (solution, improvements)
}

fn settings(algorithm: Algorithm, objective: Objective, threads: usize) -> Settings {
    Settings { algorithm, objective, threads, ..Settings::default() }
}

/// The least cost for each number of sorties, over every way to put each target into a route.
pub fn brute_force(problem: &Problem) -> Vec<f64> {
    fn place(problem: &Problem, routes: &mut Routes, node: Node, least: &mut [f64]) {
        if node as usize > problem.target_count() {
            if routes.iter().enumerate().all(|(i, route)| problem.fits(problem.origin(i), route)) {
                least[routes.len()] = least[routes.len()].min(problem.cost(routes));
            }
            return;
        }
        for index in 0..routes.len() {
            for position in 0..=routes[index].len() {
                routes[index].insert(position, node);
                place(problem, routes, node + 1, least);
                routes[index].remove(position);
            }
        }
        routes.push(vec![node]);
        place(problem, routes, node + 1, least);
        routes.pop();
    }
    let mut least = vec![f64::INFINITY; problem.target_count() + 2];
    place(problem, &mut problem.without_empty([Vec::new()]), 1, &mut least);
    least
}

#[test]
fn small_problems_are_solved_as_well_as_by_brute_force() {
    for seed in 0..120 {
        let problem = random_problem(seed, 1 + seed as usize % 7);
        let least = brute_force(&problem);
        let cheapest = least.iter().copied().fold(f64::INFINITY, f64::min);
        let fewest = least.iter().position(|cost| cost.is_finite()).unwrap();

        let (solution, _) =
            run(&problem, &settings(Algorithm::Gts, Objective::Distance, 1), None, &after(10_000));
        assert!(
            (problem.cost(&solution.routes) - cheapest).abs() < 1e-5,
            "seed {seed}: {:?} against {least:?}",
            solution.routes
        );
        assert!(solution.sorties_lower_bound <= fewest, "seed {seed}");

        let (solution, _) =
            run(&problem, &settings(Algorithm::Gts, Objective::Batteries, 1), None, &after(20_000));
        assert_eq!(solution.routes.len(), fewest, "seed {seed}");
        assert!((problem.cost(&solution.routes) - least[fewest]).abs() < 1e-5, "seed {seed}");

        let (solution, _) = run(
            &problem,
            &settings(Algorithm::GtsClassic, Objective::Distance, 1),
            None,
            &after(100),
        );
        assert!(
            (cheapest - 1e-6..1.5 * cheapest + 1e-6).contains(&problem.cost(&solution.routes)),
            "seed {seed}"
        );
    }
}

#[test]
fn every_plan_is_feasible_and_is_the_last_one_reported() {
    for seed in 0..84 {
        let problem = random_problem(seed, 10 + 2 * seed as usize);
        let objective = if seed % 8 < 4 { Objective::Distance } else { Objective::Batteries };
        for (algorithm, iterations) in [(Algorithm::Gts, 3_000), (Algorithm::GtsClassic, 30)] {
            let (solution, improvements) = run(
                &problem,
                &settings(algorithm, objective, 1 + seed as usize / 5 % 3),
                None,
                &after(iterations),
            );
            let last = improvements.last().unwrap();
            assert!((last.cost_m - problem.cost(&solution.routes)).abs() < 1e-5);
            assert_eq!(last.sorties, solution.routes.len());
            assert!(
                solution.sorties_lower_bound <= last.sorties && solution.iterations <= iterations
            );
            let score = |improvement: &Improvement| {
                (
                    if objective == Objective::Batteries { improvement.sorties } else { 0 },
                    improvement.cost_m,
                )
            };
            assert!(
                improvements.windows(2).all(|pair| score(&pair[1]) <= score(&pair[0])),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn a_seed_a_thread_count_and_an_iteration_limit_repeat() {
    for (seed, threads) in [(4, 1), (8, 2), (6, 3)] {
        let (problem, settings) =
            (random_problem(seed, 150), settings(Algorithm::Gts, Objective::Distance, threads));
        let plans: Vec<Routes> =
            (0..3).map(|_| run(&problem, &settings, None, &after(8_000)).0.routes).collect();
        assert!(plans[0] == plans[1] && plans[1] == plans[2]);
    }
}

#[test]
fn a_search_long_enough_to_recombine_is_feasible_and_repeats() {
    for seed in 0..8 {
        let objective = if seed < 6 { Objective::Distance } else { Objective::Batteries };
        let threads = 1 + seed as usize % 2;
        let (problem, settings) =
            (random_problem(seed, 24), settings(Algorithm::Gts, objective, threads));
        let plan = || run(&problem, &settings, None, &after(90_000 * threads as u64)).0.routes;
        assert_eq!(plan(), plan(), "seed {seed}");
    }
}

#[test]
fn a_search_cancelled_before_it_starts_still_gives_a_plan() {
    for (seed, algorithm) in
        (0..12).flat_map(|seed| [(seed, Algorithm::Gts), (seed, Algorithm::GtsClassic)])
    {
        let stop = after(u64::MAX);
        stop.cancel.cancel();
        let initial = (seed % 2 == 0).then(|| vec![vec![1, 2, 3]]);
        let (solution, _) = run(
            &random_problem(seed, 300),
            &settings(algorithm, Objective::Distance, 2),
            initial,
            &stop,
        );
        assert_eq!((solution.stop_reason, solution.iterations), (StopReason::Cancelled, 0));
    }
}

#[test]
fn a_warm_start_keeps_what_fits_and_mends_the_rest() {
    for seed in 0..24 {
        let (problem, settings) =
            (random_problem(seed, 60), settings(Algorithm::Gts, Objective::Distance, 1));
        let good = run(&problem, &settings, None, &after(5_000)).0.routes;
        let resumed = run(&problem, &settings, Some(good.clone()), &after(0)).0.routes;
        assert!(problem.cost(&resumed) <= problem.cost(&good) + 1e-9);

        // Overfull, with a target twice and others missing.
        let broken = vec![(1..=40).collect(), vec![3, 41], vec![]];
        assert_feasible(&problem, &warm_start::repair(&problem, broken, &after(0)));
    }
}

#[test]
fn a_dearer_place_is_taken_where_the_cheapest_needs_too_many_mission_items() {
    for seed in [55, 503, 706, 727, 1210, 1322] {
        let problem = random_problem(seed, 7);
        let fewest = brute_force(&problem).iter().position(|cost| cost.is_finite());
        let (solution, _) =
            run(&problem, &settings(Algorithm::Gts, Objective::Batteries, 1), None, &after(20_000));
        assert_eq!(Some(solution.routes.len()), fewest, "seed {seed}");
    }
}
