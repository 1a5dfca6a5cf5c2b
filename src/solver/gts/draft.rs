//! A move in the making: copies of the routes that it touches. Rejecting it costs nothing.

use super::metric::Metric;
use super::penalty::Penalty;
use super::route::Route;
use super::state::{ELSEWHERE, State};
use crate::solver::Node;

#[derive(Default)]
pub struct Draft {
    /// Only the first `slots.len()` are in use; the rest are kept for their allocations.
    routes: Vec<Route>,
    /// Where each route came from; `ELSEWHERE` for a new one.
    pub slots: Vec<u32>,
    /// Targets waiting to be put back.
    pub removed: Vec<Node>,
    /// A buffer for the indexes of the routes that differ from the state's.
    changed: Vec<usize>,
}

impl Draft {
    pub fn clear(&mut self) {
        self.slots.clear();
        self.removed.clear();
    }

    #[inline]
    pub fn routes(&self) -> &[Route] {
        &self.routes[..self.slots.len()]
    }

    #[inline]
    pub fn route_mut(&mut self, index: usize) -> &mut Route {
        &mut self.routes[index]
    }

    pub fn remove(&mut self, metric: &Metric, index: usize, positions: std::ops::Range<usize>) {
        self.routes[index].remove(metric, positions, &mut self.removed);
    }

    #[inline]
    pub fn index_of(&self, slot: u32) -> Option<usize> {
        self.slots.iter().position(|&other| other == slot)
    }

    /// Copies in the slot's route, or an empty one for `ELSEWHERE`, and returns its index.
    pub fn open(&mut self, state: &State, slot: u32) -> usize {
        let (index, original) = (self.slots.len(), &state.routes[slot as usize]);
        match self.routes.get_mut(index) {
            Some(spare) => spare.copy_from(original),
            None => self.routes.push(original.clone()),
        }
        self.slots.push(slot);
        index
    }

    fn pairs<'a>(&'a self, state: &'a State) -> impl Iterator<Item = (&'a Route, &'a Route)> {
        self.slots.iter().map(|&slot| &state.routes[slot as usize]).zip(&self.routes)
    }

    /// The change in value so far. The stays of waiting targets count, since they must be paid somewhere.
    pub fn delta(&self, metric: &Metric, state: &State, penalty: &Penalty) -> f64 {
        let stays: f64 =
            self.removed.iter().map(|&node| metric.problem.service[node as usize]).sum();
        stays
            + self
                .pairs(state)
                .map(|(old, new)| penalty.value(new) - penalty.value(old))
                .sum::<f64>()
    }

    /// How many routes the state would have after the move so far.
    pub fn route_count(&self, state: &State) -> usize {
        self.pairs(state).fold(state.score.sorties, |count, (old, new)| {
            count + usize::from(new.is_flown()) - usize::from(old.is_flown())
        })
    }

    /// Costs the changed routes exactly, and returns whether there are any. Until then some legs
    /// may be guesses, so the move may look better or worse than it is.
    pub fn settle(&mut self, metric: &Metric, state: &State) -> bool {
        self.changed.clear();
        for (index, (&slot, route)) in self.slots.iter().zip(&mut self.routes).enumerate() {
            let old = &state.routes[slot as usize];
            if old.len() != route.len() || !old.targets().eq(route.targets()) {
                route.recost(metric);
                self.changed.push(index);
            }
        }
        !self.changed.is_empty()
    }

    /// Writes the routes that were just settled into the state.
    pub fn commit(&mut self, state: &mut State) {
        for index in self.changed.drain(..) {
            let slot = self.slots[index];
            let slot = if slot == ELSEWHERE { state.free_slot() } else { slot };
            state.swap_in(slot, &mut self.routes[index]);
        }
    }
}
