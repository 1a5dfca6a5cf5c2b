//! Simulated annealing on one patch.

use super::draft::Draft;
use super::patch::Patch;
use super::penalty::Penalty;
use super::pool::Pool;
use super::recreate::Recreate;
use super::ruin::Ruin;
use crate::solver::random::Random;
use crate::solver::schedule::Cooling;
use crate::solver::stint::Stint;
use crate::solver::stop::StopRule;

/// The clock is read, and the temperature set, once in this many iterations.
const ITERATIONS_PER_LOOK: u64 = 32;
/// Routes go to the pool from this far into the cooling.
const POOLING_FROM: f64 = 0.25;

pub struct Annealing<'a> {
    pub patch: &'a Patch<'a>,
    pub cooling: Cooling,
    /// The part of the cooling that this stint runs through.
    pub cooled: [f64; 2],
    pub stint: Stint,
    pub penalty: Penalty,
    pub stop: &'a StopRule,
    pub random: Random,
    pub pool: Option<Pool>,
}

pub struct Annealed {
    pub last: Draft,
    pub best: Draft,
    pub iterations: u64,
    pub pool: Option<Pool>,
}

impl Annealing<'_> {
    pub fn run(mut self, mut kept: Draft) -> Annealed {
        let (patch, began_s) = (self.patch, self.stop.elapsed_s());
        let (mut draft, mut best) = (kept.clone(), kept.clone());
        let mut best_s = kept.cost_s();
        let (mut removed, mut iterations) = (Vec::new(), 0);
        loop {
            let (done, burst) = match self.stint {
                Stint::Iterations(count) => {
                    (iterations as f64 / count as f64, ITERATIONS_PER_LOOK.min(count - iterations))
                }
                Stint::Seconds(time_s) => {
                    ((self.stop.elapsed_s() - began_s) / time_s, ITERATIONS_PER_LOOK)
                }
            };
            if !(0.0..1.0).contains(&done) || self.stop.interrupted().is_some() {
                return Annealed { last: kept, best, iterations, pool: self.pool };
            }
            let cooled = self.cooled[0] + (self.cooled[1] - self.cooled[0]) * done;
            let temperature_s = self.cooling.at(cooled);
            iterations += burst;
            let excess_s = self.penalty.excess_s;
            let value_s = |draft: &Draft| draft.cost_s() + excess_s * draft.excess();
            let (mut kept_s, mut fits, mut fitting) = (value_s(&kept), kept.excess() == 0.0, 0);
            for _ in 0..burst {
                fitting += u32::from(fits);
                let random = &mut self.random;
                Ruin { patch, draft: &mut draft, random, removed: &mut removed }.run(&kept);
                let is_whole =
                    Recreate { patch, draft: &mut draft, random, excess_s }.run(&mut removed);
                draft.close_idle_sites(patch, &kept);
                if !is_whole || value_s(&draft) >= kept_s - temperature_s * random.unit().ln() {
                    draft.undo(&kept);
                    continue;
                }
                if draft.is_drive_touched {
                    draft.change_drive().untangle(patch);
                }
                let draft_s = value_s(&draft);
                if let Some(pool) = &mut self.pool
                    && cooled >= POOLING_FROM
                    && draft_s != kept_s
                {
                    for &index in &draft.touched {
                        pool.offer(patch, &draft.routes[index], draft_s);
                    }
                }
                draft.keep(&mut kept);
                (kept_s, fits) = (draft_s, kept.excess() == 0.0);
                if fits && kept_s < best_s {
                    (best, best_s) = (kept.clone(), kept_s);
                }
            }
            self.penalty.adapt(f64::from(fitting) / burst as f64);
        }
    }
}
