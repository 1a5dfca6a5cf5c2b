"""Terrain and aimed shots, through the planner, the executor and the bridge."""

import json
import subprocess

import pytest
import ridge
from action_msgs.msg import GoalStatus
from autopilot import DO_RETURN_PATH_START
from bridged import Bridged
from flying import Flight
from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry
from ridge_flight import fly_and_check
from scripted import PX4, Scripted
from sortie_planner.action import PlanMission
from sortie_planner.msg import BridgeStatus as Status
from stack import LATCHED, ROOT
from std_msgs.msg import Bool
from visualization_msgs.msg import MarkerArray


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
    assert stack.plan().result.error_code == PlanMission.Result.INVALID_TARGETS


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


def test_the_action_plans_a_hilly_job_with_ways_home_for_ardupilot(stack, tmp_path):
    examples = ROOT / "config/examples"
    site = (examples / "hills.yaml").read_text().replace("hills.asc", str(examples / "hills.asc"))
    (tmp_path / "hills.yaml").write_text(site.replace("preset: x500", "preset: x500, autopilot: ardupilot"))
    stack.start("publish_scenario", tmp_path / "hills.yaml")
    stack.start_planner()
    sorties = stack.plan().result.plan.sorties
    assert sum(len(sortie.target_ids) for sortie in sorties) == 14
    for sortie in sorties:
        marks = [item for item in sortie.mavlink_items if item.command == DO_RETURN_PATH_START]
        assert len(marks) == len(sortie.ways_home) > 0 and sortie.return_height_m >= 40
        assert all(way.waypoints[-1].position == sortie.ways_home[0].waypoints[-1].position for way in sortie.ways_home)


def test_wires_a_turbine_and_levels_arrive_on_the_topics_and_are_drawn(stack, tmp_path):
    towers = [{"id": f"P{y}", "x": 150, "y": y, "line": "L", "sequence": -y} for y in (0, 400, 200)]
    turbine = {"id": "W", "x": -300, "y": 0, "hub_height_m": 60, "rotor_diameter_m": 70, "levels": 1}
    site = {"depot": {"x": 0, "y": 0}, "shot": "photo", "levels": 2, "structure_height_m": 40}
    site |= {"uav": {"preset": "m350", "camera_vfov_deg": 35}, "targets": [*towers, turbine]}
    site |= {"wires": [{"name": "feeder", "height_m": 25, "points": [{"x": -80, "y": -300}, {"x": -80, "y": 300}]}]}
    (tmp_path / "site.yaml").write_text(json.dumps(site))
    markers = stack.listen(MarkerArray, "markers")
    stack.start("publish_scenario", tmp_path / "site.yaml")
    stack.start_planner(threads=1)
    sorties = stack.plan().result.plan.sorties

    command = ["sortie", "plan", tmp_path / "site.yaml", "--json", "--iterations", "100"]
    expected = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    assert sum(sortie.cost_m for sortie in sorties) == pytest.approx(expected["total_cost_m"], rel=0.02)
    assert sum(w.kind == w.PHOTO for sortie in sorties for w in sortie.waypoints) == 3 * 8 + 4
    drawn = {marker.ns: marker for marker in stack.until(lambda: markers)[-1].markers}
    assert [(p.y, p.z) for p in drawn["wires"].points] == [
        (400, 40),
        (200, 40),
        (200, 40),
        (0, 40),
        (-300, 25),
        (300, 25),
    ]
    assert (drawn["rotors"].scale.x, drawn["rotors"].pose.position.z) == (70, 60)
