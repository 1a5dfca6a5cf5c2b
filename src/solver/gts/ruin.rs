//! Removes strings of targets around a seed target.
//!
//! The strings follow Christiaens and Vanden Berghe, "Slack induction by string removals for
//! vehicle routing problems", 2020.

use super::draft::Draft;
use super::metric::Metric;
use super::neighbours::Neighbours;
use super::state::{ELSEWHERE, State};
use crate::solver::Node;
use crate::solver::random::Random;

/// How much a ruin removes.
#[derive(Clone, Copy)]
pub struct Extent {
    mean_removed: f64,
    longest_string: f64,
    /// Passing over near targets reaches routes that lie farther off.
    skip_chance: f64,
}

impl Extent {
    /// Reshapes routes.
    pub const STRINGS: Self = Self { mean_removed: 7.5, longest_string: 9.0, skip_chance: 0.5 };
    /// Repacks full routes, which a large ruin seldom leaves feasible.
    pub const SHORT: Self = Self { mean_removed: 5.0, longest_string: 3.0, skip_chance: 0.5 };
    /// Lets single targets move on along a chain of routes.
    pub const SINGLES: Self = Self { mean_removed: 6.0, longest_string: 1.0, skip_chance: 0.5 };
}

const SPARE_MIDDLE_CHANCE: f64 = 0.5;
/// For each further target spared.
const END_SPARING_CHANCE: f64 = 0.1;
/// One string alone mostly goes back where it was.
const FEWEST_STRINGS: usize = 2;
/// A route longer than this may give two strings, if they are this far apart in it.
const LONG_ROUTE: usize = 30;
const MIN_POSITIONS_APART: usize = 8;
/// Strings may be this long even where routes are shorter on average.
const SHORTEST_STRING_LIMIT: f64 = 3.0;

pub struct Ruin<'a> {
    metric: &'a Metric<'a>,
    neighbours: &'a Neighbours,
}

impl<'a> Ruin<'a> {
    pub fn new(metric: &'a Metric<'a>, neighbours: &'a Neighbours) -> Self {
        Self { metric, neighbours }
    }

    /// Begins a new move, with the targets around `seed` removed.
    pub fn start_draft(
        &self,
        state: &State,
        draft: &mut Draft,
        random: &mut Random,
        seed: Node,
        extent: Extent,
    ) {
        draft.clear();
        let mean_length = state.targets.len() as f64 / state.score.sorties as f64;
        let longest = mean_length.max(SHORTEST_STRING_LIMIT).min(extent.longest_string);
        let most_strings = 4.0 * extent.mean_removed / (1.0 + longest) - 1.0;
        let strings = (1 + (random.unit() * most_strings) as usize).max(FEWEST_STRINGS);

        let (mut taken, mut first_gap) = (0, 0);
        let neighbours = self.neighbours;
        for &node in [seed].iter().chain(neighbours.of(seed)) {
            let slot = state.slot_of[node as usize];
            if slot == ELSEWHERE
                || (extent.skip_chance > 0.0 && taken > 0 && random.chance(extent.skip_chance))
            {
                continue;
            }
            let (index, position) = match draft.index_of(slot) {
                None => (draft.open(state, slot), state.position_of[node as usize] as usize),
                // A long route may pass the seed twice, and then gives a string each time.
                Some(index) if taken == 1 && draft.routes()[index].len() > LONG_ROUTE => {
                    match draft.routes()[index].position_of(node) {
                        Some(position) if position.abs_diff(first_gap) > MIN_POSITIONS_APART => {
                            (index, position)
                        }
                        _ => continue,
                    }
                }
                Some(_) => continue,
            };
            let gap = self.remove_string(draft, random, index, position, longest);
            if taken == 0 {
                first_gap = gap;
            }
            taken += 1;
            if taken == strings {
                break;
            }
        }
    }

    /// Removes a string that covers `position`, sometimes sparing its middle. Returns where it began.
    fn remove_string(
        &self,
        draft: &mut Draft,
        random: &mut Random,
        index: usize,
        position: usize,
        longest: f64,
    ) -> usize {
        let len = draft.routes()[index].len();
        let count = 1 + (random.unit() * longest.min(len as f64)) as usize;
        let mut spared = 0;
        if count > 1 && count < len && random.chance(SPARE_MIDDLE_CHANCE) {
            spared = 1;
            while count + spared < len && !random.chance(END_SPARING_CHANCE) {
                spared += 1;
            }
        }
        let span = count + spared;
        let earliest = (position + 1).saturating_sub(span).max(1);
        let start = earliest + random.below(position.min(len + 1 - span) + 1 - earliest);
        let front = if spared == 0 { count } else { 1 + random.below(count - 1) };
        if spared > 0 {
            draft.remove(self.metric, index, start + front + spared..start + span);
        }
        draft.remove(self.metric, index, start..start + front);
        start
    }
}
