//! Plans each stand of a layout exactly. What a plan refuses goes back, and is placed elsewhere.

use std::collections::HashMap;
use std::sync::Arc;

use rayon::prelude::*;

use super::fleet::share_out;
use super::numbers::Numbers;
use super::scenario::JobScenario;
use super::station::{Attempt, Pad, Part, Station};
use crate::error::Result;
use crate::model::Scenario;
use crate::options::Options;
use crate::solver::sites::{Layout, Stand, put_back};

/// A part's sorties are searched again at their exact prices, for this many iterations for each pair of
/// its targets, and no more than so many for each target.
const ITERATIONS_PER_PAIR: usize = 2;
const MOST_ITERATIONS_PER_TARGET: usize = 100;
/// With fewer targets, the first plans that are tried hold the best.
const FEWEST_TO_SEARCH: usize = 4;

/// A stand's plans, shared among the aircraft.
#[derive(Clone)]
pub struct Versions {
    pub soonest: Arc<Station>,
    /// With no more sorties than one aircraft would fly, for a job that has only so many sorties or packs.
    pub thrifty: Option<Arc<Station>>,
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
    options: &'a Options,
    /// With the rough cost of the routes that it was started from.
    known: HashMap<Key, (f64, Versions)>,
    /// The targets that no pad serves.
    pub unserved: Vec<usize>,
}

impl<'a> PartPlanner<'a> {
    pub fn new(job: &'a JobScenario, options: &'a Options, unserved: Vec<usize>) -> Self {
        Self { job, options, known: HashMap::new(), unserved }
    }

    /// Changes the layout and the numbers until every stand has a plan. Also returns whether it had to.
    pub fn plan_all(
        &mut self,
        numbers: &mut Numbers,
        layout: &mut Layout,
    ) -> Result<(Vec<Versions>, bool)> {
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
        let attempts: Vec<Option<(f64, Attempt<Versions>)>> =
            layout.par_iter().map(attempt).collect::<Result<_>>()?;
        let mut loose = Vec::new();
        for (stand, attempt) in layout.iter_mut().zip(attempts) {
            match attempt {
                None => {}
                Some((rough_s, Attempt::Planned(versions))) => {
                    self.known.insert(key_of(stand), (rough_s, versions));
                }
                Some((_, Attempt::RefusedPad(cause))) => {
                    numbers.refuse_pad(stand.site, cause.to_string());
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

    fn attempt(&self, numbers: &Numbers, stand: &Stand) -> Result<Attempt<Versions>> {
        let candidate = &numbers.candidates.pads[stand.site];
        let pad = Pad::given(candidate.id.clone(), 0, candidate.position);
        let options = |scenario: &Scenario| {
            let count = scenario.target_count();
            let is_worth_searching =
                count >= FEWEST_TO_SEARCH && (scenario.is_real() || !scenario.is_open());
            let iterations = count * (ITERATIONS_PER_PAIR * count).min(MOST_ITERATIONS_PER_TARGET);
            Options {
                objective: self.options.objective,
                iterations: Some(if is_worth_searching { iterations as u64 } else { 0 }),
                threads: Some(1),
                ends_with_lightest: true,
                ..Options::default()
            }
        };
        Ok(match pad.attempt(self.job, &stand.routes, options)? {
            Attempt::Planned(part) => Attempt::Planned(self.versions(numbers, part)?),
            Attempt::RefusedTargets(refused) => Attempt::RefusedTargets(refused),
            Attempt::RefusedPad(cause) => Attempt::RefusedPad(cause),
        })
    }

    fn versions(&self, numbers: &Numbers, alone: Part) -> Result<Versions> {
        let (job, sorties) = (self.job, alone.plan.sorties.len());
        let shared = |part, most_sorties| {
            share_out(job, &numbers.survey, part, most_sorties, self.options.seed).map(Arc::new)
        };
        let is_short = job.site.max_sorties.is_some() || job.equipment().is_a_budget();
        let thrifty = (is_short && job.routine.aircraft > 1)
            .then(|| shared(alone.clone(), sorties))
            .transpose()?;
        Ok(Versions { soonest: shared(alone, usize::MAX)?, thrifty })
    }
}
