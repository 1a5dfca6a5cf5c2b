//! Plans each stand of a layout exactly. What a plan refuses goes back, and is placed elsewhere.

use std::collections::HashMap;
use std::sync::Arc;

use rayon::prelude::*;

use super::numbers::Numbers;
use super::scenario::JobScenario;
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::mission::items::needed_charge;
use crate::model::{Plan, Sortie};
use crate::options::Options;
use crate::planning::plan_here;
use crate::solver::Objective;
use crate::solver::sites::{Layout, Stand, put_back};

/// A part's sorties are searched again at their exact prices, for this many iterations for each pair of
/// its targets, and no more than so many for each target.
const ITERATIONS_PER_PAIR: usize = 2;
const MOST_ITERATIONS_PER_TARGET: usize = 100;
/// With fewer targets, the first plans that are tried hold the best.
const FEWEST_TO_SEARCH: usize = 4;

/// A checked plan from one pad, which skips nothing.
pub struct Part {
    /// Among the candidates.
    pub site: usize,
    pub elevation_m: Option<f64>,
    pub plan: Plan,
    /// For each sortie: the least that its pack must hold.
    pub charges: Vec<f64>,
}

enum Attempt {
    Planned(Part),
    /// With each target that is refused, and why.
    RefusedTargets(Vec<(usize, String)>),
    RefusedPad(String),
}

/// A pad, and its targets in order.
type Key = (usize, Vec<usize>);

fn key_of(stand: &Stand) -> Key {
    let mut targets = stand.routes.concat();
    targets.sort_unstable();
    (stand.site, targets)
}

pub struct PartPlanner<'a> {
    job: &'a JobScenario,
    objective: Objective,
    /// With the rough cost of the routes that it was started from.
    known: HashMap<Key, (f64, Arc<Part>)>,
    /// The targets that no pad serves.
    pub unserved: Vec<usize>,
}

impl<'a> PartPlanner<'a> {
    pub fn new(job: &'a JobScenario, objective: Objective, unserved: Vec<usize>) -> Self {
        Self { job, objective, known: HashMap::new(), unserved }
    }

    /// Changes the layout and the numbers until every stand has a plan. Also returns whether it had to.
    pub fn plan_all(
        &mut self,
        numbers: &mut Numbers,
        layout: &mut Layout,
    ) -> Result<(Vec<Arc<Part>>, bool)> {
        let mut has_changed = false;
        while self.plan_once(numbers, layout)? {
            has_changed = true;
        }
        let parts =
            layout.iter().filter_map(|stand| Some(self.known.get(&key_of(stand))?.1.clone()));
        Ok((parts.collect(), has_changed))
    }

    /// Returns whether anything was refused.
    fn plan_once(&mut self, numbers: &mut Numbers, layout: &mut Layout) -> Result<bool> {
        let attempt = |stand: &Stand| {
            let rough_s: f64 =
                stand.routes.iter().map(|route| numbers.problem.route_s(stand.site, route)).sum();
            let is_known = self
                .known
                .get(&key_of(stand))
                .is_some_and(|(known_s, _)| *known_s <= rough_s + 1e-6);
            Ok(if is_known { None } else { Some((rough_s, self.attempt(numbers, stand)?)) })
        };
        let attempts: Vec<Option<(f64, Attempt)>> =
            layout.par_iter().map(attempt).collect::<Result<_>>()?;
        let mut loose = Vec::new();
        for (stand, attempt) in layout.iter_mut().zip(attempts) {
            match attempt {
                None => {}
                Some((rough_s, Attempt::Planned(part))) => {
                    self.known.insert(key_of(stand), (rough_s, part.into()));
                }
                Some((_, Attempt::RefusedPad(cause))) => {
                    numbers.refuse_pad(stand.site, cause);
                    loose.extend(stand.routes.drain(..).flatten());
                }
                Some((_, Attempt::RefusedTargets(refused))) => {
                    for (target, reason) in refused {
                        numbers.refuse_target(stand.site, target, reason);
                        for route in &mut stand.routes {
                            route.retain(|&other| other != target);
                        }
                        loose.push(target);
                    }
                    stand.routes.retain(|route| !route.is_empty());
                }
            }
        }
        if loose.is_empty() {
            return Ok(false);
        }
        let (served, unserved): (Vec<usize>, Vec<usize>) =
            loose.into_iter().partition(|&target| numbers.can_serve(target));
        self.unserved.extend(unserved);
        layout.retain(|stand| !stand.routes.is_empty());
        self.unserved.extend(put_back(&numbers.problem, &numbers.sites, layout, &served));
        Ok(true)
    }

    fn attempt(&self, numbers: &Numbers, stand: &Stand) -> Result<Attempt> {
        let (job, (site, own)) = (self.job, key_of(stand));
        let pad = &numbers.candidates.pads[site];
        let at_pad =
            |error: Error| error.at(format_args!("at the launch site {}", quoted(&pad.id)));
        let scenario = job.scenario_at(pad.position, &own).map_err(at_pad)?;
        let sortie = |route: &Vec<usize>| Sortie {
            target_ids: route.iter().map(|&target| job.site.targets[target].id.clone()).collect(),
            ..Sortie::default()
        };
        let count = own.len();
        let is_worth_searching =
            count >= FEWEST_TO_SEARCH && (scenario.is_real() || !scenario.is_open());
        let iterations = count * (ITERATIONS_PER_PAIR * count).min(MOST_ITERATIONS_PER_TARGET);
        let options = Options {
            objective: self.objective,
            iterations: Some(if is_worth_searching { iterations as u64 } else { 0 }),
            threads: Some(1),
            initial: Some(Plan {
                sorties: stand.routes.iter().map(sortie).collect(),
                ..Plan::default()
            }),
            skip_unreachable: true,
            ends_with_lightest: true,
            ..Options::default()
        };
        let plan = match plan_here(&scenario, &options) {
            Err(error) if error.kind() == ErrorKind::Unreachable => {
                return Ok(Attempt::RefusedPad(error.to_string()));
            }
            result => result.map_err(at_pad)?,
        };
        if !plan.skipped.is_empty() {
            let refused = plan
                .skipped
                .into_iter()
                .filter_map(|skipped| Some((job.index_of(&skipped.target_id)?, skipped.reason)));
            return Ok(Attempt::RefusedTargets(refused.collect()));
        }
        let charges = plan.sorties.iter().map(|sortie| needed_charge(&scenario, sortie)).collect();
        Ok(Attempt::Planned(Part {
            site,
            elevation_m: scenario.landscape.ground.takeoff_elevation_m,
            plan,
            charges,
        }))
    }
}
