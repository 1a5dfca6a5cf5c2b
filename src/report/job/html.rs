//! A job's `report.html`: one file that works offline, and without scripts too.

use serde_json::{Value, json};

use super::day::{Day, packs_by_part, place};
use super::map;
use crate::error::Result;
use crate::job::{JobOutcome, JobScenario};
use crate::model::Job;
use crate::report::palette::sortie_hex;
use crate::report::summary::{clock, counted, distance, percent};
use crate::report::template::render;

pub fn write(scenario: &JobScenario, outcome: &JobOutcome) -> Result<String> {
    let (job, aircraft) = (&outcome.job, &scenario.overview.aircraft);
    let day = Day::of(scenario, job);
    let mut parts = Vec::new();
    for (index, (part, packs)) in job.parts.iter().zip(packs_by_part(job)).enumerate() {
        let sorties = || part.plan.sorties.iter();
        parts.push(json!({
            "colour": sortie_hex(index),
            "folder": part.folder,
            "site": part.site_id,
            "place": place(scenario, part.position),
            "elevation": part.elevation_m.map(|elevation_m| format!("{elevation_m:.0} m")),
            "arrive": clock(part.arrive_s),
            "flying": clock(sorties().map(|sortie| sortie.duration_s).sum()),
            "packs": packs,
            "farthest": distance(sorties().map(|sortie| sortie.farthest_m).fold(0.0, f64::max)),
            "targets": part.target_ids().collect::<Vec<_>>(),
        }));
    }
    let skipped = if job.skipped.is_empty() {
        String::new()
    } else {
        format!(", and {} skipped", job.skipped.len())
    };
    let values = json!({
        "style": include_str!("../html/report.css"),
        "script": include_str!("../html/report.js"),
        "title": format!("{} from {}{skipped}", counted(day.targets, "target"), counted(job.parts.len(), "launch site")),
        "aircraft": aircraft.name,
        "reserve": percent(aircraft.reserve),
        "max_distance_m": scenario.site.max_distance_m.map(|limit_m| limit_m.to_string()),
        "is_on_earth": scenario.plane.frame.is_some(),
        "total": clock(job.total_time_s),
        "packs": job.pack_count(),
        "sorties": counted(job.flights.len(), "sortie"),
        "flown": distance(day.flown_m),
        "driven": distance(job.drive_m),
        "driving": clock(day.driving_s),
        "setting_up": clock(day.setting_up_s),
        "flying": clock(day.flying_s),
        "swapping": clock(day.swapping_s),
        "warnings": job.warnings,
        "notes": scenario.notes,
        "skipped": job.skipped,
        "parts": parts,
        "map": map::values(scenario, job),
        "spans": spans(scenario, job),
        "ticks": ([0.0, 0.25, 0.5, 0.75, 1.0].map(|share| clock(share * job.total_time_s))),
    });
    render(include_str!("report.html.jinja"), &values)
}

/// The bars of the timeline. What lies between them is driving.
fn spans(scenario: &JobScenario, job: &Job) -> Vec<Value> {
    let share = |time_s: f64| format!("{:.4}%", 100.0 * time_s / job.total_time_s.max(1.0));
    let span = |kind: &str, part: usize, start_s: f64, duration_s: f64, what: String| {
        let label = format!("{}: {what}, from {}", job.parts[part].folder, clock(start_s));
        json!({"kind": kind, "part": part + 1, "left": share(start_s), "width": share(duration_s), "label": label})
    };
    let (routine, mut spans) = (scenario.routine, Vec::new());
    for (index, part) in job.parts.iter().enumerate() {
        spans.push(span("setup", index, part.arrive_s, routine.setup_s, "setting up".into()));
    }
    for flight in &job.flights {
        if flight.follows_swap {
            spans.push(span(
                "swap",
                flight.part,
                flight.start_s - routine.swap_s,
                routine.swap_s,
                "swap".into(),
            ));
        }
        let duration_s = job.sortie_of(flight).map_or(0.0, |sortie| sortie.duration_s);
        let what = format!(
            "sortie {} on pack {} at {}",
            flight.sortie + 1,
            flight.pack,
            percent(flight.battery_fraction)
        );
        spans.push(span("sortie", flight.part, flight.start_s, duration_s, what));
    }
    spans
}
