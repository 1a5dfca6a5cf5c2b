//! The flags that steer the search.

use crate::options::Options;
use crate::solver::{Algorithm, ClassicOptions, Objective};

#[derive(clap::Args)]
#[command(next_help_heading = "Search")]
pub struct SearchArgs {
    /// gts (tuned) or gts-classic (as published)
    #[arg(long, default_value_t)]
    algorithm: Algorithm,
    /// distance; batteries for the fewest sorties first; or time for the earliest finish [default: distance, or time for a job]
    #[arg(long)]
    objective: Option<Objective>,
    /// Stop after this many seconds [default: by size; about 1 for 50 targets]
    #[arg(long, value_name = "S", allow_negative_numbers = true)]
    time_limit: Option<f64>,
    /// Stop after this many iterations; with --seed and --threads, the plan repeats exactly
    #[arg(long, value_name = "N")]
    iterations: Option<u64>,
    /// Spend about so many seconds more to prove how near the best possible the plan is; 0 for no proof [default: under 1]
    #[arg(long, value_name = "S", allow_negative_numbers = true)]
    prove_s: Option<f64>,
    /// Seed of the random numbers
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Threads to search with [default: every core]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    /// gts-classic: the constant that scales its iterations and subproblems
    #[arg(long, value_name = "X", default_value_t = ClassicOptions::default().cte, allow_negative_numbers = true)]
    cte: f64,
    /// gts-classic: the tabu tenure, as a multiple of cte times the number of nodes
    #[arg(long, value_name = "X", default_value_t = ClassicOptions::default().tenure_factor, allow_negative_numbers = true)]
    tenure_factor: f64,
    /// gts-classic: the weight of storage use in choosing the seed route, 0 to 1
    #[arg(long, value_name = "X", default_value_t = ClassicOptions::default().storage_weight, allow_negative_numbers = true)]
    storage_weight: f64,
}

impl SearchArgs {
    pub fn job_options(&self) -> Options {
        Options { objective: self.objective.unwrap_or(Objective::Time), ..self.options() }
    }

    pub fn options(&self) -> Options {
        Options {
            algorithm: self.algorithm,
            objective: self.objective.unwrap_or_default(),
            time_limit_s: self.time_limit,
            iterations: self.iterations,
            prove_s: self.prove_s,
            seed: self.seed,
            threads: self.threads,
            classic: ClassicOptions {
                cte: self.cte,
                tenure_factor: self.tenure_factor,
                storage_weight: self.storage_weight,
            },
            ..Options::default()
        }
    }
}
