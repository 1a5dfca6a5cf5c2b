use std::time::Instant;

use super::{Allowance, Prizes, collect};
use crate::solver::random::Random;
use crate::solver::{Budget, DEPOT, Legs, Node, Problem, Settings, StopRule};

const TARGETS: usize = 8;

/// By set of targets: the least cost of one sortie from `origin` through it, or infinity.
fn sortie_costs(problem: &Problem, origin: Node) -> Vec<f64> {
    let mut to_last = vec![[f64::INFINITY; TARGETS]; 1 << TARGETS];
    let mut costs = vec![f64::INFINITY; 1 << TARGETS];
    costs[0] = problem.usage(origin, &[]).cost;
    for set in 1..1usize << TARGETS {
        let members = || (0..TARGETS).filter(move |target| set >> target & 1 == 1);
        for last in members() {
            let (node, rest) = (last as Node + 1, set ^ 1 << last);
            let mut least = if rest == 0 { problem.leg(origin, node) } else { f64::INFINITY };
            for (before, cost) in (1..).zip(to_last[rest]) {
                least = least.min(cost + problem.leg(before, node));
            }
            to_last[set][last] = least + problem.service[last + 1];
            let budget = problem.budget_from(origin);
            let cost = budget.overhead + to_last[set][last] + problem.leg(node, DEPOT);
            let load: f64 = members().map(|target| problem.load[target + 1]).sum();
            if cost <= budget.cost && load <= budget.load {
                costs[set] = costs[set].min(cost);
            }
        }
    }
    costs
}

fn most_worth(prizes: &Prizes) -> f64 {
    let (problem, allowance) = (prizes.problem, prizes.allowance);
    let from_depot = sortie_costs(problem, DEPOT);
    let (mut least, mut sorties) = (vec![f64::INFINITY; 1 << TARGETS], allowance.sorties);
    least[0] = 0.0;
    if problem.underway.is_some() {
        (least, sorties) = (sortie_costs(problem, problem.origin(0)), sorties - 1);
    }
    for _ in 0..sorties {
        for set in (1..1usize << TARGETS).rev() {
            for own in (1..=set).filter(|own| own & set == *own) {
                let cost = least[set ^ own] + from_depot[own] + allowance.cost_per_sortie;
                least[set] = least[set].min(cost);
            }
        }
    }
    let worth =
        |set: usize| (0..TARGETS).map(|bit| (set >> bit & 1) as f64 * prizes.worth[bit + 1]).sum();
    let allowed =
        (0..1 << TARGETS).filter(|&set| least[set].is_finite() && least[set] <= allowance.cost);
    allowed.map(worth).fold(0.0, f64::max)
}

#[test]
fn small_cases_get_the_most_that_is_possible_under_every_kind_of_limit() {
    for seed in 0..60 {
        let mut random = Random::new(seed);
        let nodes = TARGETS + 1 + usize::from(seed % 3 == 0);
        let mut by_target = |most: f64| -> Vec<f64> {
            let is_target = |node| f64::from(u8::from((1..=TARGETS).contains(&node)));
            (0..nodes).map(|node| (random.unit() * most).ceil() * is_target(node)).collect()
        };
        let (service, load, worth) = (by_target(20.0), by_target(10.0), by_target(9.0));
        let problem = Problem {
            points: (0..nodes).map(|_| [100.0 * random.unit(), 100.0 * random.unit()]).collect(),
            legs: Legs::Euclidean,
            items: vec![0.0; nodes],
            budget: Budget::new(200.0, 20.0, 10.0),
            underway: (seed % 3 == 0).then(|| Budget::new(150.0, 12.0, 5.0)),
            service,
            load,
        };
        let cost = if seed % 2 == 0 { f64::INFINITY } else { 200.0 + 200.0 * random.unit() };
        let allowance = Allowance { sorties: 1 + random.below(3), cost, cost_per_sortie: 15.0 };
        let prizes = Prizes { problem: &problem, worth: &worth, allowance };
        let stop = StopRule {
            started: Instant::now(),
            time_limit_s: None,
            iterations: Some(24_000),
            cancel: Default::default(),
            optimum_found: Default::default(),
            progress_meter: Default::default(),
        };
        let settings = Settings { threads: 1, ..Settings::default() };
        let (routes, _) = collect(&prizes, &Vec::new(), &settings, &stop, &mut |_| {});
        assert!(routes.len() <= allowance.sorties && prizes.spent(&routes) <= cost, "seed {seed}");
        for (index, route) in routes.iter().enumerate() {
            assert!(problem.fits(problem.origin(index), route), "seed {seed}");
        }
        assert_eq!(prizes.worth_of(&routes), most_worth(&prizes), "seed {seed}");
    }
}
