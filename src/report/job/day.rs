//! What a job's time goes to.

use crate::error::counted;
use crate::job::JobScenario;
use crate::model::{Job, JobFlight, JobPart};
use crate::report::summary::{clock, flown_m};

/// A smaller gain is not worth bringing anything for.
const LEAST_SAVING_S: f64 = 60.0;

/// Flying and swapping are summed over the aircraft.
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
            setting_up_s: routine.setup_s * job.stops().count() as f64,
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

/// As in "8 launch sites", or "3 pads".
pub fn places(scenario: &JobScenario, job: &Job) -> String {
    if scenario.crew.drives() {
        counted(job.stops().count(), "launch site")
    } else {
        counted(job.parts.len(), if scenario.crew.docks.is_empty() { "pad" } else { "dock" })
    }
}

/// The name of a part's pad.
pub fn pad_name(scenario: &JobScenario, part: &JobPart) -> String {
    if scenario.routine.aircraft > 1 && scenario.crew.docks.is_empty() {
        format!("{}, pad {}", part.site_id, part.aircraft)
    } else {
        part.site_id.clone()
    }
}

/// `None` if the job has no bound.
pub fn bound_note(job: &Job) -> Option<String> {
    (job.finish_lower_bound_s > 0.0).then(|| {
        let gap = job.total_time_s / job.finish_lower_bound_s - 1.0;
        format!(
            "no job from these pads ends before {}, so this one is at most {:.1} % too long",
            clock(job.finish_lower_bound_s),
            100.0 * gap
        )
    })
}

/// What would shorten the day, the most first.
pub fn advice(scenario: &JobScenario, job: &Job) -> String {
    if !job.deferred.is_empty()
        && scenario.equipment().is_a_budget()
        && job.pack_count() >= scenario.routine.packs.unwrap_or(0)
    {
        return "every pack is used, so a charger or another pack would film more".into();
    }
    let (savings, routine) = (job.savings, scenario.routine);
    let aircraft =
        if routine.packs == Some(routine.aircraft) { "aircraft with a pack" } else { "aircraft" };
    let mut gains = vec![
        ("pack", savings.pack_s),
        ("charger", savings.charger_s),
        (aircraft, savings.aircraft_s),
    ];
    gains.retain(|(_, gain_s)| *gain_s >= LEAST_SAVING_S);
    gains.sort_by(|a, b| b.1.total_cmp(&a.1));
    let Some((most, most_s)) = gains.first() else {
        return "no gain was found from one more pack or charger".into();
    };
    let mut text = format!("one more {most} would shorten it most, by about {}", clock(*most_s));
    for (other, gain_s) in &gains[1..] {
        text += &format!("; one more {other} by {}", clock(*gain_s));
    }
    text
}

/// The numbers of the flights that must be down before this one takes off, counted from 1.
pub fn awaited(flight: &JobFlight) -> String {
    flight.waits_for.iter().map(|index| (index + 1).to_string()).collect::<Vec<_>>().join(" and ")
}
