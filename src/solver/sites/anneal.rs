//! Simulated annealing on one patch.

use super::draft::Draft;
use super::patch::Patch;
use super::pool::Pool;
use super::recreate::Recreate;
use super::ruin::Ruin;
use crate::solver::random::Random;
use crate::solver::schedule::Cooling;
use crate::solver::stop::StopRule;

/// The clock is read, and the temperature set, once in this many iterations.
const ITERATIONS_PER_LOOK: u64 = 32;
/// Routes go to the pool from this far into the cooling.
const POOLING_FROM: f64 = 0.5;

/// How long a patch is annealed.
#[derive(Clone, Copy)]
pub enum Stint {
    Iterations(u64),
    Seconds(f64),
}

pub struct Annealing<'a> {
    pub patch: &'a Patch<'a>,
    pub cooling: Cooling,
    /// The part of the cooling that this stint runs through.
    pub cooled: [f64; 2],
    pub stint: Stint,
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
        let (mut kept_s, mut best_s) = (kept.cost_s(), kept.cost_s());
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
            for _ in 0..burst {
                let random = &mut self.random;
                Ruin { patch, draft: &mut draft, random, removed: &mut removed }.run(&kept);
                let is_whole = Recreate { patch, draft: &mut draft, random }.run(&mut removed);
                draft.close_idle_sites(patch, &kept);
                if !is_whole || draft.cost_s() >= kept_s - temperature_s * random.unit().ln() {
                    draft.undo(&kept);
                    continue;
                }
                if draft.is_drive_touched {
                    draft.change_drive().untangle(patch);
                }
                let cost_s = draft.cost_s();
                if let Some(pool) =
                    self.pool.as_mut().filter(|_| cooled >= POOLING_FROM && cost_s != kept_s)
                {
                    for &index in &draft.touched {
                        pool.offer(patch, &draft.routes[index], cost_s);
                    }
                }
                draft.keep(&mut kept);
                kept_s = cost_s;
                if kept_s < best_s {
                    (best, best_s) = (kept.clone(), kept_s);
                }
            }
        }
    }
}
