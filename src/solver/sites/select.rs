//! Chooses what to keep of a layout that is more than the day allows.
//!
//! Each stand offers a menu: itself, with more and more of its poorest targets left out. A knapsack
//! along the drive then gives the best choice for every share of the allowance at once.

use super::problem::{Layout, SiteProblem, Stand};

/// The table has so many steps, and reaches this far beyond the allowance, since its prices are rough.
pub const STEPS: usize = 1000;
const MOST_SHARE: f64 = 2.0;
const MOST_ON_A_MENU: usize = 40;
/// The drive may pass over so many stands that the table takes about this many steps to fill.
const WORK: usize = 50_000_000;
const FEWEST_PASSED: usize = 20;
/// Between choices of equal worth, time decides: the whole layout's counts as this share of a target's worth.
const TIME_SHARE: f64 = 0.1;

/// What the day allows, and what the problem itself does not know.
pub struct Wants<'a> {
    /// By target.
    pub worth: &'a [f64],
    pub stays_s: &'a [f64],
    pub time_s: f64,
    pub sorties: f64,
    pub energy_m: f64,
    /// The share of a battery and a card that a sortie is taken to fill, at the most.
    pub fill: f64,
}

#[derive(Clone, Copy)]
struct Dish {
    /// How many of the stand's targets it leaves out.
    dropped: usize,
    value: f64,
    steps: usize,
}

struct Menu {
    /// The stand's targets, the first to be left out first.
    poorest_first: Vec<usize>,
    dishes: Vec<Dish>,
}

/// The best choice that ends with some stand, for some number of steps.
#[derive(Clone, Copy)]
struct Cell {
    value: f32,
    dish: u8,
    /// The stand before it, and the steps that were used until it was left.
    before: Option<(u32, u16)>,
}

pub struct Selection<'a> {
    problem: &'a SiteProblem,
    layout: &'a Layout,
    wants: Wants<'a>,
    worth_per_s: f64,
    menus: Vec<Menu>,
    table: Vec<Vec<Cell>>,
}

fn steps_of(share: f64) -> usize {
    (share / MOST_SHARE * STEPS as f64).round().min(STEPS as f64 + 1.0) as usize
}

impl<'a> Selection<'a> {
    pub fn new(problem: &'a SiteProblem, layout: &'a Layout, wants: Wants<'a>) -> Self {
        let least_worth = wants.worth.iter().copied().fold(f64::INFINITY, f64::min);
        let worth_per_s = TIME_SHARE * least_worth / problem.layout_s(layout).clamp(1.0, 1e12);
        let mut selection =
            Self { problem, layout, wants, worth_per_s, menus: Vec::new(), table: Vec::new() };
        selection.menus = layout.iter().map(|stand| selection.menu(stand)).collect();
        for index in 0..layout.len() {
            selection.table.push(selection.row(index));
        }
        selection
    }

    /// What is worth most within so many of the [`STEPS`].
    pub fn within(&self, steps: usize) -> Layout {
        let (mut last, mut best) = (None, 0.0);
        for (index, row) in self.table.iter().enumerate() {
            let (home_steps, home_value) = self.drive(Some(index), None);
            if let Some(used) = steps.checked_sub(home_steps)
                && row[used].value + home_value > best
            {
                (last, best) = (Some((index as u32, used as u16)), row[used].value + home_value);
            }
        }
        let mut chosen = Layout::new();
        while let Some((index, used)) = last {
            let (cell, menu) =
                (self.table[index as usize][used as usize], &self.menus[index as usize]);
            let dropped = &menu.poorest_first[..menu.dishes[cell.dish as usize].dropped];
            let mut stand = self.layout[index as usize].clone();
            for route in &mut stand.routes {
                route.retain(|target| !dropped.contains(target));
            }
            stand.routes.retain(|route| !route.is_empty());
            chosen.push(stand);
            last = cell.before;
        }
        chosen.reverse();
        chosen
    }

    /// Its steps and its value. `None` stands for the base.
    fn drive(&self, from: Option<usize>, to: Option<usize>) -> (usize, f32) {
        let site = |stand: Option<usize>| stand.map(|index| self.layout[index].site);
        let time_s =
            self.problem.drive_m(site(from), site(to)) * self.problem.prices.driving_s_per_m;
        (steps_of(time_s / self.wants.time_s), (-self.worth_per_s * time_s) as f32)
    }

    fn row(&self, index: usize) -> Vec<Cell> {
        let nothing = Cell { value: f32::NEG_INFINITY, dish: 0, before: None };
        let (mut arrivals, (steps, value)) =
            (vec![nothing; STEPS + 1], self.drive(None, Some(index)));
        for arrival in arrivals.iter_mut().skip(steps) {
            arrival.value = value;
        }
        let passed = (WORK / (STEPS * self.layout.len())).max(FEWEST_PASSED);
        for before in index.saturating_sub(passed)..index {
            let (steps, value) = self.drive(Some(before), Some(index));
            for (used, (arrival, left)) in
                arrivals.iter_mut().skip(steps).zip(&self.table[before]).enumerate()
            {
                if left.value + value > arrival.value {
                    (arrival.value, arrival.before) =
                        (left.value + value, Some((before as u32, used as u16)));
                }
            }
        }
        let mut row = vec![nothing; STEPS + 1];
        for (number, dish) in self.menus[index].dishes.iter().enumerate() {
            for (cell, arrival) in row.iter_mut().skip(dish.steps).zip(&arrivals) {
                let value = arrival.value + dish.value as f32;
                if value > cell.value {
                    *cell = Cell { value, dish: number as u8, ..*arrival };
                }
            }
        }
        row
    }

    fn menu(&self, stand: &Stand) -> Menu {
        let (mut routes, count) =
            (stand.routes.clone(), stand.routes.iter().map(Vec::len).sum::<usize>());
        let mut menu = Menu { poorest_first: Vec::new(), dishes: Vec::new() };
        for dropped in 0..count {
            if dropped.is_multiple_of(count.div_ceil(MOST_ON_A_MENU)) || dropped + 1 == count {
                menu.dishes.push(self.dish(stand.site, &routes, dropped));
            }
            let (route, place) = self.poorest(stand.site, &routes);
            menu.poorest_first.push(routes[route].remove(place));
            routes.retain(|route| !route.is_empty());
        }
        menu
    }

    /// The route and the place of the target that is worth least for its time.
    fn poorest(&self, site: usize, routes: &[Vec<usize>]) -> (usize, usize) {
        let (problem, mut poorest, mut least) = (self.problem, (0, 0), f64::INFINITY);
        for (index, route) in routes.iter().enumerate() {
            let at = |place: Option<usize>| {
                let target = place.and_then(|place| route.get(place));
                target.map_or(&problem.sites[site], |&target| &problem.targets[target].place)
            };
            for (place, &target) in route.iter().enumerate() {
                let (before, own, after) =
                    (at(place.checked_sub(1)), at(Some(place)), at(Some(place + 1)));
                let detour_m = before.leg_m(own) + own.leg_m(after) - before.leg_m(after);
                let time_s = self.wants.stays_s[target]
                    + detour_m * problem.prices.flying_s_per_m
                    + problem.prices.sortie_s / route.len() as f64;
                let ratio = self.wants.worth[target] / time_s.max(1e-9);
                if ratio < least {
                    (poorest, least) = ((index, place), ratio);
                }
            }
        }
        poorest
    }

    fn dish(&self, site: usize, routes: &[Vec<usize>], dropped: usize) -> Dish {
        let (problem, wants) = (self.problem, &self.wants);
        let (mut worth, mut time_s, mut energy_m, mut load) =
            (0.0, problem.prices.site_s, 0.0, 0.0);
        for route in routes {
            let (mut length_m, mut at) = (0.0, &problem.sites[site]);
            for &target in route {
                let own = &problem.targets[target];
                length_m += std::mem::replace(&mut at, &own.place).leg_m(&own.place);
                (worth, time_s) = (worth + wants.worth[target], time_s + wants.stays_s[target]);
                (energy_m, load) = (energy_m + own.stay.cost, load + own.stay.load);
            }
            length_m += at.leg_m(&problem.sites[site]);
            time_s += problem.prices.sortie_s + problem.prices.flying_s_per_m * length_m;
            energy_m += problem.budget.overhead + problem.prices.energy_per_m * length_m;
        }
        // The exact plan joins sorties that have become short.
        let fillings = (energy_m / problem.budget.cost).max(load / problem.budget.load);
        let sorties = (fillings.min(routes.len() as f64) / wants.fill).ceil().max(1.0);
        let share =
            (time_s / wants.time_s).max(sorties / wants.sorties).max(energy_m / wants.energy_m);
        Dish { dropped, value: worth - self.worth_per_s * time_s, steps: steps_of(share).max(1) }
    }
}
