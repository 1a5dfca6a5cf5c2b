//! The sortie that is on the autopilot, or on its way there.

use super::messages::{MissionState, Order};
use super::tally::Tally;
use crate::mission::fence::SortieFence;
use crate::mission::items::Mission;
use crate::mission::parameters::{Parameter, parameters};
use crate::model::mavlink::Item;
use crate::model::{Autopilot, Scenario, Sortie};

pub struct Aboard {
    pub sortie: Sortie,
    pub mission: Mission,
    pub tally: Tally,
    pub parameters: Vec<Parameter>,
    pub left_out: Vec<String>,
    /// The one that it was laid out for. `None` after a restart, until that is heard.
    pub autopilot: Option<Autopilot>,
    /// It needs ways home on this autopilot, and has none.
    pub lacks_ways_home: bool,
    home: Item,
    /// `None` if the site has no zones, which leaves the autopilot's own fence alone.
    fence: Option<Vec<Item>>,
    /// When it was read back, and what the autopilot then said of its mission.
    pub installed: Option<(f64, MissionState)>,
    pub verified_s: f64,
    /// The autopilot no longer holds it.
    pub is_gone: bool,
    /// It has been in the air, and the ledger has counted it as a sortie.
    pub has_flown: bool,
    pub is_counted: bool,
}

impl Aboard {
    /// The items are made afresh from the checked waypoints, so that what is flown is what was checked.
    pub fn new(
        mut scenario: Scenario,
        sortie: Sortie,
        autopilot: Option<Autopilot>,
    ) -> Option<Self> {
        let mission = Mission::new(&scenario, &sortie)?;
        // The fence must fit the autopilot that is there, whichever the plan was timed for.
        scenario.aircraft.autopilot = autopilot;
        let fence = SortieFence::new(&scenario, &sortie);
        let advice = |autopilot| parameters(&scenario, std::slice::from_ref(&sortie), autopilot);
        Some(Self {
            tally: Tally::new(mission.takes.clone(), autopilot == Some(Autopilot::Px4)),
            parameters: autopilot.map(advice).unwrap_or_default(),
            home: Item::home(scenario.frame?.to_geographic(scenario.depot)),
            fence: (!scenario.areas.is_empty()).then(|| fence.items()),
            left_out: fence.left_out,
            autopilot,
            lacks_ways_home: scenario.needs_ways_home() && sortie.ways_home.is_empty(),
            installed: None,
            verified_s: 0.0,
            is_gone: false,
            has_flown: false,
            is_counted: false,
            mission,
            sortie,
        })
    }

    pub fn install(&self, with_fence: bool) -> Order {
        let fence = self.fence.clone().filter(|_| with_fence);
        Order::Install { home: self.home, fence, mission: self.mission.items.clone() }
    }

    pub fn verify(&self) -> Order {
        Order::Verify { home: self.home, mission: self.mission.items.clone() }
    }

    /// Whether the autopilot's word on its mission shows that it is another one.
    pub fn is_contradicted_by(&self, now: &MissionState) -> bool {
        let Some((_, then)) = &self.installed else { return false };
        // An earlier release may have sent it up, without the items for coming home.
        let own_counts =
            [self.mission.items.len(), self.mission.flown_count - self.mission.added_for_return];
        now.count.is_some_and(|count| then.count.is_some() && !own_counts.contains(&count))
            || now.checksums.zip(then.checksums).is_some_and(|(now, then)| now != then)
    }
}
