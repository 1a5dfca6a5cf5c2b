//! Flies a sortie through the meter, for its battery, its storage and its shots.

use super::camera;
use super::checker::{Checker, ROUNDED_PER_CENT, ROUNDED_SECOND, ROUNDED_TENTH};
use super::meter::Meter;
use super::shots::{self, Take};
use crate::model::shot::PHOTO_STORAGE_S;
use crate::model::{Sortie, Start, Waypoint, WaypointKind};

impl Checker<'_> {
    /// Returns the sortie's cost, and how much of it is spent when each waypoint is left.
    pub fn check_resources(&mut self, sortie: &Sortie, start: Option<Start>) -> (f64, Vec<f64>) {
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
}

fn is_within(used: f64, limit: f64) -> bool {
    used.is_finite() && used <= limit * (1.0 + 1e-10) + 1e-6
}
