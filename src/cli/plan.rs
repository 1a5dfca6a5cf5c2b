//! `sortie plan`.

use std::io::{IsTerminal, stderr, stdout};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::console::{print, tell, tell_warnings, with_advice};
use super::progress::{Bar, Trace};
use super::scenario_args::{ScenarioArgs, validated, validated_job};
use super::search_args::SearchArgs;
use crate::error::{Error, Result, counted};
use crate::formats::read::Input;
use crate::formats::{read_plan, stored, write};
use crate::job::plan_job_with_progress;
use crate::options::Options;
use crate::planning::plan_with_progress;
use crate::report::job;
use crate::report::summary::{clock, summary};
use crate::solver::Cancel;

const EXIT_INTERRUPTED: i32 = 130;

#[derive(clap::Args)]
pub struct Args {
    /// The targets: a table, a map, a GIS layer, a mission, a YAML scenario, a thesis file or VRPLIB
    input: PathBuf,
    /// Write the plan for ground stations, maps and people into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print the plan or the job as JSON instead of a summary
    #[arg(long)]
    json: bool,
    /// Write a JSON line to this file for the first plan and each improvement
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    /// Start from this plan (JSON or .sol); targets may have been added or removed since
    #[arg(long, value_name = "PLAN")]
    initial: Option<PathBuf>,
    /// Plan the targets that can be served, and list the others as skipped
    #[arg(long)]
    skip_unreachable: bool,
    #[command(flatten)]
    scenario: ScenarioArgs,
    #[command(flatten)]
    search: SearchArgs,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let input = args.scenario.input(&args.input, None)?;
    if input.crew.needs_job() { run_job(args, input) } else { run_plan(args, input) }
}

/// Does all that can fail before a long search, and returns the options and the trace.
fn prepare(args: &Args, search: Options) -> Result<(Options, Option<Trace>)> {
    let initial = args.initial.as_ref().map(read_plan).transpose()?;
    let options = Options { initial, skip_unreachable: args.skip_unreachable, ..search };
    options.validated()?;
    protect_inputs(args)?;
    args.out.as_deref().map(write::prepare).transpose()?;
    let trace = args.trace.as_deref().map(Trace::create).transpose()?;
    cancel_on_interrupt(options.cancel.clone());
    Ok((options, trace))
}

/// A job is called after its file.
fn name_of(input: &Path) -> String {
    input.file_stem().unwrap_or_default().to_string_lossy().into()
}

fn advised(args: &Args, error: Error) -> Error {
    if error.remedy().is_some() { with_advice(error).in_file(&args.input) } else { error }
}

/// Notes were shown as the files were read, so only a summary that goes elsewhere repeats them.
fn repeats_notes() -> bool {
    !(stdout().is_terminal() && stderr().is_terminal())
}

fn tell_if_unproven(options: &Options, bound_m: f64) {
    if options.prove_s.is_some_and(|prove_s| prove_s > 0.0) && bound_m == 0.0 {
        tell(
            "note: --prove-s proved no bound on cost: the time is too short for this size, or the result is a job or defers targets",
        );
    }
}

fn tell_written(count: usize, folder: &Path, is_on_earth: bool) {
    tell(format_args!("wrote {count} files to {}; open report.html", folder.display()));
    if !is_on_earth {
        tell("note: mission and map files need latitudes and longitudes, or --origin");
    }
}

fn run_job(args: &Args, input: Input) -> Result<ExitCode> {
    let mut scenario = validated_job(&input, &args.input)?;
    scenario.name = name_of(&args.input);
    drop(input);
    args.scenario.note_in(&mut scenario.settings);
    let (options, mut trace) = prepare(args, args.search.job_options())?;
    let bar = Bar::new(options.progress_meter.clone());
    let outcome = plan_job_with_progress(&scenario, &options, |best| {
        bar.show(format_args!(
            "{} in {}",
            clock(best.total_time_s),
            counted(best.sorties, "sortie")
        ));
        if let Some(trace) = &mut trace {
            trace.record(best);
        }
    });
    drop(bar);
    let outcome = outcome.map_err(|error| advised(args, error))?;
    tell_if_unproven(&options, 0.0);
    if args.json {
        tell_warnings(&outcome.job.warnings);
        print(&stored::job::write(&outcome.job)?)?;
    } else {
        print(&job::summary::summary(&scenario, &outcome, repeats_notes()))?;
    }
    if let Some(folder) = &args.out {
        tell_written(
            write::write_job(&scenario, &outcome, folder)?.len(),
            folder,
            scenario.plane.frame.is_some(),
        );
    }
    trace.map(Trace::finish).transpose()?;
    Ok(ExitCode::SUCCESS)
}

fn run_plan(args: &Args, input: Input) -> Result<ExitCode> {
    let mut scenario = validated(&input, &args.input)?;
    scenario.name = name_of(&args.input);
    drop(input);
    let (options, mut trace) = prepare(args, args.search.options())?;
    let bar = Bar::new(options.progress_meter.clone());
    let outcome = plan_with_progress(&scenario, &options, |best| {
        bar.show(format_args!("{}, cost {:.2} m", counted(best.sorties, "sortie"), best.cost_m));
        if let Some(trace) = &mut trace {
            trace.record(best);
        }
    });
    drop(bar);
    let mut outcome = outcome.map_err(|error| advised(args, error))?;
    tell_if_unproven(&options, outcome.plan.cost_lower_bound_m);
    if let Some(settings) = &mut outcome.plan.settings {
        args.scenario.note_in(settings);
    }
    if args.json {
        tell_warnings(&outcome.plan.warnings);
    }

    print(&if args.json {
        stored::plan::write(&outcome.plan)?
    } else {
        summary(&scenario, &outcome, repeats_notes())
    })?;
    if let Some(folder) = &args.out {
        let count = write::write_outputs(&scenario, &outcome, folder)?.len();
        tell_written(count, folder, scenario.frame.is_some());
    }
    trace.map(Trace::finish).transpose()?;
    Ok(ExitCode::SUCCESS)
}

/// Refuses to write over a file that this run reads. `--initial` may be the plan that `--out` replaces.
fn protect_inputs(args: &Args) -> Result<()> {
    args.scenario.protect([&args.input].into_iter().chain(&args.initial), args.trace.as_deref())?;
    let replaced = args.out.iter().flat_map(|folder| write::earlier_outputs(folder)).flatten();
    args.scenario.protect([&args.input], replaced)
}

/// The first Ctrl-C ends the search with its best plan. A second ends the program.
fn cancel_on_interrupt(cancel: Cancel) {
    let handler = move || {
        if cancel.is_cancelled() { std::process::exit(EXIT_INTERRUPTED) } else { cancel.cancel() }
    };
    if let Err(error) = ctrlc::set_handler(handler) {
        tell(format_args!("note: Ctrl-C will not keep the plan: {error}"));
    }
}
