//! The choices that steer a search.

use std::fmt;
use std::str::FromStr;

/// Which search to run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Algorithm {
    /// The tuned search.
    #[default]
    Gts,
    /// Gradual Tabu Search as published.
    GtsClassic,
}

/// What a better plan is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Objective {
    /// The least total cost.
    #[default]
    Distance,
    /// The fewest sorties, then the least total cost.
    Batteries,
    /// The earliest finish: a battery swap counts as the flying that its time would allow.
    Time,
}

/// A part of `gts` that a benchmark can switch off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Savings,
    Rejoin,
    Penalties,
    Memory,
    Saturation,
    Partition,
    Ejection,
    Focus,
    Displacement,
    Sides,
}

/// Gives an enum its names on the command line and in messages.
macro_rules! named {
    ($type:ident, $what:literal, $($variant:ident => $name:literal),+) => {
        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(match self { $(Self::$variant => $name),+ })
            }
        }

        impl FromStr for $type {
            type Err = String;

            fn from_str(text: &str) -> Result<Self, String> {
                match text.trim().to_lowercase().replace('_', "-").as_str() {
                    $($name => Ok(Self::$variant),)+
                    _ => Err(format!("unknown {} {text:?}; use {}", $what, [$($name),+].join(" or "))),
                }
            }
        }
    };
}
named!(Algorithm, "algorithm", Gts => "gts", GtsClassic => "gts-classic");
named!(Objective, "objective", Distance => "distance", Batteries => "batteries", Time => "time");
named!(Part, "part", Savings => "savings", Rejoin => "rejoin", Penalties => "penalties", Memory => "memory", Saturation => "saturation", Partition => "partition", Ejection => "ejection", Focus => "focus", Displacement => "displacement", Sides => "sides");

/// The parameters of `gts-classic`. N is the number of targets plus one.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ClassicOptions {
    /// The constant that scales the search: cte·N iterations in each of 2·cte·N subproblems.
    pub cte: f64,
    /// A removed edge is tabu for `tenure_factor`·cte·N iterations.
    pub tenure_factor: f64,
    /// The weight of storage use in choosing the seed route, 0 to 1. Battery use has the rest.
    pub storage_weight: f64,
}

impl Default for ClassicOptions {
    fn default() -> Self {
        Self { cte: 0.5, tenure_factor: 0.5, storage_weight: 0.5 }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub algorithm: Algorithm,
    pub objective: Objective,
    pub seed: u64,
    pub threads: usize,
    pub classic: ClassicOptions,
    pub without: Vec<Part>,
}

impl Settings {
    pub fn uses(&self, part: Part) -> bool {
        !self.without.contains(&part)
    }
}
