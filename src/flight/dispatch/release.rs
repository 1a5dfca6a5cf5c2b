//! Which sortie may fly now, and when an aircraft counts as down or as gone.

use super::account::{Account, Order};
use crate::error::counted;

/// An aircraft reports twice a second, so one that has said nothing for this long is not there.
const HEARD_S: f64 = 3.0;

/// One sortie of a round. `T` is what its aircraft is sent.
pub struct Task<T> {
    pub aircraft: String,
    pub target_ids: Vec<String>,
    /// Indexes of earlier tasks of its round, which must be down first.
    pub waits_for: Vec<usize>,
    pub follows_swap: bool,
    /// Set at its release: the crew must first say that the aircraft is on a new pad.
    pub follows_move: bool,
    pub sortie: T,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Progress {
    /// On the ground, and it may yet take off.
    Pending,
    Flying,
    /// On the ground, and it will not take off for this order.
    Down,
    /// The same, and it can fly no other.
    Failed,
    /// Its node lives, and no longer hears the aircraft.
    Lost,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Report {
    pub order_id: String,
    pub progress: Progress,
    pub filmed: Vec<String>,
    pub message: String,
}

impl Report {
    /// With nothing filmed.
    pub fn new(order_id: &str, progress: Progress, message: impl Into<String>) -> Self {
        Self { order_id: order_id.into(), progress, filmed: Vec::new(), message: message.into() }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Turn {
    Queued,
    Released,
    Over,
}

#[derive(Default)]
struct Member {
    name: String,
    heard_s: Option<f64>,
    message: String,
    is_dropped: bool,
    /// The task of its open order. `None` if that is of an earlier round or an earlier run.
    task: Option<usize>,
    /// Its next sortie needs a fresh battery and card, whatever the timetable says.
    owes_swap: bool,
    /// It has had no order since the crew moved on.
    owes_move: bool,
    is_lost: bool,
    /// It came back from its last sortie with nothing filmed.
    has_failed_to_film: bool,
}

pub struct Dispatch<T> {
    pub account: Account,
    /// Set when the account should be stored. Store it before any order leaves.
    pub has_progressed: bool,
    /// What the crew should be told.
    pub news: Vec<String>,
    members: Vec<Member>,
    tasks: Vec<Task<T>>,
    turns: Vec<Turn>,
    /// A silent aircraft is dropped when a sortie has waited for it this long.
    dropout_s: f64,
    round_began_s: f64,
    is_stopping: bool,
}

impl<T> Dispatch<T> {
    pub fn new(names: &[String], account: Account, dropout_s: f64) -> Self {
        let mut members = Vec::new();
        for name in names {
            let owes_swap = account.order_of(name).is_some();
            members.push(Member { name: name.clone(), owes_swap, ..Member::default() });
        }
        Self {
            account,
            has_progressed: false,
            news: Vec::new(),
            members,
            tasks: Vec::new(),
            turns: Vec::new(),
            dropout_s,
            round_began_s: 0.0,
            is_stopping: false,
        }
    }

    /// For a new goal: every aircraft gets another chance.
    pub fn muster(&mut self) {
        self.is_stopping = false;
        for member in &mut self.members {
            (member.is_dropped, member.has_failed_to_film, member.owes_move) =
                (false, false, false);
            member.owes_swap = self.account.order_of(&member.name).is_some();
        }
    }

    /// For each launch site after the first.
    pub fn move_on(&mut self) {
        for member in &mut self.members {
            member.owes_move = true;
        }
    }

    /// Call it only when [`is_round_over`](Self::is_round_over).
    pub fn begin_round(&mut self, now_s: f64, tasks: Vec<Task<T>>) {
        self.turns = vec![Turn::Queued; tasks.len()];
        (self.tasks, self.round_began_s) = (tasks, now_s);
    }

    pub fn is_round_over(&self) -> bool {
        !self.account.has_open_order() && self.turns.iter().all(|&turn| turn == Turn::Over)
    }

    /// The names of the aircraft that have not dropped out.
    pub fn available(&self) -> Vec<String> {
        let members = self.members.iter().filter(|member| !member.is_dropped);
        members.map(|member| member.name.clone()).collect()
    }

    /// One that came back with nothing filmed would be given the same work again, so the others try first.
    pub fn able_to_take_over(&self) -> Vec<String> {
        let able =
            self.members.iter().filter(|member| !member.is_dropped && !member.has_failed_to_film);
        let names: Vec<String> = able.map(|member| member.name.clone()).collect();
        if names.is_empty() { self.available() } else { names }
    }

    /// The task of an aircraft's open order.
    pub fn task_of(&self, aircraft: &str) -> Option<&Task<T>> {
        let member = self.members.iter().find(|member| member.name == aircraft)?;
        Some(&self.tasks[member.task?])
    }

    /// Calls every aircraft home, and releases nothing more.
    pub fn stop(&mut self) {
        self.is_stopping = true;
        for order in self.account.orders.iter_mut().filter(|order| !order.is_recalled) {
            (order.is_recalled, self.has_progressed) = (true, true);
        }
    }

    pub fn hear(&mut self, now_s: f64, aircraft: &str, report: &Report) {
        let Some(index) = self.index_of(aircraft) else { return };
        self.members[index].is_lost = report.progress == Progress::Lost;
        if !self.members[index].is_lost {
            self.members[index].heard_s = Some(now_s);
        }
        self.members[index].message.clone_from(&report.message);
        let Some(order) = self.account.order_mut(aircraft) else { return };
        if order.order_id != report.order_id {
            return;
        }
        let (was_open, is_settled) = (order.is_open, order.is_settled);
        if report.progress == Progress::Flying && !was_open {
            // It was said to be down, and is not.
            (order.is_open, self.has_progressed) = (true, true);
            self.news.push(format!(
                "{aircraft} is in the air after all; nothing is released until it is down"
            ));
        }
        for id in report.filmed.iter().filter(|_| !is_settled) {
            if !self.account.filmed.contains(id) {
                self.account.filmed.push(id.clone());
                self.has_progressed = true;
            }
        }
        match report.progress {
            Progress::Down if was_open => {
                self.members[index].has_failed_to_film = report.filmed.is_empty();
                self.close_order(index);
            }
            Progress::Failed if was_open => {
                self.close_order(index);
                self.drop_member(index, &report.message);
            }
            _ => {}
        }
    }

    /// An aircraft that is heard is called home first. Of a silent one, this is the crew's word that it is down.
    pub fn drop_aircraft(&mut self, now_s: f64, aircraft: &str) -> Result<&'static str, String> {
        let Some(index) = self.index_of(aircraft) else {
            let names: Vec<&str> = self.members.iter().map(|member| member.name.as_str()).collect();
            return Err(format!("there is no such aircraft; there are {}", names.join(", ")));
        };
        self.drop_member(index, "the crew has dropped it");
        let is_heard = self.is_heard(index, now_s);
        match self.account.order_mut(aircraft).filter(|order| order.is_open) {
            Some(order) if is_heard => {
                (order.is_recalled, self.has_progressed) = (true, true);
                Ok("it is called home, and the others take over when it is down")
            }
            Some(_) => {
                self.close_order(index);
                Ok("it is silent, and is taken to be down; the others take over")
            }
            None => Ok("the others take over"),
        }
    }

    /// Releases what may fly. `new_id` makes the id of an order.
    pub fn step(&mut self, now_s: f64, mut new_id: impl FnMut() -> String) {
        // Nothing is known of the ground that such an order claims.
        let is_blocked = self
            .account
            .orders
            .iter()
            .any(|order| order.is_open && self.task_of(&order.aircraft).is_none());
        if is_blocked {
            return;
        }
        for task in 0..self.tasks.len() {
            if self.turns[task] != Turn::Queued || !self.is_due(task) {
                continue;
            }
            let Task { aircraft, target_ids, .. } = &self.tasks[task];
            let is_begun = target_ids.iter().any(|id| self.account.filmed.contains(id));
            let Some(index) = self.index_of(aircraft) else {
                self.turns[task] = Turn::Over;
                continue;
            };
            if self.is_stopping || is_begun || self.members[index].is_dropped {
                // It is passed over only in its turn, so those that wait for it still wait for all that it did.
                (self.turns[task], self.members[index].owes_swap) = (Turn::Over, true);
            } else if self.is_heard(index, now_s) {
                self.release(task, index, new_id());
            } else if self.silent_s(index, now_s) >= self.dropout_s {
                self.drop_member(index, &format!("it has been silent for {} s", self.dropout_s));
            }
        }
    }

    /// What each aircraft is doing, for people.
    pub fn activities(&self, now_s: f64) -> Vec<String> {
        let mut activities = Vec::new();
        for (index, member) in self.members.iter().enumerate() {
            let is_open = self.account.order_of(&member.name).is_some_and(|order| order.is_open);
            let activity = match (is_open, self.is_heard(index, now_s)) {
                (true, true) => &member.message,
                (true, false) => {
                    "silent, and it may be in the air; when you know that it is down, call drop_aircraft"
                }
                (false, _) if member.is_dropped => "dropped out",
                (false, true) => "standing by",
                (false, false) => "silent",
            };
            activities.push(format!("{}: {activity}", member.name));
        }
        activities
    }

    fn index_of(&self, aircraft: &str) -> Option<usize> {
        self.members.iter().position(|member| member.name == aircraft)
    }

    fn is_heard(&self, index: usize, now_s: f64) -> bool {
        let member = &self.members[index];
        !member.is_lost && member.heard_s.is_some_and(|heard_s| now_s - heard_s <= HEARD_S)
    }

    fn silent_s(&self, index: usize, now_s: f64) -> f64 {
        now_s - self.members[index].heard_s.unwrap_or(0.0).max(self.round_began_s)
    }

    fn is_due(&self, task: usize) -> bool {
        let Task { aircraft, waits_for, .. } = &self.tasks[task];
        let own = (0..task).filter(|&earlier| self.tasks[earlier].aircraft == *aircraft);
        own.chain(waits_for.iter().copied()).all(|earlier| self.turns[earlier] == Turn::Over)
    }

    fn release(&mut self, task: usize, index: usize, order_id: String) {
        let (member, released) = (&mut self.members[index], &mut self.tasks[task]);
        let has_flown = self.account.order_of(&member.name).is_some();
        released.follows_swap = has_flown && (released.follows_swap || member.owes_swap);
        released.follows_move = std::mem::take(&mut member.owes_move);
        (member.task, member.owes_swap, self.turns[task]) = (Some(task), false, Turn::Released);
        member.message = "its sortie is released".into();
        let aircraft = member.name.clone();
        self.news.push(format!(
            "{aircraft} is released to film {}",
            counted(released.target_ids.len(), "target")
        ));
        self.account.orders.retain(|order| order.aircraft != aircraft);
        self.account.orders.push(Order {
            aircraft,
            order_id,
            is_open: true,
            is_recalled: false,
            is_settled: false,
        });
        self.has_progressed = true;
    }

    /// A closed order is recalled too, so that a node that comes back late does not fly it.
    fn close_order(&mut self, index: usize) {
        let member = &mut self.members[index];
        if let Some(order) = self.account.order_mut(&member.name) {
            (order.is_open, order.is_recalled, self.has_progressed) = (false, true, true);
        }
        if let Some(task) = member.task.take() {
            self.turns[task] = Turn::Over;
        }
    }

    fn drop_member(&mut self, index: usize, why: &str) {
        let member = &mut self.members[index];
        if !std::mem::replace(&mut member.is_dropped, true) {
            self.news.push(format!("{} drops out: {why}", member.name));
        }
    }
}
