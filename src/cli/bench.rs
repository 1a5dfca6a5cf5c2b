//! `sortie bench`: a folder of instances to a table of costs and gaps.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::console;
use super::scenario_args::ScenarioArgs;
use super::search_args::SearchArgs;
use crate::error::{Error, ErrorKind, Result};
use crate::formats::read::best_known_travel;
use crate::formats::read_plan;
use crate::mission::check;
use crate::model::Scenario;
use crate::options::Options;
use crate::planning::{Outcome, plan};
use crate::report::table::Table;
use crate::solver::Part;

#[derive(clap::Args)]
pub struct Args {
    /// A folder of .vrp files, or else of .yaml, .txt or .csv files; or one file
    folder: PathBuf,
    /// Runs for each instance, with seeds counting up from --seed
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u64).range(1..=1000))]
    seeds: u64,
    /// Also write the table to this file
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Switch a part of gts off, to measure what it is worth
    #[arg(long, value_name = "PART", value_delimiter = ',')]
    without: Vec<Part>,
    #[command(flatten)]
    scenario: ScenarioArgs,
    #[command(flatten)]
    search: SearchArgs,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let options = Options { without: args.without.clone(), ..args.search.options() };
    let mut table = Table::new(&[
        "instance",
        "targets",
        "best_known",
        "mean_cost_m",
        "gap_percent",
        "sorties",
        "bound",
        "first_plan_s",
        "longest_s",
    ]);
    let mut gaps = Vec::new();
    let paths = instances(&args.folder)?;
    args.scenario.protect(&paths, args.csv.as_deref())?;
    for path in paths {
        console::tell(format_args!("solving {}", path.display()));
        let scenario = args.scenario.scenario(&path)?;
        let reference = reference(&path, &scenario)?;
        let solve = |run| {
            plan(&scenario, &Options { seed: options.seed.wrapping_add(run), ..options.clone() })
                .map_err(|error| error.in_file(&path))
        };
        let outcomes = (0..args.seeds).map(solve).collect::<Result<Vec<_>>>()?;
        let mean = |figure: fn(&Outcome) -> f64| {
            outcomes.iter().map(figure).sum::<f64>() / outcomes.len() as f64
        };
        let cost_m = mean(|outcome| outcome.plan.total_cost_m);
        let gap = reference
            .as_ref()
            .map(|best| 100.0 * ((cost_m - best.uncounted_m) / best.cost_m - 1.0));
        gaps.extend(gap);
        table.push([
            path.file_stem().unwrap_or_default().to_string_lossy().into(),
            scenario.target_count().to_string(),
            reference
                .map(|best| format!("{:.2}", best.cost_m + best.uncounted_m))
                .unwrap_or_default(),
            format!("{cost_m:.2}"),
            gap.map(|gap| format!("{gap:.3}")).unwrap_or_default(),
            format!("{:.1}", mean(|outcome| outcome.plan.sorties.len() as f64)),
            outcomes[0].plan.sorties_lower_bound.to_string(),
            format!(
                "{:.3}",
                mean(|outcome| outcome.improvements.first().map_or(0.0, |first| first.elapsed_s))
            ),
            format!("{:.3}", outcomes.iter().map(|outcome| outcome.elapsed_s).fold(0.0, f64::max)),
        ]);
    }
    let mean_gap = (!gaps.is_empty())
        .then(|| format!("\nMean gap: {:.3} %\n", gaps.iter().sum::<f64>() / gaps.len() as f64));
    console::print(&format!("{table}{}", mean_gap.unwrap_or_default()))?;
    console::save_table(&table, args.csv.as_deref())
}

/// Smallest first. Only one kind is taken, since a folder often holds each instance in several.
fn instances(folder: &Path) -> Result<Vec<PathBuf>> {
    if folder.is_file() {
        return Ok(vec![folder.into()]);
    }
    let entries = folder
        .read_dir()
        .map_err(|error| Error::file(format_args!("cannot list it: {error}")).in_file(folder))?;
    let mut paths: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
    let is = |path: &PathBuf, kind: &str| {
        path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(kind))
    };
    let kind = ["vrp", "yaml", "txt", "csv"]
        .into_iter()
        .find(|kind| paths.iter().any(|path| is(path, kind)));
    let kind = kind
        .ok_or_else(|| Error::file("it holds no .vrp, .yaml, .txt or .csv file").in_file(folder))?;
    paths.retain(|path| is(path, kind));
    paths.sort_by_cached_key(|path| {
        (path.metadata().map_or(0, |metadata| metadata.len()), path.clone())
    });
    Ok(paths)
}

struct Reference {
    cost_m: f64,
    /// The service times, where the published figure leaves them out.
    uncounted_m: f64,
}

/// `NAME.best.sol` or `NAME.sol`, re-costed; or else the travel in the instance's COMMENT.
fn reference(path: &Path, scenario: &Scenario) -> Result<Option<Reference>> {
    let Some(solution) = ["best.sol", "sol"]
        .map(|extension| path.with_extension(extension))
        .into_iter()
        .find(|path| path.is_file())
    else {
        let uncounted_m = scenario.visits.iter().filter_map(|visit| visit.service_m).sum();
        return Ok(best_known_travel(path).map(|cost_m| Reference { cost_m, uncounted_m }));
    };
    let verdict = check(scenario, &read_plan(&solution)?);
    match verdict.violations.first() {
        Some(violation) => Err(Error::new(
            ErrorKind::CheckFailed,
            format!("it is no valid reference: {violation}"),
        )
        .in_file(&solution)),
        None => Ok(Some(Reference { cost_m: verdict.total_cost_m, uncounted_m: 0.0 })),
    }
}
