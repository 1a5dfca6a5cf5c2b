"""The planner as a managed node, driven as `ros2 lifecycle` and Nav2's lifecycle manager drive one."""

from action_msgs.msg import GoalStatus
from lifecycle_msgs.msg import State, Transition, TransitionEvent
from lifecycle_msgs.srv import ChangeState, GetAvailableTransitions, GetState
from sortie_planner.action import PlanMission
from stack import scattered

NOT_ACTIVE = PlanMission.Result.NOT_ACTIVE


def change(stack, **transition):
    return stack.call(ChangeState, "planner/change_state", transition=Transition(**transition)).success


def state(stack):
    return stack.call(GetState, "planner/get_state").current_state.id


def test_a_managed_planner_plans_only_while_it_is_active(stack):
    events = stack.listen(TransitionEvent, "planner/transition_event", 100)
    stack.start_planner(managed=True)
    stack.publish(*scattered(200))
    assert stack.plan().result.error_code == NOT_ACTIVE
    assert state(stack) == State.PRIMARY_STATE_UNCONFIGURED
    available = stack.call(GetAvailableTransitions, "planner/get_available_transitions").available_transitions
    assert [one.transition.label for one in available] == ["configure", "shutdown"]
    assert not change(stack, id=Transition.TRANSITION_ACTIVATE)
    assert change(stack, id=Transition.TRANSITION_CONFIGURE) and change(stack, label="activate")
    assert stack.plan().status == GoalStatus.STATUS_SUCCEEDED

    call = stack.send(time_limit_s=600.0).under_way()
    assert change(stack, id=Transition.TRANSITION_DEACTIVATE)
    assert (call.finish().status, call.result.error_code) == (GoalStatus.STATUS_ABORTED, NOT_ACTIVE)
    assert change(stack, label="shutdown") and state(stack) == State.PRIMARY_STATE_FINALIZED
    stack.until(lambda: events and events[-1].goal_state.label == "finalized")
    assert ("deactivating", "inactive") in [(event.start_state.label, event.goal_state.label) for event in events]


def test_a_planner_is_not_managed_unless_asked(planner):
    planner.publish(*scattered(5))
    assert planner.plan().status == GoalStatus.STATUS_SUCCEEDED
    assert not planner.node.create_client(GetState, "planner/get_state").wait_for_service(0.5)
