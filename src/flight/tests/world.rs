//! A random site, a pilot, its simulated aircraft, and the real planner for its replans.

use nalgebra::{Point3, Vector3};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256Plus;

use crate::flight::*;
use crate::formats::stored::progress as progress_json;
use crate::sim::{Battery, Logbook, PointMass};
use crate::{Options, Plan, Scenario, Shape, Site, Target, Uav, Zone, plan};

const STEP_S: f64 = 0.1;
pub const LIMITS: Limits = Limits {
    critical: 0.07,
    odometry_timeout_s: 1.0,
    battery_timeout_s: 5.0,
    auto_swap_s: Some(2.0),
};

fn planned(scenario: &Scenario) -> crate::Result<Plan> {
    plan(
        scenario,
        &Options {
            iterations: Some(200),
            threads: Some(1),
            skip_unreachable: true,
            ..Options::default()
        },
    )
    .map(|outcome| outcome.plan)
}

pub struct World {
    /// What the planner is told.
    pub site: Site,
    pub uav: Uav,
    pub pilot: Pilot,
    pub aircraft: PointMass,
    battery: Battery,
    pub log: Logbook,
    odometry: Odometry,
    pub command: Command,
    stored: String,
    pub events: Vec<Event>,
    answer: Option<(f64, Replan, Course, Plan)>,
    now_s: f64,
    pub drain: f64,
    /// Added to every command, and to the position reported.
    pub drift_mps: Vector3<f64>,
    pub offset_m: Vector3<f64>,
    pub has_odometry: bool,
    pub has_battery: bool,
    pub has_planner: bool,
}

impl World {
    pub fn new(seed: u64) -> Self {
        let mut random = Xoshiro256Plus::seed_from_u64(seed);
        let mut anywhere = |least_m: f64, most_m: f64| {
            let (angle, distance_m) = (
                random.random_range(0.0..std::f64::consts::TAU),
                random.random_range(least_m..most_m),
            );
            [distance_m * angle.cos(), distance_m * angle.sin()]
        };
        let [x, y] = anywhere(200.0, 400.0);
        let wall =
            Shape::Polygon(vec![vec![[x - 120.0, y - 20.0], [x + 120.0, y - 20.0], [x, y + 60.0]]]);
        let zones = vec![
            Zone::no_fly("wall", wall),
            Zone::no_fly("mast", Shape::Circle(anywhere(150.0, 500.0), 80.0)),
        ];
        let positions: Vec<[f64; 2]> = (0..14).map(|_| anywhere(0.0, 900.0)).collect();
        let target = |(id, position): (usize, [f64; 2])| Target {
            altitude_m: Some(random.random_range(15.0..45.0)),
            ..Target::new(id.to_string(), position, random.random_range(3.0..40.0))
        };
        let targets = positions.into_iter().enumerate().map(target).collect();
        let site = Site {
            zones,
            margin_m: Some(5.0),
            wind_mps: random.random_range(0.0..5.0),
            wind_from_deg: random.random_range(0.0..360.0),
            ..Site::local([0.0; 2], targets)
        };
        let speed_mps = random.random_range(6.0..12.0);
        let uav = Uav {
            hover_factor: Some(1.15),
            storage_s: Some(150.0),
            ..Uav::new(speed_mps * random.random_range(500.0..900.0), speed_mps)
        };

        let progress = Progress::new(
            site.clone(),
            uav.clone(),
            &planned(&Scenario::new(&site, &uav).unwrap()).unwrap(),
        );
        let odometry =
            Odometry { at_s: 0.0, position: Point3::origin(), velocity: Vector3::zeros() };
        Self {
            pilot: Pilot::new(
                Course::new(site.clone(), uav.clone()).unwrap(),
                progress,
                LIMITS,
                odometry,
                true,
            )
            .unwrap(),
            aircraft: PointMass::at_rest(Point3::origin()),
            battery: Battery::for_range(uav.endurance_m.unwrap(), speed_mps),
            log: Logbook::new(),
            odometry,
            command: Command::default(),
            stored: String::new(),
            events: Vec::new(),
            answer: None,
            now_s: 0.0,
            drain: 1.0,
            drift_mps: Vector3::zeros(),
            offset_m: Vector3::zeros(),
            has_odometry: true,
            has_battery: true,
            has_planner: true,
            site,
            uav,
        }
    }

    pub fn step(&mut self) {
        self.now_s += STEP_S;
        assert!(self.now_s < 40_000.0, "the mission never ends");
        let wind = self.pilot.course.scenario.wind_mps.push(0.0);
        self.aircraft.step(
            self.command.motors.then_some(self.command.velocity + self.drift_mps),
            wind,
            STEP_S,
        );
        let position = self.aircraft.position;
        self.battery.drain(
            self.aircraft.velocity,
            wind,
            if self.command.motors { self.drain * STEP_S } else { 0.0 },
        );
        self.log.observe(position, position.xy().coords.norm(), self.battery.fraction, STEP_S);
        assert!(
            self.pilot
                .course
                .scenario
                .areas
                .iter()
                .all(|area| !area.outline.contains(position.xy())),
            "in a zone at {position}"
        );
        if self.has_odometry {
            self.odometry = Odometry {
                at_s: self.now_s,
                position: position + self.offset_m,
                velocity: self.aircraft.velocity,
            };
        }
        if self.has_battery {
            // In whole per cent, as autopilots report it.
            self.pilot.read_battery(self.now_s, (self.battery.fraction * 100.0).round() / 100.0);
        }
        self.command = self.pilot.step(self.now_s, self.odometry);
        self.replan();
        self.pilot.awaits_plan = self.answer.is_some();
        if std::mem::take(&mut self.pilot.has_progressed) {
            self.stored = progress_json::write(&self.pilot.progress).unwrap();
        }
        for event in std::mem::take(&mut self.pilot.events) {
            match (event.kind, self.pilot.course.target(&event.target_id)) {
                (EventKind::Recording, Some((_, visit))) => {
                    self.log.start_recording(&visit.id, visit.record_s, visit.position)
                }
                (EventKind::Swapped, _) => self.battery.fraction = 1.0,
                _ => {}
            }
            println!(
                "{:.0} s, at {:.2} and drain {:.2}: {event:?}",
                self.now_s,
                self.battery.fraction,
                self.pilot.gauge.drain()
            );
            self.events.push(event);
        }
        if !self.command.recording {
            self.log.stop_recording();
        }
    }

    /// The answer comes three seconds late.
    fn replan(&mut self) {
        if let Some((_, asked, course, plan)) = self.answer.take_if(|answer| answer.0 <= self.now_s)
        {
            self.pilot.change_course(course);
            self.pilot.reorder(&asked, &plan);
        } else if self.answer.is_none()
            && let Some(asked) = self.pilot.take_replan().filter(|_| self.has_planner)
        {
            let mut rest = self.site.clone();
            rest.targets.retain(|target| !asked.done.contains(&target.id));
            let weaker = Uav {
                endurance_m: self.uav.endurance_m.map(|range_m| range_m / asked.drain),
                reserve: Some(asked.reserve),
                ..self.uav.clone()
            };
            let mut scenario = Scenario::new(&rest, &weaker).unwrap();
            if let Some((position, battery, storage_s)) = asked.start {
                scenario = scenario.starting_from(position, battery, storage_s).unwrap();
            }
            self.answer = Some((
                self.now_s + 3.0,
                asked,
                Course::new(self.site.clone(), self.uav.clone()).unwrap(),
                planned(&scenario).unwrap(),
            ));
        }
    }

    /// As after SIGKILL: all that is left is the stored progress.
    pub fn restart(&mut self) {
        let progress = progress_json::parse(self.stored.as_bytes()).unwrap();
        let course = Course::new(progress.site.clone(), progress.uav.clone()).unwrap();
        (self.pilot, self.answer) =
            (Pilot::new(course, progress, LIMITS, self.odometry, false).unwrap(), None);
        self.log.stop_recording();
    }

    pub fn run_for(&mut self, duration_s: f64) {
        (0..(duration_s / STEP_S) as usize).for_each(|_| self.step());
    }

    pub fn run_until(&mut self, phase: &str) {
        while self.pilot.phase_name() != phase {
            self.step();
        }
    }

    pub fn count(&self, kind: EventKind) -> usize {
        self.events.iter().filter(|event| event.kind == kind).count()
    }

    pub fn finish_safely(&mut self) {
        while self.pilot.ending().is_none() {
            self.step();
        }
        assert!(!self.log.landings.is_empty() && self.aircraft.position.z == 0.0);
        for landing in &self.log.landings {
            assert!(
                landing.from_depot_m < 1.0 && landing.battery_fraction >= LIMITS.critical,
                "{} m, {}",
                landing.from_depot_m,
                landing.battery_fraction
            );
        }
    }

    /// Every target was filmed whole exactly once, or is reported with a reason.
    pub fn finish_whole(&mut self) {
        self.finish_safely();
        assert_eq!(self.pilot.ending(), Some(Ending::Finished));
        for target in &self.site.targets {
            let is_whole = |visit: &&_| matches!(visit, crate::sim::Recording { target_id, planned_s, recorded_s, miss_m } if *target_id == target.id && *recorded_s >= planned_s + 0.25 && *miss_m < 1.0);
            let skipped = self
                .pilot
                .progress
                .skipped
                .iter()
                .filter(|skipped| skipped.target_id == target.id && !skipped.reason.is_empty());
            assert_eq!(
                self.log.visits.iter().filter(is_whole).count() + skipped.count(),
                1,
                "target {}",
                target.id
            );
        }
    }
}
