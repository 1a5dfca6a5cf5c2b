//! The times of a job allow for its drive, its setting up and its swaps. NaN fails each comparison.

use super::flights::{ROUNDING, name_of, sortie_of, stop_by_part};
use crate::job::scenario::JobScenario;
use crate::model::Job;

pub fn faults(scenario: &JobScenario, job: &Job) -> Vec<String> {
    let (routine, base, mut faults) = (scenario.routine, scenario.base(), Vec::new());
    let distance_m = |from: Option<[f64; 2]>, to: Option<[f64; 2]>| {
        from.zip(to).map_or(0.0, |(from, to)| scenario.site.coordinates.distance_m(from, to))
    };
    let (stops, pads): (_, Vec<_>) =
        (stop_by_part(job), job.stops().map(|parts| parts[0].position).collect());
    let (mut at, mut stop, mut drive_m, mut ready_s) = (base, None, 0.0, 0.0);
    // By aircraft, and for the whole crew.
    let (mut free_s, mut all_down_s) = (vec![0.0; routine.aircraft], 0.0_f64);
    for flight in &job.flights {
        if stop.replace(stops[flight.part]) != Some(stops[flight.part]) {
            let leg_m =
                distance_m(at.replace(pads[stops[flight.part]]), Some(pads[stops[flight.part]]));
            drive_m += leg_m;
            ready_s = all_down_s + leg_m / routine.drive_speed_mps + routine.setup_s;
            free_s.fill(ready_s);
        }
        let (part, arrival_s) = (&job.parts[flight.part], ready_s - routine.setup_s);
        if flight.sortie == 0 && (part.arrive_s - arrival_s).abs() > ROUNDING {
            faults.push(format!(
                "{}: arrive_s is given as {:.0}, and the crew gets there at {arrival_s:.0}",
                part.folder.escape_debug(),
                part.arrive_s
            ));
        }
        let own_s = &mut free_s[part.aircraft - 1];
        let earliest_s = *own_s + if flight.follows_swap { routine.swap_s } else { 0.0 };
        let is_in_time = flight.start_s + ROUNDING >= earliest_s;
        if !is_in_time {
            faults.push(format!(
                "{}: it starts at {:.0} s, and cannot before {earliest_s:.0} s",
                name_of(job, flight),
                flight.start_s
            ));
        }
        *own_s = flight.start_s + sortie_of(job, flight).duration_s;
        all_down_s = all_down_s.max(*own_s);
    }
    let home_m = distance_m(at, base);
    for (name, stated, actual) in [
        ("drive_m", job.drive_m, drive_m + home_m),
        ("total_time_s", job.total_time_s, all_down_s + home_m / routine.drive_speed_mps),
    ] {
        let agrees = (stated - actual).abs() <= ROUNDING;
        if !agrees {
            faults.push(format!(
                "{name} is given as {stated:.0}, but its parts and flights make it {actual:.0}"
            ));
        }
    }
    faults
}
