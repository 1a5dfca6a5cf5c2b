//! How an executor or a bridge takes orders from the dispatcher, and reports on them.
//!
//! Both topics state how things stand, so either side may be killed and come back.

use std::sync::Arc;
use std::time::{Duration, Instant};

use r2r::QosProfile;

use super::inputs::{self, Latest};
use super::node::{Fallible, Node, Publisher};
use super::parameters::{Parameter, Parameters};
use super::{convert, msg};
use crate::flight::dispatch::Report;

const REPORT_EVERY: Duration = Duration::from_millis(500);

pub struct Membership {
    orders: Latest<msg::SortieOrder>,
    reports: Publisher<msg::SortieReport>,
    last: Option<(Instant, Report)>,
}

impl Membership {
    pub fn parameter() -> Parameter {
        Parameter::flag("in_fleet", false, "Fly the dispatcher's orders, and no other plan")
    }

    /// `None` for a node that is in no fleet.
    pub fn new(node: &mut Node, parameters: &Parameters) -> Fallible<Option<Self>> {
        if !parameters.flag("in_fleet") {
            return Ok(None);
        }
        Ok(Some(Self {
            orders: inputs::latest(node, "sortie_order")?,
            reports: node.publisher("sortie_report", QosProfile::default())?,
            last: None,
        }))
    }

    pub fn order(&self) -> Option<Arc<msg::SortieOrder>> {
        self.orders.borrow().clone()
    }

    /// Whether the dispatcher wants this order given up. One that has died says nothing of the kind.
    pub fn is_recalled(&self, order_id: &str) -> bool {
        self.order().is_some_and(|order| order.recalled || order.order_id != order_id)
    }

    pub fn report(&mut self, report: Report) {
        let is_said =
            |(at, last): &(Instant, Report)| *last == report && at.elapsed() < REPORT_EVERY;
        if !self.last.as_ref().is_some_and(is_said) {
            self.reports.publish(&convert::report_message(&report));
            self.last = Some((Instant::now(), report));
        }
    }
}
