//! `sortie plan`.

use std::io::{IsTerminal, stderr, stdout};
use std::path::PathBuf;
use std::process::ExitCode;

use super::console::{print, tell, tell_warnings, with_advice};
use super::progress::{Bar, Trace};
use super::scenario_args::ScenarioArgs;
use super::search_args::SearchArgs;
use crate::error::{Remedy, Result};
use crate::formats::{read_plan, stored, write};
use crate::options::Options;
use crate::planning::plan_with_progress;
use crate::report::summary::summary;
use crate::solver::Cancel;

const EXIT_INTERRUPTED: i32 = 130;

#[derive(clap::Args)]
pub struct Args {
    /// The targets: a table, a map, a GIS layer, a mission, a YAML scenario, a thesis file or VRPLIB
    input: PathBuf,
    /// Write the plan for ground stations, maps and people into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print the plan as JSON instead of a summary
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
    let scenario = args.scenario.scenario(&args.input)?;
    let initial = args.initial.as_ref().map(read_plan).transpose()?;
    let options =
        Options { initial, skip_unreachable: args.skip_unreachable, ..args.search.options() };
    options.validated()?;
    protect_inputs(args)?;
    args.out.as_deref().map(write::prepare).transpose()?;
    let mut trace = args.trace.as_deref().map(Trace::create).transpose()?;
    cancel_on_interrupt(options.cancel.clone());

    let bar = Bar::new(options.progress_meter.clone());
    let outcome = plan_with_progress(&scenario, &options, |improvement| {
        bar.show(improvement);
        trace.iter_mut().for_each(|trace| trace.record(improvement));
    });
    drop(bar);
    let mut outcome = outcome.map_err(|error| match error.remedy() {
        Some(Remedy::SkipUnreachable) => with_advice(error).in_file(&args.input),
        _ => error,
    })?;
    outcome.plan.settings.iter_mut().for_each(|settings| args.scenario.note_in(settings));
    if args.json {
        tell_warnings(&outcome.plan.warnings);
    }

    print(&if args.json {
        stored::plan::write(&outcome.plan)?
    } else {
        summary(&scenario, &outcome, !(stdout().is_terminal() && stderr().is_terminal()))
    })?;
    if let Some(folder) = &args.out {
        let count = write::write_outputs(&scenario, &outcome, folder)?.len();
        tell(format_args!("wrote {count} files to {}; open report.html", folder.display()));
        if scenario.frame.is_none() {
            tell("note: mission and map files need latitudes and longitudes, or --origin");
        }
    }
    trace.map(Trace::finish).transpose()?;
    Ok(ExitCode::SUCCESS)
}

/// Refuses to write over a file that this run reads. `--initial` may be the plan that `--out` replaces.
fn protect_inputs(args: &Args) -> Result<()> {
    args.scenario.protect([&args.input].into_iter().chain(&args.initial), args.trace.as_deref())?;
    let present = args.out.iter().flat_map(std::fs::read_dir).flatten().flatten();
    let mut replaced =
        present.filter(|entry| write::is_output(&entry.file_name().to_string_lossy()));
    replaced.try_for_each(|entry| args.scenario.protect([&args.input], Some(&entry.path())))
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
