//! The files of one plan.

use std::path::Path;

use super::{folder, geojson, kml, litchi, parameters, qgc, schedule, wpl, wpml};
use crate::error::Result;
use crate::formats::stored;
use crate::mission::dji::{fits_litchi, route};
use crate::mission::fence::SortieFence;
use crate::mission::items::Mission;
use crate::mission::parameters::{differ_by_sortie, parameters};
use crate::mission::require_valid;
use crate::model::mavlink::Item;
use crate::model::{Autopilot, Plan, Scenario, Sortie};
use crate::planning::Outcome;
use crate::report::sheet::Sheet;
use crate::report::{html, preflight, sortie_stem};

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

/// Each file's name and content.
pub fn render(scenario: &Scenario, outcome: &Outcome) -> Result<Vec<(String, Vec<u8>)>> {
    let plan = &outcome.plan;
    require_valid(scenario, plan, "nothing was written, since the plan is not valid")?;
    let (sheet, mut texts) = (Sheet::new(scenario, plan)?, Vec::new());
    if let Some(frame) = scenario.frame {
        let mut fences = Vec::new();
        if !scenario.aircraft.is_dji() {
            fences.extend(plan.sorties.iter().map(|sortie| SortieFence::new(scenario, sortie)));
            texts.extend(for_autopilots(
                scenario,
                frame.to_geographic(scenario.depot),
                plan,
                &fences,
            ));
        }
        texts.push((folder::PREFLIGHT.into(), preflight::write(scenario, plan, &sheet, &fences)?));
        texts.push((folder::KML.into(), kml::write(scenario, frame, plan)?));
        texts.push((folder::GEOJSON.into(), geojson::write(scenario, frame, plan)));
    }
    texts.push((folder::SCHEDULE.into(), schedule::write(plan)?));
    texts.push((folder::CLIPS.into(), schedule::clips(scenario, plan)?));
    texts.push((folder::REPORT.into(), html::write(scenario, outcome, &sheet)?));
    texts.push((folder::PLAN.into(), stored::plan::write(plan)?));
    let texts = texts.into_iter().map(|(name, text)| (name, text.into_bytes()));
    Ok(for_dji(scenario, plan)?.into_iter().chain(texts).collect())
}

fn for_dji(scenario: &Scenario, plan: &Plan) -> Result<Vec<(String, Vec<u8>)>> {
    let (aircraft, mut files) = (&scenario.aircraft, Vec::new());
    let sorties = plan.sorties.iter().filter(|_| aircraft.is_dji() || aircraft.dji_model.is_some());
    let routes: Vec<_> =
        sorties.filter_map(|sortie| Some((sortie, route(scenario, sortie)?))).collect();
    let fits_litchi = !routes.is_empty() && fits_litchi(scenario, &plan.sorties);
    for (index, (sortie, route)) in routes.iter().enumerate() {
        let stem = sortie_stem(index, routes.len());
        if aircraft.wpml.is_some() || aircraft.dji_model.is_none() {
            files.push((format!("{stem}.kmz"), wpml::write(scenario, sortie, route)?));
        }
        files.extend(
            fits_litchi.then(|| (format!("{stem}.csv"), litchi::write(route).into_bytes())),
        );
    }
    Ok(files)
}

fn for_autopilots(
    scenario: &Scenario,
    depot: [f64; 2],
    plan: &Plan,
    fences: &[SortieFence],
) -> Vec<(String, String)> {
    let (aircraft, mut files) = (&scenario.aircraft, Vec::new());
    let mut home = Item::home(depot);
    home.place[2] =
        (scenario.landscape.ground.takeoff_elevation_m.unwrap_or(0.0) * 100.0).round() / 100.0;
    // With no autopilot named, a .plan is PX4's and a .waypoints file is ArduPilot's, which would lose
    // time at each waypoint that is repeated for PX4.
    let mut for_waypoints = scenario.clone();
    for_waypoints.aircraft.follows_slopes |= aircraft.autopilot.is_none();
    for (index, sortie) in plan.sorties.iter().enumerate() {
        let items = Mission::new(scenario, sortie).unwrap_or_default().items;
        let stem = sortie_stem(index, plan.sorties.len());
        files.push((
            format!("{stem}.plan"),
            qgc::write(&items, home, aircraft, &fences[index].shapes),
        ));
        let items = Mission::new(&for_waypoints, sortie).unwrap_or_default().items;
        files.push((format!("{stem}.waypoints"), wpl::write(home, &items)));
        if differ_by_sortie(&plan.sorties) {
            files.extend(parameter_files(scenario, std::slice::from_ref(sortie), Some(&stem)));
        }
    }
    files.extend(parameter_files(scenario, &plan.sorties, None));
    files
}

/// They are named after their autopilot, unless they are one sortie's.
fn parameter_files(
    scenario: &Scenario,
    sorties: &[Sortie],
    stem: Option<&str>,
) -> Vec<(String, String)> {
    let mut files = Vec::new();
    for autopilot in Autopilot::planned_for(scenario.aircraft.autopilot) {
        let list = parameters(scenario, sorties, autopilot);
        let (extension, text) = match autopilot {
            Autopilot::Px4 => ("params", parameters::px4(&list)),
            Autopilot::ArduPilot => ("param", parameters::ardupilot(&list)),
            Autopilot::Dji => continue,
        };
        files.push((format!("{}.{extension}", stem.unwrap_or(&autopilot.to_string())), text));
    }
    files
}
