//! `sortie world`.

use std::path::PathBuf;
use std::process::ExitCode;

use super::console;
use super::scenario_args::ScenarioArgs;
use super::site_files::validated;
use crate::error::{Error, ErrorKind, Result};
use crate::formats::read::Input;
use crate::formats::read::terrain::absolute;
use crate::formats::storage;
use crate::formats::write::gazebo::{self, Heightmap, Simulator};
use crate::model::{Crew, Locator};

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

/// A world with docks has its frame at the first, as a job has.
fn take_docks(input: &mut Input, simulator: Simulator) -> Result<Vec<[f64; 2]>> {
    let docks: Vec<[f64; 2]> = input.crew.docks.iter().filter_map(|dock| dock.point()).collect();
    let refusal = match docks.first() {
        Some(_) if simulator == Simulator::Classic => "only gz-sim's world can have docks",
        Some(&first) => {
            input.crew.routine()?;
            (input.site.depot, input.crew) = (Some(first), Crew::default());
            return Ok(docks);
        }
        None if input.crew.aircraft > Some(1) => {
            "the world must know where each aircraft stands; give --docks in place of --aircraft"
        }
        None => return Ok(docks),
    };
    Err(Error::new(ErrorKind::InvalidOptions, refusal))
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let mut input = args.scenario.input(&args.input, None)?;
    let docks = take_docks(&mut input, args.simulator)?;
    let scenario = validated(&input, &args.input)?;
    let locator = Locator::new(&input.site)?;
    let docks: Vec<_> = docks.into_iter().map(|dock| locator.point(dock)).collect::<Result<_>>()?;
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
    console::print(&gazebo::write(&scenario, &docks, args.simulator, ground)?)
        .map(|()| ExitCode::SUCCESS)
}
