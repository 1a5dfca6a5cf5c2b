//! Chooses the open side of each aimed shot to suit its route.
//!
//! The search prices each shot from one side. A side is changed only if that costs less and needs no
//! more mission items or storage, so a sortie that fitted still fits.

use crate::energy::{HOME, Navigator, Spend, Stop};
use crate::model::Scenario;

/// Each sweep lets a side follow its neighbours' changes in the one before.
const SWEEPS: usize = 2;

/// The stops at `places`, which run from a sortie's start to the depot. `None` for a forbidden place.
pub fn stops(scenario: &Scenario, navigator: &Navigator, places: &[usize]) -> Vec<Option<Stop>> {
    let mut stops: Vec<Option<Stop>> =
        places.iter().map(|&it| navigator.stop(it).cloned()).collect();
    let is_aimed =
        |index: &usize| places[*index] != HOME && navigator.framing(places[*index]).is_some();
    let open = (1..places.len() - 1).filter(is_aimed);
    let mut others: Vec<_> =
        open.map(|it| (it, navigator.other_stops(scenario, places[it]))).collect();
    for _ in 0..SWEEPS {
        for (index, others) in &mut others {
            let [Some(before), Some(chosen), Some(after)] = &mut stops[*index - 1..=*index + 1]
            else {
                continue;
            };
            let price = |stop: &Stop| -> Option<Spend> {
                let leg = |from: &Stop, to: &Stop| {
                    Some(
                        navigator
                            .model
                            .price_path(&navigator.path_between(from.exit(), to.entry())?),
                    )
                };
                let shot = navigator
                    .model
                    .price_shot(&scenario.visits[places[*index] - 1], stop.framing());
                Some(leg(before, stop)? + shot + leg(stop, after)?)
            };
            let Some(mut least) = price(chosen) else { continue };
            for other in others {
                let is_better = |it: &Spend| {
                    it.energy_m < least.energy_m - 1e-6
                        && it.items <= least.items
                        && it.storage_s <= least.storage_s + 1e-9
                };
                if let Some(spend) = price(other).filter(is_better) {
                    std::mem::swap(chosen, other);
                    least = spend;
                }
            }
        }
    }
    stops
}
