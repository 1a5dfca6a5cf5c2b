//! Which targets of a sortie were filmed, by what the autopilot reports. Indexes leave out a home item.
//!
//! A later index proves nothing by itself: a pilot can skip ahead, and PX4's Return mode jumps to the landing.

use crate::model::mavlink::{Item, command};

/// After a target's hold come the video's stop and the next waypoint.
const AFTER_HOLD: usize = 2;

#[derive(Default)]
pub struct Tally {
    /// Each target's id, the index of its hold, and whether that is over.
    targets: Vec<(String, usize, bool)>,
    current: usize,
}

impl Tally {
    pub fn new(items: &[Item], target_ids: &[String]) -> Self {
        let holds = (1..)
            .zip(items)
            .filter(|(_, item)| item.command == command::VIDEO_START)
            .map(|(next, _)| next);
        Self {
            targets: target_ids
                .iter()
                .zip(holds)
                .map(|(id, hold)| (id.clone(), hold, false))
                .collect(),
            current: 0,
        }
    }

    pub fn with_filmed(mut self, filmed: &[String]) -> Self {
        self.targets.iter_mut().for_each(|(id, _, is_over)| *is_over = filmed.contains(id));
        self
    }

    pub fn reached(&mut self, index: usize) {
        self.targets.iter_mut().for_each(|(_, hold, is_over)| *is_over |= *hold == index);
    }

    /// Stands in for a lost report that a hold was reached.
    pub fn moved_to(&mut self, index: usize) {
        let before = std::mem::replace(&mut self.current, index);
        for (_, hold, is_over) in &mut self.targets {
            *is_over |= before == *hold && (*hold + 1..=*hold + AFTER_HOLD).contains(&index);
        }
    }

    pub fn filmed(&self) -> Vec<String> {
        self.targets.iter().filter(|(.., is_over)| *is_over).map(|(id, ..)| id.clone()).collect()
    }

    pub fn is_whole(&self) -> bool {
        self.targets.iter().all(|(.., is_over)| *is_over)
    }
}
