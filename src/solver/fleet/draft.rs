//! A roster while it is changed. A change is kept or undone by copying the sorties that it touched.

use super::outline::Outline;
use super::problem::{FleetProblem, Roster};
use crate::solver::node::distance;
use crate::solver::usage::Usage;

/// It is not flown while it has no target.
#[derive(Clone, Default)]
pub struct Sortie {
    pub aircraft: usize,
    /// An aircraft flies its sorties in rising order of this, which is from 0 to 1.
    pub rank: f64,
    pub targets: Vec<usize>,
    pub time_s: f64,
    pub used: Usage,
    pub outline: Outline,
    /// Unique to its outline. 0 while that is out of date.
    pub stamp: u64,
}

/// A place for a target in a sortie, and what it adds there.
#[derive(Clone, Copy)]
pub struct Insertion {
    pub place: usize,
    pub time_s: f64,
    pub used: Usage,
}

impl Sortie {
    /// Where the way grows least. It may not fit.
    pub fn cheapest(&self, problem: &FleetProblem, pad: [f64; 2], target: usize) -> Insertion {
        let (own, stop) = (&problem.targets[target], |index: usize| problem.targets[index].at);
        let (mut before, mut from_before_m) = (pad, distance(pad, own.at));
        let (mut place, mut least_m, mut lengths_m) = (0, f64::INFINITY, [0.0; 3]);
        for (index, after) in self.targets.iter().copied().map(stop).chain([pad]).enumerate() {
            let (to_after_m, direct_m) = (distance(own.at, after), distance(before, after));
            if from_before_m + to_after_m - direct_m < least_m {
                least_m = from_before_m + to_after_m - direct_m;
                (place, lengths_m) = (index, [from_before_m, to_after_m, direct_m]);
            }
            (before, from_before_m) = (after, to_after_m);
        }
        let [there, on, direct] = lengths_m.map(|length_m| problem.pace.leg(length_m));
        let cost = own.stay.cost + there.1 + on.1 - direct.1;
        Insertion {
            place,
            time_s: own.stay_s + there.0 + on.0 - direct.0,
            used: Usage { cost, ..own.stay },
        }
    }

    pub fn insert(&mut self, target: usize, insertion: Insertion) {
        self.targets.insert(insertion.place, target);
        self.time_s += insertion.time_s;
        self.used = self.used + insertion.used;
    }
}

#[derive(Clone)]
pub struct Draft {
    pub pads: Vec<[f64; 2]>,
    pub sorties: Vec<Sortie>,
    /// By target: its sortie, unless it is left out.
    pub sortie_of: Vec<Option<u32>>,
    pub worth: f64,
    pub touched: Vec<usize>,
}

impl Draft {
    pub fn of(problem: &FleetProblem, roster: &Roster) -> Self {
        let (mut sorties, mut sortie_of, mut worth) =
            (Vec::new(), vec![None; problem.targets.len()], 0.0);
        for (aircraft, routes) in roster.routes.iter().enumerate() {
            for (number, route) in routes.iter().enumerate() {
                for &target in route {
                    sortie_of[target] = Some(sorties.len() as u32);
                    worth += problem.targets[target].worth;
                }
                let (time_s, used) = problem.price(roster.pads[aircraft], route);
                let rank = (number as f64 + 0.5) / routes.len() as f64;
                sorties.push(Sortie {
                    aircraft,
                    rank,
                    targets: route.clone(),
                    time_s,
                    used,
                    ..Sortie::default()
                });
            }
        }
        Self { pads: roster.pads.clone(), sorties, sortie_of, worth, touched: Vec::new() }
    }

    pub fn roster(&self) -> Roster {
        let (mut order, mut routes) = (Vec::new(), vec![Vec::new(); self.pads.len()]);
        self.list_in_order(&mut order);
        for sortie in order.into_iter().map(|index| &self.sorties[index]) {
            routes[sortie.aircraft].push(sortie.targets.clone());
        }
        Roster { pads: self.pads.clone(), routes }
    }

    /// The sorties that are flown, aircraft by aircraft.
    pub fn list_in_order(&self, order: &mut Vec<usize>) {
        order.clear();
        order.extend(
            (0..self.sorties.len()).filter(|&index| !self.sorties[index].targets.is_empty()),
        );
        order.sort_unstable_by(|&a, &b| {
            let (a, b) = (&self.sorties[a], &self.sorties[b]);
            a.aircraft.cmp(&b.aircraft).then(a.rank.total_cmp(&b.rank))
        });
    }

    /// The first sortie of these neighbours that is not flown by the aircraft of this target.
    pub fn foreign_sortie(&self, target: usize, neighbours: &[usize]) -> Option<usize> {
        let own = self.sorties[self.sortie_of[target]? as usize].aircraft;
        let near = neighbours.iter().filter_map(|&other| self.sortie_of[other]);
        near.map(|index| index as usize).find(|&index| self.sorties[index].aircraft != own)
    }

    pub fn change(&mut self, index: usize) -> &mut Sortie {
        if !self.touched.contains(&index) {
            self.touched.push(index);
        }
        self.sorties[index].stamp = 0;
        &mut self.sorties[index]
    }

    pub fn price(&mut self, problem: &FleetProblem, index: usize) {
        let sortie = &mut self.sorties[index];
        (sortie.time_s, sortie.used) = problem.price(self.pads[sortie.aircraft], &sortie.targets);
    }

    /// Returns the index of a sortie that has no target yet.
    pub fn open(&mut self, problem: &FleetProblem, aircraft: usize, rank: f64) -> usize {
        let unused = self.sorties.iter().position(|sortie| sortie.targets.is_empty());
        let index = unused.unwrap_or(self.sorties.len());
        if unused.is_none() {
            self.sorties.push(Sortie::default());
        }
        let sortie = self.change(index);
        (sortie.aircraft, sortie.rank) = (aircraft, rank);
        self.price(problem, index);
        index
    }

    pub fn put_in(
        &mut self,
        problem: &FleetProblem,
        index: usize,
        target: usize,
        insertion: Insertion,
    ) {
        self.change(index).insert(target, insertion);
        self.sortie_of[target] = Some(index as u32);
        self.worth += problem.targets[target].worth;
    }

    /// Adds the targets at these places of a sortie to `taken`.
    pub fn take_out(
        &mut self,
        problem: &FleetProblem,
        index: usize,
        places: std::ops::Range<usize>,
        taken: &mut Vec<usize>,
    ) {
        let first = taken.len();
        taken.extend(self.change(index).targets.drain(places));
        for &target in &taken[first..] {
            self.sortie_of[target] = None;
            self.worth -= problem.targets[target].worth;
        }
        self.price(problem, index);
    }

    /// Takes these sorties from a draft that differs from this one in no others.
    pub fn copy(&mut self, indexes: &[usize], other: &Self) {
        let count = self.sorties.len().max(other.sorties.len());
        self.sorties.resize_with(count, Sortie::default);
        for &index in indexes {
            for &target in &self.sorties[index].targets {
                self.sortie_of[target] = None;
            }
        }
        for &index in indexes {
            self.sorties[index] = other.sorties.get(index).cloned().unwrap_or_default();
            for &target in &self.sorties[index].targets {
                self.sortie_of[target] = Some(index as u32);
            }
        }
        self.worth = other.worth;
    }
}
