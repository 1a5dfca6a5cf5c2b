//! Puts loose targets where they cost least. Time costs more on an aircraft that finishes late.

use super::draft::{Draft, Insertion};
use super::problem::FleetProblem;
use crate::solver::node::distance;
use crate::solver::random::Random;

/// A target is tried in the sorties of so many of its neighbours.
const NEIGHBOURS_TRIED: usize = 12;
/// An aircraft that finishes 1 % late pays up to this many per cent more for its time.
const STEEPEST_PRICE: f64 = 60.0;
const LEAST_PRICE: f64 = 0.05;
/// The chance that a sortie is passed over, so that the same ruin need not end the same way.
const BLINK_CHANCE: f64 = 0.03;
/// Under a limit, the chance that a move may add to the number of sorties.
const GROWTH_CHANCE: f64 = 0.2;

pub struct Recreate<'a> {
    pub problem: &'a FleetProblem,
    pub neighbours: &'a [Vec<usize>],
    pub servers: &'a [u64],
    pub draft: &'a mut Draft,
    pub random: &'a mut Random,
    /// By aircraft: about when it will finish.
    pub ends_s: &'a mut [f64],
    /// What the draft was before its ruin: the mean of those times, and the number of sorties.
    pub mean_end_s: f64,
    pub sorties_before: usize,
    pub banned: Option<usize>,
}

#[derive(Clone, Copy)]
enum Choice {
    Join(usize, Insertion),
    /// A new sortie of this aircraft, and the time that it adds.
    Open(usize, f64),
}

impl Recreate<'_> {
    /// Returns whether every target found a place.
    pub fn run(&mut self, loose: &mut [usize]) -> bool {
        self.sort(loose);
        let slope = STEEPEST_PRICE.powf(self.random.unit()) - 1.0;
        let mut most_sorties = self.problem.limits.sorties;
        if self.problem.is_limited() && !self.random.chance(GROWTH_CHANCE) {
            most_sorties = self.sorties_before;
        } else if self.problem.is_limited() {
            most_sorties = most_sorties.min(self.sorties_before + 1);
        }
        let mut flown =
            self.draft.sorties.iter().filter(|sortie| !sortie.targets.is_empty()).count();
        let (mut is_whole, mut tried) = (true, Vec::new());
        for &target in loose.iter() {
            match self.choose(target, slope, flown < most_sorties, &mut tried) {
                Some(Choice::Join(index, insertion)) => {
                    self.ends_s[self.draft.sorties[index].aircraft] += insertion.time_s;
                    self.draft.put_in(self.problem, index, target, insertion);
                }
                Some(Choice::Open(aircraft, time_s)) => {
                    let index = self.draft.open(self.problem, aircraft, self.random.unit());
                    let insertion = self.draft.sorties[index].cheapest(
                        self.problem,
                        self.draft.pads[aircraft],
                        target,
                    );
                    self.draft.put_in(self.problem, index, target, insertion);
                    self.ends_s[aircraft] += time_s;
                    flown += 1;
                }
                None => is_whole &= self.servers[target] == 0,
            }
        }
        is_whole
    }

    fn sort(&mut self, loose: &mut [usize]) {
        let (targets, pad) = (&self.problem.targets, self.draft.pads[0]);
        for last in 1..loose.len() {
            loose.swap(last, self.random.below(last + 1));
        }
        let away_m = |target: usize| distance(pad, targets[target].at);
        match self.random.below(6) {
            0..=2 if self.problem.is_limited() => {
                loose.sort_by(|&a, &b| targets[b].worth.total_cmp(&targets[a].worth));
            }
            0 => loose.sort_by(|&a, &b| targets[b].stay.cost.total_cmp(&targets[a].stay.cost)),
            3 => loose.sort_by(|&a, &b| away_m(b).total_cmp(&away_m(a))),
            _ => {}
        }
    }

    fn choose(
        &mut self,
        target: usize,
        slope: f64,
        may_open: bool,
        tried: &mut Vec<usize>,
    ) -> Option<Choice> {
        let (problem, draft) = (self.problem, &*self.draft);
        let servers = self.servers[target] & !self.banned.map_or(0, |aircraft| 1 << aircraft);
        let (mut best, mut least) = (None, f64::INFINITY);
        let mut weigh = |choice: Choice, aircraft: usize, time_s: f64| {
            let lateness = (self.ends_s[aircraft] + time_s / 2.0) / self.mean_end_s - 1.0;
            let cost = time_s * (1.0 + slope * lateness).max(LEAST_PRICE);
            if cost < least && self.ends_s[aircraft] + time_s <= problem.limits.time_s {
                (best, least) = (Some(choice), cost);
            }
        };
        tried.clone_from(&draft.touched);
        for &neighbour in self.neighbours[target].iter().take(NEIGHBOURS_TRIED) {
            if let Some(index) =
                draft.sortie_of[neighbour].filter(|&own| !tried.contains(&(own as usize)))
            {
                tried.push(index as usize);
            }
        }
        for &index in tried.iter() {
            let sortie = &draft.sorties[index];
            if sortie.targets.is_empty()
                || servers >> sortie.aircraft & 1 == 0
                || !problem.budget.allows(sortie.used + problem.targets[target].stay)
                || self.random.chance(BLINK_CHANCE)
            {
                continue;
            }
            let insertion = sortie.cheapest(problem, draft.pads[sortie.aircraft], target);
            if problem.budget.allows(sortie.used + insertion.used) {
                weigh(Choice::Join(index, insertion), sortie.aircraft, insertion.time_s);
            }
        }
        for aircraft in
            (0..draft.pads.len()).filter(|aircraft| may_open && servers >> aircraft & 1 == 1)
        {
            let own = &problem.targets[target];
            let swap_s = if self.ends_s[aircraft] > 0.0 { problem.equipment.swap_s } else { 0.0 };
            let leg_s = problem.pace.leg(distance(draft.pads[aircraft], own.at)).0;
            let time_s = swap_s + problem.sortie_s + 2.0 * leg_s + own.stay_s;
            weigh(Choice::Open(aircraft, time_s), aircraft, time_s);
        }
        best
    }
}
