//! Plans within a site's most sorties and most time: everything if it fits, or else what is worth most.

use crate::energy::{Navigator, Routing};
use crate::mission::build_plan;
use crate::model::{Scenario, worths};
use crate::solver::prizes::{Allowance, Prizes, collect, trimmed};
use crate::solver::{
    self, Improvement, Objective, Routes, Schedule, Settings, Solution, StopReason, StopRule,
    tidy_total,
};

/// No search is expected to bring a first plan within a time limit that it passes by more than this factor.
const HOPELESS_FACTOR: f64 = 1.25;
/// The share of the search that goes to fitting everything in, where that may be possible.
const FITTING_SHARE: f64 = 0.5;
/// With a time limit, the search for worth runs in stages with these shares of what is left. The
/// solver knows only the battery, so each stage's plan teaches the next how long a metre of it lasts.
const TIMED_SHARES: [f64; 3] = [0.1, 0.9, 1.0];

pub struct Budgeting<'a> {
    scenario: &'a Scenario,
    navigator: &'a Navigator,
    routing: &'a Routing,
    /// By node.
    worth: Vec<f64>,
    /// What the problem adds to each sortie's cost for its swap.
    priced_swap_m: f64,
}

impl<'a> Budgeting<'a> {
    pub fn new(
        scenario: &'a Scenario,
        navigator: &'a Navigator,
        routing: &'a Routing,
        priced_swap_m: f64,
    ) -> Self {
        let (by_visit, mut worth) = (worths(&scenario.visits), vec![0.0; routing.places.len()]);
        for node in routing.problem.targets().map(|node| node as usize) {
            worth[node] = by_visit[routing.places[node] - 1];
        }
        Self { scenario, navigator, routing, worth, priced_swap_m }
    }

    /// The routes may still be a little over the time. [`trim`](Self::trim) mends that.
    pub fn solve(
        &self,
        settings: &Settings,
        initial: Option<Routes>,
        stop: &StopRule,
        observer: &mut (dyn FnMut(Improvement) + Send),
    ) -> Solution {
        let (problem, site) = (&self.routing.problem, &self.scenario.settings.site);
        let schedule = Schedule::new(stop, problem.target_count(), settings);
        let at_once = StopRule { iterations: Some(0), ..stop.clone() };
        let mut best = solver::solve(problem, settings, initial, &at_once, &mut |_| {});
        let might_fit = best.sorties_lower_bound <= site.most_sorties()
            && self.time_s(&best.routes) <= HOPELESS_FACTOR * site.most_time_s();
        if !(might_fit && self.fit_everything(&mut best, settings, &schedule.stop, observer)) {
            self.choose_by_worth(&mut best, settings, &schedule.stop, observer);
        }
        best.stop_reason = schedule.check(best.iterations).unwrap_or(StopReason::Exhausted);
        best
    }

    /// Returns whether that worked.
    fn fit_everything(
        &self,
        best: &mut Solution,
        settings: &Settings,
        stop: &StopRule,
        observer: &mut (dyn FnMut(Improvement) + Send),
    ) -> bool {
        let (problem, most) = (&self.routing.problem, self.scenario.settings.site.most_sorties());
        let (mut fits, mut needs_fewer) = (self.allows(&best.routes), best.routes.len() > most);
        if fits {
            observer(self.improvement(&best.routes, stop, 0));
        }
        for (stage, share) in [(1, FITTING_SHARE), (2, 1.0)] {
            let objective = if needs_fewer { Objective::Batteries } else { settings.objective };
            let own = Settings { objective, ..settings.clone() };
            let portion = stop.portion(best.iterations, share);
            let found =
                solver::solve(problem, &own, Some(best.routes.clone()), &portion, &mut |_| {});
            best.iterations += found.iterations;
            needs_fewer = found.routes.len() > most;
            if self.allows(&found.routes) {
                if !fits || found.routes != best.routes {
                    observer(self.improvement(&found.routes, stop, stage));
                }
                (best.routes, fits) = (found.routes, true);
            } else if !fits {
                best.routes = found.routes;
                break;
            }
        }
        fits
    }

    fn choose_by_worth(
        &self,
        best: &mut Solution,
        settings: &Settings,
        stop: &StopRule,
        observer: &mut (dyn FnMut(Improvement) + Send),
    ) {
        let is_timed = self.scenario.settings.site.max_time_min.is_some();
        let mut told_worth = f64::NEG_INFINITY;
        for (stage, &share) in (0..).zip(if is_timed { &TIMED_SHARES[..] } else { &[1.0] }) {
            let (prizes, portion) =
                (self.prizes_like(&best.routes), stop.portion(best.iterations, share));
            let mut tell = |routes: &Routes| {
                if prizes.worth_of(routes) > told_worth {
                    told_worth = prizes.worth_of(routes);
                    observer(self.improvement(routes, stop, stage));
                }
            };
            let (routes, iterations) =
                collect(&prizes, &best.routes, settings, &portion, &mut tell);
            (best.routes, best.iterations) = (routes, best.iterations + iterations);
        }
    }

    /// Leaves out targets until the plan of these routes keeps the time limit.
    pub fn trim(&self, routes: &mut Routes) {
        while !self.allows(routes) {
            let mut prizes = self.prizes_like(routes);
            prizes.allowance.cost =
                prizes.allowance.cost.min(prizes.spent(routes) * (1.0 - 1e-9) - 1e-9);
            *routes = trimmed(&prizes, routes);
        }
    }

    fn allows(&self, routes: &Routes) -> bool {
        let site = &self.scenario.settings.site;
        routes.iter().all(Vec::is_empty)
            || (routes.len() <= site.most_sorties()
                && self.time_s(routes) <= site.most_time_s() + 1e-6)
    }

    /// From the first take-off to the last landing. 0 where no limit asks for it.
    fn time_s(&self, routes: &Routes) -> f64 {
        if self.scenario.settings.site.max_time_min.is_none() {
            return 0.0;
        }
        let plan = build_plan(self.scenario, self.navigator, &self.routing.orders(routes));
        let swaps_s = self.scenario.settings.swap_s() * routes.len().saturating_sub(1) as f64;
        swaps_s + plan.sorties.iter().map(|sortie| sortie.duration_s).sum::<f64>()
    }

    /// With the time limit as a cost, at the rate that these routes have.
    fn prizes_like(&self, routes: &Routes) -> Prizes<'_> {
        let (settings, problem) = (&self.scenario.settings, &self.routing.problem);
        let speed_mps = self.scenario.aircraft.cruise_speed_mps;
        let cost_per_sortie = settings.swap_s() * speed_mps - self.priced_swap_m;
        let allowance = Allowance {
            sorties: settings.site.most_sorties(),
            cost: f64::INFINITY,
            cost_per_sortie,
        };
        let mut prizes = Prizes { problem, worth: &self.worth, allowance };
        if settings.site.max_time_min.is_some() {
            // Each sortie from the depot is charged a swap, and the first needs none.
            let unneeded_s = if problem.underway.is_some() { 0.0 } else { settings.swap_s() };
            let rate_mps = prizes.spent(routes) / (self.time_s(routes) + unneeded_s);
            let rate_mps = if rate_mps.is_normal() { rate_mps } else { speed_mps };
            prizes.allowance.cost = rate_mps * (settings.site.most_time_s() + unneeded_s + 1e-7);
        }
        prizes
    }

    fn improvement(&self, routes: &Routes, stop: &StopRule, stage: u64) -> Improvement {
        let cost_m = tidy_total(self.routing.problem.cost(routes));
        Improvement {
            elapsed_s: stop.elapsed_s(),
            cost_m,
            sorties: routes.len(),
            subproblem: stage,
            iteration: 0,
        }
    }

    /// The ids of the targets that could be served and are in none of these routes, in the order of the input.
    pub fn deferred(&self, routes: &Routes) -> Vec<String> {
        let mut is_left = vec![false; self.scenario.visits.len()];
        for node in self.routing.problem.targets() {
            is_left[self.routing.places[node as usize] - 1] = true;
        }
        for place in self.routing.orders(routes).concat() {
            is_left[place - 1] = false;
        }
        let left = self.scenario.visits.iter().zip(is_left).filter(|(_, is_left)| *is_left);
        left.map(|(visit, _)| visit.id.clone()).collect()
    }
}
