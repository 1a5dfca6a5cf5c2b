//! The routes that one thread is working on, with the best feasible state that they passed.

use super::route::Route;
use crate::solver::{DEPOT, Node, Objective, Problem, Routes, Score};

/// The slot of the targets that another thread holds. It never has room.
pub const ELSEWHERE: u32 = 0;

pub struct State {
    /// By slot. Slots whose route is not flown are in `free`.
    pub routes: Vec<Route>,
    /// By node: the slot of its route, and its position there.
    pub slot_of: Vec<u32>,
    pub position_of: Vec<u32>,
    /// By node: the cost and the load that its route has used when it leaves that target.
    pub used_after: Vec<[f32; 2]>,
    /// By node: those of its stay.
    stays: Vec<[f32; 2]>,
    /// By slot: the cost and the load that still fit. Kept apart so that full routes are skipped quickly.
    pub room: Vec<[f32; 2]>,
    pub targets: Vec<Node>,
    pub score: Score,
    /// Slots of the routes that break a limit.
    pub overfull: Vec<u32>,
    free: Vec<u32>,
    blank: Route,
    best: Snapshot,
}

/// Updated lazily: only routes that changed since the last snapshot are copied.
struct Snapshot {
    score: Score,
    routes: Vec<(Node, Vec<Node>)>,
    stale: Vec<u32>,
    is_stale: Vec<bool>,
}

impl State {
    pub fn new(problem: &Problem, blank: Route) -> Self {
        let mut state = Self {
            routes: Vec::new(),
            slot_of: vec![ELSEWHERE; problem.points.len()],
            position_of: vec![0; problem.points.len()],
            used_after: vec![[0.0; 2]; problem.points.len()],
            stays: problem
                .service
                .iter()
                .zip(&problem.load)
                .map(|(&cost, &load)| [cost as f32, load as f32])
                .collect(),
            room: Vec::new(),
            targets: Vec::new(),
            score: Score { sorties: 0, cost: 0.0 },
            overfull: Vec::new(),
            free: Vec::new(),
            blank,
            best: Snapshot {
                score: Score::WORST,
                routes: Vec::new(),
                stale: Vec::new(),
                is_stale: Vec::new(),
            },
        };
        state.free_slot();
        state
    }

    pub fn load(&mut self, routes: Vec<Route>) {
        self.best.score = Score::WORST;
        for mut route in routes {
            self.targets.extend(route.targets());
            let slot = self.free_slot();
            self.swap_in(slot, &mut route);
        }
    }

    pub fn unload(&mut self) -> Vec<Route> {
        for node in self.targets.drain(..) {
            self.slot_of[node as usize] = ELSEWHERE;
        }
        let mut routes = Vec::with_capacity(self.score.sorties);
        for slot in (1..self.routes.len() as u32).rev() {
            if self.routes[slot as usize].is_flown() {
                let mut route = self.blank.clone();
                self.swap_in(slot, &mut route);
                routes.push(route);
            }
        }
        self.score.cost = 0.0;
        routes
    }

    pub fn free_slot(&mut self) -> u32 {
        self.free.pop().unwrap_or_else(|| {
            self.routes.push(self.blank.clone());
            self.room.push([f32::NEG_INFINITY; 2]);
            self.best.routes.push((DEPOT, Vec::new()));
            self.best.is_stale.push(false);
            self.routes.len() as u32 - 1
        })
    }

    /// Puts an exactly costed route in the slot, and leaves the slot's old route in its place.
    pub fn swap_in(&mut self, slot: u32, route: &mut Route) {
        let index = slot as usize;
        std::mem::swap(&mut self.routes[index], route);
        let (old, new) = (&*route, &self.routes[index]);
        if old.is_flown() {
            self.score.sorties -= 1;
            self.score.cost -= old.usage.cost;
        }
        if new.is_flown() {
            self.score.sorties += 1;
            self.score.cost += new.usage.cost;
            self.room[index] = [
                (new.budget.cost - new.usage.cost) as f32,
                (new.budget.load - new.usage.load) as f32,
            ];
        } else {
            self.room[index] = [f32::NEG_INFINITY; 2];
            self.free.push(slot);
        }
        if !old.is_feasible() {
            self.overfull.retain(|&other| other != slot);
        }
        if !new.is_feasible() {
            self.overfull.push(slot);
        }
        let mut used = [new.budget.overhead as f32, 0.0];
        for (stop, position) in new.stops[1..=new.len()].iter().zip(1..) {
            let node = stop.node() as usize;
            used = [used[0] + (stop.leg + self.stays[node][0]), used[1] + self.stays[node][1]];
            (self.slot_of[node], self.position_of[node], self.used_after[node]) =
                (slot, position, used);
        }
        if !std::mem::replace(&mut self.best.is_stale[index], true) {
            self.best.stale.push(slot);
        }
    }

    /// Remembers the routes if they are feasible and the best since `load`.
    pub fn keep_if_best(&mut self, objective: Objective) -> bool {
        let better = self.overfull.is_empty() && self.score.beats(self.best.score, objective);
        if better {
            self.best.score = self.score;
            for slot in self.best.stale.drain(..).map(|slot| slot as usize) {
                let (origin, targets) = &mut self.best.routes[slot];
                *origin = self.routes[slot].origin();
                targets.clear();
                targets.extend(self.routes[slot].targets());
                self.best.is_stale[slot] = false;
            }
        }
        better
    }

    /// [`Score::WORST`] if no state since `load` was feasible.
    pub fn best_score(&self) -> Score {
        self.best.score
    }

    /// Adds the best routes to a plan, a sortie under way in front.
    pub fn append_best(&self, plan: &mut Routes) {
        for (origin, targets) in &self.best.routes {
            if *origin != DEPOT {
                plan.insert(0, targets.clone());
            } else if !targets.is_empty() {
                plan.push(targets.clone());
            }
        }
    }
}
