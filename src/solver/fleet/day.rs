//! When each of a list of sorties takes off, and on which pack.

use std::ops::Range;

use super::packs::{Charging, Equipment, Pack, Packs};

/// A sortie may be in the air for this share of its duration and so many seconds longer than planned.
const DELAY_SHARE: f64 = 0.1;
const DELAY_S: f64 = 30.0;
/// So that times which were rounded to whole seconds still keep apart.
const ROUNDING_S: f64 = 1.0;

#[derive(Clone, Copy, Debug, Default)]
pub struct Flight {
    pub aircraft: usize,
    pub duration_s: f64,
    /// Of a full pack: what it uses, and what it must hold at the take-off.
    pub used: f64,
    pub needed: f64,
    /// Of an empty card.
    pub card: f64,
}

impl Flight {
    fn longest_s(&self) -> f64 {
        self.duration_s * (1.0 + DELAY_SHARE) + DELAY_S + ROUNDING_S
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Takeoff {
    pub start_s: f64,
    pub pack: usize,
    pub charge: f64,
    pub follows_swap: bool,
}

#[derive(Clone, Default)]
struct Airframe {
    pack: Option<Pack>,
    card: f64,
    /// Each flight so far, and when it and all before it are down at the latest.
    flown: Vec<(usize, f64)>,
    /// The flights that it has yet to fly at this place.
    queue: Range<usize>,
    last_of_the_day: usize,
}

pub struct Day {
    swap_s: f64,
    packs: Packs,
    airframes: Vec<Airframe>,
    /// By flight.
    pub takeoffs: Vec<Takeoff>,
    /// By aircraft: its last landing so far.
    pub landings_s: Vec<f64>,
    /// Each flight that had to wait for another's to be down, and that one.
    pub waits: Vec<[usize; 2]>,
}

impl Day {
    pub fn new(equipment: Equipment) -> Self {
        Self {
            swap_s: equipment.swap_s,
            packs: Packs::new(equipment),
            airframes: vec![Airframe::default(); equipment.aircraft],
            takeoffs: Vec::new(),
            landings_s: vec![0.0; equipment.aircraft],
            waits: Vec::new(),
        }
    }

    /// Takes all flights of the day, place by place. Those of one place are sorted by aircraft.
    pub fn begin(&mut self, flights: &[Flight]) {
        self.packs.reset();
        self.takeoffs.resize(flights.len(), Takeoff::default());
        self.landings_s.fill(0.0);
        self.waits.clear();
        for airframe in &mut self.airframes {
            (airframe.pack, airframe.card, airframe.queue) = (None, 0.0, 0..0);
            airframe.flown.clear();
        }
        for (index, flight) in flights.iter().enumerate() {
            self.airframes[flight.aircraft].last_of_the_day = index;
        }
    }

    pub fn chargings(&self) -> &[Charging] {
        &self.packs.chargings
    }

    /// Flies the flights of one place, and returns the last landing. `None` if the packs run out.
    /// `meet` says whether two flights come too near to be in the air together.
    pub fn fly(
        &mut self,
        flights: &[Flight],
        here: Range<usize>,
        from_s: f64,
        mut meet: impl FnMut(usize, usize) -> bool,
    ) -> Option<f64> {
        for index in here {
            let queue = &mut self.airframes[flights[index].aircraft].queue;
            *queue = if Range::is_empty(queue) { index } else { queue.start }..index + 1;
        }
        while let Some(aircraft) = self.next_aircraft() {
            let index = self.airframes[aircraft].queue.next()?;
            let flight = &flights[index];
            let mut takeoff = self.make_ready(flight, self.landings_s[aircraft].max(from_s))?;
            while let Some(other) = self.in_the_way(flights, index, takeoff.start_s, &mut meet) {
                takeoff.start_s = self.takeoffs[other].start_s + flights[other].longest_s();
                self.waits.push([index, other]);
            }
            self.takeoffs[index] = takeoff;
            self.land(index, flight);
        }
        Some(self.landings_s.iter().copied().fold(from_s, f64::max))
    }

    /// The one with flights left that has been down longest.
    fn next_aircraft(&self) -> Option<usize> {
        let busy = (0..self.airframes.len()).filter(|&own| !self.airframes[own].queue.is_empty());
        busy.min_by(|&a, &b| self.landings_s[a].total_cmp(&self.landings_s[b]))
    }

    fn make_ready(&mut self, flight: &Flight, ready_s: f64) -> Option<Takeoff> {
        let airframe = &mut self.airframes[flight.aircraft];
        let mut follows_swap = airframe.card > 0.0 && airframe.card + flight.card > 1.0;
        let pack = match airframe.pack {
            Some(own) if own.charge >= flight.needed => own,
            own => {
                if let Some(own) = own {
                    self.packs.put_back(flight.aircraft, own);
                }
                let other = self.packs.take(flight.aircraft, flight.needed, ready_s)?;
                // An aircraft begins the day with its first pack in it.
                follows_swap = own.is_some() || other.free_s.is_finite();
                other
            }
        };
        airframe.pack = Some(pack);
        let mut start_s = ready_s;
        if follows_swap {
            airframe.card = 0.0;
            start_s = ready_s.max(pack.free_s) + self.swap_s;
        }
        Some(Takeoff { start_s, pack: pack.number, charge: pack.charge, follows_swap })
    }

    /// Another aircraft's flight that meets this one, and may be in the air with it.
    fn in_the_way(
        &self,
        flights: &[Flight],
        index: usize,
        start_s: f64,
        meet: &mut impl FnMut(usize, usize) -> bool,
    ) -> Option<usize> {
        let end_s = start_s + flights[index].longest_s();
        for (aircraft, airframe) in self.airframes.iter().enumerate() {
            if aircraft == flights[index].aircraft {
                continue;
            }
            for &(other, all_down_s) in airframe.flown.iter().rev() {
                if all_down_s <= start_s {
                    break;
                }
                let other_start_s = self.takeoffs[other].start_s;
                let overlaps =
                    other_start_s < end_s && start_s < other_start_s + flights[other].longest_s();
                if overlaps && meet(index, other) {
                    return Some(other);
                }
            }
        }
        None
    }

    fn land(&mut self, index: usize, flight: &Flight) {
        let (airframe, takeoff) = (&mut self.airframes[flight.aircraft], self.takeoffs[index]);
        let free_s = takeoff.start_s + flight.duration_s;
        let pack = Pack { number: takeoff.pack, charge: takeoff.charge - flight.used, free_s };
        airframe.pack = Some(pack);
        airframe.card += flight.card;
        let earlier_s = airframe.flown.last().map_or(0.0, |&(_, all_down_s)| all_down_s);
        airframe.flown.push((index, earlier_s.max(takeoff.start_s + flight.longest_s())));
        self.landings_s[flight.aircraft] = free_s;
        if index == airframe.last_of_the_day {
            self.packs.put_back(flight.aircraft, pack);
        }
    }
}
