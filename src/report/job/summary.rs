//! What `sortie plan` prints of a job.

use super::day::{Day, advice, awaited, bound_note, packs_by_part, pad_name, place, places};
use crate::error::{counted, first_few};
use crate::job::{JobOutcome, JobScenario};
use crate::model::{Job, Skipped, Sortie};
use crate::report::summary::{clock, deferral, distance, flown_m, left_out, percent};
use crate::report::table::Table;

/// The table of a longer job is cut short.
const MOST_ROWS: usize = 100;

/// `with_notes` is false where the user has just seen them.
pub fn summary(scenario: &JobScenario, outcome: &JobOutcome, with_notes: bool) -> String {
    let (job, day) = (&outcome.job, Day::of(scenario, &outcome.job));
    let mut table = Table::new(&[
        "folder", "site", "position", "arrive", "flying", "packs", "flown", "highest", "farthest",
        "targets",
    ]);
    for (part, packs) in job.parts.iter().zip(packs_by_part(job)).take(MOST_ROWS) {
        let sorties = || part.plan.sorties.iter();
        table.push([
            part.folder.clone(),
            pad_name(scenario, part),
            place(scenario, part.position),
            clock(part.arrive_s),
            clock(sorties().map(|sortie| sortie.duration_s).sum()),
            packs,
            distance(sorties().map(flown_m).sum()),
            format!("{:.0} m", sorties().map(Sortie::highest_m).fold(0.0, f64::max)),
            distance(sorties().map(|sortie| sortie.farthest_m).fold(0.0, f64::max)),
            first_few(&part.target_ids().collect::<Vec<_>>()),
        ]);
    }
    let mut lines = Vec::new();
    if job.parts.is_empty() {
        let cause = if job.deferred.is_empty() {
            "No targets to film"
        } else {
            "No target fits the budget"
        };
        lines.push(format!("{cause}: the job is empty."));
    } else {
        lines.push(format!(
            "{}, {} in all, {} flown: {} filmed{}\n",
            counted(job.pack_count(), "pack"),
            clock(job.total_time_s),
            distance(day.flown_m),
            counted(day.targets, "target"),
            left_out(job.skipped.len(), job.deferred.len())
        ));
        let more = job.parts.len().saturating_sub(MOST_ROWS);
        lines.push(if more > 0 { format!("{table}and {more} more\n") } else { table.to_string() });
        if scenario.crew.states_equipment() {
            lines.push(flights(job));
        }
        lines.push(format!(
            "Job:      {} from {}, in {} on {}",
            counted(day.targets, "target"),
            places(scenario, job),
            counted(job.flights.len(), "sortie"),
            counted(job.pack_count(), "pack"),
        ));
        lines.push(format!(
            "Time:     {}: {}",
            clock(job.total_time_s),
            time_spent(scenario, job, &day)
        ));
        lines.extend(bound_note(job).map(|note| format!("Bound:    {note}")));
        if scenario.crew.states_equipment() {
            lines.push(format!("Sooner:   {}", advice(scenario, job)));
        }
        let mut covered = format!("Distance: {} flown", distance(day.flown_m));
        if scenario.crew.drives() {
            covered += &format!(", and {} driven in straight lines", distance(job.drive_m));
        }
        lines.push(covered);
        lines.push(format!(
            "Stopped:  {}, after {:.2} s and {} iterations",
            outcome.stop_reason, outcome.elapsed_s, outcome.iterations
        ));
    }
    lines.extend(
        scenario.notes.iter().filter(|_| with_notes).map(|note| format!("Note:     {note}")),
    );
    lines
        .extend(Skipped::summed_up(&job.skipped).into_iter().map(|line| format!("Skipped {line}")));
    lines.extend(
        deferral(&scenario.overview.visits, &job.deferred).map(|text| format!("Deferred: {text}")),
    );
    lines.extend(job.warnings.iter().map(|warning| format!("Warning:  {warning}")));
    lines.join("\n") + "\n"
}

fn time_spent(scenario: &JobScenario, job: &Job, day: &Day) -> String {
    let mut text = String::new();
    if scenario.crew.drives() || day.setting_up_s > 0.0 {
        text =
            format!("driving {}, setting up {}, ", clock(day.driving_s), clock(day.setting_up_s));
    }
    text += &format!("flying {}, swaps {}", clock(day.flying_s), clock(day.swapping_s));
    let waiting_s =
        job.total_time_s - day.driving_s - day.setting_up_s - day.flying_s - day.swapping_s;
    if job.aircraft_count() > 1 {
        text += &format!(", shared by {} aircraft", job.aircraft_count());
    } else if waiting_s >= 1.0 {
        text += &format!(", waiting for packs {}", clock(waiting_s));
    }
    text
}

fn flights(job: &Job) -> String {
    let mut table = Table::new(&[
        "flight",
        "folder",
        "sortie",
        "takeoff",
        "landing",
        "pack",
        "holds",
        "waits_for",
        "then_charges",
    ]);
    for (index, flight) in job.flights.iter().enumerate().take(MOST_ROWS) {
        let duration_s = job.sortie_of(flight).map_or(0.0, |sortie| sortie.duration_s);
        let charge = job.charge_after(index).map(|charge| {
            format!(
                "{} to {} on charger {}",
                clock(charge.start_s),
                clock(charge.end_s),
                charge.charger
            )
        });
        table.push([
            (index + 1).to_string(),
            job.parts[flight.part].folder.clone(),
            (flight.sortie + 1).to_string(),
            clock(flight.start_s),
            clock(flight.start_s + duration_s),
            flight.pack.to_string(),
            percent(flight.battery_fraction),
            awaited(flight),
            charge.unwrap_or_default(),
        ]);
    }
    match job.flights.len().saturating_sub(MOST_ROWS) {
        0 => table.to_string(),
        more => format!("{table}and {more} more\n"),
    }
}
