//! Improvements waiting to go out as feedback.

use std::collections::VecDeque;

const MAX_WAITING: usize = 100;

pub struct Backlog<Feedback> {
    waiting: VecDeque<Feedback>,
}

impl<Feedback> Backlog<Feedback> {
    pub fn new() -> Self {
        Self { waiting: VecDeque::new() }
    }

    /// Past the limit every other one is dropped, but never the newest.
    pub fn push(&mut self, feedback: Feedback) {
        if self.waiting.len() >= MAX_WAITING {
            self.waiting = self.waiting.drain(..).step_by(2).collect();
        }
        self.waiting.push_back(feedback);
    }

    pub fn is_empty(&self) -> bool {
        self.waiting.is_empty()
    }

    pub fn take_oldest(&mut self) -> Option<Feedback> {
        self.waiting.pop_front()
    }

    /// Drops the rest.
    pub fn take_newest(&mut self) -> Option<Feedback> {
        self.waiting.drain(..).next_back()
    }
}
