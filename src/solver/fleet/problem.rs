//! The work at one place as bare numbers. Its prices are rough, and exact plans correct them.

use super::day::Flight;
use super::packs::Equipment;
use crate::solver::node::distance;
use crate::solver::usage::{Budget, Usage};

const RAMP_STEPS: usize = 128;

/// What a level leg takes, from rest to rest.
#[derive(Clone)]
pub struct Pace {
    pub speed_mps: f64,
    /// The battery that a metre takes, and a second of hovering.
    pub energy_per_m: f64,
    pub hover_m_per_s: f64,
    /// The time that speeding up and braking add, for legs of evenly spaced lengths.
    ramps_s: Vec<f64>,
    steps_per_m: f64,
}

impl Pace {
    /// `ramp_s` gives the time that a leg of some length takes beyond cruising it.
    pub fn new(
        speed_mps: f64,
        energy_per_m: f64,
        hover_m_per_s: f64,
        ramp_s: impl Fn(f64) -> f64,
    ) -> Self {
        /// Far enough for any aircraft to reach its cruise speed.
        const LONG_LEG_M: f64 = 1e7;
        let steps_per_m = RAMP_STEPS as f64 / (speed_mps * ramp_s(LONG_LEG_M)).max(1.0);
        let ramps_s = (0..RAMP_STEPS + 2).map(|step| ramp_s(step as f64 / steps_per_m)).collect();
        Self { speed_mps, energy_per_m, hover_m_per_s, ramps_s, steps_per_m }
    }

    /// The same in still air, and no slower than any longer way.
    pub fn at_best(&self) -> Self {
        let long_s = self.ramps_s[RAMP_STEPS];
        let ramps_s = self.ramps_s.iter().map(|ramp_s| ramp_s.min(long_s)).collect();
        Self { energy_per_m: 1.0, ramps_s, ..*self }
    }

    /// Its time, and its battery.
    #[inline]
    pub fn leg(&self, length_m: f64) -> (f64, f64) {
        let steps = (length_m * self.steps_per_m).min(RAMP_STEPS as f64);
        let below = steps as usize;
        let rise_s = self.ramps_s[below + 1] - self.ramps_s[below];
        let ramp_s = self.ramps_s[below] + rise_s * (steps - below as f64);
        (
            length_m / self.speed_mps + ramp_s,
            self.energy_per_m * length_m + self.hover_m_per_s * ramp_s,
        )
    }
}

#[derive(Clone, Debug, Default)]
pub struct FleetTarget {
    pub at: [f64; 2],
    pub stay: Usage,
    pub stay_s: f64,
    /// Positive.
    pub worth: f64,
    /// No pad that is farther than this is tried, if a nearer one is.
    pub reach_m: f64,
    /// A sortie that films it passes over these.
    pub corners: Vec<[f64; 2]>,
    /// A bit for each aircraft whose pad cannot serve it.
    pub barred: u64,
}

/// What the whole day may take.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub sorties: usize,
    pub time_s: f64,
}

impl Limits {
    pub const NONE: Self = Self { sorties: usize::MAX, time_s: f64::INFINITY };
}

#[derive(Clone)]
pub struct FleetProblem {
    pub targets: Vec<FleetTarget>,
    pub pace: Pace,
    pub budget: Budget,
    /// The take-off and the landing.
    pub sortie_s: f64,
    pub endurance_m: f64,
    pub reserve: f64,
    pub equipment: Equipment,
    pub separation_m: f64,
    pub limits: Limits,
}

/// Where each aircraft stands, and what it flies.
#[derive(Clone, Debug, Default)]
pub struct Roster {
    pub pads: Vec<[f64; 2]>,
    /// By aircraft: the targets of each of its sorties, in flying order.
    pub routes: Vec<Vec<Vec<usize>>>,
}

impl FleetProblem {
    /// Whether targets may have to be left out.
    pub fn is_limited(&self) -> bool {
        self.limits.sorties < usize::MAX
            || self.limits.time_s.is_finite()
            || self.equipment.is_a_budget()
    }

    /// A sortie's duration, and what it uses.
    pub fn price(&self, pad: [f64; 2], route: &[usize]) -> (f64, Usage) {
        let (mut time_s, mut used, mut at) = (self.sortie_s, self.budget.at_start(), pad);
        for target in route.iter().map(|&target| &self.targets[target]) {
            let (leg_s, leg_m) = self.pace.leg(distance(at, target.at));
            time_s += leg_s + target.stay_s;
            used = used + target.stay;
            used.cost += leg_m;
            at = target.at;
        }
        let (leg_s, leg_m) = self.pace.leg(distance(at, pad));
        used.cost += leg_m;
        (time_s + leg_s, used)
    }

    pub fn flight(&self, aircraft: usize, duration_s: f64, usage: Usage) -> Flight {
        let used = (usage.cost / self.endurance_m).min(1.0 - self.reserve);
        let card = usage.load / self.budget.load;
        Flight { aircraft, duration_s, used, needed: (used + self.reserve).min(1.0), card }
    }

    /// By target, a bit for each aircraft that may film it. Only an exact plan may give a target up, so
    /// where the rough prices rule out every pad, the nearest that has not refused it is let in.
    pub fn servers(&self, pads: &[[f64; 2]]) -> Vec<u64> {
        let mut servers = Vec::new();
        for (index, target) in self.targets.iter().enumerate() {
            let open = || (0..pads.len()).filter(|aircraft| target.barred >> aircraft & 1 == 0);
            let away_m = |aircraft: usize| distance(pads[aircraft], target.at);
            let nearest = open().min_by(|&a, &b| away_m(a).total_cmp(&away_m(b)));
            let mut bits = nearest.map_or(0, |aircraft| 1 << aircraft);
            for aircraft in open().filter(|&aircraft| away_m(aircraft) <= target.reach_m) {
                if self.budget.allows(self.price(pads[aircraft], &[index]).1) {
                    bits |= 1 << aircraft;
                }
            }
            servers.push(bits);
        }
        servers
    }
}
