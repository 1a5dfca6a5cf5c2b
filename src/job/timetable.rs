//! When the crew gets to each stop, when each sortie flies, on which pack, and when that is charged.

use std::ops::Range;
use std::sync::Arc;

use super::scenario::JobScenario;
use super::station::{Station, separation_m};
use crate::model::{JobCharge, JobFlight};
use crate::solver::fleet::{Day, Equipment, Flight, Outline};

/// The sorties of a job, stop by stop and aircraft by aircraft.
#[derive(Clone, Default)]
pub struct Work<'a> {
    pub flights: Vec<Flight>,
    /// By flight, where there are several aircraft.
    pub outlines: Vec<&'a Outline>,
    /// For each stop: the time from leaving the last until its first take-off can be, and its flights.
    pub stops: Vec<(f64, Range<usize>)>,
    pub drive_m: f64,
    /// The drive back to the base.
    pub home_s: f64,
    separation_m: f64,
}

impl<'a> Work<'a> {
    pub fn of(job: &JobScenario, stations: &'a [Arc<Station>]) -> Self {
        let (mut work, mut at) =
            (Self { separation_m: separation_m(job), ..Self::default() }, job.base());
        for station in stations {
            let (first, pad) =
                (work.flights.len(), station.parts.first().map(|part| part.pad.position));
            for part in &station.parts {
                for (sortie, &needed) in part.plan.sorties.iter().zip(&part.charges) {
                    work.flights.push(Flight {
                        aircraft: part.pad.aircraft,
                        duration_s: sortie.duration_s,
                        used: sortie.battery_used,
                        needed: needed.min(1.0),
                        card: sortie.storage_used,
                    });
                }
                work.outlines.extend(&part.outlines);
            }
            let drive_s = work.drive(job, std::mem::replace(&mut at, pad), pad);
            work.stops.push((drive_s + job.routine.setup_s, first..work.flights.len()));
        }
        work.home_s = work.drive(job, at, job.base());
        work
    }

    fn drive(&mut self, job: &JobScenario, from: Option<[f64; 2]>, to: Option<[f64; 2]>) -> f64 {
        let length_m =
            from.zip(to).map_or(0.0, |(from, to)| job.site.coordinates.distance_m(from, to));
        self.drive_m += length_m;
        length_m / job.routine.drive_speed_mps
    }

    fn meet(&self, one: usize, other: usize) -> bool {
        let both = self.outlines.get(one).zip(self.outlines.get(other));
        both.is_some_and(|(one, other)| one.is_within(self.separation_m, other))
    }

    /// The day, when each stop is ready, and when the job ends. `None` if the packs run out.
    pub fn fly(&self, equipment: Equipment) -> Option<(Day, Vec<f64>, f64)> {
        let (mut day, mut ready_s, mut clock_s) = (Day::new(equipment), Vec::new(), 0.0);
        day.begin(&self.flights);
        for (lead_s, here) in &self.stops {
            ready_s.push(clock_s + lead_s);
            clock_s =
                day.fly(&self.flights, here.clone(), clock_s + lead_s, |a, b| self.meet(a, b))?;
        }
        Some((day, ready_s, clock_s + self.home_s))
    }
}

pub struct Timetable {
    pub total_time_s: f64,
    pub drive_m: f64,
    /// By stop.
    pub arrivals_s: Vec<f64>,
    /// In the order of their take-offs.
    pub flights: Vec<JobFlight>,
    pub charges: Vec<JobCharge>,
}

impl Timetable {
    /// `None` if the packs run out, or the job's budget does.
    pub fn of(job: &JobScenario, stations: &[Arc<Station>]) -> Option<Self> {
        let work = Work::of(job, stations);
        let (day, ready_s, total_time_s) = work.fly(job.equipment())?;
        if work.flights.len() > job.site.most_sorties() || total_time_s > job.site.most_time_s() {
            return None;
        }
        let mut flights = Vec::new();
        for (part, own) in stations.iter().flat_map(|station| &station.parts).enumerate() {
            for sortie in 0..own.plan.sorties.len() {
                let takeoff = day.takeoffs[flights.len()];
                flights.push(JobFlight {
                    part,
                    sortie,
                    pack: takeoff.pack + 1,
                    start_s: takeoff.start_s,
                    battery_fraction: takeoff.charge,
                    follows_swap: takeoff.follows_swap,
                    waits_for: Vec::new(),
                });
            }
        }
        let mut charges = Vec::new();
        for own in day.chargings() {
            let (pack, charger) = (own.pack + 1, own.charger + 1);
            charges.push(JobCharge { pack, charger, start_s: own.start_s, end_s: own.end_s });
        }
        charges.sort_by(|a, b| a.start_s.total_cmp(&b.start_s));
        let arrivals_s = ready_s.iter().map(|ready_s| ready_s - job.routine.setup_s).collect();
        Some(Self {
            total_time_s,
            drive_m: work.drive_m,
            arrivals_s,
            flights: in_order(&work, flights),
            charges,
        })
    }
}

/// Sorts the flights of a work by their take-offs, and says what each waits for.
fn in_order(work: &Work, flights: Vec<JobFlight>) -> Vec<JobFlight> {
    let mut ordered = Vec::new();
    for (_, here) in &work.stops {
        let (first, mut order) = (ordered.len(), Vec::from_iter(here.clone()));
        order.sort_by(|&a, &b| flights[a].start_s.total_cmp(&flights[b].start_s));
        for (rank, &own) in order.iter().enumerate() {
            let (mut flight, mut settled) =
                (flights[own].clone(), vec![work.flights[own].aircraft]);
            for (earlier, &other) in order[..rank].iter().enumerate().rev() {
                let aircraft = work.flights[other].aircraft;
                if !settled.contains(&aircraft) && work.meet(own, other) {
                    settled.push(aircraft);
                    flight.waits_for.insert(0, first + earlier);
                }
            }
            ordered.push(flight);
        }
    }
    ordered
}
