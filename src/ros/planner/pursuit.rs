//! What a goal for a plan and a goal for a job have in common: waiting, feedback and interruptions.

use std::sync::Arc;
use std::time::Duration;

use futures::FutureExt;
use tokio::sync::mpsc::{self, UnboundedReceiver, UnboundedSender};
use tokio::time::{Instant, sleep, sleep_until, timeout};

use super::failure::Failure;
use super::feedback::Backlog;
use super::state::{Planner, Snapshot};
use crate::ros::action::{Action, Goal, GoalEnd};
use crate::ros::lifecycle::State;
use crate::ros::node::lock;
use crate::solver::Cancel;

/// Clients drop feedback that comes before the goal's acceptance or after its result. These travel
/// apart, so they get this much time between them.
const HEAD_START: Duration = Duration::from_millis(15);

pub struct Pursuit<A: Action> {
    pub planner: Arc<Planner>,
    pub goal: Goal<A>,
    /// Of the newest goal that was not in the background, when this one came.
    pub number: u64,
    pub is_background: bool,
}

/// How a goal ends. It can no longer be canceled.
pub struct Conclusion<T> {
    /// After an interruption, the best that was found by then.
    pub found: Option<T>,
    pub failure: Option<Failure>,
    pub ending: GoalEnd,
}

impl<A: Action<Feedback: Send>> Pursuit<A> {
    pub fn new(planner: Arc<Planner>, goal: Goal<A>, is_background: bool) -> Self {
        planner.newest_goal.send_modify(|count| *count += u64::from(!is_background));
        let number = *planner.newest_goal.borrow();
        Self { planner, goal, number, is_background }
    }

    async fn interruption(&self) -> Failure {
        let mut newest = self.planner.newest_goal.subscribe();
        let mut lifecycle = self.planner.lifecycle.subscribe();
        tokio::select! {
            biased;
            () = self.goal.cancel_requested() => Failure::canceled(),
            () = self.planner.shutdown.requested() => Failure::shutdown(),
            _ = lifecycle.wait_for(|&state| state != State::Active) => Failure::not_active(),
            _ = newest.wait_for(|&newest| newest != self.number && !self.is_background) => Failure::preempted(),
        }
    }

    pub async fn unless_interrupted<T>(&self, work: impl Future<Output = T>) -> Result<T, Failure> {
        tokio::select! {
            biased;
            failure = self.interruption() => Err(failure),
            value = work => Ok(value),
        }
    }

    /// A goal often overtakes the inputs that were published just before it.
    pub async fn await_inputs(&self) -> Result<Snapshot, Failure> {
        let (mut targets, mut resources) =
            (self.planner.targets.clone(), self.planner.resources.clone());
        let both = async {
            targets.wait_for(Option::is_some).await.ok();
            resources.wait_for(Option::is_some).await.ok();
        };
        let patience = Duration::from_secs_f64(self.planner.parameters.number("input_wait_s"));
        self.unless_interrupted(timeout(patience, both)).await?.ok();
        self.planner.snapshot()
    }

    /// Runs a search on a thread of its own, passes on its feedback, and cancels it on an interruption.
    pub async fn search<T: Send + 'static>(
        &self,
        cancel: Cancel,
        search: impl FnOnce(&UnboundedSender<A::Feedback>) -> Result<T, Failure> + Send + 'static,
    ) -> Result<T, Failure> {
        let (sender, mut improvements) = mpsc::unbounded_channel();
        let search = tokio::task::spawn_blocking(move || search(&sender));
        let mut backlog = Backlog::new();
        if self.unless_interrupted(self.relay(&mut improvements, &mut backlog)).await.is_err() {
            cancel.cancel();
            while let Some(improvement) = improvements.recv().await {
                backlog.push(improvement);
            }
            if let Some(feedback) = backlog.take_newest() {
                self.goal.feedback(feedback);
            }
            sleep(HEAD_START).await;
        }
        search.await.map_err(Failure::internal)?
    }

    /// Sends feedback at a pace that a client with a short queue can follow, until the search has ended.
    async fn relay(
        &self,
        improvements: &mut UnboundedReceiver<A::Feedback>,
        backlog: &mut Backlog<A::Feedback>,
    ) {
        let period = Duration::from_secs_f64(self.planner.parameters.number("feedback_period_s"));
        let mut next = Instant::now() + HEAD_START;
        loop {
            tokio::select! {
                Some(improvement) = improvements.recv() => backlog.push(improvement),
                () = sleep_until(next), if !backlog.is_empty() => {
                    if let Some(feedback) = backlog.take_oldest() {
                        self.goal.feedback(feedback);
                    }
                    next = Instant::now() + period;
                }
                else => return sleep_until(next - period + HEAD_START).await,
            }
        }
    }

    pub fn conclude<T>(&self, searched: Result<T, Failure>) -> Conclusion<T> {
        let is_canceled = !self.goal.commit();
        let interruption = self.interruption().now_or_never();
        let (found, failure) = match searched {
            Ok(found) => (Some(found), interruption),
            Err(failure) => (None, interruption.or(Some(failure))),
        };
        let Some(failure) = failure else {
            return Conclusion { found, failure: None, ending: GoalEnd::Succeeded };
        };
        if failure.is_interruption() {
            tracing::info!("{}", failure.message);
        } else {
            tracing::warn!("goal aborted: {}", failure.message);
            *lock(&self.planner.last_fault) = Some(failure.message.clone());
        }
        let ending = if is_canceled { GoalEnd::Canceled } else { GoalEnd::Aborted };
        Conclusion { found, failure: Some(failure), ending }
    }
}
