//! The map of one plan.

use super::canvas::Canvas;
use super::drawing::{Group, Map};
use super::track::Track;
use crate::error::Result;
use crate::mission::home::Finding;
use crate::model::{Plan, Scenario, Shot, Sortie, Waypoint, WaypointKind};
use crate::report::timeline::{starts_s, total_s};
use crate::world::{Point, bounding_box};

/// What lies within this many times the flights' size of their middle is shown whole. What lies
/// farther would shrink them to a dot.
const NEAR_SHARE: f64 = 0.75;

/// As HTML. `findings` holds those of each sortie's straight Return.
pub fn of_plan(scenario: &Scenario, plan: &Plan, findings: &[Vec<Finding>]) -> Result<String> {
    let index_by_id = scenario.index_by_id();
    let skipped = plan.skipped.iter().map(|skipped| ("skipped", &skipped.target_id));
    let mut left_out = Vec::new();
    for (kind, id) in skipped.chain(plan.deferred.iter().map(|id| ("deferred", id))) {
        if let Some(&index) = index_by_id.get(id.as_str()) {
            left_out.push((kind, id, scenario.visits[index].position.xy()));
        }
    }
    let canvas = canvas(scenario, plan, left_out.iter().map(|&(_, _, at)| at));
    let mut map = Map::new(scenario, scenario.frame, canvas);
    map.set_depot("Depot", scenario.depot);
    for (kind, id, at) in left_out {
        map.add_left_out(kind, id, at);
    }
    for (index, area) in scenario.all_areas().enumerate() {
        let kind = if area.stay_inside {
            "fence"
        } else if index >= scenario.areas.len() {
            "layer"
        } else {
            "zone"
        };
        map.add_zone(kind, &area.name, &area.label(), area.outline.rings());
    }
    for ((sortie, start_s), number) in plan.sorties.iter().zip(starts_s(plan)).zip(1..) {
        let (mut group, name) = (Group::default(), format!("sortie {number}"));
        add_targets(&map, &mut group, sortie, &name);
        for stretch in &findings[number - 1] {
            map.add_blocked(&mut group, &stretch.describe(), stretch.points.clone());
        }
        let points = sortie.waypoints.iter().map(Waypoint::ground).collect();
        map.add_track(
            &mut group,
            &Track { sortie, points, name, aircraft: 1, arrive_s: 0.0, start_s },
        );
        map.add_group(group);
    }
    map.to_html(total_s(plan))
}

fn canvas(scenario: &Scenario, plan: &Plan, left_out: impl Iterator<Item = Point>) -> Canvas {
    let flown = plan.sorties.iter().flat_map(|sortie| &sortie.waypoints);
    let subjects =
        flown.clone().filter_map(|waypoint| waypoint.look_at).map(|[x, y, _]| Point::new(x, y));
    let [low, high] = bounding_box(scenario.depot, flown.map(Waypoint::ground).chain(subjects));
    let is_near = |point: &Point| {
        plan.sorties.is_empty()
            || (point - nalgebra::center(&low, &high)).amax() < NEAR_SHARE * (high - low).amax()
    };
    let corners = scenario.all_areas().flat_map(|area| area.outline.rings().concat());
    Canvas::around(bounding_box(low, corners.chain(left_out).filter(is_near).chain([high])))
}

fn add_targets(map: &Map, group: &mut Group, sortie: &Sortie, sortie_name: &str) {
    for (shots, stop) in sortie.shots_by_target().into_iter().zip(1..) {
        let (first, kind) = (&shots[0][0], Shot::of(shots[0]));
        let id = first.target_id.as_deref().unwrap_or_default();
        let what = match kind {
            Shot::Orbit | Shot::Photo => kind.to_string(),
            _ => format!("{} s", first.hold_s),
        };
        let mut viewpoints = Vec::new();
        for waypoint in
            shots.iter().copied().flatten().filter(|waypoint| waypoint.look_at.is_some())
        {
            if matches!(waypoint.kind, WaypointKind::Record | WaypointKind::Photo) {
                viewpoints.push(waypoint.ground());
            }
        }
        let at = first.look_at.map_or(first.ground(), |[x, y, _]| Point::new(x, y));
        map.add_target(
            group,
            id,
            &format!("{id}: {what}, stop {stop} of {sortie_name}"),
            at,
            &viewpoints,
        );
    }
}
