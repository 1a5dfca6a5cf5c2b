"""The executor flying sim_uav."""

import json
import math
import subprocess

import pytest
from action_msgs.msg import GoalStatus
from flying import Flight, yard
from nav_msgs.msg import Odometry
from sortie_planner.action import FlyMission, PlanMission
from sortie_planner.msg import FlightEvent as Event
from sortie_planner.msg import MissionPlan, UavState, Waypoint, Zone
from sortie_planner.srv import CheckPlan
from stack import ROOT, point, target
from std_msgs.msg import Bool
from std_srvs.srv import Trigger

Code = FlyMission.Result
NAMES = [f"t{i}" for i in range(6)]


@pytest.fixture
def flight(stack, tmp_path):
    return Flight(stack, tmp_path)


def test_it_waits_for_a_goal_and_for_each_swap(stack, flight):
    flight.start(yard(), auto_swap=False)
    recording, odometry = stack.listen(Bool, "recording"), stack.listen(Odometry, "odom", 1000)
    assert not stack.call(Trigger, "battery_swapped").success
    stack.until(lambda: len(odometry) > 5)
    assert odometry[-1].pose.pose.position.z == 0

    call = flight.fly()
    for swaps in (1, 2):
        flight.until(Event.SWAP_NEEDED, swaps)
        stack.idle(0.5)
        assert len(flight.seen(Event.TAKEOFF)) == swaps
        assert flight.fly().finish().result.error_code == Code.BUSY
        assert stack.call(Trigger, "battery_swapped").success
    flight.assert_flown(NAMES, call)
    assert call.result.sorties == len(flight.log()["landings"]) == 3
    stack.until(lambda: {f.target_id for f in call.feedback if f.phase == "recording"} == set(NAMES))
    stack.until(lambda: [message.data for message in recording] == [False, *[True, False] * 6])
    assert min(math.dist((m.pose.pose.position.x, m.pose.pose.position.y), (30, 5)) for m in odometry) > 6 + 2


def test_cancel_lands_at_the_depot_and_the_next_goal_does_the_rest(flight):
    call = flight.start(yard(), {"speed_factor": 30.0}).fly()
    flight.until(Event.RECORDING, 3)
    call.cancel()
    assert (call.finish().status, call.result.error_code) == (GoalStatus.STATUS_CANCELED, Code.CANCELED)
    flight.assert_flown(call.result.filmed_target_ids)
    assert 2 <= len(call.result.filmed_target_ids) < 6
    flight.assert_flown(NAMES, flight.fly())


def test_a_fast_drain_and_changed_targets_bring_new_plans(stack, flight):
    targets, resources = yard()
    resources.storage_s, resources.endurance_m = 0.0, 1400.0
    call = flight.start((targets, resources), {"drain_factor": 2.1}).fly()
    flight.until(Event.REPLANNED)
    targets.targets.append(target("new", 10, 30, 4))
    stack.publish(targets)
    flight.assert_flown([*NAMES, "new"], call)


def test_a_new_zone_holds_without_the_planner(stack, flight):
    targets, resources = yard()
    call = flight.start((targets, resources), auto_swap=False).fly()
    flight.until(Event.SWAP_NEEDED)
    flight.planner.kill()
    last = flight.plan.sorties[-1].waypoints
    inside = next(w for w in last if w.target_id)
    targets.zones.append(Zone(name="crane", center=inside.position, radius_m=3.0))
    stack.publish(targets)
    flight.until(Event.WARNING)
    swap = stack.service(Trigger, "battery_swapped")
    stack.node.create_timer(0.2, lambda: swap.call_async(Trigger.Request()))
    flight.assert_flown(set(NAMES) - {inside.target_id}, call)
    assert [skipped.target_id for skipped in call.result.skipped] == [inside.target_id]
    assert "1 target is not filmed" in call.result.error_msg


def test_what_a_replan_left_out_does_not_count_as_filmed(stack, flight):
    call = flight.start(yard()).fly()
    flight.until(Event.TAKEOFF)
    call.cancel()
    call.finish()
    plans = stack.listen(MissionPlan, "mission_plan")
    stack.plan(done_target_ids=["t4", "t5"])
    stack.until(lambda: plans and plans[-1].done_target_ids)
    flight.assert_flown(NAMES, flight.fly())


def test_sigkill_in_the_air_and_on_the_ground_loses_and_repeats_nothing(stack, flight):
    flight.start(yard(), {"speed_factor": 20.0}).fly()
    for kind, count in [(Event.RECORDING, 1), (Event.LANDED, 1), (Event.FILMED, 3), (Event.TAKEOFF, 3)]:
        flight.until(kind, count)
        flight.executor.kill()
        flight.executor.wait()
        assert json.loads(flight.progress_path.read_text())["format_version"] == 2
        flight.start_executor()
    flight.until(Event.FINISHED)
    flight.assert_flown(NAMES)
    assert sorted(json.loads(flight.progress_path.read_text())["filmed"]) == NAMES


def test_it_refuses_what_it_cannot_fly_safely(stack, flight, tmp_path):
    (tmp_path / "file").write_text("")
    flight.start(yard(), progress_file=tmp_path / "file/progress.json")
    assert flight.fly().finish().result.error_code == Code.PROGRESS_FAILED
    flight.plan.resources.endurance_m = 300.0
    result = flight.fly(plan=flight.plan).finish().result
    assert result.error_code == Code.INVALID_PLAN and "battery" in result.error_msg
    assert not flight.seen(Event.TAKEOFF)


def test_it_needs_a_plan_and_telemetry(stack, flight):
    stack.start_planner()
    flight.start_executor(input_wait_s=0.5, odom_topic="fcu/odom", battery_topic="fcu/pack")
    assert flight.fly().finish().result.error_code == Code.NO_PLAN
    stack.publish(*yard())
    result = flight.fly(plan=stack.plan().result.plan).finish().result
    assert (
        result.error_code == Code.NO_TELEMETRY and "on fcu/odom" in result.error_msg and "fcu/pack" in result.error_msg
    )


def test_any_client_can_ask_for_a_replan(planner):
    planner.publish(*yard())

    def replan(battery_fraction):
        start = UavState(known=True, position=point(60, 0, 10), battery_fraction=battery_fraction, storage_used_s=6.0)
        return planner.plan(start=start, done_target_ids=["t0"]).result

    plan = replan(0.6).plan
    first = plan.sorties[0]
    assert first.target_ids == ["t1"] and (first.waypoints[0].kind, first.waypoints[0].position) == (
        Waypoint.TRANSIT,
        point(60, 0, 10),
    )
    assert sum(len(s.target_ids) for s in plan.sorties) == 5 and planner.call(CheckPlan, "check_plan", plan=plan).valid
    assert '"t9"' in planner.plan(done_target_ids=["t0", "t9"]).result.plan.warnings[-1]
    assert replan(0.2).plan.sorties[0].target_ids == []
    assert replan(0.01).error_code == PlanMission.Result.CANNOT_RETURN


def test_the_demo_flies_at_least_three_sorties(tmp_path):
    subprocess.run([ROOT / "scripts/demo", "fly", "--log", tmp_path / "log.json"], timeout=300, check=True)
    log = json.loads((tmp_path / "log.json").read_text())
    assert (
        len(log["landings"]) >= 3
        and len({v["target_id"] for v in log["visits"] if v["recorded_s"] >= v["planned_s"]}) == 12
    )
