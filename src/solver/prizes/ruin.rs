//! Takes strings of targets out of a draft, and names the targets that might take their place.

use super::draft::Draft;
use super::problem::Prizes;
use crate::solver::node::Node;
use crate::solver::random::Random;
use crate::solver::sites::PlaceIndex;

/// So many targets round a ruin's seed are candidates, and so many from anywhere.
const NEIGHBOURS: usize = 100;
const STRANGERS: usize = 4;
const LONGEST_STRING: usize = 12;
const MOST_STRINGS: usize = 3;
/// The chance that a string may be a whole sortie, which lets it move to other ground.
const WHOLE_CHANCE: f64 = 0.03;
/// The chance that two of the ruined sorties exchange their ends.
const EXCHANGE_CHANCE: f64 = 0.1;
/// The chance that a part of a ruined sortie is turned round.
const REVERSAL_CHANCE: f64 = 0.1;

pub struct Ruin<'a> {
    prizes: Prizes<'a>,
    index: &'a PlaceIndex,
    /// By node, the nearest first. Empty until it has been a seed.
    neighbours: Vec<Vec<Node>>,
    /// Each ruined tour, and the stop before its gap.
    gaps: Vec<(usize, usize)>,
}

impl<'a> Ruin<'a> {
    pub fn new(prizes: Prizes<'a>, index: &'a PlaceIndex) -> Self {
        let neighbours = vec![Vec::new(); prizes.problem.points.len()];
        Self { prizes, index, neighbours, gaps: Vec::new() }
    }

    /// The first of the `candidates` is the seed, if that is left out.
    pub fn run(&mut self, draft: &mut Draft, random: &mut Random, candidates: &mut Vec<Node>) {
        let problem = self.prizes.problem;
        let seed = self.seed(draft, random) as usize;
        if self.neighbours[seed].is_empty() {
            let nearest = self.index.within(problem.points[seed], f64::INFINITY).take(NEIGHBOURS);
            self.neighbours[seed] = nearest.map(|node| node as Node).collect();
        }
        candidates.clear();
        self.gaps.clear();
        let strings = 1 + random.below(MOST_STRINGS);
        for rank in 0..self.neighbours[seed].len() {
            let node = self.neighbours[seed][rank];
            if !draft.is_taken[node as usize] {
                candidates.push(node);
            } else if self.gaps.len() < strings {
                self.cut_at(node, draft, random, candidates);
            }
        }
        if self.gaps.is_empty()
            && let Some(node) = any_taken(draft, random)
        {
            self.cut_at(node, draft, random, candidates);
        }
        self.rejoin(draft, random);
        for &(index, _) in &self.gaps {
            draft.tours[index].price(problem);
        }
        for _ in 0..STRANGERS {
            let node = 1 + random.below(problem.target_count()) as Node;
            if !draft.is_taken[node as usize] && !candidates.contains(&node) {
                candidates.push(node);
            }
        }
        for &node in candidates.iter() {
            draft.is_taken[node as usize] = false;
        }
    }

    fn seed(&self, draft: &Draft, random: &mut Random) -> Node {
        let anywhere = 1 + random.below(self.prizes.problem.target_count()) as Node;
        if random.chance(0.5) { any_taken(draft, random).unwrap_or(anywhere) } else { anywhere }
    }

    /// Unless its tour is ruined already. The targets stay marked as taken, so that they are listed once.
    fn cut_at(&mut self, node: Node, draft: &mut Draft, random: &mut Random, cut: &mut Vec<Node>) {
        for (index, tour) in draft.tours.iter_mut().enumerate() {
            let Some(place) = tour.targets().iter().position(|&other| other == node) else {
                continue;
            };
            if self.gaps.iter().any(|gap| gap.0 == index) {
                return;
            }
            let count = tour.targets().len();
            let longest = if random.chance(WHOLE_CHANCE) { count } else { LONGEST_STRING };
            let length = 1 + random.below(longest.min(count));
            let first = place.saturating_sub(random.below(length)).min(count - length);
            cut.extend(tour.stops.drain(1 + first..1 + first + length));
            self.gaps.push((index, first));
            return;
        }
    }

    /// Changes that insertions alone would hardly find.
    fn rejoin(&self, draft: &mut Draft, random: &mut Random) {
        if let [(one, one_gap), (other, other_gap), ..] = self.gaps[..]
            && random.chance(EXCHANGE_CHANCE)
        {
            let end = draft.tours[one].stops.split_off(one_gap + 1);
            let other_end = draft.tours[other].stops.split_off(other_gap + 1);
            draft.tours[one].stops.extend(other_end);
            draft.tours[other].stops.extend(end);
        } else if let Some(&(index, gap)) = self.gaps.first()
            && random.chance(REVERSAL_CHANCE)
        {
            let stops = &mut draft.tours[index].stops;
            let end = random.below(stops.len() - 1);
            stops[gap.min(end) + 1..gap.max(end) + 1].reverse();
        }
    }
}

fn any_taken(draft: &Draft, random: &mut Random) -> Option<Node> {
    let targets = draft.tours.get(random.below(draft.tours.len()))?.targets();
    targets.get(random.below(targets.len())).copied()
}
