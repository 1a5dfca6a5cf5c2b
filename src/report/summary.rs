//! What `sortie plan` prints.

use std::collections::HashSet;

use super::table::Table;
use super::timeline::total_s;
use crate::error::{counted, first_few, quoted};
use crate::mission::home::{Finding, StraightReturns};
use crate::model::{Plan, Scenario, Skipped, Sortie, Visit};
use crate::planning::Outcome;
use crate::solver::proof::is_optimal;

/// The mean share in use of what a sortie may spend.
pub struct Saturation {
    pub battery: f64,
    pub storage: f64,
}

impl Saturation {
    pub fn of(scenario: &Scenario, sorties: &[Sortie]) -> Self {
        let mean = |share: &dyn Fn(&Sortie) -> f64| {
            sorties.iter().map(share).sum::<f64>() / sorties.len().max(1) as f64
        };
        Self {
            battery: mean(&|sortie| sortie.cost_m / scenario.aircraft.usable_m()),
            storage: mean(&|sortie| sortie.storage_used),
        }
    }

    pub fn limiting(&self) -> &'static str {
        if self.battery >= self.storage { "battery" } else { "storage" }
    }
}

pub fn percent(fraction: f64) -> String {
    format!("{:.0} %", 100.0 * fraction)
}

pub fn clock(duration_s: f64) -> String {
    match duration_s.round() as u64 {
        s @ ..3600 => format!("{}:{:02}", s / 60, s % 60),
        s => format!("{}:{:02}:{:02}", s / 3600, s / 60 % 60, s % 60),
    }
}

pub fn flown_m(sortie: &Sortie) -> f64 {
    sortie.waypoints.windows(2).map(|leg| (leg[1].ground() - leg[0].ground()).norm()).sum()
}

pub fn distance(length_m: f64) -> String {
    if length_m < 2000.0 {
        format!("{:.0} m", length_m.abs())
    } else {
        format!("{:.1} km", length_m / 1000.0)
    }
}

pub fn bound_note(plan: &Plan) -> String {
    match plan.sorties_lower_bound {
        bound if !plan.deferred.is_empty() => format!("all targets would need at least {bound}"),
        bound if bound == plan.sorties.len() => {
            format!("meets the lower bound of {bound}, so no plan has fewer")
        }
        bound => format!("lower bound {bound}"),
    }
}

/// How near the best possible a plan is proven to be. `None` if it has no bound.
pub fn optimality(plan: &Plan) -> Option<String> {
    if plan.cost_lower_bound_m <= 0.0 {
        return None;
    }
    let mut waypoints = plan.sorties.iter().flat_map(|sortie| &sortie.waypoints);
    let is_aimed = waypoints.any(|waypoint| waypoint.look_at.is_some());
    let scope = if is_aimed { ", for the viewpoints that were tried" } else { "" };
    if is_optimal(plan.total_cost_m, plan.cost_lower_bound_m) {
        return Some(format!("optimal{scope}"));
    }
    // Rounded up, so that it stays true.
    let tenths = (1000.0 * (plan.total_cost_m / plan.cost_lower_bound_m - 1.0)).ceil();
    Some(format!("at most {:.1} % above the best possible{scope}", tenths / 10.0))
}

/// `None` if nothing is deferred. `visits` holds every target.
pub fn deferral(visits: &[Visit], deferred: &[String]) -> Option<String> {
    let ids: HashSet<&String> = deferred.iter().collect();
    let left = visits.iter().filter(|visit| ids.contains(&visit.id));
    let left_worth: f64 = left.map(|visit| visit.priority).sum();
    let all_worth: f64 = visits.iter().map(|visit| visit.priority).sum();
    let named: Vec<String> = deferred.iter().map(|id| quoted(id)).collect();
    (!deferred.is_empty()).then(|| {
        format!(
            "{}, with {} of all priority: {}",
            counted(deferred.len(), "target"),
            percent(left_worth / all_worth.max(f64::MIN_POSITIVE)),
            first_few(&named)
        )
    })
}

/// A line for each of the first sorties from which a straight Return goes wrong.
fn unsafe_returns(scenario: &Scenario, plan: &Plan) -> Vec<String> {
    const MOST_LINES: usize = 5;
    const MOST_FINDINGS: usize = 4;
    let (returns, mut lines) = (StraightReturns::new(scenario), Vec::new());
    for (number, sortie) in (1..).zip(&plan.sorties) {
        let findings: Vec<String> =
            returns.findings(sortie).iter().map(Finding::describe).collect();
        if findings.is_empty() {
            continue;
        }
        if lines.len() == MOST_LINES {
            lines.push("Return:   the pre-flight page lists those of the later sorties".into());
            break;
        }
        let more = findings.len().saturating_sub(MOST_FINDINGS);
        lines.push(format!(
            "Return:   a straight one is unsafe in sortie {number} for {}{}",
            findings[..findings.len() - more].join("; "),
            if more > 0 { format!("; and {more} more") } else { String::new() }
        ));
    }
    lines
}

/// As in ", and 56 skipped". Empty if every target is filmed.
pub fn left_out(skipped: usize, deferred: usize) -> String {
    let mut text = String::new();
    for (count, what) in [(skipped, "skipped"), (deferred, "deferred")] {
        if count > 0 {
            text += &format!(", and {count} {what}");
        }
    }
    text
}

pub fn filmed_count(plan: &Plan) -> usize {
    plan.sorties.iter().map(|sortie| sortie.target_ids.len()).sum()
}

/// As in "6.0 m/s from 270°". `None` in still air.
pub fn wind(scenario: &Scenario) -> Option<String> {
    let speed_mps = scenario.wind_mps.norm();
    (speed_mps > 0.0).then(|| format!("{speed_mps:.1} m/s from {:.0}°", wind_from_deg(scenario)))
}

pub fn wind_from_deg(scenario: &Scenario) -> f64 {
    let from = -scenario.wind_mps;
    from.x.atan2(from.y).to_degrees().round().rem_euclid(360.0) + 0.0
}

/// `None` if none were given.
pub fn zones_in_use(scenario: &Scenario) -> Option<String> {
    let (all, far) = (scenario.all_areas().count(), scenario.zones_out_of_reach);
    let fences = scenario.all_areas().filter(|area| area.stay_inside).count();
    let beyond = if far > 0 { format!("; {far} more out of reach") } else { String::new() };
    (all + far > 0).then(|| {
        format!(
            "{} and {} in use{beyond}",
            counted(all - fences, "no-fly zone"),
            counted(fences, "fence")
        )
    })
}

/// `with_notes` is false where the user has just seen them.
pub fn summary(scenario: &Scenario, outcome: &Outcome, with_notes: bool) -> String {
    let plan = &outcome.plan;
    let mut lines = if !plan.sorties.is_empty() {
        let mut lines = vec![headline(plan), String::new(), table(scenario, plan).to_string()];
        lines.extend(details(scenario, outcome));
        lines
    } else if plan.deferred.is_empty() && !plan.skipped.is_empty() {
        vec!["Every target is skipped: the plan is empty.".into()]
    } else if plan.deferred.is_empty() {
        vec!["No targets to film: the plan is empty.".into()]
    } else {
        vec!["No target fits the budget: the plan is empty.".into()]
    };
    lines.extend(zones_in_use(scenario).map(|zones| format!("Zones:    {zones}")));
    if with_notes {
        lines.extend(scenario.notes.iter().map(|note| format!("Note:     {note}")));
    }
    lines.extend(Skipped::summed_up(&plan.skipped).iter().map(|line| format!("Skipped {line}")));
    lines
        .extend(deferral(&scenario.visits, &plan.deferred).map(|text| format!("Deferred: {text}")));
    lines.extend(plan.warnings.iter().map(|warning| format!("Warning:  {warning}")));
    lines.extend(unsafe_returns(scenario, plan));
    lines.join("\n") + "\n"
}

/// What a pilot asks first.
fn headline(plan: &Plan) -> String {
    let batteries = plan.sorties.len();
    let with_swaps = if batteries > 1 {
        format!(" ({} with swaps)", clock(total_s(plan)))
    } else {
        String::new()
    };
    format!(
        "{batteries} {}, {} in the air{with_swaps}, {} flown: {} filmed{}",
        if batteries == 1 { "battery" } else { "batteries" },
        clock(plan.sorties.iter().map(|sortie| sortie.duration_s).sum()),
        distance(plan.sorties.iter().map(flown_m).sum()),
        counted(filmed_count(plan), "target"),
        left_out(plan.skipped.len(), plan.deferred.len())
    )
}

fn table(scenario: &Scenario, plan: &Plan) -> Table {
    let mut table = Table::new(&[
        "sortie", "time", "flown", "highest", "farthest", "battery", "video", "storage", "limit",
        "targets",
    ]);
    for (number, sortie) in (1..).zip(&plan.sorties) {
        table.push([
            format!("{number}"),
            clock(sortie.duration_s),
            distance(flown_m(sortie)),
            format!("{:.0} m", sortie.highest_m()),
            distance(sortie.farthest_m),
            percent(sortie.battery_used),
            clock(sortie.record_s),
            percent(sortie.storage_used),
            Saturation::of(scenario, std::slice::from_ref(sortie)).limiting().into(),
            sortie.target_ids.join(" > "),
        ]);
    }
    table
}

fn details(scenario: &Scenario, outcome: &Outcome) -> [String; 6] {
    let (plan, aircraft) = (&outcome.plan, &scenario.aircraft);
    let saturation = Saturation::of(scenario, &plan.sorties);
    [
        format!(
            "Aircraft: {}, with {} of its battery kept in reserve{}",
            aircraft.name.escape_debug(),
            percent(aircraft.reserve),
            aircraft.autopilot.map(|name| format!(", timed for {name}")).unwrap_or_default()
        ),
        format!(
            "Sorties:  {} ({}), with {}",
            plan.sorties.len(),
            bound_note(plan),
            counted(plan.sorties.len() - 1, "battery swap")
        ),
        format!(
            "Limiting: {} (on average {} of the usable battery, {} of the storage)",
            saturation.limiting(),
            percent(saturation.battery),
            percent(saturation.storage)
        ),
        format!(
            "Cost:     as much battery as {:.2} m of cruise{}",
            plan.total_cost_m,
            optimality(plan).map(|words| format!("; {words}")).unwrap_or_default()
        ),
        match &outcome.improvements[..] {
            [_, later @ .., last] => format!(
                "Search:   {}, the last after {:.2} s",
                counted(later.len() + 1, "improvement"),
                last.elapsed_s
            ),
            _ => "Search:   no improvement on the first plan".into(),
        },
        format!(
            "Stopped:  {}, after {:.2} s and {} iterations",
            outcome.stop_reason, outcome.elapsed_s, outcome.iterations
        ),
    ]
}
