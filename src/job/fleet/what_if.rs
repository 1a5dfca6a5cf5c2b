//! Searches briefly with one more pack, and with one more charger, since other sorties may suit them better.

use crate::model::JobSavings;
use crate::solver::StopRule;
use crate::solver::fleet::{Equipment, FleetProblem, FleetSearch, Roster};

/// Each of the two searches takes this share of the effort that is left.
const SHARE: f64 = 0.15;
/// They run through this part of the cooling.
const COOLING: [f64; 2] = [0.3, 1.0];
/// They are left out if the day waits less than this for its packs.
const LEAST_WAIT_S: f64 = 60.0;

/// A roster for each kind of equipment, or none if the packs do not hold the day up.
#[derive(Default)]
pub struct WhatIf {
    rosters: Option<[Roster; 2]>,
}

/// With one more pack, and with one more charger.
fn enlarged(problem: &FleetProblem) -> [FleetProblem; 2] {
    let now = problem.equipment;
    let more_packs = Equipment { packs: now.packs.map(|packs| packs + 1), ..now };
    let more_chargers = Equipment { chargers: now.chargers + 1, ..now };
    [more_packs, more_chargers].map(|equipment| FleetProblem { equipment, ..problem.clone() })
}

fn waits_for_packs(problem: &FleetProblem, roster: &Roster) -> bool {
    let equipment = Equipment { packs: None, ..problem.equipment };
    let tireless = FleetProblem { equipment, ..problem.clone() };
    match (FleetSearch::finish_s(problem, roster), FleetSearch::finish_s(&tireless, roster)) {
        (Some(finish_s), Some(tireless_s)) => finish_s - tireless_s >= LEAST_WAIT_S,
        _ => false,
    }
}

impl WhatIf {
    pub fn search(
        search: &mut FleetSearch,
        problem: &FleetProblem,
        roster: &Roster,
        stop: &StopRule,
    ) -> Self {
        // Within a budget, more equipment would film more, and not end sooner.
        if problem.is_limited() || !waits_for_packs(problem, roster) {
            return Self::default();
        }
        let rosters = enlarged(problem).map(|problem| {
            search.anneal(&problem, std::slice::from_ref(roster), COOLING, stop, SHARE).remove(0)
        });
        Self { rosters: Some(rosters) }
    }

    /// Against the roster that the whole search ended with.
    pub fn savings(&self, problem: &FleetProblem, last: &Roster) -> JobSavings {
        let (Some(rosters), Some(now_s)) = (&self.rosters, FleetSearch::finish_s(problem, last))
        else {
            return JobSavings::default();
        };
        let problems = enlarged(problem);
        let gain_s = |kind: usize| {
            let finish_s = FleetSearch::finish_s(&problems[kind], &rosters[kind]);
            finish_s.map_or(0.0, |finish_s| (now_s - finish_s).max(0.0))
        };
        JobSavings { pack_s: gain_s(0), charger_s: gain_s(1), aircraft_s: 0.0 }
    }
}
