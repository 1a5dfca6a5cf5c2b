//! What a simulated aircraft has on board: a battery that drains and is swapped, and a logbook.

use std::path::PathBuf;
use std::sync::Arc;

use nalgebra::{Isometry3, Point3, Vector3};
use r2r::QosProfile;
use r2r::sensor_msgs::msg::BatteryState;
use tokio::sync::mpsc;

use crate::formats::storage;
use crate::model::Scenario;
use crate::ros::inputs::{self, Latest};
use crate::ros::node::{Clock, Fallible, Node, Publisher};
use crate::ros::{convert, msg};
use crate::sim::{Battery, Instruments, Logbook, Quirks};

const REPORT_EVERY_S: f64 = 0.2;

pub struct Onboard {
    pub quirks: Quirks,
    instruments: Instruments,
    plans: Latest<msg::MissionPlan>,
    jobs: Latest<msg::MissionJob>,
    orders: Latest<msg::SortieOrder>,
    /// The job that is flown, if the newest word was not a plan.
    job: Option<Arc<msg::MissionJob>>,
    /// Counted from 1: the launch site that the events have asked for, and the one that it is at.
    asked_site: usize,
    site: usize,
    /// What turns the frame of that site into the job's.
    pub placement: Isometry3<f64>,
    events: mpsc::UnboundedReceiver<msg::FlightEvent>,
    publisher: Publisher<BatteryState>,
    clock: Clock,
    /// From the latest plan. The battery is sized by the first.
    scenario: Option<Arc<Scenario>>,
    battery: Option<Battery>,
    log: Logbook,
    log_path: Option<PathBuf>,
    since_report_s: f64,
}

impl Onboard {
    pub fn new(node: &mut Node, log_path: Option<PathBuf>) -> Fallible<Self> {
        let (sender, events) = mpsc::unbounded_channel();
        node.subscribe("flight_events", QosProfile::default().keep_last(100), move |event| {
            _ = sender.send(event)
        })?;
        let (plans, publisher) = (
            inputs::latest(node, "mission_plan")?,
            node.publisher("battery", QosProfile::default())?,
        );
        let onboard = Self {
            quirks: Quirks::default(),
            instruments: Instruments::default(),
            plans,
            jobs: inputs::latest(node, "mission_job")?,
            orders: inputs::latest(node, "sortie_order")?,
            job: None,
            asked_site: 1,
            site: 0,
            placement: Isometry3::identity(),
            events,
            publisher,
            clock: node.clock(),
            scenario: None,
            battery: None,
            log: Logbook::new(),
            log_path,
            since_report_s: f64::INFINITY,
        };
        onboard.write_log()?;
        Ok(onboard)
    }

    /// `None` until there is a plan, or it has been carried to a site of a job.
    pub fn scenario(&mut self) -> Option<Arc<Scenario>> {
        if self.jobs.has_changed().unwrap_or(false) {
            self.job = self.jobs.borrow_and_update().clone().filter(|job| convert::is_job(job));
            (self.asked_site, self.site) = (1, 0);
        }
        if self.orders.has_changed().unwrap_or(false) {
            let order = self.orders.borrow_and_update().clone();
            let job = order.map(|order| order.job.clone()).filter(convert::is_job);
            if job
                .as_ref()
                .is_some_and(|job| self.job.as_ref().is_none_or(|own| own.job_id != job.job_id))
            {
                (self.job, self.asked_site, self.site) = (job.map(Arc::new), 1, 0);
            }
        }
        let job_s = self.job.as_ref().map(|job| convert::stamp_s(&job.header));
        if self.plans.has_changed().unwrap_or(false) {
            let plan = self.plans.borrow_and_update().clone();
            if let Some(plan) = plan.filter(|plan| convert::replaces_job(plan, job_s)) {
                (self.job, self.placement) = (None, Isometry3::identity());
                self.take_world_of(&plan);
            }
        }
        self.scenario.clone()
    }

    fn take_world_of(&mut self, plan: &msg::MissionPlan) {
        match convert::scenario_from_messages(&plan.targets, &plan.resources) {
            Ok(scenario) => self.scenario = Some(scenario.into()),
            Err(error) => tracing::error!("{error}"),
        }
    }

    /// Plays the crew of a job, who take it to this site or with 0 to the one that is asked for.
    /// Returns the pad that it now stands on, if it was moved.
    pub fn carry_to(&mut self, site: usize) -> Option<Point3<f64>> {
        self.scenario();
        let (job, site) = (self.job.clone()?, if site == 0 { self.asked_site } else { site });
        let part = job.parts.get(site.checked_sub(1)?).filter(|_| site != self.site)?;
        (self.site, self.placement) = (site, convert::isometry(&part.frame).unwrap_or_default());
        self.take_world_of(&part.plan);
        Some(self.scenario.as_ref()?.on_depot())
    }

    pub fn height_error_m(&self) -> f64 {
        self.instruments.height_error_m(&self.quirks)
    }

    pub fn note_crash(&mut self, position: Point3<f64>) {
        if self.log.crash.is_none() {
            tracing::error!(
                "the aircraft has hit the ground at {:.0}, {:.0}",
                position.x,
                position.y
            );
            self.log.crash = Some(position.into());
            self.write_log().unwrap_or_else(|error| tracing::error!("{error}"));
        }
    }

    pub fn is_flat(&self) -> bool {
        self.battery.as_ref().is_some_and(|battery| battery.fraction <= 0.0)
    }

    /// `drain_s` is the time for which the motors drew power, scaled by any extra drain.
    pub fn observe(
        &mut self,
        position: Point3<f64>,
        velocity: Vector3<f64>,
        step_s: f64,
        drain_s: f64,
        is_controlled: bool,
    ) {
        let Some(scenario) = self.scenario() else { return };
        let battery = self.battery.get_or_insert_with(|| {
            Battery::for_range(scenario.aircraft.endurance_m, scenario.aircraft.cruise_speed_mps)
        });
        battery.drain(velocity, scenario.wind_mps.push(0.0), drain_s);
        self.instruments.step(drain_s > 0.0, step_s);
        let mut has_news = self.log.observe(position, &scenario, battery.fraction, step_s);
        has_news |= !is_controlled && self.log.stop_recording();
        while let Ok(event) = self.events.try_recv() {
            let visit = scenario.visits.iter().find(|visit| visit.id == event.target_id);
            match (event.kind, visit) {
                (kind, Some(visit)) if kind == msg::FlightEvent::RECORDING as u8 => {
                    self.log.start_recording(visit)
                }
                (kind, _)
                    if kind == msg::FlightEvent::FILMED as u8
                        || kind == msg::FlightEvent::RECORDING_CUT as u8 =>
                {
                    has_news |= self.log.stop_recording()
                }
                (kind, _) if kind == msg::FlightEvent::SWAPPED as u8 && position.z < 0.5 => {
                    battery.fraction = self.instruments.swap(&self.quirks, battery.fraction)
                }
                (kind, _) if kind == msg::FlightEvent::MOVE_NEEDED as u8 => {
                    self.asked_site = event.site as usize
                }
                _ => {}
            }
        }
        self.since_report_s += step_s;
        if self.since_report_s >= REPORT_EVERY_S {
            self.since_report_s = 0.0;
            let level = self.instruments.level(&self.quirks, battery.fraction);
            let message = convert::battery_message(self.clock.header(""), level);
            self.publisher.publish(&BatteryState { voltage: 13.6 + 3.2 * level as f32, ..message });
        }
        if has_news && let Err(error) = self.write_log() {
            tracing::error!("{error}");
        }
    }

    fn write_log(&self) -> Fallible {
        let Some(path) = &self.log_path else { return Ok(()) };
        Ok(storage::stage(path, serde_json::to_string_pretty(&self.log)?.as_bytes())?.commit()?)
    }
}
