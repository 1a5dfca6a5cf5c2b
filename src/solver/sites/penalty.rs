//! The price of overfull routes, through which the search crosses from one tight packing to another.

/// The share of iterations that should end with no route overfull.
const FITTING_SHARE: f64 = 0.5;
/// How fast the price follows a miss of that share.
const ADAPTATION_RATE: f64 = 0.1;
/// At first, a whole sortie too much costs this many typical legs.
const FIRST_PRICE: f64 = 50.0;
/// As multiples of the first price.
const PRICE_RANGE: [f64; 2] = [1e-2, 1e4];
/// No move pays this.
const PROHIBITIVE_S: f64 = 1e15;

#[derive(Clone, Copy)]
pub struct Penalty {
    pub excess_s: f64,
    range_s: [f64; 2],
}

impl Penalty {
    pub fn adaptive(leg_scale_s: f64) -> Self {
        let excess_s = FIRST_PRICE * leg_scale_s;
        Self { excess_s, range_s: PRICE_RANGE.map(|factor| factor * excess_s) }
    }

    pub fn prohibitive() -> Self {
        Self { excess_s: PROHIBITIVE_S, range_s: [PROHIBITIVE_S; 2] }
    }

    /// Takes the share of the last iterations that ended with no route overfull.
    pub fn adapt(&mut self, fitting_share: f64) {
        let factor = 1.0 + ADAPTATION_RATE * (FITTING_SHARE - fitting_share);
        self.excess_s = (self.excess_s * factor).clamp(self.range_s[0], self.range_s[1]);
    }
}
