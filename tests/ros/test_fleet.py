"""The dispatcher flies a job with several aircraft, while aircraft drop out and nodes are killed."""

import json

from action_msgs.msg import GoalStatus
from builtin_interfaces.msg import Time
from fleet import EXAMPLE, TARGETS, Fleet, kill
from flying import yard
from jobs import NAMES, three_sites
from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter
from rosgraph_msgs.msg import Clock
from scripted import ARDUPILOT, PX4, Scripted, only_asks
from sortie_planner.action import FlyJob
from sortie_planner.msg import BridgeStatus, Crew, LaunchSite, SortieOrder, SortieReport
from sortie_planner.msg import FlightEvent as Event
from stack import point, target
from std_srvs.srv import Trigger

Code = FlyJob.Result
ORIGIN = (47.4, 8.5)


def example_fleet(stack, folder, first_speed=60.0):
    """A slow first aircraft is still climbing when the test hears of its take-off."""
    fleet = Fleet(stack, folder)
    stack.start("publish_scenario", EXAMPLE)
    for name in fleet.names:
        fleet.start_aircraft(name, {"speed_factor": first_speed if name == "uav1" else 60.0})
    fleet.await_members()
    return fleet, fleet.plan()


def swap(fleet, name):
    fleet.stack.until(lambda: fleet.stack.call(Trigger, f"{name}/battery_swapped").success)


def test_a_sortie_waits_for_those_that_it_conflicts_with_however_late_they_are(stack, tmp_path):
    fleet = Fleet(stack, tmp_path)
    stack.start("publish_scenario", EXAMPLE)
    job = fleet.plan()
    flown_by = [fleet.names[job.parts[flight.part].aircraft - 1] for flight in job.flights]
    index, flight = next((index, flight) for index, flight in enumerate(job.flights) if flight.waits_for)
    late, waiting = flown_by[flight.waits_for[0]], flown_by[index]
    odometry, reports = fleet.listen_to_odometry(), stack.listen(SortieReport, f"{late}/sortie_report", 100)
    for name in fleet.names:
        if name != late:
            fleet.start_aircraft(name)
    # Without its simulator it is heard, and cannot take off.
    fleet.start_member(late)
    call = fleet.fly()
    before = flown_by[:index].count(waiting)
    stack.until(lambda: len(fleet.seen(Event.FINISHED, waiting)) == before, 120)
    stack.until(lambda: reports and reports[-1].order_id)
    stack.idle(2)
    assert len(fleet.seen(Event.STARTED, waiting)) == before
    assert fleet.fly().finish().result.error_code == Code.BUSY

    fleet.start_node("sim_uav", late, use_sim_time=True, speed_factor=60.0)
    fleet.assert_filmed_once(call)
    assert len(fleet.seen(Event.TAKEOFF)) == len(job.flights) and not call.result.dropped
    assert {name: messages[-1].child_frame_id for name, messages in odometry.items()} == {
        name: f"{name}/base_link" for name in fleet.names
    }


def test_the_others_take_over_from_an_aircraft_that_dies_in_the_air(stack, tmp_path):
    fleet, _ = example_fleet(stack, tmp_path, first_speed=1.0)
    call = fleet.fly()
    stack.until(lambda: fleet.seen(Event.TAKEOFF, "uav1"), 120)
    kill(fleet.members["uav1"])
    stack.until(lambda: call.feedback and "call drop_aircraft" in call.feedback[-1].activities[0])
    assert not fleet.drop("uav9").success
    assert "taken to be down" in fleet.drop("uav1").message
    fleet.assert_filmed_once(call)
    assert call.result.dropped == ["uav1"]


def test_nothing_is_filmed_twice_when_an_executor_and_the_dispatcher_are_killed(stack, tmp_path):
    fleet, _ = example_fleet(stack, tmp_path, first_speed=1.0)
    fleet.fly()
    stack.until(lambda: fleet.seen(Event.TAKEOFF, "uav1"), 120)
    kill(fleet.members["uav1"])
    kill(fleet.dispatcher)
    fleet.start_member("uav1")
    fleet.start_dispatcher()
    speed = Parameter("speed_factor", value=60.0).to_parameter_msg()
    stack.call(SetParameters, "uav1/sim_uav/set_parameters", parameters=[speed])
    # It learns what was filmed while it was away, and releases nothing without a goal.
    progress = tmp_path / "dispatcher.json"
    stack.until(lambda: not any(order["is_open"] for order in json.loads(progress.read_text())["orders"]), 120)
    assert 0 < len(json.loads(progress.read_text())["filmed"]) < len(TARGETS)
    stack.ask_until_answered(FlyJob.Impl.GetResultService, "fly_job/_action/get_result")
    fleet.assert_filmed_once(fleet.fly())


def test_a_cancel_brings_every_aircraft_down_and_a_new_goal_goes_on(stack, tmp_path):
    fleet, _ = example_fleet(stack, tmp_path)
    call = fleet.fly()
    stack.until(lambda: fleet.seen(Event.FILMED), 120)
    call.cancel()
    assert (call.finish(120).status, call.result.error_code) == (GoalStatus.STATUS_CANCELED, Code.CANCELED)
    assert sorted([*call.result.filmed_target_ids, *call.result.remaining_target_ids]) == TARGETS
    stack.until(lambda: len(fleet.seen(Event.LANDED)) == len(fleet.seen(Event.TAKEOFF)))
    fleet.assert_filmed_once(fleet.fly())


def test_a_dropped_aircraft_s_targets_are_filmed_at_each_launch_site(stack, tmp_path):
    fleet = Fleet(stack, tmp_path, ("uav1", "uav2"))
    targets, resources = three_sites(ORIGIN)
    for one in targets.targets:
        one.record_s = 60.0
    stack.publish(targets, resources)
    job = fleet.plan(crew=Crew(aircraft=2))
    assert {part.aircraft for part in job.parts} == {1, 2}
    for name in fleet.names:
        fleet.start_aircraft(name, {"speed_factor": 5.0 if name == "uav1" else 200.0})
    call = fleet.fly()
    stack.until(lambda: fleet.seen(Event.TAKEOFF, "uav1"), 120)
    assert fleet.drop("uav1").success
    fleet.assert_filmed_once(call, NAMES)
    log = json.loads((tmp_path / "uav2.log").read_text())
    assert all(visit["miss_m"] < 1 for visit in log["visits"]) and len(log["visits"]) >= 5


def test_an_idle_aircraft_takes_over_from_its_own_dock_when_another_is_lost(stack, tmp_path):
    fleet = Fleet(stack, tmp_path, ("uav1", "uav2"))
    targets, resources = yard()
    targets.coordinates, targets.zones = targets.WGS84, []
    targets.targets = [target("t0", 8.4993, 47.4, 6)]
    targets.crew = Crew(docks=[LaunchSite(points=[point(east, 47.4)]) for east in (8.5, 8.5005)])
    stack.publish(targets, resources)
    assert [part.aircraft for part in fleet.plan().parts] == [1]
    orders = stack.listen(SortieOrder, "uav2/sortie_order")
    simulator = fleet.start_aircraft("uav1", {"speed_factor": 1.0})
    fleet.start_aircraft("uav2")
    call = fleet.fly()
    stack.until(lambda: fleet.seen(Event.TAKEOFF, "uav1"), 120)
    # Its odometry stops, and its clock runs on.
    kill(simulator)
    clock = stack.publisher(Clock, "uav1/clock")
    stack.until(
        lambda: clock.publish(Clock(clock=Time(sec=100))) or "may be in the air" in call.feedback[-1].activities[0]
    )
    assert "taken to be down" in fleet.drop("uav1").message
    fleet.assert_filmed_once(call, ["t0"])
    part = orders[0].job.parts[0]
    assert part.plan.targets.depot.x == 8.5005 and abs(part.frame.position.x - 37.7) < 0.2


def test_a_job_for_more_aircraft_than_there_are_is_refused(stack, tmp_path):
    fleet = Fleet(stack, tmp_path, ("uav1",))
    stack.publish(*yard())
    fleet.plan(crew=Crew(aircraft=2))
    result = fleet.fly().finish().result
    assert result.error_code == Code.INVALID_PLAN and "names 1" in result.error_msg


def test_targets_that_no_aircraft_is_left_for_are_named(stack, tmp_path):
    fleet = Fleet(stack, tmp_path, ("uav1",))
    stack.publish(*yard())
    job = fleet.plan(crew=Crew(aircraft=1))
    call = fleet.fly().under_way()
    stack.until(lambda: call.feedback[-1].remaining == len(job.parts[0].plan.targets.targets))
    fleet.drop("uav1")
    assert (call.finish().status, call.result.error_code) == (GoalStatus.STATUS_ABORTED, Code.TARGETS_LEFT)
    assert sorted(call.result.remaining_target_ids) == NAMES and "dropped out" in call.result.error_msg


def test_bridges_get_one_sortie_each_and_hand_back_what_is_left(stack, tmp_path):
    fleet, pads = Fleet(stack, tmp_path, ("uav1", "uav2")), [(-40.0, 0.0), (40.0, 0.0)]
    targets, resources = yard()
    targets.zones, targets.origin_latitude, targets.origin_longitude = [], *ORIGIN
    targets.targets = [target(f"t{i}", x, y, 6) for i, (x, y) in enumerate([(-70, 0), (-70, 30), (70, 0), (70, 30)])]
    targets.crew = Crew(docks=[LaunchSite(points=[point(*pad)]) for pad in pads])
    stack.publish(targets, resources)
    fleet.plan()
    autopilots = [Scripted(PX4, ORIGIN), Scripted(ARDUPILOT, ORIGIN)]
    statuses = [stack.listen(BridgeStatus, f"{name}/bridge_status") for name in fleet.names]

    def until_ready(index):
        stack.until(lambda: statuses[index] and statuses[index][-1].state == BridgeStatus.READY)

    try:
        for name, autopilot, pad in zip(fleet.names, autopilots, pads, strict=True):
            autopilot.pad, autopilot.position = pad, (*pad, 0.0)
            fleet.start_member(name, "mavlink_bridge", link=autopilot.address)
        call = fleet.fly()
        until_ready(0)
        until_ready(1)
        assert "called home" in fleet.drop("uav2").message
        stack.until(lambda: not autopilots[1].lists[0])
        autopilots[0].fly()
        stack.until(lambda: statuses[0][-1].state == BridgeStatus.SWAP_NEEDED)
        autopilots[0].battery = 1.0
        swap(fleet, "uav1")
        until_ready(0)
        autopilots[0].fly()
        fleet.assert_filmed_once(call, ["t0", "t1", "t2", "t3"])
        assert all(only_asks(message) for autopilot in autopilots for message in autopilot.heard)
    finally:
        for autopilot in autopilots:
            autopilot.close()
