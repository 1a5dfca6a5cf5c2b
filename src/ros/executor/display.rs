//! What the executor shows of a mission: markers for RViz, and its health.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use r2r::visualization_msgs::msg::MarkerArray;

use super::vehicle::Vehicle;
use crate::flight::pilot::Pilot;
use crate::ros::convert;
use crate::ros::diagnostics::{self, Health};
use crate::ros::node::{Clock, Fallible, LATCHED, Node, Publisher, lock};

const PERIOD: Duration = Duration::from_millis(100);

pub struct Display {
    clock: Clock,
    markers: Publisher<MarkerArray>,
    health: Arc<Mutex<Health>>,
    due: Instant,
}

impl Display {
    pub fn new(node: &mut Node) -> Fallible<Self> {
        let health = Arc::new(Mutex::new(Health {
            is_ok: true,
            message: "starting".into(),
            values: Vec::new(),
        }));
        let shared = health.clone();
        diagnostics::publish(node, move || lock(&shared).clone())?;
        Ok(Self {
            clock: node.clock(),
            markers: node.publisher("flight_markers", LATCHED)?,
            health,
            due: Instant::now(),
        })
    }

    pub fn show(&mut self, vehicle: &Vehicle, pilot: Option<&Pilot>) {
        if Instant::now() < self.due && pilot.is_none_or(|pilot| pilot.ending().is_none()) {
            return;
        }
        self.due = Instant::now() + PERIOD;
        vehicle.publish_transform();
        let (Some(pilot), Some(pose)) = (pilot, vehicle.pose()) else {
            let is_ok = vehicle.odometry().is_some();
            let message = if is_ok { "no mission" } else { "no odometry has arrived" }.into();
            return *lock(&self.health) = Health { is_ok, message, values: Vec::new() };
        };
        let (header, ledger) = (self.clock.header(&vehicle.plan_frame), &pilot.progress.ledger);
        let (scenario, placement) = (&pilot.course().scenario, vehicle.to_named_frame());
        self.markers.publish(&convert::flight_markers(scenario, ledger, placement, pose, &header));
        *lock(&self.health) = Health {
            is_ok: pilot.trouble().is_none(),
            message: pilot.trouble().unwrap_or(pilot.phase_name()).into(),
            values: vec![
                ("sortie", ledger.sortie.to_string()),
                ("filmed", ledger.filmed.len().to_string()),
                ("remaining", ledger.remaining().to_string()),
                ("battery_fraction", format!("{:.2}", pilot.battery())),
                ("drain", format!("{:.2}", ledger.drain)),
            ],
        };
    }
}
