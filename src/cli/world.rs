//! `sortie world`.

use std::path::PathBuf;
use std::process::ExitCode;

use super::console;
use super::scenario_args::ScenarioArgs;
use crate::error::{Error, ErrorKind, Result};
use crate::formats::read::terrain::absolute;
use crate::formats::storage;
use crate::formats::write::gazebo::{self, Heightmap, Simulator};

#[derive(clap::Args)]
pub struct Args {
    /// Any file that `sortie plan` reads
    input: PathBuf,
    /// Which Gazebo the world is for
    #[arg(long, default_value = "gz-sim")]
    simulator: Simulator,
    /// For a site with terrain: the PNG file to write its heightmap to, which the world then names
    #[arg(long, value_name = "FILE")]
    heightmap: Option<PathBuf>,
    #[command(flatten)]
    scenario: ScenarioArgs,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let scenario = args.scenario.scenario(&args.input)?;
    args.scenario.protect([&args.input], args.heightmap.as_deref())?;
    let ground = match (Heightmap::new(&scenario)?, &args.heightmap) {
        (Some(heightmap), Some(path)) => {
            storage::stage(path, &heightmap.png)?.commit()?;
            Some((heightmap, absolute(path)))
        }
        (Some(_), None) => {
            let message =
                "the site has terrain, so the world needs a file for it; give --heightmap FILE.png";
            return Err(Error::new(ErrorKind::InvalidOptions, message));
        }
        (None, _) => None,
    };
    console::print(&gazebo::write(&scenario, args.simulator, ground)?).map(|()| ExitCode::SUCCESS)
}
