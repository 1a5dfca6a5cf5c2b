//! The way from a scenario to a checked plan.

mod reporter;
mod stages;

use std::cell::OnceCell;
use std::collections::HashMap;
use std::sync::{Arc, mpsc};
use std::time::Instant;

use crate::budgeting::Budgeting;
use crate::energy::{Navigator, Routing, Sides};
use crate::error::{Error, ErrorKind, Remedy, Result, listed};
use crate::mission::{build_plan, build_plan_with, cautions, merge_by_sides, require_valid};
use crate::model::{Concern, Plan, Scenario, Skipped};
use crate::options::Options;
use crate::solver::sides::SidedPlan;
use crate::solver::{
    self, DEPOT, Graph, Improvement, Node, Objective, Routes, Settings, StopReason, StopRule,
};
use reporter::Reporter;
use stages::{Found, Stages};

/// Building and checking a plan take about this long for each target, which the search leaves free.
/// Latitudes, priced legs and zones each add their own time.
const FINISHING_S: f64 = 1.5e-6;
const FINISHING_ON_EARTH_S: f64 = 3e-6;
const FINISHING_PRICED_S: f64 = 2e-6;
const FINISHING_PER_ZONE_S: f64 = 1e-7;
/// So do a landscape, and the choice of a side for each aimed shot.
const FINISHING_LANDSCAPE_S: f64 = 1e-4;
const FINISHING_AIMED_S: f64 = 3e-4;

/// A checked plan, and how the search for it went.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The best plan found.
    pub plan: Plan,
    /// Why the search ended.
    pub stop_reason: StopReason,
    /// Iterations over all threads.
    pub iterations: u64,
    /// Wall time of the whole call.
    pub elapsed_s: f64,
    /// The first plan and each better one.
    pub improvements: Vec<Improvement>,
}

/// Plans the sorties.
///
/// # Errors
/// If an option is out of range, or if no sortie can serve some target.
pub fn plan(scenario: &Scenario, options: &Options) -> Result<Outcome> {
    plan_with_progress(scenario, options, |_| {})
}

/// Plans the sorties, and tells `observer` of the first plan and each better one.
///
/// The observer runs on the calling thread and the search on others, so it cannot slow the search.
///
/// # Errors
/// As for [`plan`].
pub fn plan_with_progress(
    scenario: &Scenario,
    options: &Options,
    observer: impl FnMut(&Improvement),
) -> Result<Outcome> {
    let started = Instant::now();
    let settings = options.validated()?;
    let stop = options.stop_rule(started, finishing_s(scenario));
    let work = |reports| run(scenario, options, &settings, &stop, reports);
    let (outcome, improvements) = on_threads(settings.threads, work, observer)?;
    Ok(Outcome { improvements, ..outcome })
}

/// The same on the threads that the caller has, for one of many plans.
pub(crate) fn plan_here(scenario: &Scenario, options: &Options) -> Result<Plan> {
    let (reports, _unread) = mpsc::channel();
    let stop = options.stop_rule(Instant::now(), 0.0);
    let options = Options { is_part_of_job: true, prove_s: Some(0.0), ..options.clone() };
    run(scenario, &options, &options.validated()?, &stop, reports).map(|outcome| outcome.plan)
}

/// Runs `work` on threads of its own, and `observer` on this one. Also returns all that was reported.
pub(crate) fn on_threads<T: Send, Report: Send>(
    threads: usize,
    work: impl FnOnce(mpsc::Sender<Report>) -> Result<T> + Send,
    mut observer: impl FnMut(&Report),
) -> Result<(T, Vec<Report>)> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().map_err(|error| {
        Error::new(ErrorKind::System, format!("could not start {threads} threads: {error}"))
    })?;
    let (sender, reports) = mpsc::channel();
    let (mut result, mut reported) = (None, Vec::new());
    pool.in_place_scope(|scope| {
        scope.spawn(|_| result = Some(work(sender)));
        reported.extend(reports.iter().inspect(&mut observer));
    });
    let missing = || Error::new(ErrorKind::System, "the search did not run");
    Ok((result.ok_or_else(missing)??, reported))
}

pub(crate) fn finishing_s(scenario: &Scenario) -> f64 {
    let each_s = FINISHING_S
        + scenario.frame.map_or(0.0, |_| FINISHING_ON_EARTH_S)
        + if scenario.is_real() { FINISHING_PRICED_S } else { 0.0 }
        + FINISHING_PER_ZONE_S * scenario.areas.len() as f64
        + if scenario.landscape.is_plain() { 0.0 } else { FINISHING_LANDSCAPE_S };
    let aimed = scenario.visits.iter().filter(|visit| visit.aim.is_some()).count();
    each_s * scenario.visits.len() as f64 + FINISHING_AIMED_S * aimed as f64
}

fn run(
    scenario: &Scenario,
    options: &Options,
    settings: &Settings,
    stop: &StopRule,
    reports: mpsc::Sender<Improvement>,
) -> Result<Outcome> {
    let navigator = Arc::new(Navigator::new(scenario, &stop.cancel)?);
    let mut routing = Routing::new(scenario, &navigator, &stop.cancel)?;
    if !routing.unreachable.is_empty() && !options.skip_unreachable {
        return Err(unreachable_error(scenario, &routing.unreachable));
    }
    let initial = options.initial.as_ref().map(|plan| routes_of(scenario, &routing, plan));
    let swap_m = match settings.objective {
        Objective::Time => scenario.settings.swap_s() * scenario.aircraft.cruise_speed_mps,
        _ => 0.0,
    };
    let mut reporter = Reporter::new(
        reports,
        stop.cancel.clone(),
        settings.objective,
        swap_m,
        scenario.start.is_some(),
    );
    let budget = routing.problem.budget;
    routing.problem.budget.overhead += swap_m;
    routing.problem.budget.cost += swap_m;
    let stages = Stages {
        scenario,
        navigator: &navigator,
        routing: &routing,
        options,
        settings,
        swap_m,
        sides: OnceCell::new(),
    };
    let found = search(&stages, initial, stop, &mut reporter);
    let chosen = found.sided.as_ref().zip(stages.sides.get().and_then(Option::as_ref));
    let sided_plan =
        chosen.map(|(sided, sides)| build_sided(scenario, &navigator, &routing, sides, sided));
    drop(stages);
    routing.problem.budget = budget;

    let Found { mut solution, cost_lower_bound_m, .. } = found;
    let mut plan = sided_plan.unwrap_or_else(|| {
        build_from_routes(scenario, options, &navigator, &routing, &mut solution.routes)
    });
    plan.sorties_lower_bound = solution.sorties_lower_bound;
    if plan.deferred.is_empty() {
        plan.cost_lower_bound_m = cost_lower_bound_m;
    }
    debug_assert!(plan.cost_lower_bound_m <= plan.total_cost_m + 1e-6, "the bound is false");
    plan.skipped = routing.unreachable;
    plan.warnings = all_warnings(scenario, &plan);
    require_valid(
        scenario,
        &plan,
        "the checker refused the plan, which is a fault in the planner",
    )?;
    reporter.tell_of_result(plan.total_cost_m, plan.sorties.len(), stop.elapsed_s());
    let (stop_reason, iterations) = (solution.stop_reason, solution.iterations);
    Ok(Outcome {
        plan,
        stop_reason,
        iterations,
        elapsed_s: stop.elapsed_s(),
        improvements: Vec::new(),
    })
}

/// The plan's own are those of its shots.
fn all_warnings(scenario: &Scenario, plan: &Plan) -> Vec<String> {
    let mut warnings = scenario.unranked_warnings();
    if !plan.skipped.is_empty() && plan.skipped.len() == scenario.visits.len() {
        warnings.add(Concern::Input, ["no target is served: every one is skipped".into()]);
    }
    warnings.append(cautions(scenario, &plan.sorties));
    warnings.add(Concern::Pictures, plan.warnings.clone());
    warnings.ranked()
}

fn unreachable_error(scenario: &Scenario, unreachable: &[Skipped]) -> Error {
    let (count, lines) = (unreachable.len(), Skipped::summed_up(unreachable));
    let message = format!("no sortie can serve {count} of the targets:{}", listed(lines.iter()));
    let error = Error::new(ErrorKind::Unreachable, message);
    match scenario.likelier_depot() {
        Some([latitude, longitude]) => error.advising(&format!(
            "the depot may have a wrong sign: {latitude},{longitude} is near the targets"
        )),
        None => error.with_remedy(Remedy::SkipUnreachable),
    }
}

fn search(
    stages: &Stages,
    initial: Option<Routes>,
    stop: &StopRule,
    reporter: &mut Reporter,
) -> Found {
    let Stages { scenario, navigator, routing, options, settings, swap_m, .. } = *stages;
    let mut solution = match initial {
        Some(routes) if options.keeps_sorties => solver::mend(&routing.problem, routes, stop),
        _ if scenario.settings.site.has_budget() => {
            let budgeting = Budgeting::new(scenario, navigator, routing, swap_m);
            budgeting.solve(settings, initial, stop, &mut |better| reporter.tell(better))
        }
        _ => return stages.run(initial, stop, reporter),
    };
    stages.allow_for_sides(&mut solution);
    let serves_all = solution.routes.concat().len() == routing.problem.target_count();
    let mut found = Found::from(solution);
    if serves_all {
        stages.prove_afterwards(&mut found, stop);
    }
    found
}

/// For a search that has chosen the sides.
fn build_sided(
    scenario: &Scenario,
    navigator: &Navigator,
    routing: &Routing,
    sides: &Sides,
    sided: &SidedPlan,
) -> Plan {
    let place = |&vertex: &usize| routing.places[sides.node_of(vertex) as usize];
    let mut routes: Vec<&Vec<usize>> = sided.routes.iter().collect();
    routes[usize::from(scenario.start.is_some())..]
        .sort_by_cached_key(|route| route.iter().map(place).min());
    let (mut orders, mut chosen) = (Vec::new(), Vec::new());
    for route in routes {
        orders.push(route.iter().map(place).collect());
        chosen.push(route.iter().map(|&vertex| sides.stop(vertex)).collect());
    }
    build_plan_with(scenario, navigator, &orders, &chosen)
}

fn build_from_routes(
    scenario: &Scenario,
    options: &Options,
    navigator: &Navigator,
    routing: &Routing,
    routes: &mut Routes,
) -> Plan {
    if !options.keeps_sorties {
        put_in_order(routing, routes);
        if scenario.has_open_sides() {
            merge_by_sides(scenario, navigator, routing, routes);
        }
    }
    if options.ends_with_lightest {
        let cost_m = |route: &Vec<Node>| routing.problem.usage(DEPOT, route).cost;
        routes.sort_by(|a, b| cost_m(b).total_cmp(&cost_m(a)));
    }
    let mut deferred = Vec::new();
    if scenario.settings.site.has_budget() {
        let budgeting = Budgeting::new(scenario, navigator, routing, 0.0);
        budgeting.trim(routes);
        put_most_worth_first(scenario, routing, routes);
        deferred = budgeting.deferred(routes);
    }
    Plan { deferred, ..build_plan(scenario, navigator, &routing.orders(routes)) }
}

/// The plan's orders, without the targets that are gone.
fn routes_of(scenario: &Scenario, routing: &Routing, plan: &Plan) -> Routes {
    let nodes = routing.problem.targets();
    let id_of = |node: Node| scenario.visits[routing.places[node as usize] - 1].id.as_str();
    let node_by_id: HashMap<&str, Node> = nodes.map(|node| (id_of(node), node)).collect();
    let node_of = |id: &String| node_by_id.get(id.as_str()).copied();
    let routes = plan
        .sorties
        .iter()
        .map(|sortie| sortie.target_ids.iter().filter_map(node_of).collect::<Vec<Node>>());
    // The first with targets left is the one to go on with.
    routes.filter(|route| !route.is_empty()).collect()
}

/// Fixes what the cost leaves open, so that equal plans read the same. Sorties follow the order of
/// the input. Where direction is free, a sortie flies its longer depot leg first, so that it is
/// nearer home when the battery is low.
fn put_in_order(Routing { problem, places, .. }: &Routing, routes: &mut Routes) {
    let from_depot = &mut routes[usize::from(problem.underway.is_some())..];
    from_depot.sort_by_cached_key(|route| route.iter().map(|&node| places[node as usize]).min());
    if problem.is_symmetric() {
        let key = |node: Node| (problem.least_leg(DEPOT, node), places[node as usize]);
        for route in
            from_depot.iter_mut().filter(|route| key(route[0]) < key(route[route.len() - 1]))
        {
            route.reverse();
        }
    }
}

/// So that a day which is cut short has filmed what matters.
fn put_most_worth_first(scenario: &Scenario, routing: &Routing, routes: &mut Routes) {
    let worth = |route: &Vec<Node>| -> f64 {
        route.iter().map(|&node| scenario.visits[routing.places[node as usize] - 1].priority).sum()
    };
    routes[usize::from(scenario.start.is_some())..].sort_by(|a, b| worth(b).total_cmp(&worth(a)));
}
