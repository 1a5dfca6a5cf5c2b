//! What the bridge stores and publishes.

use std::sync::{Arc, Mutex};

use nalgebra::UnitQuaternion;
use r2r::QosProfile;
use r2r::nav_msgs::msg::Odometry;
use r2r::sensor_msgs::msg::BatteryState;

use crate::flight::Stop;
use crate::flight::uplink::{Job, Report, Session, State, Status};
use crate::formats::stored;
use crate::ros::convert;
use crate::ros::diagnostics::{self, Health};
use crate::ros::events::Events;
use crate::ros::msg::BridgeStatus;
use crate::ros::node::{Clock, Fallible, LATCHED, Node, Publisher, lock};
use crate::ros::store::Store;

pub struct Outlet {
    /// Of the plan.
    pub frame_id: String,
    /// Set while the session's itinerary has yet to be stored.
    pub has_new_itinerary: bool,
    base_frame: String,
    store: Store,
    /// Why the progress could not be stored, the last time that it changed.
    unstored: Option<String>,
    clock: Clock,
    events: Events,
    statuses: Publisher<BridgeStatus>,
    odometry: Publisher<Odometry>,
    battery: Publisher<BatteryState>,
    published: Arc<Mutex<Status>>,
}

impl Outlet {
    pub fn new(node: &mut Node, store: Store, base_frame: String) -> Fallible<Self> {
        let published = Arc::new(Mutex::new(Status::default()));
        let shared = published.clone();
        diagnostics::publish(node, move || health(&lock(&shared)))?;
        Ok(Self {
            frame_id: "map".into(),
            base_frame,
            store,
            has_new_itinerary: false,
            unstored: None,
            clock: node.clock(),
            events: Events::new(node)?,
            statuses: node.publisher("bridge_status", LATCHED.keep_last(10))?,
            odometry: node.publisher("odom", QosProfile::default())?,
            battery: node.publisher("battery", QosProfile::default())?,
            published,
        })
    }

    pub fn pass_on(&self, report: &Report, session: &Session) {
        match (report, session.battery()) {
            (Report::Position(_), _) => {
                let Some(at) = session.odometry() else { return };
                let placement = session.stop().map(Stop::placement).unwrap_or_default();
                let frame_id = session.itinerary().map_or(&self.frame_id, |job| &job.frame_id);
                self.odometry.publish(&convert::odometry_message(
                    self.clock.header(frame_id),
                    &self.base_frame,
                    placement * at.position,
                    placement * at.velocity,
                    placement.rotation * UnitQuaternion::from_euler_angles(0.0, 0.0, at.yaw_rad),
                ));
            }
            (Report::Battery { .. }, Some(level)) => {
                self.battery.publish(&convert::battery_message(self.clock.header(""), level))
            }
            _ => {}
        }
    }

    fn save(&mut self, job: &Job, session: &Session) -> crate::error::Result<()> {
        if let Some(itinerary) = session.itinerary().filter(|_| self.has_new_itinerary) {
            self.store.save_itinerary(itinerary)?;
        }
        self.has_new_itinerary = false;
        self.store.save(&stored::bridge::write(job)?)
    }

    /// Stale progress can only repeat a target, so a failure to store it does not stop the job.
    pub fn flush(&mut self, session: &mut Session) {
        if let Some(job) =
            std::mem::take(&mut session.has_progressed).then(|| session.job()).flatten()
        {
            let saved = self.save(job, session);
            self.unstored =
                saved.err().map(|error| format!("the progress cannot be stored: {error}"));
        }
        let mut status = session.status();
        for event in std::mem::take(&mut session.events) {
            self.events.announce(
                event,
                session.stage(),
                status.sortie,
                session.battery().unwrap_or(f64::NAN),
            );
        }
        status.message.extend(self.unstored.iter().map(|cause| format!("; {cause}")));
        status.warnings.extend(self.unstored.clone());
        if std::mem::replace(&mut *lock(&self.published), status.clone()) != status {
            self.publish(status);
        }
    }

    fn publish(&self, status: Status) {
        match status.state {
            State::Failed => tracing::error!("sortie {}: {}", status.sortie, status.message),
            _ => tracing::info!("sortie {}: {}", status.sortie, status.message),
        }
        let state = match status.state {
            State::Waiting => BridgeStatus::WAITING as u8,
            State::Uploading => BridgeStatus::UPLOADING as u8,
            State::Ready => BridgeStatus::READY as u8,
            State::Flying => BridgeStatus::FLYING as u8,
            State::SwapNeeded => BridgeStatus::SWAP_NEEDED as u8,
            State::Finished => BridgeStatus::FINISHED as u8,
            State::Failed => BridgeStatus::FAILED as u8,
        };
        self.statuses.publish(&BridgeStatus {
            header: self.clock.header(""),
            state,
            message: status.message,
            plan_id: status.plan_id,
            sortie: status.sortie,
            filmed_target_ids: status.filmed,
            filmed: status.filmed_count as u32,
            remaining: status.remaining_count as u32,
            warnings: status.warnings,
            site: status.site as u32,
            site_id: status.site_id,
        });
    }
}

fn health(status: &Status) -> Health {
    Health {
        is_ok: status.state != State::Failed && status.warnings.is_empty(),
        message: status.message.clone(),
        values: vec![
            ("state", format!("{:?}", status.state)),
            ("sortie", status.sortie.to_string()),
            ("filmed", status.filmed_count.to_string()),
            ("remaining", status.remaining_count.to_string()),
        ],
    }
}
