//! Where a pilot at the pad cannot see the aircraft: it is too far, or behind the ground.

use nalgebra::Point3;

use crate::error::{first_few, quoted};
use crate::model::{Scenario, Sortie};
use crate::world::Horizon;

/// The flight is looked at this often.
const STEP_M: f64 = 20.0;

pub fn cautions(scenario: &Scenario, sorties: &[Sortie]) -> impl Iterator<Item = String> {
    too_far(scenario, sorties).into_iter().chain(behind_ground(scenario, sorties))
}

/// A user who has set the greatest distance has decided what can be seen.
fn too_far(scenario: &Scenario, sorties: &[Sortie]) -> Option<String> {
    if scenario.settings.site.max_distance_m.is_some() {
        return None;
    }
    let (sight_m, mut numbers, mut farthest_m) = (scenario.aircraft.sight_m, Vec::new(), 0.0_f64);
    for (number, sortie) in (1..).zip(sorties) {
        let out_m = sortie.farthest_from_m(scenario.depot);
        if out_m > sight_m {
            numbers.push(number);
            farthest_m = farthest_m.max(out_m);
        }
    }
    (!numbers.is_empty()).then(|| {
        format!(
            "out of sight: the aircraft goes up to {farthest_m:.0} m from its pilot, who can see it to about {sight_m:.0} m, in sortie {}; --max-distance-m sets a limit{}",
            first_few(&numbers),
            if scenario.settings.part_targets.is_empty() { ", and --launch-sites moves the crew along" } else { "" }
        )
    })
}

fn behind_ground(scenario: &Scenario, sorties: &[Sortie]) -> Option<String> {
    let mut horizon = Horizon::new(&scenario.landscape.ground, scenario.depot)?;
    let mut places = Vec::new();
    for (number, sortie) in (1..).zip(sorties) {
        let (mut hidden_m, mut first, mut targets) = (0.0, None, Vec::new());
        for leg in sortie.aloft().windows(2) {
            let (from, to) = (Point3::from(leg[0].position), Point3::from(leg[1].position));
            let steps = ((to - from).norm() / STEP_M).ceil().max(1.0);
            for step in 1..=steps as usize {
                let at = from.lerp(&to, step as f64 / steps);
                if horizon.hides(at) {
                    hidden_m += (to - from).norm() / steps;
                    first.get_or_insert(at.xy());
                }
            }
            if let Some(id) = leg[1].target_id.as_deref().filter(|_| horizon.hides(to)) {
                targets.push(quoted(id));
            }
        }
        targets.dedup();
        if let Some(first) = first {
            let place = if targets.is_empty() {
                format!("from {}", scenario.landscape.ground.describe(first))
            } else {
                format!("at {}", first_few(&targets))
            };
            places.push(format!("for {hidden_m:.0} m of sortie {number} ({place})"));
        }
    }
    (!places.is_empty())
        .then(|| format!("the ground hides the aircraft from the pad {}; post an observer there, or take off from higher ground", first_few(&places)))
}
