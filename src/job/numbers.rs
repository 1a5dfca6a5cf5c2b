//! The search's problem, from rough prices, and what the exact plans teach it.

use super::candidates::{Candidates, Surveyed, Unfit, greatest_reach_m, usual_reach_m};
use super::scenario::JobScenario;
use crate::energy::Estimates;
use crate::error::quoted;
use crate::model::Skipped;
use crate::solver::Usage;
use crate::solver::sites::{Place, PlaceIndex, Prices, SiteProblem, SiteTarget};
use crate::world::Point;

/// A target at which the ground hides the aircraft counts as this much lost time. That is more than a
/// stop of its own takes, so a pad that sees it is chosen if there is one near.
const HIDDEN_S: f32 = 1200.0;
/// A swap is priced partly by the sortie, and for the rest by the battery that is used.
const SWAP_SHARE_BY_SORTIE: f64 = 0.25;
/// A target is given up when the exact plans from so many pads have refused it.
const MOST_REFUSALS: usize = 10;

pub struct Numbers<'a> {
    job: &'a JobScenario,
    pub survey: Surveyed<'a>,
    pub candidates: Candidates,
    pub problem: SiteProblem,
    pub sites: PlaceIndex,
    /// By target: each pad whose exact plan refused it, and why.
    refusals: Vec<Vec<(usize, String)>>,
    /// The pads from which no sortie could leave.
    pub refused_pads: Vec<(usize, Unfit)>,
}

impl<'a> Numbers<'a> {
    pub fn new(survey: Surveyed<'a>, candidates: Candidates) -> Self {
        let job = survey.job;
        let (estimates, aircraft, routine) =
            (Estimates::new(&job.overview), &job.overview.aircraft, job.routine);
        let mut targets = Vec::new();
        for (visit, ground_m) in job.overview.visits.iter().zip(&candidates.ground_m) {
            let (stay, above_transit_m) =
                (estimates.stay(visit), visit.position.z - job.overview.altitude_m);
            let climb_m = (ground_m.unwrap_or(0.0) + above_transit_m) * estimates.cruise_per_climb;
            targets.push(SiteTarget {
                place: Place { at: visit.position.xy().into(), climb_m },
                reach_m: usual_reach_m(job, visit),
                stay: stay.usage(),
                surcharges_s: Vec::new(),
            });
        }
        let mut sites = Vec::new();
        for (site, pad) in candidates.pads.iter().enumerate() {
            sites.push(Place {
                at: pad.point.into(),
                climb_m: pad.elevation_m * estimates.cruise_per_climb,
            });
            for &target in &pad.hidden {
                targets[target].surcharges_s.push((site as u32, HIDDEN_S));
            }
        }
        let swap_s_per_m = (1.0 - SWAP_SHARE_BY_SORTIE) * routine.swap_s / aircraft.usable_m();
        // The aircraft fly side by side, while the drive and the setting up are done once.
        let fleet = routine.aircraft as f64;
        let flying_s_per_m =
            1.0 / aircraft.cruise_speed_mps + swap_s_per_m * estimates.energy_per_m;
        let sortie_s = estimates.overhead_s
            + SWAP_SHARE_BY_SORTIE * routine.swap_s
            + swap_s_per_m * estimates.budget.overhead;
        let prices = Prices {
            flying_s_per_m: flying_s_per_m / fleet,
            driving_s_per_m: 1.0 / routine.drive_speed_mps,
            site_s: routine.setup_s,
            sortie_s: sortie_s / fleet,
            energy_per_m: estimates.energy_per_m,
        };
        Self {
            job,
            survey,
            candidates,
            sites: PlaceIndex::new(sites.iter().map(|site| site.at).enumerate()),
            refusals: vec![Vec::new(); targets.len()],
            refused_pads: Vec::new(),
            problem: SiteProblem {
                targets,
                is_barred: vec![false; sites.len()],
                sites,
                base: job.site.depot.map(|base| job.plane.point(base).into()),
                budget: estimates.budget,
                prices,
            },
        }
    }

    /// Whether any pad is left to try for a target. Where the rough prices rule them all out, the
    /// nearest is let in all the same, since only an exact plan may give a target up.
    pub fn can_serve(&mut self, target: usize) -> bool {
        let refusals = self.refusals[target].len();
        if refusals == 0 && self.sites.serving(&self.problem, target).is_some() {
            return true;
        }
        let (problem, visit) = (&mut self.problem, &self.job.overview.visits[target]);
        let figures = &mut problem.targets[target];
        let is_left =
            |&site: &usize| !problem.is_barred[site] && figures.surcharge_s(site).is_finite();
        let nearest =
            self.sites.within(figures.place.at, greatest_reach_m(self.job, visit)).find(is_left);
        let Some(site) = nearest.filter(|_| refusals < MOST_REFUSALS) else { return false };
        let pad = problem.sites[site];
        // After a refusal, only the nearest is tried: it has the best chance.
        figures.reach_m = (self.candidates.pads[site].point - visit.position.xy()).norm() + 1e-6;
        if self.job.terrain.is_some() && self.candidates.ground_m[target].is_none() {
            figures.place.climb_m = pad.climb_m;
        }
        let budget = &problem.budget;
        let flying_m =
            budget.overhead + problem.prices.energy_per_m * 2.0 * pad.leg_m(&figures.place);
        figures.stay = Usage {
            cost: figures
                .stay
                .cost
                .min((budget.cost - flying_m) - 1e-6 * budget.cost.min(flying_m)),
            load: figures.stay.load.min(budget.load),
            items: figures.stay.items.min(budget.items),
        };
        true
    }

    /// By target: what its stay adds to the day, with its part of a swap.
    pub fn stays_s(&self) -> Vec<f64> {
        let (overview, routine) = (&self.job.overview, self.job.routine);
        let swap_s_per_m =
            (1.0 - SWAP_SHARE_BY_SORTIE) * routine.swap_s / overview.aircraft.usable_m();
        let estimates = Estimates::new(overview);
        let stays = overview.visits.iter().map(|visit| estimates.stay(visit));
        stays
            .map(|stay| (stay.time_s + swap_s_per_m * stay.energy_m) / routine.aircraft as f64)
            .collect()
    }

    pub fn refuse_target(&mut self, site: usize, target: usize, reason: String) {
        self.problem.targets[target].bar(site);
        self.refusals[target].push((site, reason));
    }

    pub fn refuse_pad(&mut self, site: usize, cause: String) {
        self.problem.is_barred[site] = true;
        self.refused_pads.push((site, Unfit::Refused(cause)));
    }

    /// For targets that no pad can serve.
    pub fn skipped(&self, targets: &[usize]) -> Vec<Skipped> {
        let (pads, rejected) = (&self.candidates.pads, &self.candidates.rejected);
        let points = rejected.iter().filter(|_| !targets.is_empty()).map(|(seed, _)| seed.point);
        let all = PlaceIndex::new(
            pads.iter().map(|pad| pad.point).chain(points).map(Into::into).enumerate(),
        );
        let skip = |&target: &usize| {
            let visit = &self.job.overview.visits[target];
            let at = visit.position.xy();
            let off_m = |point: Point| (point - at).norm().ceil();
            let nearest_refusal = self.refusals[target]
                .iter()
                .min_by_key(|(site, _)| off_m(pads[*site].point) as u64);
            let reason = if let Some((site, reason)) = nearest_refusal {
                let pad = &pads[*site];
                format!(
                    "{reason} (from the launch site {}, {} m away)",
                    quoted(&pad.id),
                    off_m(pad.point)
                )
            } else if let Some(nearest) = all.within(at.into(), f64::INFINITY).next() {
                let (name, point, unfit) = match pads.get(nearest) {
                    Some(pad) => {
                        let refusal = self.refused_pads.iter().find(|(site, _)| *site == nearest);
                        (&pad.id, pad.point, refusal.map(|(_, unfit)| unfit))
                    }
                    None => {
                        let (seed, unfit) = &rejected[nearest - pads.len()];
                        (&seed.name, seed.point, unfit.as_ref())
                    }
                };
                let mut why = match unfit {
                    Some(unfit) => format!("but {unfit}"),
                    None => {
                        format!("and the aircraft may go {:.0} m", self.job.overview.farthest_m())
                    }
                };
                if self.job.crew.proposes_sites {
                    why += &format!(
                        "; each place that was tried nearer to it is not clear, or slopes by more than the pad_slope_deg of {}",
                        self.job.routine.pad_slope_deg
                    );
                }
                format!(
                    "no launch site serves it: the nearest, {}, is {} m away, {why}",
                    quoted(name),
                    off_m(point)
                )
            } else {
                "no launch site serves it: no place near it is clear, level and covered by the terrain".into()
            };
            Skipped { target_id: visit.id.clone(), reason }
        };
        targets.iter().map(skip).collect()
    }
}
