//! Redraws the border between two aircraft's sorties, along a strip that is free of their targets.
//!
//! Targets that change sides one by one would bring the two sorties too near each other on the way.

use nalgebra::{Point2, Rotation2, Vector2};

use super::draft::Draft;
use super::problem::FleetProblem;
use crate::solver::random::Random;

/// Where a sortie has to wait, the chance that its border is the one.
const MEETING_CHANCE: f64 = 0.5;
const BORDERS_TRIED: usize = 12;
/// A border passes the seed within this many separations, or this angle if that is more.
const JITTER_SEPARATIONS: f64 = 3.0;
const JITTER_RAD: f64 = 0.05;

pub struct Border<'a> {
    pub problem: &'a FleetProblem,
    pub draft: &'a mut Draft,
    pub servers: &'a [u64],
}

impl Border<'_> {
    /// `waits` holds the pairs of sorties of which one waits for the other. False if the draft is then of no use.
    pub fn redraw(
        &mut self,
        neighbours: &[Vec<usize>],
        waits: &[[usize; 2]],
        random: &mut Random,
    ) -> bool {
        if !waits.is_empty() && random.chance(MEETING_CHANCE) {
            let pair = waits[random.below(waits.len())];
            let targets = &self.draft.sorties[pair[random.below(2)]].targets;
            return self.between(pair, targets[random.below(targets.len())], random);
        }
        let seed = random.below(self.problem.targets.len());
        match self.draft.sortie_of[seed].zip(self.draft.foreign_sortie(seed, &neighbours[seed])) {
            Some((own, other)) => self.between([own as usize, other], seed, random),
            None => false,
        }
    }

    /// The border runs from between the two pads past the seed.
    fn between(&mut self, pair: [usize; 2], seed: usize, random: &mut Random) -> bool {
        let [own, other] =
            pair.map(|index| Point2::from(self.draft.pads[self.draft.sorties[index].aircraft]));
        let towards = Point2::from(self.problem.targets[seed].at) - own.lerp(&other, 0.5);
        let jitter_rad = (JITTER_SEPARATIONS * self.problem.separation_m / towards.norm())
            .clamp(JITTER_RAD, 1.0);
        for _ in 0..BORDERS_TRIED {
            let along = Rotation2::new(jitter_rad * (2.0 * random.unit() - 1.0)) * towards;
            let Some(across) = Vector2::new(-along.y, along.x).try_normalize(1e-9) else {
                return false;
            };
            let across = across * across.dot(&(other - own)).signum();
            let offset_m = |at: [f64; 2]| across.dot(&(Point2::from(at) - own));
            if let Some(border_m) =
                self.free_strip_m(pair, offset_m(other.into()), offset_m, random)
            {
                return self.sort_out(pair, |at| offset_m(at) > border_m);
            }
        }
        false
    }

    /// The middle of a strip between the pads that is a separation wide, as an offset from the first pad.
    fn free_strip_m(
        &self,
        pair: [usize; 2],
        width_m: f64,
        offset_m: impl Fn([f64; 2]) -> f64,
        random: &mut Random,
    ) -> Option<f64> {
        let mut offsets_m = vec![0.0, width_m];
        for &target in pair.iter().flat_map(|&index| &self.draft.sorties[index].targets) {
            let corners =
                self.problem.targets[target].corners.iter().map(|&corner| offset_m(corner));
            offsets_m.extend(corners.filter(|own_m| (0.0..width_m).contains(own_m)));
        }
        offsets_m.sort_unstable_by(f64::total_cmp);
        let strips =
            || offsets_m.windows(2).filter(|strip| strip[1] - strip[0] > self.problem.separation_m);
        let strip = strips().nth(random.below(strips().count()))?;
        Some(strip[0].midpoint(strip[1]))
    }

    /// Gives the second sortie the targets that are beyond the border, and the first the others.
    fn sort_out(&mut self, pair: [usize; 2], is_beyond: impl Fn([f64; 2]) -> bool) -> bool {
        let (problem, draft, mut crossing) = (self.problem, &mut *self.draft, Vec::new());
        for (index, side) in pair.into_iter().zip([false, true]) {
            for place in (0..draft.sorties[index].targets.len()).rev() {
                if is_beyond(problem.targets[draft.sorties[index].targets[place]].at) != side {
                    draft.take_out(problem, index, place..place + 1, &mut crossing);
                }
            }
        }
        for &target in &crossing {
            let index = pair[usize::from(is_beyond(problem.targets[target].at))];
            let sortie = &draft.sorties[index];
            let insertion = sortie.cheapest(problem, draft.pads[sortie.aircraft], target);
            if self.servers[target] >> sortie.aircraft & 1 == 0
                || !problem.budget.allows(sortie.used + insertion.used)
            {
                return false;
            }
            draft.put_in(problem, index, target, insertion);
        }
        !crossing.is_empty()
    }
}
