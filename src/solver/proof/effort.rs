//! The work that a proof may take. It is counted in steps, so that a run repeats exactly.

use crate::solver::StopRule;

/// Somewhat under a second's work for one core.
pub const STEPS_PER_S: f64 = 1.4e9;
/// The clock and the cancel flag are read after this many steps.
const STEPS_PER_LOOK: i64 = 200_000;

/// The steps or the time have run out.
#[derive(Debug)]
pub struct Spent;

pub struct Effort<'a> {
    stop: &'a StopRule,
    left: i64,
    next_look: i64,
}

impl<'a> Effort<'a> {
    /// `stop` may end it sooner.
    pub fn new(effort_s: f64, stop: &'a StopRule) -> Self {
        let left = (effort_s * STEPS_PER_S) as i64;
        Self { stop, left, next_look: left }
    }

    pub fn left(&self) -> f64 {
        self.left as f64
    }

    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<(), Spent> {
        self.left -= steps as i64;
        if self.left < self.next_look {
            if self.left < 0 || self.stop.interrupted().is_some() {
                return Err(Spent);
            }
            self.next_look = (self.left - STEPS_PER_LOOK).max(0);
        }
        Ok(())
    }
}
