//! One direction of a radio link, which delays messages and loses some.

use std::collections::VecDeque;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256Plus;

/// Keeps a message that is due at a step from slipping to the next by rounding.
const ROUNDING_S: f64 = 1e-6;

pub struct Link<T> {
    pub delay_s: f64,
    /// The share of messages that never arrive.
    pub loss: f64,
    random: Xoshiro256Plus,
    /// Each with the time at which it is due.
    under_way: VecDeque<(f64, T)>,
}

impl<T> Link<T> {
    /// A perfect link, until its figures are changed.
    pub fn new(seed: u64) -> Self {
        let random = Xoshiro256Plus::seed_from_u64(seed);
        Self { delay_s: 0.0, loss: 0.0, random, under_way: VecDeque::new() }
    }

    pub fn send(&mut self, now_s: f64, message: T) {
        if !self.random.random_bool(self.loss) {
            self.under_way.push_back((now_s + self.delay_s, message));
        }
    }

    /// The newest of the messages that have arrived since the last call.
    pub fn receive(&mut self, now_s: f64) -> Option<T> {
        let mut newest = None;
        while self.under_way.front().is_some_and(|(due_s, _)| *due_s <= now_s + ROUNDING_S) {
            newest = self.under_way.pop_front().map(|(_, message)| message);
        }
        newest
    }
}
