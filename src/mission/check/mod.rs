//! The checker. It walks a plan's waypoints and trusts nothing else in it.
//!
//! It shares no arithmetic with the solver or the energy model on purpose, so that a fault there
//! shows here. Comparisons are written so that NaN fails them.

mod camera;
mod clearance;
mod coverage;
mod distance;
mod facts;
mod heights;
mod legs;
mod meter;
mod parted;
mod shots;
mod ways;
mod wires;
mod zones;

#[cfg(test)]
mod tests;

use std::collections::HashMap;

use super::build::complete_plan;
use crate::error::{Error, ErrorKind, Result, listed, quoted};
use crate::model::shot::PHOTO_STORAGE_S;
use crate::model::{ENERGY_MODEL, Plan, Scenario, Sortie, Start, Waypoint, WaypointKind};
use crate::world::{NEIGHBOUR_M, TRANSIT_TOLERANCE_M};
use facts::Facts;
use heights::HeightCheck;
use meter::Meter;
use shots::{Take, is_near};
use zones::ZoneCheck;

const POSITION_TOLERANCE_M: f64 = 0.01;
/// A stated figure may have been rounded to a tenth, a metre, a second or a per cent.
const ROUNDED_TENTH: f64 = 0.051;
const ROUNDED_METRE: f64 = 0.51;
const ROUNDED_SECOND: f64 = 0.51;
const ROUNDED_PER_CENT: f64 = 0.0051;

/// What the checker found.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Verdict {
    /// The plan's cost, recomputed from its waypoints.
    pub total_cost_m: f64,
    /// The same for each sortie.
    pub sortie_costs_m: Vec<f64>,
    /// One sentence for each rule that is broken. Empty if the plan is valid.
    pub violations: Vec<String>,
    /// Where a plan of an earlier release differs from today's, though it is safe to fly.
    pub notes: Vec<String>,
}

/// Re-costs a plan and lists what it violates. A sortie without waypoints is flown through its `target_ids`.
pub fn check(scenario: &Scenario, plan: &Plan) -> Verdict {
    let completed = plan
        .sorties
        .iter()
        .any(|sortie| sortie.waypoints.is_empty())
        .then(|| complete_plan(scenario, plan));
    let sorties = &completed.as_ref().unwrap_or(plan).sorties;
    let facts = match Facts::new(scenario, sorties) {
        Ok(facts) => facts,
        Err(error) => {
            let violations =
                vec![format!("the zones that it comes near cannot be checked: {error}")];
            return Verdict { violations, ..Verdict::default() };
        }
    };
    let mut checker = Checker {
        scenario,
        facts: &facts,
        index_by_id: scenario.index_by_id(),
        times_filmed: vec![0; scenario.visits.len()],
        heights: (!scenario.landscape.is_plain())
            .then(|| HeightCheck::new(scenario, &facts.ground)),
        zones: ZoneCheck::new(scenario, &facts),
        // The model has not changed for an ideal aircraft.
        is_earlier_model: plan.energy_model < ENERGY_MODEL && !scenario.aircraft.is_ideal(),
        has_earlier_figures: false,
        flying_s: 0.0,
        faults: Vec::new(),
    };
    let mut verdict = Verdict::default();
    for (index, sortie) in sorties.iter().enumerate() {
        let start = scenario.start.filter(|_| index == 0);
        checker.check_shape(sortie, start, index + 1 == sorties.len());
        let clearance_faults = checker.clearance_faults(&sortie.waypoints, start);
        checker.faults.extend(clearance_faults);
        checker.check_return_height(sortie);
        checker.check_as_mission(sortie);
        checker.faults.extend(distance::fault(scenario, sortie, start.is_some()));
        let farthest_m = distance::farthest_m(scenario, sortie);
        checker.check_stated("farthest_m", sortie.farthest_m, farthest_m, ROUNDED_METRE);
        match low_leg(scenario, sortie) {
            Some(leg) if plan.energy_model < ENERGY_MODEL => {
                verdict.notes.push(format!("sortie {}: {leg}; a new plan would climb", index + 1));
            }
            leg => checker.faults.extend(leg),
        }
        let (cost_m, spent_m) = checker.check_resources(sortie, start);
        checker.check_ways_home(sortie, &spent_m);
        verdict.sortie_costs_m.push(cost_m);
        verdict.total_cost_m += cost_m;
        verdict
            .violations
            .extend(checker.faults.drain(..).map(|fault| format!("sortie {}: {fault}", index + 1)));
    }
    checker.faults.extend(coverage::faults(scenario, plan, &checker.times_filmed));
    checker.faults.extend(coverage::budget_faults(scenario, plan, checker.flying_s));
    checker.check_priced("total_cost_m", plan.total_cost_m, verdict.total_cost_m, ROUNDED_TENTH);
    verdict.violations.append(&mut checker.faults);
    if checker.has_earlier_figures {
        verdict.notes.push(format!(
            "its stated costs and times are those of an earlier energy model; today's makes the total {:.2} m",
            verdict.total_cost_m
        ));
    }
    verdict
}

/// The gate that a plan passes before it leaves. The error lists the violations after `refusal`.
pub fn require_valid(scenario: &Scenario, plan: &Plan, refusal: &str) -> Result<()> {
    let violations = check(scenario, plan).violations;
    if violations.is_empty() {
        return Ok(());
    }
    Err(Error::new(ErrorKind::CheckFailed, format!("{refusal}:{}", listed(violations.iter()))))
}

struct Checker<'a> {
    scenario: &'a Scenario,
    index_by_id: HashMap<&'a str, usize>,
    times_filmed: Vec<usize>,
    facts: &'a Facts,
    zones: ZoneCheck<'a>,
    heights: Option<HeightCheck<'a>>,
    is_earlier_model: bool,
    has_earlier_figures: bool,
    /// Of the sorties so far.
    flying_s: f64,
    faults: Vec<String>,
}

impl Checker<'_> {
    fn require(&mut self, holds: bool, fault: impl FnOnce() -> String) {
        if !holds {
            self.faults.push(fault());
        }
    }

    fn check_shape(&mut self, sortie: &Sortie, start: Option<Start>, is_last: bool) {
        use WaypointKind::{BatterySwap, Land, Orbit, Photo, Record, Takeoff, Transit};
        let (above, pad) = (self.scenario.above_depot().into(), self.scenario.on_depot().into());
        let mut rest = sortie.waypoints.as_slice();
        let is = |waypoint: &Waypoint, kind, place| {
            waypoint.kind == kind && is_near(waypoint.position, place)
        };
        let (kind, place) = start.map_or((Takeoff, above), |start| {
            (if start.takes_off() { Takeoff } else { Transit }, start.aloft.into())
        });
        let begins = rest.split_off_first().is_some_and(|first| is(first, kind, place));
        self.require(begins, || {
            if start.is_some() {
                "it does not begin where the aircraft is"
            } else {
                "it does not begin with a take-off from the depot"
            }
            .into()
        });
        if !is_last {
            let swaps = rest.last().is_some_and(|last| is(last, BatterySwap, pad))
                && rest.split_off_last().is_some();
            self.require(swaps, || "no battery swap at the depot follows it".into());
        }
        let lands = rest.split_off_last().is_some_and(|last| is(last, Land, pad));
        let returns = rest.last().is_some_and(|last| is(last, Transit, above));
        self.require(lands && returns, || {
            "it does not end by returning to the depot and landing there".into()
        });
        let stays_aloft = rest.iter().all(|waypoint| {
            matches!(waypoint.kind, Transit | Record | Orbit | Photo)
                && self.facts.ground.height_over_m(waypoint.position.into()) > 0.0
        });
        self.require(stays_aloft, || "it takes off, lands or touches the ground on the way".into());

        let in_shots = sortie.shots().flatten().filter(|waypoint| waypoint.kind != Transit).count();
        let filming = sortie
            .waypoints
            .iter()
            .filter(|waypoint| matches!(waypoint.kind, Record | Orbit | Photo))
            .count();
        let filmed =
            sortie.shots_by_target().into_iter().map(|shots| shots[0][0].target_id.as_ref());
        let agree = in_shots == filming && filmed.eq(sortie.target_ids.iter().map(Some));
        match sortie.target_ids.iter().find(|id| !self.index_by_id.contains_key(id.as_str())) {
            Some(id) => self.faults.push(format!("target {} is not in the scenario", quoted(id))),
            None => self.require(agree, || {
                "its target_ids are not the targets that its waypoints film".into()
            }),
        }
    }

    /// What a flight through these waypoints comes too near.
    fn clearance_faults(&self, waypoints: &[Waypoint], start: Option<Start>) -> Vec<String> {
        let points: Vec<[f64; 3]> = waypoints.iter().map(|waypoint| waypoint.position).collect();
        let mut faults = self.zones.faults(&points, start);
        let Some(heights) = &self.heights else { return faults };
        let legs = points.windows(2).zip(1..);
        // An aircraft that is too low or too high already must be let out of that, on the spot.
        let legs = legs.skip_while(|(leg, _)| start.is_some() && leg[0][..2] == leg[1][..2]);
        faults.extend(legs.filter_map(|(leg, number)| {
            Some(format!("the leg after waypoint {number} {}", heights.fault(leg[0], leg[1])?))
        }));
        faults
    }

    fn check_ways_home(&mut self, sortie: &Sortie, spent_m: &[f64]) {
        let count = self.faults.len();
        for (way, number) in sortie.ways_home.iter().zip(1..) {
            if let Some(fault) = ways::misshapen(self.scenario, way) {
                self.faults.push(format!("way home {number} {fault}"));
            }
            for fault in self.clearance_faults(&[&way.lead_in[..], &way.waypoints].concat(), None) {
                self.faults.push(format!("on way home {number}, {fault}"));
            }
        }
        if !sortie.ways_home.is_empty() && self.faults.len() == count {
            self.faults.extend(ways::fault(self.scenario, sortie, spent_m));
        }
    }

    fn check_return_height(&mut self, sortie: &Sortie) {
        let Some(height_m) = sortie.return_height_m else { return };
        let (track, depot) = (sortie.track(), self.scenario.depot);
        let returns = legs::straight_returns(&track, [depot.x, depot.y, height_m]);
        let hits = |heights: &HeightCheck| {
            returns.iter().find_map(|&[from, to]| heights.fault_of_return(from, to))
        };
        let is_high_enough = height_m >= self.scenario.altitude_m;
        let fault = (self.heights.as_ref().and_then(hits))
            .or_else(|| self.zones.fault_of_returns(&track, &returns))
            .or_else(|| (!is_high_enough).then(|| "is under the transit height".into()));
        if let Some(fault) = fault {
            self.faults.push(format!("a Return at its return_height_m of {height_m} m {fault}"));
        }
    }

    /// An autopilot flies the latitudes and longitudes, and holds only so many items.
    fn check_as_mission(&mut self, sortie: &Sortie) {
        let Some(frame) = self.scenario.frame else { return };
        let agrees = |waypoint: &Waypoint| {
            let (latitude, longitude) = (waypoint.latitude, waypoint.longitude);
            latitude.zip(longitude).map_or(latitude.or(longitude).is_none(), |degrees| {
                (frame.to_local(degrees.into()) - waypoint.ground()).norm() <= POSITION_TOLERANCE_M
            })
        };
        self.require(sortie.all_waypoints().all(agrees), || {
            "a waypoint's latitude and longitude are not at its position".into()
        });
        let items = mission_items(sortie, self.scenario.aircraft.is_dji());
        let limit = self.scenario.aircraft.max_mission_items as usize;
        self.require(items <= limit, || {
            format!("it has {items} mission items, and the autopilot holds {limit}")
        });
    }

    /// Returns the sortie's cost, and how much of it is spent when each waypoint is left.
    fn check_resources(&mut self, sortie: &Sortie, start: Option<Start>) -> (f64, Vec<f64>) {
        let scenario = self.scenario;
        let mut meter =
            Meter::new(scenario, start.map_or(scenario.on_depot(), |start| start.position).into());
        let (mut recorded_s, mut shots, mut videos_s) = (0.0, sortie.shots(), Vec::new());
        let mut rest = sortie.waypoints.as_slice();
        for waypoint in rest {
            let speeds_mps = 0.01..=scenario.aircraft.cruise_speed_mps;
            self.require(waypoint.hold_s >= 0.0, || {
                format!("a waypoint holds for {} s", waypoint.hold_s)
            });
            let is_paced =
                |speed_mps| waypoint.kind == WaypointKind::Orbit && speeds_mps.contains(&speed_mps);
            self.require(waypoint.speed_mps.is_none_or(is_paced), || {
                "a waypoint has a speed that cannot be flown".into()
            });
        }
        while let Some(waypoint) = rest.first() {
            let is_first = rest.len() == sortie.waypoints.len();
            let shot = waypoint.target_id.as_ref().and_then(|_| shots.next());
            rest = &rest[shot.map_or(1, <[_]>::len).min(rest.len())..];
            match (waypoint.kind, shot) {
                (_, Some(shot)) => {
                    let (video_s, photos_s) = self.fly_shot(shot, &mut meter);
                    recorded_s += video_s + photos_s;
                    videos_s.push(video_s);
                }
                (WaypointKind::BatterySwap, _) => {}
                (WaypointKind::Land, _) => {
                    meter.land_at(waypoint.position);
                    meter.hover(waypoint.hold_s);
                }
                (kind, _) => {
                    meter.fly_to(waypoint.position, None);
                    if kind != WaypointKind::Transit || waypoint.hold_s != 0.0 || is_first {
                        meter.hover(waypoint.hold_s);
                    }
                }
            }
            if shot.is_none() {
                meter.mark();
            }
        }
        self.check_shots(sortie, &videos_s);
        let (cost_m, usable_m, storage_s) = (
            meter.spent_m,
            meter.usable_m(
                start.map_or(1.0, |start| start.battery_fraction),
                start.is_some() && sortie.target_ids.is_empty(),
            ),
            (scenario.aircraft.storage_s - start.map_or(0.0, |start| start.storage_used_s))
                .max(0.0),
        );
        self.require(is_within(cost_m, usable_m), || {
            format!("it needs {cost_m:.2} m of battery, and {usable_m:.2} m are usable")
        });
        self.require(is_within(recorded_s, storage_s), || {
            format!("it records {recorded_s} s, and the storage holds {storage_s} s")
        });
        let aircraft = &scenario.aircraft;
        self.check_priced("cost_m", sortie.cost_m, cost_m, ROUNDED_TENTH);
        self.check_priced("duration_s", sortie.duration_s, meter.elapsed_s, ROUNDED_SECOND);
        self.check_stated("record_s", sortie.record_s, recorded_s, ROUNDED_TENTH);
        self.check_priced(
            "battery_used",
            sortie.battery_used,
            cost_m / aircraft.endurance_m,
            ROUNDED_PER_CENT,
        );
        self.check_stated(
            "storage_used",
            sortie.storage_used,
            recorded_s / aircraft.storage_s,
            ROUNDED_PER_CENT,
        );
        self.flying_s += meter.elapsed_s;
        (cost_m, meter.marks_m)
    }

    fn index_of(&self, shot: &[Waypoint]) -> Option<usize> {
        self.index_by_id.get(shot[0].target_id.as_deref()?).copied()
    }

    /// Returns the storage that its video uses, and that its photos do.
    fn fly_shot(&self, shot: &[Waypoint], meter: &mut Meter) -> (f64, f64) {
        let visit = self.index_of(shot).map(|index| &self.scenario.visits[index]);
        let (mut video_s, mut photos_s) = (0.0, 0.0);
        for (number, waypoint) in (1..).zip(shot) {
            let before_s = meter.elapsed_s;
            meter.fly_to(waypoint.position, waypoint.speed_mps);
            if matches!(waypoint.kind, WaypointKind::Record | WaypointKind::Photo) {
                meter.settle(waypoint.look_at.is_some());
            } else if waypoint.kind == WaypointKind::Orbit && number == shot.len() {
                meter.settle(false);
            }
            match visit.filter(|_| shot.len() == 1 && waypoint.kind == WaypointKind::Record) {
                Some(visit) => meter.film(visit, waypoint.hold_s),
                None if waypoint.hold_s != 0.0 => meter.hover(waypoint.hold_s),
                None => {}
            }
            match waypoint.kind {
                WaypointKind::Record => video_s += waypoint.hold_s,
                WaypointKind::Orbit => video_s += meter.elapsed_s - before_s,
                WaypointKind::Photo => photos_s += PHOTO_STORAGE_S,
                _ => {}
            }
            meter.mark();
        }
        (video_s, photos_s)
    }

    /// `videos_s` holds how long the video of each shot runs.
    fn check_shots(&mut self, sortie: &Sortie, videos_s: &[f64]) {
        let mut videos_s = videos_s.iter().copied();
        for shots in sortie.shots_by_target() {
            let takes: Vec<Take> = shots
                .iter()
                .map(|waypoints| Take { waypoints, video_s: videos_s.next().unwrap_or(0.0) })
                .collect();
            let Some(index) = self.index_of(shots[0]) else { continue };
            let visit = &self.scenario.visits[index];
            self.times_filmed[index] += 1;
            let misplaced = || camera::fault(self.scenario, self.facts, visit, &shots);
            if let Some(fault) = shots::fault(self.scenario, visit, &takes).or_else(misplaced) {
                self.faults.push(format!("target {:?} {fault}", visit.id));
            }
        }
    }

    /// A figure that depends on the energy model.
    fn check_priced(&mut self, name: &str, stated: f64, actual: f64, rounding: f64) {
        if self.is_earlier_model {
            self.has_earlier_figures |= !agrees(stated, actual, rounding);
        } else {
            self.check_stated(name, stated, actual, rounding);
        }
    }

    fn check_stated(&mut self, name: &str, stated: f64, actual: f64, rounding: f64) {
        self.require(agrees(stated, actual, rounding), || {
            format!("{name} is given as {stated:.2}, but the waypoints make it {actual:.2}")
        });
    }
}

/// For DJI: the waypoints in the air.
fn mission_items(sortie: &Sortie, is_dji: bool) -> usize {
    let items_of = |waypoint: &Waypoint| match waypoint.kind {
        WaypointKind::BatterySwap => 0,
        kind if is_dji => usize::from(kind != WaypointKind::Land),
        WaypointKind::Record => 4,
        WaypointKind::Photo => 3,
        _ => 1,
    };
    // Aiming and releasing the camera. An orbit changes the speed twice, and its last corner is its hold.
    let added_by = |shot: &[Waypoint]| {
        2 * usize::from(shot[0].look_at.is_some())
            + usize::from(shot.iter().any(|waypoint| waypoint.kind == WaypointKind::Orbit))
    };
    let home_and_speed = 2;
    let added =
        if is_dji { 0 } else { home_and_speed + sortie.shots().map(added_by).sum::<usize>() };
    // Each way home has an item that marks its start.
    added + sortie.all_waypoints().map(items_of).sum::<usize>() + sortie.ways_home.len()
}

/// The first leg that crosses flat ground below the transit height, other than between close neighbours or
/// within a shot.
fn low_leg(scenario: &Scenario, sortie: &Sortie) -> Option<String> {
    let is_crossing = |(leg, _): &(&[Waypoint], usize)| {
        !scenario.landscape.has_terrain()
            && (leg[0].look_at.is_none() || leg[0].look_at != leg[1].look_at)
    };
    sortie.waypoints.windows(2).zip(1..).filter(is_crossing).find_map(|(leg, number)| {
        let ([x0, y0, z0], [x1, y1, z1]) = (leg[0].position, leg[1].position);
        let (length_m, lowest_m, transit_m) = ((x1 - x0).hypot(y1 - y0), z0.min(z1), scenario.altitude_m);
        let is_low = lowest_m < transit_m - TRANSIT_TOLERANCE_M - POSITION_TOLERANCE_M;
        (is_low && length_m > NEIGHBOUR_M + POSITION_TOLERANCE_M).then(|| {
            format!(
                "the leg after waypoint {number} crosses {length_m:.0} m from as low as {lowest_m:.1} m, under the transit height of {transit_m} m"
            )
        })
    })
}

/// 0 stands for a figure that was left out.
fn agrees(stated: f64, actual: f64, rounding: f64) -> bool {
    stated == 0.0 || (stated - actual).abs() <= rounding + 1e-9 * actual
}

fn is_within(used: f64, limit: f64) -> bool {
    used.is_finite() && used <= limit * (1.0 + 1e-10) + 1e-6
}
