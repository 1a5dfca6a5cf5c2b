//! `sortie check`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::console;
use super::scenario_args::{ScenarioArgs, validated, validated_job};
use crate::energy::{Navigator, Routing};
use crate::error::{Result, counted};
use crate::formats::open::{Opened, read_plan_or_job};
use crate::formats::{read_plan, write};
use crate::job::{JobScenario, check_job};
use crate::mission::{Verdict, cautions, check};
use crate::model::{Crew, Job, Plan, PlanSettings, Scenario};
use crate::report::summary::clock;
use crate::report::table::Table;
use crate::solver::Cancel;
use crate::solver::sites::PlaceIndex;

#[derive(clap::Args)]
pub struct Args {
    /// The file of targets that the plan is for
    input: PathBuf,
    /// A plan (JSON or .sol), a job.json, or the folder of either. JSON brings the flags that it was made with
    plan: PathBuf,
    #[command(flatten)]
    scenario: ScenarioArgs,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let in_folder = ["job.json", "plan.json"]
        .map(|name| args.plan.join(name))
        .into_iter()
        .find(|path| path.is_file());
    match read_plan_or_job(in_folder.as_ref().unwrap_or(&args.plan))? {
        Opened::Plan(plan) => check_plan(args, plan),
        Opened::Job(job) => check_whole_job(args, &job, in_folder.as_ref().unwrap_or(&args.plan)),
    }
}

fn check_whole_job(args: &Args, job: &Job, path: &Path) -> Result<ExitCode> {
    let input = args.scenario.input_with(&args.input, Some(&job.settings), Some(&job.crew))?;
    let scenario = validated_job(&input, &args.input)?;
    console::tell_warnings(&scenario.input_warnings);
    let mut verdict = check_job(&scenario, job);
    verdict.violations.extend(servable_from_own_sites(&scenario, job));
    // The crew flies what is in the folders. A job that was only printed has none.
    let has_folders = path.ends_with("job.json")
        && job.parts.iter().any(|part| path.with_file_name(&part.folder).is_dir());
    for part in job.parts.iter().filter(|part| write::is_part_folder(&part.folder)) {
        let own = path.with_file_name(&part.folder).join("plan.json");
        if has_folders && !own.is_file() {
            verdict
                .violations
                .push(format!("{}: the folder or its plan.json is missing", part.folder));
        } else if has_folders && read_plan(&own)?.sorties != part.plan.sorties {
            verdict
                .violations
                .push(format!("{}: its plan.json is not the plan that the job holds", part.folder));
        }
    }
    let mut text = format!(
        "Total: {} from {}, in {}\n",
        counted(job.flights.len(), "sortie"),
        counted(
            job.parts.len(),
            if job.parts.len() > job.stops().count() { "pad" } else { "launch site" }
        ),
        clock(job.total_time_s)
    );
    text.extend(
        job.skipped.iter().map(|skipped| format!("Skipped target {:?}\n", skipped.target_id)),
    );
    text.extend(job.deferred.iter().map(|id| format!("Deferred target {id:?}\n")));
    conclude(text, &verdict, "job")
}

/// Each skipped target is tried from the nearest of the job's launch sites or docks, or from its depot.
fn servable_from_own_sites(scenario: &JobScenario, job: &Job) -> Vec<String> {
    let mut positions: Vec<[f64; 2]> =
        scenario.crew.docks.iter().filter_map(|dock| dock.point()).collect();
    if scenario.crew.drives() {
        positions.extend(job.stops().map(|parts| parts[0].position));
    } else {
        positions.extend(scenario.site.depot);
    }
    let points =
        positions.iter().map(|&position| scenario.plane.point(position).into()).enumerate();
    let pads =
        PlaceIndex::new(points.filter(|(_, at): &(usize, [f64; 2])| (at[0] + at[1]).is_finite()));
    let mut faults = Vec::new();
    for skipped in &job.skipped {
        let Some(target) = scenario.index_of(&skipped.target_id) else { continue };
        let at = scenario.overview.visits[target].position.xy();
        let Some(pad) = pads.within(at.into(), scenario.overview.farthest_m()).next() else {
            continue;
        };
        let alone = Plan { skipped: vec![skipped.clone()], ..Plan::default() };
        let tried = scenario
            .scenario_at(positions[pad], &[target])
            .and_then(|site| needlessly_skipped(&site, &alone));
        faults.extend(tried.unwrap_or_default());
    }
    faults
}

fn conclude(mut text: String, verdict: &Verdict, what: &str) -> Result<ExitCode> {
    text.extend(verdict.notes.iter().map(|note| format!("Note: {note}\n")));
    if verdict.violations.is_empty() {
        return console::print(&format!("{text}The {what} is valid.\n"))
            .map(|()| ExitCode::SUCCESS);
    }
    text += &format!("The {what} has {}:\n", counted(verdict.violations.len(), "violation"));
    text.extend(verdict.violations.iter().map(|violation| format!("  {violation}\n")));
    console::print(&text).map(|()| ExitCode::from(console::EXIT_INFEASIBLE))
}

/// A part of a job is judged for its own targets, from its own pad.
fn scenario_of(args: &Args, settings: Option<&PlanSettings>) -> Result<Scenario> {
    let Some(part) = settings.filter(|settings| !settings.part_targets.is_empty()) else {
        let mut input = args.scenario.input(&args.input, settings)?;
        input.crew = Crew {
            swap_min: input.crew.swap_min.or(settings.and_then(|then| then.swap_min)),
            ..Crew::default()
        };
        return validated(&input, &args.input);
    };
    let mut input = args.scenario.input_with(
        &args.input,
        settings,
        Some(&Crew { proposes_sites: true, ..Crew::default() }),
    )?;
    if input.site.depot == part.site.depot {
        input.site.elevation_m = part.site.elevation_m;
    }
    let whole = validated_job(&input, &args.input)?;
    let own = whole.indexes_of(&part.part_targets);
    console::tell(format_args!(
        "note: this is a part of a job, for {} of its {} targets",
        own.len(),
        whole.target_count()
    ));
    whole
        .scenario_at(part.site.depot.unwrap_or_default(), &own)
        .map_err(|error| error.in_file(&args.plan))
}

fn check_plan(args: &Args, plan: Plan) -> Result<ExitCode> {
    let settings = plan.settings.as_deref();
    let scenario = scenario_of(args, settings)?
        .departing(settings.and_then(|settings| settings.start))
        .map_err(|error| error.in_file(&args.plan))?;
    console::tell_warnings(&scenario.warnings());
    let then = settings.unwrap_or(&scenario.settings).clone();
    let plan = plan.for_conditions(&then, &scenario.settings);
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
    text.extend(plan.deferred.iter().map(|id| format!("Deferred target {id:?}\n")));
    if verdict.violations.is_empty()
        && plan.sorties.iter().all(|sortie| !sortie.waypoints.is_empty())
    {
        console::tell_warnings(&cautions(&scenario, &plan.sorties).ranked());
    }
    conclude(text, &verdict, "plan")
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
    for skipped in unreachable.iter() {
        servable.remove(skipped.target_id.as_str());
    }
    let ids = plan
        .skipped
        .iter()
        .map(|skipped| skipped.target_id.as_str())
        .filter(|id| servable.contains_key(id));
    Ok(ids.map(|id| format!("target {id:?} is skipped, but a sortie can serve it")).collect())
}
