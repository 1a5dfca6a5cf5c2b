//! Which target sets a mission follows, and how much of each.

use crate::error::first_few;
use crate::model::{Aircraft, Locator, Reach, Scenario, Site, Uav};

/// When a set was published, as far as that can be told.
#[derive(Clone, Copy, PartialEq)]
pub enum Arrival {
    /// After the mission began.
    Live,
    /// It was waiting on the topic, and the plan came from the planner or from the stored progress.
    Waiting,
    /// It was waiting on the topic, and the plan came in the goal.
    WaitingBesideGoal,
}

/// The same in every release and on every machine (FNV-1a), since it is stored.
pub fn fingerprint(set: &Site) -> String {
    let ids = set.targets.iter().map(|target| (&target.id, target.position, target.record_s));
    let zones = set.zones.iter().map(|zone| (&zone.name, &zone.shape));
    let text = format!("{:?}", (set.depot, ids.collect::<Vec<_>>(), zones.collect::<Vec<_>>()));
    let mix = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    // What later releases added is appended, and only where it is given.
    let shots = set.targets.iter().map(|target| {
        (
            target.shot,
            target.height_m,
            target.width_m,
            target.standoff_m,
            target.bearing_deg,
            target.sides,
        )
    });
    let shots = shots
        .enumerate()
        .filter(|(_, shot)| *shot != Default::default())
        .map(|shot| format!("{shot:?}"));
    let heights = set.zones.iter().map(|zone| (zone.floor, zone.ceiling)).enumerate();
    let heights = heights
        .filter(|(_, heights)| *heights != (None, None))
        .map(|heights| format!("{heights:?}"));
    let text: String = [text].into_iter().chain(shots).chain(heights).collect();
    format!("{:016x}", text.bytes().fold(0xcbf2_9ce4_8422_2325, mix))
}

/// Whether most of the smaller of two sets is in the other too.
fn is_same_job(a: &Site, b: &Site) -> bool {
    let places: std::collections::HashMap<_, _> =
        a.targets.iter().map(|target| (&target.id, target.position)).collect();
    let shared =
        b.targets.iter().filter(|target| places.get(&target.id) == Some(&target.position)).count();
    2 * shared > a.targets.len().min(b.targets.len())
}

/// The mission's site after a set has arrived, and what the user should be told. A set that may be
/// old, or is faulty, can add zones and never lifts one.
pub fn updated(mission: &Site, uav: &Uav, set: Site, arrival: Arrival) -> (Site, Option<String>) {
    if arrival != Arrival::Live && !is_same_job(mission, &set) {
        return (mission.clone(), None);
    }
    let set = Site { wind_mps: mission.wind_mps, wind_from_deg: mission.wind_from_deg, ..set };
    let is_placed_alike = (set.coordinates, set.origin) == (mission.coordinates, mission.origin);
    let fault = match Scenario::new(&Site { wind_mps: 0.0, ..set.clone() }, uav) {
        _ if !set.has_depot_of(mission) => Some("the new ones have another depot".to_string()),
        _ if set.terrain != mission.terrain => Some("the new ones have other terrain".to_string()),
        result => result.err().map(|error| error.to_string()),
    };
    let mut site = match (&fault, arrival) {
        (None, Arrival::Live) => return (set, None),
        (None, Arrival::Waiting) => {
            Site { zones: mission.zones.clone(), margin_m: mission.margin_m, ..set.clone() }
        }
        _ => mission.clone(),
    };
    let locator = Locator::new(mission).ok().filter(|_| is_placed_alike);
    let is_valid = |zone| {
        locator.as_ref().is_some_and(|locator| locator.areas(std::slice::from_ref(zone)).is_ok())
    };
    let added = set.zones.iter().filter(|&zone| !mission.zones.contains(zone) && is_valid(zone));
    site.zones.extend(added.cloned());
    let count = site.zones.len() - mission.zones.len();
    (
        site,
        fault.map(|fault| {
            format!("keeping the old targets and zones, and adding {count} new zones: {fault}")
        }),
    )
}

/// The same for one stop of a job. The set is the whole job's, so it only adds the zones that are in reach.
pub fn updated_stop(stop: &Site, uav: &Uav, set: &Site) -> (Site, Option<String>) {
    let mut site = stop.clone();
    if (set.coordinates, set.origin) != (stop.coordinates, stop.origin) {
        return (
            site,
            Some("ignoring new targets and zones, which are in other coordinates".into()),
        );
    }
    let reach = Aircraft::new(uav).ok().and_then(|aircraft| Reach::new(stop, &aircraft));
    let (locator, mut faults) = (Locator::new(stop).ok(), Vec::new());
    for zone in set.zones.iter().filter(|zone| !stop.zones.contains(zone)) {
        let near = reach.as_ref().map_or(Some(zone.clone()), |reach| reach.trimmed(zone));
        let Some((near, locator)) = near.zip(locator.as_ref()) else { continue };
        match locator.areas(&[near]) {
            Ok(_) => site.zones.push(zone.clone()),
            Err(fault) => faults.push(fault.to_string()),
        }
    }
    (site, (!faults.is_empty()).then(|| format!("ignoring a new zone: {}", first_few(&faults))))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Shape, Target, Zone};

    fn site(ids: &str, zones: &str) -> Site {
        let place = |c: char| [10.0 * f64::from(c as u8), 0.0];
        let zones = zones.chars().map(|c| Zone::no_fly(c, Shape::Circle(place(c), 1.0))).collect();
        Site {
            zones,
            ..Site::local([0.0; 2], ids.chars().map(|c| Target::new(c, place(c), 5.0)).collect())
        }
    }

    #[test]
    fn only_a_newer_valid_set_lifts_a_zone() {
        let (mission, uav) = (site("abc", "X"), Uav::new(9000.0, 10.0));
        for (set, arrival, expected, is_told) in [
            (site("abd", "Y"), Arrival::Live, site("abd", "Y"), false),
            (site("abd", "Y"), Arrival::Waiting, site("abd", "XY"), false),
            (site("abd", "Y"), Arrival::WaitingBesideGoal, site("abc", "XY"), false),
            (site("pqr", "Y"), Arrival::Waiting, site("abc", "X"), false),
            (site("abb", "Y"), Arrival::Live, site("abc", "XY"), true),
            (
                Site { depot: Some([1.0; 2]), ..site("abd", "Y") },
                Arrival::Live,
                site("abc", "XY"),
                true,
            ),
        ] {
            let (site, told) = updated(&mission, &uav, set, arrival);
            assert_eq!((site, told.is_some()), (expected, is_told));
        }
    }
}
