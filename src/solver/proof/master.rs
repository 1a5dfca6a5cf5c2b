//! The master programme of the second bound: the cheapest blend of known routes that visits each target once.

use super::capacity::CapacityCut;
use super::effort::{Effort, Spent};
use super::floor::Floor;
use super::flows::{LEAST_FLOW, crossing_prices};
use super::neighbourhoods::Neighbourhoods;
use super::network::{Network, arcs_of};
use super::pricing::Prices;
use super::simplex::{Column, Row, Simplex};
use super::triples::{MOST_TRIPLES, Triple, TripleTolls};

/// For each row: so many routes are kept when there are twice as many.
const ROUTES_PER_ROW: usize = 3;

struct Route {
    targets: Vec<usize>,
    cost: f64,
    /// The neighbourhoods have grown to rule it out. It stays until it has left the basis.
    is_forbidden: bool,
}

/// The rows are those of the targets, then the capacity cuts, and then the triples.
pub struct Master<'a> {
    network: &'a Network,
    /// The first is that of all the targets.
    pub cuts: Vec<CapacityCut>,
    triples: Vec<Triple>,
    routes: Vec<Route>,
    simplex: Simplex,
    target_rows: Vec<Row>,
}

impl<'a> Master<'a> {
    pub fn new(
        network: &'a Network,
        cuts: Vec<CapacityCut>,
        floor: &Floor,
        effort: &mut Effort,
    ) -> Result<Self, Spent> {
        let once = Row { demand: 1.0, shortfall_cost: floor.highest_price(), surplus_cost: 0.0 };
        let simplex = Simplex::new(vec![once], Vec::new(), &[], Vec::new(), 0.0, effort)?;
        let target_rows = vec![once; network.node_count - 1];
        let mut master =
            Self { network, cuts, triples: Vec::new(), routes: Vec::new(), simplex, target_rows };
        master.rebuild(&[], Vec::new(), floor, effort)?;
        Ok(master)
    }

    /// Holds each target's price within `width` of its centre, which keeps the prices from swinging.
    pub fn hold_prices(&mut self, centres: &[f64], width: f64) {
        for (index, centre) in centres[1..].iter().enumerate() {
            let row =
                Row { demand: 1.0, shortfall_cost: centre + width, surplus_cost: width - centre };
            (self.target_rows[index], self.simplex.rows[index]) = (row, row);
        }
    }

    /// Whether some price would leave its box, if it could.
    pub fn is_held(&self) -> bool {
        let slacks = self.simplex.slacks();
        slacks[..self.target_rows.len()].iter().flatten().any(|&slack| slack > LEAST_FLOW)
    }

    pub fn add_routes(&mut self, routes: &[Vec<usize>], effort: &mut Effort) -> Result<(), Spent> {
        for vertices in routes {
            let targets = vertices.iter().map(|&vertex| self.network.target_of[vertex]).collect();
            let route =
                Route { targets, cost: self.network.usage(vertices).cost, is_forbidden: false };
            self.simplex.columns.push(self.column(&route, effort)?);
            self.routes.push(route);
        }
        Ok(())
    }

    pub fn solve(&mut self, floor: &Floor, effort: &mut Effort) -> Result<(), Spent> {
        self.simplex.solve(effort)?;
        if self.routes.len() > 2 * ROUTES_PER_ROW * self.simplex.rows.len() {
            self.change_rows(Vec::new(), Vec::new(), floor, effort)?;
            self.simplex.solve(effort)?;
        }
        Ok(())
    }

    /// By target. The depot has none.
    pub fn target_prices(&self) -> Vec<f64> {
        [&[0.0], &self.simplex.prices[..self.target_rows.len()]].concat()
    }

    /// What pricing needs, and what the prices add up to. That sum is a bound if no route has a negative
    /// reduced cost.
    pub fn prices<'n>(
        &self,
        neighbourhoods: &'n Neighbourhoods,
        effort: &mut Effort,
    ) -> Result<(Prices<'n>, f64), Spent> {
        let (count, of_targets) = (self.network.node_count, self.target_prices());
        let of_rest: Vec<f64> =
            self.simplex.prices[count - 1..].iter().map(|price| price.max(0.0)).collect();
        let mut sum: f64 = of_targets.iter().sum();
        for (row, price) in self.simplex.rows[count - 1..].iter().zip(&of_rest) {
            sum += row.demand * price;
        }
        let (of_cuts, of_triples) = of_rest.split_at(self.cuts.len());
        let mut of_arcs = crossing_prices(&self.cuts, of_cuts, count, effort)?;
        for (from, paid) in of_arcs.chunks_exact_mut(count).enumerate() {
            for (to, paid) in paid.iter_mut().enumerate() {
                *paid += (of_targets[from] + of_targets[to]) / 2.0;
            }
        }
        let tolls = TripleTolls::new(&self.triples, of_triples, count);
        Ok((Prices { of_arcs, tolls, neighbourhoods }, sum))
    }

    /// The routes of the blend, as targets, each with its amount.
    pub fn blend(&self) -> Vec<(&[usize], f64)> {
        let used =
            self.simplex.basic_columns().into_iter().filter(|&(_, amount)| amount > LEAST_FLOW);
        used.map(|(column, amount)| (self.routes[column].targets.as_slice(), amount)).collect()
    }

    pub fn forbid_routes(&mut self, neighbourhoods: &Neighbourhoods, floor: &Floor) {
        for (route, column) in self.routes.iter_mut().zip(&mut self.simplex.columns) {
            if !route.is_forbidden && !neighbourhoods.allows(&route.targets) {
                route.is_forbidden = true;
                route.cost += floor.highest_price();
                column.cost = route.cost;
            }
        }
    }

    /// Adds rows, and drops the slack ones and the least promising routes.
    pub fn change_rows(
        &mut self,
        new_cuts: Vec<CapacityCut>,
        new_triples: Vec<Triple>,
        floor: &Floor,
        effort: &mut Effort,
    ) -> Result<(), Spent> {
        let basic = self.drop_routes();
        let (slacks, drops_rows) =
            (self.simplex.slacks(), !new_cuts.is_empty() || !new_triples.is_empty());
        let (of_targets, of_rest) = slacks.split_at(self.target_rows.len());
        let (of_cuts, of_triples) = of_rest.split_at(self.cuts.len());
        let mut is_tight: Vec<bool> = of_targets.iter().map(Option::is_none).collect();
        let stays = |slack: &Option<f64>| !drops_rows || slack.is_none();
        for (index, (cut, slack)) in
            std::mem::take(&mut self.cuts).into_iter().zip(of_cuts).enumerate()
        {
            if index == 0 || stays(slack) {
                self.cuts.push(cut);
                is_tight.push(slack.is_none());
            }
        }
        self.cuts.extend(new_cuts);
        is_tight.resize(self.target_rows.len() + self.cuts.len(), false);
        for (triple, slack) in std::mem::take(&mut self.triples).into_iter().zip(of_triples) {
            if stays(slack) {
                self.triples.push(triple);
                is_tight.push(slack.is_none());
            }
        }
        self.triples.extend(new_triples);
        self.triples.truncate(MOST_TRIPLES);
        self.rebuild(&basic, is_tight, floor, effort)
    }

    /// Returns where the routes of the basis now are.
    fn drop_routes(&mut self) -> Vec<usize> {
        let mut ranks: Vec<f64> =
            self.simplex.columns.iter().map(|column| self.simplex.reduced_cost(column)).collect();
        let basic = self.simplex.basic_columns();
        for &(column, _) in &basic {
            ranks[column] = f64::NEG_INFINITY;
        }
        let mut ranked: Vec<(f64, Route)> = ranks.into_iter().zip(self.routes.drain(..)).collect();
        ranked.retain(|(rank, route)| rank.is_infinite() || !route.is_forbidden);
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        ranked.truncate(ROUTES_PER_ROW * self.simplex.rows.len());
        self.routes.extend(ranked.into_iter().map(|(_, route)| route));
        (0..basic.len()).collect()
    }

    fn rebuild(
        &mut self,
        basic: &[usize],
        is_tight: Vec<bool>,
        floor: &Floor,
        effort: &mut Effort,
    ) -> Result<(), Spent> {
        let at_least =
            |demand: f64| Row { demand, shortfall_cost: floor.highest_price(), surplus_cost: 0.0 };
        let mut rows = self.target_rows.clone();
        rows.extend(self.cuts.iter().map(|cut| at_least(cut.sorties)));
        rows.extend(self.triples.iter().map(|_| at_least(-1.0)));
        let mut columns = Vec::new();
        for route in &self.routes {
            columns.push(self.column(route, effort)?);
        }
        self.simplex = Simplex::new(rows, columns, basic, is_tight, floor.tolerance(), effort)?;
        Ok(())
    }

    fn column(&self, route: &Route, effort: &mut Effort) -> Result<Column, Spent> {
        effort.spend(200 + 3 * route.targets.len() * (self.cuts.len() + self.triples.len()))?;
        let mut entries: Vec<(u32, f32)> =
            route.targets.iter().map(|&target| (target as u32 - 1, 1.0)).collect();
        let of_cuts = self
            .cuts
            .iter()
            .map(|cut| arcs_of(&route.targets).map(|(from, to)| cut.coefficient(from, to)).sum());
        let of_triples =
            self.triples.iter().map(|triple| -(triple.coefficient(&route.targets) as f64));
        for (coefficient, row) in of_cuts.chain(of_triples).zip(self.target_rows.len() as u32..) {
            if coefficient != 0.0 {
                entries.push((row, coefficient as f32));
            }
        }
        Ok(Column { cost: route.cost, entries })
    }
}
