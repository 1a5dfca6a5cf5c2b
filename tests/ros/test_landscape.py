"""Terrain and aimed shots, through the planner, the executor and the bridge."""

import pytest
import ridge
from action_msgs.msg import GoalStatus
from bridged import Bridged
from flying import Flight
from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry
from ridge_flight import fly_and_check
from scripted import PX4, Scripted
from sortie_planner.msg import BridgeStatus as Status
from stack import LATCHED
from std_msgs.msg import Bool


def test_each_kind_of_shot_is_flown_clear_of_the_ridge(stack, tmp_path):
    fly_and_check(stack, Flight(stack, tmp_path), ridge.write_site(tmp_path), {"speed_factor": 20.0})


@pytest.fixture
def planned(stack, tmp_path):
    """A plan whose terrain has then been moved to another folder."""
    stack.start("publish_scenario", ridge.write_site(tmp_path))
    stack.start_planner()
    assert stack.plan().status == GoalStatus.STATUS_SUCCEEDED
    (tmp_path / "moved").mkdir()
    (tmp_path / "ridge.asc").rename(tmp_path / "moved/ridge.asc")


def test_the_planner_and_the_executor_refuse_terrain_that_they_lack(stack, tmp_path, planned):
    flight = Flight(stack, tmp_path)
    flight.start_executor()
    for call in (stack.plan(), flight.fly().finish()):
        assert call.status == GoalStatus.STATUS_ABORTED and "ridge.asc" in call.result.error_msg


@pytest.mark.parametrize("knows_folder", [False, True])
def test_the_bridge_needs_the_terrain_and_finds_it_in_its_own_folder(stack, tmp_path, planned, knows_folder):
    autopilot = Scripted(PX4, ridge.ORIGIN)
    try:
        bridge = Bridged(
            stack, tmp_path, autopilot.address, **{"terrain_dir": tmp_path / "moved"} if knows_folder else {}
        )
        if knows_folder:
            bridge.until(Status.READY)
        else:
            bridge.until(Status.FAILED, Status.WAITING, words="ridge.asc")
        assert bool(autopilot.lists[0]) == knows_folder
    finally:
        autopilot.close()


def test_the_simulated_aircraft_can_hit_the_ridge(stack, tmp_path):
    stack.start("publish_scenario", ridge.write_site(tmp_path))
    flight, odometry = Flight(stack, tmp_path), stack.listen(Odometry, "odom", 10)
    stack.start_planner()
    stack.plan()
    stack.start("sim_uav", "--log", flight.log_path, use_sim_time=True, speed_factor=10.0)
    stack.until(lambda: odometry)

    def has_crashed():
        command, height_m = Twist(), odometry[-1].pose.pose.position.z
        command.linear.x, command.linear.z = 4.0 * (height_m > 4), min(2.0, 5 - height_m)
        stack.publisher(Bool, "enable", LATCHED).publish(Bool(data=True))
        stack.publisher(Twist, "cmd_vel", 10).publish(command)
        stack.idle(0.02)
        return flight.log_path.exists() and flight.log().get("crash")

    x, y, z = stack.until(has_crashed)
    assert 15 < x < 55 and z == pytest.approx(ridge.ground_m(x, y), abs=1)
