//! What a pilot must know about a finished plan on an autopilot.

use rayon::prelude::*;

use super::fence::SortieFence;
use super::home::{Finding, StraightReturns, Trouble, return_height_m};
use super::items::Mission;
use super::likely_wires;
use super::parameters::Failsafe;
use super::{dji_limits, pictures, sight};
use crate::energy::EnergyModel;
use crate::error::first_few;
use crate::model::{Autopilot, Concern, Scenario, Sortie, Warnings};

pub fn cautions(scenario: &Scenario, sorties: &[Sortie]) -> Warnings {
    let mut cautions = Warnings::default();
    cautions.add(Concern::Collision, likely_wires::caution(scenario, sorties));
    cautions.add(Concern::Pictures, pictures::cautions(scenario, sorties));
    if scenario.is_real() {
        cautions.add(Concern::Limits, sight::cautions(scenario, sorties));
    }
    if scenario.frame.is_none() {
        return cautions;
    }
    if !scenario.is_open() {
        cautions.add(Concern::ComingHome, straight_returns(scenario, sorties));
    }
    if !scenario.is_open() && !scenario.aircraft.is_dji() {
        cautions.add(Concern::ComingHome, missing_ways_home(scenario, sorties));
        cautions.add(Concern::Battery, slow_on_ardupilot(scenario, sorties));
        cautions.add(Concern::ComingHome, cramped_missions(scenario, sorties));
        cautions.add(Concern::Limits, cramped_fences(scenario, sorties));
    }
    cautions.add(Concern::Limits, dji_limits::cautions(scenario, sorties));
    cautions
}

/// The numbers of the sorties of which something is true.
fn numbers(sorties: &[Sortie], is_so: impl Fn(&Sortie) -> bool + Sync) -> Vec<usize> {
    (1..=sorties.len()).into_par_iter().filter(|number| is_so(&sorties[number - 1])).collect()
}

/// The worst of each kind of trouble, with the numbers of the sorties that have it.
fn by_kind(findings: &[Vec<Finding>]) -> Vec<(Trouble, Vec<usize>)> {
    let mut kinds: Vec<(Trouble, Vec<usize>)> = Vec::new();
    for (number, findings) in (1..).zip(findings) {
        for Finding { trouble, .. } in findings {
            match kinds.iter_mut().find(|(worst, _)| worst.is_like(trouble)) {
                Some((worst, numbers)) => {
                    worst.absorb(trouble);
                    numbers.push(number);
                    numbers.dedup();
                }
                None => kinds.push((trouble.clone(), vec![number])),
            }
        }
    }
    kinds
}

fn straight_returns(scenario: &Scenario, sorties: &[Sortie]) -> Vec<String> {
    let returns = StraightReturns::new(scenario);
    let own: Vec<_> = sorties.par_iter().map(|sortie| returns.findings(sortie)).collect();
    let advice = if scenario.aircraft.is_dji() {
        "fly home by hand from there"
    } else {
        "load the parameter file, and read what the pre-flight page says of Return"
    };
    let (mut cautions, mut troubles) = (Vec::new(), Vec::new());
    for (trouble, numbers) in by_kind(&own) {
        let what = match trouble {
            Trouble::Crosses(_) => "cross a zone".into(),
            _ => format!("be {}", trouble.describe()),
        };
        troubles.push(format!("would {what} from parts of sortie {}", first_few(&numbers)));
    }
    if !troubles.is_empty() {
        cautions.push(format!("a straight Return {}; {advice}", troubles.join(", and ")));
    }
    // The job's own parameter file holds the greatest Return height of all.
    let highest_m =
        sorties.iter().map(|sortie| return_height_m(scenario, sortie)).fold(0.0, f64::max);
    let worse_at_highest = |(sortie, own): (&Sortie, &Vec<Finding>)| {
        let is_lower = !scenario.aircraft.is_dji() && return_height_m(scenario, sortie) < highest_m;
        let mut findings =
            if is_lower { returns.findings_at(sortie, highest_m) } else { Vec::new() };
        findings.retain(|finding| own.iter().all(|known| known.trouble != finding.trouble));
        findings
    };
    let worse: Vec<_> = sorties.par_iter().zip(&own).map(worse_at_highest).collect();
    let listed: Vec<String> = by_kind(&worse)
        .iter()
        .map(|(trouble, numbers)| {
            format!("{} in sortie {}", trouble.describe(), first_few(numbers))
        })
        .collect();
    if !listed.is_empty() {
        cautions.push(format!(
            "load each sortie's own parameter file: at the job's greatest Return height of {highest_m} m, a straight Return would be {}",
            listed.join(", and ")
        ));
    }
    cautions
}

fn missing_ways_home(scenario: &Scenario, sorties: &[Sortie]) -> Option<String> {
    const FLIES_ON: &str = "its parameters make ArduPilot fly on to the end of the sortie after a lost link, and only warn of a low battery";
    let flies_on = || Failsafe::of(scenario, sorties) == Failsafe::FlyOn;
    match scenario.aircraft.autopilot {
        None if flies_on() => Some(format!(
            "the plan names no autopilot, so its missions hold no ways home for ArduPilot, and {FLIES_ON}; name the autopilot to get them"
        )),
        Some(Autopilot::ArduPilot) => {
            let lacking = numbers(sorties, |sortie| sortie.ways_home.is_empty());
            (!lacking.is_empty()).then(|| {
                let instead = if flies_on() { FLIES_ON } else { "a failsafe makes a straight Return" };
                format!(
                    "sortie {} has no ways home, since it lacks the mission items, begins away from the depot, or is of an earlier release, so {instead}",
                    first_few(&lacking)
                )
            })
        }
        _ => None,
    }
}

fn slow_on_ardupilot(scenario: &Scenario, sorties: &[Sortie]) -> Option<String> {
    /// Less of the battery than this is within the error of the timing.
    const NOTICEABLE: f64 = 0.05;
    let aircraft = &scenario.aircraft;
    if aircraft.autopilot.is_some() {
        return None;
    }
    let stop_m = EnergyModel::new(scenario).price_hover(aircraft.pace().stop_s).energy_m;
    let repeats = sorties
        .par_iter()
        .filter_map(|sortie| Mission::new(scenario, sortie))
        .map(|mission| mission.added_for_return);
    let share = repeats.max()? as f64 * stop_m / aircraft.endurance_m;
    (share >= NOTICEABLE).then(|| {
        format!(
            "on ArduPilot, fly the .waypoints files or name the autopilot: the .plan files suit PX4, and would take ArduPilot up to {:.0} % more of the battery",
            100.0 * share
        )
    })
}

fn cramped_missions(scenario: &Scenario, sorties: &[Sortie]) -> Option<String> {
    let is_cramped =
        |sortie: &Sortie| Mission::new(scenario, sortie).is_some_and(|mission| mission.is_cramped);
    let cramped = numbers(sorties, is_cramped);
    (!cramped.is_empty()).then(|| {
        format!(
            "sortie {} has no room for the items that PX4's Return needs, so it may miss a waypoint, or turn back where the battery does not last that way; a greater max_mission_items mends it",
            first_few(&cramped)
        )
    })
}

fn cramped_fences(scenario: &Scenario, sorties: &[Sortie]) -> Option<String> {
    let left_out: Vec<Vec<String>> =
        sorties.par_iter().map(|sortie| SortieFence::new(scenario, sortie).left_out).collect();
    let mut cramped = Vec::new();
    for (number, zones) in (1..).zip(left_out).filter(|(_, zones)| !zones.is_empty()) {
        cramped.push(format!("{} in sortie {number}", first_few(&zones)));
    }
    (!cramped.is_empty()).then(|| {
        format!(
            "the autopilot's fence has no room for every zone, and leaves out {}; the planned path keeps clear of them, so mind them when you fly by hand",
            first_few(&cramped)
        )
    })
}
