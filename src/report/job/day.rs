//! What a job's time goes to.

use crate::job::JobScenario;
use crate::model::Job;
use crate::report::summary::flown_m;

pub struct Day {
    pub targets: usize,
    pub flown_m: f64,
    pub driving_s: f64,
    pub setting_up_s: f64,
    pub flying_s: f64,
    pub swapping_s: f64,
}

impl Day {
    pub fn of(scenario: &JobScenario, job: &Job) -> Self {
        let (routine, sorties) =
            (scenario.routine, || job.parts.iter().flat_map(|part| &part.plan.sorties));
        Self {
            targets: sorties().map(|sortie| sortie.target_ids.len()).sum(),
            flown_m: sorties().map(flown_m).sum(),
            driving_s: job.drive_m / routine.drive_speed_mps,
            setting_up_s: routine.setup_s * job.parts.len() as f64,
            flying_s: sorties().map(|sortie| sortie.duration_s).sum(),
            swapping_s: routine.swap_s
                * job.flights.iter().filter(|flight| flight.follows_swap).count() as f64,
        }
    }
}

/// A pad's latitude and longitude, or else its x and y.
pub fn place(scenario: &JobScenario, position: [f64; 2]) -> String {
    match scenario.plane.degrees(position) {
        Some([latitude, longitude]) => format!("{latitude:.6},{longitude:.6}"),
        None => format!("{:.1},{:.1}", position[0], position[1]),
    }
}

/// By part: the packs that it flies, as in "3, 4".
pub fn packs_by_part(job: &Job) -> Vec<String> {
    let mut packs = vec![Vec::new(); job.parts.len()];
    for flight in &job.flights {
        let (known, pack) = (&mut packs[flight.part], flight.pack.to_string());
        if !known.contains(&pack) {
            known.push(pack);
        }
    }
    packs.into_iter().map(|packs| packs.join(", ")).collect()
}
