//! `sortie world`.

use std::path::PathBuf;
use std::process::ExitCode;

use super::console;
use super::scenario_args::ScenarioArgs;
use crate::error::Result;
use crate::formats::write::gazebo::{self, Simulator};

#[derive(clap::Args)]
pub struct Args {
    /// Any file that `sortie plan` reads
    input: PathBuf,
    /// Which Gazebo the world is for
    #[arg(long, default_value = "gz-sim")]
    simulator: Simulator,
    #[command(flatten)]
    scenario: ScenarioArgs,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    console::print(&gazebo::write(&args.scenario.scenario(&args.input)?, args.simulator)?)
        .map(|()| ExitCode::SUCCESS)
}
