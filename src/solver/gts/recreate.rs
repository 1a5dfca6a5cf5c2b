//! Puts removed targets back, one at a time, each where it adds least.

use std::hint::select_unpredictable;

use super::draft::Draft;
use super::eject::put_in_place_of_another;
use super::metric::{Bounds, LONGEST_DETOUR, Metric, NO_LEG, Stop};
use super::neighbours::Neighbours;
use super::penalty::Penalty;
use super::route::Route;
use super::state::{ELSEWHERE, State};
use crate::solver::random::Random;
use crate::solver::{DEPOT, Node, Part, Settings, Usage};

/// Routes outside the draft are tried only if they hold one of this many nearest targets.
const NEAR_TARGETS: usize = 6;
/// How often a target overlooks its best place in every route, for variety.
const BLINK_CHANCE: f64 = 0.002;
/// How often the first target to go back must go to another route. Most moves would otherwise change nothing.
const DISPLACE_CHANCE: f64 = 0.25;
/// A move may eject one target, once no more than this many others are waiting.
const MOST_WAITING_TO_EJECT: usize = 2;

/// With fewer mission items to spare than this, the legs to a target may need more than there are.
const FEW_SPARE_ITEMS: f64 = 16.0;
/// A detour beyond any allowance. It is finite, since a penalty may multiply it by 0.
const NO_PLACE: f32 = 1e30;

/// Which of the removed targets goes back first.
#[derive(Clone, Copy)]
enum Order {
    Random,
    Largest,
    Farthest,
    Nearest,
}

/// Drawn from at random, with the weights of Christiaens and Vanden Berghe (2020).
const ORDERS: [Order; 11] = {
    use Order::{Farthest, Largest, Nearest, Random};
    [
        Random, Random, Random, Random, Largest, Largest, Largest, Largest, Farthest, Farthest,
        Nearest,
    ]
};

#[derive(Clone, Copy)]
enum Place {
    Drafted { index: usize, position: usize },
    Untouched { slot: u32, position: usize },
    NewRoute,
}

/// What holds for the whole of a subproblem.
#[derive(Clone, Copy)]
pub struct Terms {
    pub penalty: Penalty,
    /// No route is opened beyond this many.
    pub max_routes: usize,
    /// The slots of the least saturated route and of a sortie under way, which may have no target nearby.
    pub always_considered: [u32; 2],
}

pub struct Recreate<'a> {
    metric: &'a Metric<'a>,
    neighbours: &'a Neighbours,
    terms: Terms,
    ejects: bool,
    displaces: bool,
    /// Counts the targets put back. `tried_at` holds, by slot, the count at which a route was last tried.
    insertions: u64,
    tried_at: Vec<u64>,
    // Buffers, kept so that an iteration allocates nothing.
    sort_keys: Vec<u64>,
    blinked: Vec<Stop>,
    bounds: Bounds,
}

impl<'a> Recreate<'a> {
    pub fn new(
        metric: &'a Metric<'a>,
        neighbours: &'a Neighbours,
        penalty: Penalty,
        settings: &Settings,
    ) -> Self {
        Self {
            metric,
            neighbours,
            terms: Terms { penalty, max_routes: usize::MAX, always_considered: [ELSEWHERE; 2] },
            ejects: settings.uses(Part::Ejection),
            displaces: settings.uses(Part::Displacement),
            insertions: 0,
            tried_at: Vec::new(),
            sort_keys: Vec::new(),
            blinked: Vec::new(),
            bounds: Bounds::default(),
        }
    }

    pub fn set_terms(&mut self, terms: Terms) {
        self.terms = terms;
    }

    pub fn penalty(&self) -> &Penalty {
        &self.terms.penalty
    }

    /// Gives up as soon as the move would cost more than `allowance`.
    pub fn put_all_back(
        &mut self,
        state: &State,
        draft: &mut Draft,
        random: &mut Random,
        mut allowance: f64,
    ) -> bool {
        self.order(&mut draft.removed, random);
        allowance -= draft.delta(self.metric, state, &self.terms.penalty);
        let mut may_eject = self.ejects;
        let mut displaces = self.displaces && random.chance(DISPLACE_CHANCE);
        while let Some(target) = draft.removed.pop() {
            let barred = if std::mem::take(&mut displaces) {
                state.slot_of[target as usize]
            } else {
                ELSEWHERE
            };
            let mut added = self.put_back(state, draft, random, target, barred, allowance);
            if added.is_none()
                && draft.removed.len() <= MOST_WAITING_TO_EJECT
                && std::mem::take(&mut may_eject)
            {
                let (penalty, bounds) = (&self.terms.penalty, &mut self.bounds);
                added =
                    put_in_place_of_another(self.metric, penalty, draft, target, allowance, bounds);
            }
            let Some(added) = added else { return false };
            allowance -= added;
        }
        allowance > 0.0
    }

    /// Returns what the target added beyond its stay, or `None` if no place costs less than `allowance`.
    /// It stays out of the route in the slot `barred`, unless that is `ELSEWHERE`.
    #[inline]
    pub fn put_back(
        &mut self,
        state: &State,
        draft: &mut Draft,
        random: &mut Random,
        target: Node,
        barred: u32,
        allowance: f64,
    ) -> Option<f64> {
        self.tried_at.resize(state.routes.len(), 0);
        let blinks = random.chance(BLINK_CHANCE);
        let (index, position) =
            match self.best_place(state, draft, target, barred, blinks, allowance)? {
                Place::Drafted { index, position } => (index, position),
                Place::Untouched { slot, position } => (draft.open(state, slot), position),
                Place::NewRoute => (draft.open(state, ELSEWHERE), 1),
            };
        let (route, penalty) = (draft.route_mut(index), &self.terms.penalty);
        let before = penalty.value(route) + self.metric.problem.service[target as usize];
        route.insert(self.metric, position, target);
        Some(penalty.value(route) - before)
    }

    /// Sorts the targets so that the last is the first to go back.
    pub fn order(&mut self, removed: &mut [Node], random: &mut Random) {
        let (problem, metric) = (self.metric.problem, self.metric);
        let order = ORDERS[random.below(ORDERS.len())];
        if matches!(order, Order::Random) {
            for i in 1..removed.len() {
                removed.swap(i, random.below(i + 1));
            }
            return;
        }
        // The bits of a float that is not negative sort as the float does.
        let key = |node: Node| {
            let from_depot = || metric.least_leg(&metric.stop(DEPOT), &metric.stop(node)).to_bits();
            let size = || {
                problem.load[node as usize] / problem.budget.load
                    + problem.service[node as usize] / problem.budget.cost
            };
            match order {
                Order::Largest => (size() as f32).to_bits(),
                Order::Farthest => from_depot(),
                Order::Nearest | Order::Random => !from_depot(),
            }
        };
        self.sort_keys.clear();
        self.sort_keys
            .extend(removed.iter().map(|&node| u64::from(key(node)) << 32 | u64::from(node)));
        self.sort_keys.sort_unstable();
        for (node, &key) in removed.iter_mut().zip(&self.sort_keys) {
            *node = key as Node;
        }
    }

    /// The drafted routes are tried first, then those of nearby targets, then a route of its own.
    fn best_place(
        &mut self,
        state: &State,
        draft: &Draft,
        target: Node,
        barred: u32,
        blinks: bool,
        allowance: f64,
    ) -> Option<Place> {
        let (metric, penalty) = (self.metric, &self.terms.penalty);
        let mut insertion = Insertion {
            metric,
            penalty,
            stop: metric.stop(target),
            need: metric.problem.stay(target),
            blink: blinks.then_some(&mut self.blinked),
            bounds: &mut self.bounds,
        };
        let (mut least, mut best) = (allowance, (usize::MAX, 0));
        self.insertions += 1;
        for (index, (route, &slot)) in draft.routes().iter().zip(&draft.slots).enumerate() {
            self.tried_at[slot as usize] = self.insertions;
            if slot == barred && barred != ELSEWHERE {
                continue;
            }
            let (added, position) = insertion.cheapest_in(route, allowance, least);
            (least, best) = select_unpredictable(
                (added < least) & route.is_flown(),
                (added, (index, position)),
                (least, best),
            );
        }
        let mut best =
            (best.0 != usize::MAX).then_some(Place::Drafted { index: best.0, position: best.1 });

        // A route with less room than this would cost more in penalties alone than the best so far.
        let cost_room = (insertion.need.cost - penalty.cost.excess_for(least)) as f32;
        let load_room = (insertion.need.load - penalty.load.excess_for(least)) as f32;
        let (mut candidates, mut count) = ([ELSEWHERE; NEAR_TARGETS + 2], 0);
        let mut consider = |slot: u32| {
            let room = state.room[slot as usize];
            let tried_at = std::mem::replace(&mut self.tried_at[slot as usize], self.insertions);
            candidates[count] = slot;
            count += usize::from(
                (room[0] > cost_room) & (room[1] > load_room) & (tried_at != self.insertions),
            );
        };
        for &node in self.neighbours.of(target).iter().take(NEAR_TARGETS) {
            consider(state.slot_of[node as usize]);
        }
        for slot in self.terms.always_considered {
            consider(slot);
        }
        for &slot in &candidates[..count] {
            let (added, position) =
                insertion.cheapest_in(&state.routes[slot as usize], least, least);
            if added < least {
                (least, best) = (added, Some(Place::Untouched { slot, position }));
            }
        }

        let (depot, stop) = (metric.stop(DEPOT), insertion.stop);
        let is_cheapest = |trip: f32| f64::from(trip) + metric.problem.budget.overhead < least;
        let goes_alone = is_cheapest(2.0 * metric.least_leg(&depot, &stop))
            && is_cheapest(metric.leg(&depot, &stop).0 + metric.leg(&stop, &depot).0)
            && draft.route_count(state) < self.terms.max_routes;
        if goes_alone { Some(Place::NewRoute) } else { best }
    }
}

/// One target in search of a place.
struct Insertion<'a> {
    metric: &'a Metric<'a>,
    penalty: &'a Penalty,
    stop: Stop,
    need: Usage,
    /// A buffer, if each route's best place is to be overlooked.
    blink: Option<&'a mut Vec<Stop>>,
    bounds: &'a mut Bounds,
}

impl Insertion<'_> {
    /// The detour with its penalty, and the position. It may be given as infinite if it reaches `least`.
    ///
    /// `allowance`, which is at least `least`, rules out a full route before any scan. It does not
    /// depend on the scan before, so the processor can overlap the two.
    #[inline(always)]
    fn cheapest_in(&mut self, route: &Route, allowance: f64, least: f64) -> (f64, usize) {
        let (cost_over, load_over) =
            (route.usage.cost - route.budget.cost, route.usage.load - route.budget.load);
        let (cost, load) = (&self.penalty.cost, &self.penalty.load);
        let fixed = load.of(load_over + self.need.load) - load.of(load_over) - cost.of(cost_over);
        let least_penalty = fixed + cost.of(cost_over + self.need.cost);
        let spare_items = route.budget.items - route.usage.items - self.need.items;
        if least_penalty >= allowance || spare_items < 0.0 {
            return (f64::INFINITY, 0);
        }
        let ceiling = (least - least_penalty) as f32;
        let (mut detour, mut position) =
            self.metric.cheapest_insertion(&route.stops, &self.stop, ceiling, self.bounds);
        if let Some(stops) = &mut self.blink {
            stops.clone_from(&route.stops);
            stops[position].leg = NO_LEG;
            (detour, position) =
                self.metric.cheapest_insertion(stops, &self.stop, ceiling, self.bounds);
        }
        if spare_items < FEW_SPARE_ITEMS && detour < ceiling.min(LONGEST_DETOUR) {
            (detour, position) = self.within_items(route, spare_items, (detour, position));
        }
        (
            f64::from(detour) + fixed + cost.of(cost_over + self.need.cost + f64::from(detour)),
            position,
        )
    }

    /// The scan knows nothing of mission items. If its place needs more than are spare, this tries every other.
    #[cold]
    fn within_items(&self, route: &Route, spare_items: f64, scanned: (f32, usize)) -> (f32, usize) {
        let detour_at = |position: usize| {
            let (before, after) = (&route.stops[position - 1], &route.stops[position]);
            let (inward, onward) =
                (self.metric.leg(before, &self.stop), self.metric.leg(&self.stop, after));
            let added_items = f64::from(inward.1 + onward.1) - f64::from(after.leg_items());
            (added_items <= spare_items).then_some(inward.0 + onward.0 - after.leg)
        };
        if detour_at(scanned.1).is_some() {
            return scanned;
        }
        let mut best = (NO_PLACE, scanned.1);
        for position in 1..=route.len() + 1 {
            if let Some(detour) = detour_at(position).filter(|&detour| detour < best.0) {
                best = (detour, position);
            }
        }
        best
    }
}
