//! When each sortie of one plan starts.

use crate::model::{DEFAULT_SWAP_MIN, Plan};

pub fn swap_s(plan: &Plan) -> f64 {
    plan.settings.as_ref().map_or(60.0 * DEFAULT_SWAP_MIN, |settings| settings.swap_s())
}

/// Seconds after the first take-off.
pub fn starts_s(plan: &Plan) -> impl Iterator<Item = f64> + '_ {
    plan.sorties.iter().scan(0.0, |clock_s, sortie| {
        Some(std::mem::replace(clock_s, *clock_s + sortie.duration_s + swap_s(plan)))
    })
}

pub fn total_s(plan: &Plan) -> f64 {
    starts_s(plan)
        .zip(&plan.sorties)
        .last()
        .map_or(0.0, |(start_s, sortie)| start_s + sortie.duration_s)
}
