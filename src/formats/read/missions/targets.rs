//! Makes targets of mission items.

use std::collections::BTreeMap;

use super::own;
use crate::error::{Error, Result};
use crate::formats::read::input::{Home, Input};
use crate::model::mavlink::{Item, command, frame};
use crate::model::{Datum, Shape, Target, Zone};

/// MAV_FRAME_GLOBAL_INT, the twin of [`frame::ABOVE_SEA`].
const ABOVE_SEA_INT: u8 = 5;
const FENCE: std::ops::RangeInclusive<u16> = command::INCLUSION_VERTEX..=command::EXCLUSION_CIRCLE;
const ABOVE_TERRAIN: [u8; 2] = [10, 11];
/// The frames whose positions are latitudes and longitudes.
const GLOBAL_FRAMES: [u8; 6] = [
    frame::ABOVE_SEA,
    ABOVE_SEA_INT,
    frame::ABOVE_HOME,
    frame::ABOVE_HOME_INT,
    ABOVE_TERRAIN[0],
    ABOVE_TERRAIN[1],
];

/// Each waypoint becomes a target, with its hold as the recording time and its number as the id.
pub fn collect(items: &[(usize, Item)], home: Option<[f64; 3]>) -> Result<Input> {
    let named: Vec<(String, Item)> =
        items.iter().map(|(number, item)| (number.to_string(), *item)).collect();
    let home_m = home.map(|home| home[2]).filter(|&home_m| home_m != 0.0);
    if let Some(mut input) = own::read(&named) {
        (input.site.elevation_m, input.home) = (home_m, home_m.map(|_| Home::Planned));
        input.site.zones = zones(items)?;
        return Ok(input);
    }
    let mut input = Input::geographic();
    input.site.zones = zones(items)?;
    if items.iter().any(|(_, item)| item.command == command::LOOK_AT) {
        input.warnings.push(
            "it aims a camera in a way that is not read, so its waypoints become plain hovers"
                .into(),
        );
    }
    let mut counts: BTreeMap<String, usize> = BTreeMap::new();
    let mut note = |what: &str| *counts.entry(what.into()).or_default() += 1;
    // 0, 0 means "wherever the aircraft is".
    let is_placed =
        |item: &Item| item.place[..2] != [0.0; 2] && GLOBAL_FRAMES.contains(&item.frame);
    let home = home.filter(|home| home[..2] != [0.0; 2]);
    let takeoff = items
        .iter()
        .find(|(_, item)| item.command == command::TAKEOFF && is_placed(item))
        .map(|(_, item)| item.place);
    input.site.depot = home.or(takeoff).map(|[latitude, longitude, _]| [latitude, longitude]);
    if home.is_none() && takeoff.is_some() {
        input.notes.push("it has no home position, so its take-off point is the depot".into());
    }

    // Where a mission films each of its holds, its other waypoints are no targets.
    let command_at = |index: usize| items.get(index).map(|(_, item)| item.command);
    let is_filmed = |index: usize| {
        index > 0
            && command_at(index - 1) == Some(command::VIDEO_START)
            && command_at(index + 1) == Some(command::VIDEO_STOP)
    };
    let starts: Vec<usize> =
        (0..items.len()).filter(|&index| command_at(index) == Some(command::VIDEO_START)).collect();
    let films_holds = !starts.is_empty()
        && starts.iter().all(|&start| {
            is_filmed(start + 1)
                && start > 0
                && items[start - 1].1.place == items[start + 1].1.place
        });

    for (index, (number, item)) in
        items.iter().enumerate().filter(|(_, (_, item))| !FENCE.contains(&item.command))
    {
        let holds = [command::WAYPOINT, command::LOITER_TIME, command::SPLINE_WAYPOINT]
            .contains(&item.command);
        if !holds && ![command::LOITER_UNLIMITED, command::LOITER_TURNS].contains(&item.command) {
            note(&format!("ignored items that are no waypoints, with command {}", item.command));
        } else if !is_placed(item) {
            note("ignored waypoints without a latitude and longitude");
        } else if films_holds && !is_filmed(index) {
            note("ignored waypoints at which the video is off");
        } else {
            let altitude = altitude(item);
            if altitude.is_none() {
                note("used the default altitude for waypoints whose own is 0");
            }
            let record_s = Some(item.params[0]).filter(|&hold_s| holds && hold_s > 0.0);
            input.site.targets.push(Target {
                id: number.to_string(),
                position: [item.place[0], item.place[1]],
                altitude_m: altitude.map(|(height_m, _)| height_m),
                altitude_datum: altitude.map(|(_, datum)| datum),
                record_s,
                ..Target::default()
            });
        }
    }
    if input.site.targets.iter().any(|target| target.altitude_datum == Some(Datum::Sea)) {
        (input.site.elevation_m, input.home) = (home_m, home_m.map(|_| Home::Estimated));
    }
    input.notes.extend(counts.iter().take(50).map(|(what, count)| format!("{what}: {count}")));
    Ok(input)
}

/// `None` for 0, which tells ArduPilot to keep its height.
fn altitude(item: &Item) -> Option<(f64, Datum)> {
    let height_m = Some(item.place[2]).filter(|&height_m| height_m != 0.0)?;
    Some(match item.frame {
        frame::ABOVE_SEA | ABOVE_SEA_INT => (height_m, Datum::Sea),
        _ if ABOVE_TERRAIN.contains(&item.frame) => (height_m, Datum::Ground),
        _ => (height_m, Datum::Takeoff),
    })
}

/// Fence items, as Mission Planner saves them. Each corner says how many its polygon has.
fn zones(items: &[(usize, Item)]) -> Result<Vec<Zone>> {
    let (mut rest, mut zones) =
        (items.iter().filter(|(_, item)| FENCE.contains(&item.command)), Vec::new());
    let place = |item: &Item| [item.place[0], item.place[1]];
    while let Some((number, first)) = rest.next() {
        let shape = if first.command >= command::INCLUSION_CIRCLE {
            Shape::Circle(place(first), first.params[0])
        } else {
            let count = first.params[0] as usize;
            let others = rest
                .by_ref()
                .take(count.saturating_sub(1))
                .filter(|(_, item)| item.command == first.command);
            let corners: Vec<_> =
                [first].into_iter().chain(others.map(|(_, item)| item)).map(place).collect();
            if corners.len() != count {
                return Err(Error::file(format_args!(
                    "item {number} begins a polygon of {count} corners, and {} follow",
                    corners.len()
                )));
            }
            Shape::Polygon(vec![corners])
        };
        let stay_inside =
            [command::INCLUSION_VERTEX, command::INCLUSION_CIRCLE].contains(&first.command);
        zones.push(Zone { stay_inside, ..Zone::no_fly(format!("item {number}"), shape) });
    }
    Ok(zones)
}
