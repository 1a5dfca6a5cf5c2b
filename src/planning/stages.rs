//! The stages of a search: routes, then routes and sides together, and the proof of a bound.

use std::cell::OnceCell;

use super::reporter::Reporter;
use crate::energy::{Navigator, Routing, Sides};
use crate::model::Scenario;
use crate::options::Options;
use crate::solver::proof::{self, is_optimal, sorties_for};
use crate::solver::sides::{SideSearch, SidedPlan};
use crate::solver::{
    self, Algorithm, Graph, ITERATIONS_PER_S, Improvement, Objective, Part, ProgressMeter, Routes,
    Score, Settings, Solution, StopReason, StopRule,
};

/// The search that sees the sides gets this share of a limit. With no limit it gets so many iterations for
/// each target and thread, up to the most.
const SIDES_SHARE: f64 = 0.4;
const SIDES_ITERATIONS_PER_TARGET: u64 = 6_000;
const MOST_SIDES_ITERATIONS: u64 = 400_000;
/// With more targets, the sides are only chosen afterwards.
const MOST_TARGETS_WITH_SIDES: usize = 1000;

/// Unless it is given more, the proof gets this long, and no more than this share of a time limit.
const USUAL_PROOF_S: f64 = 0.6;
const PROOF_SHARE: f64 = 0.05;
/// A slow machine may take this many times as long for it.
const PROOF_OVERRUN: f64 = 1.5;
/// Under a limit on iterations it gets as long as those take, but at least this long.
const SHORTEST_PROOF_S: f64 = 0.03;
/// A limited search proves its bound after a trial, so that it can stop at an optimal plan. The trial
/// has this many iterations for each target and thread, and no more than this share of the search.
const TRIAL_ITERATIONS_PER_TARGET: f64 = 200.0;
const TRIAL_SHARE: f64 = 0.03;

pub struct Stages<'a> {
    pub scenario: &'a Scenario,
    pub navigator: &'a Navigator,
    /// Its problem charges `swap_m` for each sortie.
    pub routing: &'a Routing,
    pub options: &'a Options,
    pub settings: &'a Settings,
    pub swap_m: f64,
    /// Laid out when they are first needed, which is after the first plan.
    pub sides: OnceCell<Option<Sides<'a>>>,
}

pub struct Found {
    pub solution: Solution,
    /// The same routes with their sides, if the search saw those.
    pub sided: Option<SidedPlan>,
    /// 0 if none was proven.
    pub cost_lower_bound_m: f64,
}

impl From<Solution> for Found {
    fn from(solution: Solution) -> Self {
        Self { solution, sided: None, cost_lower_bound_m: 0.0 }
    }
}

impl<'a> Stages<'a> {
    pub fn sides(&self) -> Option<&Sides<'a>> {
        self.sides.get_or_init(|| self.routing.sides(self.scenario, self.navigator)).as_ref()
    }

    pub fn run(&self, initial: Option<Routes>, stop: &StopRule, reporter: &mut Reporter) -> Found {
        let Some(trial_stop) = self.trial_rule(stop) else {
            let mut found =
                self.search(initial, stop, &mut |better| reporter.tell_if_better(better));
            self.prove_afterwards(&mut found, stop);
            return found;
        };
        let mut trial =
            self.search(initial, &trial_stop, &mut |better| reporter.tell_if_better(better));
        self.prove(&mut trial, self.usual_proof_s(), &self.usual_proof_rule(stop));
        if let Some(reason) = stop.interrupted() {
            trial.solution.stop_reason = reason;
            self.prove_as_asked(&mut trial, stop);
            return trial;
        }
        let is_best = |cost_m: f64, sorties: usize| {
            let has_fewest = sorties <= trial.solution.sorties_lower_bound;
            is_optimal(cost_m, trial.cost_lower_bound_m)
                && (has_fewest || self.settings.objective == Objective::Distance)
        };
        let (spent, routes) = (trial.solution.iterations, trial.solution.routes.clone());
        if reporter.latest.is_some_and(|latest| is_best(latest.cost_m, latest.sorties)) {
            trial.solution.stop_reason = StopReason::Optimal;
            return trial;
        }
        let rest = StopRule {
            iterations: stop.iterations.map(|limit| limit.saturating_sub(spent)),
            ..stop.clone()
        };
        let earlier_subproblems = reporter.latest.map_or(0, |latest| latest.subproblem + 1);
        let mut found = self.search(Some(routes), &rest, &mut |better| {
            reporter.tell_if_better(Improvement {
                subproblem: earlier_subproblems + better.subproblem,
                ..better
            });
            if reporter.latest.is_some_and(|latest| is_best(latest.cost_m, latest.sorties)) {
                stop.optimum_found.cancel();
            }
        });
        if stop.optimum_found.is_cancelled() && !stop.cancel.is_cancelled() {
            found.solution.stop_reason = StopReason::Optimal;
        }
        found.solution.iterations += spent;
        self.take_bound(&mut found, trial.cost_lower_bound_m);
        self.prove_as_asked(&mut found, stop);
        found
    }

    /// For routes that serve every target.
    pub fn prove_afterwards(&self, found: &mut Found, stop: &StopRule) {
        match self.options.prove_s {
            Some(_) => self.prove_as_asked(found, stop),
            None => self.prove(found, self.usual_proof_s(), stop),
        }
    }

    fn prove_as_asked(&self, found: &mut Found, stop: &StopRule) {
        if let Some(prove_s) = self.options.prove_s {
            let effort_s = if prove_s > 0.0 { prove_s.max(self.usual_proof_s()) } else { 0.0 };
            self.prove(found, effort_s, &StopRule { time_limit_s: None, ..stop.clone() });
        }
    }

    fn usual_proof_s(&self) -> f64 {
        if self.options.prove_s == Some(0.0) {
            return 0.0;
        }
        let by_time =
            self.options.time_limit_s.map_or(USUAL_PROOF_S, |limit_s| PROOF_SHARE * limit_s);
        let as_long =
            |iterations: u64| (iterations as f64 / ITERATIONS_PER_S).max(SHORTEST_PROOF_S);
        USUAL_PROOF_S.min(by_time).min(self.options.iterations.map_or(USUAL_PROOF_S, as_long))
    }

    /// Steps are only an estimate of time, so under a time limit the clock ends the proof too.
    fn usual_proof_rule(&self, stop: &StopRule) -> StopRule {
        let deadline_s = stop.elapsed_s() + PROOF_OVERRUN * self.usual_proof_s();
        match (stop.time_limit_s, stop.iterations) {
            (Some(limit_s), None) => {
                StopRule { time_limit_s: Some(limit_s.min(deadline_s)), ..stop.clone() }
            }
            _ => stop.clone(),
        }
    }

    fn can_prove(&self, effort_s: f64) -> bool {
        self.scenario.start.is_none()
            && proof::is_within_reach(self.routing.problem.target_count(), effort_s)
    }

    /// `None` if the proof is to come last.
    fn trial_rule(&self, stop: &StopRule) -> Option<StopRule> {
        if self.settings.algorithm != Algorithm::Gts
            || !stop.has_limit()
            || !self.can_prove(self.usual_proof_s())
        {
            return None;
        }
        let threads = self.settings.threads as f64;
        let wanted =
            TRIAL_ITERATIONS_PER_TARGET * self.routing.problem.target_count() as f64 * threads;
        let by_time = self.options.time_limit_s.map(|limit_s| limit_s * ITERATIONS_PER_S * threads);
        let most = TRIAL_SHARE * stop.iterations.map(|limit| limit as f64).or(by_time)?;
        if stop.iterations.is_some() && most < wanted {
            return None;
        }
        Some(StopRule {
            iterations: Some(wanted.min(most) as u64),
            progress_meter: ProgressMeter::default(),
            ..stop.clone()
        })
    }

    fn prove(&self, found: &mut Found, effort_s: f64, stop: &StopRule) {
        if !self.can_prove(effort_s) || stop.interrupted().is_some() {
            return;
        }
        let Some(sides) = self.sides() else { return };
        let routes = &found.solution.routes;
        let known = found.sided.clone().unwrap_or_else(|| {
            let vertices =
                |route: &Vec<_>| route.iter().map(|&node| sides.sides_of(node).start).collect();
            let cost = self.routing.problem.cost(routes) - self.swap_m * routes.len() as f64;
            SidedPlan { routes: routes.iter().map(vertices).collect(), cost }
        });
        if !is_optimal(known.cost, found.cost_lower_bound_m) {
            self.take_bound(
                found,
                proof::least_cost(sides, &known.routes, known.cost, effort_s, stop),
            );
        }
    }

    fn take_bound(&self, found: &mut Found, bound_m: f64) {
        found.cost_lower_bound_m = found.cost_lower_bound_m.max(bound_m);
        // The bound on cost holds only for the sides that are offered, and that on sorties must hold for all.
        if !self.scenario.has_open_sides() {
            let fewest = &mut found.solution.sorties_lower_bound;
            *fewest = (*fewest).max(sorties_for(bound_m, self.routing.budget.cost));
        }
    }

    fn sees_sides(&self) -> bool {
        self.settings.algorithm == Algorithm::Gts
            && self.settings.uses(Part::Sides)
            && !self.options.is_part_of_job
            && (1..=MOST_TARGETS_WITH_SIDES).contains(&self.routing.problem.target_count())
            && self.scenario.has_open_sides()
    }

    fn search(
        &self,
        initial: Option<Routes>,
        stop: &StopRule,
        observer: &mut (dyn FnMut(Improvement) + Send),
    ) -> Found {
        let (problem, sees_sides) = (&self.routing.problem, self.sees_sides());
        let first_stop = if sees_sides { stop.portion(0, 1.0 - SIDES_SHARE) } else { stop.clone() };
        let mut last_subproblem = 0;
        let mut found = Found::from(solver::solve(
            problem,
            self.settings,
            initial.clone(),
            &first_stop,
            &mut |better| {
                last_subproblem = better.subproblem;
                observer(better);
            },
        ));
        self.allow_for_sides(&mut found.solution);
        let goes_on = sees_sides && stop.interrupted().is_none();
        let Some(sides) = goes_on.then(|| self.sides()).flatten() else { return found };

        let (solution, count) = (&mut found.solution, problem.target_count());
        let mut rest = stop.clone();
        rest.iterations = stop.iterations.map(|limit| limit.saturating_sub(solution.iterations));
        if !stop.has_limit() {
            let each = (SIDES_ITERATIONS_PER_TARGET * count as u64).min(MOST_SIDES_ITERATIONS);
            rest.iterations = Some(each * self.settings.threads as u64);
        }
        // An earlier plan may fit only with its own sides, so the search above may have split it.
        let whole = initial.filter(|routes| serves_each_once(routes, count));
        let starts: Vec<&Routes> = [&solution.routes].into_iter().chain(&whole).collect();
        let mut tell = |score: Score, iteration: u64| {
            let (elapsed_s, subproblem) = (stop.elapsed_s(), last_subproblem + 1);
            observer(Improvement {
                elapsed_s,
                cost_m: score.cost,
                sorties: score.sorties,
                subproblem,
                iteration,
            });
        };
        let (sided, iterations) = SideSearch::new(sides, count, self.settings, self.swap_m)
            .run(&starts, &rest, &mut tell);
        solution.routes = sided
            .routes
            .iter()
            .map(|route| route.iter().map(|&vertex| sides.node_of(vertex)).collect())
            .collect();
        solution.iterations += iterations;
        solution.stop_reason = stop.interrupted().unwrap_or(solution.stop_reason);
        Found { sided: Some(sided), ..found }
    }

    /// The solver's bound on sorties holds only for the sides that it was given.
    pub fn allow_for_sides(&self, solution: &mut Solution) {
        if let Some(fewest) =
            self.routing.fewest_sorties_from_any_side(self.scenario, self.navigator)
        {
            solution.sorties_lower_bound = fewest;
        }
    }
}

fn serves_each_once(routes: &Routes, target_count: usize) -> bool {
    let mut nodes = routes.concat();
    nodes.sort_unstable();
    nodes.into_iter().map(|node| node as usize).eq(1..=target_count)
}
