//! Set partitioning: a given number of columns that cover each row exactly once, for the least cost.
//!
//! Depth-first branch and bound, with Lagrangian bounds.

use crate::solver::StopRule;

/// Steps towards a bound. Below the root, the parent's prices are nearly right already.
const ROOT_STEPS: usize = 150;
const BRANCH_STEPS: usize = 15;
/// A smaller gain is a rounding error.
const LEAST_GAIN: f64 = 1e-5;

pub struct Column {
    pub rows: Vec<u32>,
    pub cost: f64,
}

pub struct Partition<'a> {
    pub columns: &'a [Column],
    /// A guess at each row's share of the cost.
    pub prices: Vec<f64>,
    pub count: usize,
    pub cost_to_beat: f64,
}

pub struct Outcome {
    /// The cheapest choice found, if it beats the cost.
    pub columns: Option<Vec<usize>>,
    /// Positive if the search ran to its end, so that nothing cheaper exists.
    pub work_left: i64,
}

impl Partition<'_> {
    /// A unit of work is about one row of one column read. Unlike time, it repeats exactly.
    pub fn solve(self, work: i64, stop: &StopRule) -> Outcome {
        let mut tree = Tree {
            columns: self.columns,
            stop,
            ceiling: self.cost_to_beat - LEAST_GAIN,
            chosen: Vec::new(),
            outcome: Outcome { columns: None, work_left: work },
        };
        tree.branch(Rest {
            columns: (0..self.columns.len()).collect(),
            rows: (0..self.prices.len()).collect(),
            prices: self.prices,
            count: self.count,
            spent: 0.0,
        });
        tree.outcome
    }
}

struct Tree<'a> {
    columns: &'a [Column],
    stop: &'a StopRule,
    ceiling: f64,
    chosen: Vec<usize>,
    outcome: Outcome,
}

/// What is left to decide after some columns were chosen, at the cost `spent`.
struct Rest {
    columns: Vec<usize>,
    rows: Vec<usize>,
    /// By row, covered or not.
    prices: Vec<f64>,
    count: usize,
    spent: f64,
}

#[derive(Clone, Copy)]
struct Bound {
    cost: f64,
    /// The reduced cost of the dearest column in it, which any other would replace.
    dearest: f64,
}

impl Tree<'_> {
    fn branch(&mut self, mut rest: Rest) {
        if rest.rows.is_empty() {
            if rest.count == 0 && rest.spent < self.ceiling {
                self.ceiling = rest.spent - LEAST_GAIN;
                self.outcome.columns = Some(self.chosen.clone());
            }
            return;
        }
        if !(1..=rest.columns.len()).contains(&rest.count) || self.scarcest_row(&rest).1 == 0 {
            return;
        }
        let bound = self.raise_bound(&mut rest);
        if bound.cost >= self.ceiling {
            return;
        }
        let rise = |column: usize| self.reduced_cost(column, &rest.prices) - bound.dearest;
        rest.columns.retain(|&column| bound.cost + rise(column) < self.ceiling);
        let row = self.scarcest_row(&rest).0 as u32;
        let covering = rest.columns.iter().filter(|&&c| self.columns[c].rows.contains(&row));
        let mut choices: Vec<(f64, usize)> = covering.map(|&c| (rise(c), c)).collect();
        choices.sort_by(|a, b| a.0.total_cmp(&b.0));
        // Choosing one of them leaves out the others, and what they took off the bound.
        let without = bound.cost - choices.iter().map(|choice| choice.0.min(0.0)).sum::<f64>();
        for (rise, column) in choices {
            if without + rise >= self.ceiling || !self.spend(2 * self.size(&rest)) {
                break;
            }
            self.chosen.push(column);
            self.branch(self.after_choosing(column, &rest));
            self.chosen.pop();
        }
    }

    fn after_choosing(&self, column: usize, rest: &Rest) -> Rest {
        let mut is_open = vec![true; rest.prices.len()];
        for &row in &self.columns[column].rows {
            is_open[row as usize] = false;
        }
        let fits = |c: &usize| self.columns[*c].rows.iter().all(|&row| is_open[row as usize]);
        Rest {
            columns: rest.columns.iter().copied().filter(fits).collect(),
            rows: rest.rows.iter().copied().filter(|&row| is_open[row]).collect(),
            prices: rest.prices.clone(),
            count: rest.count - 1,
            spent: rest.spent + self.columns[column].cost,
        }
    }

    /// Returns whether the search may go on.
    fn spend(&mut self, work: i64) -> bool {
        let left = &mut self.outcome.work_left;
        *left = if self.stop.interrupted().is_some() { 0 } else { *left - work };
        *left > 0
    }

    /// The work of one pass over it.
    fn size(&self, rest: &Rest) -> i64 {
        let columns: usize = rest.columns.iter().map(|&c| self.columns[c].rows.len() + 8).sum();
        (columns + 4 * rest.rows.len()) as i64
    }

    /// The row in the fewest columns, and their number.
    fn scarcest_row(&self, rest: &Rest) -> (usize, u32) {
        let mut counts = vec![0; rest.prices.len()];
        for &column in &rest.columns {
            for &row in &self.columns[column].rows {
                counts[row as usize] += 1;
            }
        }
        let counted = rest.rows.iter().map(|&row| (row, counts[row]));
        counted.min_by_key(|&(_, count)| count).unwrap_or_default()
    }

    #[inline]
    fn reduced_cost(&self, column: usize, prices: &[f64]) -> f64 {
        let Column { rows, cost } = &self.columns[column];
        cost - rows.iter().map(|&row| prices[row as usize]).sum::<f64>()
    }

    /// The volume algorithm of Barahona and Anbil (2000). Leaves the prices of the best bound.
    fn raise_bound(&mut self, rest: &mut Rest) -> Bound {
        let size = self.size(rest);
        let mut trial = rest.prices.clone();
        let (mut slope, mut direction) = (vec![0.0; trial.len()], vec![0.0; trial.len()]);
        let mut ranked: Vec<(f64, usize)> = rest.columns.iter().map(|&c| (0.0, c)).collect();
        let mut best = Bound { cost: f64::NEG_INFINITY, dearest: 0.0 };
        let mut pace = 0.3;
        for step in 0..if self.chosen.is_empty() { ROOT_STEPS } else { BRANCH_STEPS } {
            let bound = self.relax(rest, &trial, &mut ranked, &mut slope);
            if bound.cost > best.cost {
                (best, pace) = (bound, f64::min(pace * 1.3, 2.0));
                rest.prices.copy_from_slice(&trial);
            } else {
                pace *= 0.9;
            }
            if !self.spend(size) || best.cost >= self.ceiling {
                break;
            }
            let weight = if step == 0 { 1.0 } else { shortest_mix(&rest.rows, &direction, &slope) };
            let mut squared_length = 1e-9;
            for &row in &rest.rows {
                direction[row] += weight * (slope[row] - direction[row]);
                squared_length += direction[row] * direction[row];
            }
            let stride = pace * (self.ceiling - best.cost) / squared_length;
            for &row in &rest.rows {
                trial[row] = rest.prices[row] + stride * direction[row];
            }
        }
        best
    }

    /// The bound at these prices, from the cheapest columns whatever they cover.
    /// Sets each row's `slope` to one less the times that it is covered.
    fn relax(
        &self,
        rest: &Rest,
        prices: &[f64],
        ranked: &mut [(f64, usize)],
        slope: &mut [f64],
    ) -> Bound {
        let mut cost = rest.spent;
        for &row in &rest.rows {
            slope[row] = 1.0;
            cost += prices[row];
        }
        for (reduced, column) in ranked.iter_mut() {
            *reduced = self.reduced_cost(*column, prices);
        }
        ranked.select_nth_unstable_by(rest.count - 1, |a, b| a.0.total_cmp(&b.0));
        for &(reduced, column) in &ranked[..rest.count] {
            cost += reduced;
            for &row in &self.columns[column].rows {
                slope[row as usize] -= 1.0;
            }
        }
        Bound { cost, dearest: ranked[rest.count - 1].0 }
    }
}

/// The weight of `new` in the shortest mix with `old`, within limits that keep the search steady.
fn shortest_mix(rows: &[usize], old: &[f64], new: &[f64]) -> f64 {
    let (mut along, mut apart) = (0.0, 1e-12);
    for &row in rows {
        let change = old[row] - new[row];
        along += old[row] * change;
        apart += change * change;
    }
    f64::clamp(along / apart, 0.03, 0.5)
}
