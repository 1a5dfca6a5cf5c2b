//! The points of a leg that the checker looks at, on each track that the aircraft may fly.

use std::collections::BTreeMap;

use super::parted;
use crate::model::Scenario;
use crate::world::Rates;

pub const TOLERANCE_M: f64 = 0.01;
/// Terrain is looked at this many times in each of its cells, within these steps.
const LOOKS_PER_CELL: f64 = 3.0;
const STEP_M: [f64; 2] = [0.5, 8.0];
/// These bound the work that a made-up plan can cause.
const MOST_STEPS: f64 = 1e5;
const MOST_BEARINGS: f64 = 2000.0;
/// Straight Returns are tried from points this far apart.
const RETURN_STEP_M: f64 = 10.0;

pub type Xyz = [f64; 3];

pub fn between(from: Xyz, to: Xyz, share: f64) -> Xyz {
    [0, 1, 2].map(|axis| from[axis] + (to[axis] - from[axis]) * share)
}

pub fn flat([x, y, _]: Xyz) -> [f64; 2] {
    [x, y]
}

pub fn level_m(from: Xyz, to: Xyz) -> f64 {
    (to[0] - from[0]).hypot(to[1] - from[1])
}

/// Both ends included.
pub fn points_every(step_m: f64, from: Xyz, to: Xyz) -> impl Iterator<Item = Xyz> {
    let steps = (level_m(from, to) / step_m).ceil().clamp(1.0, MOST_STEPS);
    (0..=steps as usize).map(move |step| between(from, to, step as f64 / steps))
}

/// The straight ways to `home` from all along a track, at its height. Of those on one bearing, the
/// longest holds the others.
pub fn straight_returns(track: &[Xyz], home: Xyz) -> Vec<[Xyz; 2]> {
    let farthest_m = track.iter().map(|&at| level_m(at, home)).fold(RETURN_STEP_M, f64::max);
    let per_radian = (farthest_m / RETURN_STEP_M).min(MOST_BEARINGS / std::f64::consts::TAU);
    let mut by_bearing: BTreeMap<i64, Xyz> = BTreeMap::new();
    for leg in track.windows(2) {
        for [x, y, _] in points_every(RETURN_STEP_M, leg[0], leg[1]) {
            let (at, bearing) = ([x, y, home[2]], (x - home[0]).atan2(y - home[1]));
            let longest = by_bearing.entry((bearing * per_radian).floor() as i64).or_insert(at);
            if level_m(at, home) > level_m(*longest, home) {
                *longest = at;
            }
        }
    }
    by_bearing.into_values().map(|at| [at, home]).collect()
}

#[derive(Clone, Copy)]
pub struct Legs {
    pub step_m: f64,
    parted_rates: Option<Rates>,
}

impl Legs {
    pub fn new(scenario: &Scenario) -> Self {
        let surface = scenario.landscape.ground.surface.as_ref();
        let step_m = surface.map_or(STEP_M[0], |surface| surface.cell_m() / LOOKS_PER_CELL);
        Self {
            step_m: step_m.clamp(STEP_M[0], STEP_M[1]),
            parted_rates: scenario.aircraft.parted_rates(),
        }
    }

    /// A climb on the spot is looked at all the way up, since a zone may lie between its ends.
    pub fn points(&self, from: Xyz, to: Xyz) -> impl Iterator<Item = Xyz> + use<> {
        let length_m = level_m(from, to).max((to[2] - from[2]).abs());
        let steps = (length_m / self.step_m).ceil().clamp(1.0, MOST_STEPS);
        (0..=steps as usize).map(move |step| between(from, to, step as f64 / steps))
    }

    /// The first fault of the line, or of a track with the leg's level and vertical parts apart.
    /// Those are flown both ways, since an autopilot may come home back along its mission.
    pub fn first_fault(
        &self,
        from: Xyz,
        to: Xyz,
        fault_of: impl Fn(Xyz, Xyz) -> Option<String>,
    ) -> Option<String> {
        if let Some(fault) = fault_of(from, to) {
            return Some(fault);
        }
        for (track, how) in self.parted_tracks(from, to) {
            if let Some(fault) = track.windows(2).find_map(|piece| fault_of(piece[0], piece[1])) {
                return Some(fault + how);
            }
        }
        None
    }

    /// Each with the words that end a sentence about it.
    pub fn parted_tracks(&self, from: Xyz, to: Xyz) -> Vec<(Vec<Xyz>, &'static str)> {
        let slopes = from[2] != to[2] && level_m(from, to) > TOLERANCE_M;
        let Some(rates) = self.parted_rates.as_ref().filter(|_| slopes) else { return Vec::new() };
        let there = parted::tracks(rates, from, to)
            .map(|track| (track, ", if it is flown with its level and vertical parts apart"));
        let back = parted::tracks(rates, to, from)
            .map(|track| (track, ", if it is flown back with its level and vertical parts apart"));
        there.into_iter().chain(back).collect()
    }
}
