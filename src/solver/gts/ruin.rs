//! Removes strings of targets around a seed target, and may rejoin the routes differently.
//!
//! The strings follow Christiaens and Vanden Berghe, "Slack induction by string removals for
//! vehicle routing problems", 2020. The rejoining is the tail swap of Gradual Tabu Search.

use super::draft::Draft;
use super::metric::Metric;
use super::neighbours::Neighbours;
use super::state::{ELSEWHERE, State};
use crate::solver::random::Random;
use crate::solver::{DEPOT, Node};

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
const REJOIN_CHANCE: f64 = 0.08;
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
    rejoins: bool,
    /// Buffers for the two routes of a rejoin.
    orders: [Vec<Node>; 2],
}

impl<'a> Ruin<'a> {
    pub fn new(metric: &'a Metric<'a>, neighbours: &'a Neighbours, rejoins: bool) -> Self {
        Self { metric, neighbours, rejoins, orders: Default::default() }
    }

    /// Begins a new move, with the targets around `seed` removed.
    pub fn start_draft(
        &mut self,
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

        // Each cut is a draft route, and the position at which a string was taken from it.
        let mut cuts = [(0, 0); 2];
        let mut taken = 0;
        let neighbours = self.neighbours;
        for &node in [seed].iter().chain(neighbours.of(seed)) {
            let slot = state.slot_of[node as usize];
            if slot == ELSEWHERE
                || (extent.skip_chance > 0.0 && taken > 0 && random.chance(extent.skip_chance))
            {
                continue;
            }
            let (index, position) = match draft.index_of(slot) {
                None => {
                    let index = draft.open(state, slot);
                    let Some(position) = draft.routes()[index].position_of(node) else {
                        continue;
                    };
                    (index, position)
                }
                // A long route may pass the seed twice, and then gives a string each time.
                Some(index) if taken == 1 && draft.routes()[index].len() > LONG_ROUTE => {
                    match draft.routes()[index].position_of(node) {
                        Some(position) if position.abs_diff(cuts[0].1) > MIN_POSITIONS_APART => {
                            (index, position)
                        }
                        _ => continue,
                    }
                }
                Some(_) => continue,
            };
            let before = draft.removed.len();
            let gap = self.remove_string(draft, random, index, position, longest);
            if taken == 1 && index == cuts[0].0 && gap < cuts[0].1 {
                cuts[0].1 = cuts[0].1.saturating_sub(draft.removed.len() - before).max(gap);
            }
            if let Some(cut) = cuts.get_mut(taken) {
                *cut = (index, gap);
            }
            taken += 1;
            if taken == strings {
                break;
            }
        }
        if taken > 1 && self.rejoins && random.chance(REJOIN_CHANCE) {
            self.rejoin(draft, cuts);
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

    /// Reverses the stretch between two cuts of one route (2-opt), or joins each route's head to
    /// the other's tail or reversed head (2-opt*).
    fn rejoin(&mut self, draft: &mut Draft, [(a, i), (b, j)]: [(usize, usize); 2]) {
        let [first, second] = &mut self.orders;
        let routes = draft.routes();
        let (route_a, route_b) = (&routes[a], &routes[b]);
        let origins = [route_a.origin(), route_b.origin()];
        first.clear();
        second.clear();
        if a == b {
            first.extend(route_a.targets());
            let end = (i.max(j) - 1).min(first.len());
            first[i.min(j) - 1..end].reverse();
        } else {
            let link = |from: usize, to: usize| {
                self.metric.least_leg(&route_a.stops[from], &route_b.stops[to])
            };
            let crossed = link(i - 1, j) + link(i, j - 1);
            let head_to_head = link(i - 1, j - 1) + link(i, j) < crossed && origins == [DEPOT; 2];
            first.extend(route_a.targets().take(i - 1));
            if head_to_head {
                first.extend(route_b.targets().rev().skip(route_b.len() + 1 - j));
                second.extend(route_a.targets().rev().take(route_a.len() + 1 - i));
                second.extend(route_b.targets().skip(j - 1));
            } else {
                first.extend(route_b.targets().skip(j - 1));
                second.extend(route_b.targets().take(j - 1));
                second.extend(route_a.targets().skip(i - 1));
            }
            draft.route_mut(b).rebuild(self.metric, origins[1], second);
        }
        draft.route_mut(a).rebuild(self.metric, origins[0], first);
    }
}
