//! Lays out ArduPilot's ways home.
//!
//! ArduPilot flies to the end of the nearest leg of any way, so the ways must cover the sortie's
//! whole track. The track is cut at some of its shots. Each slice is flown forward or back to one of
//! its ends, and directly home from there. Slices are cut again while that shortens a long way and
//! the mission has room.

use nalgebra::Point3;

use super::outlay::Outlay;
use super::vicinity::Vicinity;
use super::way_items::way_items;
use crate::energy::{HOME, Navigator};
use crate::mission::commands::Room;
use crate::model::mavlink::TURN_HOLD_S;
use crate::model::{Scenario, Shot, Sortie, WayHome, Waypoint, WaypointKind};

/// ArduPilot looks through this many items for the nearest leg, and no further.
const MOST_ITEMS_SEARCHED: usize = 1000;
/// A slice is cut only if that saves as much as this much hovering.
const WORTHWHILE_S: f64 = 20.0;
/// A leg that leaves an orbit gets a waypoint this far beyond it, if as much again is left.
const BEYOND_ORBIT_M: f64 = 6.0;

/// A waypoint at which the track may be cut, with the direct way from it to above the depot.
struct Exit {
    waypoint: usize,
    /// Without the exit itself.
    direct: Vec<Waypoint>,
    direct_m: f64,
}

/// The track between two exits, as a way home.
struct Slice {
    exits: [usize; 2],
    is_forward: bool,
    /// From its start to above the depot.
    cost_m: f64,
}

struct Layout<'a> {
    scenario: &'a Scenario,
    navigator: &'a Navigator,
    sortie: &'a Sortie,
    outlay: Outlay,
    exits: Vec<Exit>,
    /// Along the track from its start to each exit, and back from there.
    forward_m: Vec<f64>,
    backward_m: Vec<f64>,
    orbits: Vec<Vicinity>,
}

/// Empty if not even one way fits into `room` mission items.
pub fn ways_home(
    scenario: &Scenario,
    navigator: &Navigator,
    sortie: &Sortie,
    room: usize,
) -> Vec<WayHome> {
    let layout = Layout::new(scenario, navigator, sortie);
    let whole = layout.slice([0, layout.exits.len() - 1], true);
    let mut room = Room(room.min(MOST_ITEMS_SEARCHED));
    if !room.take(layout.item_count(&whole, usize::MAX)) {
        let fits_barely = room.take(layout.item_count(&whole, 0));
        return if fits_barely { vec![layout.way(&whole)] } else { Vec::new() };
    }
    let (mut open, mut done) = (vec![whole], Vec::new());
    while let Some(slice) = pop_dearest(&mut open) {
        let Some(halves) = layout.best_cut(&slice) else {
            done.push(slice);
            continue;
        };
        let needed: usize = halves.iter().map(|half| layout.item_count(half, usize::MAX)).sum();
        if room.take(needed.saturating_sub(layout.item_count(&slice, usize::MAX))) {
            open.extend(halves);
        } else {
            done.push(slice);
        }
    }
    // Where two ways share a leg, ArduPilot takes the later one.
    done.sort_by(|a, b| b.cost_m.total_cmp(&a.cost_m));
    done.iter().map(|slice| layout.way(slice)).collect()
}

fn pop_dearest(slices: &mut Vec<Slice>) -> Option<Slice> {
    let dearest =
        (0..slices.len()).max_by(|&a, &b| slices[a].cost_m.total_cmp(&slices[b].cost_m))?;
    Some(slices.swap_remove(dearest))
}

impl<'a> Layout<'a> {
    fn new(scenario: &'a Scenario, navigator: &'a Navigator, sortie: &'a Sortie) -> Self {
        let (aloft, outlay) = (sortie.aloft(), Outlay::new(scenario, sortie));
        let above_depot = |waypoint| Exit { waypoint, direct: Vec::new(), direct_m: 0.0 };
        let mut exits = vec![above_depot(0)];
        for (index, pair) in aloft.windows(2).enumerate() {
            let ends_shot = pair[0].target_id.is_some()
                && pair[0].target_id != pair[1].target_id
                && (pair[0].look_at.is_none() || pair[0].look_at != pair[1].look_at);
            let Some(path) =
                ends_shot.then(|| navigator.path_from(pair[0].position.into(), HOME)).flatten()
            else {
                continue;
            };
            let direct_m = outlay.model.price_path(&path).energy_m;
            if outlay.leaving_m[index] + direct_m + outlay.landing_m <= outlay.limit_m {
                let points = path.points()[1..].iter();
                let direct = points.map(|point| transit(scenario, point.at, point.stops)).collect();
                exits.push(Exit { waypoint: index, direct, direct_m });
            }
        }
        exits.push(above_depot(aloft.len() - 1));

        let (mut forward_m, mut backward_m) = (vec![0.0], vec![0.0]);
        for (index, pair) in exits.windows(2).enumerate() {
            let track = &aloft[pair[0].waypoint..=pair[1].waypoint];
            forward_m.push(forward_m[index] + outlay.through_m(track));
            backward_m.push(backward_m[index] + outlay.through_m(track.iter().rev()));
        }
        let mut orbits = Vicinity::of_each_shot(sortie);
        orbits.retain(|vicinity| vicinity.shot == Shot::Orbit);
        Self { scenario, navigator, sortie, outlay, exits, forward_m, backward_m, orbits }
    }

    fn slice(&self, exits @ [first, last]: [usize; 2], is_forward: bool) -> Slice {
        let cost_m = if is_forward {
            self.forward_m[last] - self.forward_m[first] + self.exits[last].direct_m
        } else {
            self.backward_m[last] - self.backward_m[first] + self.exits[first].direct_m
        };
        Slice { exits, is_forward, cost_m }
    }

    /// In the cheaper direction. Forward is always affordable, since its exit is.
    fn cheaper_slice(&self, exits: [usize; 2]) -> Slice {
        let (forward, back) = (self.slice(exits, true), self.slice(exits, false));
        let Outlay { leaving_m, landing_m, limit_m, .. } = &self.outlay;
        let spent_m = leaving_m[self.exits[exits[1]].waypoint];
        let is_affordable = spent_m + back.cost_m + landing_m <= *limit_m;
        if is_affordable && back.cost_m < forward.cost_m { back } else { forward }
    }

    /// The two halves whose dearer way is cheapest. `None` if no cut is worth its items.
    fn best_cut(&self, slice: &Slice) -> Option<[Slice; 2]> {
        let [first, last] = slice.exits;
        let start = &self.exits[if slice.is_forward { first } else { last }];
        if slice.cost_m - start.direct_m < self.outlay.model.price_hover(WORTHWHILE_S).energy_m {
            return None;
        }
        let dearer_m = |halves: &[Slice; 2]| halves[0].cost_m.max(halves[1].cost_m);
        let cuts = (first + 1..last)
            .map(|cut| [self.cheaper_slice([first, cut]), self.cheaper_slice([cut, last])]);
        cuts.min_by(|a, b| dearer_m(a).total_cmp(&dearer_m(b)))
    }

    /// With at most `releases` of the items that release the camera.
    fn item_count(&self, slice: &Slice, releases: usize) -> usize {
        let items = way_items(self.scenario, self.sortie, &[self.way(slice)], &mut Room(releases));
        items.map_or(usize::MAX, |items| items.len())
    }

    fn way(&self, slice: &Slice) -> WayHome {
        let [mut start, mut end] = slice.exits.map(|exit| &self.exits[exit]);
        let mut track = Vec::new();
        for waypoint in &self.sortie.aloft()[start.waypoint..=end.waypoint] {
            // The track has no room to cut a corner at which the sortie stops.
            let stops = waypoint.hold_s >= TURN_HOLD_S || waypoint.kind == WaypointKind::Record;
            track.push(transit(self.scenario, waypoint.position.into(), stops));
        }
        if !slice.is_forward {
            track.reverse();
            std::mem::swap(&mut start, &mut end);
        }
        let mut waypoints: Vec<Waypoint> = Vec::new();
        for waypoint in track.into_iter().chain(end.direct.iter().cloned()) {
            while let Some(at) =
                waypoints.last().and_then(|before| self.beyond_orbits(before, &waypoint))
            {
                waypoints.push(transit(self.scenario, at, false));
            }
            waypoints.push(waypoint);
        }
        waypoints.extend(self.sortie.waypoints.get(self.sortie.aloft().len()).cloned());
        WayHome { lead_in: start.direct.iter().rev().cloned().collect(), waypoints }
    }

    /// Where a leg that passes an orbit can set the cruise speed again. Without such a waypoint, an
    /// aircraft that joins it from the orbit would crawl all the way to its end.
    fn beyond_orbits(&self, from: &Waypoint, to: &Waypoint) -> Option<Point3<f64>> {
        let (from, to) = (Point3::from(from.position), Point3::from(to.position));
        let lefts_m = self.orbits.iter().filter_map(|orbit| orbit.left_after_m(from, to));
        let (along_m, length_m) = (lefts_m.reduce(f64::min)? + BEYOND_ORBIT_M, (to - from).norm());
        let (at, airspace) = (from.lerp(&to, along_m / length_m), &self.navigator.airspace);
        let keeps_clear = || {
            self.scenario.aircraft.follows_slopes
                || (airspace.is_clear(from, at) && airspace.is_clear(at, to))
        };
        (along_m + BEYOND_ORBIT_M < length_m && keeps_clear()).then_some(at)
    }
}

fn transit(scenario: &Scenario, at: Point3<f64>, stops: bool) -> Waypoint {
    Waypoint {
        hold_s: if stops { TURN_HOLD_S } else { 0.0 },
        ..scenario.waypoint(WaypointKind::Transit, at)
    }
}
