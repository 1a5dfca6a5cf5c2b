//! What `sortie plan` prints of a job.

use super::day::{Day, packs_by_part, place};
use crate::error::first_few;
use crate::job::{JobOutcome, JobScenario};
use crate::model::Skipped;
use crate::report::summary::{clock, counted, distance};
use crate::report::table::Table;

/// The table of a longer job is cut short.
const MOST_ROWS: usize = 100;

/// `with_notes` is false where the user has just seen them.
pub fn summary(scenario: &JobScenario, outcome: &JobOutcome, with_notes: bool) -> String {
    let (job, day) = (&outcome.job, Day::of(scenario, &outcome.job));
    let mut table = Table::new(&[
        "folder",
        "site",
        "position",
        "arrive",
        "flying",
        "packs",
        "farthest_m",
        "targets",
    ]);
    for (part, packs) in job.parts.iter().zip(packs_by_part(job)).take(MOST_ROWS) {
        let sorties = || part.plan.sorties.iter();
        table.push([
            part.folder.clone(),
            part.site_id.clone(),
            place(scenario, part.position),
            clock(part.arrive_s),
            clock(sorties().map(|sortie| sortie.duration_s).sum()),
            packs,
            format!("{:.0}", sorties().map(|sortie| sortie.farthest_m).fold(0.0, f64::max)),
            first_few(&part.target_ids().collect::<Vec<_>>()),
        ]);
    }
    let mut lines = Vec::new();
    if job.parts.is_empty() {
        lines.push("No targets to film: the job is empty.".into());
    } else {
        let more = job.parts.len().saturating_sub(MOST_ROWS);
        lines.push(if more > 0 { format!("{table}and {more} more\n") } else { table.to_string() });
        lines.push(format!(
            "Job:      {} from {}, in {} on {}",
            counted(day.targets, "target"),
            counted(job.parts.len(), "launch site"),
            counted(job.flights.len(), "sortie"),
            counted(job.pack_count(), "pack"),
        ));
        lines.push(format!(
            "Time:     {}: driving {}, setting up {}, flying {}, swaps {}",
            clock(job.total_time_s),
            clock(day.driving_s),
            clock(day.setting_up_s),
            clock(day.flying_s),
            clock(day.swapping_s)
        ));
        lines.push(format!(
            "Distance: {} flown, and {} driven in straight lines",
            distance(day.flown_m),
            distance(job.drive_m)
        ));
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
    lines.extend(job.warnings.iter().map(|warning| format!("Warning:  {warning}")));
    lines.join("\n") + "\n"
}
