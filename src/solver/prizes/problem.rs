//! A routing problem in which targets may be left out.

use crate::solver::node::Routes;
use crate::solver::problem::Problem;

/// What all sorties together may spend.
#[derive(Clone, Copy, Debug)]
pub struct Allowance {
    /// A sortie that is under way counts too.
    pub sorties: usize,
    pub cost: f64,
    /// What each sortie from the depot takes of it, beside its own cost.
    pub cost_per_sortie: f64,
}

#[derive(Clone, Copy)]
pub struct Prizes<'a> {
    pub problem: &'a Problem,
    /// By node. Positive for each target.
    pub worth: &'a [f64],
    pub allowance: Allowance,
}

impl Prizes<'_> {
    /// Of the allowance's cost.
    pub fn spent(&self, routes: &Routes) -> f64 {
        let from_depot = routes.len().saturating_sub(usize::from(self.problem.underway.is_some()));
        self.problem.cost(routes) + self.allowance.cost_per_sortie * from_depot as f64
    }

    pub fn worth_of(&self, routes: &Routes) -> f64 {
        routes.iter().flatten().map(|&node| self.worth[node as usize]).sum()
    }
}
