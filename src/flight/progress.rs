//! All that a restart must know.

use std::collections::VecDeque;

use crate::model::{Plan, Site, Skipped, Uav};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Status {
    Flying,
    /// Cancelled, and not yet down.
    Returning,
    /// Cancelled or forced down. Only a new goal goes on with it.
    Paused,
    Finished,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Progress {
    pub status: Status,
    /// From the take-off to the touch-down.
    pub is_airborne: bool,
    pub site: Site,
    pub uav: Uav,
    /// Sorties begun.
    pub sortie: u32,
    /// The targets left in the sortie being flown, the next first.
    pub current: VecDeque<String>,
    pub later: VecDeque<VecDeque<String>>,
    pub filmed: Vec<String>,
    pub skipped: Vec<Skipped>,
    pub storage_used_s: f64,
    /// Battery used over battery planned, as last measured.
    pub drain: f64,
}

impl Progress {
    pub fn new(site: Site, uav: Uav, plan: &Plan) -> Self {
        Self {
            status: Status::Flying,
            is_airborne: false,
            site,
            uav,
            sortie: 0,
            current: VecDeque::new(),
            later: orders(plan),
            filmed: Vec::new(),
            skipped: plan.skipped.clone(),
            storage_used_s: 0.0,
            drain: 1.0,
        }
    }

    /// Takes over what an unfinished mission from the same depot has filmed, where the targets are still the same.
    pub fn carry_over(&mut self, earlier: &Self) {
        if earlier.status == Status::Finished || !self.has_same_depot(&earlier.site) {
            return;
        }
        let (now, then) = (by_id(&self.site), by_id(&earlier.site));
        let is_same = |id: &&String| {
            now.get(id.as_str()).is_some_and(|target| then.get(id.as_str()) == Some(target))
        };
        self.filmed.extend(earlier.filmed.iter().filter(is_same).cloned());
        let mut seen = std::collections::HashSet::new();
        self.filmed.retain(|id| seen.insert(id.clone()));
        (self.sortie, self.storage_used_s, self.drain) =
            (earlier.sortie, earlier.storage_used_s, earlier.drain);
    }

    pub fn has_same_depot(&self, other: &Site) -> bool {
        (self.site.coordinates, self.site.origin, self.site.depot)
            == (other.coordinates, other.origin, other.depot)
    }

    /// Makes the queues hold each target of the site that is neither filmed nor skipped, once.
    pub fn reconcile(&mut self) {
        let mut open = by_id(&self.site);
        self.filmed.iter().for_each(|id| _ = open.remove(id.as_str()));
        self.skipped.retain(|skipped| open.remove(skipped.target_id.as_str()).is_some());
        for queue in [&mut self.current].into_iter().chain(&mut self.later) {
            queue.retain(|id| open.remove(id.as_str()).is_some());
        }
        self.later.push_back(
            self.site
                .targets
                .iter()
                .filter(|target| open.contains_key(target.id.as_str()))
                .map(|target| target.id.clone())
                .collect(),
        );
        self.later.retain(|queue| !queue.is_empty());
    }

    pub fn remaining(&self) -> usize {
        self.current.len() + self.later.iter().map(VecDeque::len).sum::<usize>()
    }
}

fn by_id(site: &Site) -> std::collections::HashMap<&str, &crate::model::Target> {
    site.targets.iter().map(|target| (target.id.as_str(), target)).collect()
}

pub fn orders(plan: &Plan) -> VecDeque<VecDeque<String>> {
    plan.sorties.iter().map(|sortie| sortie.target_ids.iter().cloned().collect()).collect()
}
