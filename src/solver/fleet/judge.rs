//! Works out the day that a draft makes.

use super::day::{Day, Flight};
use super::draft::{Draft, Sortie};
use super::outline::Outline;
use super::problem::FleetProblem;

/// Whether two outlines meet is remembered for so many pairs.
const REMEMBERED: usize = 1 << 14;
/// A difference of less than this share is a rounding error.
const ROUNDING: f64 = 1e-9;

#[derive(Clone, Copy, Debug)]
pub struct Score {
    pub worth: f64,
    pub finish_s: f64,
    pub flying_s: f64,
}

impl Score {
    /// By its worth, then by its finish, and then by its flying.
    pub fn beats(self, other: Self) -> bool {
        let differ = |a: f64, b: f64| (a - b).abs() > ROUNDING * a.abs().min(b.abs());
        if differ(self.worth, other.worth) {
            self.worth > other.worth
        } else if differ(self.finish_s, other.finish_s) {
            self.finish_s < other.finish_s
        } else {
            differ(self.flying_s, other.flying_s) && self.flying_s < other.flying_s
        }
    }
}

pub struct Judge<'a> {
    problem: &'a FleetProblem,
    /// As of the last draft that was judged.
    pub day: Day,
    /// The sortie of each of the day's flights.
    pub order: Vec<usize>,
    flights: Vec<Flight>,
    meetings: Vec<([u64; 2], bool)>,
    stamps: u64,
}

impl<'a> Judge<'a> {
    pub fn new(problem: &'a FleetProblem) -> Self {
        Self {
            problem,
            day: Day::new(problem.equipment),
            order: Vec::new(),
            flights: Vec::new(),
            meetings: vec![([0; 2], false); REMEMBERED.min(4 * problem.targets.len().pow(2) + 1)],
            stamps: 0,
        }
    }

    /// As if no sortie had to wait for another, which is quick. `None` if the packs run out.
    pub fn hopefully(&mut self, draft: &Draft) -> Option<Score> {
        draft.list_in_order(&mut self.order);
        self.flights.clear();
        for sortie in self.order.iter().map(|&index| &draft.sorties[index]) {
            self.flights.push(self.problem.flight(sortie.aircraft, sortie.time_s, sortie.used));
        }
        self.day.begin(&self.flights);
        let finish_s = self.day.fly(&self.flights, 0..self.flights.len(), 0.0, |_, _| false)?;
        let flying_s = self.flights.iter().map(|flight| flight.duration_s).sum();
        Some(Score { worth: draft.worth, finish_s, flying_s })
    }

    /// With the waits, for the draft that gave this hopeful score. Its stamps must be this judge's, or 0.
    pub fn truly(&mut self, draft: &mut Draft, hopeful: Score) -> Option<Score> {
        if draft.pads.len() == 1 {
            return Some(hopeful);
        }
        for &index in &self.order {
            let sortie = &mut draft.sorties[index];
            if sortie.stamp == 0 {
                self.stamps += 1;
                sortie.outline = outline(self.problem, draft.pads[sortie.aircraft], sortie);
                sortie.stamp = self.stamps;
            }
        }
        let (order, meetings, separation_m) =
            (&self.order, &mut self.meetings, self.problem.separation_m);
        let meet = |one: usize, other: usize| {
            let (one, other) = (&draft.sorties[order[one]], &draft.sorties[order[other]]);
            let stamps = [one.stamp.min(other.stamp), one.stamp.max(other.stamp)];
            let hash = (stamps[0] << 32 ^ stamps[1]).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32;
            let slot = hash as usize % meetings.len();
            if meetings[slot].0 != stamps {
                meetings[slot] = (stamps, one.outline.is_within(separation_m, &other.outline));
            }
            meetings[slot].1
        };
        self.day.begin(&self.flights);
        let finish_s = self.day.fly(&self.flights, 0..self.flights.len(), 0.0, meet)?;
        Some(Score { finish_s, ..hopeful })
    }

    pub fn score(&mut self, draft: &mut Draft) -> Option<Score> {
        let hopeful = self.hopefully(draft)?;
        self.truly(draft, hopeful)
    }

    /// Whether the last draft that was judged, with this score, keeps the limits.
    pub fn allows(&self, score: Score) -> bool {
        let limits = self.problem.limits;
        self.order.len() <= limits.sorties && score.finish_s <= limits.time_s
    }
}

fn outline(problem: &FleetProblem, pad: [f64; 2], sortie: &Sortie) -> Outline {
    let corners = sortie.targets.iter().flat_map(|&target| &problem.targets[target].corners);
    Outline::around(corners.copied().chain([pad]))
}
