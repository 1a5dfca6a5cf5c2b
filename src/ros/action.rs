//! An action server for any action type, made of the three services and two topics that define one.
//!
//! r2r's own is not used: it answers unknown goals from freed memory, never reports CANCELED,
//! accepts a goal id twice, keeps results for ever and stamps goals with zero.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use r2r::action_msgs::msg::{GoalInfo, GoalStatus, GoalStatusArray};
use r2r::action_msgs::srv::CancelGoal;
use r2r::unique_identifier_msgs::msg::UUID;
use r2r::{QosProfile, ServiceRequest, WrappedActionTypeSupport};
use tokio::sync::{mpsc, watch};

use super::node::{Clock, Fallible, LATCHED, Node, Publisher, lock};
use super::reply::{Service, reply};

/// Results that were already fetched are kept for other clients, but only this many.
const MAX_FETCHED_RESULTS: usize = 32;
const MAX_RESULTS: usize = 1000;

/// An action whose messages can pass between threads, as all generated ones can.
pub trait Action:
    WrappedActionTypeSupport<
        Goal: Send + Sync,
        Result: Send,
        FeedbackMessage: Send,
        SendGoal: Service,
        GetResult: Service,
    > + 'static
{
}
impl<A> Action for A where
    A: WrappedActionTypeSupport<
            Goal: Send + Sync,
            Result: Send,
            FeedbackMessage: Send,
            SendGoal: Service,
            GetResult: Service,
        > + 'static
{
}

#[derive(Clone, Copy, PartialEq)]
pub enum GoalEnd {
    Succeeded,
    Canceled,
    Aborted,
}

struct Entry<A: Action> {
    info: GoalInfo,
    status: i8,
    /// Too late to cancel.
    committed: bool,
    cancel: watch::Sender<bool>,
    waiting: Vec<ServiceRequest<A::GetResult>>,
    result: Option<(Instant, A::Result)>,
    fetched: bool,
}

struct Server<A: Action> {
    /// Oldest first.
    entries: Vec<Entry<A>>,
    status: Publisher<GoalStatusArray>,
    feedback: Publisher<A::FeedbackMessage>,
    clock: Clock,
}

/// An accepted goal. It ends exactly once: by [`end`](Self::end), or as aborted when dropped.
pub struct Goal<A: Action> {
    pub request: A::Goal,
    id: UUID,
    cancel: watch::Receiver<bool>,
    server: Arc<Mutex<Server<A>>>,
}

/// Accepts every goal with a new id, and passes it on.
pub fn serve<A: Action>(
    node: &mut Node,
    name: &str,
    keep_results: Duration,
) -> Fallible<mpsc::UnboundedReceiver<Goal<A>>> {
    let topic = |part: &str| format!("{name}/_action/{part}");
    let server = Arc::new(Mutex::new(Server::<A> {
        entries: Vec::new(),
        status: node.publisher(&topic("status"), LATCHED)?,
        feedback: node.publisher(&topic("feedback"), QosProfile::default().keep_last(200))?,
        clock: node.clock(),
    }));
    let (goals, receiver) = mpsc::unbounded_channel();

    let shared = server.clone();
    node.serve_later::<A::SendGoal>(&topic("send_goal"), move |call| {
        let (id, request) = A::destructure_goal_request_msg(call.message.clone());
        let cancel = lock(&shared).accept(id.clone(), call);
        if let Some(cancel) = cancel {
            // If the node is stopping, the goal is dropped and so aborted.
            goals.send(Goal { request, id, cancel, server: shared.clone() }).ok();
        }
    })?;
    let shared = server.clone();
    node.serve_later::<A::GetResult>(&topic("get_result"), move |call| {
        lock(&shared).get_result(call)
    })?;
    let shared = server.clone();
    node.serve_later::<CancelGoal::Service>(&topic("cancel_goal"), move |call| {
        lock(&shared).cancel(call)
    })?;
    node.after_spin(move |_| lock(&server).expire(keep_results));
    Ok(receiver)
}

impl<A: Action> Server<A> {
    fn entry(&mut self, id: &UUID) -> Option<&mut Entry<A>> {
        self.entries.iter_mut().find(|entry| entry.info.goal_id == *id)
    }

    fn publish_status(&self) {
        let status =
            |entry: &Entry<A>| GoalStatus { goal_info: entry.info.clone(), status: entry.status };
        self.status
            .publish(&GoalStatusArray { status_list: self.entries.iter().map(status).collect() });
    }

    fn accept(
        &mut self,
        goal_id: UUID,
        call: ServiceRequest<A::SendGoal>,
    ) -> Option<watch::Receiver<bool>> {
        let (is_new, stamp) = (self.entry(&goal_id).is_none(), self.clock.stamp());
        reply(call, A::make_goal_response_msg(is_new, stamp.clone()));
        is_new.then(|| {
            let (cancel, receiver) = watch::channel(false);
            let (info, status) = (GoalInfo { goal_id, stamp }, GoalStatus::STATUS_EXECUTING as i8);
            self.entries.push(Entry {
                info,
                status,
                committed: false,
                cancel,
                waiting: Vec::new(),
                result: None,
                fetched: false,
            });
            self.publish_status();
            receiver
        })
    }

    fn get_result(&mut self, call: ServiceRequest<A::GetResult>) {
        match self.entry(&A::destructure_result_request_msg(call.message.clone())) {
            None => reply(
                call,
                A::make_result_response_msg(GoalStatus::STATUS_UNKNOWN as i8, A::Result::default()),
            ),
            Some(entry) => {
                entry.waiting.push(call);
                entry.answer();
            }
        }
    }

    /// As `action_msgs/CancelGoal` defines: by id, by stamp, by both, or all.
    fn cancel(&mut self, call: ServiceRequest<CancelGoal::Service>) {
        use CancelGoal::Response;
        let wanted = call.message.goal_info.clone();
        let time = |info: &GoalInfo| (info.stamp.sec, info.stamp.nanosec);
        let (by_id, by_stamp) =
            (wanted.goal_id.uuid.iter().any(|&byte| byte != 0), time(&wanted) != (0, 0));
        let is_meant = |info: &GoalInfo| {
            (by_id && info.goal_id == wanted.goal_id)
                || (by_stamp && time(info) <= time(&wanted))
                || (!by_id && !by_stamp)
        };
        let cancels =
            |entry: &Entry<A>| is_meant(&entry.info) && entry.result.is_none() && !entry.committed;

        let goals_canceling: Vec<GoalInfo> = self
            .entries
            .iter()
            .filter(|entry| cancels(entry))
            .map(|entry| entry.info.clone())
            .collect();
        let is_too_late =
            self.entries.iter().any(|entry| is_meant(&entry.info) && entry.result.is_none());
        let return_code = match self.entry(&wanted.goal_id) {
            _ if !goals_canceling.is_empty() => Response::ERROR_NONE as i8,
            _ if is_too_late => Response::ERROR_REJECTED as i8,
            Some(_) if by_id && !by_stamp => Response::ERROR_GOAL_TERMINATED as i8,
            None if by_id && !by_stamp => Response::ERROR_UNKNOWN_GOAL_ID as i8,
            _ => Response::ERROR_NONE as i8,
        };
        for entry in self.entries.iter_mut().filter(|entry| cancels(entry)) {
            entry.status = GoalStatus::STATUS_CANCELING as i8;
            entry.cancel.send_replace(true);
        }
        reply(call, Response { return_code, goals_canceling });
        self.publish_status();
    }

    fn end(&mut self, id: &UUID, ending: GoalEnd, result: A::Result) {
        let Some(entry) = self.entry(id).filter(|entry| entry.result.is_none()) else { return };
        entry.status = match ending {
            GoalEnd::Succeeded => GoalStatus::STATUS_SUCCEEDED as i8,
            GoalEnd::Canceled => GoalStatus::STATUS_CANCELED as i8,
            GoalEnd::Aborted => GoalStatus::STATUS_ABORTED as i8,
        };
        entry.result = Some((Instant::now(), result));
        self.publish_status();
        if let Some(entry) = self.entry(id) {
            entry.answer();
        }
    }

    fn expire(&mut self, keep_results: Duration) {
        let before = self.entries.len();
        let mut fetched = self.entries.iter().filter(|entry| entry.fetched).count();
        let mut left = before;
        self.entries.retain(|entry| {
            let crowded = left > MAX_RESULTS || (entry.fetched && fetched > MAX_FETCHED_RESULTS);
            let expired = entry
                .result
                .as_ref()
                .is_some_and(|(ended, _)| crowded || ended.elapsed() > keep_results);
            left -= usize::from(expired);
            fetched -= usize::from(expired && entry.fetched);
            !expired
        });
        if left < before {
            self.publish_status();
        }
    }
}

impl<A: Action> Entry<A> {
    fn answer(&mut self) {
        if let Some((_, result)) = &self.result {
            self.fetched |= !self.waiting.is_empty();
            for call in self.waiting.drain(..) {
                reply(call, A::make_result_response_msg(self.status, result.clone()))
            }
        }
    }
}

impl<A: Action> Goal<A> {
    pub fn feedback(&self, feedback: A::Feedback) {
        lock(&self.server).feedback.publish(&A::make_feedback_msg(self.id.clone(), feedback));
    }

    pub async fn cancel_requested(&self) {
        self.cancel.clone().wait_for(|&requested| requested).await.ok();
    }

    /// Refuses cancel requests from now on. False if one was accepted already.
    pub fn commit(&self) -> bool {
        lock(&self.server).entry(&self.id).is_some_and(|entry| {
            entry.committed = true;
            !*entry.cancel.borrow()
        })
    }

    pub fn end(self, ending: GoalEnd, result: A::Result) {
        lock(&self.server).end(&self.id, ending, result);
    }
}

impl<A: Action> Drop for Goal<A> {
    fn drop(&mut self) {
        lock(&self.server).end(&self.id, GoalEnd::Aborted, A::Result::default());
    }
}
