//! Takes strings of targets out of a draft, or moves whole sorties.

use super::draft::Draft;
use super::problem::FleetProblem;
use crate::solver::random::Random;

const LONGEST_STRING: usize = 10;
const MOST_STRINGS: usize = 3;
/// A sortie of no more targets than this is taken out whole, with this chance.
const SHORT_SORTIE: usize = 25;
const WHOLE_CHANCE: f64 = 0.05;
/// The chance that a string must go to another aircraft.
const HANDOVER_CHANCE: f64 = 0.05;
/// Where a sortie has to wait: the chance that the ruin is at the place where it meets the other.
const MEETING_CHANCE: f64 = 0.2;
/// At most so many of the targets that were left out before get another chance.
const MOST_NEWCOMERS: usize = 12;

pub struct Ruin<'a> {
    pub problem: &'a FleetProblem,
    /// By target, the nearest first.
    pub neighbours: &'a [Vec<usize>],
    pub draft: &'a mut Draft,
    pub random: &'a mut Random,
    pub loose: &'a mut Vec<usize>,
}

impl Ruin<'_> {
    /// `waits` holds the pairs of sorties of which one waits for the other. Returns the aircraft that may
    /// not take the loose targets back, if there is one.
    pub fn run(&mut self, waits: &[[usize; 2]]) -> Option<usize> {
        self.loose.clear();
        if !waits.is_empty() && self.random.chance(MEETING_CHANCE) {
            let pair = waits[self.random.below(waits.len())];
            return self.at_meeting(pair);
        }
        let seed = self.random.below(self.problem.targets.len());
        let is_handover = self.draft.pads.len() > 1 && self.random.chance(HANDOVER_CHANCE);
        let strings = if is_handover { 1 } else { 1 + self.random.below(MOST_STRINGS) };
        let mut newcomers = Vec::new();
        for &target in &self.neighbours[seed] {
            match self.draft.sortie_of[target].map(|index| index as usize) {
                Some(index)
                    if self.draft.touched.len() < strings
                        && !self.draft.touched.contains(&index) =>
                {
                    self.cut(index, target, LONGEST_STRING);
                }
                None if newcomers.len() < MOST_NEWCOMERS && !self.loose.contains(&target) => {
                    newcomers.push(target);
                }
                _ => {}
            }
        }
        if self.draft.touched.is_empty() && !self.draft.sorties.is_empty() {
            let index = self.random.below(self.draft.sorties.len());
            let targets = &self.draft.sorties[index].targets;
            if let Some(&target) = targets.get(self.random.below(targets.len())) {
                self.cut(index, target, LONGEST_STRING);
            }
        }
        self.loose.append(&mut newcomers);
        let first = self.draft.touched.first().filter(|_| is_handover);
        first.map(|&index| self.draft.sorties[index].aircraft)
    }

    fn cut(&mut self, index: usize, target: usize, longest: usize) {
        let targets = &self.draft.sorties[index].targets;
        let (count, place) =
            (targets.len(), targets.iter().position(|&own| own == target).unwrap_or(0));
        let mut length = 1 + self.random.below(longest.min(count));
        if count <= SHORT_SORTIE && self.random.chance(WHOLE_CHANCE) {
            length = count;
        }
        let first = place.saturating_sub(self.random.below(length)).min(count - length);
        self.draft.take_out(self.problem, index, first..first + length, self.loose);
    }

    /// Takes out those targets of one of the two that are nearest the other's outline.
    fn at_meeting(&mut self, mut pair: [usize; 2]) -> Option<usize> {
        pair.rotate_left(self.random.below(2));
        let [own, other] = pair;
        for _ in 0..=self.random.below(LONGEST_STRING / 2) {
            let (targets, outline) =
                (&self.draft.sorties[own].targets, &self.draft.sorties[other].outline);
            let away_m =
                |place: usize| outline.offset_of(self.problem.targets[targets[place]].at).norm();
            let places = (0..targets.len()).map(|place| (place, away_m(place)));
            let Some((place, _)) = places.min_by(|a, b| a.1.total_cmp(&b.1)) else { break };
            self.draft.take_out(self.problem, own, place..place + 1, self.loose);
        }
        Some(self.draft.sorties[own].aircraft).filter(|_| self.random.chance(0.7))
    }

    /// Gives a sortie another place in its aircraft's day, or in that of an aircraft beside it.
    /// False if it cannot be flown so.
    pub fn move_sortie(&mut self, servers: &[u64]) -> bool {
        let seed = self.random.below(self.problem.targets.len());
        let Some(index) = self.draft.sortie_of[seed].map(|index| index as usize) else {
            return false;
        };
        let (rank, own) = (self.random.unit(), self.draft.sorties[index].aircraft);
        let other = self.draft.foreign_sortie(seed, &self.neighbours[seed]);
        match (self.random.below(4), other) {
            (0, Some(other)) => {
                let (aircraft, other_rank) =
                    (self.draft.sorties[other].aircraft, self.draft.sorties[other].rank);
                let own_rank = self.draft.sorties[index].rank;
                self.hand(index, aircraft, other_rank, servers)
                    && self.hand(other, own, own_rank, servers)
            }
            (1, _) => {
                let aircraft = self.random.below(self.draft.pads.len());
                self.hand(index, aircraft, rank, servers)
            }
            _ => {
                self.draft.change(index).rank = rank;
                true
            }
        }
    }

    fn hand(&mut self, index: usize, aircraft: usize, rank: f64, servers: &[u64]) -> bool {
        let sortie = self.draft.change(index);
        (sortie.aircraft, sortie.rank) = (aircraft, rank);
        self.draft.price(self.problem, index);
        let sortie = &self.draft.sorties[index];
        self.problem.budget.allows(sortie.used)
            && sortie.targets.iter().all(|&target| servers[target] >> aircraft & 1 == 1)
    }
}
