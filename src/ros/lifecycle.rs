//! The states and services of a managed node, which r2r lacks.
//!
//! A transition has no work to do here, so it never fails and never stays in a state between two others.

use r2r::QosProfile;
use r2r::lifecycle_msgs::msg::{self as lifecycle, TransitionDescription, TransitionEvent};
use r2r::lifecycle_msgs::srv::{
    ChangeState, GetAvailableStates, GetAvailableTransitions, GetState,
};
use tokio::sync::watch;

use super::node::{Fallible, Node};

/// With the ids of `lifecycle_msgs/State`.
#[derive(Clone, Copy, PartialEq)]
pub enum State {
    Unconfigured = 1,
    Inactive = 2,
    Active = 3,
    Finalized = 4,
}

const STATES: [State; 4] = [State::Unconfigured, State::Inactive, State::Active, State::Finalized];

struct Transition {
    /// That of `lifecycle_msgs/Transition`.
    id: u8,
    label: &'static str,
    from: State,
    to: State,
}

const TRANSITIONS: [Transition; 7] = [
    Transition { id: 1, label: "configure", from: State::Unconfigured, to: State::Inactive },
    Transition { id: 2, label: "cleanup", from: State::Inactive, to: State::Unconfigured },
    Transition { id: 3, label: "activate", from: State::Inactive, to: State::Active },
    Transition { id: 4, label: "deactivate", from: State::Active, to: State::Inactive },
    Transition { id: 5, label: "shutdown", from: State::Unconfigured, to: State::Finalized },
    Transition { id: 6, label: "shutdown", from: State::Inactive, to: State::Finalized },
    Transition { id: 7, label: "shutdown", from: State::Active, to: State::Finalized },
];

/// What rcl calls the work of each transition. `launch_ros` waits for an event that starts from it.
fn passing_state(transition: &Transition) -> lifecycle::State {
    let (id, label) = match transition.label {
        "configure" => (10, "configuring"),
        "cleanup" => (11, "cleaningup"),
        "activate" => (13, "activating"),
        "deactivate" => (14, "deactivating"),
        _ => (12, "shuttingdown"),
    };
    lifecycle::State { id, label: label.into() }
}

impl State {
    pub fn label(self) -> &'static str {
        match self {
            Self::Unconfigured => "unconfigured",
            Self::Inactive => "inactive",
            Self::Active => "active",
            Self::Finalized => "finalized",
        }
    }

    fn message(self) -> lifecycle::State {
        lifecycle::State { id: self as u8, label: self.label().into() }
    }
}

impl Transition {
    fn description(&self) -> TransitionDescription {
        TransitionDescription {
            transition: lifecycle::Transition { id: self.id, label: self.label.into() },
            start_state: self.from.message(),
            goal_state: self.to.message(),
        }
    }

    /// The label comes first, as in rclcpp.
    fn is_named_by(&self, asked: &lifecycle::Transition) -> bool {
        if asked.label.is_empty() { asked.id == self.id } else { asked.label == self.label }
    }
}

/// A node that is not managed is always active, and has none of the services.
pub fn serve(node: &mut Node, is_managed: bool) -> Fallible<watch::Sender<State>> {
    if !is_managed {
        return Ok(watch::Sender::new(State::Active));
    }
    let state = watch::Sender::new(State::Unconfigured);
    serve_changes(node, state.clone())?;
    let shared = state.clone();
    node.serve::<GetState::Service>("~/get_state", move |_| GetState::Response {
        current_state: shared.borrow().message(),
    })?;
    node.serve::<GetAvailableStates::Service>("~/get_available_states", |_| {
        GetAvailableStates::Response { available_states: STATES.map(State::message).into() }
    })?;
    for (name, lists_all) in
        [("~/get_available_transitions", false), ("~/get_transition_graph", true)]
    {
        let shared = state.clone();
        node.serve::<GetAvailableTransitions::Service>(name, move |_| {
            let now = *shared.borrow();
            let listed =
                TRANSITIONS.iter().filter(|transition| lists_all || transition.from == now);
            GetAvailableTransitions::Response {
                available_transitions: listed.map(Transition::description).collect(),
            }
        })?;
    }
    Ok(state)
}

fn serve_changes(node: &mut Node, state: watch::Sender<State>) -> Fallible {
    let events = node.publisher("~/transition_event", QosProfile::default())?;
    let clock = node.clock();
    node.serve::<ChangeState::Service>("~/change_state", move |request| {
        let now = *state.borrow();
        let is_asked = |transition: &&Transition| {
            transition.from == now && transition.is_named_by(&request.transition)
        };
        let Some(transition) = TRANSITIONS.iter().find(is_asked) else {
            return ChangeState::Response { success: false };
        };
        state.send_replace(transition.to);
        tracing::info!("now {}", transition.to.label());
        let passing = passing_state(transition);
        for (start_state, goal_state) in
            [(now.message(), passing.clone()), (passing, transition.to.message())]
        {
            events.publish(&TransitionEvent {
                timestamp: clock.now().as_nanos() as u64,
                transition: transition.description().transition,
                start_state,
                goal_state,
            });
        }
        ChangeState::Response { success: true }
    })
}
