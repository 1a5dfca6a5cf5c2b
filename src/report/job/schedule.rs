//! A job's `schedule.csv`: a row for each flight.

use super::day::awaited;
use crate::error::Result;
use crate::job::JobScenario;
use crate::model::{Job, JobCharge};
use crate::report::table::Table;

pub fn write(scenario: &JobScenario, job: &Job) -> Result<String> {
    let mut table = Table::new(&[
        "folder",
        "site",
        "latitude",
        "longitude",
        "aircraft",
        "sortie",
        "pack",
        "swap_before",
        "start_s",
        "duration_s",
        "battery_at_start_percent",
        "battery_left_percent",
        "farthest_m",
        "targets",
        "flight",
        "waits_for_flight",
        "charger",
        "on_charger_s",
        "off_charger_s",
    ]);
    for (index, flight) in job.flights.iter().enumerate() {
        let (part, Some(sortie)) = (&job.parts[flight.part], job.sortie_of(flight)) else {
            continue;
        };
        let degrees = |axis: usize| {
            scenario.plane.degrees(part.position).map(|degrees| format!("{:.7}", degrees[axis]))
        };
        let charge = job.charge_after(index);
        let of_charge = |figure: fn(&JobCharge) -> f64| {
            charge.map(|own| format!("{:.0}", figure(own))).unwrap_or_default()
        };
        table.push([
            part.folder.clone(),
            part.site_id.clone(),
            degrees(0).unwrap_or_default(),
            degrees(1).unwrap_or_default(),
            part.aircraft.to_string(),
            (flight.sortie + 1).to_string(),
            flight.pack.to_string(),
            if flight.follows_swap { "yes" } else { "no" }.into(),
            format!("{:.0}", flight.start_s),
            format!("{:.0}", sortie.duration_s),
            format!("{:.1}", 100.0 * flight.battery_fraction),
            format!("{:.1}", 100.0 * (flight.battery_fraction - sortie.battery_used)),
            format!("{:.0}", sortie.farthest_m),
            sortie.target_ids.join(" > "),
            (index + 1).to_string(),
            awaited(flight),
            of_charge(|charge| charge.charger as f64),
            of_charge(|charge| charge.start_s),
            of_charge(|charge| charge.end_s),
        ]);
    }
    table.to_csv()
}
