//! When the crew gets to each site, when each sortie flies, and on which pack.

use std::sync::Arc;

use super::candidates::Candidates;
use super::parts::Part;
use super::scenario::JobScenario;
use crate::model::JobFlight;

#[derive(Default)]
pub struct Timetable {
    pub total_time_s: f64,
    pub drive_m: f64,
    /// By part.
    pub arrivals_s: Vec<f64>,
    pub flights: Vec<JobFlight>,
}

impl Timetable {
    pub fn of(job: &JobScenario, candidates: &Candidates, parts: &[Arc<Part>]) -> Self {
        let (mut table, mut at) = (Self::default(), job.site.depot);
        let (mut pack, mut charge, mut card_used) = (1, 1.0, 0.0);
        for (index, part) in parts.iter().enumerate() {
            let pad = Some(candidates.pads[part.site].position);
            table.drive(job, at, pad);
            at = pad;
            table.arrivals_s.push(table.total_time_s);
            table.total_time_s += job.routine.setup_s;
            for (number, (sortie, &needed)) in
                part.plan.sorties.iter().zip(&part.charges).enumerate()
            {
                let needs_pack = charge < needed;
                let follows_swap =
                    needs_pack || (card_used > 0.0 && card_used + sortie.storage_used > 1.0);
                if needs_pack {
                    (pack, charge) = (pack + 1, 1.0);
                }
                if follows_swap {
                    card_used = 0.0;
                    table.total_time_s += job.routine.swap_s;
                }
                let start_s = table.total_time_s;
                table.flights.push(JobFlight {
                    part: index,
                    sortie: number,
                    pack,
                    start_s,
                    battery_fraction: charge,
                    follows_swap,
                });
                charge -= sortie.battery_used;
                card_used += sortie.storage_used;
                table.total_time_s += sortie.duration_s;
            }
        }
        table.drive(job, at, job.site.depot);
        table
    }

    fn drive(&mut self, job: &JobScenario, from: Option<[f64; 2]>, to: Option<[f64; 2]>) {
        if let Some((from, to)) = from.zip(to) {
            let length_m = job.site.coordinates.distance_m(from, to);
            self.drive_m += length_m;
            self.total_time_s += length_m / job.routine.drive_speed_mps;
        }
    }
}
