//! A job's `report.html`: one file that works offline, and without scripts too.

use serde_json::json;

use super::day::{Day, advice, bound_note, packs_by_part, pad_name, place, places};
use super::{lanes, map};
use crate::error::{Result, counted};
use crate::job::{JobOutcome, JobScenario};
use crate::model::Skipped;
use crate::report::map::{SCRIPT, STYLE};
use crate::report::palette::sortie_hex;
use crate::report::summary::{clock, distance, left_out, percent};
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
            "site": pad_name(scenario, part),
            "place": place(scenario, part.position),
            "elevation": part.elevation_m.map(|elevation_m| format!("{elevation_m:.0} m")),
            "arrive": clock(part.arrive_s),
            "flying": clock(sorties().map(|sortie| sortie.duration_s).sum()),
            "packs": packs,
            "farthest": distance(sorties().map(|sortie| sortie.farthest_m).fold(0.0, f64::max)),
            "targets": part.target_ids().collect::<Vec<_>>(),
        }));
    }
    let title = format!(
        "{} from {}{}",
        counted(day.targets, "target"),
        places(scenario, job),
        left_out(job.skipped.len(), job.deferred.len())
    );
    let values = json!({
        "style": ([STYLE, include_str!("../html/report.css")].concat()),
        "script": SCRIPT,
        "name": scenario.name,
        "title": title,
        "drives": scenario.crew.drives(),
        "aircraft_count": job.aircraft_count(),
        "separation_m": scenario.routine.separation_m.to_string(),
        "bound": bound_note(job),
        "advice": advice(scenario, job),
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
        "skipped_kinds": Skipped::summed_up(&job.skipped),
        "parts": parts,
        "map": map::of_job(scenario, job)?,
        "deferred": job.deferred,
        "lanes": lanes::lanes(scenario, job),
        "flights": lanes::flights(scenario, job),
        "ticks": ([0.0, 0.25, 0.5, 0.75, 1.0].map(|share| clock(share * job.total_time_s))),
    });
    render(include_str!("report.html.jinja"), &values)
}
