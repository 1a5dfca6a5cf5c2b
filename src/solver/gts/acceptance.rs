//! How much a move may add to the value, and still be accepted.

use crate::solver::random::Random;

/// The least and the greatest threshold, in temperatures.
const THRESHOLDS: [f64; 2] = [0.8, 1.3];

#[derive(Clone, Copy)]
pub enum Acceptance {
    /// Any step uphill has some chance, which makes repeated coolings differ.
    Metropolis,
    /// After Dueck and Scheuer (1990). It takes no large step uphill, which a single cooling has no time to repair.
    Threshold,
}

impl Acceptance {
    #[inline]
    pub fn allowance(self, temperature: f64, random: &mut Random) -> f64 {
        let [least, greatest] = THRESHOLDS;
        match self {
            Self::Metropolis => {
                -temperature * f64::from((1.0 - random.unit() as f32).max(1e-9).ln())
            }
            Self::Threshold => temperature * (least + (greatest - least) * random.unit()),
        }
    }
}
