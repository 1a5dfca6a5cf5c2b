//! `sortie check`.

use std::path::PathBuf;
use std::process::ExitCode;

use super::console;
use super::scenario_args::{ScenarioArgs, validated};
use crate::energy::{Navigator, Routing};
use crate::error::Result;
use crate::formats::read_plan;
use crate::mission::{cautions, check};
use crate::model::{Plan, Scenario, Site};
use crate::report::summary::counted;
use crate::report::table::Table;
use crate::solver::Cancel;

#[derive(clap::Args)]
pub struct Args {
    /// The file of targets that the plan is for
    input: PathBuf,
    /// The plan: JSON or .sol. A JSON plan brings the flags that it was made with
    plan: PathBuf,
    #[command(flatten)]
    scenario: ScenarioArgs,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let plan = read_plan(&args.plan)?;
    let settings = plan.settings.as_deref();
    let scenario = validated(&args.scenario.input(&args.input, settings)?, &args.input)?
        .departing(settings.and_then(|settings| settings.start))
        .map_err(|error| error.in_file(&args.plan))?;
    console::tell_warnings(&scenario.warnings());
    let (now, wind) = (&scenario.settings, |site: &Site| (site.wind_mps, site.wind_from_deg));
    let is_changed =
        settings.is_some_and(|then| then.uav != now.uav || wind(&then.site) != wind(&now.site));
    // The figures that it states held for its own wind and aircraft. What counts now is whether it fits.
    let plan = if is_changed { plan.without_figures() } else { plan };
    let mut verdict = check(&scenario, &plan);
    verdict.violations.extend(needlessly_skipped(&scenario, &plan)?);

    let mut table = Table::new(&["sortie", "cost_m", "targets"]);
    for ((number, sortie), cost_m) in (1..).zip(&plan.sorties).zip(&verdict.sortie_costs_m) {
        table.push([
            format!("{number}"),
            format!("{cost_m:.2}"),
            sortie.target_ids.len().to_string(),
        ]);
    }
    let mut text = format!(
        "{table}\nTotal: {:.2} m in {}\n",
        verdict.total_cost_m,
        counted(plan.sorties.len(), "sortie")
    );
    text.extend(
        plan.skipped.iter().map(|skipped| format!("Skipped target {:?}\n", skipped.target_id)),
    );
    text.extend(verdict.notes.iter().map(|note| format!("Note: {note}\n")));
    if verdict.violations.is_empty() {
        if plan.sorties.iter().all(|sortie| !sortie.waypoints.is_empty()) {
            console::tell_warnings(&cautions(&scenario, &plan.sorties));
        }
        return console::print(&(text + "The plan is valid.\n")).map(|()| ExitCode::SUCCESS);
    }
    text += &format!("The plan has {}:\n", counted(verdict.violations.len(), "violation"));
    text.extend(verdict.violations.iter().map(|violation| format!("  {violation}\n")));
    console::print(&text).map(|()| ExitCode::from(console::EXIT_INFEASIBLE))
}

/// That no sortie can serve a target takes the planner's search for a way, which the checker does not have.
fn needlessly_skipped(scenario: &Scenario, plan: &Plan) -> Result<Vec<String>> {
    if plan.skipped.is_empty() {
        return Ok(Vec::new());
    }
    let never = Cancel::default();
    let unreachable =
        Routing::new(scenario, &Navigator::new(scenario, &never)?.into(), &never)?.unreachable;
    let mut servable = scenario.index_by_id();
    unreachable.iter().for_each(|skipped| _ = servable.remove(skipped.target_id.as_str()));
    let ids = plan
        .skipped
        .iter()
        .map(|skipped| skipped.target_id.as_str())
        .filter(|id| servable.contains_key(id));
    Ok(ids.map(|id| format!("target {id:?} is skipped, but a sortie can serve it")).collect())
}
