//! A lower bound on the number of sorties.

use super::{DEPOT, Legs, Node, Problem};

/// Above this, the bounds that look at every pair of targets take too long.
const MAX_TARGETS_FOR_PAIRS: usize = 600;
/// Above this, those bounds take each leg at its straight length, and do not have it priced.
const MAX_TARGETS_FOR_PRICES: usize = 60;

pub fn fewest_sorties(problem: &Problem) -> usize {
    let link = |a, b| match problem.target_count() {
        ..=MAX_TARGETS_FOR_PRICES => problem.leg(a, b).min(problem.leg(b, a)),
        _ => problem.least_leg(a, b),
    };
    let by_legs = || {
        let by_forest = by_spanning_forest(problem, |a, b| problem.leg(a, b), link);
        by_round_trips(problem, &round_trips(problem)).max(by_forest)
    };
    fewest_given(problem, by_legs)
}

/// The same if each node may be entered and left anywhere within its radius, by straight legs.
pub fn fewest_sorties_within(problem: &Problem, radii: &[f64]) -> usize {
    let leg = |a: Node, b: Node| {
        (problem.least_leg(a, b) - radii[a as usize] - radii[b as usize]).max(0.0)
    };
    // A shot is entered and left at one point, or flown from the one to the other, so no way is shorter.
    let nodes = 0..problem.points.len() as Node;
    let round_trips: Vec<f64> = nodes.map(|node| 2.0 * leg(DEPOT, node)).collect();
    fewest_given(problem, || {
        by_round_trips(problem, &round_trips).max(by_spanning_forest(problem, leg, leg))
    })
}

/// `by_legs` is the bound from the battery, for sorties that all start at the depot.
fn fewest_given(problem: &Problem, by_legs: impl Fn() -> usize) -> usize {
    if problem.target_count() == 0 {
        return usize::from(problem.underway.is_some());
    }
    let loads = problem.targets().map(|node| problem.load[node as usize] / problem.budget.load);
    let by_battery = if problem.budget.cost.is_infinite() {
        1
    } else if let Some(underway) = problem.underway {
        // That sortie may start anywhere, so only the stays are certain.
        let stays: f64 = problem.service.iter().sum();
        let room = problem.budget.cost - problem.budget.overhead;
        1 + round_up((stays - (underway.cost - underway.overhead)) / room)
    } else {
        by_legs()
    };
    bins(loads.collect()).max(by_battery).max(1)
}

fn round_up(value: f64) -> usize {
    (value - 1e-9).ceil() as usize
}

/// The fewest bins of size 1 for these items: by their sum, and by how many of the large ones fit.
fn bins(mut sizes: Vec<f64>) -> usize {
    sizes.sort_by(|a, b| b.total_cmp(a));
    let by_count = sizes
        .iter()
        .enumerate()
        .map(|(i, size)| (i + 1).div_ceil(((1.0 / size + 1e-9) as usize).max(1)));
    round_up(sizes.iter().sum()).max(by_count.max().unwrap_or(0))
}

/// By node: the cheapest way from the depot and back.
fn round_trips(problem: &Problem) -> Vec<f64> {
    // Straight lines are the shortest way, unless they are rounded.
    match problem.legs {
        Legs::Rounded if problem.target_count() > MAX_TARGETS_FOR_PAIRS => {
            vec![0.0; problem.points.len()]
        }
        Legs::Priced(_) if problem.target_count() > MAX_TARGETS_FOR_PRICES => straight(problem),
        Legs::Euclidean => straight(problem),
        _ => {
            let out = grow_from(problem, DEPOT, |label, a, b| label + problem.leg(a, b));
            let back = grow_from(problem, DEPOT, |label, a, b| label + problem.leg(b, a));
            out.iter().zip(back).map(|(out, back)| out + back).collect()
        }
    }
}

/// A sortie that visits a target has at most the rest of the battery after the trip there and back
/// for all its stays. Each stay as a share of that rest makes a bin-packing problem.
fn by_round_trips(problem: &Problem, round_trips: &[f64]) -> usize {
    let room = problem.budget.cost - problem.budget.overhead;
    let share =
        |node: Node| problem.service[node as usize] / (room - round_trips[node as usize]).max(1e-9);
    bins(problem.targets().map(share).collect())
}

/// By node: from the depot and back, by straight lines.
fn straight(problem: &Problem) -> Vec<f64> {
    (0..problem.points.len() as Node).map(|node| 2.0 * problem.least_leg(DEPOT, node)).collect()
}

/// k sorties fly at least a spanning forest of k trees, k legs out and k legs home.
fn by_spanning_forest(
    problem: &Problem,
    leg: impl Fn(Node, Node) -> f64,
    link: impl Fn(Node, Node) -> f64,
) -> usize {
    let count = problem.target_count();
    if count > MAX_TARGETS_FOR_PAIRS {
        return 1;
    }
    let sorted = |mut costs: Vec<f64>| {
        costs.sort_by(f64::total_cmp);
        costs
    };
    let tree = sorted(grow_from(problem, 1, |_, a, b| link(a, b)).split_off(2));
    let out = sorted(problem.targets().map(|node| leg(DEPOT, node)).collect());
    let home = sorted(problem.targets().map(|node| leg(node, DEPOT)).collect());
    let stays: f64 = problem.service.iter().sum();
    let enough = |&k: &usize| {
        let travel: f64 = tree[..count - k].iter().chain(&out[..k]).chain(&home[..k]).sum();
        stays + travel <= k as f64 * (problem.budget.cost - problem.budget.overhead) * (1.0 + 1e-9)
    };
    (1..count).find(enough).unwrap_or(count)
}

/// Labels the targets outward from `root`, nearest first: Dijkstra or Prim, as `relax` decides.
fn grow_from(problem: &Problem, root: Node, relax: impl Fn(f64, Node, Node) -> f64) -> Vec<f64> {
    let mut labels = vec![f64::INFINITY; problem.points.len()];
    let mut open: Vec<Node> = problem.targets().filter(|&node| node != root).collect();
    let mut at = root;
    labels[root as usize] = 0.0;
    while !open.is_empty() {
        let mut nearest = 0;
        for (i, &node) in open.iter().enumerate() {
            labels[node as usize] = labels[node as usize].min(relax(labels[at as usize], at, node));
            if labels[node as usize] < labels[open[nearest] as usize] {
                nearest = i;
            }
        }
        at = open.swap_remove(nearest);
    }
    labels
}
