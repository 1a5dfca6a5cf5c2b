//! Replaces neighbouring routes of a plan by pooled ones that visit the same targets for less.

use super::pool::Pooled;
use crate::solver::partition::{Column, Partition};
use crate::solver::random::Random;
use crate::solver::{DEPOT, Node, Problem, Routes, StopRule};

/// More would make each bound too slow.
const COLUMNS_PER_ROW: usize = 10;
/// No region takes more than its share of the work.
const FEWEST_REGIONS: i64 = 4;
const FEWER_ROUTES_CHANCE: f64 = 0.2;
/// The routes in a region: at first, and at the least and the most.
const FIRST_REGION: f64 = 8.0;
const REGION_LIMITS: [f64; 2] = [3.0, 100.0];
/// The share by which the region grows or shrinks after each try.
const REGION_STEP: f64 = 0.1;
/// The work of seeing whether a pooled route lies in a region.
const WORK_PER_POOLED: i64 = 20;

pub struct Recombiner<'a> {
    problem: &'a Problem,
    /// The routes in a region. It grows while regions are solved to the end, and shrinks otherwise.
    region_size: f64,
}

impl<'a> Recombiner<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        Self { problem, region_size: FIRST_REGION }
    }

    /// Never adds a sortie. `pool` has its most promising routes first.
    pub fn improve(
        &mut self,
        plan: &mut Routes,
        pool: &[Pooled],
        mut work: i64,
        random: &mut Random,
        stop: &StopRule,
    ) {
        let share = work / FEWEST_REGIONS;
        while work > 0 && stop.interrupted().is_none() {
            let centre = 1 + random.below(self.problem.target_count()) as Node;
            let region = Region::around(self.problem, plan, centre, self.region_size as usize);
            let (inside, columns): (Vec<&Pooled>, Vec<Column>) = pool
                .iter()
                .filter_map(|route| Some((route, region.column(route)?)))
                .take(COLUMNS_PER_ROW * region.prices.len())
                .unzip();
            let keeps_count = !random.chance(FEWER_ROUTES_CHANCE);
            let is_whole = region.routes.len() == plan.len();
            let outcome = Partition {
                columns: &columns,
                prices: region.prices,
                count: region.routes.len() - usize::from(!keeps_count),
                cost_to_beat: region.cost,
            }
            .solve(share, stop);
            work -= share - outcome.work_left + WORK_PER_POOLED * (1 + pool.len() as i64);
            if let Some(chosen) = outcome.columns {
                self.replace(plan, &region.routes, chosen.iter().map(|&column| inside[column]));
            }
            if keeps_count {
                let is_solved = outcome.work_left > 0;
                self.region_size = (self.region_size
                    * if is_solved { 1.0 + REGION_STEP } else { 1.0 - REGION_STEP })
                .min(plan.len() as f64)
                .clamp(REGION_LIMITS[0], REGION_LIMITS[1]);
                if is_solved && is_whole {
                    break;
                }
            }
        }
    }

    fn replace<'p>(&self, plan: &mut Routes, old: &[usize], new: impl Iterator<Item = &'p Pooled>) {
        let kept = plan.drain(..).enumerate().filter(|(index, _)| !old.contains(index));
        let mut routes: Vec<(Node, Vec<Node>)> = kept
            .map(|(index, targets)| (self.problem.origin(index), targets))
            .chain(new.map(|route| (route.origin, route.targets.clone())))
            .collect();
        // A sortie under way comes first.
        routes.sort_by_key(|(origin, _)| *origin == DEPOT);
        plan.extend(routes.into_iter().map(|(_, targets)| targets));
    }
}

/// Some routes of a plan, as rows to cover.
struct Region {
    routes: Vec<usize>,
    cost: f64,
    /// By node.
    rows: Vec<Option<u32>>,
    /// By row: its stay, and an equal share of its route's travel.
    prices: Vec<f64>,
}

impl Region {
    fn around(problem: &Problem, plan: &Routes, centre: Node, size: usize) -> Self {
        let mut routes: Vec<usize> = (0..plan.len()).collect();
        routes.sort_by_cached_key(|&index| problem.mean_distance(&plan[index], centre).to_bits());
        routes.truncate(size);
        let (mut cost, mut rows, mut prices) = (0.0, vec![None; problem.points.len()], Vec::new());
        for &index in &routes {
            let origin = problem.origin(index);
            let nodes: Vec<usize> = covered(origin, &plan[index]).collect();
            let own_cost = problem.usage(origin, &plan[index]).cost;
            let travel = own_cost - nodes.iter().map(|&node| problem.service[node]).sum::<f64>();
            for &node in &nodes {
                rows[node] = Some(prices.len() as u32);
                prices.push(problem.service[node] + travel / nodes.len() as f64);
            }
            cost += own_cost;
        }
        Self { routes, cost, rows, prices }
    }

    /// None if the route leaves the region.
    fn column(&self, route: &Pooled) -> Option<Column> {
        let rows = || covered(route.origin, &route.targets).map(|node| self.rows[node]);
        rows()
            .all(|row| row.is_some())
            .then(|| Column { rows: rows().flatten().collect(), cost: route.cost })
    }
}

/// An aircraft in the air is covered like a target, so that exactly one route starts there.
fn covered(origin: Node, targets: &[Node]) -> impl Iterator<Item = usize> {
    targets.iter().copied().chain((origin != DEPOT).then_some(origin)).map(|node| node as usize)
}
