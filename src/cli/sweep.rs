//! `sortie sweep`: the thesis's three parameter studies of `gts-classic`, for any scenario.

use std::path::PathBuf;
use std::process::ExitCode;

use super::console;
use super::scenario_args::ScenarioArgs;
use crate::error::Result;
use crate::model::Scenario;
use crate::options::Options;
use crate::planning::plan;
use crate::report::summary::Saturation;
use crate::report::table::Table;
use crate::solver::{Algorithm, ClassicOptions};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Study {
    /// Table 5-9: cte of 0.1, 0.5, 1 and 1.5
    Cte,
    /// Table 5-10: a tenure of 1/10, 1/5, 1/2 and 1 times cte·N, at the best cte
    Tenure,
    /// Table 5-11: a storage weight of 0, 0.5 and 1, at cte 0.5
    Weight,
}

#[derive(clap::Args)]
pub struct Args {
    /// Any file that `sortie plan` reads
    input: PathBuf,
    /// Run only this study [default: all three]
    #[arg(long)]
    study: Option<Study>,
    /// The cte of the tenure study [default: the best of the cte study]
    #[arg(long, value_name = "X")]
    cte: Option<f64>,
    /// For each run [default: 390, as in the thesis]
    #[arg(long, value_name = "S")]
    time_limit: Option<f64>,
    /// Also write the table to this file
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    #[command(flatten)]
    scenario: ScenarioArgs,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    args.scenario.protect([&args.input], args.csv.as_deref())?;
    let scenario = args.scenario.scenario(&args.input)?;
    let mut table = Table::new(&[
        "study",
        "cte",
        "tenure_factor",
        "storage_weight",
        "first_cost_m",
        "cost_m",
        "gain_percent",
        "sorties",
        "battery_percent",
        "storage_percent",
        "limit",
        "improvements",
        "best_at_s",
        "elapsed_s",
        "stopped",
    ]);
    let wanted = |study| args.study.is_none_or(|only| only == study);
    let mut trial = |study: Study, name: &str, classic: ClassicOptions| {
        let (cost_m, row) = run_once(&scenario, name, classic, args.time_limit)
            .map_err(|error| error.in_file(&args.input))?;
        if wanted(study) {
            table.push(row);
        }
        Ok::<_, crate::error::Error>(cost_m)
    };

    let usual = ClassicOptions::default();
    let mut best = (f64::INFINITY, usual.cte);
    if wanted(Study::Cte) || (wanted(Study::Tenure) && args.cte.is_none()) {
        for cte in [0.1, 0.5, 1.0, 1.5] {
            let cost_m = trial(Study::Cte, "cte", ClassicOptions { cte, ..usual })?;
            best = if cost_m < best.0 { (cost_m, cte) } else { best };
        }
    }
    for tenure_factor in [0.1, 0.2, 0.5, 1.0].into_iter().filter(|_| wanted(Study::Tenure)) {
        trial(
            Study::Tenure,
            "tenure",
            ClassicOptions { cte: args.cte.unwrap_or(best.1), tenure_factor, ..usual },
        )?;
    }
    for storage_weight in [0.0, 0.5, 1.0].into_iter().filter(|_| wanted(Study::Weight)) {
        trial(Study::Weight, "weight", ClassicOptions { storage_weight, ..usual })?;
    }
    console::print(&table.to_string())?;
    console::save_table(&table, args.csv.as_deref())
}

/// The plan's cost, and its row.
fn run_once(
    scenario: &Scenario,
    study: &str,
    classic: ClassicOptions,
    time_limit_s: Option<f64>,
) -> Result<(f64, Vec<String>)> {
    let outcome = plan(
        scenario,
        &Options { algorithm: Algorithm::GtsClassic, classic, time_limit_s, ..Options::default() },
    )?;
    let (cost_m, saturation) =
        (outcome.plan.total_cost_m, Saturation::of(scenario, &outcome.plan.sorties));
    let first_m = outcome.improvements.first().map_or(cost_m, |first| first.cost_m);
    let row = vec![
        study.into(),
        classic.cte.to_string(),
        classic.tenure_factor.to_string(),
        classic.storage_weight.to_string(),
        format!("{first_m:.2}"),
        format!("{cost_m:.2}"),
        format!("{:.2}", 100.0 * (first_m - cost_m) / first_m.max(1e-9)),
        outcome.plan.sorties.len().to_string(),
        format!("{:.0}", 100.0 * saturation.battery),
        format!("{:.0}", 100.0 * saturation.storage),
        saturation.limiting().into(),
        outcome.improvements.len().saturating_sub(1).to_string(),
        format!("{:.3}", outcome.improvements.last().map_or(0.0, |last| last.elapsed_s)),
        format!("{:.3}", outcome.elapsed_s),
        outcome.stop_reason.to_string(),
    ];
    Ok((cost_m, row))
}
