//! The checker. It walks a plan's waypoints and trusts nothing else in it.
//!
//! It shares no arithmetic with the solver or the energy model on purpose, so that a fault there
//! shows here. Comparisons are written so that NaN fails them.

mod camera;
mod checker;
mod clearance;
mod coverage;
mod distance;
mod facts;
mod heights;
mod legs;
mod meter;
mod parted;
mod paths;
mod resources;
mod shape;
mod shots;
mod ways;
mod wires;
mod zones;

#[cfg(test)]
mod tests;

use super::build::complete_plan;
use crate::error::{Error, ErrorKind, Result, listed};
use crate::model::{ENERGY_MODEL, Plan, Scenario};
use checker::{Checker, ROUNDED_METRE, ROUNDED_TENTH};
use facts::Facts;
use heights::HeightCheck;
use paths::low_leg;
use zones::ZoneCheck;

/// What the checker found.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Verdict {
    /// The plan's cost, recomputed from its waypoints.
    pub total_cost_m: f64,
    /// The same for each sortie.
    pub sortie_costs_m: Vec<f64>,
    /// One sentence for each rule that is broken. Empty if the plan is valid.
    pub violations: Vec<String>,
    /// Where a plan of an earlier release differs from today's, though it is safe to fly.
    pub notes: Vec<String>,
}

/// Re-costs a plan and lists what it violates. A sortie without waypoints is flown through its `target_ids`.
pub fn check(scenario: &Scenario, plan: &Plan) -> Verdict {
    let completed = plan
        .sorties
        .iter()
        .any(|sortie| sortie.waypoints.is_empty())
        .then(|| complete_plan(scenario, plan));
    let sorties = &completed.as_ref().unwrap_or(plan).sorties;
    let facts = match Facts::new(scenario, sorties) {
        Ok(facts) => facts,
        Err(error) => {
            let violations =
                vec![format!("the zones that it comes near cannot be checked: {error}")];
            return Verdict { violations, ..Verdict::default() };
        }
    };
    let mut checker = Checker {
        scenario,
        facts: &facts,
        index_by_id: scenario.index_by_id(),
        times_filmed: vec![0; scenario.visits.len()],
        heights: (!scenario.landscape.is_plain())
            .then(|| HeightCheck::new(scenario, &facts.ground)),
        zones: ZoneCheck::new(scenario, &facts),
        // The model has not changed for an ideal aircraft.
        is_earlier_model: plan.energy_model < ENERGY_MODEL && !scenario.aircraft.is_ideal(),
        has_earlier_figures: false,
        flying_s: 0.0,
        faults: Vec::new(),
    };
    let mut verdict = Verdict::default();
    for (index, sortie) in sorties.iter().enumerate() {
        let start = scenario.start.filter(|_| index == 0);
        checker.check_shape(sortie, start, index + 1 == sorties.len());
        let clearance_faults = checker.clearance_faults(&sortie.waypoints, start);
        checker.faults.extend(clearance_faults);
        checker.check_return_height(sortie);
        checker.check_as_mission(sortie);
        checker.faults.extend(distance::fault(scenario, sortie, start.is_some()));
        let farthest_m = distance::farthest_m(scenario, sortie);
        checker.check_stated("farthest_m", sortie.farthest_m, farthest_m, ROUNDED_METRE);
        match low_leg(scenario, sortie) {
            Some(leg) if plan.energy_model < ENERGY_MODEL => {
                verdict.notes.push(format!("sortie {}: {leg}; a new plan would climb", index + 1));
            }
            leg => checker.faults.extend(leg),
        }
        let (cost_m, spent_m) = checker.check_resources(sortie, start);
        checker.check_ways_home(sortie, &spent_m);
        verdict.sortie_costs_m.push(cost_m);
        verdict.total_cost_m += cost_m;
        verdict
            .violations
            .extend(checker.faults.drain(..).map(|fault| format!("sortie {}: {fault}", index + 1)));
    }
    checker.faults.extend(coverage::faults(scenario, plan, &checker.times_filmed));
    checker.faults.extend(coverage::budget_faults(scenario, plan, checker.flying_s));
    checker.check_priced("total_cost_m", plan.total_cost_m, verdict.total_cost_m, ROUNDED_TENTH);
    verdict.violations.append(&mut checker.faults);
    if checker.has_earlier_figures {
        verdict.notes.push(format!(
            "its stated costs and times are those of an earlier energy model; today's makes the total {:.2} m",
            verdict.total_cost_m
        ));
    }
    verdict
}

/// The gate that a plan passes before it leaves. The error lists the violations after `refusal`.
pub fn require_valid(scenario: &Scenario, plan: &Plan, refusal: &str) -> Result<()> {
    let violations = check(scenario, plan).violations;
    if violations.is_empty() {
        return Ok(());
    }
    Err(Error::new(ErrorKind::CheckFailed, format!("{refusal}:{}", listed(violations.iter()))))
}
