"""The action server, with a test for each fault of r2r's own."""

import signal
import time
import uuid
from itertools import pairwise

import pytest
from action_msgs.msg import GoalInfo, GoalStatus, GoalStatusArray
from action_msgs.srv import CancelGoal
from rclpy.node import Node
from sortie_planner.action import PlanMission
from sortie_planner.msg import MissionPlan
from stack import PATIENCE_S, REPLIES, scattered, thesis
from unique_identifier_msgs.msg import UUID

Code, GetResult = PlanMission.Result, PlanMission.Impl.GetResultService
Feedback = PlanMission.Impl.FeedbackMessage
FOR_EVER = {"time_limit_s": 600.0}
# What the node leaves between two feedback messages, and between the last and the result.
FEEDBACK_PERIOD_S, HEAD_START_S = 0.004, 0.015


def new_id():
    return UUID(uuid=list(uuid.uuid4().bytes))


def get_result(stack, goal_id):
    return stack.call(GetResult, "plan_mission/_action/get_result", goal_id=goal_id)


def cancel(stack, **goal_info):
    return stack.call(CancelGoal, "plan_mission/_action/cancel_goal", goal_info=GoalInfo(**goal_info))


@pytest.mark.parametrize("algorithm", ["gts", "gts-classic"])
def test_cancel_returns_the_best_so_far_and_publishes_nothing(planner, algorithm):
    statuses = planner.listen(GoalStatusArray, "plan_mission/_action/status")
    plans = planner.listen(MissionPlan, "mission_plan")
    planner.publish(*scattered(1000))
    call = planner.send(algorithm=algorithm, **FOR_EVER).under_way()
    assert len(call.cancel().goals_canceling) == 1
    call.finish()
    assert (call.status, call.result.error_code) == (GoalStatus.STATUS_CANCELED, Code.CANCELED)
    assert sum(len(s.target_ids) for s in call.result.plan.sorties) == 1000
    assert call.whole_feedback()[0].improvement == 1
    planner.until(lambda: statuses and statuses[-1].status_list[0].status == GoalStatus.STATUS_CANCELED)
    later = planner.plan(iterations=10).result.plan
    planner.until(lambda: plans)
    assert [plan.plan_id for plan in plans] == [later.plan_id]


def test_a_new_goal_preempts_the_running_one(planner):
    planner.publish(*thesis())
    first = planner.send(**FOR_EVER).under_way()
    assert planner.plan().status == GoalStatus.STATUS_SUCCEEDED
    assert (first.finish().status, first.result.error_code) == (GoalStatus.STATUS_ABORTED, Code.PREEMPTED)


def test_an_unknown_goal_gets_a_clean_answer(planner):
    for _ in range(5):
        response = get_result(planner, new_id())
        assert (response.status, response.result) == (GoalStatus.STATUS_UNKNOWN, PlanMission.Result())
    assert cancel(planner, goal_id=new_id()).return_code == CancelGoal.Response.ERROR_UNKNOWN_GOAL_ID
    assert cancel(planner) == CancelGoal.Response(return_code=CancelGoal.Response.ERROR_NONE)


def test_a_goal_id_is_accepted_once(planner):
    planner.publish(*thesis())
    goal_id = new_id()
    request = {"goal_id": goal_id, "goal": PlanMission.Goal(iterations=1000)}
    answers = [
        planner.call(PlanMission.Impl.SendGoalService, "plan_mission/_action/send_goal", **request) for _ in range(2)
    ]
    assert [answer.accepted for answer in answers] == [True, False]
    assert abs(answers[0].stamp.sec - time.time()) < 600
    assert get_result(planner, goal_id).status == GoalStatus.STATUS_SUCCEEDED
    assert cancel(planner, goal_id=goal_id).return_code == CancelGoal.Response.ERROR_GOAL_TERMINATED


class Wire:
    """A goal's feedback and result, each with the time at which the node sent it.

    A client's callbacks run in any order when its process stalls. The stamps that DDS puts on each message do not.
    """

    def __init__(self, stack):
        stack.action(PlanMission, "plan_mission")
        # No executor spins this node, so its messages wait to be taken with their stamps.
        self.stack, self.node = stack, Node("wire", namespace=stack.namespace)
        self.subscription = self.node.create_subscription(Feedback, "plan_mission/_action/feedback", print, 10_000)
        self.client = self.node.create_client(GetResult, "plan_mission/_action/get_result", qos_profile=REPLIES)
        assert self.client.wait_for_service(PATIENCE_S)
        self.result(new_id())

    def ask(self, goal_id):
        self.client.handle.send_request(GetResult.Request(goal_id=goal_id))

    def result(self, goal_id=None):
        if goal_id:
            self.ask(goal_id)

        def take():
            header, response = self.client.handle.take_response(GetResult.Response)
            return header and (header.source_timestamp / 1e9, response.result)

        return self.stack.until(take)

    def feedback(self, last_improvement):
        sent = []

        def has_last():
            while taken := self.subscription.handle.take_message(Feedback, False):
                sent.append((taken[1]["source_timestamp"] / 1e9, taken[0].feedback.improvement))
            return sent and sent[-1][1] == last_improvement

        self.stack.until(has_last)
        return sent


@pytest.fixture
def wire(planner):
    wire = Wire(planner)
    yield wire
    wire.node.destroy_node()


def test_a_burst_of_feedback_is_paced_whole_and_sent_before_the_result(planner, wire):
    planner.publish(*scattered(300))
    call = planner.send(algorithm="gts-classic", iterations=90)
    result_s, _ = wire.result(call.handle.goal_id)
    times_s, numbers = zip(*wire.feedback(call.finish().whole_feedback()[-1].improvement), strict=True)
    assert len(numbers) > 30 and numbers == tuple(range(1, len(numbers) + 1))
    assert min(later - earlier for earlier, later in pairwise(times_s)) > 0.9 * FEEDBACK_PERIOD_S
    assert result_s - times_s[-1] > 0.9 * HEAD_START_S


def test_a_cancelled_goal_s_last_feedback_is_sent_before_its_result(planner, wire):
    planner.publish(*scattered(1000))
    call = planner.send(**FOR_EVER).under_way()
    wire.ask(call.handle.goal_id)
    call.cancel()
    result_s, _ = wire.result()
    last_s, _ = wire.feedback(call.finish().whole_feedback()[-1].improvement)[-1]
    assert result_s - last_s > 0.9 * HEAD_START_S


def test_results_expire(stack):
    stack.start_planner(result_timeout_s=1.0)
    stack.publish(*thesis())
    goal_id = stack.plan().handle.goal_id
    stack.until(lambda: get_result(stack, goal_id).status == GoalStatus.STATUS_UNKNOWN)
    statuses = stack.listen(GoalStatusArray, "plan_mission/_action/status")
    assert stack.until(lambda: statuses)[-1].status_list == []


@pytest.mark.parametrize("by_stamp", [False, True])
def test_a_request_for_all_goals_cancels_one_that_waits_for_inputs(stack, by_stamp):
    stack.start_planner(input_wait_s=600)
    call = stack.send()
    response = cancel(stack, stamp=call.handle.stamp) if by_stamp else cancel(stack)
    assert response.return_code == CancelGoal.Response.ERROR_NONE
    assert [goal.goal_id for goal in response.goals_canceling] == [call.handle.goal_id]
    assert call.finish().status == GoalStatus.STATUS_CANCELED


def test_a_burst_of_requests_loses_none(planner):
    client = planner.service(GetResult, "plan_mission/_action/get_result")
    get_result(planner, new_id())
    futures = [client.call_async(GetResult.Request(goal_id=new_id())) for _ in range(100)]
    assert {planner.wait(future).status for future in futures} == {GoalStatus.STATUS_UNKNOWN}


def test_the_newest_of_a_burst_of_inputs_is_kept(planner):
    planner.action(PlanMission, "plan_mission")
    messages = [scattered(count) for count in range(1, 61)]
    planner.publish(*messages[0])
    for targets, _ in messages:
        planner.publishers["targets"].publish(targets)
    planner.until(lambda: sum(len(s.target_ids) for s in planner.plan().result.plan.sorties) == 60)


@pytest.mark.parametrize("signal_number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_the_goal_and_the_node(planner, signal_number):
    planner.publish(*thesis())
    call = planner.send(**FOR_EVER).under_way()
    planner.planner.send_signal(signal_number)
    assert (call.finish().status, call.result.error_code) == (GoalStatus.STATUS_ABORTED, Code.SHUTDOWN)
    assert planner.planner.wait(20) == 0
