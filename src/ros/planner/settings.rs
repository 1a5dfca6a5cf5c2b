//! The node's parameters, and the options that they and a goal make.

use r2r::sortie_planner::action::PlanMission;

use super::failure::Failure;
use crate::limits;
use crate::model::Range;
use crate::options::Options;
use crate::ros::convert::given;
use crate::ros::parameters::{Parameter, Parameters};
use crate::solver::{Algorithm, ClassicOptions, Objective};

pub fn declared() -> Vec<Parameter> {
    let (classic, any_count) = (ClassicOptions::default(), Range(0.0, 1e18));
    vec![
        Parameter::text("algorithm", "gts", "gts or gts-classic")
            .checked(|name| name.parse::<Algorithm>().map(drop)),
        Parameter::text("objective", "distance", "distance or batteries")
            .checked(|name| name.parse::<Objective>().map(drop)),
        Parameter::number(
            "time_limit_s",
            0.0,
            Range(0.0, limits::TIME_LIMIT_S),
            "Wall time of a search; 0 = by size",
        ),
        Parameter::number(
            "prove_s",
            0.0,
            Range(0.0, limits::TIME_LIMIT_S),
            "Seconds more to prove a lower bound on the cost; 0 = under a second",
        ),
        Parameter::count("iterations", 0, any_count, "Iterations of a search; 0 = no limit"),
        Parameter::count("seed", 0, any_count, "Seed of the random numbers"),
        Parameter::count(
            "threads",
            0,
            Range(0.0, limits::THREADS as f64),
            "Threads of a search; 0 = every core",
        ),
        Parameter::number(
            "cte",
            classic.cte,
            Range(1e-3, 1e3),
            "gts-classic: scales iterations and subproblems",
        ),
        Parameter::number(
            "tenure_factor",
            classic.tenure_factor,
            Range(0.0, 1e3),
            "gts-classic: tabu tenure over cte times nodes",
        ),
        Parameter::number(
            "storage_weight",
            classic.storage_weight,
            Range::FRACTION,
            "gts-classic: weight of storage in the seed route",
        ),
        Parameter::text("frame_id", "map", "Frame of a plan whose targets name none"),
        Parameter::number(
            "input_wait_s",
            2.0,
            Range(0.0, 3600.0),
            "How long a goal waits for inputs that have not arrived",
        ),
        Parameter::number(
            "feedback_period_s",
            0.004,
            Range(0.0, 1.0),
            "Least time between two feedback messages",
        ),
        Parameter::number(
            "result_timeout_s",
            60.0,
            Range(0.1, 86_400.0),
            "How long a result can be fetched",
        )
        .read_only(),
        Parameter::flag(
            "managed",
            false,
            "Be a lifecycle node, which plans only while it is active",
        )
        .read_only(),
        crate::ros::terrain::parameter(),
    ]
}

pub fn options(parameters: &Parameters, goal: &PlanMission::Goal) -> Result<Options, Failure> {
    let text =
        |name, field: &str| if field.is_empty() { parameters.text(name) } else { field.into() };
    let count = |name, field: u64| {
        Some(if field == 0 { parameters.count(name) } else { field }).filter(|&count| count > 0)
    };
    let options = Options {
        algorithm: text("algorithm", &goal.algorithm)
            .parse()
            .map_err(Failure::unknown_algorithm)?,
        objective: text("objective", &goal.objective).parse().map_err(Failure::invalid_goal)?,
        time_limit_s: given(goal.time_limit_s).or(given(parameters.number("time_limit_s"))),
        iterations: count("iterations", goal.iterations),
        seed: count("seed", goal.seed).unwrap_or(0),
        threads: count("threads", 0).map(|threads| threads as usize),
        classic: ClassicOptions {
            cte: parameters.number("cte"),
            tenure_factor: parameters.number("tenure_factor"),
            storage_weight: parameters.number("storage_weight"),
        },
        skip_unreachable: goal.skip_unreachable,
        // An aircraft waits for a replan.
        prove_s: if goal.background {
            Some(0.0)
        } else {
            given(goal.prove_s).or(given(parameters.number("prove_s")))
        },
        ..Options::default()
    };
    options.validated()?;
    Ok(options)
}
