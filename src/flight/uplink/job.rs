//! A plan and how far it has got: all that a restart of the bridge must know.

use std::collections::HashSet;

use crate::energy::Navigator;
use crate::error::{Error, ErrorKind, Result};
use crate::flight::assignment::{Assignment, Briefing};
use crate::flight::itinerary::{Leg, Stage};
use crate::flight::ledger::Ledger;
use crate::mission::{add_ways_home, build_plan, require_valid};
use crate::model::{Autopilot, Departure, Plan, Scenario, Sortie, WaypointKind};
use crate::solver::Cancel;

const REFUSAL: &str = "it does not pass the checker";

#[derive(Clone, Debug, PartialEq)]
pub struct Job {
    pub plan_id: String,
    pub briefing: Briefing,
    pub plan: Plan,
    /// It counts the sorties that have landed with something filmed.
    pub ledger: Ledger,
    /// While a sortie is in the air: all of its targets, the filmed ones too.
    pub in_flight: Option<Vec<String>>,
    /// Set if the plan is one stop of an itinerary.
    pub stage: Option<Stage>,
}

impl Job {
    pub fn new(Assignment { plan_id, briefing, plan, done, .. }: Assignment) -> Result<Self> {
        let mut ledger = Ledger { filmed: done, ..Ledger::new(&plan) };
        ledger.reconcile(&briefing.site);
        let job = Self { plan_id, briefing, plan, ledger, in_flight: None, stage: None };
        job.check_flyable().map(|()| job)
    }

    pub fn of_leg(Leg { assignment, ledger, stage }: Leg) -> Result<Self> {
        Ok(Self { ledger, stage: Some(stage), ..Self::new(assignment)? })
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
        planned.map_or(Ok(()), |ids| self.sortie(&ids, None).map(drop))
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
    /// It suits `autopilot`, which is the one that is there, whichever the plan was made for.
    pub fn sortie(
        &self,
        ids: &[String],
        autopilot: Option<Autopilot>,
    ) -> Result<(Scenario, Sortie)> {
        let index = self.planned(ids);
        let scenario =
            self.scenario_of(ids, self.briefing.start.filter(|_| index == Some(0)), autopilot)?;
        let mut sortie = match index {
            Some(index) => self.planned_sortie(&scenario, index)?,
            None => new_sortie(&scenario, ids)?,
        };
        let wants_ways = autopilot == Some(Autopilot::ArduPilot) && !scenario.is_open();
        if wants_ways && sortie.ways_home.is_empty() && scenario.start.is_none() {
            add_ways_home(&scenario, &Navigator::new(&scenario, &Cancel::default())?, &mut sortie);
            self.require_valid(&scenario, &sortie)?;
        }
        Ok((scenario, sortie))
    }

    /// It is laid out anew if its slopes are safe only for an autopilot that follows them.
    fn planned_sortie(&self, scenario: &Scenario, index: usize) -> Result<Sortie> {
        let mut sortie = self.plan.sorties[index].clone();
        sortie.waypoints.retain(|waypoint| waypoint.kind != WaypointKind::BatterySwap);
        if !scenario.needs_ways_home() {
            sortie.ways_home.clear();
        }
        if self.require_valid(scenario, &sortie).is_ok() {
            return Ok(sortie);
        }
        let mut along_lines = scenario.clone();
        along_lines.aircraft.follows_slopes = true;
        self.require_valid(&along_lines, &sortie)?;
        new_sortie(scenario, &sortie.target_ids)
    }

    fn require_valid(&self, scenario: &Scenario, sortie: &Sortie) -> Result<()> {
        let energy_model = self.plan.energy_model;
        let alone = Plan { sorties: vec![sortie.clone()], energy_model, ..Plan::default() };
        require_valid(scenario, &alone.without_figures(), REFUSAL)
    }

    /// The checked way home from a point in the air. It is the way to go whatever the battery holds.
    pub fn way_home(&self, position: [f64; 3], autopilot: Option<Autopilot>) -> Result<Sortie> {
        let start = Departure { position, battery_fraction: 1.0, storage_used_s: 0.0 };
        new_sortie(&self.scenario_of(&[], Some(start), autopilot)?, &[])
    }

    fn scenario_of(
        &self,
        ids: &[String],
        start: Option<Departure>,
        autopilot: Option<Autopilot>,
    ) -> Result<Scenario> {
        let (Briefing { site, uav, .. }, ids) =
            (&self.briefing, ids.iter().collect::<HashSet<_>>());
        let mut scenario =
            Scenario::new(site, uav)?.departing(start)?.with_only(|id| ids.contains(id));
        if uav.autopilot == Some(Autopilot::ArduPilot) && autopilot == Some(Autopilot::Px4) {
            // The timing stays ArduPilot's, as it is for an aircraft that names no autopilot.
            scenario.aircraft.autopilot = None;
            scenario.aircraft.follows_slopes = uav.follows_slopes.unwrap_or(false);
        }
        if uav.autopilot.is_none() && autopilot == Some(Autopilot::ArduPilot) {
            scenario.aircraft.follows_slopes = true;
        }
        Ok(scenario)
    }
}

fn new_sortie(scenario: &Scenario, ids: &[String]) -> Result<Sortie> {
    let index_by_id = scenario.index_by_id();
    let order = ids.iter().filter_map(|id| Some(index_by_id.get(id.as_str())? + 1)).collect();
    let navigator = Navigator::new(scenario, &Cancel::default())?;
    let mut plan = build_plan(scenario, &navigator, &[order]);
    require_valid(scenario, &plan, REFUSAL)?;
    Ok(plan.sorties.swap_remove(0))
}
