//! Each pack is in one place at a time and holds what its sortie needs, and each card lasts.

use std::collections::HashMap;

use super::flights::{ROUNDING, name_of, sortie_of};
use crate::job::scenario::JobScenario;
use crate::model::{Job, JobCharge, JobFlight};

const CHARGE_ROUNDING: f64 = 1e-6;
const ROUNDED_PER_CENT: f64 = 0.0051;

#[derive(Default)]
struct Pack<'a> {
    /// The share that it lacks of a full one.
    used: f64,
    /// The flight that it was last in, and when it was last free.
    last: Option<usize>,
    free_s: f64,
    /// Those yet to come, the last first.
    charges: Vec<&'a JobCharge>,
}

/// `charges` holds the least charge of each sortie of each part, where that is known.
pub fn faults(scenario: &JobScenario, job: &Job, charges: &[Vec<f64>]) -> Vec<String> {
    let (aircraft, routine, mut faults) =
        (&scenario.overview.aircraft, scenario.routine, charger_faults(scenario, job));
    let mut packs = HashMap::<usize, Pack>::new();
    for charge in job.charges.iter().rev() {
        packs.entry(charge.pack).or_default().charges.push(charge);
    }
    // By aircraft: its last flight, and what its card holds.
    let mut aboard: Vec<(Option<usize>, f64)> = vec![(None, 0.0); routine.aircraft];
    for (index, flight) in job.flights.iter().enumerate() {
        let (sortie, pack) = (sortie_of(job, flight), packs.entry(flight.pack).or_default());
        let mut fault = |text: String| faults.push(format!("{}: {text}", name_of(job, flight)));
        let was_charged = charge_before(scenario, pack, flight, &mut fault);
        let (before, recorded_s) = &mut aboard[job.parts[flight.part].aircraft - 1];
        if let Some(text) = missing(scenario, job, flight) {
            fault(text);
        }
        if !flight.follows_swap && (was_charged || pack.last != *before) {
            fault("it has another pack, and follows no swap".into());
        }
        let swap_s = if flight.follows_swap && pack.last.is_some() { routine.swap_s } else { 0.0 };
        if flight.start_s + ROUNDING < pack.free_s + swap_s {
            fault(format!(
                "pack {} is in use or on a charger until {:.0} s",
                flight.pack, pack.free_s
            ));
        }
        let for_reserve = aircraft.reserve + sortie.cost_m / aircraft.endurance_m;
        let needed =
            charges[flight.part].get(flight.sortie).map_or(for_reserve, |own| own.max(for_reserve));
        if 1.0 - pack.used + CHARGE_ROUNDING < needed {
            fault(format!(
                "pack {} holds {:.1} %, and the sortie and its ways home need {:.1} %",
                flight.pack,
                100.0 * (1.0 - pack.used),
                100.0 * needed
            ));
        }
        let agrees = (flight.battery_fraction - (1.0 - pack.used)).abs() <= ROUNDED_PER_CENT;
        if !agrees {
            fault(format!(
                "battery_fraction is given as {:.2}, and the pack holds {:.2}",
                flight.battery_fraction,
                1.0 - pack.used
            ));
        }
        *recorded_s = sortie.record_s + if flight.follows_swap { 0.0 } else { *recorded_s };
        if *recorded_s > aircraft.storage_s * (1.0 + CHARGE_ROUNDING) {
            fault("the card has no room left for its video".into());
        }
        pack.used += sortie.cost_m / aircraft.endurance_m;
        (pack.last, pack.free_s, *before) =
            (Some(index), flight.start_s + sortie.duration_s, Some(index));
    }
    faults
}

/// Takes the pack through the charges that begin before a flight. Returns whether there were any.
fn charge_before(
    scenario: &JobScenario,
    pack: &mut Pack,
    flight: &JobFlight,
    fault: &mut impl FnMut(String),
) -> bool {
    let mut was_charged = false;
    while let Some(charge) = pack.charges.pop_if(|charge| charge.start_s <= flight.start_s) {
        let needed_s = pack.used * scenario.routine.charge_s;
        if charge.start_s + ROUNDING < pack.free_s {
            fault(format!(
                "pack {} goes on a charger at {:.0} s, while it is in use",
                charge.pack, charge.start_s
            ));
        }
        if charge.end_s - charge.start_s + ROUNDING >= needed_s {
            pack.used = 0.0;
        } else {
            fault(format!(
                "pack {} needs {needed_s:.0} s on its charger, and gets less",
                charge.pack
            ));
        }
        (pack.free_s, was_charged) = (charge.end_s, true);
    }
    was_charged
}

/// Packs and chargers are dealt out to the docks in turn. This is the dock of one, or 0 if there are none.
fn dock_of(scenario: &JobScenario, number: usize) -> usize {
    number.saturating_sub(1) % scenario.crew.docks.len().max(1)
}

fn missing(scenario: &JobScenario, job: &Job, flight: &JobFlight) -> Option<String> {
    let most = scenario.routine.packs.unwrap_or(usize::MAX);
    if !(1..=most).contains(&flight.pack) {
        Some(format!("the crew has no pack {}", flight.pack))
    } else if dock_of(scenario, flight.pack) != dock_of(scenario, job.parts[flight.part].aircraft) {
        Some(format!("pack {} is at another dock", flight.pack))
    } else {
        None
    }
}

fn charger_faults(scenario: &JobScenario, job: &Job) -> Vec<String> {
    let (mut free_s, mut faults, mut last_s) =
        (vec![0.0; scenario.routine.chargers], Vec::new(), 0.0);
    for &JobCharge { pack, charger, start_s, end_s } in &job.charges {
        let is_in_order = start_s >= std::mem::replace(&mut last_s, start_s) && end_s >= start_s;
        let cause = match charger.checked_sub(1).and_then(|index| free_s.get_mut(index)) {
            None => "the crew has no such charger",
            Some(_) if !(1..=scenario.routine.packs.unwrap_or(0)).contains(&pack) => {
                "the crew has no such pack"
            }
            Some(_) if !is_in_order => "its times are out of order",
            Some(_) if dock_of(scenario, pack) != dock_of(scenario, charger) => {
                "that is at another dock"
            }
            Some(free_s) if start_s + ROUNDING < *free_s => "that is still in use",
            Some(free_s) => {
                *free_s = end_s;
                continue;
            }
        };
        faults
            .push(format!("pack {pack} goes on charger {charger} at {start_s:.0} s, but {cause}"));
    }
    faults
}
