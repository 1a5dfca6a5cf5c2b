//! The `mavlink_bridge` node: puts one sortie at a time on a PX4 or ArduPilot autopilot.
//!
//! It never arms an aircraft and never starts a mission. `flight::uplink` holds its judgement.

mod decode;
mod fleet;
mod link;
mod orders;
mod outlet;
mod transfer;

use std::process::ExitCode;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use r2r::ServiceRequest;
use r2r::std_srvs::srv::Trigger;

use super::inputs::{self, Latest};
use super::membership::Membership;
use super::node::{self, Shutdown};
use super::parameters::{Parameter, Parameters};
use super::plan_client::PlanClient;
use super::reply::reply;
use super::store::Store;
use super::terrain;
use super::{convert, msg};
use crate::flight::Itinerary;
use crate::flight::uplink::{Policy, Session};
use crate::formats::stored;
use crate::model::Range;
use fleet::Fleet;
use link::Link;
use orders::{Answer, carry_out};
use outlet::Outlet;

const STEP: Duration = Duration::from_millis(20);

struct Bridge {
    session: Session,
    link: Link,
    outlet: Outlet,
    planner: PlanClient,
    plans: Latest<msg::MissionPlan>,
    jobs: Latest<msg::MissionJob>,
    fleet: Option<Fleet>,
    swaps: Receiver<ServiceRequest<Trigger::Service>>,
    shutdown: Shutdown,
    started: Instant,
}

/// Runs the node.
pub fn main() -> ExitCode {
    node::run("mavlink_bridge", |node| {
        let declared = [
            Parameter::text(
                "link",
                "udpin:127.0.0.1:14540",
                "udpin:, udpout: or tcpout:HOST:PORT, or serial:DEVICE:BAUD",
            ),
            Parameter::count(
                "system_id",
                0,
                Range(0.0, 255.0),
                "Of the autopilot; 0 = the first that is heard",
            ),
            Parameter::flag(
                "upload_fence",
                true,
                "Replace the autopilot's fence with the plan's zones, if it has any",
            ),
            Parameter::count(
                "first_sortie",
                1,
                Range(1.0, 1e6),
                "Of the first plan; above 1, stored progress is ignored",
            ),
            Parameter::flag(
                "send_home",
                false,
                "Lead the aircraft home when its battery runs short, and stop its camera",
            ),
            Parameter::number(
                "critical_fraction",
                0.07,
                Range(0.0, 0.5),
                "The battery level that no landing may be below",
            ),
            Parameter::text("base_frame", "base_link", "The aircraft's frame"),
            Membership::parameter(),
            PlanClient::parameter(),
            terrain::parameter(),
            Store::parameter(),
        ];
        let parameters = Parameters::declare(node, declared.map(Parameter::read_only).into())?;
        terrain::set_up(&parameters);
        let (sender, swaps) = mpsc::channel();
        node.serve_later::<Trigger::Service>("battery_swapped", move |call| _ = sender.send(call))?;
        let policy = Policy {
            uploads_fence: parameters.flag("upload_fence"),
            sends_home: parameters.flag("send_home"),
            critical: parameters.number("critical_fraction"),
            sorties_flown: parameters.count("first_sortie") as usize - 1,
            is_in_fleet: parameters.flag("in_fleet"),
        };
        let store = Store::new(node, &parameters)?;
        let resume = |bytes: &[u8]| {
            let mut job = stored::bridge::parse(bytes)?;
            terrain::load(&mut job.briefing.site)?;
            let itinerary =
                job.stage.as_ref().map(|stage| store.load_itinerary(stage)).transpose()?;
            let mut session = Session::new(policy, Some(job))?;
            if let Some(itinerary) = itinerary {
                session.resume_itinerary(itinerary, terrain::load);
            }
            Ok(session)
        };
        let resumed = if policy.sorties_flown == 0 { store.load(resume) } else { Ok(None) };
        let resumed = resumed
            .map_err(|error| format!("{error}; remove it to start afresh, or give first_sortie"))?;
        let bridge = Bridge {
            session: resumed.map_or_else(|| Session::new(policy, None), Ok)?,
            link: Link::open(&parameters.text("link"), parameters.count("system_id") as u8)?,
            outlet: Outlet::new(node, store, parameters.text("base_frame"))?,
            planner: PlanClient::new(node, &parameters)?,
            plans: inputs::latest(node, "mission_plan")?,
            jobs: inputs::latest(node, "mission_job")?,
            fleet: Membership::new(node, &parameters)?.map(Fleet::new),
            swaps,
            shutdown: node.shutdown.clone(),
            started: Instant::now(),
        };
        Ok(async move { Ok(tokio::task::spawn_blocking(move || bridge.run()).await?) })
    })
}

impl Bridge {
    fn run(mut self) {
        while !self.shutdown.is_requested() {
            self.link.pause(STEP);
            self.hear();
            self.serve_ros();
            self.session.step(self.started.elapsed().as_secs_f64());
            self.outlet.flush(&mut self.session);
            if let Some(fleet) = &mut self.fleet {
                fleet.report(&self.session);
            }
            for order in std::mem::take(&mut self.session.orders) {
                let answer = carry_out(order, &mut self.link, &|| self.shutdown.is_requested());
                self.hear();
                match answer {
                    Some(Answer::Installed(result)) => {
                        self.session.installed(self.started.elapsed().as_secs_f64(), result)
                    }
                    Some(Answer::Verified(is_same)) => self.session.verified(is_same),
                    None => {}
                }
            }
        }
    }

    fn hear(&mut self) {
        for (at, report) in std::mem::take(&mut self.link.reports) {
            self.session.hear((at - self.started).as_secs_f64(), &report);
            self.outlet.pass_on(&report, &self.session);
            if !self.session.events.is_empty() {
                self.outlet.flush(&mut self.session);
            }
        }
    }

    /// One that comes during a flight waits on its topic, since checking it takes a while.
    fn take_job(&mut self) {
        if self.session.is_flying() || !self.jobs.has_changed().unwrap_or(false) {
            return;
        }
        let job = self.jobs.borrow_and_update().clone();
        let Some(job) = job.filter(|job| convert::is_job(job)) else { return };
        let is_known = |known: &Itinerary| {
            known.job_id == job.job_id && known.planned_s == convert::stamp_s(&job.header)
        };
        if !self.session.itinerary().is_some_and(is_known) {
            self.outlet.has_new_itinerary |=
                self.session.offer_itinerary(convert::itinerary(&job), terrain::load);
        }
    }

    fn take_plan(&mut self) {
        if !self.plans.has_changed().unwrap_or(false) {
            return;
        }
        let job_s = self.session.itinerary().map(|itinerary| itinerary.planned_s);
        let plan = self.plans.borrow_and_update().clone();
        if let Some(plan) = plan.filter(|plan| convert::replaces_job(plan, job_s)) {
            self.outlet.frame_id.clone_from(&plan.header.frame_id);
            self.session.offer(convert::assignment(&plan));
        }
    }

    fn serve_ros(&mut self) {
        for call in self.swaps.try_iter() {
            let success = self.session.confirm_swap();
            let message = if success { "the next upload will start" } else { "no swap is awaited" };
            reply(call, Trigger::Response { success, message: message.into() });
        }
        if let Some(fleet) = &mut self.fleet {
            self.outlet.has_new_itinerary |= fleet.follow(&mut self.session);
        } else {
            self.take_job();
            self.take_plan();
        }
        if let Some((asked, answer)) = self.planner.take_answer() {
            self.session.answer(&asked, answer);
        }
        if let Some(replan) = self.session.take_replan() {
            self.planner.ask(replan);
        }
    }
}
