//! A plan and how far it has got: all that a restart of the bridge must know.

use std::collections::HashSet;

use crate::energy::Navigator;
use crate::error::{Error, ErrorKind, Result};
use crate::flight::assignment::{Assignment, Briefing};
use crate::flight::ledger::Ledger;
use crate::mission::{build_plan, require_valid};
use crate::model::{Departure, Plan, Scenario, Sortie, WaypointKind};
use crate::solver::Cancel;

#[derive(Clone, Debug, PartialEq)]
pub struct Job {
    pub plan_id: String,
    pub briefing: Briefing,
    pub plan: Plan,
    /// It counts the sorties that have landed with something filmed.
    pub ledger: Ledger,
    /// While a sortie is in the air: all of its targets, the filmed ones too.
    pub in_flight: Option<Vec<String>>,
}

impl Job {
    pub fn new(Assignment { plan_id, briefing, plan, done, .. }: Assignment) -> Result<Self> {
        let mut ledger = Ledger { filmed: done, ..Ledger::new(&plan) };
        ledger.reconcile(&briefing.site);
        let job = Self { plan_id, briefing, plan, ledger, in_flight: None };
        job.check_flyable().map(|()| job)
    }

    /// Counts the plan's first sorties as flown.
    pub fn pass_over(&mut self, sorties: usize) {
        let flown = self.plan.sorties.iter().take(sorties);
        self.ledger.sortie = flown.len() as u32;
        self.ledger.filmed.extend(flown.flat_map(|sortie| sortie.target_ids.iter().cloned()));
        self.ledger.reconcile(&self.briefing.site);
    }

    /// For a job from a file: checks the next sortie again. Each later one is checked before it goes up.
    pub fn check_again(&self) -> Result<()> {
        self.check_flyable()?;
        let next = self.ledger.later.front().map(|ids| Vec::from(ids.clone()));
        let planned = self.in_flight.clone().or(next).filter(|ids| self.planned(ids).is_some());
        planned.map_or(Ok(()), |ids| self.sortie(&ids).map(drop))
    }

    fn check_flyable(&self) -> Result<()> {
        let scenario = self.briefing.scenario()?;
        let cause = if scenario.frame.is_none() {
            "it has no latitudes and longitudes"
        } else if scenario.start.is_some_and(|start| !start.takes_off()) {
            "it starts in the air"
        } else {
            return Ok(());
        };
        Err(Error::new(ErrorKind::InvalidSite, cause))
    }

    fn planned(&self, ids: &[String]) -> Option<usize> {
        self.plan.sorties.iter().position(|sortie| sortie.target_ids == ids)
    }

    /// The checked sortie that films these targets: the plan's own if it has one, or else a new one.
    pub fn sortie(&self, ids: &[String]) -> Result<(Scenario, Sortie)> {
        let Some(index) = self.planned(ids) else { return self.new_sortie(ids, None) };
        let scenario = self.scenario_of(ids, self.briefing.start.filter(|_| index == 0))?;
        let mut sortie = self.plan.sorties[index].clone();
        sortie.waypoints.retain(|waypoint| waypoint.kind != WaypointKind::BatterySwap);
        let energy_model = self.plan.energy_model;
        let alone = Plan { sorties: vec![sortie.clone()], energy_model, ..Plan::default() };
        require_valid(&scenario, &alone.without_figures(), "it does not pass the checker")?;
        Ok((scenario, sortie))
    }

    /// The checked way home from a point in the air. It is the way to go whatever the battery holds.
    pub fn way_home(&self, position: [f64; 3]) -> Result<Sortie> {
        let start = Departure { position, battery_fraction: 1.0, storage_used_s: 0.0 };
        Ok(self.new_sortie(&[], Some(start))?.1)
    }

    fn new_sortie(&self, ids: &[String], start: Option<Departure>) -> Result<(Scenario, Sortie)> {
        let scenario = self.scenario_of(ids, start)?;
        let index_by_id = scenario.index_by_id();
        let order = ids.iter().filter_map(|id| Some(index_by_id.get(id.as_str())? + 1)).collect();
        let navigator = Navigator::new(&scenario, &Cancel::default())?;
        let mut plan = build_plan(&scenario, &navigator, &[order]);
        require_valid(&scenario, &plan, "it does not pass the checker")?;
        Ok((scenario, plan.sorties.swap_remove(0)))
    }

    fn scenario_of(&self, ids: &[String], start: Option<Departure>) -> Result<Scenario> {
        let (Briefing { site, uav, .. }, ids) =
            (&self.briefing, ids.iter().collect::<HashSet<_>>());
        Ok(Scenario::new(site, uav)?.departing(start)?.with_only(|id| ids.contains(id)))
    }
}
