//! The dispatcher's side of its aircraft: their reports, their orders, and the stored account.

use std::time::{Duration, Instant};

use r2r::sortie_planner::srv::DropAircraft;
use r2r::{QosProfile, ServiceRequest};
use tokio::sync::mpsc::{self, UnboundedReceiver};

use super::rounds::Sortie;
use crate::flight::dispatch::{Dispatch, Order, Report};
use crate::formats::stored;
use crate::ros::node::{Fallible, LATCHED, Node, Publisher};
use crate::ros::parameters::Parameters;
use crate::ros::reply::reply;
use crate::ros::store::Store;
use crate::ros::{convert, msg};

const STEP: Duration = Duration::from_millis(20);

struct Channel {
    aircraft: String,
    publisher: Publisher<msg::SortieOrder>,
    /// The id of the order that was last published, and whether that was as recalled.
    sent: Option<(String, bool)>,
}

pub struct Fleet {
    pub names: Vec<String>,
    pub dispatch: Dispatch<Sortie>,
    /// Why the account could not be stored, while that lasts.
    pub unstored: Option<String>,
    store: Store,
    channels: Vec<Channel>,
    reports: UnboundedReceiver<(String, Report)>,
    drops: UnboundedReceiver<ServiceRequest<DropAircraft::Service>>,
    started: Instant,
}

pub fn names(list: &str) -> Result<Vec<String>, String> {
    let mut names = Vec::new();
    for name in list.split(',').map(|name| name.trim().to_string()) {
        let is_namespace = name.chars().all(|c| c.is_ascii_alphanumeric() || "_/".contains(c));
        if name.is_empty() || !is_namespace || names.contains(&name) {
            return Err(format!("{name:?} is not a namespace of its own; write them as uav1,uav2"));
        }
        names.push(name);
    }
    Ok(names)
}

impl Fleet {
    pub fn new(node: &mut Node, parameters: &Parameters) -> Fallible<Self> {
        let (names, store) = (names(&parameters.text("aircraft"))?, Store::new(node, parameters)?);
        let advice = |error| format!("{error}; see that every aircraft is down, and remove it");
        let account = store.load(stored::dispatch::parse).map_err(advice)?.unwrap_or_default();
        let is_stranger = |order: &&Order| order.is_open && !names.contains(&order.aircraft);
        if let Some(Order { aircraft, .. }) = account.orders.iter().find(is_stranger) {
            return Err(format!("{aircraft} may still be flying a stored order, so the parameter aircraft must name it").into());
        }
        let (sender, reports) = mpsc::unbounded_channel();
        let mut channels = Vec::new();
        for name in &names {
            let (sender, aircraft) = (sender.clone(), name.clone());
            node.subscribe(
                &format!("{name}/sortie_report"),
                QosProfile::default(),
                move |message| {
                    _ = sender.send((aircraft.clone(), convert::report(message)));
                },
            )?;
            let publisher = node.publisher(&format!("{name}/sortie_order"), LATCHED)?;
            channels.push(Channel { aircraft: name.clone(), publisher, sent: None });
        }
        let (sender, drops) = mpsc::unbounded_channel();
        node.serve_later::<DropAircraft::Service>("drop_aircraft", move |call| {
            _ = sender.send(call)
        })?;
        Ok(Self {
            dispatch: Dispatch::new(&names, account, parameters.number("dropout_s")),
            names,
            unstored: None,
            store,
            channels,
            reports,
            drops,
            started: Instant::now(),
        })
    }

    /// By the wall clock, since each simulated aircraft may have a clock of its own.
    pub fn now_s(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }

    /// Waits a moment, takes what has come, and sends what follows from it.
    pub async fn step(&mut self) {
        tokio::time::sleep(STEP).await;
        let now_s = self.now_s();
        while let Ok((aircraft, report)) = self.reports.try_recv() {
            self.dispatch.hear(now_s, &aircraft, &report);
        }
        while let Ok(call) = self.drops.try_recv() {
            let answer = self.dispatch.drop_aircraft(now_s, &call.message.aircraft);
            let (success, message) =
                (answer.is_ok(), answer.map_or_else(|cause| cause, String::from));
            reply(call, DropAircraft::Response { success, message });
        }
        self.dispatch.step(now_s, || uuid::Uuid::new_v4().to_string());
        self.save();
        for line in std::mem::take(&mut self.dispatch.news) {
            tracing::info!("{line}");
        }
        self.send_orders();
    }

    /// If that fails, every order is recalled before it leaves.
    pub fn save(&mut self) {
        if !std::mem::take(&mut self.dispatch.has_progressed) {
            return;
        }
        let saved =
            stored::dispatch::write(&self.dispatch.account).and_then(|text| self.store.save(&text));
        if let Err(error) = saved {
            self.unstored = Some(error.to_string());
            self.dispatch.stop();
        }
    }

    fn send_orders(&mut self) {
        for channel in &mut self.channels {
            let Some(order) = self.dispatch.account.order_of(&channel.aircraft) else { continue };
            let (order_id, recalled) = (order.order_id.clone(), order.is_recalled);
            let state = Some((order_id.clone(), recalled));
            if channel.sent == state {
                continue;
            }
            channel.sent = state;
            let (mut job, mut moved) = (msg::MissionJob::default(), false);
            if !recalled && let Some(task) = self.dispatch.task_of(&channel.aircraft) {
                job = msg::MissionJob { job_id: order_id.clone(), ..task.sortie.clone() };
                (job.flights[0].follows_swap, moved) = (task.follows_swap, task.follows_move);
            }
            channel.publisher.publish(&msg::SortieOrder { order_id, job, recalled, moved });
        }
    }
}
