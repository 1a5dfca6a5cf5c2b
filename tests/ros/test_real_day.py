"""The executor among awkward aircraft and other nodes. src/flight/pilot/tests has the same events without ROS."""

import json
import math

import pytest
from action_msgs.msg import GoalStatus
from diagnostic_msgs.msg import DiagnosticArray
from flying import Flight, targets_are, yard
from geometry_msgs.msg import PoseStamped, TransformStamped, TwistStamped
from nav_msgs.msg import Odometry
from sensor_msgs.msg import BatteryState
from sortie_planner.action import FlyMission
from sortie_planner.msg import FlightEvent as Event
from sortie_planner.msg import MissionPlan, TargetSet, Zone
from stack import ROOT, point, scattered, target
from std_msgs.msg import Bool
from std_srvs.srv import Trigger
from tf2_msgs.msg import TFMessage
from visualization_msgs.msg import MarkerArray

Code = FlyMission.Result
NAMES = [f"t{i}" for i in range(6)]


@pytest.fixture
def flight(stack, tmp_path):
    return Flight(stack, tmp_path)


def stored_zones(flight):
    return [zone["name"] for zone in json.loads(flight.progress_path.read_text())["site"]["zones"]]


def test_awkward_instruments_cost_no_target_and_the_flight_is_shown(stack, flight):
    quirks = {
        "ground_reads_m": 0.6,
        "height_drift_m": 1.5,
        "gauge_sag": 0.12,
        "fresh_shortfall": 0.15,
        "gauge_stale_s": 20.0,
    }
    markers, transforms = stack.listen(MarkerArray, "flight_markers"), stack.listen(TFMessage, "/tf", 100)
    health = stack.listen(DiagnosticArray, "/diagnostics", 100)
    flight.assert_flown(NAMES, flight.start(yard(), quirks).fly(), miss_m=2.2)
    shown = {"aircraft": 0, "filmed": 6, "skipped": 0, "deferred": 0}
    stack.until(lambda: {m.ns: len(m.points) for m in markers[-1].markers} == shown)
    assert {(t.header.frame_id, t.child_frame_id) for m in transforms for t in m.transforms} == {("map", "base_link")}
    assert any(m.status[0].name == f"{stack.namespace}/executor" and m.status[0].values for m in health)


def test_a_restart_during_a_check_hop_leaves_the_motors_alone(stack, flight):
    flight.start(yard(), auto_swap=False).fly()
    flight.until(Event.SWAP_NEEDED)
    flight.executor.kill()
    odometry = stack.listen(Odometry, "odom", 10)
    flight.set_simulator(pilot=True, pilot_up_mps=4.0)
    stack.until(lambda: odometry and odometry[-1].pose.pose.position.z > 6)
    flight.set_simulator(pilot_up_mps=0.0)
    enable = stack.listen(Bool, "enable", 10)
    flight.start_executor()
    flight.until_told("must stand on the depot")
    assert enable == [] and len(flight.seen(Event.TAKEOFF)) == 1


def test_a_plan_in_the_goal_is_flown_whatever_the_topic_held_and_restart_films_it_again(stack, flight):
    flight.start(yard())
    stack.publish(TargetSet(targets=[target("other", 30, 5, 3)]))
    call = flight.fly(plan=flight.plan)
    flight.until(Event.FILMED)
    stack.plan()
    flight.until_told("a new plan has come")
    call.cancel()
    filmed = call.finish().result.filmed_target_ids
    assert sorted([*filmed, *call.result.remaining_target_ids]) == NAMES and stored_zones(flight) == ["shed"]
    assert sorted(flight.fly(plan=flight.plan, restart=True).finish(300).result.filmed_target_ids) == NAMES
    assert sum(event.target_id == filmed[0] for event in flight.seen(Event.FILMED)) == 2


def test_a_zone_holds_from_a_faulty_set_and_over_a_restart_beside_an_older_one(stack, flight):
    targets, resources = yard()
    flight.start((targets, resources), auto_swap=False).fly()
    flight.until(Event.SWAP_NEEDED)
    plain = stack.node.create_publisher(TargetSet, "targets", 10)
    targets.zones.append(Zone(name="crane", center=point(-20, -20), radius_m=3.0))
    targets.targets.append(targets.targets[0])
    stack.until(lambda: plain.publish(targets) or stored_zones(flight) == ["shed", "crane"])
    flight.until_told("duplicate")
    flight.executor.kill()
    flight.start_executor()
    flight.until(Event.FINISHED)
    flight.assert_flown(NAMES)
    assert stored_zones(flight) == ["shed", "crane"]


def test_it_waits_out_a_wind_and_a_pause(stack, flight):
    targets, resources = yard()
    call = flight.start((targets, resources), auto_swap=False).fly()
    flight.until(Event.SWAP_NEEDED)
    resources.wind_mps = 15.0
    stack.publish(resources=resources)
    stack.until(lambda: json.loads(flight.progress_path.read_text())["site"]["wind_mps"] == 15)
    assert stack.call(Trigger, "battery_swapped").success
    flight.until_told("a wind of 15 m/s cannot be flown")
    assert stack.call(Trigger, "pause").success
    resources.wind_mps = 0.0
    stack.publish(resources=resources)
    flight.until(Event.REPLANNED)
    assert len(flight.seen(Event.TAKEOFF)) == 1
    assert stack.call(Trigger, "resume").success
    flight.until(Event.SWAP_NEEDED, 2)
    assert stack.call(Trigger, "battery_swapped").success
    flight.assert_flown(NAMES, call)


def test_an_aircraft_that_goes_astray_is_held_and_then_landed(stack, flight):
    odometry = stack.listen(Odometry, "odom", 1000)
    call = flight.start(yard(), {"frame_error_deg": 120.0}).fly().finish(300)
    assert (call.status, call.result.error_code) == (GoalStatus.STATUS_ABORTED, Code.FORCED_LANDING)
    assert sorted(call.result.remaining_target_ids) == NAMES and flight.log()["landings"][0]["battery_fraction"] > 0.07
    assert max(math.hypot(m.pose.pose.position.x, m.pose.pose.position.y) for m in odometry) < 25


def test_batteries_too_weak_for_the_rest_do_not_end_in_success(flight):
    call = flight.start(yard(), {"drain_factor": 6.0}).fly().finish(300)
    assert (call.status, call.result.error_code) == (GoalStatus.STATUS_ABORTED, Code.TARGETS_LEFT)
    left = len(call.result.remaining_target_ids)
    assert left and call.result.error_msg.startswith(f"{targets_are(left)} not filmed")


def test_a_replan_and_an_operator_s_goal_both_succeed(planner):
    plans = planner.listen(MissionPlan, "mission_plan")
    planner.publish(*scattered(300))
    operator = planner.send(time_limit_s=3.0).under_way()
    targets, resources = yard()
    replan = planner.plan(background=True, targets=targets, resources=resources)
    assert (replan.status, operator.finish().status) == (GoalStatus.STATUS_SUCCEEDED,) * 2
    assert len(replan.result.plan.sorties) == 3
    planner.until(lambda: plans)
    assert [plan.plan_id for plan in plans] == [operator.result.plan.plan_id]


@pytest.mark.parametrize(("file", "prefix"), [("mavros", "/mavros/"), ("ardupilot_dds", "/ap/")])
def test_the_ready_parameter_files_fit_their_stacks(stack, flight, file, prefix):
    """The aircraft stands with its nose north, in a frame `odom` whose origin is 100 m east of the plan's."""
    pose_topic, twist_topic, command_topic = {
        "mavros": ("local_position/pose", "local_position/velocity_local", "setpoint_velocity/cmd_vel"),
        "ardupilot_dds": ("pose/filtered", "twist/filtered", "cmd_vel"),
    }[file]
    pose, link = PoseStamped(), TransformStamped(child_frame_id="odom")
    link.header.frame_id, link.transform.translation.x = "map", 100.0
    pose.header.frame_id, pose.pose.position.x = ("odom", -100.0) if file == "mavros" else ("base_link", 0.0)
    pose.pose.orientation.z = pose.pose.orientation.w = math.sqrt(0.5)
    stack.publisher(TFMessage, "/tf_static").publish(TFMessage(transforms=[link]))
    packs = [BatteryState(location="id0", percentage=0.72), BatteryState(location="id1", percentage=0.91)]
    messages = [(pose_topic, pose), (twist_topic, TwistStamped()), *(("battery", pack) for pack in packs)]
    stack.node.create_timer(
        0.05, lambda: [stack.publisher(type(m), prefix + topic, 10).publish(m) for topic, m in messages]
    )
    commands, transforms = stack.listen(TwistStamped, prefix + command_topic, 10), stack.listen(TFMessage, "/tf", 10)

    stack.start_planner()
    patient = {"input_wait_s": 60.0, "odometry_timeout_s": 30.0, "battery_timeout_s": 30.0}
    stack.start(
        "executor",
        ros=["--params-file", ROOT / f"config/executor_{file}.yaml"],
        progress_file=flight.progress_path,
        # test_mavros.py gives it an autopilot's state too.
        mavros_namespace='""',
        **patient,
    )
    stack.publish(*yard())
    plan = stack.plan().result.plan
    if file == "mavros":
        stack.until(lambda: commands)
        assert commands[-1].twist.linear.z == 0
    # Until the transform has arrived, the aircraft seems to stand 100 m from the depot.
    stack.until(
        lambda: (
            (call := flight.fly(plan=plan))
            and stack.until(lambda: call.future.done() or call.feedback)
            and call.feedback
        )
    )
    flight.until(Event.TAKEOFF)
    stack.until(lambda: commands and commands[-1].twist.linear.z > 1)
    assert flight.seen(Event.TAKEOFF)[0].battery_fraction == pytest.approx(0.72)

    # Pushed 1 m east in the climb, it is sent west in the world's frame.
    pose.pose.position.x, pose.pose.position.z = pose.pose.position.x + 1, 2.0
    stack.until(lambda: commands[-1].twist.linear.x < -0.5)
    assert abs(commands[-1].twist.linear.y) < 0.01 and commands[-1].header.frame_id in ("odom", "map")
    stack.until(lambda: transforms and transforms[-1].transforms[0].transform.translation.x == 1)
