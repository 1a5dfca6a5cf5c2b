//! A linear programme, solved by the simplex method with a dense inverse.
//!
//! It only proposes prices. Every bound is worked out from them afresh, so a rounding error here can
//! weaken a bound and never make it false.

use super::effort::{Effort, Spent};

/// Each value of the first basis is raised by up to this much, so that ties do not stall the method.
const PERTURBATION: f64 = 1e-6;
const LEAST_PIVOT: f64 = 1e-7;
const LEAST_DUAL_PIVOT: f64 = 1e-6;
/// The dual method gives up after this many, and the primal one goes on from there.
const DUAL_PIVOTS_PER_ROW: usize = 5;
/// A smaller entry of the inverse is taken as zero.
const NEGLIGIBLE: f64 = 1e-12;
/// One pass over all the columns picks this many, for the pivots that follow.
const SHORTLIST: usize = 24;

/// Its columns should sum to `demand`. Each unit too few or too many has a cost, so there is always a
/// solution, and the row's price stays between `-surplus_cost` and `shortfall_cost`.
#[derive(Clone, Copy)]
pub struct Row {
    pub demand: f64,
    pub shortfall_cost: f64,
    pub surplus_cost: f64,
}

pub struct Column {
    pub cost: f64,
    /// Each is a row and a coefficient.
    pub entries: Vec<(u32, f32)>,
}

impl Column {
    #[inline]
    fn dot(&self, by_row: &[f64]) -> f64 {
        self.entries
            .iter()
            .map(|&(row, coefficient)| by_row[row as usize] * f64::from(coefficient))
            .sum()
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Variable {
    Column(usize),
    Shortfall(usize),
    Surplus(usize),
}

pub struct Simplex {
    pub rows: Vec<Row>,
    pub columns: Vec<Column>,
    /// By row.
    pub prices: Vec<f64>,
    /// A reduced cost above minus this is no gain.
    tolerance: f64,
    basis: Vec<Variable>,
    /// No value is negative.
    is_feasible: bool,
    /// By place in the basis.
    values: Vec<f64>,
    /// For each row, its entry at each place in the basis.
    inverse: Vec<f64>,
    direction: Vec<f64>,
}

impl Simplex {
    /// Starts from an earlier solution: the `basic` columns, and the rows that were tight in it.
    pub fn new(
        rows: Vec<Row>,
        columns: Vec<Column>,
        basic: &[usize],
        mut is_tight: Vec<bool>,
        tolerance: f64,
        effort: &mut Effort,
    ) -> Result<Self, Spent> {
        let size = rows.len();
        effort.spend(2 * size * size)?;
        let mut simplex = Self {
            rows,
            columns,
            prices: vec![0.0; size],
            tolerance,
            basis: (0..size).map(Variable::Shortfall).collect(),
            is_feasible: false,
            values: vec![0.0; size],
            inverse: vec![0.0; size * size],
            direction: vec![0.0; size],
        };
        for row in 0..size {
            simplex.inverse[row * size + row] = 1.0;
        }
        is_tight.resize(size, false);
        for &column in basic {
            simplex.find_direction(Variable::Column(column), effort)?;
            let weight = |place: usize| simplex.direction[place].abs();
            let open = (0..size).filter(|&place| is_tight[place] && weight(place) > LEAST_PIVOT);
            if let Some(place) = open.max_by(|&a, &b| weight(a).total_cmp(&weight(b))) {
                simplex.pivot(Variable::Column(column), place, 0.0, effort)?;
                is_tight[place] = false;
            }
        }
        simplex.find_values();
        Ok(simplex)
    }

    /// The dual simplex method. It is far quicker than `solve` alone, if the earlier solution was optimal
    /// and only rows were added.
    pub fn meet_new_rows(&mut self, effort: &mut Effort) -> Result<(), Spent> {
        for place in 0..self.rows.len() {
            if matches!(self.basis[place], Variable::Shortfall(row) if self.rows[row].surplus_cost == 0.0)
            {
                self.turn_slack_round(place);
            }
        }
        self.find_prices(effort)?;
        for _ in 0..DUAL_PIVOTS_PER_ROW * self.rows.len() {
            let Some(place) = self.most_negative_place(effort)? else { break };
            let Some((variable, reduced_cost)) = self.entering_at(place, effort)? else { break };
            self.find_direction(variable, effort)?;
            self.pivot(variable, place, reduced_cost, effort)?;
        }
        Ok(())
    }

    /// By the steepest edge: each value is measured against the length of its line of the inverse.
    fn most_negative_place(&self, effort: &mut Effort) -> Result<Option<usize>, Spent> {
        let size = self.rows.len();
        let places = Vec::from_iter((0..size).filter(|&place| self.values[place] < -LEAST_PIVOT));
        effort.spend(size * (2 + places.len()))?;
        let mut squares = vec![0.0; places.len()];
        for of_row in self.inverse.chunks_exact(size) {
            for (square, &place) in squares.iter_mut().zip(&places) {
                *square += of_row[place] * of_row[place];
            }
        }
        let steepness = |index: usize| self.values[places[index]].powi(2) / squares[index];
        let steepest = (0..places.len()).max_by(|&a, &b| steepness(a).total_cmp(&steepness(b)));
        Ok(steepest.map(|index| places[index]))
    }

    /// The variable that raises the value at this place most cheaply, with its reduced cost.
    fn entering_at(
        &self,
        place: usize,
        effort: &mut Effort,
    ) -> Result<Option<(Variable, f64)>, Spent> {
        let line: Vec<f64> =
            self.inverse.chunks_exact(self.rows.len()).map(|of_row| of_row[place]).collect();
        let (mut least, mut entering, mut steps) = (f64::INFINITY, None, 0);
        for variable in self.variables() {
            let rise = match variable {
                Variable::Column(column) => {
                    steps += 16 + 2 * self.columns[column].entries.len();
                    -self.columns[column].dot(&line)
                }
                Variable::Shortfall(row) => -line[row],
                Variable::Surplus(row) => line[row],
            };
            if rise > LEAST_DUAL_PIVOT {
                let (reduced_cost, own_steps) = self.reduced_cost_of(variable);
                steps += own_steps;
                // The tolerance prefers a large pivot among those that tie.
                let ratio = (reduced_cost.max(0.0) + self.tolerance) / rise;
                if ratio < least {
                    (least, entering) = (ratio, Some((variable, reduced_cost)));
                }
            }
        }
        effort.spend(steps + 12 * line.len())?;
        Ok(entering)
    }

    fn variables(&self) -> impl Iterator<Item = Variable> {
        let rows = 0..self.rows.len();
        (0..self.columns.len())
            .map(Variable::Column)
            .chain(rows.clone().map(Variable::Shortfall))
            .chain(rows.map(Variable::Surplus))
    }

    /// The columns in the basis, each with its value.
    pub fn basic_columns(&self) -> Vec<(usize, f64)> {
        let mut columns = Vec::new();
        for (variable, &value) in self.basis.iter().zip(&self.values) {
            if let Variable::Column(column) = *variable {
                columns.push((column, value));
            }
        }
        columns
    }

    /// By row: its shortfall or surplus, or `None` if it is tight.
    pub fn slacks(&self) -> Vec<Option<f64>> {
        let mut slacks = vec![None; self.rows.len()];
        for (variable, &value) in self.basis.iter().zip(&self.values) {
            if let Variable::Shortfall(row) | Variable::Surplus(row) = *variable {
                slacks[row] = Some(value);
            }
        }
        slacks
    }

    pub fn reduced_cost(&self, column: &Column) -> f64 {
        column.cost - column.dot(&self.prices)
    }

    /// Costs may have changed since the last call, and columns may have been added.
    pub fn solve(&mut self, effort: &mut Effort) -> Result<(), Spent> {
        if !std::mem::replace(&mut self.is_feasible, true) {
            self.make_feasible();
        }
        self.find_prices(effort)?;
        loop {
            let mut shortlist = self.shortlist(effort)?;
            let mut has_moved = false;
            while let Some((variable, reduced_cost)) = self.take_best(&mut shortlist, effort)? {
                self.find_direction(variable, effort)?;
                if let Some(place) = self.leaving_place() {
                    self.pivot(variable, place, reduced_cost, effort)?;
                    has_moved = true;
                }
            }
            if !has_moved {
                return Ok(());
            }
        }
    }

    fn cost_of(&self, variable: Variable) -> f64 {
        match variable {
            Variable::Column(column) => self.columns[column].cost,
            Variable::Shortfall(row) => self.rows[row].shortfall_cost,
            Variable::Surplus(row) => self.rows[row].surplus_cost,
        }
    }

    /// Also returns the steps that it took.
    #[inline]
    fn reduced_cost_of(&self, variable: Variable) -> (f64, usize) {
        match variable {
            Variable::Column(column) => {
                let column = &self.columns[column];
                (self.reduced_cost(column), 12 + 2 * column.entries.len())
            }
            Variable::Shortfall(row) => (self.cost_of(variable) - self.prices[row], 4),
            Variable::Surplus(row) => (self.cost_of(variable) + self.prices[row], 4),
        }
    }

    fn shortlist(&self, effort: &mut Effort) -> Result<Vec<Variable>, Spent> {
        let (mut gains, mut steps) = (Vec::new(), 0);
        for variable in self.variables() {
            let (reduced_cost, own_steps) = self.reduced_cost_of(variable);
            steps += own_steps;
            if reduced_cost < -self.tolerance {
                gains.push((reduced_cost, variable));
            }
        }
        effort.spend(steps + 10 * gains.len())?;
        if gains.len() > SHORTLIST {
            gains.select_nth_unstable_by(SHORTLIST, |a, b| a.0.total_cmp(&b.0));
            gains.truncate(SHORTLIST);
        }
        Ok(gains.into_iter().map(|(_, variable)| variable).collect())
    }

    fn take_best(
        &self,
        shortlist: &mut Vec<Variable>,
        effort: &mut Effort,
    ) -> Result<Option<(Variable, f64)>, Spent> {
        let (mut least, mut best) = (-self.tolerance, None);
        for (index, &variable) in shortlist.iter().enumerate() {
            let (reduced_cost, steps) = self.reduced_cost_of(variable);
            effort.spend(steps)?;
            if reduced_cost < least {
                (least, best) = (reduced_cost, Some(index));
            }
        }
        Ok(best.map(|index| (shortlist.swap_remove(index), least)))
    }

    /// How the basis changes for a unit of the variable.
    fn find_direction(&mut self, variable: Variable, effort: &mut Effort) -> Result<(), Spent> {
        let entries: &[(u32, f32)] = match variable {
            Variable::Column(column) => &self.columns[column].entries,
            Variable::Shortfall(row) => &[(row as u32, 1.0)],
            Variable::Surplus(row) => &[(row as u32, -1.0)],
        };
        let size = self.rows.len();
        self.direction.fill(0.0);
        for &(row, coefficient) in entries {
            let of_row = &self.inverse[row as usize * size..][..size];
            add_multiple(&mut self.direction, coefficient.into(), of_row);
        }
        effort.spend(size * (4 + entries.len() / 2))
    }

    /// The place whose value first falls to zero.
    fn leaving_place(&self) -> Option<usize> {
        let (mut least, mut leaving) = (f64::INFINITY, None);
        for (place, (&value, &fall)) in self.values.iter().zip(&self.direction).enumerate() {
            // The small addition prefers a large pivot among those that tie.
            if fall > LEAST_PIVOT && value + NEGLIGIBLE < least * fall {
                (least, leaving) = ((value + NEGLIGIBLE) / fall, Some(place));
            }
        }
        leaving
    }

    fn pivot(
        &mut self,
        entering: Variable,
        place: usize,
        reduced_cost: f64,
        effort: &mut Effort,
    ) -> Result<(), Spent> {
        let (size, scale) = (self.rows.len(), 1.0 / self.direction[place]);
        let mut steps = 6 * size;
        for (of_row, price) in self.inverse.chunks_exact_mut(size).zip(&mut self.prices) {
            let factor = of_row[place] * scale;
            if factor.abs() > NEGLIGIBLE {
                add_multiple(of_row, -factor, &self.direction);
                *price += reduced_cost * factor;
                steps += size / 2;
            }
            of_row[place] = factor;
        }
        let amount = self.values[place] * scale;
        let least = if self.is_feasible { 0.0 } else { f64::NEG_INFINITY };
        for (value, fall) in self.values.iter_mut().zip(&self.direction) {
            *value = (*value - amount * fall).max(least);
        }
        (self.values[place], self.basis[place]) = (amount, entering);
        effort.spend(steps)
    }

    fn find_values(&mut self) {
        let size = self.rows.len();
        self.values.fill(0.0);
        for (row, of_row) in self.rows.iter().zip(self.inverse.chunks_exact(size)) {
            add_multiple(&mut self.values, row.demand, of_row);
        }
    }

    /// A shortfall becomes a surplus, and a surplus a shortfall.
    fn turn_slack_round(&mut self, place: usize) {
        self.basis[place] = match self.basis[place] {
            Variable::Shortfall(row) => Variable::Surplus(row),
            Variable::Surplus(row) => Variable::Shortfall(row),
            Variable::Column(_) => return,
        };
        self.values[place] = -self.values[place];
        for of_row in self.inverse.chunks_exact_mut(self.rows.len()) {
            of_row[place] = -of_row[place];
        }
    }

    fn make_feasible(&mut self) {
        for place in 0..self.rows.len() {
            if self.values[place] < -LEAST_PIVOT {
                self.turn_slack_round(place);
            }
            // Multiples of the golden ratio spread evenly, and no two are alike.
            let share = 0.5 + (place as f64 * 0.618_033_988_749_895).fract() / 2.0;
            self.values[place] = self.values[place].max(0.0) + PERTURBATION * share;
        }
    }

    fn find_prices(&mut self, effort: &mut Effort) -> Result<(), Spent> {
        let costs: Vec<f64> = self.basis.iter().map(|&variable| self.cost_of(variable)).collect();
        for (price, of_row) in self.prices.iter_mut().zip(self.inverse.chunks_exact(costs.len())) {
            *price = of_row.iter().zip(&costs).map(|(entry, cost)| entry * cost).sum();
        }
        effort.spend(2 * costs.len() * costs.len())
    }
}

#[inline]
fn add_multiple(sums: &mut [f64], factor: f64, terms: &[f64]) {
    for (sum, term) in sums.iter_mut().zip(terms) {
        *sum += factor * term;
    }
}
