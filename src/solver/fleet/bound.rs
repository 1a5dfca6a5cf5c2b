//! A time before which no roster can finish some targets from some pads.
//!
//! The aircraft together must fit in all stays, legs, take-offs, landings and swaps. The targets beyond
//! a ring round the pads need a certain number of sorties, each of which must get there and back.

use super::packs::Equipment;
use super::problem::{FleetProblem, Pace};
use super::tree::{Graph, Relaxation};
use crate::solver::node::distance;
use crate::solver::usage::Usage;

const RINGS: usize = 24;
/// With more targets, the legs are bounded for a sample of them.
const MOST_IN_GRAPH: usize = 1500;
/// The prices are improved in stages, and the sorties beyond each ring are counted again after each.
const STAGES: usize = 4;
const FEWEST_STEPS: usize = 40;
const MOST_STEPS: usize = 400;
/// The first and the last step of the prices, as shares of the way to the known plan.
const FIRST_STEP: f64 = 0.2;
const LAST_STEP: f64 = 0.01;
/// The first prices of the rings, as a share of the time from one to the next.
const FIRST_RING_SHARE: f64 = 0.3;
/// The prices are sought for a finish of this share of the known one.
const EXPECTED_SHARE: f64 = 0.92;
const BISECTIONS: usize = 30;
/// For the graph's single precision.
const CAUTION: f64 = 1.0 - 1e-6;

/// The least that a target takes, with a camera anywhere within a radius of it.
pub struct LeastStay {
    pub at: [f64; 2],
    pub radius_m: f64,
    pub time_s: f64,
    pub used: Usage,
}

impl LeastStay {
    fn away_m(&self, pads: &[[f64; 2]]) -> f64 {
        let nearest_m =
            pads.iter().map(|&pad| distance(pad, self.at)).fold(f64::INFINITY, f64::min);
        (nearest_m - self.radius_m).max(0.0)
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Bound {
    pub finish_s: f64,
    /// In full packs.
    pub energy: f64,
    /// Of all aircraft together.
    pub flying_s: f64,
}

/// The targets that are at least some way from every pad.
#[derive(Default)]
struct Ring {
    radius_m: f64,
    /// Those in the graph.
    count: usize,
    stays_s: f64,
    stays: Usage,
}

struct Reckoning<'a> {
    problem: &'a FleetProblem,
    rings: Vec<Ring>,
    relaxation: Relaxation,
    /// A sample says nothing of the sorties that film none of it.
    is_sample: bool,
}

impl Reckoning<'_> {
    fn legs_s(&self, ring: usize, beyond: &[usize]) -> f64 {
        CAUTION * self.relaxation.legs_s(ring, beyond).max(0.0)
    }

    /// Of the sorties that go beyond a ring.
    fn energy_m(&self, ring: usize, beyond: &[usize]) -> f64 {
        let FleetProblem { pace, budget, sortie_s, .. } = self.problem;
        let least_m_per_s = pace.speed_mps.min(pace.hover_m_per_s).min(budget.overhead / sortie_s);
        CAUTION * self.rings[ring].stays.cost + least_m_per_s * self.legs_s(ring, beyond)
    }

    /// The fewest sorties that go beyond each ring, if all are down by some time.
    fn beyond(&self, finish_s: f64) -> Vec<usize> {
        let (budget, mut beyond) = (self.problem.budget, vec![1; RINGS]);
        for (index, ring) in self.rings.iter().enumerate().rev().filter(|_| !self.is_sample) {
            beyond[index] = beyond.get(index + 1).copied().unwrap_or(1);
            while beyond[index] < ring.count {
                let count = beyond[index] as f64;
                if self.energy_m(index, &beyond) <= count * budget.cost
                    && CAUTION * ring.stays.load <= count * budget.load
                    && ring.stays_s + self.legs_s(index, &beyond) <= count * finish_s
                {
                    break;
                }
                beyond[index] += 1;
            }
        }
        beyond
    }

    fn could_finish(&self, finish_s: f64) -> bool {
        let (FleetProblem { budget, equipment, .. }, beyond) =
            (self.problem, self.beyond(finish_s));
        let fillings = (self.energy_m(0, &beyond) / budget.cost)
            .max(CAUTION * self.rings[0].stays.load / budget.load);
        let swaps_s = (fillings.ceil() - equipment.aircraft as f64).max(0.0) * equipment.swap_s;
        self.rings[0].stays_s + self.legs_s(0, &beyond) + swaps_s
            <= equipment.aircraft as f64 * finish_s
    }
}

fn graph_of(
    problem: &FleetProblem,
    pace: &Pace,
    sample: &[&LeastStay],
    away_m: &[f64],
    rings: &[Ring],
) -> Graph {
    let mut legs_s = Vec::new();
    for one in sample {
        for other in sample {
            let length_m = distance(one.at, other.at) - one.radius_m - other.radius_m;
            legs_s.push(pace.leg(length_m.max(0.0)).0 as f32);
        }
    }
    Graph {
        legs_s,
        from_pad_s: away_m
            .iter()
            .map(|&own_m| pace.leg(own_m).0 + problem.sortie_s / 2.0)
            .collect(),
        rings_passed: away_m
            .iter()
            .map(|&own_m| rings.partition_point(|ring| ring.radius_m <= own_m))
            .collect(),
    }
}

impl Bound {
    /// The problem's own targets are not used. Some plan finishes in `known_s` with `flying_s` in the air.
    /// `work` is the number of pairs of targets that may be looked at.
    pub fn of(
        problem: &FleetProblem,
        stays: &[LeastStay],
        pads: &[[f64; 2]],
        [known_s, flying_s]: [f64; 2],
        work: f64,
    ) -> Self {
        if stays.is_empty() {
            return Self::default();
        }
        let most = ((work / FEWEST_STEPS as f64).sqrt() as usize).clamp(RINGS, MOST_IN_GRAPH);
        let sample: Vec<&LeastStay> = stays.iter().step_by(stays.len().div_ceil(most)).collect();
        let away_m: Vec<f64> = sample.iter().map(|stay| stay.away_m(pads)).collect();
        let (pace, ring_m) =
            (problem.pace.at_best(), away_m.iter().copied().fold(0.0, f64::max) / RINGS as f64);
        let mut rings = Vec::new();
        for radius_m in (0..RINGS).map(|ring| ring_m * ring as f64) {
            let count = away_m.iter().filter(|&&own_m| own_m >= radius_m).count();
            let mut ring = Ring { radius_m, count, ..Ring::default() };
            for stay in stays.iter().filter(|stay| stay.away_m(pads) >= radius_m) {
                (ring.stays_s, ring.stays) = (ring.stays_s + stay.time_s, ring.stays + stay.used);
            }
            rings.push(ring);
        }
        let graph = graph_of(problem, &pace, &sample, &away_m, &rings);
        let mut prices_s = vec![0.0; sample.len()];
        prices_s.resize(sample.len() + RINGS, FIRST_RING_SHARE * ring_m / pace.speed_mps);
        let (known_legs_s, is_sample) = (flying_s - rings[0].stays_s, sample.len() < stays.len());
        let mut reckoning =
            Reckoning { problem, rings, relaxation: graph.relax(&prices_s), is_sample };
        let steps = ((work / sample.len().pow(2) as f64) as usize).clamp(FEWEST_STEPS, MOST_STEPS);
        for stage in 0..STAGES {
            let share = |done: usize| {
                FIRST_STEP * (LAST_STEP / FIRST_STEP).powf(done as f64 / STAGES as f64)
            };
            let beyond = reckoning.beyond(EXPECTED_SHARE * known_s);
            graph.improve(
                &mut prices_s,
                &beyond,
                known_legs_s,
                steps / STAGES,
                [share(stage), share(stage + 1)],
            );
            reckoning.relaxation = graph.relax(&prices_s);
        }

        let alone_s =
            |stay: &LeastStay| problem.sortie_s + stay.time_s + 2.0 * pace.leg(stay.away_m(pads)).0;
        let (mut too_soon_s, mut possible_s) =
            (stays.iter().map(alone_s).fold(0.0, f64::max), 2.0 * known_s);
        for _ in 0..BISECTIONS {
            let middle_s = too_soon_s.midpoint(possible_s);
            if reckoning.could_finish(middle_s) {
                possible_s = middle_s;
            } else {
                too_soon_s = middle_s;
            }
        }
        let beyond = reckoning.beyond(f64::INFINITY);
        Self {
            finish_s: CAUTION * too_soon_s,
            energy: reckoning.energy_m(0, &beyond) / problem.endurance_m,
            flying_s: reckoning.rings[0].stays_s + reckoning.legs_s(0, &beyond),
        }
    }

    /// What the packs do not hold at first must pass through the chargers, and no pack flies while it charges.
    pub fn charging_s(&self, equipment: &Equipment, reserve: f64) -> f64 {
        let Some(packs) = equipment.packs.filter(|_| equipment.chargers > 0) else { return 0.0 };
        let to_charge = (self.energy - packs as f64 * (1.0 - reserve)).max(0.0);
        let charging_s = to_charge * equipment.charge_s;
        let swaps_s = to_charge / (1.0 - reserve) * equipment.swap_s;
        (charging_s / equipment.chargers as f64)
            .max((self.flying_s + charging_s + swaps_s) / packs as f64)
    }
}
