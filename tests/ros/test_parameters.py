"""The parameters that fit the nodes into another stack, each by its effect."""

import math

import pytest
from bridged import Bridged
from flying import Flight, yard
from geometry_msgs.msg import PoseStamped, TransformStamped, TwistStamped
from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter
from scripted import PX4, Scripted
from sensor_msgs.msg import BatteryState
from sortie_planner.msg import BridgeStatus as Status
from sortie_planner.msg import FlightEvent as Event
from sortie_planner.msg import TargetSet, UavResources
from stack import LATCHED, ROOT, point, target
from std_msgs.msg import Bool
from tf2_msgs.msg import TFMessage

NAMES = [f"t{i}" for i in range(6)]


def seconds(message):
    return message.header.stamp.sec + message.header.stamp.nanosec / 1e9


def test_renamed_topics_and_frames_carry_a_whole_flight(stack, tmp_path):
    flight, transforms = Flight(stack, tmp_path), stack.listen(TFMessage, "/tf", 100)
    renames = [part for name in ("odom", "battery", "cmd_vel") for part in ("-r", f"{name}:=own_{name}")]
    topics = {f"{name}_topic": f"own_{name}" for name in ("odom", "battery", "cmd_vel")}
    flight.start(yard(), {"ros": renames}, base_frame="airframe", swap_s=40.0, **topics)
    flight.assert_flown(NAMES, flight.fly())
    flight.until(Event.FINISHED)
    assert {t.child_frame_id for message in transforms for t in message.transforms} == {"airframe"}
    # An event is stamped when it is sent, which is a step or more after the wait began. At 60 times real speed,
    # a stall of a sixth of a second makes that 10 s. The default wait of 3 s would still fail this.
    assert seconds(flight.seen(Event.SWAPPED)[0]) - seconds(flight.seen(Event.SWAP_NEEDED)[0]) > 30


class Vehicle:
    """Stands on the depot, and reports on MAVROS's kinds of topic, with no autopilot's state."""

    def __init__(self, stack, tmp_path, frame="map", **parameters):
        self.stack, self.flight, self.packs = stack, Flight(stack, tmp_path), {"main": 1.0}
        self.pose = PoseStamped()
        self.pose.header.frame_id = frame
        self.commands = stack.listen(TwistStamped, "setpoint", 1000)
        stack.start_planner()
        stack.publish(*yard())
        self.plan = stack.plan().result.plan
        names = {"pose_topic": "pose", "twist_topic": "twist", "battery_topic": "battery", "cmd_vel_topic": "setpoint"}
        patience = {"odometry_timeout_s": 60.0, "battery_timeout_s": 60.0, "input_wait_s": 30.0}
        file = ["--params-file", ROOT / "config/executor_mavros.yaml"]
        parameters = {"progress_file": tmp_path / "progress.json", **names, **patience, **parameters}
        parameters["mavros_namespace"] = '""'
        stack.start("executor", ros=file, **parameters)
        stack.node.create_timer(0.05, self.report)

    def report(self):
        self.stack.publisher(TwistStamped, "twist", 10).publish(TwistStamped())
        self.stack.publisher(PoseStamped, "pose", 10).publish(self.pose)
        for location, level in self.packs.items():
            self.stack.publisher(BatteryState, "battery", 10).publish(BatteryState(location=location, percentage=level))


def test_the_mavros_file_streams_zeros_then_climbs_and_steers_in_the_world_frame(stack, tmp_path):
    vehicle, transforms = Vehicle(stack, tmp_path, publish_tf=False), stack.listen(TFMessage, "/tf", 100)
    # Facing north, so that the body frame is not the world's.
    vehicle.pose.pose.orientation.z = vehicle.pose.pose.orientation.w = math.sqrt(0.5)
    stack.until(lambda: len(vehicle.commands) > 3)
    assert {command.twist.linear.z for command in vehicle.commands} == {0}
    vehicle.flight.fly()
    stack.until(lambda: vehicle.commands[-1].twist.linear.z > 0.1)
    vehicle.pose.pose.position = point(1, 0, 1.5)
    stack.until(lambda: (v := vehicle.commands[-1].twist.linear).x < -0.05 and abs(v.y) < 0.01)
    assert transforms == []


@pytest.mark.parametrize(
    ("parameters", "takes_off"),
    [
        ({}, False),
        ({"battery_location": "main"}, True),
        ({"battery_location": "main", "battery_scale": "percent"}, False),
    ],
)
def test_the_lowest_pack_counts_unless_one_is_named(stack, tmp_path, parameters, takes_off):
    vehicle = Vehicle(stack, tmp_path, **parameters)
    vehicle.packs = {"payload": 0.1, "main": 1.0}
    vehicle.flight.fly()
    if takes_off:
        vehicle.flight.until(Event.TAKEOFF)
    else:
        vehicle.flight.until_told("at 1 %" if parameters else "at 10 %")
        assert not vehicle.flight.seen(Event.TAKEOFF)


@pytest.mark.parametrize("is_landed", [False, True])
def test_the_aircraft_s_own_word_says_whether_it_must_take_off(stack, tmp_path, is_landed):
    vehicle, landed = Vehicle(stack, tmp_path), stack.publisher(Bool, "landed", LATCHED)
    landed.publish(Bool(data=is_landed))
    stack.until(lambda: landed.get_subscription_count() >= 2 and vehicle.commands)
    landed.wait_for_all_acked()
    vehicle.flight.fly()
    stack.until(lambda: vehicle.commands[-1].twist.linear.z > 0.1)
    vehicle.flight.until_told("does not lift off" if is_landed else "makes no headway")
    assert bool(vehicle.flight.seen(Event.TAKEOFF)) == is_landed


@pytest.mark.parametrize("way", ["odom_frame", "transform"])
def test_odometry_in_another_frame_is_placed_by_a_transform_or_a_parameter(stack, tmp_path, way):
    vehicle = Vehicle(stack, tmp_path, frame="local_ned", **({"odom_frame": "map"} if way == "odom_frame" else {}))
    if way == "transform":
        assert '"local_ned"' in vehicle.flight.fly().finish().result.error_msg
        vehicle.pose.pose.position, shift = point(100, 0), TransformStamped(child_frame_id="local_ned")
        shift.header.frame_id, shift.transform.translation.x = "map", -100.0
        stack.publisher(TFMessage, "/tf_static").publish(TFMessage(transforms=[shift]))
    # A goal is refused for as long as the transform is on its way.
    stack.until(lambda: vehicle.flight.fly() and (stack.idle(1) or vehicle.flight.seen(Event.STARTED)))
    vehicle.flight.until(Event.TAKEOFF)


def test_a_higher_critical_level_is_never_landed_below(stack, tmp_path):
    flight = Flight(stack, tmp_path).start(yard(), {"drain_factor": 1.5}, critical_fraction=0.5, replan_time_s=0.01)
    flight.fly().finish(300)
    assert min(landing["battery_fraction"] for landing in flight.log()["landings"]) >= 0.5


@pytest.mark.parametrize(("system_id", "state"), [(1, Status.READY), (2, Status.WAITING)])
def test_the_bridge_talks_only_to_the_system_that_is_named(planner, tmp_path, system_id, state):
    targets, resources = yard()
    targets.origin_latitude, targets.origin_longitude = origin = (47.4, 8.5)
    planner.publish(targets, resources)
    planner.plan()
    autopilot = Scripted(PX4, origin)
    try:
        bridge = Bridged(planner, tmp_path, autopilot.address, system_id=system_id)
        bridge.until(state)
        planner.until(lambda: sum(message.get_type() == "HEARTBEAT" for message in autopilot.heard) >= 3)
        assert bool(autopilot.lists[0]) == (system_id == 1)
    finally:
        autopilot.close()


def test_each_parameter_of_the_classic_search_changes_its_plan(stack):
    stack.start_planner(algorithm="gts-classic")
    places = [(i * i * 37 % 601 - 300, i**3 * 53 % 601 - 300, 5 + i * 7 % 23) for i in range(1, 41)]
    targets = [target(str(i), *place) for i, place in enumerate(places)]
    stack.publish(
        TargetSet(targets=targets),
        UavResources(preset="defaults", endurance_m=3500.0, cruise_speed_mps=10.0, storage_s=110.0),
    )

    def cost_m(**changes):
        values = {"cte": 0.5, "tenure_factor": 0.5, "storage_weight": 0.5, **changes}
        parameters = [Parameter(name, value=value).to_parameter_msg() for name, value in values.items()]
        stack.call(SetParameters, "planner/set_parameters", parameters=parameters)
        return stack.plan(iterations=0).result.plan.total_cost_m

    assert cost_m() not in [cost_m(cte=0.1), cost_m(tenure_factor=0.2), cost_m(storage_weight=1.0)]
