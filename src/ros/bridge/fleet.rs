//! The bridge in a fleet: it takes the dispatcher's orders in place of plans, and reports on them.

use crate::flight::dispatch::{Progress, Report};
use crate::flight::uplink::Session;
use crate::ros::membership::Membership;
use crate::ros::{convert, msg, terrain};

pub struct Fleet {
    membership: Membership,
    /// The answer to the last order that it did not take.
    declined: Option<Report>,
}

impl Fleet {
    pub fn new(membership: Membership) -> Self {
        Self { membership, declined: None }
    }

    /// Call it when the session is stored, since the dispatcher acts on what is reported.
    pub fn report(&mut self, session: &Session) {
        let is_asked = |report: &Report| {
            self.membership.order().is_some_and(|order| order.order_id == report.order_id)
        };
        let report = self.declined.clone().filter(is_asked).or_else(|| session.report());
        let idle = || Report::new("", Progress::Pending, "it has no order");
        self.membership.report(report.unwrap_or_else(idle));
    }

    /// Returns whether the session has taken a new order.
    pub fn follow(&mut self, session: &mut Session) -> bool {
        let own_id = session.stage().map(|stage| stage.job_id.clone()).unwrap_or_default();
        if self.membership.is_recalled(&own_id) {
            session.recall();
        }
        session.give_up_failed_order();
        let Some(order) = self.membership.order() else { return false };
        let id = &order.order_id;
        let is_declined = self.declined.as_ref().is_some_and(|report| report.order_id == *id);
        if *id == own_id || is_declined || session.is_flying() {
            return false;
        }
        if order.recalled || !convert::is_job(&order.job) {
            self.declined = Some(Report::new(id, Progress::Down, "it was not begun"));
            return false;
        }
        let job = msg::MissionJob { job_id: id.clone(), ..order.job.clone() };
        let is_taken = session.offer_itinerary(convert::itinerary(&job), terrain::load);
        if !is_taken {
            let cause = "its bridge cannot upload the sortie; its events and status say why";
            self.declined = Some(Report::new(id, Progress::Failed, cause));
        }
        is_taken
    }
}
