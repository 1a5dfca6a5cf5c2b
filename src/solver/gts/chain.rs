//! One line of search, and its division into subproblems.

use super::metric::{Bounds, Metric};
use super::penalty::Penalty;
use super::route::Route;
use crate::solver::Usage;
use crate::solver::random::Random;
use crate::solver::{DEPOT, Node, Routes, Score};

pub struct Chain {
    pub routes: Vec<Route>,
    pub penalty: Penalty,
    /// It opens no route beyond this many.
    pub max_sorties: usize,
    /// The best feasible plan that it has passed.
    pub best: Option<(Score, Routes)>,
}

impl Chain {
    pub fn new(metric: &Metric, plan: &Routes, penalty: Penalty) -> Self {
        let routes = plan
            .iter()
            .enumerate()
            .map(|(i, targets)| Route::new(metric, metric.problem.origin(i), targets));
        Self { routes: routes.collect(), penalty, max_sorties: usize::MAX, best: None }
    }

    /// Takes the routes out as `parts` compact groups with about as many targets each.
    /// The borders fall elsewhere every time.
    pub fn divide(&mut self, parts: usize, random: &mut Random) -> Vec<Vec<Route>> {
        let mut groups = Vec::with_capacity(parts);
        bisect(std::mem::take(&mut self.routes), parts, random, &mut groups);
        groups
    }

    /// Removes the least saturated route, unless it is a sortie under way.
    pub fn take_lightest(&mut self) -> Option<Route> {
        let from_depot =
            self.routes.iter().enumerate().filter(|(_, route)| route.origin() == DEPOT);
        let (lightest, _) =
            from_depot.min_by(|a, b| a.1.saturation().total_cmp(&b.1.saturation()))?;
        Some(self.routes.swap_remove(lightest))
    }

    /// Spreads that route's targets over the others, and allows no route in its place.
    pub fn dissolve_lightest(&mut self, metric: &Metric) {
        for target in self.take_lightest().iter().flat_map(Route::targets) {
            self.squeeze_in(metric, target);
        }
        (self.max_sorties, self.penalty) = (self.routes.len(), self.penalty.lenient());
    }

    /// Takes over the donor's routes around one target, in place of as many of its own.
    /// After the selective route exchange of Nagata and Kobayashi (2010).
    pub fn graft(&mut self, metric: &Metric, donor: &Routes, random: &mut Random) {
        let problem = metric.problem;
        let centre = 1 + random.below(problem.target_count()) as Node;
        let mut grafts: Vec<&Vec<Node>> =
            donor.iter().skip(usize::from(problem.underway.is_some())).collect();
        grafts.sort_by_cached_key(|route| problem.mean_distance(route, centre).to_bits());
        grafts.truncate(1 + random.below(grafts.len().div_ceil(2)));
        let mut is_grafted = vec![false; problem.points.len()];
        for &node in grafts.iter().flat_map(|route| route.iter()) {
            is_grafted[node as usize] = true;
        }

        let kept = |route: &Route| {
            route.targets().filter(|&node| !is_grafted[node as usize]).collect::<Vec<Node>>()
        };
        let mut own = std::mem::take(&mut self.routes);
        own.sort_by_cached_key(|route| {
            (route.origin() != DEPOT, 1000 * kept(route).len() / route.len().max(1))
        });
        let mut orphans = Vec::new();
        for (rank, route) in own.iter().enumerate() {
            let targets = kept(route);
            if route.origin() == DEPOT && (rank < grafts.len() || targets.is_empty()) {
                orphans.extend(targets);
            } else {
                self.routes.push(Route::new(metric, route.origin(), &targets));
            }
        }
        self.routes.extend(grafts.iter().map(|targets| Route::new(metric, DEPOT, targets)));
        for target in orphans {
            self.squeeze_in(metric, target);
        }
    }

    /// Inserts the target where detour and penalty are least, even past a limit.
    fn squeeze_in(&mut self, metric: &Metric, target: Node) {
        let problem = metric.problem;
        let (stop, mut bounds) = (metric.stop(target), Bounds::default());
        let (mut least, mut best) = (f64::INFINITY, None);
        for (index, route) in self.routes.iter().enumerate() {
            let (detour, position) =
                metric.cheapest_insertion(&route.stops, &stop, least as f32, &mut bounds);
            let usage = route.usage
                + problem.stay(target)
                + Usage { cost: detour.into(), ..Usage::default() };
            let added =
                usage.cost + self.penalty.of(usage, &route.budget) - self.penalty.value(route);
            if added < least {
                (least, best) = (added, Some((index, position)));
            }
        }
        if let Some((index, position)) = best {
            self.routes[index].insert(metric, position, target);
            self.routes[index].recost(metric);
        }
    }
}

fn bisect(mut routes: Vec<Route>, parts: usize, random: &mut Random, groups: &mut Vec<Vec<Route>>) {
    if parts == 1 {
        return groups.push(routes);
    }
    let (sin, cos) = (random.unit() * std::f64::consts::TAU).sin_cos();
    routes.sort_by_cached_key(|route| {
        let along: f64 = route.stops[1..=route.len()]
            .iter()
            .map(|stop| f64::from(stop.x) * cos + f64::from(stop.y) * sin)
            .sum();
        (along / route.len().max(1) as f64 * 1e3) as i64
    });
    let wanted = routes.iter().map(Route::len).sum::<usize>() * (parts / 2) / parts;
    let mut so_far = 0;
    let near_side = routes.iter().take_while(|route| {
        so_far += route.len();
        so_far - route.len() / 2 <= wanted
    });
    let near_count = near_side.count();
    let far_side = routes.split_off(near_count);
    bisect(routes, parts / 2, random, groups);
    bisect(far_side, parts - parts / 2, random, groups);
}
