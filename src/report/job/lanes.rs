//! A job's day as bars: a lane for each aircraft, and one for each pack.

use serde_json::{Value, json};

use super::day::awaited;
use crate::job::JobScenario;
use crate::model::{Job, JobFlight};
use crate::report::summary::{clock, percent};

/// With more packs, their lanes would fill the page.
const MOST_PACK_LANES: usize = 40;

/// `part` gives a bar its colour, and `text` stands on it.
fn bar(
    job: &Job,
    kind: &str,
    part: usize,
    [start_s, duration_s]: [f64; 2],
    what: &str,
    text: usize,
) -> Value {
    let share = |time_s: f64| format!("{:.4}%", 100.0 * time_s / job.total_time_s.max(1.0));
    let label = format!("{what}, from {} to {}", clock(start_s), clock(start_s + duration_s));
    json!({"kind": kind, "part": part + 1, "left": share(start_s), "width": share(duration_s), "label": label, "text": text})
}

fn sortie_bar(job: &Job, flight: &JobFlight, text: usize) -> Value {
    let duration_s = job.sortie_of(flight).map_or(0.0, |sortie| sortie.duration_s);
    let what = format!(
        "{}: sortie {} on pack {} at {}",
        job.parts[flight.part].folder,
        flight.sortie + 1,
        flight.pack,
        percent(flight.battery_fraction)
    );
    bar(job, "sortie", flight.part, [flight.start_s, duration_s], &what, text)
}

pub fn lanes(scenario: &JobScenario, job: &Job) -> Vec<Value> {
    let mut lanes = Vec::new();
    for (kind, all) in [("Aircraft", by_aircraft(scenario, job)), ("Pack", by_pack(scenario, job))]
    {
        for (bars, number) in all.into_iter().zip(1..) {
            lanes.push(json!({"name": format!("{kind} {number}"), "bars": bars}));
        }
    }
    lanes
}

/// What lies between the bars is driving or waiting.
fn by_aircraft(scenario: &JobScenario, job: &Job) -> Vec<Vec<Value>> {
    let (routine, mut lanes) = (scenario.routine, vec![Vec::new(); job.aircraft_count()]);
    for (index, part) in job.parts.iter().enumerate().filter(|_| routine.setup_s > 0.0) {
        let what = format!("{}: setting up", part.folder);
        lanes[part.aircraft - 1].push(bar(
            job,
            "setup",
            index,
            [part.arrive_s, routine.setup_s],
            &what,
            index + 1,
        ));
    }
    for flight in &job.flights {
        let lane = &mut lanes[job.parts[flight.part].aircraft - 1];
        if flight.follows_swap {
            let times_s = [flight.start_s - routine.swap_s, routine.swap_s];
            lane.push(bar(
                job,
                "swap",
                flight.part,
                times_s,
                &format!("swap to pack {}", flight.pack),
                0,
            ));
        }
        lane.push(sortie_bar(
            job,
            flight,
            if scenario.crew.states_equipment() { flight.pack } else { 0 },
        ));
    }
    lanes
}

/// Empty unless the crew has said how many packs it has.
fn by_pack(scenario: &JobScenario, job: &Job) -> Vec<Vec<Value>> {
    if scenario.routine.packs.is_none() || job.highest_pack() > MOST_PACK_LANES {
        return Vec::new();
    }
    let mut lanes = vec![Vec::new(); job.highest_pack()];
    for (index, flight) in job.flights.iter().enumerate() {
        let lane = &mut lanes[flight.pack - 1];
        lane.push(sortie_bar(job, flight, job.parts[flight.part].aircraft));
        if let Some(charge) = job.charge_after(index) {
            let (times_s, what) = (
                [charge.start_s, charge.end_s - charge.start_s],
                format!("on charger {}", charge.charger),
            );
            lane.push(bar(job, "charge", flight.part, times_s, &what, charge.charger));
        }
    }
    lanes
}

/// The rows of the timetable. Empty unless the crew has stated its equipment.
pub fn flights(scenario: &JobScenario, job: &Job) -> Vec<Value> {
    let mut rows = Vec::new();
    for (index, flight) in
        job.flights.iter().enumerate().filter(|_| scenario.crew.states_equipment())
    {
        let charge = job.charge_after(index).map(|charge| {
            format!(
                "charger {}, {} to {}",
                charge.charger,
                clock(charge.start_s),
                clock(charge.end_s)
            )
        });
        rows.push(json!({
            "part": flight.part + 1,
            "sortie": flight.sortie + 1,
            "takeoff": clock(flight.start_s),
            "pack": flight.pack,
            "waits_for": awaited(flight),
            "charge": charge,
        }));
    }
    rows
}
