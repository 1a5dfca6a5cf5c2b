//! What a plan's report and its pre-flight page both show, worked out once.

use super::map;
use super::summary::{filmed_count, left_out};
use crate::error::{Result, counted};
use crate::mission::home::{Finding, StraightReturns};
use crate::model::{Plan, Scenario};

pub struct Sheet {
    /// As in "80 targets in 6 sorties, and 2 skipped".
    pub title: String,
    /// As HTML.
    pub map: String,
    /// By sortie: where a straight Return is unsafe, in words.
    pub unsafe_returns: Vec<Vec<String>>,
}

impl Sheet {
    pub fn new(scenario: &Scenario, plan: &Plan) -> Result<Self> {
        let returns = StraightReturns::new(scenario);
        let findings: Vec<Vec<Finding>> =
            plan.sorties.iter().map(|sortie| returns.findings(sortie)).collect();
        let described = |own: &Vec<Finding>| own.iter().map(Finding::describe).collect();
        Ok(Self {
            title: format!(
                "{} in {}{}",
                counted(filmed_count(plan), "target"),
                counted(plan.sorties.len(), "sortie"),
                left_out(plan.skipped.len(), plan.deferred.len())
            ),
            map: map::of_plan(scenario, plan, &findings)?,
            unsafe_returns: findings.iter().map(described).collect(),
        })
    }
}
