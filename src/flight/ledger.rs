//! Which targets are filmed, and in what order the others come. It goes by id, never by index.

use std::collections::{HashMap, HashSet, VecDeque};

use crate::model::{Plan, Site, Skipped, Target};

#[derive(Clone, Debug, PartialEq)]
pub struct Ledger {
    /// Sorties counted so far.
    pub sortie: u32,
    /// The targets left in the sortie being flown, the next first.
    pub current: VecDeque<String>,
    pub later: VecDeque<VecDeque<String>>,
    pub filmed: Vec<String>,
    /// Targets that no sortie can serve at the site as it is now.
    pub skipped: Vec<Skipped>,
    pub storage_used_s: f64,
    /// Battery used over battery planned, as last measured.
    pub drain: f64,
    /// Where the plan begins each aimed shot, by the target's id.
    pub entries: Vec<(String, [f64; 3])>,
    /// Targets that are left out to keep the site's budget. A new plan may take them up again.
    pub deferred: Vec<String>,
    /// An earlier mission's sorties, which `sortie` counts and the budget does not.
    pub sorties_before_budget: u32,
    /// Since the first take-off, where the budget has a time.
    pub time_spent_s: f64,
}

fn entries(plan: &Plan) -> impl Iterator<Item = (String, [f64; 3])> {
    let firsts =
        plan.sorties.iter().flat_map(|sortie| sortie.shots_by_target()).map(|shots| &shots[0][0]);
    firsts.filter_map(|first| {
        first.look_at.and(first.target_id.clone()).map(|id| (id, first.position))
    })
}

fn orders(plan: &Plan) -> VecDeque<VecDeque<String>> {
    plan.sorties.iter().map(|sortie| sortie.target_ids.iter().cloned().collect()).collect()
}

fn by_id(site: &Site) -> HashMap<&str, &Target> {
    site.targets.iter().map(|target| (target.id.as_str(), target)).collect()
}

impl Ledger {
    pub fn new(plan: &Plan) -> Self {
        Self {
            sortie: 0,
            current: VecDeque::new(),
            later: orders(plan),
            filmed: Vec::new(),
            skipped: plan.skipped.clone(),
            storage_used_s: 0.0,
            drain: 1.0,
            entries: entries(plan).collect(),
            deferred: plan.deferred.clone(),
            sorties_before_budget: 0,
            time_spent_s: 0.0,
        }
    }

    /// The targets still to film, in order.
    pub fn open(&self) -> impl Iterator<Item = &String> {
        self.current.iter().chain(self.later.iter().flatten())
    }

    pub fn remaining(&self) -> usize {
        self.current.len() + self.later.iter().map(VecDeque::len).sum::<usize>()
    }

    /// Makes the queues hold each target of the site that is not filmed, skipped or deferred, once.
    pub fn reconcile(&mut self, site: &Site) {
        let mut open = by_id(site);
        for id in &self.filmed {
            open.remove(id.as_str());
        }
        self.skipped.retain(|skipped| open.remove(skipped.target_id.as_str()).is_some());
        for queue in [&mut self.current].into_iter().chain(&mut self.later) {
            queue.retain(|id| open.remove(id.as_str()).is_some());
        }
        self.deferred.retain(|id| site.has_budget() && open.remove(id.as_str()).is_some());
        let unplaced = site.targets.iter().filter(|target| open.contains_key(target.id.as_str()));
        self.later.push_back(unplaced.map(|target| target.id.clone()).collect());
        self.later.retain(|queue| !queue.is_empty());
    }

    /// A filmed target that has changed is filmed again, and each skipped one gets another chance.
    pub fn follow_change(&mut self, old: &Site, new: &Site) {
        let (then, now) = (by_id(old), by_id(new));
        let has_changed = |id: &str| {
            let both = then.get(id).zip(now.get(id));
            both.is_some_and(|(then, now)| then.take_in(old) != now.take_in(new))
        };
        self.filmed.retain(|id| !has_changed(id));
        self.skipped.clear();
        self.reconcile(new);
    }

    /// Takes over what an earlier mission has filmed, where the targets are still the same.
    pub fn carry_over(&mut self, site: &Site, earlier: &Self, earlier_site: &Site) {
        let (now, then) = (by_id(site), by_id(earlier_site));
        let is_same = |id: &&String| {
            let both = then.get(id.as_str()).zip(now.get(id.as_str()));
            both.is_some_and(|(then, now)| then.take_in(earlier_site) == now.take_in(site))
        };
        self.filmed.extend(earlier.filmed.iter().filter(is_same).cloned());
        let mut seen = HashSet::new();
        self.filmed.retain(|id| seen.insert(id.clone()));
        (self.sortie, self.storage_used_s, self.drain) =
            (earlier.sortie, earlier.storage_used_s, earlier.drain);
        self.sorties_before_budget = earlier.sortie;
    }

    fn take_out(&mut self, id: &str) {
        for queue in [&mut self.current].into_iter().chain(&mut self.later) {
            queue.retain(|other| other != id);
        }
        self.later.retain(|queue| !queue.is_empty());
    }

    /// False if it was filmed already.
    pub fn film(&mut self, id: &str) -> bool {
        let is_new = !self.filmed.iter().any(|other| other == id);
        self.take_out(id);
        self.filmed.extend(is_new.then(|| id.into()));
        is_new
    }

    pub fn skip(&mut self, id: &str, reason: String) {
        self.take_out(id);
        self.skipped.push(Skipped { target_id: id.into(), reason });
    }

    /// Makes the sortie that holds this target the current one, with that target first.
    pub fn begin_with(&mut self, id: &str) {
        self.put_back();
        let index = self.later.iter().position(|queue| queue.iter().any(|other| other == id));
        self.current = index.and_then(|index| self.later.remove(index)).unwrap_or_default();
        self.current.retain(|other| other != id);
        self.current.push_front(id.into());
    }

    /// Leaves the rest of the current sortie for the next. False if there is no rest.
    pub fn put_back(&mut self) -> bool {
        self.cut_short(0)
    }

    /// The same for all but its first `count` targets.
    pub fn cut_short(&mut self, count: usize) -> bool {
        let has_rest = self.current.len() > count;
        if has_rest {
            self.later.push_front(self.current.split_off(count));
        }
        has_rest
    }

    /// Takes a new plan's order. If it `goes_on`, its first sortie is the rest of the current one,
    /// after the target that is `kept`.
    /// What the plan skips stays open: only the guard gives a target up.
    pub fn reorder(&mut self, site: &Site, plan: &Plan, goes_on: bool, kept: Option<String>) {
        self.entries.retain(|(id, _)| kept.as_ref() == Some(id));
        self.entries.extend(entries(plan).filter(|(id, _)| kept.as_ref() != Some(id)));
        (self.later, self.deferred) = (orders(plan), plan.deferred.clone());
        let rest = if goes_on { self.later.pop_front() } else { None };
        self.current = kept.into_iter().chain(rest.unwrap_or_default()).collect();
        self.reconcile(site);
    }

    /// The sorties that the site's budget has left, beside those that are counted.
    pub fn sorties_left(&self, site: &Site) -> Option<u32> {
        let spent = self.sortie.saturating_sub(self.sorties_before_budget);
        site.max_sorties.map(|most| most.saturating_sub(spent))
    }

    pub fn is_budget_spent(&self, site: &Site) -> bool {
        self.sorties_left(site) == Some(0) || self.time_spent_s >= site.most_time_s()
    }

    /// For an aircraft on the ground. Returns how many targets that defers.
    pub fn defer_if_spent(&mut self, site: &Site) -> usize {
        if !self.is_budget_spent(site) {
            return 0;
        }
        let count = self.remaining();
        self.deferred.extend(self.current.drain(..).chain(self.later.drain(..).flatten()));
        count
    }

    /// What a new plan leaves out.
    pub fn done(&self) -> Vec<String> {
        self.filmed
            .iter()
            .chain(self.skipped.iter().map(|skipped| &skipped.target_id))
            .cloned()
            .collect()
    }

    pub fn tally(&self) -> String {
        let (filmed, skipped) = (self.filmed.len(), self.skipped.len());
        let mut tally = format!("{filmed} filmed, {skipped} skipped, {} left", self.remaining());
        if !self.deferred.is_empty() {
            tally += &format!(", {} deferred", self.deferred.len());
        }
        tally
    }
}
