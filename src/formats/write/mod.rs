//! The files that `--out` writes.

mod folder;
pub mod gazebo;
mod geojson;
mod kml;
mod parameters;
mod qgc;
mod schedule;
mod wpl;

use std::path::Path;

use super::stored;
use crate::error::Result;
use crate::mission::fence::SortieFence;
use crate::mission::items::Mission;
use crate::mission::parameters::parameters;
use crate::mission::require_valid;
use crate::model::mavlink::Item;
use crate::model::{Autopilot, Plan, Scenario};
use crate::planning::Outcome;
use crate::report::{html, preflight};
pub use folder::{is_output, prepare};

/// Writes the plan for ground stations, map tools and people into `folder`, in place of any earlier
/// plan there, and returns the files' names. `docs/outputs.md` lists them.
///
/// # Errors
/// If the plan does not pass the checker for this scenario, or a file cannot be written. A full
/// disk or a read-only folder leaves the earlier plan whole.
pub fn write_outputs(
    scenario: &Scenario,
    outcome: &Outcome,
    folder: impl AsRef<Path>,
) -> Result<Vec<String>> {
    let files = render(scenario, outcome)?;
    folder::replace(folder.as_ref(), &files)?;
    Ok(files.into_iter().map(|(name, _)| name).collect())
}

/// Each file's name and text.
pub fn render(scenario: &Scenario, outcome: &Outcome) -> Result<Vec<(String, String)>> {
    let plan = &outcome.plan;
    require_valid(scenario, plan, "nothing was written, since the plan is not valid")?;
    let mut files = Vec::new();
    if let Some(frame) = scenario.frame {
        files.extend(for_autopilots(scenario, frame.to_geographic(scenario.depot), plan));
        files.push((folder::PREFLIGHT.into(), preflight::write(scenario, plan)?));
        files.push((folder::KML.into(), kml::write(scenario, frame, plan)?));
        files.push((folder::GEOJSON.into(), geojson::write(scenario, frame, plan)));
    }
    files.push((folder::SCHEDULE.into(), schedule::write(plan)?));
    files.push((folder::REPORT.into(), html::write(scenario, outcome)?));
    files.push((folder::PLAN.into(), stored::plan::write(plan)?));
    Ok(files)
}

fn for_autopilots(scenario: &Scenario, home: [f64; 2], plan: &Plan) -> Vec<(String, String)> {
    let (aircraft, mut files) = (&scenario.aircraft, Vec::new());
    for (index, sortie) in plan.sorties.iter().enumerate() {
        let items = Mission::new(sortie, aircraft).unwrap_or_default().items;
        let fence = SortieFence::new(scenario, sortie).shapes;
        let stem = sortie_stem(index, plan.sorties.len());
        files.push((format!("{stem}.plan"), qgc::write(&items, home, aircraft, &fence)));
        files.push((format!("{stem}.waypoints"), wpl::write(Item::home(home), &items)));
    }
    for autopilot in Autopilot::planned_for(aircraft.autopilot) {
        let list = parameters(scenario, &plan.sorties, autopilot);
        files.push(match autopilot {
            Autopilot::Px4 => (folder::PX4_PARAMETERS.into(), parameters::px4(&list)),
            Autopilot::ArduPilot => {
                (folder::ARDUPILOT_PARAMETERS.into(), parameters::ardupilot(&list))
            }
            Autopilot::Dji => continue,
        });
    }
    files
}

/// Padded, so that the files sort in flying order. No user's text is ever part of a name.
fn sortie_stem(index: usize, count: usize) -> String {
    format!("sortie-{:0width$}", index + 1, width = count.to_string().len().max(2))
}
