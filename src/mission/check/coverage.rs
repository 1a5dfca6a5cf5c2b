//! Every target is filmed once or is listed as left out, and the plan keeps the site's budget.

use crate::error::{counted, quoted};
use crate::model::{Plan, Scenario};

const ROUNDED_SECOND: f64 = 0.51;

/// `times_filmed` is by target.
pub fn faults(scenario: &Scenario, plan: &Plan, times_filmed: &[usize]) -> Vec<String> {
    let (index_by_id, mut faults) = (scenario.index_by_id(), Vec::new());
    let mut listed_as = vec![None; times_filmed.len()];
    let skipped = plan.skipped.iter().map(|skipped| (&skipped.target_id, "skipped"));
    for (id, list) in skipped.chain(plan.deferred.iter().map(|id| (id, "deferred"))) {
        match index_by_id.get(id.as_str()).map(|&index| listed_as[index].replace(list)) {
            None => faults.push(format!("{list} target {} is not in the scenario", quoted(id))),
            Some(Some(other)) if other != list => {
                faults.push(format!("target {id:?} is both skipped and deferred"));
            }
            Some(_) => {}
        }
    }
    for ((visit, &times), list) in scenario.visits.iter().zip(times_filmed).zip(listed_as) {
        match (times, list) {
            (1, None) | (0, Some(_)) => {}
            (0, None) => faults.push(format!("target {:?} is never filmed", visit.id)),
            (1, Some(list)) => {
                faults.push(format!("target {:?} is both filmed and listed as {list}", visit.id));
            }
            _ => faults.push(format!("target {:?} is filmed {times} times", visit.id)),
        }
    }
    faults
}

/// `flying_s` is the time of all sorties, by the checker's own count.
pub fn budget_faults(scenario: &Scenario, plan: &Plan, flying_s: f64) -> Vec<String> {
    let (site, count, mut faults) = (&scenario.settings.site, plan.sorties.len(), Vec::new());
    if !site.has_budget() && !plan.deferred.is_empty() {
        let count = plan.deferred.len();
        faults.push(format!(
            "it defers {}, and there is no max_sorties or max_time_min",
            counted(count, "target")
        ));
    }
    if count > site.most_sorties() {
        faults.push(format!("it has {count} sorties, and max_sorties is {}", site.most_sorties()));
    }
    let time_s = flying_s + scenario.settings.swap_s() * count.saturating_sub(1) as f64;
    // An aircraft that is in the air comes home, however late that is.
    let films = plan.sorties.iter().any(|sortie| !sortie.target_ids.is_empty());
    if films && time_s > site.most_time_s() + ROUNDED_SECOND {
        faults.push(format!(
            "it takes {time_s:.0} s, and max_time_min allows {:.0} s",
            site.most_time_s()
        ));
    }
    faults
}
