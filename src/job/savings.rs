//! How much sooner a job would end with one more pack, charger or aircraft.

use std::sync::Arc;

use super::scenario::JobScenario;
use super::station::Station;
use super::timetable::Work;
use crate::energy::Estimates;
use crate::model::JobSavings;
use crate::solver::fleet::{Equipment, Flight};

/// The gain of the same sorties, or the `searched` one of other sorties if that is more.
pub fn savings(job: &JobScenario, stations: &[Arc<Station>], searched: JobSavings) -> JobSavings {
    let (work, now) = (Work::of(job, stations), job.equipment());
    let gain_s = |before: Option<f64>, after: Option<f64>| {
        before.zip(after).map_or(0.0, |(before_s, after_s)| (before_s - after_s).max(0.0))
    };
    let same_sorties_s = |more| gain_s(end_s(&work, now), end_s(&work, more));
    let pack_s = same_sorties_s(Equipment { packs: now.packs.map(|packs| packs + 1), ..now });
    let charger_s = same_sorties_s(Equipment { chargers: now.chargers + 1, ..now });
    let mut savings = JobSavings {
        pack_s: pack_s.max(searched.pack_s),
        charger_s: charger_s.max(searched.charger_s),
        aircraft_s: 0.0,
    };
    // Nobody can say where another dock would be.
    if !now.is_docked {
        savings.aircraft_s = aircraft_saving_s(job, stations, &work).unwrap_or(0.0).max(0.0);
    }
    savings
}

fn aircraft_saving_s(job: &JobScenario, stations: &[Arc<Station>], work: &Work) -> Option<f64> {
    let (now, aircraft) = (job.equipment(), job.routine.aircraft + 1);
    let more = Equipment { aircraft, packs: now.packs.map(|packs| packs.max(aircraft)), ..now };
    let spread = evened(job, stations, work, aircraft);
    if spread.flights.len() > job.site.most_sorties() {
        return None;
    }
    let before = evened(job, stations, work, now.aircraft);
    let gain_s = end_s(&before, Equipment { packs: more.packs, ..now })? - end_s(&spread, more)?;
    let mut unhindered = work.clone();
    unhindered.outlines.clear();
    let actual_s = end_s(work, now)?;
    // Sorties that wait for one another would not gain from another aircraft.
    let waiting_s = (actual_s - end_s(&unhindered, now)?).max(0.0);
    Some((gain_s - waiting_s).min(actual_s - end_s(&spread, more)?))
}

fn end_s(work: &Work, equipment: Equipment) -> Option<f64> {
    work.fly(equipment).map(|(_, _, end_s)| end_s)
}

/// The same work in equal sorties, as many for each aircraft. A sortie that is split off adds a take-off,
/// a landing, and half of a way out and back.
fn evened<'a>(
    job: &JobScenario,
    stations: &[Arc<Station>],
    work: &Work<'a>,
    aircraft: usize,
) -> Work<'a> {
    let (overhead_s, model) = (Estimates::new(&job.overview).overhead_s, &job.overview.aircraft);
    let mut even = work.clone();
    even.flights.clear();
    even.outlines.clear();
    for (station, (_, here)) in stations.iter().zip(&mut even.stops) {
        let sorties = || station.parts.iter().flat_map(|part| &part.plan.sorties);
        let (count, own) = (here.len() as f64, &work.flights[here.clone()]);
        let total = |figure: fn(&Flight) -> f64| own.iter().map(figure).sum::<f64>();
        let (flying_s, used) = (total(|flight| flight.duration_s), total(|flight| flight.used));
        let out_s =
            sorties().map(|sortie| sortie.farthest_m).sum::<f64>() / count / model.cruise_speed_mps;
        let full = (used / (1.0 - model.reserve))
            .max(total(|flight| flight.card))
            .ceil()
            .clamp(1.0, count);
        let targets: usize = sorties().map(|sortie| sortie.target_ids.len()).sum();
        let shares = (full as usize).next_multiple_of(aircraft).min(targets);
        let duration_s = ((flying_s + (shares as f64 - count) * (overhead_s + out_s))
            / shares as f64)
            .max(overhead_s + 2.0 * out_s);
        let used = (used * duration_s / flying_s.max(1e-9)).min(1.0 - model.reserve);
        let (first, card) = (even.flights.len(), total(|flight| flight.card) / shares as f64);
        for share in 0..shares {
            let aircraft = share * aircraft / shares;
            even.flights.push(Flight {
                aircraft,
                duration_s,
                used,
                needed: (used + model.reserve).min(1.0),
                card,
            });
        }
        *here = first..even.flights.len();
    }
    even
}
