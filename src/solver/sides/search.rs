//! Anneals a plan by removing strings of targets, and putting each back at its best place and side.

use super::chooser::Chooser;
use crate::solver::graph::Graph;
use crate::solver::incumbent::Score;
use crate::solver::random::Random;
use crate::solver::stint::Stint;
use crate::solver::stop::ITERATIONS_PER_S;
use crate::solver::{Budget, Node, Objective, Routes, Settings, StopRule, Usage};

const NEIGHBOURS: usize = 12;
const MOST_STRINGS: usize = 3;
const LONGEST_STRING: usize = 4;
/// The chance that a move takes the whole of the seed's sortie, if it has no more targets than this.
const WHOLE_SORTIE_CHANCE: f64 = 0.1;
const LONGEST_WHOLE_SORTIE: usize = 10;
/// How often a move may overfill a battery by up to this share, which its neighbours' sides may then win back.
const OVERFILL_CHANCE: f64 = 0.5;
const OVERFILL_SHARE: f64 = 0.05;
/// How often a place is overlooked, for variety.
const BLINK_CHANCE: f64 = 0.02;
/// The first and the last temperature, in typical legs.
const TEMPERATURES: [f64; 2] = [0.3, 0.005];
const STEPS_PER_MOVE: usize = 2000;

/// The vertices of each sortie, without its ends.
#[derive(Clone)]
pub struct SidedPlan {
    pub routes: Vec<Vec<usize>>,
    pub cost: f64,
}

#[derive(Clone)]
struct Sortie {
    /// From its start to the depot.
    stops: Vec<usize>,
    usage: Usage,
    budget: Budget,
}

impl Sortie {
    fn is_flown(&self) -> bool {
        self.stops.len() > 2 || self.stops[0] != 0
    }
}

struct Place {
    added: f64,
    sortie: usize,
    position: usize,
    vertex: usize,
}

pub struct SideSearch<'a> {
    chooser: Chooser<'a>,
    settings: &'a Settings,
    /// What a sortie counts as beyond its cost.
    swap_cost: f64,
    random: Random,
    /// By node, the nearest first. A target is its own first neighbour.
    neighbours: Vec<Vec<usize>>,
    /// Those that are not flown are kept for their slots.
    sorties: Vec<Sortie>,
    /// By node. `None` while it is removed.
    sortie_of: Vec<Option<usize>>,
    /// By node: whether this move may change its side.
    is_free: Vec<bool>,
    /// The sorties that this move has touched, as they were.
    undo: Vec<(usize, Sortie)>,
}

impl<'a> SideSearch<'a> {
    pub fn new(
        graph: &'a dyn Graph,
        target_count: usize,
        settings: &'a Settings,
        swap_cost: f64,
    ) -> Self {
        let vertex = |node: usize| graph.sides_of(node as Node).start;
        let mut neighbours = vec![Vec::new()];
        for node in 1..=target_count {
            let apart = |other: usize| {
                if other == node { -1.0 } else { graph.least_between(vertex(node), vertex(other)) }
            };
            let mut others: Vec<(f64, usize)> =
                (1..=target_count).map(|other| (apart(other), other)).collect();
            others.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
            neighbours.push(others.iter().take(NEIGHBOURS).map(|&(_, other)| other).collect());
        }
        Self {
            chooser: Chooser::new(graph),
            settings,
            swap_cost,
            random: Random::new(settings.seed),
            neighbours,
            sorties: Vec::new(),
            sortie_of: vec![None; target_count + 2],
            is_free: vec![false; target_count + 2],
            undo: Vec::new(),
        }
    }

    /// Begins with the best of `starts`, of which the first must fit from its targets' first sides.
    /// Returns the best plan, and the iterations of the other searches that this one is worth.
    pub fn run(
        mut self,
        starts: &[&Routes],
        stop: &StopRule,
        observer: &mut dyn FnMut(Score, u64),
    ) -> (SidedPlan, u64) {
        self.begin_with_best(starts);
        let (mut best, mut best_score) = (self.plan(), self.score());
        observer(best_score, 0);
        let (leg, mut score) = (self.typical_leg(), best_score);
        let (stint, began_s) = (Stint::share_of(stop, 0, 1.0, 1, 1), stop.elapsed_s());
        // It has one thread, so its time counts as that of them all.
        let iterations_per_step = self.settings.threads as f64 * ITERATIONS_PER_S * 1e-9;
        let (mut iterations, mut moves) = (0, 0);
        self.chooser.steps = 0;
        while let Some(done) = stint.done(stop, began_s, iterations) {
            let temperature =
                leg * TEMPERATURES[0] * (TEMPERATURES[1] / TEMPERATURES[0]).powf(done);
            let allowance = -temperature * (1.0 - self.random.unit()).ln();
            if self.change() && self.value(self.score()) < self.value(score) + allowance {
                score = self.score();
                if score.beats(best_score, self.settings.objective) {
                    (best, best_score) = (self.plan(), score);
                    observer(score, moves);
                }
            } else {
                self.take_back();
            }
            moves += 1;
            self.chooser.steps += STEPS_PER_MOVE;
            iterations = (self.chooser.steps as f64 * iterations_per_step) as u64;
        }
        (best, iterations.min(stop.iterations.unwrap_or(u64::MAX)))
    }

    fn begin_with_best(&mut self, starts: &[&Routes]) {
        let mut best: Option<(Score, Vec<Sortie>)> = None;
        for routes in starts {
            self.sorties = (0..)
                .zip(routes.iter())
                .map(|(index, route)| self.sortie_through(index, route))
                .collect();
            let fits = self.sorties.iter().all(|sortie| sortie.budget.allows(sortie.usage));
            if best.as_ref().is_none_or(|(score, _)| {
                fits && self.score().beats(*score, self.settings.objective)
            }) {
                best = Some((self.score(), std::mem::take(&mut self.sorties)));
            }
        }
        self.sorties = best.map(|(_, sorties)| sorties).unwrap_or_default();
        for index in 0..self.sorties.len() {
            self.note_places(index);
        }
    }

    /// With the cheapest sides, unless those need more storage or items than there are.
    fn sortie_through(&mut self, index: usize, route: &[Node]) -> Sortie {
        let graph = self.chooser.graph;
        let (start, budget) = match graph.underway().filter(|_| index == 0) {
            Some(budget) => (graph.vertex_count() - 1, budget),
            None => (0, graph.budget()),
        };
        let mut stops = vec![start];
        stops.extend(route.iter().map(|&node| graph.sides_of(node).start));
        stops.push(0);
        let mut chosen = stops.clone();
        self.chooser.choose(&mut chosen, |_| true);
        if budget.allows(budget.at_start() + self.chooser.usage(&chosen)) {
            stops = chosen;
        }
        Sortie { usage: budget.at_start() + self.chooser.usage(&stops), stops, budget }
    }

    fn note_places(&mut self, index: usize) {
        let stops = &self.sorties[index].stops;
        for &vertex in &stops[1..stops.len() - 1] {
            self.sortie_of[self.chooser.graph.node_of(vertex) as usize] = Some(index);
        }
    }

    fn flown(&self) -> impl Iterator<Item = &Sortie> {
        self.sorties.iter().filter(|sortie| sortie.is_flown())
    }

    fn plan(&self) -> SidedPlan {
        let routes = self.flown().map(|sortie| sortie.stops[1..sortie.stops.len() - 1].to_vec());
        SidedPlan {
            routes: routes.collect(),
            cost: self.flown().map(|sortie| sortie.usage.cost).sum(),
        }
    }

    /// Its cost includes a swap for each sortie from the depot.
    fn score(&self) -> Score {
        let cost = |sortie: &Sortie| {
            sortie.usage.cost + if sortie.stops[0] == 0 { self.swap_cost } else { 0.0 }
        };
        Score { sorties: self.flown().count(), cost: self.flown().map(cost).sum() }
    }

    /// What the annealing minimises.
    fn value(&self, score: Score) -> f64 {
        score.cost + self.battery_price() * score.sorties as f64
    }

    fn battery_price(&self) -> f64 {
        /// More than any detour, where the battery has no limit.
        const HIGHEST: f64 = 1e7;
        match self.settings.objective {
            Objective::Batteries => self.chooser.graph.budget().cost.min(HIGHEST),
            _ => 0.0,
        }
    }

    /// The mean way to a target's nearest neighbour, or to the depot if that is nearer.
    fn typical_leg(&self) -> f64 {
        let graph = self.chooser.graph;
        let vertex = |node: usize| graph.sides_of(node as Node).start;
        let leg = |near: &Vec<usize>| {
            graph.least_between(vertex(near[0]), near.get(1).map_or(0, |&node| vertex(node)))
        };
        self.neighbours[1..].iter().map(leg).sum::<f64>() / (self.neighbours.len() - 1) as f64
    }

    /// Returns whether every sortie still fits.
    fn change(&mut self) -> bool {
        self.undo.clear();
        self.is_free.fill(false);
        let mut removed = self.ruin();
        let overfills = self.random.chance(OVERFILL_CHANCE);
        let room = 1.0 + if overfills { OVERFILL_SHARE * self.random.unit() } else { 0.0 };
        while !removed.is_empty() {
            let node = removed.swap_remove(self.random.below(removed.len()));
            let Some(place) = self.best_place(node, room) else { return false };
            self.touch(place.sortie);
            self.sorties[place.sortie].stops.insert(place.position, place.vertex);
            self.sortie_of[node] = Some(place.sortie);
            self.settle(place.sortie, place.position - 1..place.position + 2);
        }
        for &(index, _) in &self.undo {
            let sortie = &mut self.sorties[index];
            self.chooser.choose(&mut sortie.stops, |node| self.is_free[node]);
            sortie.usage = sortie.budget.at_start() + self.chooser.usage(&sortie.stops);
            if sortie.is_flown() && !sortie.budget.allows(sortie.usage) {
                return false;
            }
        }
        true
    }

    /// Removes strings of targets round a random one, and returns their nodes.
    fn ruin(&mut self) -> Vec<usize> {
        let graph = self.chooser.graph;
        let seed = 1 + self.random.below(self.neighbours.len() - 1);
        let (mut strings, mut removed) = (1 + self.random.below(MOST_STRINGS), Vec::new());
        for node in self.neighbours[seed].clone() {
            let Some(index) = self.sortie_of[node] else { continue };
            if strings == 0 || (node != seed && self.random.chance(0.5)) {
                continue;
            }
            strings -= 1;
            self.touch(index);
            let stops = &mut self.sorties[index].stops;
            let position =
                stops.iter().position(|&stop| graph.node_of(stop) as usize == node).unwrap_or(1);
            let count = stops.len() - 2;
            let takes_all = node == seed
                && count <= LONGEST_WHOLE_SORTIE
                && self.random.chance(WHOLE_SORTIE_CHANCE);
            let length =
                if takes_all { count } else { 1 + self.random.below(LONGEST_STRING.min(count)) };
            let first =
                position.saturating_sub(self.random.below(length)).clamp(1, count + 1 - length);
            for vertex in stops.drain(first..first + length) {
                self.sortie_of[graph.node_of(vertex) as usize] = None;
                removed.push(graph.node_of(vertex) as usize);
            }
            self.settle(index, first - 1..first + 1);
        }
        removed
    }

    /// After an edit: frees the sides at these positions, and prices the sortie.
    fn settle(&mut self, index: usize, positions: std::ops::Range<usize>) {
        let sortie = &mut self.sorties[index];
        for &vertex in &sortie.stops[positions] {
            self.is_free[self.chooser.graph.node_of(vertex) as usize] = true;
        }
        sortie.usage = sortie.budget.at_start() + self.chooser.usage(&sortie.stops);
    }

    /// Beside a near target, at an end of a sortie that is touched, or in a sortie of its own.
    /// A battery may be filled to `room` times its size.
    fn best_place(&mut self, node: usize, room: f64) -> Option<Place> {
        let (graph, mut gaps) = (self.chooser.graph, vec![(self.empty_sortie(), 1)]);
        for &near in &self.neighbours[node] {
            let Some(index) = self.sortie_of[near] else { continue };
            let position = self.sorties[index]
                .stops
                .iter()
                .position(|&stop| graph.node_of(stop) as usize == near)?;
            gaps.extend([(index, position), (index, position + 1)]);
        }
        let under_way = graph.underway().map(|_| 0);
        for index in self.undo.iter().map(|(index, _)| *index).chain(under_way) {
            gaps.extend([(index, 1), (index, self.sorties[index].stops.len() - 1)]);
        }
        gaps.sort_unstable();
        gaps.dedup();
        let mut candidates = Vec::new();
        for (index, position) in gaps {
            if !self.random.chance(BLINK_CHANCE) {
                self.add_candidates(node, index, position, room, &mut candidates);
            }
        }
        candidates.sort_unstable_by(|a, b| a.added.total_cmp(&b.added));
        let mut best: Option<Place> = None;
        for mut place in candidates {
            let to_beat = best.as_ref().map_or(f64::INFINITY, |best| best.added);
            if place.added >= to_beat {
                break;
            }
            let sortie = &self.sorties[place.sortie];
            let (before, after) = (sortie.stops[place.position - 1], sortie.stops[place.position]);
            let added = self.chooser.usage(&[before, place.vertex, after])
                - self.chooser.leg(before, after);
            place.added = added.cost + self.opening_cost(sortie);
            let budget = Budget { cost: sortie.budget.cost * room, ..sortie.budget };
            if place.added < to_beat && budget.allows(sortie.usage + added) {
                best = Some(place);
            }
        }
        best
    }

    /// Each side that may fit in this gap, with the least that it can add.
    fn add_candidates(
        &mut self,
        node: usize,
        index: usize,
        position: usize,
        room: f64,
        candidates: &mut Vec<Place>,
    ) {
        let (graph, sortie) = (self.chooser.graph, &self.sorties[index]);
        let (before, after) = (sortie.stops[position - 1], sortie.stops[position]);
        let (replaced, opening) = (self.chooser.leg(before, after).cost, self.opening_cost(sortie));
        for vertex in graph.sides_of(node as Node) {
            let stay = graph.stay_at(vertex);
            if sortie.usage.load + stay.load > sortie.budget.load {
                continue;
            }
            let least =
                self.chooser.least(before, vertex) + stay.cost + self.chooser.least(vertex, after)
                    - replaced;
            if sortie.usage.cost + least <= sortie.budget.cost * room {
                candidates.push(Place { added: least + opening, sortie: index, position, vertex });
            }
        }
    }

    fn opening_cost(&self, sortie: &Sortie) -> f64 {
        if sortie.is_flown() {
            0.0
        } else {
            sortie.budget.overhead + self.swap_cost + self.battery_price()
        }
    }

    fn empty_sortie(&mut self) -> usize {
        self.sorties.iter().position(|sortie| !sortie.is_flown()).unwrap_or_else(|| {
            let budget = self.chooser.graph.budget();
            self.sorties.push(Sortie { stops: vec![0, 0], usage: budget.at_start(), budget });
            self.sorties.len() - 1
        })
    }

    fn touch(&mut self, index: usize) {
        if self.undo.iter().all(|(touched, _)| *touched != index) {
            self.undo.push((index, self.sorties[index].clone()));
        }
    }

    fn take_back(&mut self) {
        while let Some((index, sortie)) = self.undo.pop() {
            self.sorties[index] = sortie;
            self.note_places(index);
        }
    }
}
