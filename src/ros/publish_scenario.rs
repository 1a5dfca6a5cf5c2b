//! The `publish_scenario` node: latches a file onto `targets` and `uav_resources`.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;

use super::node::{self, LATCHED};
use super::parameters::Parameters;
use super::{convert, msg};
use crate::cli::scenario_args::{ScenarioArgs, validated, validated_job};
use crate::error::counted;

/// Publishes a file of targets on `targets` and `uav_resources`, latched, until it is stopped.
#[derive(Parser)]
#[command(name = "publish_scenario", version)]
struct Args {
    /// Any file that `sortie plan` reads
    input: PathBuf,
    /// The frame of the positions [default: the planner's]
    #[arg(long, default_value_t, hide_default_value = true)]
    frame_id: String,
    #[command(flatten)]
    scenario: ScenarioArgs,
}

/// Runs the node.
pub fn main() -> ExitCode {
    let args = Args::parse_from(node::own_arguments());
    node::run("publish_scenario", |node| {
        Parameters::declare(node, Vec::new())?;
        let input = args.scenario.input(&args.input, None)?;
        let aircraft = match input.crew.needs_job() {
            true => validated_job(&input, &args.input)?.overview.aircraft,
            false => validated(&input, &args.input)?.aircraft,
        };
        let crew = convert::crew_message(&input.crew, &input.site);
        let targets =
            convert::target_set_message(&input.site).map_err(|error| error.in_file(&args.input))?;
        let resources = convert::resources_message(&aircraft, &input.site);

        let header = node.clock().header(&args.frame_id);
        node.publisher("uav_resources", LATCHED)?
            .publish(&msg::UavResources { header: header.clone(), ..resources });
        node.publisher("targets", LATCHED)?.publish(&msg::TargetSet { header, crew, ..targets });
        tracing::info!(
            "published {} from {}",
            counted(input.site.targets.len(), "target"),
            args.input.display()
        );
        Ok(node.shutdown.clone().ends(std::future::pending()))
    })
}
