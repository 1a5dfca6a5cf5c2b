//! The `sortie` command. Results go to stdout; progress and messages go to stderr.

mod bench;
mod check;
pub mod console;
mod crew_args;
mod pair;
mod plan;
mod progress;
pub mod scenario_args;
mod search_args;
mod site_files;
mod sweep;
mod world;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::error::{ErrorKind, Result};
use console::{EXIT_BAD_INPUT, EXIT_INFEASIBLE, print, tell};

/// Plans the sorties of a drone that films many targets on limited batteries and storage.
#[derive(Parser)]
#[command(
    name = "sortie",
    version,
    after_help = "Exit codes: 0 done, 1 no feasible plan or a failed check, 2 bad usage or input."
)]
enum Command {
    /// Plan the sorties for a file of targets
    Plan(plan::Args),
    /// Re-cost a plan or a job, and list what it violates
    Check(check::Args),
    /// Solve a folder of instances, and tabulate costs and gaps
    Bench(bench::Args),
    /// Run the thesis's parameter studies of gts-classic on a scenario
    Sweep(sweep::Args),
    /// Print a Gazebo world of the site, with a quadrotor on the depot or on each dock
    World(world::Args),
    /// Print a script that completes these commands in a shell
    Completions {
        /// Which shell
        shell: clap_complete::Shell,
    },
}

/// Runs the command line.
pub fn main() -> ExitCode {
    let result = match Command::parse_from(with_pairs_joined(std::env::args_os())) {
        Command::Plan(args) => plan::run(&args),
        Command::Check(args) => check::run(&args),
        Command::Bench(args) => bench::run(&args),
        Command::Sweep(args) => sweep::run(&args),
        Command::World(args) => world::run(&args),
        Command::Completions { shell } => completions(shell),
    };
    result.unwrap_or_else(|error| {
        tell(format_args!("error: {error}"));
        ExitCode::from(match error.kind() {
            ErrorKind::Unreachable
            | ErrorKind::CheckFailed
            | ErrorKind::TooWindy
            | ErrorKind::CannotReturn
            | ErrorKind::Cancelled => EXIT_INFEASIBLE,
            _ => EXIT_BAD_INPUT,
        })
    })
}

/// A map gives a position as "37.41, -6.00", which the shell splits in two.
fn with_pairs_joined(arguments: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let mut joined: Vec<OsString> = Vec::new();
    for argument in arguments {
        match &mut joined[..] {
            [.., flag, half]
                if ["--depot", "--origin", "--wind", "--avoid-site"]
                    .iter()
                    .any(|known| flag == known)
                    && half.as_encoded_bytes().ends_with(b",")
                    && !argument.as_encoded_bytes().starts_with(b"--") =>
            {
                half.push(argument)
            }
            _ => joined.push(argument),
        }
    }
    joined
}

fn completions(shell: clap_complete::Shell) -> Result<ExitCode> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Command::command(), "sortie", &mut script);
    print(&String::from_utf8_lossy(&script)).map(|()| ExitCode::SUCCESS)
}
