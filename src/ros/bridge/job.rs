//! A checked plan, as the lists of items to upload.

use crate::flight::{BridgeProgress, Mark};
use crate::formats::stored;
use crate::mission::items::{Fence, fences, mission_items};
use crate::mission::require_valid;
use crate::model::mavlink::{Item, frame};
use crate::ros::node::Fallible;
use crate::ros::{convert, msg};

/// MAV_CMD_NAV_FENCE_POLYGON_VERTEX_INCLUSION and _CIRCLE_INCLUSION. The next number is the exclusion.
const FENCE_VERTEX: u16 = 5001;
const FENCE_CIRCLE: u16 = 5003;

pub struct Job {
    pub progress: BridgeProgress,
    pub home: Item,
    pub fence: Vec<Item>,
    /// The items and the targets of each.
    pub sorties: Vec<(Vec<Item>, Vec<String>)>,
}

impl Job {
    pub fn from_message(message: &msg::MissionPlan) -> Fallible<Self> {
        Self::new(BridgeProgress {
            plan_id: message.plan_id.clone(),
            briefing: convert::briefing(message)?,
            plan: convert::plan_from_message(message)?,
            mark: Mark::default(),
        })
    }

    /// The items are made afresh from the checked waypoints, so that what is flown is what was checked.
    pub fn new(progress: BridgeProgress) -> Fallible<Self> {
        let (scenario, plan) = (progress.briefing.scenario()?, &progress.plan);
        require_valid(&scenario, plan, "it does not pass the checker")?;
        if scenario.start.is_some_and(|start| !start.takes_off()) {
            return Err("it starts in the air".into());
        }
        let unplaced = "it has no latitudes and longitudes";
        let sorties = plan.sorties.iter().map(|sortie| {
            Some((mission_items(sortie, &scenario.aircraft)?, sortie.target_ids.clone()))
        });
        Ok(Self {
            home: Item::home(scenario.frame.ok_or(unplaced)?.to_geographic(scenario.depot)),
            fence: fences(&scenario).iter().flat_map(fence_items).collect(),
            sorties: sorties.collect::<Option<_>>().ok_or(unplaced)?,
            progress,
        })
    }

    /// Not by id alone, which another publisher may leave empty. As stored, so that a restart changes nothing.
    pub fn has_plan_of(&self, other: &Self) -> bool {
        let text = |progress: &BridgeProgress| {
            stored::bridge::write(&BridgeProgress { mark: Mark::default(), ..progress.clone() })
                .ok()
        };
        text(&self.progress) == text(&other.progress)
    }
}

fn fence_items(fence: &Fence) -> Vec<Item> {
    let item = |command: u16, stay_inside: bool, size: f64, [latitude, longitude]: [f64; 2]| Item {
        frame: frame::ABOVE_SEA,
        command: command + u16::from(!stay_inside),
        params: [size, 0.0, 0.0, 0.0],
        place: [latitude, longitude, 0.0],
    };
    match *fence {
        Fence::Polygon { stay_inside, ref corners } => corners
            .iter()
            .map(|&corner| item(FENCE_VERTEX, stay_inside, corners.len() as f64, corner))
            .collect(),
        Fence::Circle { stay_inside, centre, radius_m } => {
            vec![item(FENCE_CIRCLE, stay_inside, radius_m, centre)]
        }
    }
}
