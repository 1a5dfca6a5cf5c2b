//! Labelling: all the half routes from the depot that no other beats.

use super::effort::{Effort, Spent};
use super::neighbourhoods::{Memory, Neighbourhoods};
use super::triples::{TripleBits, TripleTolls};

/// Labels are settled in this many levels of the main resource.
pub const LEVELS: usize = 32;
/// Bounds the memory to about 200 MB.
const MOST_LABELS: usize = 1_500_000;
const STEPS_PER_EXTENSION: usize = 14;
const STEPS_PER_COMPARISON: usize = 3;
const STEPS_PER_LABEL: usize = 120;

/// An arc with its reduced cost. Resources are shares of a sortie's, the main one first.
#[derive(Clone, Copy)]
pub struct Step {
    pub to: usize,
    pub reduced_cost: f64,
    pub uses: [f64; 2],
}

/// A route from the depot to a vertex.
#[derive(Clone, Copy, Default)]
pub struct Label {
    pub reduced_cost: f64,
    pub used: [f64; 2],
    pub open_triples: TripleBits,
    pub memory: Memory,
    /// Its place in the trail, or until it is settled, that of the label before it.
    pub trail: u32,
}

/// What is the same for both halves of a pricing.
pub struct Rules<'a> {
    pub target_of: &'a [usize],
    pub neighbourhoods: &'a Neighbourhoods,
    pub tolls: &'a TripleTolls,
    /// If not, a label beats any dearer one of its own level or a higher one, and routes are missed.
    pub is_thorough: bool,
}

pub struct Labels {
    /// By vertex, the cheapest first.
    pub settled: Vec<Vec<Label>>,
    /// For each settled label: its vertex, and the place of the label before it.
    trail: Vec<(u32, u32)>,
}

pub fn level_of(used: f64) -> usize {
    ((used * 2.0 * LEVELS as f64) as usize).min(LEVELS - 1)
}

impl Labels {
    /// `steps` has the arcs that leave each vertex. Labels use at most half of the main resource.
    pub fn grow(steps: &[Vec<Step>], rules: &Rules, effort: &mut Effort) -> Result<Self, Spent> {
        let mut labels = Self { settled: vec![Vec::new(); steps.len()], trail: Vec::new() };
        let mut waiting: Vec<Vec<(usize, Label)>> = vec![Vec::new(); LEVELS];
        waiting[0].push((0, Label::default()));
        let mut waiting_count = 1;
        for level in 0..LEVELS {
            // A short arc leads to the same level.
            while !waiting[level].is_empty() {
                let mut batch = std::mem::take(&mut waiting[level]);
                waiting_count -= batch.len();
                effort.spend(STEPS_PER_LABEL * batch.len())?;
                batch.sort_unstable_by(|a, b| a.1.reduced_cost.total_cmp(&b.1.reduced_cost));
                for (vertex, label) in batch {
                    let mut work = 0;
                    if let Some(label) = labels.settle(vertex, label, rules, &mut work) {
                        for step in &steps[vertex] {
                            if let Some(next) =
                                labels.extend(vertex, &label, step, rules, &mut work)
                            {
                                waiting[level_of(next.used[0])].push((step.to, next));
                                waiting_count += 1;
                            }
                        }
                    }
                    effort.spend(work)?;
                    if waiting_count + labels.trail.len() > MOST_LABELS {
                        return Err(Spent);
                    }
                }
            }
        }
        Ok(labels)
    }

    /// The vertices from this label back to the depot, without the depot.
    pub fn way_back(&self, label: &Label) -> Vec<usize> {
        let (mut vertices, mut place) = (Vec::new(), label.trail);
        while place != 0 {
            let (vertex, before) = self.trail[place as usize];
            vertices.push(vertex as usize);
            place = before;
        }
        vertices
    }

    fn settle(
        &mut self,
        vertex: usize,
        mut label: Label,
        rules: &Rules,
        work: &mut usize,
    ) -> Option<Label> {
        if self.is_beaten(vertex, &label, rules, work) {
            return None;
        }
        self.trail.push((vertex as u32, label.trail));
        label.trail = self.trail.len() as u32 - 1;
        let settled = &mut self.settled[vertex];
        let place = settled.partition_point(|other| other.reduced_cost <= label.reduced_cost);
        *work += STEPS_PER_LABEL + 2 * (settled.len() - place);
        settled.insert(place, label);
        Some(label)
    }

    #[inline]
    fn extend(
        &self,
        from: usize,
        label: &Label,
        step: &Step,
        rules: &Rules,
        work: &mut usize,
    ) -> Option<Label> {
        let used = [label.used[0] + step.uses[0], label.used[1] + step.uses[1]];
        let (at, target) = (rules.target_of[from], rules.target_of[step.to]);
        *work += 3;
        if used[0] > 0.5
            || used[1] > 1.0
            || target == 0
            || rules.neighbourhoods.remembers(at, label.memory, target)
        {
            return None;
        }
        *work += STEPS_PER_EXTENSION;
        let (open_triples, toll) = rules.tolls.visit(label.open_triples, target);
        let next = Label {
            reduced_cost: label.reduced_cost + step.reduced_cost + toll,
            used,
            open_triples,
            memory: rules.neighbourhoods.carried(at, label.memory, target) | 1,
            trail: label.trail,
        };
        (!self.is_beaten(step.to, &next, rules, work)).then_some(next)
    }

    /// Whether a settled label can go on in every way that this one can, for no more.
    #[inline]
    fn is_beaten(&self, vertex: usize, label: &Label, rules: &Rules, work: &mut usize) -> bool {
        for other in &self.settled[vertex] {
            if other.reduced_cost > label.reduced_cost {
                return false;
            }
            if !rules.is_thorough {
                return true;
            }
            *work += STEPS_PER_COMPARISON;
            let is_freer = (other.memory & !label.memory == 0)
                & (other.used[0] <= label.used[0])
                & (other.used[1] <= label.used[1]);
            if is_freer {
                *work += 4 * STEPS_PER_COMPARISON;
                let tolls_ahead = rules.tolls.sum(other.open_triples & !label.open_triples);
                if other.reduced_cost + tolls_ahead <= label.reduced_cost {
                    return true;
                }
            }
        }
        false
    }
}
