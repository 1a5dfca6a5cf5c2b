//! A choice of targets and their sorties, while it is changed.

use super::problem::Prizes;
use crate::solver::node::{DEPOT, Node, Routes};
use crate::solver::problem::Problem;
use crate::solver::usage::Usage;

/// A difference of less than this share is a rounding error.
const ROUNDING: f64 = 1e-12;

#[derive(Clone, Default)]
pub struct Tour {
    /// From its origin to the depot, both included.
    pub stops: Vec<Node>,
    /// Where each stop is.
    pub places: Vec<[f64; 2]>,
    /// The cost of the leg after each stop.
    pub legs: Vec<f64>,
    /// With the overhead, even while it has no target.
    pub used: Usage,
}

impl Tour {
    pub fn new(problem: &Problem, origin: Node, targets: &[Node]) -> Self {
        let mut tour = Self { stops: [&[origin], targets, &[DEPOT]].concat(), ..Self::default() };
        tour.price(problem);
        tour
    }

    pub fn price(&mut self, problem: &Problem) {
        self.places.clear();
        self.places.extend(self.stops.iter().map(|&node| problem.points[node as usize]));
        self.legs.clear();
        self.used = problem.budget_from(self.stops[0]).at_start();
        for leg in self.stops.windows(2) {
            let travel = problem.travel(leg[0], leg[1]);
            self.legs.push(travel.cost);
            self.used = self.used + travel + problem.stay(leg[1]);
        }
    }

    pub fn targets(&self) -> &[Node] {
        &self.stops[1..self.stops.len() - 1]
    }

    pub fn is_flown(&self) -> bool {
        self.stops.len() > 2 || self.stops[0] != DEPOT
    }

    pub fn fits(&self, problem: &Problem) -> bool {
        !self.is_flown() || problem.budget_from(self.stops[0]).allows(self.used)
    }

    /// Of the allowance's cost.
    pub fn spent(&self, prizes: &Prizes) -> f64 {
        match (self.is_flown(), self.stops[0]) {
            (false, _) => 0.0,
            (true, DEPOT) => self.used.cost + prizes.allowance.cost_per_sortie,
            (true, _) => self.used.cost,
        }
    }

    /// The stop that is worth least for the cost that dropping it would save, and that ratio.
    pub fn poorest(&self, prizes: &Prizes) -> Option<(usize, f64)> {
        let (problem, mut poorest) = (prizes.problem, None);
        for place in 1..self.stops.len() - 1 {
            let node = self.stops[place];
            let bypass = problem.leg(self.stops[place - 1], self.stops[place + 1]);
            let detour = self.legs[place - 1] + self.legs[place] - bypass;
            let saved = if self.stops.len() == 3 {
                self.spent(prizes)
            } else {
                detour + problem.service[node as usize]
            };
            let ratio = prizes.worth[node as usize] / saved.max(ROUNDING);
            if poorest.is_none_or(|(_, least)| ratio < least) {
                poorest = Some((place, ratio));
            }
        }
        poorest
    }
}

#[derive(Clone)]
pub struct Draft {
    /// The one that is under way comes first. Some may have no target.
    pub tours: Vec<Tour>,
    /// By node.
    pub is_taken: Vec<bool>,
    pub worth: f64,
    pub spent: f64,
}

impl Draft {
    /// As much of these routes as the allowance and the limits of a sortie let in.
    pub fn of(prizes: &Prizes, routes: &Routes) -> Self {
        let problem = prizes.problem;
        let mut tours = Vec::new();
        for (index, route) in routes.iter().enumerate() {
            tours.push(Tour::new(problem, problem.origin(index), route));
        }
        let underway = usize::from(problem.underway.is_some());
        if tours.len() < underway {
            tours.push(Tour::new(problem, problem.origin(0), &[]));
        }
        let worth_of = |tour: &Tour| -> f64 {
            tour.targets().iter().map(|&node| prizes.worth[node as usize]).sum()
        };
        tours[underway..].sort_by(|a, b| worth_of(b).total_cmp(&worth_of(a)));
        tours.truncate(prizes.allowance.sorties.max(underway));
        let mut is_taken = vec![false; problem.points.len()];
        for &node in tours.iter().flat_map(Tour::targets) {
            is_taken[node as usize] = true;
        }
        let mut draft = Self { tours, is_taken, worth: 0.0, spent: 0.0 };
        draft.shed(prizes);
        draft
    }

    pub fn routes(&self) -> Routes {
        let flown = self.tours.iter().filter(|tour| tour.is_flown());
        flown.map(|tour| tour.targets().to_vec()).collect()
    }

    /// Like `clone_from`, but it keeps the memory that it has.
    pub fn copy_from(&mut self, other: &Self) {
        self.tours.resize_with(other.tours.len(), Tour::default);
        for (own, tour) in self.tours.iter_mut().zip(&other.tours) {
            own.stops.clone_from(&tour.stops);
            own.places.clone_from(&tour.places);
            own.legs.clone_from(&tour.legs);
            own.used = tour.used;
        }
        self.is_taken.clone_from(&other.is_taken);
        (self.worth, self.spent) = (other.worth, other.spent);
    }

    pub fn sum_up(&mut self, prizes: &Prizes) {
        (self.worth, self.spent) = (0.0, 0.0);
        for tour in &self.tours {
            self.spent += tour.spent(prizes);
            for &node in tour.targets() {
                self.worth += prizes.worth[node as usize];
            }
        }
    }

    /// Drops the poorest targets until every limit holds, or none is left.
    pub fn shed(&mut self, prizes: &Prizes) {
        for index in 0..self.tours.len() {
            while !self.tours[index].fits(prizes.problem)
                && let Some((place, _)) = self.tours[index].poorest(prizes)
            {
                self.drop_stop(prizes, index, place);
            }
        }
        self.sum_up(prizes);
        if self.spent <= prizes.allowance.cost {
            return;
        }
        let mut poorest: Vec<_> = self.tours.iter().map(|tour| tour.poorest(prizes)).collect();
        while self.spent > prizes.allowance.cost {
            let offers =
                poorest.iter().enumerate().filter_map(|(index, own)| Some((index, (*own)?)));
            let Some((index, (place, _))) = offers.min_by(|a, b| a.1.1.total_cmp(&b.1.1)) else {
                break;
            };
            self.drop_stop(prizes, index, place);
            // A leg may cost more than a way round by a target.
            while !self.tours[index].fits(prizes.problem)
                && let Some((place, _)) = self.tours[index].poorest(prizes)
            {
                self.drop_stop(prizes, index, place);
            }
            poorest[index] = self.tours[index].poorest(prizes);
            self.spent = self.tours.iter().map(|tour| tour.spent(prizes)).sum();
        }
        self.sum_up(prizes);
    }

    fn drop_stop(&mut self, prizes: &Prizes, index: usize, place: usize) {
        let tour = &mut self.tours[index];
        self.is_taken[tour.stops.remove(place) as usize] = false;
        tour.price(prizes.problem);
    }

    /// By its worth, and then by its cost.
    pub fn beats(&self, other: &Self) -> bool {
        self.worth > other.worth * (1.0 + ROUNDING)
            || (self.worth >= other.worth * (1.0 - ROUNDING)
                && self.spent < other.spent * (1.0 - 1e3 * ROUNDING))
    }
}
