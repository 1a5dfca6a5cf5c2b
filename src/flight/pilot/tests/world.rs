//! A random site, a pilot, its simulated aircraft, and the real planner for its replans.

use nalgebra::{Point3, Vector3};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256Plus;

use crate::flight::offboard::{LandedState, Offboard};
use crate::flight::pilot::*;
use crate::flight::*;
use crate::formats::stored::progress as progress_json;
use crate::sim::{Battery, Firmware, Instruments, Link, Logbook, PointMass, Quirks};
use crate::world::Area;
use crate::{Options, Plan, Scenario, Shape, Site, Target, Uav, Zone, plan};

const STEP_S: f64 = 0.1;
/// The fastest that a pilot who takes over flies.
const PUSH_MPS: f64 = 4.3;
pub const LIMITS: Limits = Limits {
    critical: 0.07,
    odometry_timeout_s: 1.0,
    battery_timeout_s: 5.0,
    max_delay_s: 1.25,
    auto_swap_s: Some(2.0),
    is_in_fleet: false,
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
    pub yaw_rad: f64,
    pub battery: Battery,
    pub quirks: Quirks,
    instruments: Instruments,
    /// Without one, the aircraft follows every velocity and says nothing of its state.
    pub firmware: Option<Firmware>,
    offboard: Offboard,
    /// The zones as they were last published, whatever the pilot has made of them.
    areas: Vec<Area>,
    /// Zones that came while the aircraft was in them, or too near to stop, and that it has not left yet.
    excused: Vec<String>,
    are_motors_on: bool,
    is_traced: bool,
    pub log: Logbook,
    odometry: Odometry,
    pub command: Command,
    pub downlink: Link<Odometry>,
    pub uplink: Link<Command>,
    /// The last command that has reached the aircraft.
    heard: Command,
    stored: String,
    pub events: Vec<Event>,
    answer: Option<(f64, Replan, Result<Plan, String>)>,
    pub now_s: f64,
    pub drain: f64,
    /// Added to every command, and to the position reported.
    pub drift_mps: Vector3<f64>,
    pub offset_m: Vector3<f64>,
    pub has_odometry: bool,
    pub has_battery: bool,
    pub has_planner: bool,
    /// A pilot has taken over at some time.
    pub was_pushed: bool,
}

impl World {
    pub fn new(seed: u64) -> Self {
        Self::at(seed, |site| site)
    }

    /// At the random site as `change` leaves it.
    pub fn at(seed: u64, change: impl Fn(Site) -> Site) -> Self {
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
        let site = change(site);
        let speed_mps = random.random_range(6.0..12.0);
        let uav = Uav {
            hover_factor: Some(1.15),
            storage_s: Some(150.0),
            ..Uav::new(speed_mps * random.random_range(500.0..900.0), speed_mps)
        };

        let progress = Progress::new(Assignment {
            plan_id: String::new(),
            plan: planned(&Scenario::new(&site, &uav).unwrap()).unwrap(),
            briefing: Briefing { site: site.clone(), uav: uav.clone(), start: None },
            done: Vec::new(),
            is_background: false,
        });
        let odometry = Odometry::default();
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
            yaw_rad: 0.0,
            battery: Battery::for_range(uav.endurance_m.unwrap(), speed_mps),
            quirks: Quirks::default(),
            instruments: Instruments::default(),
            firmware: None,
            offboard: Offboard::default(),
            areas: Scenario::new(&site, &uav).unwrap().areas,
            excused: Vec::new(),
            are_motors_on: false,
            is_traced: std::env::var_os("SORTIE_SEED").is_some(),
            log: Logbook::new(),
            odometry,
            command: Command::default(),
            downlink: Link::new(seed),
            uplink: Link::new(!seed),
            heard: Command::default(),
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
            was_pushed: false,
            site,
            uav,
        }
    }

    pub fn step(&mut self) {
        self.now_s += STEP_S;
        assert!(self.now_s < 40_000.0, "the mission never ends");
        let wind = self.pilot.course.scenario.wind_mps.push(0.0);
        self.uplink.send(self.now_s, self.command);
        self.heard = self.uplink.receive(self.now_s).unwrap_or(self.heard);
        let wanted = self.obey(self.heard).map(|wanted| wanted + self.drift_mps);
        let obeyed = self.quirks.obeyed(wanted);
        let landscape = &self.pilot.course.scenario.landscape;
        self.aircraft.ground_m = landscape.ground.height_m(self.aircraft.position.xy()).unwrap();
        self.aircraft.step(obeyed, wind, STEP_S);
        self.yaw_rad += self.heard.yaw_rate_rps * STEP_S;
        let (position, velocity) = (self.aircraft.position, self.aircraft.velocity);
        assert!(
            obeyed.is_some() || position.z < self.aircraft.ground_m + 0.1,
            "motors off at {position}"
        );
        assert!(!self.aircraft.has_crashed, "it hit the ground at {position}");
        for structure in &landscape.structures {
            assert!(
                position.z > structure.top_m
                    || (position.xy() - structure.centre).norm() > structure.radius_m,
                "it hit {}",
                structure.name
            );
        }
        self.instruments.step(self.aircraft.is_in_air(), STEP_S);
        self.battery.drain(
            velocity,
            wind,
            if self.aircraft.is_in_air() { self.drain * STEP_S } else { 0.0 },
        );
        self.log.observe(position, &self.pilot.course.scenario, self.battery.fraction, STEP_S);
        let areas = &self.areas;
        for area in areas.iter().filter(|area| area.outline.contains(position.xy())) {
            assert!(self.excused.contains(&area.name), "in zone {} at {position}", area.name);
        }
        let is_near =
            |area: &Area| area.clearance_m(position.xy(), position.xy()) <= self.stopping_m();
        let near: Vec<&String> = areas.iter().filter(|it| is_near(it)).map(|it| &it.name).collect();
        self.excused.retain(|name| near.contains(&name));
        if self.has_odometry {
            let error_m =
                self.offset_m + Vector3::z() * self.instruments.height_error_m(&self.quirks);
            let mut odometry = Odometry {
                at_s: self.now_s,
                position: position + error_m,
                velocity,
                yaw_rad: self.yaw_rad,
                ..Odometry::default()
            };
            if let Some(firmware) = &self.firmware {
                self.offboard.heartbeat = Some(firmware.heartbeat);
                self.offboard.landed = Some((self.now_s, firmware.landed));
                odometry = self.offboard.describe(self.now_s, odometry);
            }
            self.downlink.send(self.now_s, odometry);
        }
        if let Some(sent) = self.downlink.receive(self.now_s) {
            self.odometry = Odometry { at_s: self.now_s, delay_s: self.now_s - sent.at_s, ..sent };
        }
        if self.has_battery {
            // In whole per cent, as autopilots report it.
            let level = self.instruments.level(&self.quirks, self.battery.fraction);
            self.pilot.read_battery(self.now_s, (level * 100.0).round() / 100.0);
        }
        self.command = self.pilot.step(self.now_s, self.odometry);
        self.replan();
        if std::mem::take(&mut self.pilot.has_progressed) {
            self.stored = progress_json::write(&self.pilot.progress).unwrap();
        }
        for event in std::mem::take(&mut self.pilot.events) {
            if let Some(firmware) = &self.firmware
                && matches!(
                    event.kind,
                    EventKind::Landed | EventKind::SwapNeeded | EventKind::Finished
                )
            {
                assert_eq!(firmware.landed, LandedState::OnGround, "{event:?}");
            }
            match (event.kind, self.pilot.course.target(&event.target_id)) {
                (EventKind::Recording, Some((_, visit))) => self.log.start_recording(visit),
                (EventKind::RecordingCut, _) => self.cut_recording(),
                (EventKind::Swapped, _) => {
                    self.battery.fraction =
                        self.instruments.swap(&self.quirks, self.battery.fraction)
                }
                _ => {}
            }
            if self.is_traced {
                let (level, drain) = (self.battery.fraction, self.pilot.guard.gauge.drain());
                println!(
                    "{:.0} s, at {level:.2} and drain {drain:.2}, {:.0?}: {event:?}",
                    self.now_s, position
                );
            }
            self.events.push(event);
        }
        if self.pilot.phase_name() != "recording" {
            self.log.stop_recording();
        }
    }

    /// The velocity that the aircraft makes of a command. `None` is motors off.
    fn obey(&mut self, command: Command) -> Option<Vector3<f64>> {
        let velocity = command.velocity.unwrap_or_default();
        let Some(firmware) = &mut self.firmware else {
            self.are_motors_on = command.motors.unwrap_or(self.are_motors_on);
            return self.are_motors_on.then_some(velocity);
        };
        if self.offboard.takes_velocity(self.now_s) {
            firmware.hear_velocity(velocity);
        }
        if let Some(request) = self.offboard.request(self.now_s, command.intent) {
            firmware.hear_request(request);
        }
        firmware.step(&self.aircraft, STEP_S)
    }

    fn stopping_m(&self) -> f64 {
        let speed_mps = self.aircraft.velocity.norm();
        1.0 + (0.7 + self.round_trip_s()) * speed_mps + speed_mps.powi(2) / 5.0
    }

    fn round_trip_s(&self) -> f64 {
        self.downlink.delay_s + self.uplink.delay_s
    }

    /// How far it is from the nearest zone.
    pub fn clearance_m(&self) -> f64 {
        let at = self.aircraft.position.xy();
        self.areas.iter().map(|area| area.clearance_m(at, at)).fold(f64::INFINITY, f64::min)
    }

    /// Tells the pilot of the site as it is now.
    pub fn publish(&mut self) {
        self.excused.extend(
            self.site
                .zones
                .iter()
                .filter(|it| !self.pilot.course.site.zones.contains(it))
                .map(|it| it.name.clone()),
        );
        let calm = Site { wind_mps: 0.0, ..self.site.clone() };
        self.areas = Scenario::new(&calm, &self.uav).unwrap().areas;
        self.pilot.change_course(Course::new(self.site.clone(), self.uav.clone()).unwrap());
    }

    /// The answer comes three seconds late.
    fn replan(&mut self) {
        if let Some((_, asked, answer)) = self.answer.take_if(|answer| answer.0 <= self.now_s) {
            self.pilot.answer(&asked, answer);
        } else if let Some(asked) = self.pilot.take_replan() {
            let weaker = asked.uav.clone().weakened(asked.drain, asked.reserve).unwrap();
            let rest = Scenario::new(&asked.site, &weaker)
                .unwrap()
                .with_only(|id| !asked.done.contains(id));
            let scenario = rest.departing(asked.start).unwrap();
            let answer = match self.has_planner {
                true => planned(&scenario).map_err(|error| error.to_string()),
                false => Err("there is no planner".into()),
            };
            self.answer = Some((self.now_s + 3.0, asked, answer));
        }
    }

    /// As after SIGKILL: all that is left is the stored progress.
    pub fn restart(&mut self) {
        let mut progress = progress_json::parse(self.stored.as_bytes()).unwrap();
        progress.site.terrain = self.site.terrain.clone();
        let course = Course::new(progress.site.clone(), progress.uav.clone()).unwrap();
        (self.pilot, self.answer) =
            (Pilot::new(course, progress, LIMITS, self.odometry, false).unwrap(), None);
        self.cut_recording();
        self.command = Command::default();
    }

    /// A video that is cut in its very last step is long enough, but may rightly be filmed again.
    fn cut_recording(&mut self) {
        if self.log.stop_recording() {
            self.log.visits.pop();
        }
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
        assert!(!self.log.landings.is_empty() && !self.aircraft.is_in_air());
        for landing in &self.log.landings {
            assert!(
                landing.from_depot_m < 1.0 && landing.battery_fraction >= LIMITS.critical,
                "{} m, {}",
                landing.from_depot_m,
                landing.battery_fraction
            );
        }
    }

    pub fn has_said(&self, words: &str) -> bool {
        self.events.iter().any(|event| event.message.contains(words))
    }

    pub fn times_filmed(&self, id: &str) -> usize {
        // A push in the last second of a clip may take it as far as the executor allows.
        // It also goes unseen for as long as the odometry is on its way, which is whole steps.
        let pushed_m = 2.1 + PUSH_MPS * (self.downlink.delay_s / STEP_S).ceil() * STEP_S;
        let most_miss_m =
            if self.was_pushed { pushed_m } else { 1.0 } + self.quirks.height_drift_m.abs();
        let visits =
            self.log.visits.iter().filter(|it| it.target_id == id && it.miss_m < most_miss_m);
        visits.filter(|it| it.recorded_s >= it.planned_s + 0.25).count()
    }

    /// Each target that a planner who knew the truth about the batteries would serve was filmed
    /// whole, once. Any other is reported.
    pub fn finish_whole(&mut self) {
        self.finish_safely();
        // The guard keeps a little in hand, so a target at the very edge of the range may be left and reported.
        let reserve = 0.25 + self.quirks.fresh_shortfall + 0.03;
        let truth = self.uav.clone().weakened(self.drain, reserve).unwrap();
        let beyond = planned(&Scenario::new(&self.site, &truth).unwrap()).unwrap().skipped;
        let ledger = &self.pilot.progress.ledger;
        for Target { id, .. } in &self.site.targets {
            let is_reported = ledger.open().chain(&ledger.done()).any(|it| it == id);
            assert!(is_reported, "target {id}");
            let times = self.times_filmed(id);
            let visits = self.log.visits.iter().filter(|visit| visit.target_id == *id);
            let misses_m: Vec<f64> = visits.map(|visit| visit.miss_m).collect();
            let is_filmed = ledger.filmed.contains(id);
            assert_eq!(times, usize::from(is_filmed), "target {id}, missed by {misses_m:?} m");
            assert!(
                times == 1 || beyond.iter().any(|it| it.target_id == *id),
                "target {id} was lost"
            );
        }
        assert_eq!(self.pilot.ending() == Some(&Ending::Finished), ledger.remaining() == 0);
    }
}
